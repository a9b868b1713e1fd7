//! From a run that a search has found to the evidence for a claim: whole, fair and short.

use petrel_net::{Fairness, Formula, Net, Sequence, TransitionId};

use super::{compress, tidied};
use crate::budget::Budget;
use crate::check::lasso::{Ending, Lasso};
use crate::check::{Checked, Checker, Refusal, end_of};
use crate::query::{Evidence, Finding, Stop};
use crate::structure::blame;
use crate::temporal::{Attempt, Explorer, Run, Tail, shorten};
use crate::tuning::polish::{BLAME_EFFORT, LONGEST_TIDIED_STEM};
use crate::tuning::temporal::{LONGEST_CHECKED_RUN, MOST_COMPLETIONS};

/// An answer to a claim that still lacks its evidence.
pub(crate) struct Telling<'a> {
    pub net: &'a Net,
    pub fairness: &'a [Fairness],
    pub claim: &'a Formula,
    pub finding: Finding,
    pub budget: &'a Budget,
}

impl Telling<'_> {
    /// The answer with the run. With `only_end_matters`, any way to the marking at its end shows the same.
    pub fn with_run(self, run: Run, only_end_matters: bool) -> Result<Finding, Stop> {
        let (net, wanted) = (self.net, Ok(Some(self.finding.value)));
        let end = |run: &Run| end_of(net, &as_written(&run.stem));
        let short = match self.judge(&run)? {
            // The run is too long to follow, or its counts too large. The search has still proved the answer.
            Err(Refusal::Overflow) => return Ok(self.finding),
            value if value == wanted => {
                let shows = |run: &Run| Ok(self.judge(run)? == wanted);
                self.tidy(shorten(net, run, &shows, self.budget)?, &shows)?
            }
            // The checker cannot tell what the inner quantifiers say, so only what they do not depend on may change.
            _ => {
                let old_end = end(&run).ok().filter(|_| only_end_matters && run.tail == Tail::Open);
                let shows = |run: &Run| {
                    self.budget.spend(10 * run.stem.len())?;
                    Ok(old_end.is_some() && end(run).ok() == old_end)
                };
                self.tidy(shorten(net, run, &shows, self.budget)?, &shows)?
            }
        };
        let evidence = self.evidence(short)?;
        Ok(self.finding.with(evidence))
    }

    /// The answer with its sequence continued into a loop or a pump, where a bounded search finds one.
    pub fn continued(self) -> Option<Finding> {
        let sequence = self.finding.evidence.sequence().filter(|way| way.len() < LONGEST_CHECKED_RUN as u128)?;
        let (end, mut explorer) = (end_of(self.net, sequence).ok()?, Explorer::new(self.net, self.fairness));
        let attempt = |number| explorer.any_run(&end, Attempt::number(number, self.net), self.budget).transpose();
        let rest = (0..MOST_COMPLETIONS).find_map(attempt)?.ok()?;
        let (run, checker) = (rest.after(sequence.firings().collect()), Checker::of(self.net));
        let (claim, fairness) = (self.claim, self.fairness);
        self.with_run(run, false).ok().filter(|finding| checker.claim(claim, fairness, finding).is_ok())
    }

    /// The run with its stem in a tidier order, if it `shows` the same that way.
    fn tidy(&self, run: Run, shows: &dyn Fn(&Run) -> Result<bool, Stop>) -> Result<Run, Stop> {
        if run.stem.len() > LONGEST_TIDIED_STEM {
            return Ok(run);
        }
        let stem = tidied(self.net, self.net.initial_marking(), as_written(&run.stem), self.budget);
        let tidy = Run { stem: stem.firings().collect(), tail: run.tail.clone() };
        Ok(if tidy.stem != run.stem && shows(&tidy)? { tidy } else { run })
    }

    /// The value that the checker finds for the claim on a run.
    fn judge(&self, run: &Run) -> Result<Checked<Option<bool>>, Stop> {
        let (net, [stem, turn]) = (self.net, [&run.stem[..], run.turn()].map(as_written));
        let lasso =
            Lasso { net, fairness: self.fairness, start: net.initial_marking(), most_steps: LONGEST_CHECKED_RUN };
        let ending = match run.tail {
            Tail::Open => Ending::Open,
            Tail::Loop(_) => Ending::Loop(&turn),
            Tail::Pump(_) => Ending::Pump(&turn),
        };
        let mut work = net.places().len() as u64;
        let value = lasso.value(self.claim, &stem, ending, &mut work);
        self.budget.spend_wide(work).map(|()| value)
    }

    fn evidence(&self, run: Run) -> Result<Evidence, Stop> {
        let net = self.net;
        self.budget.spend(30 * (run.stem.len() + run.turn().len()))?;
        let sequence = compress(&run.stem);
        Ok(match run.tail {
            Tail::Loop(cycle) => Evidence::Loop { sequence, cycle: compress(&cycle) },
            Tail::Pump(pump) => {
                let mut growth = vec![0i128; net.places().len()];
                pump.iter().flat_map(|&id| net.effect(id)).for_each(|arc| growth[arc.place] += i128::from(arc.weight));
                let place = growth.iter().position(|&gain| gain > 0).unwrap_or(0);
                Evidence::Pump { sequence, pump: compress(&pump), place }
            }
            Tail::Open => {
                let stuck = self.finding.clone().with(Evidence::deadlock(sequence.clone()));
                match end_of(net, &sequence) {
                    Ok(end) if Checker::of(net).claim(self.claim, self.fairness, &stuck).is_ok() => {
                        let blame = self.budget.look_for(BLAME_EFFORT, || blame::at(net, &end, None, self.budget))?;
                        Evidence::Deadlock { sequence, blame }
                    }
                    _ => Evidence::Run { sequence },
                }
            }
        })
    }
}

fn as_written(firings: &[TransitionId]) -> Sequence {
    firings.iter().copied().collect()
}
