//! The token game. A game is a run and a position in it, and all else is worked out from those.

pub mod names;
mod refusal;
mod run;
mod way_back;

use petrel_analysis::{Limits, Property, Report};
use petrel_net::{Marking, Net, Node, Sequence, TransitionId};

use self::refusal::Refusal;
use self::run::{firing_at, firing_part, split, transitions_of};
use super::witnesses::{Subject, witnesses};
use crate::model::Model;
use crate::{ends, story, wording};

#[derive(Clone, Debug, Default)]
pub struct Game {
    pub steps: Sequence,
    pub position: u128,
    /// Whether it starts from one token in a workflow's source, as the witnesses of soundness do.
    pub from_source: bool,
    /// Whether the steps are still those of a witness.
    pub is_witness: bool,
    /// The position from which the rest of a witness was meant to fire again and again.
    pub repeats_from: Option<u128>,
}

#[derive(Clone, Debug)]
pub enum Action {
    Fire(TransitionId),
    Undo,
    Forward,
    Seek(u128),
    Reset,
    Witness(String),
    WayBack,
}

/// The steps from a position on can fire for ever.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Repeat {
    pub from: u128,
    /// Whether each turn leaves more tokens. Otherwise it returns to the same marking, and the game goes round.
    pub grows: bool,
}

/// A game after a move.
#[derive(Debug)]
pub struct Board {
    pub game: Game,
    /// Whether an edit has cut the run short and no move has been made since. The run is then best kept as it was,
    /// since the next keystroke may let all of it fire again.
    pub is_suspended: bool,
    pub marking: Marking,
    pub enabled: Vec<TransitionId>,
    pub previous: Option<TransitionId>,
    pub next: Option<TransitionId>,
    pub ahead: String,
    pub repeat: Option<Repeat>,
    /// The transitions that repeat, in the order of the net.
    pub repeated: Vec<TransitionId>,
    pub message: Option<String>,
    /// Whether the message says why the move was not made.
    pub is_refused: bool,
    /// Who waits for what, where the net is stuck.
    pub story: Vec<String>,
    /// What the refusal or the story is about.
    pub at_fault: Vec<Node>,
}

pub struct Table<'a> {
    pub model: &'a Model,
    pub net: &'a Net,
    pub report: Option<&'a Report>,
    pub limits: &'a Limits,
}

