//! A net with priorities or stopwatches has only some of the runs of the plain net that leaves them out. So what no run
//! of the plain net does, no run of the real one does: bounds, dead transitions and markings out of reach carry over.

use petrel_net::{Formula, Net, NetBuilder, Unmodelled};

use super::questions::Spelling;
use crate::board::{Asked, Board, Client, Fact, Lift, Peak};
use crate::budget::Limits;
use crate::query::Property::{self, *};
use crate::query::{Evidence, Finding};

/// Where the plain net's answers belong.
struct CarryOver {
    /// Priorities never outrank all enabled transitions, so they make no new deadlock. Stopwatches can.
    keeps_deadlocks: bool,
    /// The goals that the caller asked for. Those after them stand for claims.
    own_goals: usize,
    /// For each of the later goals, its claim and the value of that claim where the goal is out of reach.
    claims: Vec<(usize, bool)>,
}

/// A board for the plain net, which serves `board`.
pub(super) fn board_for(board: &Board, limits: &Limits) -> Option<Board> {
    let mut builder = NetBuilder::from(&board.net);
    let keeps_deadlocks = builder.unmodelled.take()? == Unmodelled::Priorities;
    let mut asked = Asked { goals: board.goals.clone(), sums: board.sums.clone(), ..Asked::default() };
    let mut carry_over = CarryOver { keeps_deadlocks, own_goals: board.goals.len(), claims: Vec::new() };
    let mut spelling = Spelling::within(limits);
    // A goal out of reach never gives a claim the value for which it would need a witness.
    for (claim, formula) in board.claims.iter().enumerate() {
        if carry_over.means_the_same(formula)
            && let Some((goal, holds_if)) = spelling.goal(&board.net, formula)
        {
            asked.goals.push(goal);
            carry_over.claims.push((claim, !holds_if));
        }
    }
    Some(Board::new(builder.build().ok()?, asked, Client::Original(board.handle(), Box::new(carry_over))))
}

impl CarryOver {
    /// Whether each atom has the same value at a marking in both nets.
    fn means_the_same(&self, formula: &Formula) -> bool {
        match formula {
            Formula::Enabled(_) => false,
            Formula::Deadlock => self.keeps_deadlocks,
            _ => formula.operands().into_iter().all(|operand| self.means_the_same(operand)),
        }
    }
}

impl Lift for CarryOver {
    fn lift(&self, fact: Fact, _: &Net) -> Option<Fact> {
        match fact {
            Fact::Verdict(property, Finding { value: true, method, .. }) if property != QuasiLive => {
                self.carries(property).then(|| Fact::Verdict(property, Finding::new(true, method)))
            }
            Fact::Goal(goal, finding) if !finding.value => Some(match goal.checked_sub(self.own_goals) {
                None => Fact::Goal(goal, finding),
                Some(at) => {
                    let (claim, value) = self.claims[at];
                    Fact::Claim(claim, Finding { value, evidence: Evidence::Trusted, ..finding })
                }
            }),
            Fact::Sum(_, Peak::AtMost(_), _) | Fact::Dead(..) | Fact::Bounds(..) => Some(fact),
            _ => None,
        }
    }

    fn carries(&self, property: Property) -> bool {
        matches!(property, Bounded | Safe | QuasiLive) || property == DeadlockFree && self.keeps_deadlocks
    }
}
