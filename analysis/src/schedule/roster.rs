//! Every engine, with what it can answer and when it may start.

use crate::board::{BEHAVIOUR, Board};
use crate::budget::Budget;
use crate::engines::explicit::{backward, errands, guided, jam, novelty, search, stranded, undoing, walk};
use crate::engines::invariant::{descent, maxima, pairs, recurrence, siphons, state_equation};
use crate::engines::symbolic::saturation;
use crate::engines::temporal::{constants, listing, on_the_fly, priorities};
use crate::engines::theorems;
use crate::query::Property::{self, *};
use crate::query::Stop;
use crate::tuning::{opening, share};

pub(crate) type Run = fn(&Board, &Budget) -> Result<(), Stop>;

/// An engine runs while one of its properties is wanted, or another question of a kind that it takes.
#[derive(Clone, Copy)]
pub(crate) struct Engine {
    pub name: &'static str,
    pub run: Run,
    pub(super) share: u64,
    pub(super) properties: &'static [Property],
    takes_goals: bool,
    takes_claims: bool,
    takes_sums: bool,
    pub(super) can_start: fn(&Board) -> bool,
    /// Whether it tries again once more transitions are known to be dead.
    pub(super) retries: bool,
}

const fn engine(name: &'static str, run: Run, share: u64, properties: &'static [Property]) -> Engine {
    let (takes_goals, takes_claims, takes_sums, retries) = (false, false, false, false);
    Engine { name, run, share, properties, takes_goals, takes_claims, takes_sums, can_start: |_| true, retries }
}

impl Engine {
    const fn with_goals(self) -> Self {
        Self { takes_goals: true, ..self }
    }

    const fn with_claims(self) -> Self {
        Self { takes_claims: true, ..self }
    }

    const fn with_sums(self) -> Self {
        Self { takes_sums: true, ..self }
    }

    const fn retrying(self) -> Self {
        Self { retries: true, ..self }
    }

    const fn when(self, can_start: fn(&Board) -> bool) -> Self {
        Self { can_start, ..self }
    }

    const fn after_pairs(self) -> Self {
        self.when(|board| board.pairs.get().is_some())
    }

    /// Whether the board has an open question for this engine that is no property.
    pub(super) fn has_other_questions(&self, board: &Board) -> bool {
        self.takes_goals && board.has_open_goals()
            || self.takes_claims && board.has_open_claims()
            || self.takes_sums && board.has_open_sums()
    }
}

pub(super) const STRUCTURAL: &[Property] = &[StructurallyBounded, Conservative, Consistent];

const STRUCTURE: Engine = engine("structure", theorems::structure, share::STRUCTURE, STRUCTURAL);

/// A structural bound is a bound, so the programs get more of the time while that is open.
pub(super) const STRUCTURES: &[Engine] = &[
    Engine { share: share::STRUCTURAL_BOUND, ..STRUCTURE.when(is_bound_at_stake) },
    STRUCTURE.when(|board| !is_bound_at_stake(board)),
];

fn is_bound_at_stake(board: &Board) -> bool {
    board.wants(Bounded) && board.wants(StructurallyBounded)
}

const LIVENESS_THEOREM: Engine =
    engine("liveness-theorem", theorems::liveness, share::COMPLETE_LIVENESS_THEOREM, &[Live]);
const REVERSIBILITY_THEOREM: Engine =
    engine("reversibility-theorem", theorems::reversibility, share::REVERSIBILITY_THEOREM, &[Reversible]);
const FULL_SEARCH: Engine =
    engine("full-search", search::fully, share::FULL_SEARCH, BEHAVIOUR).with_goals().with_sums();
const WALK: Engine =
    engine("walk", walk::run, share::WALK, &[Bounded, Safe, DeadlockFree, QuasiLive]).with_goals().with_sums();

/// Keeps a core busy on the net as it is written, while that is being reduced.
pub(super) const MEANWHILE: &[Engine] = &[Engine { name: "early-walk", run: walk::meanwhile, ..WALK }];

const LISTING: Engine = engine("listing", listing::run, share::LISTING, &[])
    .with_claims()
    .when(|board| board.value(Bounded) != Some(false));
const ON_THE_FLY: Engine = engine("on-the-fly", on_the_fly::run, share::CLAIMS_ON_THE_FLY, &[]).with_claims();
const CONSTANTS: Engine = engine("constants", constants::run, share::CONSTANTS, &[]).with_claims();
const RANKED_SEARCH: Engine =
    engine("search-with-priorities", priorities::search, share::FULL_SEARCH, BEHAVIOUR).with_goals().with_sums();

