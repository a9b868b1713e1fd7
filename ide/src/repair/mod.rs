//! Repairs as edits to a text, in one order for `check`, `repair` and the editor.
//!
//! Every analysis here has a fixed amount of work and one thread, so the clock can end the list but never change it.

mod cost;
mod drafts;
mod fit;
mod loops;
mod numbers;
mod parts;
mod places;
mod pnml;
mod rules;
mod sentences;
mod sides;
#[cfg(test)]
mod tests;
mod text;
mod tokens;
mod variants;
mod wish;

use std::cell::{LazyCell, OnceCell};
use std::collections::HashSet;

use petrel_analysis::{Hindrance, Limits, Proposal, Repair as Change, analyse};
use petrel_net::{Net, Node, PlaceId, Tokens};
use petrel_syntax::{Edit, Format, Value};

use self::drafts::{Draft, Drafter};
pub use self::variants::Generality;
pub use self::wish::{Goal, Wish, stands_for};
use crate::deadline::Deadline;
use crate::edits::edited;
use crate::model::{Model, Selection};

/// For each analysis of an edited text: about 0.2 s.
const ANALYSIS_EFFORT: u64 = 60_000_000;

/// Edits that are proved to meet a goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    pub title: String,
    /// In the order of the text.
    pub edits: Vec<Edit>,
    /// The claims that were met, and fail after the edits.
    pub breaks: Vec<String>,
    pub proposal: Proposal,
    pub generality: Generality,
}

impl Repair {
    pub fn text(&self, model: &Model) -> String {
        edited(&model.text, &self.edits)
    }

    /// Harm counts first. Then control and small changes of the plant come before large changes, and a repair that other
    /// values of a constant undo moves down a step. Repairs of one rank stay in the order in which they were found.
    fn rank(&self) -> (usize, u8) {
        let tier = match (&self.proposal.repair, &self.generality) {
            (Change::Tokens(_), Generality::Holds(_)) => 2 * u8::from(self.proposal.is_large),
            (Change::Tokens(_), _) => 3,
            (_, Generality::Holds(_)) => 0,
            _ => 1,
        };
        (self.breaks.len() + usize::from(self.proposal.loses.is_some()) + self.proposal.kills.len(), tier)
    }

    /// Whether nothing that is found later can come before it.
    pub(crate) fn is_unbeatable(&self) -> bool {
        self.rank() == (0, 0)
    }
}

/// The result of a search for repairs.
#[derive(Clone, Debug, Default)]
pub struct Offer {
    /// Best first.
    pub repairs: Vec<Repair>,
    /// Whether the time ran out. Then more repairs may exist, and only the unbeatable ones are sure of their numbers.
    pub is_cut_short: bool,
    /// Whether the search for changes of tokens ended at its fixed limit of work.
    pub has_left_tokens_untried: bool,
    /// Whether any part of the search did.
    pub has_given_up: bool,
    /// Why there are no monitors, where that is known.
    pub hindrance: Option<Hindrance>,
}

impl Offer {
    /// The repair at a position, if a search with more time would have it there too.
    pub fn settled(&self, position: usize) -> Option<&Repair> {
        self.repairs.get(position).filter(|repair| !self.is_cut_short || repair.is_unbeatable())
    }
}

/// Whether a repair can be written in the model's text. One of a coloured net would have to replace it by its unfolding.
pub fn can_be_written(model: &Model) -> bool {
    let format = model.document.format;
    (format.is_editable() || format == Format::Pnml) && !model.map().is_unfolded()
}

/// All repairs for a model that misses the goal. `progress` sees the offer so far, in case the caller cannot wait.
pub fn offer(model: &Model, wish: &Wish, limits: &Limits, progress: &mut dyn FnMut(&Offer)) -> Offer {
    search(model, wish, limits, &mut |so_far| {
        progress(so_far);
        false
    })
}

/// An offer that starts with the same repair as the whole one, and may end there.
pub(crate) fn best(model: &Model, wish: &Wish, limits: &Limits) -> Offer {
    search(model, wish, limits, &mut |so_far| so_far.settled(0).is_some())
}

