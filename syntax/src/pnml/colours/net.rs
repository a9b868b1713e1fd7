//! A coloured net with its labels compiled. Its nodes are numbered as in the draft.

use petrel_net::{Node, PlaceId, Tokens};

use super::compile::{Compiler, Variable};
use super::sorts::{Signature, Sort, axes};
use super::terms::{Axis, Bag, Scalar};
use super::{LabelledArc, Labels};
use crate::draft::{ArcKind, Draft};
use crate::words::quote;
use crate::xml::Element;
use crate::{Code, Problem, Span};

pub(super) struct Net {
    pub places: Vec<Place>,
    pub transitions: Vec<Transition>,
}

pub(super) struct Place {
    pub sort: Sort,
    pub axes: Vec<Axis>,
    pub marking: Bag,
}

#[derive(Default)]
pub(super) struct Transition {
    /// In the order of their declarations.
    pub variables: Vec<Variable>,
    pub slots: Vec<Axis>,
    /// All of these must hold.
    pub guard: Vec<Scalar>,
    pub arcs: Vec<Arc>,
    /// TAPAAL's inhibitor arcs, which count a place's tokens of all colours together.
    pub ceilings: Vec<(PlaceId, Tokens)>,
}

pub(super) struct Arc {
    pub place: PlaceId,
    pub kind: ArcKind,
    pub tokens: Bag,
}

/// The XML of a label's term or sort. Its text is only a comment, whose language is the tool's own.
fn structure(label: Option<Element<'_>>) -> Result<Option<Element<'_>>, Problem> {
    let Some(label) = label else { return Ok(None) };
    let (structure, text) =
        (label.child("structure").filter(|inner| inner.children().next().is_some()), label.content());
    if structure.is_some() || text.is("") || label.is("condition") && text.is("true") {
        return Ok(structure);
    }
    Err(super::refusal(label.span(), &format!("its {} is only the text {}", quote(label.tag()), quote(text.trimmed()))))
}

fn dots(count: Tokens) -> Bag {
    Bag::Times(Scalar::Constant(count), Box::new(Bag::One(Vec::new())))
}

fn add_conjuncts(condition: Scalar, guard: &mut Vec<Scalar>) {
    match condition {
        Scalar::All(parts) => parts.into_iter().for_each(|part| add_conjuncts(part, guard)),
        other => guard.push(other),
    }
}

/// Keeps an error in one label, so that the others are still checked.
fn report<T>(outcome: Result<T, Problem>, draft: &mut Draft) -> Result<Option<T>, Problem> {
    match outcome {
        Err(problem) if matches!(problem.code, Code::Limit | Code::Unsupported) => Err(problem),
        other => Ok(other.map_err(|problem| draft.problems.push(problem)).ok()),
    }
}

impl Net {
    pub fn compile<'x>(labels: &Labels<'x>, signature: &mut Signature<'x>, draft: &mut Draft) -> Result<Self, Problem> {
        let (mut compiler, mut net) = (Compiler::new(signature), Self { places: Vec::new(), transitions: Vec::new() });
        for (id, &element) in labels.places.iter().enumerate() {
            let place = place(element, id, &mut compiler, draft);
            net.places.extend(report(place, draft)?);
        }
        if draft.problems.has_errors() {
            return Ok(net);
        }
        let mut parts = vec![(Vec::new(), Vec::new()); draft.map.transitions.len()];
        labels.transitions.iter().for_each(|&(id, element)| parts[id].0.push(element));
        labels.arcs.iter().for_each(|arc| parts[arc.transition].1.push(arc));
        for (elements, arcs) in parts {
            let mut transition = Transition::default();
            for element in elements {
                if let Some(condition) = structure(element.child("condition"))? {
                    let condition = report(compiler.condition(condition), draft)?;
                    condition.into_iter().for_each(|condition| add_conjuncts(condition, &mut transition.guard));
                }
            }
            for arc in arcs {
                report(transition.add_arc(arc, &net.places[arc.place], &mut compiler), draft)?;
            }
            (transition.variables, transition.slots) = (compiler.variables.split_off(0), compiler.slots.split_off(0));
            transition.variables.sort_by_key(|variable| variable.span);
            net.transitions.push(transition);
        }
        if compiler.has_partial_terms {
            draft.note("a binding does not count if it divides by zero, makes a count negative or leaves a sort");
        }
        Ok(net)
    }
}

fn place<'x>(
    element: Element<'x>,
    id: PlaceId,
    compiler: &mut Compiler<'_, 'x>,
    draft: &Draft,
) -> Result<Place, Problem> {
    let (span, subject) = (draft.map.span(Node::Place(id)), format!("the place {}", quote(&draft.map.places[id].name)));
    let sort = structure(element.child("type"))?.map_or(Ok(Sort::new()), |sort| compiler.signature.sort(sort))?;
    let axes = axes(&sort, span, &subject)?;
    let marking = match (structure(element.child("hlinitialMarking"))?, draft.net.places[id].tokens) {
        (Some(term), _) => compiler.multiset(term, &sort),
        (None, tokens) if tokens == 0 || sort.is_empty() => Ok(dots(tokens)),
        (None, _) => Err(colourless(span, &format!("the tokens of {subject} have no colours"), "hlinitialMarking")),
    };
    compiler.slots.clear();
    if let Some(variable) = compiler.variables.split_off(0).first() {
        let message = format!("the marking of {subject} depends on the variable {}", quote(&variable.name));
        return Err(Problem::error(Code::Syntax, span, message));
    }
    Ok(Place { sort, axes, marking: marking? })
}

fn colourless(span: Span, fault: &str, label: &str) -> Problem {
    Problem::error(Code::Syntax, span, format!("{fault}; in a coloured net an `{label}` gives them"))
}

impl Transition {
    /// As they are in a name: by the declarations of their variables.
    pub fn slots_in_order(&self) -> Vec<usize> {
        self.variables.iter().flat_map(|own| own.first_slot..own.first_slot + own.sort.len()).collect()
    }

    fn add_arc<'x>(
        &mut self,
        arc: &LabelledArc<'x>,
        place: &Place,
        compiler: &mut Compiler<'_, 'x>,
    ) -> Result<(), Problem> {
        let tokens = match (structure(arc.inscription)?, arc.weight) {
            (None, weight) | (_, weight @ Some(_)) if arc.kind == ArcKind::Inhibitor => {
                self.ceilings.push((arc.place, weight.unwrap_or(1)));
                return Ok(());
            }
            (Some(term), _) => compiler.multiset(term, &place.sort)?,
            (None, weight) if place.sort.is_empty() => dots(weight.unwrap_or(1)),
            (None, _) => return Err(colourless(arc.span, "this arc names no colours", "hlinscription")),
        };
        self.arcs.push(Arc { place: arc.place, kind: arc.kind, tokens });
        Ok(())
    }
}
