//! Writing new places with their arcs.

use std::collections::{BTreeMap, HashMap};

use petrel_analysis::{NewPlace, Repair as Change};
use petrel_net::{Net, Node, Tokens};
use petrel_syntax::{Edit, Format, Occurrence, Span, SymbolId, TokenKind, tokens};

use super::numbers::times;
use super::parts::{self, Attachment};
use super::rules::{Home, Rule, new_places};
use super::text::{Editor, Names, in_families};
use crate::model::Model;
use crate::wording;

const LONGEST_COMPARISON_IN_A_TITLE: usize = 90;
const COMMENT_WIDTH: usize = 110;

/// New places, and how they are to be written.
#[derive(Clone, Copy)]
pub(super) struct Writing<'a> {
    pub model: &'a Model,
    pub net: &'a Net,
    pub change: &'a Change,
    pub rules: &'a [Rule],
    /// The values for which the comments are true, as in "n = 5", where that is not all. `None` leaves them out.
    pub proviso: Option<&'a str>,
    pub style: Style,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Style {
    /// Each capacity stands beside its buffer.
    Mirrored,
    /// The last turn of `for i in 0..n` is called `n - 1`.
    InTerms,
    Plain,
    /// The arcs are added by parts of a module of their own, and no transition is edited.
    Attached,
}

impl Writing<'_> {
    /// What a rule does, to follow "a place that". Either form says the rule's comparison.
    fn purpose(&self, rule: &Rule) -> String {
        match self.change {
            Change::Capacities(places) => {
                let most = wording::count(places[rule.members[0]].constraint.at_most, "token");
                format!("limits {} to {most}", rule.sum.side(1))
            }
            _ => format!("keeps {}", rule.sum.at_most(&rule.limit)),
        }
    }

    pub fn title(&self) -> String {
        let places = new_places(self.change);
        let noun = if let Change::Capacities(_) = self.change { "capacity place" } else { "monitor place" };
        let [rule] = self.rules else {
            let buffers: Vec<_> = places.iter().map(|new| new.watched[0]).collect();
            return match self.change {
                Change::Capacities(_) => {
                    format!("Add capacity places for {}", in_families(self.model, self.net, &buffers))
                }
                _ => format!("Add {}", wording::count(places.len(), noun)),
            };
        };
        let each = rule.ring().map_or(String::new(), |ring| format!(" for each {}", ring.variable));
        match self.purpose(rule) {
            purpose if purpose.chars().count() <= LONGEST_COMPARISON_IN_A_TITLE && self.proviso.is_some() => {
                format!("Add a {noun}{each} that {}", wording::clip(&purpose, LONGEST_COMPARISON_IN_A_TITLE))
            }
            _ => format!("Add a {noun}{each}"),
        }
    }

    /// The lines of a rule's comment. They break between terms.
    fn comment(&self, rule: &Rule) -> Vec<String> {
        let sentence = match self.proviso {
            None => return Vec::new(),
            Some("") => wording::capitalised(&self.purpose(rule)),
            Some(values) => format!("With {values}, {}", self.purpose(rule)),
        };
        let mut lines = vec!["# ".to_owned()];
        for piece in format!("{sentence}.").split_inclusive(" + ") {
            match lines.last_mut() {
                Some(line) if line.len() <= 2 || line.chars().count() + piece.chars().count() <= COMMENT_WIDTH => {
                    *line += piece
                }
                _ => lines.push(format!("# {piece}")),
            }
        }
        lines.iter().map(|line| line.trim_end().to_owned()).collect()
    }

    /// `None` where the format or the style has no way to write them.
    pub fn edits(&self) -> Option<Vec<Edit>> {
        match (self.model.document.format, self.style) {
            (Format::Petri, Style::Mirrored) => mirrored(self.model, self.change, self.rules),
            (Format::Petri, _) => self.term_by_term(),
            (Format::Tina, Style::Plain) => Some(self.on_own_lines()),
            _ => None,
        }
    }

    /// Tina can state a place with all its arcs on one line.
    fn on_own_lines(&self) -> Vec<Edit> {
        let mut editor = Editor::new(self.model);
        for rule in self.rules {
            let new = &new_places(self.change)[rule.members[0]];
            let arcs = |sign: Tokens| -> String {
                let arc = |&(transition, effect): &(usize, Tokens)| {
                    let name = editor.spell(self.net.name_of(Node::Transition(transition)));
                    if effect == sign { format!(" {name}") } else { format!(" {name}*{}", effect * sign) }
                };
                new.effects.iter().filter(|effect| effect.1.signum() == sign).map(arc).collect()
            };
            let line = format!("pl {} ({}){} ->{}", editor.spell(&rule.name), new.tokens, arcs(1), arcs(-1));
            [String::new()].into_iter().chain(self.comment(rule)).chain([line]).for_each(|line| editor.state(line));
        }
        editor.finish(false)
    }

    /// Declares the places, and adds a term for each arc.
    fn term_by_term(&self) -> Option<Vec<Edit>> {
        let (mut editor, map) = (Editor::new(self.model), self.model.map());
        let (mut terms, mut attachments) = (BTreeMap::<(usize, bool), Vec<String>>::new(), Vec::new());
        for rule in self.rules {
            self.declare(&mut editor, rule)?;
            let mut arcs = Vec::new();
            for (position, &member) in rule.members.iter().enumerate() {
                for &(transition, effect) in &new_places(self.change)[member].effects {
                    let place = rule.mention(self.model, position, Node::Transition(transition));
                    arcs.push(Attachment { place, transition, effect });
                }
            }
            let crosses = |arc: &Attachment| {
                rule.home == Home::TopLevel && map.part_of(Node::Transition(arc.transition)).is_some()
            };
            if self.style == Style::Attached && rule.home == Home::TopLevel {
                // Without parts, this is the last resort for turns that differ too much for an `if`.
                attachments.extend(arcs.extract_if(.., |arc| crosses(arc) || map.parts.is_empty()));
            }
            let crossing: Vec<_> = arcs.iter().filter(|arc| crosses(arc)).map(|arc| arc.transition).collect();
            let name = editor.spell(&rule.name);
            parts::hand_down(&mut editor, &name, &crossing)?;
            // Every turn of a ring must come to the same words, so its terms are in the order of those.
            arcs.sort_by_key(|arc| (arc.place.len(), arc.place.clone()));
            for Attachment { place, transition, effect } in arcs {
                terms.entry((transition, effect > 0)).or_default().push(times(effect.unsigned_abs(), &place));
            }
        }
        if self.style == Style::Attached {
            if attachments.is_empty() {
                return None;
            }
            parts::attach(&mut editor, &attachments, &mut Names::new(self.model));
        }
        for ((transition, is_output), terms) in terms {
            let node = Node::Transition(transition);
            let side = map.declaration(node).sides?[usize::from(is_output)];
            editor.replace_for(node, editor.more_terms(side, &terms)?);
        }
        Some(editor.finish(self.style == Style::InTerms))
    }

    fn declare(&self, editor: &mut Editor<'_>, rule: &Rule) -> Option<()> {
        let index = rule.ring().map_or(String::new(), |ring| format!("[{}]", ring.variable));
        let tokens = if rule.tokens == 0.into() { String::new() } else { format!(" = {}", rule.tokens) };
        let mut lines = self.comment(rule);
        lines.push(format!("place {}{index}{tokens}", editor.spell(&rule.name)));
        match &rule.home {
            Home::TopLevel => lines.into_iter().for_each(|line| editor.state(line)),
            Home::Ring(ring) => {
                editor.state(format!("for {} {{", ring.0.head()));
                lines.iter().for_each(|line| editor.state(format!("    {line}")));
                editor.state("}".to_owned());
            }
            Home::Module(module) => parts::declare_in(editor, module, &lines)?,
        }
        Some(())
    }
}

