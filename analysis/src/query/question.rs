use petrel_net::{Condition, Formula, Net, Sum, TransitionId};

use super::named;

named! {
    /// A property that gets a verdict.
    Property {
        StructurallyBounded = "structurally_bounded",
        Conservative = "conservative",
        Consistent = "consistent",
        Bounded = "bounded",
        Safe = "safe",
        DeadlockFree = "deadlock_free",
        QuasiLive = "quasi_live",
        Live = "live",
        Reversible = "reversible",
        /// Classical soundness. Only workflow nets have it.
        Sound = "sound",
        /// From every reachable marking, a good end can be reached. Only nets with declared ends have it.
        CanFinish = "can_finish",
    }
}

impl Property {
    /// Whether the arcs alone decide it, whatever the marking.
    pub(crate) fn is_structural(self) -> bool {
        matches!(self, Self::StructurallyBounded | Self::Conservative | Self::Consistent)
    }
}

/// Anything that can be asked of a net.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Question {
    Property(Property),
    /// Whether every fair run from the initial marking meets the formula.
    Holds(Formula),
    /// The greatest value of the sum at a reachable marking.
    Most(Sum),
    /// The least value of the sum at a reachable marking.
    Least(Sum),
}

/// Holds where the transition's arcs let it fire.
pub(crate) fn enabled(net: &Net, transition: TransitionId) -> Condition {
    let needs = net.pre(transition).iter().map(|arc| Condition::at_least(arc.place, arc.weight));
    let fears = net.inhibitors(transition).iter().map(|arc| Condition::at_most(arc.place, arc.weight - 1));
    Condition::All(needs.chain(fears).collect())
}

/// Holds where the sum is at least `value`. `None` where that takes numbers beyond 128 bits.
pub(crate) fn at_least(sum: &Sum, value: i128) -> Option<Condition> {
    let terms = sum.terms.iter().map(|&(place, factor)| Some((place, factor.checked_neg()?))).collect::<Option<_>>()?;
    Some(Condition::AtMost { terms, bound: sum.constant.checked_sub(value)? })
}

/// How many comparisons it takes to write out what the formula says of transitions and of the initial marking.
pub(crate) fn spelt_out_size(net: &Net, formula: &Formula) -> usize {
    let guards = |id| 1 + net.pre(id).len() + net.inhibitors(id).len();
    match formula {
        Formula::Initial => 2 * net.places().len(),
        Formula::Enabled(transitions) => transitions.iter().map(|&id| guards(id)).fold(0, usize::saturating_add),
        Formula::Deadlock => net.transition_ids().map(guards).sum(),
        _ => formula.operands().into_iter().map(|operand| spelt_out_size(net, operand)).fold(0, usize::saturating_add),
    }
}

/// The same formula as a condition, where it speaks of the present marking alone. It does not see priorities.
pub(crate) fn as_condition(net: &Net, formula: &Formula) -> Option<Condition> {
    let each = |parts: &[Formula]| parts.iter().map(|part| as_condition(net, part)).collect::<Option<Vec<_>>>();
    Some(match formula {
        Formula::Holds(condition) => condition.clone(),
        Formula::Initial => Condition::exactly(net.initial_marking()),
        Formula::Enabled(transitions) => Condition::Any(transitions.iter().map(|&id| enabled(net, id)).collect()),
        Formula::Deadlock => Condition::All(net.transition_ids().map(|id| enabled(net, id).negated()).collect()),
        Formula::Not(inner) => as_condition(net, inner)?.negated(),
        Formula::All(parts) => Condition::All(each(parts)?),
        Formula::Any(parts) => Condition::Any(each(parts)?),
        _ => return None,
    })
}

/// Whether the net has every place that the condition reads.
pub(crate) fn condition_fits(net: &Net, condition: &Condition) -> bool {
    let mut fits = true;
    condition.for_each_place(&mut |place| fits &= place < net.places().len());
    fits
}