impl Table<'_> {
    /// A move that cannot be made leaves the game as it was, and the message says why.
    /// `is_whole` is false where the game has already lost steps to an edit.
    pub fn play(&self, mut game: Game, is_whole: bool, action: Option<Action>) -> Board {
        let is_cut = self.trim(&mut game) || !is_whole;
        if is_cut {
            (game.is_witness, game.repeats_from) = (false, None);
        }
        let mut message = is_cut.then(|| cut_short(&game));
        if matches!(action, Some(Action::Reset | Action::Witness(_))) {
            message = None;
        }
        let outcome = action.map(|action| self.act(&mut game, action));
        self.trim(&mut game);

        let (fired, ahead) = split(&game.steps, game.position);
        let (marking, repeat) = (self.marking(&game, game.position), self.repeat(&game));
        let enabled = self.net.enabled_with_priorities(&marking);
        let (story, at_fault) = self.story(&game, &fired, &marking, enabled.is_empty());
        let circle = repeat.filter(|repeat| !repeat.grows);
        let mut board = Board {
            is_suspended: is_cut && outcome.as_ref().is_none_or(Result::is_err),
            previous: game.position.checked_sub(1).and_then(|position| firing_at(&game.steps, position)),
            next: ahead.firings().next().or_else(|| firing_at(&game.steps, circle?.from)),
            ahead: self.ahead(&game, &ahead, circle),
            repeated: repeat.map_or_else(Vec::new, |repeat| transitions_of(&split(&game.steps, repeat.from).1)),
            is_refused: false,
            game,
            marking,
            enabled,
            repeat,
            message,
            story,
            at_fault,
        };
        match outcome {
            Some(Ok(Some(message))) => board.message = Some(message),
            Some(Err(Refusal { message, places })) => {
                (board.message, board.is_refused) = (Some(message), true);
                board.at_fault = places.into_iter().map(Node::Place).collect();
            }
            Some(Ok(None)) | None => {}
        }
        board
    }

    /// Drops the steps that do not fire, and returns whether there were any.
    fn trim(&self, game: &mut Game) -> bool {
        let length = game.steps.len();
        game.steps = firing_part(self.net, &self.start(game), &game.steps);
        game.position = game.position.min(game.steps.len());
        game.steps.len() < length
    }

    fn start(&self, game: &Game) -> Marking {
        let mut marking = self.net.initial_marking().to_vec();
        if game.from_source
            && let Some((source, _)) = petrel_analysis::Classes::of(self.net).workflow_ends()
        {
            marking[source] = 1;
        }
        marking
    }

    fn marking(&self, game: &Game, position: u128) -> Marking {
        self.net.replay(&self.start(game), &split(&game.steps, position).0).expect("a trimmed game fires")
    }

    /// The net may have been edited since the witness was found, so this is worked out anew.
    fn repeat(&self, game: &Game) -> Option<Repeat> {
        let from = game.repeats_from.filter(|&from| from < game.steps.len())?;
        let (before, after) = (self.marking(game, from), self.marking(game, game.steps.len()));
        if before == after {
            return Some(Repeat { from, grows: false });
        }
        let is_never_inhibited =
            |transition| self.net.inhibitors(transition).iter().all(|arc| before[arc.place] == after[arc.place]);
        let can_go_on = self.net.priorities().is_empty()
            && before.iter().zip(&after).all(|(old, new)| old <= new)
            && transitions_of(&split(&game.steps, from).1).into_iter().all(is_never_inhibited);
        can_go_on.then_some(Repeat { from, grows: true })
    }

    fn ahead(&self, game: &Game, ahead: &Sequence, circle: Option<Repeat>) -> String {
        let words =
            |steps: &Sequence| if steps.is_empty() { String::new() } else { wording::sequence(self.net, steps) };
        let Some(Repeat { from, .. }) = circle else { return words(ahead) };
        let again = format!("again and again {}", words(&split(&game.steps, from).1));
        match words(&if game.position <= from { split(ahead, from - game.position).0 } else { ahead.clone() }) {
            first if first.is_empty() => again,
            first => format!("{first}, then {again}"),
        }
    }

    fn story(&self, game: &Game, fired: &Sequence, marking: &Marking, is_dead: bool) -> (Vec<String>, Vec<Node>) {
        if is_dead && ends::is_proper_end(self.model, self.report, marking) {
            return (vec!["The run has come to its proper end".to_owned()], Vec::new());
        }
        let is_over = is_dead || game.is_witness && game.position == game.steps.len();
        let story = is_over.then(|| story::after(self.net, &self.start(game), fired)).flatten();
        let story = story.filter(|story| story.is_deadlock || story.is_a_wait());
        story.map(|story| (story.sentences(), story.blamed())).unwrap_or_default()
    }

    /// What there is to say about the move.
    fn act(&self, game: &mut Game, action: Action) -> Result<Option<String>, Refusal> {
        match action {
            Action::Fire(transition) => self.fire(game, transition)?,
            Action::Undo => game.position = game.position.saturating_sub(1),
            Action::Forward => game.position = self.onward_from(game).saturating_add(1),
            Action::Seek(position) => game.position = position,
            Action::Reset => *game = Game::default(),
            Action::Witness(id) => {
                let mut all = self.report.into_iter().flat_map(|report| witnesses(self.model, self.net, report));
                let missing = || Refusal {
                    message: "This version of the net has no such witness".to_owned(),
                    places: Vec::new(),
                };
                let witness = all.find(|witness| witness.id == id).ok_or_else(missing)?;
                let from_source = witness.subject == Subject::Verdict(Property::Sound);
                *game = Game {
                    steps: witness.sequence,
                    position: 0,
                    from_source,
                    is_witness: true,
                    repeats_from: witness.repeats_from,
                };
                return Ok(Some(witness.title));
            }
            Action::WayBack => {
                let fired = split(&game.steps, game.position).0;
                let (way, message) = way_back::find(&self.net.with_marking(&self.start(game)), &fired, self.limits);
                way.into_iter().for_each(|way| branch_off(game, way));
                return Ok(Some(message));
            }
        }
        Ok(None)
    }

    /// The position of the next step. At the end of a loop, that is the loop's start, where the marking is the same.
    fn onward_from(&self, game: &Game) -> u128 {
        let circle = self.repeat(game).filter(|repeat| !repeat.grows && game.position == game.steps.len());
        circle.map_or(game.position, |circle| circle.from)
    }

    fn fire(&self, game: &mut Game, transition: TransitionId) -> Result<(), Refusal> {
        let onward = self.onward_from(game);
        if firing_at(&game.steps, onward) == Some(transition) {
            game.position = onward;
        } else {
            let mut marking = self.marking(game, game.position);
            let fired = self.net.fire_with_priorities(&mut marking, transition);
            fired.map_err(|error| refusal::explain(self.net, &marking, transition, error))?;
            branch_off(game, Sequence::from_iter([transition]));
        }
        game.position = game.position.saturating_add(1);
        Ok(())
    }
}

/// Puts other steps ahead of the position.
fn branch_off(game: &mut Game, ahead: Sequence) {
    game.steps = split(&game.steps, game.position).0;
    game.steps.append(ahead);
    (game.is_witness, game.repeats_from) = (false, None);
}

fn cut_short(game: &Game) -> String {
    format!("The net has changed, so the run now ends after {}", wording::count(game.steps.len(), "step"))
}
