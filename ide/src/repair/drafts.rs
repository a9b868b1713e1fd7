//! From a proved change to edits. Each edited text is read again, and must give the very net that was proved.

use std::cell::OnceCell;

use petrel_analysis::{Limits, NewPlace, Proposal, Repair as Change, RepairKind};
use petrel_net::{Arc, Net, Node, PlaceId, Tokens};
use petrel_syntax::{Edit, Format, SymbolKind};

use super::fit::Fit;
use super::places::{Style, Writing};
use super::rules::{self, Rule};
use super::variants::{Generality, Variants};
use super::wish::Wish;
use super::{pnml, sentences, tokens};
use crate::model::Model;
use crate::wording;

/// Edits that have been checked, with the model that they give.
pub(super) struct Draft {
    pub title: String,
    pub edits: Vec<Edit>,
    pub after: Model,
    pub generality: Generality,
}

pub(super) struct Drafter<'a> {
    pub model: &'a Model,
    pub net: &'a Net,
    pub wish: &'a Wish,
    /// For one analysis that starts now.
    pub limits: &'a dyn Fn() -> Limits,
    pub variants: OnceCell<Variants>,
}

impl Drafter<'_> {
    fn variants(&self) -> &Variants {
        self.variants.get_or_init(|| Variants::of(self.model, self.wish))
    }

    pub fn of(&self, proposal: &Proposal) -> Option<Draft> {
        let draft = match &proposal.repair {
            Change::Tokens(changes) => self.of_tokens(changes),
            _ => self.of_places(proposal),
        };
        draft.filter(|draft| self.meets_its_own_goal(&draft.after))
    }

    /// The proof was about the goal as the text stated it before the edit.
    fn meets_its_own_goal(&self, after: &Model) -> bool {
        self.wish.reads_alike(self.model, after) || self.wish.is_met_in(after, &(self.limits)()) == Some(true)
    }

    fn of_tokens(&self, changes: &[(PlaceId, Tokens)]) -> Option<Draft> {
        let proved = Change::Tokens(changes.to_vec()).apply(self.net, |_| String::new())?;
        let title = tokens::title(self.net, changes);
        let written = |manner| {
            let edits = tokens::exactly(self.model, self.net, changes, manner)?;
            let after = checked(self.model, &edits, &proved)?;
            let generality = self.generality_of_tokens(&edits, &after)?;
            Some(Draft { title: title.clone(), edits, after, generality })
        };
        tokens::manners(self.model).find_map(written).or_else(|| rewritten(self.model, &proved, &[], &title))
    }

    fn generality_of_tokens(&self, edits: &[Edit], after: &Model) -> Option<Generality> {
        match self.only_sets_constants(edits) {
            true => Some(Generality::Holds(Vec::new())),
            false => self.variants().try_out(&after.text, self.wish, false, self.limits),
        }
    }

    fn only_sets_constants(&self, edits: &[Edit]) -> bool {
        let map = self.model.map();
        let constants = map.symbols.iter().filter(|symbol| symbol.kind == SymbolKind::Constant && symbol.settable);
        let values: Vec<_> = constants.filter_map(|symbol| map.declarations[symbol.declarations[0]].value).collect();
        edits.iter().all(|edit| values.iter().any(|value| value.touches(edit.span.start)))
    }

    /// The same change of tokens through a constant that also sets other places, or in all parts of a module. Each has a
    /// proof of its own.
    pub fn wider(&self, changes: &[(PlaceId, Tokens)]) -> impl Iterator<Item = Draft> {
        let proved = move |(title, edits, after): (String, Vec<Edit>, Model)| {
            let (request, changed) = (self.wish.request(self.model)?, after.net()?);
            let exact = Change::Tokens(changes.to_vec()).apply(self.net, |_| String::new())?;
            let stays = |&place: &PlaceId| changed.initial_marking()[place] == self.net.initial_marking()[place];
            let is_repair = changed.initial_marking() != exact.initial_marking()
                && request.kinds.contains(&RepairKind::Tokens)
                && request.fixed.iter().all(stays)
                && request.is_met_by(self.net, changed, &(self.limits)())
                && self.meets_its_own_goal(&after);
            let generality = is_repair.then(|| self.generality_of_tokens(&edits, &after))??;
            Some(Draft { title, edits, after, generality })
        };
        let ways = [tokens::by_shared_constant, tokens::in_every_part];
        ways.into_iter().filter_map(move |way| way(self.model, self.net, changes)).filter_map(proved)
    }

    /// The first way to write the places that works for other values too, or else the plainest that can be read.
    fn of_places(&self, proposal: &Proposal) -> Option<Draft> {
        let (model, change) = (self.model, &proposal.repair);
        let (plain, mut ways) = (rules::of(model, change, false), Vec::new());
        if model.document.format == Format::Petri {
            let in_terms = rules::of(model, change, true);
            let fit = Fit { model, wish: self.wish, basis: proposal.basis, limits: self.limits };
            ways.extend(proposal.basis.and_then(|_| fit.of(&in_terms, self.variants())));
            ways.push(in_terms);
        }
        let mut limited = None;
        for rules in &ways {
            match self.written(proposal, rules) {
                Some(draft @ Draft { generality: Generality::Holds(_), .. }) => return Some(draft),
                draft => limited = draft.or(limited),
            }
        }
        limited.or_else(|| self.written(proposal, &plain)).or_else(|| {
            let writing =
                Writing { model, net: self.net, change, rules: &plain, proviso: Some(""), style: Style::Plain };
            rewritten(
                model,
                &with_places(model, self.net, change, &plain)?,
                rules::new_places(change),
                &writing.title(),
            )
        })
    }

    fn written(&self, proposal: &Proposal, rules: &[Rule]) -> Option<Draft> {
        let change = &proposal.repair;
        let (model, proved) = (self.model, with_places(self.model, self.net, change, rules)?);
        [Style::Mirrored, Style::InTerms, Style::Plain, Style::Attached].into_iter().find_map(|style| {
            let writing = Writing { model, net: self.net, change, rules, proviso: None, style };
            let bare = checked(model, &writing.edits()?, &proved)?;
            let generality = self.variants().try_out(&bare.text, self.wish, !proposal.kills.is_empty(), self.limits)?;
            let proviso = self.proviso(&bare.text, rules, &generality);
            let writing = Writing { proviso: proviso.as_deref(), ..writing };
            let edits = writing.edits()?;
            Some(Draft { title: writing.title(), after: checked(model, &edits, &proved)?, edits, generality })
        })
    }

    /// The present values of the constants with which the rules' comparisons stop being true. `None` where they are not
    /// proved even for those.
    fn proviso(&self, text: &str, rules: &[Rule], generality: &Generality) -> Option<String> {
        let variants = &self.variants().all;
        let is_doubted = |name: &String| {
            let mut others = variants.iter().filter(|variant| variant.constant == *name);
            *generality == Generality::Untried || others.any(|other| !sentences::are_true(&other.model, text, rules))
        };
        let doubted = self.model.map().symbols.iter().filter(|symbol| symbol.settable && is_doubted(&symbol.name));
        let settings =
            doubted.filter_map(|symbol| Some(format!("{} = {}", wording::short(&symbol.name), symbol.value.as_ref()?)));
        sentences::are_true(self.model, text, rules).then(|| wording::list(settings.collect::<Vec<_>>()))
    }
}

