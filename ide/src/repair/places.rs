//! Writing new places with their arcs.

use std::collections::{BTreeMap, HashMap};

use petrel_analysis::{NewPlace, Repair as Change};
use petrel_net::{Net, Node, Tokens};
use petrel_syntax::{Format, Occurrence, Span, SymbolId, TokenKind, tokens};

use super::text::{Draft, Editor, Names, in_families};
use crate::model::Model;
use crate::wording;

fn new_places(change: &Change) -> &[NewPlace] {
    match change {
        Change::Tokens(_) => &[],
        Change::Monitors(places) | Change::Capacities(places) => places,
    }
}

/// What a new place does, to follow "a place that".
fn purpose(model: &Model, net: &Net, change: &Change, new: &NewPlace) -> String {
    let watched = in_families(model, net, &new.watched);
    match (change, &new.watched[..]) {
        (Change::Capacities(_), &[place]) => {
            format!(
                "limits {watched} to {}",
                wording::count(i128::from(net.initial_marking()[place]) + i128::from(new.tokens), "token")
            )
        }
        (_, []) => "keeps other monitors from running out".to_owned(),
        (_, [_]) => format!("keeps {watched} from running out"),
        _ => format!("keeps {watched} from running out together"),
    }
}

pub(super) fn title(model: &Model, net: &Net, change: &Change) -> String {
    match (change, new_places(change)) {
        (Change::Capacities(_), [only]) => format!("Add a capacity place that {}", purpose(model, net, change, only)),
        (Change::Capacities(_), all) => {
            let buffers: Vec<_> = all.iter().map(|new| new.watched[0]).collect();
            format!("Add capacity places for {}", in_families(model, net, &buffers))
        }
        (_, [only]) => format!("Add a monitor place that {}", purpose(model, net, change, only)),
        (_, all) => format!("Add {} that keep siphons from running out", wording::count(all.len(), "monitor place")),
    }
}

/// `monitor`, `monitor2`…, or `buffer_room[3]` for the capacity of `buffer[3]`.
pub(super) fn names(model: &Model, net: &Net, change: &Change) -> Vec<String> {
    let (mut names, mut rooms) = (Names::new(model), HashMap::new());
    let name = |new: &NewPlace| {
        let Change::Capacities(_) = change else { return names.fresh("monitor") };
        let whole = net.name_of(Node::Place(new.watched[0]));
        let symbol = model.map().symbols.get(symbol_of(model, new));
        let stem = symbol.map(|symbol| symbol.name.as_str()).filter(|stem| whole.starts_with(stem)).unwrap_or(whole);
        rooms.entry(stem).or_insert_with(|| names.fresh(&format!("{stem}_room"))).clone() + &whole[stem.len()..]
    };
    new_places(change).iter().map(name).collect()
}

fn symbol_of(model: &Model, new: &NewPlace) -> SymbolId {
    model.map().declaration(Node::Place(new.watched[0])).symbol
}

/// The ways to write the places, with the tidiest first.
pub(super) fn ways(model: &Model, net: &Net, change: &Change, names: &[String]) -> Vec<Draft> {
    let ways = match model.document.format {
        Format::Petri => [mirrored(model, change, names), term_by_term(model, net, change, names)],
        Format::Tina => [Some(on_own_lines(model, net, change, names)), None],
        _ => [None, None],
    };
    ways.into_iter().flatten().collect()
}

fn comment(model: &Model, net: &Net, change: &Change, new: &NewPlace) -> String {
    format!("# {}.", wording::capitalised(&purpose(model, net, change, new)))
}

/// Tina can state a place with all its arcs on one line.
fn on_own_lines(model: &Model, net: &Net, change: &Change, names: &[String]) -> Draft {
    let mut editor = Editor::new(model);
    for (new, name) in new_places(change).iter().zip(names) {
        let arcs = |sign: Tokens| -> String {
            let arc = |&(transition, effect): &(usize, Tokens)| match editor
                .spell(net.name_of(Node::Transition(transition)))
            {
                name if effect == sign => format!(" {name}"),
                name => format!(" {name}*{}", effect * sign),
            };
            new.effects.iter().filter(|effect| effect.1.signum() == sign).map(arc).collect()
        };
        let line = format!("pl {} ({}){} ->{}", editor.spell(name), new.tokens, arcs(1), arcs(-1));
        [String::new(), comment(model, net, change, new), line].into_iter().for_each(|line| editor.state(line));
    }
    editor.finish()
}