fn symbol_of(model: &Model, new: &NewPlace) -> SymbolId {
    model.map().declaration(Node::Place(new.watched[0])).symbol
}

/// For buffers that a loop makes: declares each room beside its buffer, and repeats each term on the other side.
fn mirrored(model: &Model, change: &Change, rules: &[Rule]) -> Option<Vec<Edit>> {
    let Change::Capacities(places) = change else { return None };
    if rules.len() < places.len() {
        return None;
    }
    let (mut editor, map) = (Editor::new(model), model.map());
    let rooms: HashMap<_, _> = places.iter().map(|new| (Node::Place(new.watched[0]), new.tokens)).collect();
    let stem = |rule: &Rule| rule.name.split('[').next().unwrap_or_default().to_owned();
    let stems: BTreeMap<_, _> =
        places.iter().zip(rules).map(|(new, rule)| (symbol_of(model, new), stem(rule))).collect();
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
        if stems.contains_key(&declaration.symbol) {
            let (span, room) =
                (Span::at(declaration.value.unwrap_or(declaration.span).end), renamed(declaration.span)?);
            let nodes = map.symbols[declaration.symbol].nodes.iter();
            for &node in nodes.filter(|&&node| map.node(node).declaration == index) {
                editor.replace_for(node, Edit { span, text: format!(", {room} = {}", rooms.get(&node)?) });
            }
        } else if let Some([inputs, outputs]) = declaration.sides {
            for (from, to) in [(inputs, outputs), (outputs, inputs)] {
                let mirrored: Vec<_> = terms(model, from).into_iter().filter_map(renamed).collect();
                if let Some(edit) = editor.more_terms(to, &mirrored) {
                    editor.replace(edit.span, edit.text);
                }
            }
        }
    }
    Some(editor.finish(false))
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
