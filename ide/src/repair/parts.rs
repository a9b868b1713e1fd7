//! Edits in a model that is built from parts. An edit in a module changes all its parts, so one that is meant for some
//! of them is made from outside.

use std::collections::{BTreeMap, BTreeSet};

use petrel_net::{Node, Tokens, TransitionId};
use petrel_syntax::{Declaration, Part, Span, Symbol};

use super::loops::for_every_turn;
use super::text::{Editor, Names};
use crate::edits::line_end;
use crate::model::Model;
use crate::wording;

pub(super) fn of_module<'a>(model: &'a Model, module: &'a str) -> impl Iterator<Item = &'a Part> {
    let is_it = move |part: &&Part| own_module(model, part.module).is_some_and(|symbol| symbol.name == module);
    model.map().parts.iter().filter(is_it)
}

/// A module's name, unless it is imported and so cannot be edited.
pub(super) fn own_module(model: &Model, module: usize) -> Option<&Symbol> {
    let symbol = &model.map().symbols[model.map().modules[module].symbol];
    declaration(model, symbol).imported.is_none().then_some(symbol)
}

fn declaration<'a>(model: &'a Model, symbol: &Symbol) -> &'a Declaration {
    &model.map().declarations[symbol.declarations[0]]
}

/// What a title must add: ", in all 3 parts of Machine" or ", in the part at[saw] only". `touched` are the nodes that
/// the edits change.
pub(super) fn reach(model: &Model, touched: &[Node]) -> String {
    let (map, mut by_module) = (model.map(), BTreeMap::<_, BTreeSet<_>>::new());
    for part in touched.iter().filter_map(|&node| map.part_of(node)) {
        by_module.entry(map.parts[part].module).or_default().insert(part);
    }
    let (mut phrases, mut some) = (Vec::new(), Vec::new());
    for (module, parts) in by_module {
        let name = wording::short(&map.symbols[map.modules[module].symbol].name);
        match map.parts.iter().filter(|part| part.module == module).count() {
            1 => phrases.push(format!("in the only part of {name}")),
            all if all == parts.len() => phrases.push(format!("in all {} of {name}", wording::count(all, "part"))),
            _ => some.extend(parts.iter().map(|&part| wording::short(&map.parts[part].name))),
        }
    }
    if !some.is_empty() {
        phrases.push(format!("in the part{} {} only", if some.len() == 1 { "" } else { "s" }, wording::list(some)));
    }
    if phrases.is_empty() { String::new() } else { format!(", {}", wording::list(phrases)) }
}

/// Adds lines at the top of a module.
pub(super) fn declare_in(editor: &mut Editor<'_>, module: &str, lines: &[String]) -> Option<()> {
    let model = editor.model;
    let Declaration { span, statement, .. } =
        *declaration(model, own_module(model, of_module(model, module).next()?.module)?);
    let inside = span.end + model.text[span.end..statement.end].find('{')? + 1;
    let rest_of_line = model.text[inside..].split(['\r', '\n']).next().unwrap_or_default();
    let end = line_end(&model.text);
    let lines: String = lines.iter().map(|line| format!("{end}    {line}")).collect();
    editor.replace(Span::at(inside), if rest_of_line.trim().is_empty() { lines } else { format!("{lines}{end}   ") });
    Some(())
}

/// Hands a top-level place down to the modules of some transitions, as one more parameter of each module on the way.
pub(super) fn hand_down(editor: &mut Editor<'_>, place: &str, transitions: &[TransitionId]) -> Option<()> {
    let (model, map) = (editor.model, editor.model.map());
    let owners = transitions.iter().filter_map(|&transition| map.part_of(Node::Transition(transition)));
    let mut open: Vec<_> = owners.map(|part| map.parts[part].module).collect();
    let (mut modules, mut lines) = (BTreeSet::new(), BTreeSet::new());
    while let Some(module) = open.pop() {
        if !modules.insert(module) {
            continue;
        }
        let last = map.modules[module].parameters.last().map(|&last| declaration(model, &map.symbols[last]).span);
        let name = declaration(model, own_module(model, module)?).span;
        append(editor, name.end, last, &format!("place {place}"));
        for part in map.parts.iter().filter(|part| part.module == module) {
            open.extend(part.parent.map(|parent| map.parts[parent].module));
            if lines.insert(part.declaration) {
                let call = map.declarations[part.declaration].value?;
                let name = model.text[call.range()].split('(').next()?;
                append(editor, call.start + name.len(), part.arguments.last().copied(), place);
            }
        }
    }
    Some(())
}

/// Adds an item to the list in parentheses after a module's name. An empty list may be written without them.
fn append(editor: &mut Editor<'_>, end_of_name: usize, last: Option<Span>, item: &str) {
    let text = &editor.model.text;
    let (at, addition) = match (last, text[end_of_name..].trim_start().strip_prefix('(')) {
        (Some(last), _) => (last.end, format!(", {item}")),
        (None, Some(inside)) => (text.len() - inside.len(), item.to_owned()),
        (None, None) => (end_of_name, format!("({item})")),
    };
    editor.replace(Span::at(at), addition);
}

/// One arc between a top-level place and a transition of a part. The effect is on the place.
pub(super) struct Attachment {
    pub place: String,
    pub transition: TransitionId,
    pub effect: Tokens,
}

/// Adds the arcs by parts of a small module of their own, which share the transitions. No other module changes.
pub(super) fn attach(editor: &mut Editor<'_>, attachments: &[Attachment], names: &mut Names) {
    let (model, module) = (editor.model, names.fresh("Attach"));
    let mut alike = BTreeMap::<_, Vec<_>>::new();
    for Attachment { place, transition, effect } in attachments {
        let declaration = model.map().transitions[*transition].declaration;
        alike.entry((place, declaration, *effect)).or_default().push(Node::Transition(*transition));
    }
    let lines = [
        String::new(),
        format!("module {module}(trans step, place stock, const takes, gives) {{"),
        "    trans step: takes*stock -> gives*stock".to_owned(),
        "}".to_owned(),
    ];
    lines.into_iter().for_each(|line| editor.state(line));
    for ((place, _, effect), transitions) in alike {
        let mut part = |indices: &str, step: &str| {
            let (name, takes, gives) = (names.fresh("link"), (-effect).max(0), effect.max(0));
            format!("part {name}{indices} = {module}({step}, {place}, {takes}, {gives})")
        };
        match for_every_turn(model, &transitions) {
            Some((loops, step)) => {
                let line = part(&loops.iter().map(|head| format!("[{}]", head.variable)).collect::<String>(), &step);
                editor.state(loops.iter().rev().fold(line, |inner, head| format!("for {} {{ {inner} }}", head.head())));
            }
            None => transitions.iter().for_each(|&step| editor.state(part("", &model.map().mention(step)))),
        }
    }
}
