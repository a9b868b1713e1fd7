use petrel_net::{Formula, TransitionId};

use super::{Definition, Evaluator, Failed, Outcome};
use crate::SymbolKind;
use crate::claims::{Operator, Tree, Wording};
use crate::petri::lexer::{Kind, on_one_line};
use crate::petri::tree::{Expr, ExprForm, Member, Range, Word};
use crate::{Problem, limits};

impl Evaluator<'_, '_> {
    /// A formula that is no part of another. Brackets have a limit of their own, but each `let` can add to the depth.
    pub(super) fn whole_formula(&mut self, expr: &Expr) -> Outcome<Tree> {
        let tree = self.formula(expr)?;
        if tree.depth() > limits::FORMULA_DEPTH {
            return Err(self.stop(Problem::limit(expr.span, limits::FORMULA_DEPTH, "levels in a formula")));
        }
        Ok(tree)
    }

    fn formula(&mut self, expr: &Expr) -> Outcome<Tree> {
        if !matches!(expr.form, ExprForm::Not(_) | ExprForm::All(_) | ExprForm::Any(_)) {
            self.count_terms(1, expr.span)?;
        }
        match &expr.form {
            ExprForm::Compare(sign, sides) => self.comparison(*sign, sides),
            ExprForm::Ref(name) => match self.definition(name)? {
                Definition::Formula(tree) => Ok(tree),
                Definition::Sum(_) => Err(Failed),
            },
            ExprForm::Word(Word::Deadlock) => Ok(Tree::Atom(Formula::Deadlock)),
            ExprForm::Word(Word::Initial) => Ok(Tree::Atom(Formula::Initial)),
            ExprForm::Word(Word::Final) => Ok(Tree::Final(self.site(expr.span))),
            ExprForm::About(call, members) => self.group(members).map(|transitions| about(*call, transitions)),
            ExprForm::Not(inner) => self.formula(inner).map(|inner| Operator::Not.of(inner)),
            ExprForm::All(parts) => self.junction(Operator::All, parts),
            ExprForm::Any(parts) => self.junction(Operator::Any, parts),
            ExprForm::Each(quantifier, range, body) => self.quantified(*quantifier, range, body),
            ExprForm::Prefix(prefix, inner) => self.formula(inner).map(|inner| prefixed(*prefix, inner)),
            ExprForm::Infix(infix, sides) => self.infix(*infix, &sides[0], &sides[1]),
            _ => Err(Failed),
        }
    }

    /// Stops where plain numbers settle it, so that `i > 0 and p[i - 1] == 1` never asks for `p[-1]`.
    fn junction(&mut self, operator: Operator, parts: &[Expr]) -> Outcome<Tree> {
        let (deciding, mut operands) = (matches!(operator, Operator::Any), Vec::new());
        for part in parts {
            let operand = self.formula(part)?;
            let is_settled = operand.constant() == Some(deciding);
            operands.push(operand);
            if is_settled {
                break;
            }
        }
        Ok(Tree::Apply(operator, operands))
    }

    fn quantified(&mut self, quantifier: Kind, range: &Range, body: &Expr) -> Outcome<Tree> {
        let mut operands = Vec::new();
        self.turns(range, 0, &mut |this| this.formula(body).map(|operand| operands.push(operand)))?;
        Ok(Tree::Apply(if quantifier == Kind::All { Operator::All } else { Operator::Any }, operands))
    }

    fn infix(&mut self, infix: Kind, left: &Expr, right: &Expr) -> Outcome<Tree> {
        let first = self.formula(left)?;
        if infix != Kind::Until && first.constant() == Some(false) {
            return Ok(Operator::Not.of(first));
        }
        let second = self.formula(right)?;
        Ok(match infix {
            Kind::Implies => first.implies(second),
            Kind::Until => Tree::Apply(Operator::Until, vec![first, second]),
            _ => {
                self.spend(left.span.range().len() + 32 * self.turn.len(), left.span)?;
                let text = on_one_line(&self.text[left.span.range()]) + &self.turn_words();
                let wording = Wording { site: self.site(left.span), text };
                Tree::Apply(Operator::LeadsTo(Box::new(wording)), vec![first, second])
            }
        })
    }

    /// The transitions of a group, in order and each once.
    pub(super) fn group(&mut self, members: &[Member]) -> Outcome<Vec<TransitionId>> {
        let mut transitions = Vec::new();
        self.gather(members, &mut transitions)?;
        transitions.sort_unstable();
        transitions.dedup();
        Ok(transitions)
    }

    fn gather(&mut self, members: &[Member], transitions: &mut Vec<TransitionId>) -> Outcome<()> {
        members.iter().try_for_each(|member| match member {
            Member::One(name) => {
                self.claimed_nodes(name, SymbolKind::Transition).map(|named| transitions.extend(named))
            }
            Member::Any(_, range, inner) => self.turns(range, 0, &mut |this| this.gather(inner, transitions)),
        })
    }
}

fn about(call: Kind, transitions: Vec<TransitionId>) -> Tree {
    if call == Kind::Fires {
        return Tree::Atom(Formula::Fires(transitions));
    }
    let enabled = Tree::Atom(Formula::Enabled(transitions));
    if call == Kind::Live { Operator::EveryRun.of(Operator::Always.of(Tree::reachable(enabled))) } else { enabled }
}

fn prefixed(prefix: Kind, inner: Tree) -> Tree {
    match prefix {
        Kind::Always => Operator::Always.of(inner),
        Kind::Eventually => Operator::Eventually.of(inner),
        Kind::Next => Operator::Next.of(inner),
        Kind::EveryRun => Operator::EveryRun.of(inner),
        Kind::SomeRun => Operator::SomeRun.of(inner),
        _ => Tree::reachable(inner),
    }
}
