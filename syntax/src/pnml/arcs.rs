use std::collections::BTreeMap;

use petrel_net::{Arc, Node, Tokens, Unmodelled};

use super::colours::LabelledArc;
use super::{Reader, snakes};
use crate::draft::ArcKind;
use crate::words::quote;
use crate::xml::{Element, Said};
use crate::{Code, Problem};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Meaning {
    Flow,
    BothWays,
    Guard(ArcKind),
    Reset,
    Unmodelled(Unmodelled),
}

fn meaning(word: &str) -> Option<Meaning> {
    let letters = word.to_ascii_lowercase().replace(|character: char| !character.is_alphanumeric(), "");
    Some(match letters.trim_end_matches("arc") {
        "" | "normal" | "regular" | "ordinary" | "standard" | "default" | "input" | "output" | "timed"
        | "transport" => Meaning::Flow,
        "biflow" | "double" | "both" | "bidirectional" => Meaning::BothWays,
        "read" | "test" => Meaning::Guard(ArcKind::Test),
        "clear" | "flush" => Meaning::Reset,
        "priority" => Meaning::Unmodelled(Unmodelled::Priorities),
        word if word.contains("reset") => Meaning::Reset,
        word if word.contains("stopwatch") => Meaning::Unmodelled(Unmodelled::Stopwatches),
        word if word.contains("inhib") => Meaning::Guard(ArcKind::Inhibitor),
        _ => return None,
    })
}

/// Whether the arc has only the parts that the standard gives it, none of which can say a type. Nearly all arcs do.
fn is_standard(arc: Element) -> bool {
    let is_label = |part: Element| part.is("inscription") || part.is("graphics") || part.is("name");
    arc.is("arc")
        && arc.attributes().all(|given| given.is("id") || given.is("source") || given.is("target"))
        && arc.children().all(|part| is_label(part) && part.attributes().len() == 0)
}

/// The arc's type, from its tag, its labels, a flag or a tool's own data. Only the last may hold unknown words.
fn meaning_of(arc: Element) -> Result<Meaning, Problem> {
    const LABELS: [&str; 4] = ["type", "arctype", "arc_type", "kind"];
    let labels = arc.children().filter(|label| label.is_any(&LABELS)).map(Element::content);
    let tag = Said { text: arc.tag().into(), span: arc.span() };
    let mut meanings = Vec::new();
    for said in labels.chain(LABELS.iter().filter_map(|name| arc.attribute(name))).chain([tag]) {
        let message = || format!("an arc of type {} is not supported", quote(said.trimmed()));
        meanings.push(meaning(&said.text).ok_or_else(|| Problem::error(Code::Unsupported, said.span, message()))?);
    }
    let is_on = |said: &Said| said.is("") || said.is("true") || said.is("1");
    for data in arc.children().chain(arc.tool_data()) {
        let is_label =
            data.is_any(&LABELS) || data.attribute("key").is_some_and(|key| LABELS.iter().any(|name| key.is(name)));
        let named = LABELS.iter().filter_map(|name| data.attribute(name)).chain(is_label.then(|| data.content()));
        meanings.extend(named.filter_map(|said| meaning(&said.text)));
        meanings.extend(meaning(data.tag()).filter(|&flag| is_flag(flag) && is_on(&data.content())));
    }
    let flags = arc.attributes().filter(|flag| flag.value().eq_ignore_ascii_case("true") || flag.value() == "1");
    meanings.extend(flags.filter_map(|flag| meaning(flag.name())).filter(|&flag| is_flag(flag)));
    Ok(meanings.into_iter().find(|&meaning| meaning != Meaning::Flow).unwrap_or(Meaning::Flow))
}

fn is_flag(meaning: Meaning) -> bool {
    matches!(meaning, Meaning::Guard(_) | Meaning::Reset)
}

