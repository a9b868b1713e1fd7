//! Evidence for or against a claim about runs.

use petrel_net::{Fairness, Formula, Sequence};

use super::lasso::{Ending, Lasso};
use super::{Checked, Checker, WRONG_KIND, end_of, grows, require};
use crate::query::{Evidence, Finding, one_run_settles};
use crate::tuning::temporal::LONGEST_CHECKED_RUN;

impl Checker<'_> {
    /// A run must be a fair run of the net that does not show the opposite. One that goes on for ever gives a formula
    /// without inner quantifiers its value, so there the check is a whole proof.
    pub fn claim(&self, claim: &Formula, fairness: &[Fairness], finding: &Finding) -> Checked {
        let net = self.net;
        let lasso = Lasso { net, fairness, start: net.initial_marking(), most_steps: LONGEST_CHECKED_RUN };
        let (sequence, ending) = match &finding.evidence {
            Evidence::Trusted => return Ok(()),
            Evidence::Run { sequence } => (sequence, Ending::Open),
            Evidence::Loop { sequence, cycle } => (sequence, Ending::Loop(cycle)),
            Evidence::Pump { sequence, pump, place } => {
                let growth = grows(net, &end_of(net, sequence)?, pump)?;
                require(growth.get(*place).is_some_and(|&gain| gain > 0), "the pump does not fill its place")?;
                (sequence, Ending::Pump(pump))
            }
            // Only the dead marking counts here, so the sequence may be of any length.
            Evidence::Deadlock { sequence, blame } => {
                let at_the_end = match (claim, finding.value) {
                    (Formula::Always(inner), false) => inner,
                    (Formula::EveryRun(run), false) if let Formula::Always(inner) = &**run => inner,
                    (Formula::SomeRun(run), true) if let Formula::Eventually(inner) = &**run => inner,
                    _ => return Err(WRONG_KIND),
                };
                let (end, nothing) = (end_of(net, sequence)?, Sequence::new());
                blame.iter().try_for_each(|blame| self.deadlocked_siphon(&end, blame))?;
                let value =
                    Lasso { start: &end, ..lasso }.value(at_the_end, &nothing, Ending::Loop(&nothing), &mut 0)?;
                return require(value == Some(finding.value), "the dead marking does not settle the claim");
            }
            _ => return Err(WRONG_KIND),
        };
        let value = lasso.value(claim, sequence, ending, &mut 0)?;
        let is_whole = !matches!(ending, Ending::Open);
        let can_be_settled = one_run_settles(claim, true) || one_run_settles(claim, false);
        require(value != Some(!finding.value), "the run shows the opposite")?;
        require(value.is_some() || !is_whole || !can_be_settled, "the run does not settle the claim")
    }
}

#[cfg(test)]
mod tests {
    use petrel_net::{Condition, Net, NetBuilder};

    use super::*;
    use crate::check::Refusal::{self, Wrong};
    use crate::query::Method;
    use crate::testing::net;

    fn steps(net: &Net, names: &str) -> Sequence {
        let id = |name| net.transitions().iter().position(|transition| transition.name == name).unwrap_or(99);
        names.split_whitespace().map(id).collect()
    }

    fn looping(net: &Net, sequence: &str, cycle: &str) -> Evidence {
        Evidence::Loop { sequence: steps(net, sequence), cycle: steps(net, cycle) }
    }

    fn pumping(net: &Net, sequence: &str, pump: &str, place: usize) -> Evidence {
        Evidence::Pump { sequence: steps(net, sequence), pump: steps(net, pump), place }
    }

    fn refutes(net: &Net, claim: &Formula, fairness: &[Fairness], evidence: Evidence) -> Checked {
        Checker::of(net).claim(claim, fairness, &Finding::new(false, Method::Search).with(evidence))
    }

    fn marked(place: usize) -> Formula {
        Formula::Holds(Condition::at_least(place, 1))
    }

