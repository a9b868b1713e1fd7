//! The token game. A game is a run and a position in it, and all else is worked out from those.

mod run;
mod way_back;

use petrel_analysis::{Limits, Property, Report};
use petrel_net::{Marking, Net, Sequence, TransitionId};

use self::run::{firing_at, firing_part, split};
use super::witnesses::{Subject, witnesses};
use crate::model::Model;
use crate::wording;

#[derive(Clone, Debug, Default)]
pub struct Game {
    pub steps: Sequence,
    pub position: u128,
    /// Whether it starts from one token in a workflow's source, as the witnesses of soundness do.
    pub from_source: bool,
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

/// A game after a move.
#[derive(Debug)]
pub struct Board {
    pub game: Game,
    pub marking: Marking,
    pub previous: Option<TransitionId>,
    pub next: Option<TransitionId>,
    pub ahead: String,
    pub message: Option<String>,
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
        let mut message = (self.trim(&mut game) || !is_whole).then(|| cut_short(&game));
        if let Some(action) = action {
            let fresh = matches!(action, Action::Reset | Action::Witness(_));
            message = self.act(&mut game, action).or(message.filter(|_| !fresh));
            self.trim(&mut game);
        }
        let (fired, ahead) = split(&game.steps, game.position);
        let marking = self.net.replay(&self.start(&game), &fired).expect("a trimmed game fires");
        Board {
            marking,
            previous: game.position.checked_sub(1).and_then(|position| firing_at(&game.steps, position)),
            next: ahead.firings().next(),
            ahead: if ahead.is_empty() { String::new() } else { wording::sequence(self.net, &ahead) },
            message,
            game,
        }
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

    fn act(&self, game: &mut Game, action: Action) -> Option<String> {
        match action {
            Action::Fire(transition) => return self.fire(game, transition).err(),
            Action::Undo => game.position = game.position.saturating_sub(1),
            Action::Forward => game.position = game.position.saturating_add(1),
            Action::Seek(position) => game.position = position,
            Action::Reset => *game = Game::default(),
            Action::Witness(id) => {
                let mut all = self.report.into_iter().flat_map(|report| witnesses(self.model, self.net, report));
                let Some(witness) = all.find(|witness| witness.id == id) else {
                    return Some("This version of the net has no such witness".to_owned());
                };
                let from_source = witness.subject == Subject::Verdict(Property::Sound);
                *game = Game { steps: witness.sequence, position: 0, from_source };
                return Some(witness.title);
            }
            Action::WayBack => {
                let mut fired = split(&game.steps, game.position).0;
                let (way, message) = way_back::find(&self.net.with_marking(&self.start(game)), &fired, self.limits);
                if let Some(way) = way {
                    fired.append(way);
                    game.steps = fired;
                }
                return Some(message);
            }
        }
        None
    }

    fn fire(&self, game: &mut Game, transition: TransitionId) -> Result<(), String> {
        if firing_at(&game.steps, game.position) != Some(transition) {
            let mut steps = split(&game.steps, game.position).0;
            steps.push(transition);
            self.net.replay(&self.start(game), &steps).map_err(|error| match error {
                petrel_net::FiringError::Overflow(place) => {
                    format!("{} would hold more than 2^63 - 1 tokens", wording::place(self.net, place))
                }
                _ => format!("{} is not enabled", wording::transition(self.net, transition)),
            })?;
            game.steps = steps;
        }
        game.position = game.position.saturating_add(1);
        Ok(())
    }
}

fn cut_short(game: &Game) -> String {
    format!("The net has changed, so the run now ends after {}", wording::count(game.steps.len(), "step"))
}