impl<'x> Reader<'x> {
    pub(super) fn arc(&mut self, scope: usize, element: Element<'x>) -> Result<(), Problem> {
        let is_standard = is_standard(element);
        if !is_standard {
            self.plain(element)?;
        }
        let (source, target) = (element.required("source")?, element.required("target")?);
        let (mut meaning, span) = (if is_standard { Meaning::Flow } else { meaning_of(element)? }, element.span());
        let written = match snakes::arc(element) {
            Some((guard, weight)) => {
                meaning = guard.map_or(meaning, Meaning::Guard);
                Some(weight)
            }
            None => {
                let weight = self.numbers.of(element, &["weight", "inscription", "multiplicity"], "the weight")?;
                weight.map(|(weight, _)| weight)
            }
        };
        let weight = written.unwrap_or(1);
        let is_one_number = is_standard && written.is_some() && element.children_named(&["inscription"]).count() == 1;
        if !is_one_number && element.may_have(&["inscription", "colorinterval"]) {
            self.note_intervals(element);
        }
        if weight != 1 && meaning == Meaning::Guard(ArcKind::Inhibitor) {
            self.note_weighted_inhibitor(element);
        }
        // TAPAAL's transport arc goes from place to place, through a transition.
        let through = element.attribute("transition");
        let stops: &[&Said] = match &through {
            Some(transition) => &[&source, transition, &target],
            None => &[&source, &target],
        };
        for (leg, pair) in stops.windows(2).enumerate() {
            let between = || format!("from {} to {}", quote(&pair[0].text), quote(&pair[1].text));
            let (Some(from), Some(to)) = (self.resolve(scope, pair[0])?, self.resolve(scope, pair[1])?) else {
                continue;
            };
            let (place, transition, flow) = match (from, to, meaning) {
                (.., Meaning::Reset) => {
                    let message = format!("the arc {} is a reset arc, which is not supported", between());
                    return Err(Problem::error(Code::Unsupported, span, message));
                }
                (.., Meaning::Unmodelled(feature)) => {
                    self.draft.unmodelled(feature, span);
                    continue;
                }
                (Node::Place(place), Node::Transition(transition), _) => (place, transition, ArcKind::Input),
                (Node::Transition(transition), Node::Place(place), _) => (place, transition, ArcKind::Output),
                _ => {
                    let message = format!("the arc {} does not join a place and a transition", between());
                    return Err(Problem::error(Code::Syntax, span, message));
                }
            };
            let kinds = match meaning {
                Meaning::Guard(kind) => [Some(kind), None],
                Meaning::BothWays => [Some(ArcKind::Input), Some(ArcKind::Output)],
                _ => [Some(flow), None],
            };
            if weight == 0 && meaning == Meaning::Guard(ArcKind::Inhibitor) {
                let message = format!("the inhibitor arc {} has weight 0, so its transition never fires", between());
                self.draft.problems.push(Problem::warning(Code::OutOfRange, span, message));
            }
            for kind in kinds.into_iter().flatten() {
                match &mut self.coloured {
                    Some(labels) => {
                        let inscription = element.children_named(&["hlinscription"]).take(leg + 1).last();
                        labels.arcs.push(LabelledArc { place, transition, kind, inscription, weight: written, span });
                    }
                    None => self.draft.arc(transition, kind, Arc { place, weight }, span)?,
                }
            }
        }
        Ok(())
    }

    /// A transition that adds `gain` tokens to a place needs it to hold at most `capacity - gain`.
    pub(super) fn honour_capacities(&mut self) -> Result<(), Problem> {
        if self.capacities.is_empty() {
            return Ok(());
        }
        self.draft.note("capacities are kept as inhibitor arcs on the transitions that fill their places");
        for id in 0..self.draft.net.transitions.len() {
            let (transition, mut gains) = (&self.draft.net.transitions[id], BTreeMap::<_, i128>::new());
            for (arcs, sign) in [(&transition.inputs, -1), (&transition.outputs, 1)] {
                arcs.iter().for_each(|arc| *gains.entry(arc.place).or_default() += sign * i128::from(arc.weight));
            }
            for (place, gain) in gains.into_iter().filter(|&(_, gain)| gain > 0) {
                let Some(&(capacity, span)) = self.capacities.get(&place) else { continue };
                let weight = Tokens::try_from(i128::from(capacity) - gain + 1).unwrap_or(0).max(0);
                self.draft.arc(id, ArcKind::Inhibitor, Arc { place, weight }, span)?;
            }
        }
        Ok(())
    }
}
