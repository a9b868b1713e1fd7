use petrel_net::{Arc, Node, PlaceId, Tokens, TransitionId};

use super::number::Number;
use super::{Evaluator, Failed, Outcome};
use crate::draft::{ArcKind, push_sparingly};
use crate::petri::lexer::{Kind, unquote};
use crate::petri::names::noun;
use crate::petri::tree::{Expr, ExprForm, Guard, Item, Ref, Term, Transition};
use crate::words::quote;
use crate::{Code, Problem, Span, SymbolKind};

impl Evaluator<'_, '_> {
    pub(super) fn stands_for(&mut self, name: &Ref, node: Node) {
        if let Some(occurrence) = name.occurrence.filter(|_| self.trial.is_none()) {
            push_sparingly(&mut self.draft.map.occurrences[occurrence].nodes, node);
        }
    }

    fn declare(&mut self, item: &Item) -> Outcome<Node> {
        let (symbol, span) = (self.symbol(&item.name)?, item.name.span);
        let known = self.look_up(&item.name);
        self.incomplete[symbol] |= !matches!(known, Ok((None, _)));
        let (known, slot) = known.inspect_err(|_| self.leaves_a_gap())?;
        if let Some(earlier) = known {
            if self.draft.problems.wants(span) {
                let (name, earlier) = (quote(&self.draft.map.node(earlier).name), self.draft.map.declaration(earlier));
                let error = |message| Problem::error(Code::Duplicate, span, message);
                let problem = if earlier.span == span {
                    error(format!("{name} is declared in more than one turn; give it an index that differs in each"))
                } else {
                    let other = noun(self.draft.map.symbols[earlier.symbol].kind);
                    error(format!("{name} is already the name of {other}")).with_related(earlier.span, "declared here")
                };
                self.report(problem);
            }
            return Err(Failed);
        }
        self.spend(4 * self.turn.len(), span)?;
        let node =
            self.draft.node(&self.name, item.declaration, self.turn.clone()).map_err(|limit| self.stop(limit))?;
        self.nodes.insert(slot, &self.name, node, self.draft.map.symbols[symbol].nodes.len());
        self.stands_for(&item.name, node);
        Ok(node)
    }

    pub(super) fn declare_transition(&mut self, transition: &Transition) -> Outcome<()> {
        let name = &transition.item.name;
        // The caller declares what it passes. Where a module is checked without a caller, the module has to.
        if self.argument(name).is_some() && !(self.stands_alone() && self.look_up(name)?.0.is_none()) {
            return Ok(());
        }
        let Node::Transition(id) = self.declare(&transition.item)? else { return Err(Failed) };
        transition.label.map_or(Ok(()), |label| self.label(id, label))
    }

    fn label(&mut self, transition: TransitionId, written: Span) -> Outcome<()> {
        self.spend(written.range().len() / 4, written)?;
        let (label, source) = (unquote(&self.text[written.range()]), &self.draft.map.transitions[transition]);
        if let Some(other) = source.label.as_ref().filter(|other| **other != label) {
            let fault = format!("cannot label {}, which has the label {} already", quote(&source.name), quote(other));
            return Err(self.fail(Code::Duplicate, written, fault));
        }
        self.draft.label(transition, label);
        Ok(())
    }

    /// The caller's transition, to which a declaration in a module adds its arcs.
    fn join(&mut self, transition: &Transition) -> Outcome<TransitionId> {
        let id = self.transition(&transition.item.name).inspect_err(|_| self.leaves_a_gap())?;
        for part in self.frames.iter().filter_map(|frame| frame.part) {
            let part = &mut self.draft.map.parts[part];
            if !part.transitions.contains(&id) && part.joined.last() != Some(&id) {
                part.joined.push(id);
            }
        }
        transition.label.map_or(Ok(()), |label| self.label(id, label)).map(|()| id)
    }

    pub(super) fn declare_place(&mut self, item: &Item) -> Outcome<()> {
        let Node::Place(place) = self.declare(item)? else { return Err(Failed) };
        let Some(marking) = &item.value else { return Ok(()) };
        self.draft.mark(place, None);
        let tokens = self.count(std::slice::from_ref(marking), marking.span, "a marking")?;
        self.draft.mark(place, Some(tokens.value));
        match tokens.slope {
            Some(0) => {}
            Some(slope) => self.slopes.push((place, slope)),
            None => self.misuse(marking.span, "sets these tokens, but not linearly"),
        }
        Ok(())
    }

    /// A product that must not be negative.
    fn count(&mut self, factors: &[Expr], span: Span, what: &str) -> Outcome<Number> {
        let mut product = Number::fixed(1);
        for factor in factors {
            let factor = self.number(factor)?;
            product = self.apply(product, Kind::Star, factor, span)?;
        }
        if product.value < 0 {
            self.horizon.is_outside(product, 0, i64::MAX);
            let fault = format_args!("is {}, but {what} cannot be negative", product.value);
            return Err(self.fail(Code::OutOfRange, span, fault));
        }
        self.horizon.stays_natural(product);
        if !matches!(factors, [] | [Expr { form: ExprForm::Number(..), .. }]) {
            self.record(span, product.value);
        }
        Ok(product)
    }

