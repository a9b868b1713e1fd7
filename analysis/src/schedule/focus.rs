//! Each goal and each sum on a net of its own, reduced around the places that it reads.
//!
//! **Decides** goals and greatest values, by whichever engine does so on the smaller net.
//!
//! **Sound** because that net reaches the same counts in those places as the original. A run is mapped back, and the
//! checker replays it on the original.
//!
//! **Costs** a reduction for each question, and then an analysis of what is left. They take turns with a growing effort.

use petrel_net::Sum;

use super::inquiry::{Inquiry, Opening};
use crate::board::{Asked, Board, Fact, Peak, Subject};
use crate::budget::{Budget, size};
use crate::query::{Evidence, Finding, Stop};
use crate::reduce::{Reduction, around};
use crate::tuning::schedule::{FIRST_INQUIRY, FOCUS_PERCENT};

pub(super) const LABEL: &str = "focused";

struct Focus {
    /// A goal or a sum.
    question: Subject,
    reduction: Reduction,
    inquiry: Inquiry,
}

pub(super) fn run(board: &Board, opening: Opening, budget: &Budget) -> Result<(), Stop> {
    let (goals, sums) = (board.open_goals().into_iter(), board.open_sums().into_iter());
    let mut waiting = goals.map(Subject::Goal).chain(sums.map(Subject::Sum));
    let (mut begun, mut effort) = (Vec::new(), FIRST_INQUIRY);
    let is_open = |question: Subject| board.known().is_open(question);
    loop {
        // A question is reduced only just before its first turn, since other engines settle most of them sooner.
        let mut earlier = std::mem::take(&mut begun).into_iter();
        let mut next = || match earlier.next() {
            Some(focus) => Some(Ok(Some(focus))),
            None => waiting.find(|&open| is_open(open)).map(|open| Focus::on(board, open, opening, budget)),
        };
        while let Some(focus) = next() {
            let Some(mut focus) = focus? else { continue };
            let question = focus.question;
            focus.inquiry.advance(effort, &|| is_open(question), board, budget)?;
            let was_open = is_open(question);
            focus.report(board);
            if is_open(question) {
                begun.extend(focus.inquiry.is_busy().then_some(focus));
            } else if was_open {
                budget.encourage();
            }
        }
        if begun.is_empty() {
            return Ok(());
        }
        effort = effort.saturating_mul(2);
    }
}

impl Focus {
    /// `None` where too little of the net goes for that to pay.
    fn on(board: &Board, question: Subject, opening: Opening, budget: &Budget) -> Result<Option<Self>, Stop> {
        let (goal, sum) = match question {
            Subject::Goal(goal) => (Some(&board.goals[goal]), None),
            Subject::Sum(sum) => (None, Some(&board.sums[sum])),
            _ => return Ok(None),
        };
        let mut is_read = vec![false; board.net.places().len()];
        goal.iter().for_each(|goal| goal.for_each_place(&mut |place| is_read[place] = true));
        sum.iter().flat_map(|sum| &sum.terms).for_each(|&(place, _)| is_read[place] = true);
        let (net, reduction) = around(&board.net, &is_read, &board.dead_transitions(), budget)?;
        let nodes = |net: &petrel_net::Net| net.places().len() + net.transitions().len();
        if 100 * nodes(&net) > FOCUS_PERCENT * nodes(&board.net) {
            return Ok(None);
        }
        budget.spend(20 * size(&net))?;
        let mut asked = Asked::default();
        asked.goals.extend(goal.map(|goal| reduction.condition(goal)));
        asked.sums.extend(sum.map(|sum| Sum::new(reduction.terms(&sum.terms), sum.constant)));
        Ok(Some(Self { question, reduction, inquiry: Inquiry::new(net, Vec::new(), asked, LABEL, opening) }))
    }

    /// Tells the original's board what has been found. Pumps are left to the walks there.
    fn report(&self, board: &Board) {
        let run = |evidence: &Evidence| evidence.sequence().map(|run| self.reduction.expanded(run));
        match self.question {
            Subject::Goal(goal) => {
                let Some(Finding { method, evidence, .. }) = self.inquiry.board.known().goals[0].clone() else {
                    return;
                };
                board.settle_goal(goal, method, run(&evidence));
            }
            Subject::Sum(sum) => {
                let range = self.inquiry.board.known().sums[0].clone();
                if let Some(floor) = range.floor {
                    // A floor without a run comes from a method that has seen all markings.
                    let peak = run(&floor.evidence).map_or(Peak::Exactly(floor.value), Peak::After);
                    board.tell(Fact::Sum(sum, peak, floor.method));
                }
                if let Some(ceiling) = range.ceiling {
                    board.tell(Fact::Sum(sum, Peak::AtMost(ceiling.value), ceiling.method));
                }
            }
            _ => {}
        }
    }
}
