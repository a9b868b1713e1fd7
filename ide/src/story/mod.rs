//! Why a marking is stuck, as one would tell it at a whiteboard: where the tokens are, which transitions they wait
//! for, and who took what is missing.
//!
//! This is the one rule for blame. It looks at the run and its last marking alone, so it does not matter which engine
//! found them. A token is *under way* where a place holds more than at the start, and those tokens are the story: a
//! start place that is empty, or a resource that lies idle, looks the same in a good run.

mod causes;
mod circle;
mod scene;
#[cfg(test)]
mod tests;
mod words;

use petrel_net::{Net, Node, PlaceId, Sequence, Tokens, TransitionId};

use self::causes::Inquiry;
use self::scene::Scene;

/// A circle of more waits than this goes unnoticed.
const MOST_WAITERS: usize = 10_000;

pub struct Story<'a> {
    net: &'a Net,
    /// The most telling first.
    waits: Vec<Wait>,
    /// How many waiting transitions there are besides.
    untold: usize,
    plot: Plot,
    /// Whether no transition at all can fire. Otherwise a part of the net is stuck, while the rest goes on.
    pub is_deadlock: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Plot {
    /// So many of the first waits each wait for the next, and the last of them for the first.
    Circle(usize),
    /// Tokens are under way and cannot go on.
    Stranded,
    /// No token is under way, and none can set out.
    Idle,
    /// The tokens have arrived in these places, from which no transition takes any.
    Arrived(Vec<PlaceId>),
    /// This transition took the last token.
    Emptied(TransitionId),
}

/// A transition that can never fire again, and one thing that it lacks.
#[derive(Clone, Debug)]
struct Wait {
    transition: TransitionId,
    /// An input that has tokens for it.
    has: Option<PlaceId>,
    place: PlaceId,
    /// The weight of the arc, and the tokens that are there.
    weight: Tokens,
    found: Tokens,
    cause: Cause,
    /// Whether the place is to blame, rather than the transition.
    blames_place: bool,
}

/// Why a place will never be as a transition needs it. The most telling come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Cause {
    /// `taker` took the token on the way to `holder`, and it would come back further on.
    Held { taker: TransitionId, holder: PlaceId },
    /// The place has too many tokens for an inhibitor arc.
    Full,
    /// Tokens can only come after another waiting transition has fired.
    Behind(TransitionId),
    /// This transition was the last to take from it.
    Spent(TransitionId),
    /// `supplier` would lead to a token, but `taker` took what it needs from `place`.
    Diverted { supplier: TransitionId, place: PlaceId, taker: TransitionId },
    /// Its producers are stuck too, if it has any.
    Unfed,
}

/// The story of the marking that `steps` lead to from `start`. `None` where they do not fire, or no transition is
/// plainly stuck for good there.
pub fn after<'a>(net: &'a Net, start: &[Tokens], steps: &Sequence) -> Option<Story<'a>> {
    let scene = Scene::new(net, start, steps)?;
    let stuck = || net.transition_ids().filter(|&transition| scene.is_stuck(transition));
    let is_deadlock = stuck().count() == net.transitions().len();
    let mut waiters: Vec<_> = stuck().filter(|&transition| scene.holds_up_a_token(transition)).collect();
    let is_stranded = !waiters.is_empty();
    if !is_stranded {
        waiters = stuck().filter(|&transition| scene.marked_input(transition).is_some()).collect();
    }
    let has_no_waiters = waiters.is_empty();
    if has_no_waiters {
        waiters = stuck().collect();
    }
    let all_waiters = waiters.len();
    waiters.truncate(MOST_WAITERS);
    let (mut waits, circle) = Inquiry::new(&scene, &waiters).waits();
    let arrived: Vec<_> =
        net.place_ids().filter(|&place| scene.is_under_way(place) && net.consumers(place).is_empty()).collect();
    // Something that was there at the start, was meant to come back, and did not.
    let is_leak =
        |wait: &Wait| wait.has.is_some() && start[wait.place] > 0 && scene.givers(wait.place).next().is_some();
    let plot = match scene.last_firing() {
        _ if waits.is_empty() => return None,
        _ if circle > 0 && is_stranded => Plot::Circle(circle),
        _ if is_stranded => Plot::Stranded,
        _ if is_deadlock && !arrived.is_empty() && !waits.iter().any(is_leak) => Plot::Arrived(arrived),
        Some(last) if is_deadlock && scene.end.iter().all(|&tokens| tokens == 0) => Plot::Emptied(last),
        _ if circle > 1 && !has_no_waiters => Plot::Circle(circle),
        _ => Plot::Idle,
    };
    let untold = match plot {
        Plot::Arrived(_) | Plot::Emptied(_) => {
            waits.clear();
            0
        }
        Plot::Idle => {
            waits.sort_by_key(|wait| (!is_leak(wait), !matches!(wait.cause, Cause::Spent(_))));
            all_waiters - waits.len()
        }
        Plot::Circle(_) | Plot::Stranded => all_waiters - waits.len(),
    };
    Some(Story { net, waits, untold, plot, is_deadlock })
}

impl Story<'_> {
    /// Whether tokens are waiting, in a circle or on their way, as against a run that has merely ended or not begun.
    pub fn is_a_wait(&self) -> bool {
        matches!(self.plot, Plot::Circle(_) | Plot::Stranded)
    }

    pub fn is_circular(&self) -> bool {
        matches!(self.plot, Plot::Circle(_))
    }

    /// The first of the transitions that it tells can never fire again.
    pub fn victim(&self) -> Option<TransitionId> {
        self.waits.first().map(|wait| wait.transition)
    }

    /// The nodes to blame, the chief one first. There is at least one.
    pub fn blamed(&self) -> Vec<Node> {
        self.labels().into_iter().map(|(node, _)| node).collect()
    }
}