fn search(model: &Model, wish: &Wish, limits: &Limits, is_enough: &mut dyn FnMut(&Offer) -> bool) -> Offer {
    let Some((net, request)) = model.net().filter(|_| can_be_written(model)).zip(wish.request(model)) else {
        return Offer::default();
    };
    let deadline = Deadline::start(limits);
    let for_one_analysis = || {
        let mut limits = deadline.rest();
        limits.work = limits.work.or(Some(ANALYSIS_EFFORT));
        limits
    };
    let drafter = Drafter { model, net, wish, limits: &for_one_analysis, variants: OnceCell::new() };
    let met_before = LazyCell::new(|| claims_that_are(true, model, &for_one_analysis()));
    // An edited model takes as much memory as the user's, so each is judged at once and dropped.
    let judged = |Draft { title, edits, after, generality }: Draft, proposal: Proposal| {
        let title = title + &parts::reach(model, &touched(net, &proposal.repair, &after)) + &generality.caveat();
        let mut breaks = claims_that_are(false, &after, &for_one_analysis());
        drop(after);
        breaks.retain(|claim| met_before.contains(claim));
        Repair { title, edits, breaks, proposal, generality }
    };
    let (mut offer, mut seen) = (Offer { is_cut_short: true, ..Offer::default() }, HashSet::new());
    let mut proposals = request.proposals(net, limits);
    for proposal in proposals.by_ref() {
        let mut found = Vec::from_iter(drafter.of(&proposal).map(|draft| judged(draft, proposal.clone())));
        if let Change::Tokens(changes) = &proposal.repair {
            let mut wider = proposal.clone();
            (wider.is_large, wider.kept) = (true, None);
            found.extend(drafter.wider(changes).map(|draft| judged(draft, wider.clone())));
        }
        if deadline.is_over() {
            return offer;
        }
        // Of changes of tokens that differ only in the turn of a loop, one is enough.
        offer.repairs.extend(found.into_iter().filter(|repair| seen.insert(likeness(model, repair))));
        offer.repairs.sort_by_key(Repair::rank);
        if is_enough(&offer) {
            return offer;
        }
    }
    Offer {
        repairs: offer.repairs,
        is_cut_short: proposals.is_cut_short(),
        has_left_tokens_untried: proposals.has_left_tokens_untried(),
        has_given_up: proposals.has_given_up(),
        hindrance: proposals.hindrance(),
    }
}

/// The places whose tokens change, or the transitions that gain arcs.
fn touched(net: &Net, change: &Change, after: &Model) -> Vec<Node> {
    let arcs = rules::new_places(change).iter().flat_map(|new| &new.effects).map(|effect| Node::Transition(effect.0));
    let marking = after.net().filter(|_| matches!(change, Change::Tokens(_))).map_or(&[][..], Net::initial_marking);
    let places = marking.iter().zip(net.initial_marking()).enumerate().filter(|(_, (new, old))| new != old);
    arcs.chain(places.map(|(place, _)| Node::Place(place))).collect()
}

/// Equal for two repairs of which the second adds nothing to the first.
fn likeness(model: &Model, repair: &Repair) -> String {
    let singles_out_a_turn = repair.edits.iter().any(|edit| edit.text.starts_with("if "));
    match &repair.proposal.repair {
        Change::Tokens(changes) if singles_out_a_turn => {
            let by_declaration = changes.iter().map(|&(place, by)| (model.map().places[place].declaration, by));
            format!("{:?}", Vec::from_iter(by_declaration))
        }
        _ => format!("{:?}", repair.edits),
    }
}

/// The edits that put more tokens in one place.
pub(crate) fn add_tokens(model: &Model, place: PlaceId, tokens: Tokens) -> Option<Vec<Edit>> {
    let (net, changes) = (model.net()?, vec![(place, tokens)]);
    let wanted = Change::Tokens(changes.clone()).apply(net, |_| String::new())?;
    let mut written = tokens::manners(model).filter_map(|manner| tokens::exactly(model, net, &changes, manner));
    written.find(|edits| drafts::checked(model, edits, &wanted).is_some())
}

/// The same model with the values that were set from outside written into its text, where a repair can change them.
/// `None` where there are none.
pub fn with_settings_written(model: &Model) -> Option<Model> {
    let (map, mut options) = (model.map(), model.read_options.clone());
    let mut edits = Vec::new();
    for constant in map.symbols.iter().filter(|symbol| symbol.settable) {
        let is_set = |(name, _): &(String, Value)| stands_for(&constant.name, name);
        if let Some((span, value)) = map.declarations[constant.declarations[0]].value.zip(constant.value.as_ref())
            && options.set.iter().any(is_set)
        {
            options.set.retain(|setting| !is_set(setting));
            edits.push(Edit { span, text: value.to_string() });
        }
    }
    (!edits.is_empty()).then(|| Model::read(edited(&model.text, &edits), model.document.format, options))
}

fn claims_that_are(value: bool, model: &Model, limits: &Limits) -> Vec<String> {
    let expectations = &model.document.expectations;
    let Some(net) = model.net().filter(|_| !expectations.is_empty()) else { return Vec::new() };
    // `check --only` has no say in what a repair breaks.
    if model.only.as_ref().is_some_and(|Selection { claims, .. }| !claims) {
        return claims_that_are(value, &model.edited(&[]), limits);
    }
    let claimed = model.claimed_properties();
    let mut options = model.options(limits);
    (options.properties, options.siphons, options.shorten, options.threads) = (claimed, false, false, 1);
    let report = analyse(net, &options);
    let judgements = model.judgements(&report).into_iter().filter(|judgement| judgement.value == Some(value));
    judgements.map(|judgement| judgement.expectation.text.clone()).collect()
}
