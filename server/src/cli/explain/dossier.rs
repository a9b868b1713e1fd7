//! Gathers all that `explain` tells, and shares the time among its parts.

use std::collections::BTreeMap;
use std::sync::Arc;

use petrel_analysis::{Limits, Profile, Property, Quantity, Report, looped_schedule, profile};
use petrel_ide::deadline::Deadline;
use petrel_ide::model::Model;
use petrel_ide::reasons::{self, Reason, Reasons, Thesis};
use petrel_ide::structure::{Bound, Known, Structure};
use petrel_net::{Net, PlaceId, Sequence};

use crate::cli::subject::Study;
use crate::cli::worker::in_time;
use crate::cli::{Failure, survey};

const MANY_PLACES: usize = 20_000;

pub(super) struct Dossier {
    pub report: Arc<Report>,
    pub structure: Arc<Structure>,
    pub details: Details,
}

/// What is worked out once the verdicts are in. Where the time ran out it is empty.
#[derive(Default)]
pub(super) struct Details {
    pub profile: Option<Profile>,
    pub schedule: Option<Sequence>,
    pub claims: Reasons,
    pub verdicts: BTreeMap<Property, Reason>,
    pub bounds: BTreeMap<PlaceId, Reason>,
}

impl Dossier {
    /// Reasons are sought for the bounds of `places`.
    pub fn gather(study: &Study, places: Vec<PlaceId>) -> Result<Self, Failure> {
        // Where so many places are told, the writing needs its share of the time.
        let clock = &study.clock.part(if places.len() > MANY_PLACES { 2 } else { 1 });
        let Study { input, model, .. } = study;
        let (own, first_part) = (study.clone(), clock.part(4));
        let limits = first_part.left();
        let structure =
            in_time(study.doing("looking for invariants"), &first_part, move || Structure::of(own.net(), &limits))?;
        // One verdict that cannot be had must not cost all that comes after the verdicts.
        let mut options = model.options(&clock.left());
        options.limits.time = options.limits.time.map(|time| time / 5 * 4);
        let report = Arc::new(survey::analyse(input, model, options, clock)?);
        let known = Self { report, structure: Arc::new(structure.unwrap_or_default()), details: Details::default() };
        let (report, structure) = (Arc::clone(&known.report), Arc::clone(&known.structure));
        let (own, limits) = (study.clone(), clock.left());
        let work = move || known.with_details(&own.model, own.net(), &places, &limits);
        let whole = in_time(study.doing("looking for reasons"), clock, work)?;
        Ok(whole.unwrap_or(Self { report, structure, details: Details::default() }))
    }

    fn with_details(mut self, model: &Model, net: &Net, places: &[PlaceId], limits: &Limits) -> Self {
        let deadline = Deadline::start(limits);
        self.details.claims = Reasons::of(model, &self.report, &deadline.percent(25));
        self.details.schedule = looped_schedule(net, &deadline.percent(25));
        self.details.profile = Some(profile(net, &self.report, &deadline.percent(70)));

        let bounds = self.bounds(model);
        let bound = |&place: &PlaceId| match bounds[place] {
            Bound::AtMost(most) => Some(Thesis::of_bound(net, place, most)),
            _ => None,
        };
        let found = reasons::for_each(net, &Vec::from_iter(places.iter().map(bound)), &deadline.percent(70));
        self.details.bounds = places.iter().zip(found).filter_map(|(&place, reason)| Some((place, reason?))).collect();

        let verdicts = &self.report.verdicts;
        let theses: Vec<_> =
            verdicts.iter().map(|(&property, verdict)| Thesis::of_verdict(property, verdict)).collect();
        let found = verdicts.keys().zip(reasons::for_each(net, &theses, &deadline.rest()));
        self.details.verdicts = found.filter_map(|(&property, reason)| Some((property, reason?))).collect();
        self
    }

    /// The best bound of each place.
    pub fn bounds(&self, model: &Model) -> Vec<Bound> {
        let known = Known { model, report: Some(&self.report), structure: Some(&self.structure) };
        let otherwise = known.bounds();
        let bound = |place| match self.most_tokens(place) {
            Some(Quantity::Exactly(most)) => {
                most.to_i128().and_then(|most| most.try_into().ok()).map_or(Bound::Unknown, Bound::AtMost)
            }
            Some(_) => Bound::Unbounded,
            None => otherwise(place),
        };
        model.net().into_iter().flat_map(Net::place_ids).map(bound).collect()
    }

    /// Where this is known, the place's bound is exact.
    pub fn most_tokens(&self, place: PlaceId) -> Option<&Quantity> {
        self.details.profile.as_ref()?.most_tokens[place].as_ref()
    }
}