    #[test]
    fn a_loop_must_fire_return_and_show_the_claim_false() {
        let net = net("a=1 b c; go: a -> b; back: b -> a; quit: b -> c");
        let ends = Formula::eventually(marked(2));
        let check = |sequence, cycle| refutes(&net, &ends, &[], looping(&net, sequence, cycle));
        assert_eq!(check("go", "back go"), Ok(()));
        assert_eq!(check("back", "go back"), Err(Wrong("the run does not fire")));
        assert_eq!(check("", "go jump"), Err(Wrong("the run names a transition that the net lacks")));
        assert_eq!(check("", "go"), Err(Wrong("the loop does not return to its marking")));
        assert_eq!(check("go", ""), Err(Wrong("the run stops where a transition can still fire")));
        assert_eq!(check("go quit", ""), Err(Wrong("the run does not settle the claim")));
        let proof = Finding::new(true, Method::Search).with(looping(&net, "go quit", ""));
        assert_eq!(Checker::of(&net).claim(&ends, &[], &proof), Err(Wrong("the run does not settle the claim")));
        assert_eq!(
            refutes(&net, &Formula::some_run(ends.clone()), &[], proof.evidence.clone()),
            Err(Wrong("the run shows the opposite"))
        );
        assert_eq!(Checker::of(&net).claim(&Formula::some_run(ends), &[], &proof), Ok(()));
    }

    #[test]
    fn a_loop_must_be_fair() {
        let net = net("a=1 b c; go: a -> b; back: b -> a; quit: b -> c; bail: a -> c");
        let check = |fair| refutes(&net, &Formula::eventually(marked(2)), &[fair], looping(&net, "", "go back"));
        assert_eq!(check(Fairness::weak(vec![2])), Ok(()));
        assert_eq!(check(Fairness::strong(vec![1, 2])), Ok(()));
        assert_eq!(check(Fairness::strong(vec![2])), Err(Wrong("the loop is not fair")));
        assert_eq!(check(Fairness::weak(vec![2, 3])), Err(Wrong("the loop is not fair")));
    }

    #[test]
    fn a_pump_is_judged_by_all_its_turns() {
        let net = net("a b; make: -> a; pack: 50*a -> b; early: !9*a -> a; lose: a ->");
        let below = |most| Formula::Holds(Condition::at_most(0, most));
        let stays_low = Formula::always(Formula::eventually(below(100)));
        let check = |claim: &Formula, fairness: &[Fairness], pump| {
            refutes(&net, claim, fairness, pumping(&net, "make", pump, 0))
        };
        assert_eq!(check(&stays_low, &[], "make"), Ok(()));
        assert_eq!(
            check(&Formula::eventually(below(100).negated()), &[], "make"),
            Err(Wrong("the run does not settle the claim"))
        );
        assert_eq!(check(&stays_low, &[Fairness::weak(vec![1])], "make"), Err(Wrong("the pump is not fair")));
        assert_eq!(check(&stays_low, &[], "early"), Err(Wrong("the pump fills a place that inhibits it")));
        assert_eq!(check(&stays_low, &[], "lose"), Err(Wrong("the pump takes tokens away")));
        assert_eq!(check(&stays_low, &[], "make lose"), Err(Wrong("the pump does not fill its place")));
        assert_eq!(check(&Formula::always(below(1 << 40)), &[], "make"), Err(Refusal::Overflow));

        let mut ranked = NetBuilder::from(&net);
        ranked.priority(vec![1], vec![0]);
        let outranked = refutes(&ranked.build().unwrap(), &stays_low, &[], pumping(&net, "", "make", 0));
        assert_eq!(outranked, Err(Wrong("the run does not fire")));
    }

    #[test]
    fn a_deadlock_must_be_one_and_settle_the_claim() {
        let net = net("a=1 good bad; win: a -> good; lose: a -> bad");
        let can_finish = Formula::always(Formula::reachable(marked(1)));
        let check = |sequence| refutes(&net, &can_finish, &[], Evidence::deadlock(steps(&net, sequence)));
        assert_eq!(check("lose"), Ok(()));
        assert_eq!(check("win"), Err(Wrong("the dead marking does not settle the claim")));
        assert_eq!(check(""), Err(Wrong("the run stops where a transition can still fire")));
    }
}