/// Declares the places at the top level, and adds a term for each arc.
fn term_by_term(model: &Model, net: &Net, change: &Change, names: &[String]) -> Option<Draft> {
    let (mut editor, map) = (Editor::new(model), model.map());
    let mut made = BTreeMap::<_, Vec<_>>::new();
    net.transition_ids().for_each(|id| made.entry(map.transitions[id].declaration).or_default().push(id));
    let mut terms = BTreeMap::<Span, Vec<String>>::new();
    for (new, name) in new_places(change).iter().zip(names) {
        let place = editor.spell(name);
        editor.state(comment(model, net, change, new));
        editor.state(if new.tokens == 0 {
            format!("place {place}")
        } else {
            format!("place {place} = {}", new.tokens)
        });
        let effects: HashMap<_, _> = new.effects.iter().copied().collect();
        for (&declaration, transitions) in &made {
            let declaration = &map.declarations[declaration];
            for (side, (sign, verb)) in declaration.sides?.into_iter().zip([(-1, "takes"), (1, "gives")]) {
                let weight =
                    |id: &usize| (Node::Transition(*id), effects.get(id).map_or(0, |effect| effect * sign).max(0));
                let wish = format!("{}_{verb}", map.symbols[declaration.symbol].name);
                match editor.by_turn(&wish, &transitions.iter().map(weight).collect::<Vec<_>>())?.as_str() {
                    "0" => {}
                    "1" => terms.entry(side).or_default().push(place.clone()),
                    weight => terms.entry(side).or_default().push(format!("{weight}*{place}")),
                }
            }
        }
    }
    terms.into_iter().for_each(|(side, terms)| editor.add_terms(side, &terms));
    Some(editor.finish())
}

/// For buffers that a loop makes: declares each room beside its buffer, and repeats each term on the other side.
fn mirrored(model: &Model, change: &Change, names: &[String]) -> Option<Draft> {
    let Change::Capacities(places) = change else { return None };
    let (mut editor, map) = (Editor::new(model), model.map());
    let rooms: HashMap<_, _> = places.iter().map(|new| (Node::Place(new.watched[0]), new.tokens)).collect();
    let stem = |name: &String| name.split('[').next().unwrap_or_default().to_owned();
    let stems: BTreeMap<_, _> =
        places.iter().zip(names).map(|(new, name)| (symbol_of(model, new), stem(name))).collect();
    if stems.len() == places.len() {
        return None;
    }
    // The text of the span, with the room's name for each buffer's.
    let renamed = |span: Span| {
        let from = map.occurrences.partition_point(|occurrence| occurrence.span.start < span.start);
        let inside = map.occurrences[from..].iter().take_while(|occurrence| occurrence.span.end <= span.end);
        let &Occurrence { span: name, symbol, .. } =
            inside.into_iter().find(|found| stems.contains_key(&found.symbol))?;
        let room = petrel_syntax::spell(&stems[&symbol], Format::Petri);
        Some([&model.text[span.start..name.start], &room, &model.text[name.end..span.end]].concat())
    };
    for (index, declaration) in map.declarations.iter().enumerate() {
        if let Some(stem) = stems.get(&declaration.symbol) {
            let made =
                map.symbols[declaration.symbol].nodes.iter().filter(|&&node| map.node(node).declaration == index);
            let tokens: Vec<_> = made.map(|node| Some((*node, *rooms.get(node)?))).collect::<Option<_>>()?;
            let room =
                format!(", {} = {}", renamed(declaration.span)?, editor.by_turn(&format!("{stem}_size"), &tokens)?);
            editor.replace(Span::at(declaration.value.unwrap_or(declaration.span).end), room);
        } else if let Some([inputs, outputs]) = declaration.sides {
            for (from, to) in [(inputs, outputs), (outputs, inputs)] {
                editor.add_terms(to, &terms(model, from).into_iter().filter_map(renamed).collect::<Vec<_>>());
            }
        }
    }
    Some(editor.finish())
}

/// The parts of a side between its outermost plus signs.
fn terms(model: &Model, side: Span) -> Vec<Span> {
    let (mut terms, mut depth, mut is_open) = (Vec::<Span>::new(), 0, false);
    for token in
        tokens(&model.text[side.range()], Format::Petri).iter().filter(|token| token.kind != TokenKind::Comment)
    {
        let span = Span::new(side.start + token.span.start, side.start + token.span.end);
        let word = &model.text[span.range()];
        depth += i32::from(matches!(word, "(" | "[")) - i32::from(matches!(word, ")" | "]"));
        match terms.last_mut() {
            _ if word == "+" && depth == 0 => is_open = false,
            Some(term) if is_open => *term = term.to(span),
            _ => {
                terms.push(span);
                is_open = true;
            }
        }
    }
    terms
}