    fn weight(&mut self, factors: &[Expr]) -> Outcome<Tokens> {
        let Some((first, last)) = factors.first().zip(factors.last()) else { return Ok(1) };
        let span = first.span.to(last.span);
        self.count(factors, span, "a weight")
            .inspect_err(|_| self.leaves_a_gap())
            .map(|weight| self.shaping(weight, span, "a weight"))
    }

    pub(super) fn place(&mut self, name: &Ref) -> Outcome<PlaceId> {
        self.node(name, SymbolKind::Place)
    }

    fn transition(&mut self, name: &Ref) -> Outcome<TransitionId> {
        self.node(name, SymbolKind::Transition)
    }

    /// The nodes that a name in a claim stands for. In a coloured net those are all that unfold from it.
    pub(super) fn claimed_nodes(&mut self, name: &Ref, kind: SymbolKind) -> Outcome<Vec<usize>> {
        if let Some(outside) = self.settings.outside.filter(|outside| !outside.directory.map.groups.is_empty()) {
            self.symbol(name)?;
            self.spell_out(name)?;
            if let Some(all) = outside.directory.find_all(&self.name, kind) {
                return self.count_terms(all.len(), name.span).map(|()| all);
            }
        }
        self.count_terms(1, name.span)?;
        self.node(name, kind).map(|only| vec![only])
    }

    /// The position of the node of that kind that a name stands for.
    fn node(&mut self, name: &Ref, kind: SymbolKind) -> Outcome<usize> {
        self.symbol(name)?;
        let is_open = matches!(self.argument(name), Some(None));
        let found = self.find(name, kind).inspect_err(|_| {
            if !is_open {
                self.leaves_a_gap()
            }
        })?;
        if let (Some(node @ Node::Place(id)), SymbolKind::Place)
        | (Some(node @ Node::Transition(id)), SymbolKind::Transition) = (found, kind)
        {
            self.stands_for(name, node);
            return Ok(id);
        }
        self.leaves_a_gap();
        Err(self.undeclared(name, kind, found))
    }

    /// Goes on after an error, so that each arc's own is found.
    pub(super) fn connect(&mut self, transition: &Transition) {
        let name = &transition.item.name;
        let id = if self.argument(name).is_some() {
            self.join(transition).ok()
        } else if let Ok((Some(Node::Transition(id)), _)) = self.look_up(name) {
            Some(id)
        } else {
            None
        };
        self.side(id, ArcKind::Input, &transition.inputs);
        self.side(id, ArcKind::Output, &transition.outputs);
        transition.guards.iter().for_each(|guard| _ = self.guard(id, guard));
    }

    /// A test arc says "at least", and an inhibitor arc "fewer than". The other comparisons are made of those two.
    fn guard(&mut self, transition: Option<TransitionId>, guard: &Guard) -> Outcome<()> {
        let (written, place) = (self.weight(std::slice::from_ref(&guard.weight)), self.place(&guard.place));
        let (place, written) = (place?, written?);
        let arcs: &[(ArcKind, Tokens)] = match guard.relation {
            Kind::AtLeast => &[(ArcKind::Test, 0)],
            Kind::Greater => &[(ArcKind::Test, 1)],
            Kind::Less => &[(ArcKind::Inhibitor, 0)],
            Kind::AtMost => &[(ArcKind::Inhibitor, 1)],
            _ => &[(ArcKind::Test, 0), (ArcKind::Inhibitor, 1)],
        };
        for &(kind, more) in arcs {
            let too_large = "is too large for this comparison, which needs the number after it";
            let weight =
                written.checked_add(more).ok_or_else(|| self.fail(Code::OutOfRange, guard.weight.span, too_large))?;
            let added = self.draft.arc(transition.ok_or(Failed)?, kind, Arc { place, weight }, guard.place.span);
            added.map_err(|limit| self.stop(limit))?;
        }
        Ok(())
    }

    fn side(&mut self, transition: Option<TransitionId>, kind: ArcKind, terms: &[Term]) {
        for term in terms {
            _ = self.spend(1, term.span()).and_then(|()| match term {
                Term::Arc { weights, place: Expr { form: ExprForm::Ref(place), .. } } => {
                    self.arc(transition, kind, place, weights)
                }
                Term::Arc { .. } => Err(Failed),
                Term::Sum(span, range, terms) => self
                    .turns(range, 0, &mut |this| {
                        this.side(transition, kind, terms);
                        this.spend(0, *span)
                    })
                    .inspect_err(|_| self.leaves_a_gap()),
            });
        }
    }

    fn arc(&mut self, transition: Option<TransitionId>, kind: ArcKind, name: &Ref, factors: &[Expr]) -> Outcome<()> {
        let (weight, place) = (self.weight(factors), self.place(name));
        let arc = Arc { place: place?, weight: weight? };
        self.draft.arc(transition.ok_or(Failed)?, kind, arc, name.span).map_err(|limit| self.stop(limit))
    }
}