fn with_places(model: &Model, net: &Net, change: &Change, rules: &[Rule]) -> Option<Net> {
    let names = rules::names(model, rules);
    change.apply(net, |position| names[position].clone())
}

/// The edited model, if that has the wanted net.
pub(super) fn checked(model: &Model, edits: &[Edit], wanted: &Net) -> Option<Model> {
    Some(model.edited(edits)).filter(|after| after.net().is_some_and(|net| outline(net) == outline(wanted)))
}

fn rewritten(model: &Model, repaired: &Net, new: &[NewPlace], title: &str) -> Option<Draft> {
    let edits = vec![pnml::written_anew(model, repaired, new)?];
    let title = format!("{title}, in a new file with only the net, its labels, ends and positions");
    let after = checked(model, &edits, repaired)?;
    Some(Draft { title, edits, after, generality: Generality::Holds(Vec::new()) })
}

/// All that makes a net behave as it does, whatever the order of its nodes.
fn outline(net: &Net) -> impl Eq + '_ {
    fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
        let mut items = Vec::from_iter(items);
        items.sort_unstable();
        items
    }
    let named = |arcs: &[Arc]| sorted(arcs.iter().map(|arc| (net.name_of(Node::Place(arc.place)), arc.weight)));
    let arcs = |id| [net.pre(id), net.post(id), net.inhibitors(id)].map(named);
    let places = sorted(net.places().iter().map(|place| (&place.name, place.tokens)));
    (places, sorted(net.transition_ids().map(|id| (net.name_of(Node::Transition(id)), arcs(id)))))
}