/// The engines that honour priorities. No other runs on a net that has them.
pub(super) const RANKED: &[Engine] = &[
    RANKED_SEARCH.when(|board| board.value(Bounded) != Some(false)),
    Engine { name: "walk-with-priorities", run: priorities::walk, ..WALK },
    LISTING,
    ON_THE_FLY,
    CONSTANTS,
];

pub(super) const RANKED_OPENING: &[(Engine, u64)] =
    &[(STRUCTURE, opening::STRUCTURE), (RANKED_SEARCH, opening::LISTING), (LISTING, opening::LISTING)];

pub(super) const THEOREMS: &[Engine] = &[
    LIVENESS_THEOREM.when(theorems::are_complete),
    Engine { share: share::PARTIAL_LIVENESS_THEOREM, ..LIVENESS_THEOREM.when(|board| !theorems::are_complete(board)) },
    REVERSIBILITY_THEOREM.when(|board| board.value(Live) == Some(true)),
];

pub(super) const GENERAL: &[Engine] = &[
    engine("pairs", pairs::run, share::PAIRS, BEHAVIOUR).with_goals().with_claims().with_sums(),
    WALK,
    engine("jam", jam::run, share::JAM, &[DeadlockFree]),
    engine("stranded", stranded::run, share::STRANDED, &[Live, Reversible]),
    engine("undoing", undoing::run, share::UNDOING, &[Reversible]),
    engine("errands", errands::run, share::ERRANDS, &[QuasiLive]),
    engine("novelty", novelty::run, share::NOVELTY, &[QuasiLive]),
    engine("saturation", saturation::with_best_order, share::SATURATION, BEHAVIOUR)
        .with_goals()
        .with_claims()
        .with_sums()
        .after_pairs(),
    engine("linear-bounds", state_equation::bounds, share::LINEAR_BOUNDS, &[Bounded, Safe]).after_pairs().retrying(),
    engine("linear-deadlock", state_equation::deadlock, share::LINEAR_DEADLOCK, &[DeadlockFree])
        .after_pairs()
        .retrying(),
    engine("linear-reachability", state_equation::reachability, share::LINEAR_REACHABILITY, &[Safe, QuasiLive])
        .with_goals()
        .after_pairs(),
    engine("backward", backward::run, share::BACKWARD, &[Bounded, Safe, QuasiLive, Reversible])
        .with_goals()
        .with_sums()
        .after_pairs(),
    engine("descent", descent::run, share::DESCENT, &[Reversible]).after_pairs(),
    engine("recurrence", recurrence::run, share::RECURRENCE, &[Live])
        .when(|board| board.value(Reversible) == Some(false) || board.value(Bounded) == Some(false)),
    engine(
        "stubborn-search",
        search::with_stubborn_sets,
        share::STUBBORN_SEARCH,
        &[Bounded, DeadlockFree, QuasiLive, Live, Reversible],
    ),
    FULL_SEARCH,
    engine("saturation-in-other-orders", saturation::with_other_orders, share::SATURATION_IN_OTHER_ORDERS, BEHAVIOUR)
        .with_goals()
        .with_claims()
        .with_sums()
        .after_pairs(),
    engine("guided", guided::run, share::GUIDED, &[]).with_goals().with_sums(),
    engine("linear-maxima", maxima::run, share::LINEAR_MAXIMA, &[]).with_sums().after_pairs(),
    LISTING,
    ON_THE_FLY,
    CONSTANTS.after_pairs(),
];

/// Tried in turn before anything runs side by side, each with this much work. Most nets that people type end here, and
/// so get the same witnesses every time.
pub(super) const OPENING: &[(Engine, u64)] = &[
    (STRUCTURE, opening::STRUCTURE),
    (LIVENESS_THEOREM, opening::LIVENESS_THEOREM),
    (REVERSIBILITY_THEOREM, opening::REVERSIBILITY_THEOREM),
    (FULL_SEARCH, opening::FULL_SEARCH),
    (LISTING, opening::LISTING),
    (Engine { run: walk::briefly, ..WALK }, opening::WALK),
    (engine("siphons", siphons::run, 1, BEHAVIOUR), u64::MAX),
];

/// Each engine once, for the tests that hold them all to the same standard.
#[cfg(test)]
pub(crate) fn every_engine() -> Vec<Engine> {
    let mut engines: Vec<_> =
        GENERAL.iter().chain(THEOREMS).chain(RANKED).chain(OPENING.iter().map(|step| &step.0)).copied().collect();
    engines.sort_by_key(|engine| engine.name);
    engines.dedup_by_key(|engine| engine.name);
    engines
}
