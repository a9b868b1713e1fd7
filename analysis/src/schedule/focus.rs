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

#[derive(Clone, Copy)]
enum Question {
    Goal(usize),
    Sum(usize),
}

impl Question {
    fn is_open(self, board: &Board) -> bool {
        board.known().is_open(match self {
            Self::Goal(goal) => Subject::Goal(goal),
            Self::Sum(sum) => Subject::Sum(sum),
        })
    }
}

struct Focus {
    question: Question,
    reduction: Reduction,
    inquiry: Inquiry,
}

pub(super) fn run(board: &Board, opening: Opening, budget: &Budget) -> Result<(), Stop> {
    let (goals, sums) = (board.open_goals().into_iter(), board.open_sums().into_iter());
    let mut waiting = goals.map(Question::Goal).chain(sums.map(Question::Sum));
    let (mut begun, mut effort) = (Vec::new(), FIRST_INQUIRY);
    loop {
        // A question is reduced only just before its first turn, since other engines settle most of them sooner.
        let mut earlier = std::mem::take(&mut begun).into_iter();
        let mut next = || match earlier.next() {
            Some(focus) => Some(Ok(Some(focus))),
            None => waiting.find(|open| open.is_open(board)).map(|open| Focus::on(board, open, opening, budget)),
        };
        while let Some(focus) = next() {
            let Some(mut focus) = focus? else { continue };
            let question = focus.question;
            focus.inquiry.advance(effort, &|| question.is_open(board), board, budget)?;
            let was_open = question.is_open(board);
            focus.report(board);
            if question.is_open(board) {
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
    fn on(board: &Board, question: Question, opening: Opening, budget: &Budget) -> Result<Option<Self>, Stop> {
        let mut is_read = vec![false; board.net.places().len()];
        match question {
            Question::Goal(goal) => board.goals[goal].for_each_place(&mut |place| is_read[place] = true),
            Question::Sum(sum) => board.sums[sum].terms.iter().for_each(|&(place, _)| is_read[place] = true),
        }
        let (net, reduction) = around(&board.net, &is_read, &board.dead_transitions(), budget)?;
        let nodes = |net: &petrel_net::Net| net.places().len() + net.transitions().len();
        if 100 * nodes(&net) > FOCUS_PERCENT * nodes(&board.net) {
            return Ok(None);
        }
        budget.spend(20 * size(&net))?;
        let mut asked = Asked::default();
        match question {
            Question::Goal(goal) => asked.goals.push(reduction.condition(&board.goals[goal])),
            Question::Sum(sum) => {
                asked.sums.push(Sum::new(reduction.terms(&board.sums[sum].terms), board.sums[sum].constant));
            }
        }
        Ok(Some(Self { question, reduction, inquiry: Inquiry::new(net, Vec::new(), asked, LABEL, opening) }))
    }

    /// Tells the original's board what has been found. Pumps are left to the walks there.
    fn report(&self, board: &Board) {
        let run = |evidence: &Evidence| evidence.sequence().map(|run| self.reduction.expanded(run));
        match self.question {
            Question::Goal(goal) => {
                let Some(Finding { method, evidence, .. }) = self.inquiry.board.known().goals[0].clone() else {
                    return;
                };
                board.settle_goal(goal, method, run(&evidence));
            }
            Question::Sum(sum) => {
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
        }
    }
}
