//! Which claims one run settles.

use petrel_net::Formula;

/// Whether the claim, with this value, has a witness that goes on for ever. That is so where one run settles it, unless
/// it only asks whether some marking can be reached, for which the way there will do.
pub(crate) fn needs_whole_run(claim: &Formula, value: bool) -> bool {
    !is_condition(claim) && !asks_for_a_marking(claim) && one_run_settles(claim, value)
}

/// Whether a look at the marking decides the formula.
fn is_condition(formula: &Formula) -> bool {
    match formula {
        Formula::Not(_) | Formula::All(_) | Formula::Any(_) => formula.operands().into_iter().all(is_condition),
        _ => matches!(formula, Formula::Holds(_) | Formula::Deadlock | Formula::Initial | Formula::Enabled(_)),
    }
}

fn asks_for_a_marking(claim: &Formula) -> bool {
    match claim {
        Formula::EveryRun(run) => matches!(&**run, Formula::Always(inner) if is_condition(inner)),
        Formula::SomeRun(run) => matches!(&**run, Formula::Eventually(inner) if is_condition(inner)),
        Formula::Not(inner) => asks_for_a_marking(inner),
        _ => false,
    }
}

/// Whether the formula has no quantifier.
fn is_linear(formula: &Formula) -> bool {
    !matches!(formula, Formula::SomeRun(_) | Formula::EveryRun(_)) && formula.operands().into_iter().all(is_linear)
}

/// Whether a whole run can give the claim this value with no word about any other run.
pub(crate) fn one_run_settles(claim: &Formula, value: bool) -> bool {
    match claim {
        _ if is_linear(claim) => !value,
        Formula::EveryRun(inner) => !value && one_run_settles(inner, value),
        Formula::SomeRun(inner) => value && is_linear(inner),
        Formula::All(parts) => !value && parts.iter().all(|part| one_run_settles(part, value)),
        Formula::Not(inner) => {
            matches!(**inner, Formula::SomeRun(_) | Formula::EveryRun(_)) && one_run_settles(inner, !value)
        }
        _ => false,
    }
}

/// Whether the formula asks, at later points of a run, about the runs from there.
pub(crate) fn has_inner_quantifier(formula: &Formula) -> bool {
    match formula {
        Formula::Next(_) | Formula::Always(_) | Formula::Eventually(_) | Formula::Until(..) => !is_linear(formula),
        _ => formula.operands().into_iter().any(has_inner_quantifier),
    }
}
