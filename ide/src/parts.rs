//! What several features need to know of modules and their parts.

use petrel_analysis::{Class, Classes};
use petrel_net::{Arc, Net, NetBuilder, Transition};
use petrel_syntax::{Import, Part, SourceMap, Span, SymbolId, SymbolKind};

use crate::model::Model;
use crate::wording;

pub(crate) fn is_parameter(map: &SourceMap, symbol: SymbolId) -> bool {
    map.modules.iter().any(|module| module.parameters.contains(&symbol))
}

/// The file that the path at the offset names.
pub(crate) fn import_at(map: &SourceMap, offset: usize) -> Option<&Import> {
    map.imports.iter().find(|import| import.is_direct && import.span.touches(offset))
}

/// `Machine(place input, const slots)`, and where each parameter stands in that.
pub(crate) fn signature(map: &SourceMap, module: usize) -> (String, Vec<Span>) {
    let name = |symbol: SymbolId| {
        wording::short(&petrel_syntax::spell(&map.symbols[symbol].name, petrel_syntax::Format::Petri))
    };
    let (mut text, mut spans) = (name(map.modules[module].symbol) + "(", Vec::new());
    for &parameter in &map.modules[module].parameters {
        text += if spans.is_empty() { "" } else { ", " };
        let start = text.len();
        text += &format!("{} {}", keyword(map.symbols[parameter].kind), name(parameter));
        spans.push(Span::new(start, text.len()));
    }
    (text + ")", spans)
}

/// The word that declares a parameter of that kind.
pub(crate) fn keyword(kind: SymbolKind) -> &'static str {
    match kind {
        SymbolKind::Place => "place",
        SymbolKind::Transition => "trans",
        _ => "const",
    }
}

/// The parts of each module.
pub(crate) fn by_module(map: &SourceMap) -> Vec<Vec<&Part>> {
    let mut parts = vec![Vec::new(); map.modules.len()];
    map.parts.iter().for_each(|part| parts[part.module].push(part));
    parts
}

/// "H1S agent (state machine)": what holds of the module's own net in each of its parts. `None` where it has no net.
pub(crate) fn class_words(model: &Model, module: usize, parts: &[&Part]) -> Option<String> {
    let net = model.net()?;
    let classes = |net: &Net| (!net.places().is_empty() && !net.transitions().is_empty()).then(|| Classes::of(net));
    let all: Vec<_> = match parts {
        [] => Vec::from_iter(classes(model.map().modules[module].alone.as_ref()?)),
        parts => parts.iter().filter_map(|part| classes(&own_net(net, part)?)).collect(),
    };
    let holds = |class: Class| all.iter().all(|classes| classes.contains(class));
    all.first().map(|_| match wording::most_telling(&holds) {
        Some(class) if holds(Class::H1s) && class != Class::H1s => {
            format!("H1S agent ({})", wording::class_name(class))
        }
        class => format!("{} agent", class.map_or("weighted", wording::class_name)),
    })
}

/// A part without the places that it is given, and without the arcs that others have to its places.
fn own_net(net: &Net, part: &Part) -> Option<Net> {
    let mut own = NetBuilder::default();
    part.places.clone().for_each(|place| _ = own.place("", net.initial_marking()[place]));
    let inside = |arcs: &[Arc]| {
        let arcs = arcs.iter().filter(|arc| part.places.contains(&arc.place));
        arcs.map(|arc| Arc { place: arc.place - part.places.start, weight: arc.weight }).collect()
    };
    for id in part.transitions.clone().chain(part.joined.iter().copied()) {
        let (whole, mut cut) = (&net.transitions()[id], Transition::new(""));
        [cut.inputs, cut.outputs, cut.tests, cut.inhibitors] =
            [&whole.inputs, &whole.outputs, &whole.tests, &whole.inhibitors].map(|arcs| inside(arcs));
        own.transition(cut);
    }
    own.build().ok()
}
