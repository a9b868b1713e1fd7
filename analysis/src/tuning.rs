//! The numbers that share out the effort and cap the sizes. None can change an answer, only whether and how soon it
//! comes. Work is counted in units of a few nanoseconds, so a million is some milliseconds.

/// Work that grows with the net: a fixed part, and a part for each node and arc.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub fixed: u64,
    pub for_each_item: u64,
}

const fn effort(fixed: u64, for_each_item: u64) -> Effort {
    Effort { fixed, for_each_item }
}

/// Each engine's part of the time, relative to the others that are needed at that moment.
pub(crate) mod share {
    pub const PREPARATION: u64 = 16;
    pub const LIST_OF_SIPHONS: u64 = 1;
    pub const STRUCTURE: u64 = 2;
    pub const STRUCTURAL_BOUND: u64 = 8;
    /// Where a net falls apart, nothing else is likely to be as quick.
    pub const PARTS: u64 = 32;
    pub const FOCUS: u64 = 20;
    /// In its own classes a theorem decides both ways, at any number of tokens.
    pub const COMPLETE_LIVENESS_THEOREM: u64 = 64;
    pub const PARTIAL_LIVENESS_THEOREM: u64 = 4;
    pub const REVERSIBILITY_THEOREM: u64 = 16;
    /// Most other proofs wait for the pairs.
    pub const PAIRS: u64 = 16;
    pub const WALK: u64 = 4;
    pub const JAM: u64 = 6;
    pub const ERRANDS: u64 = 2;
    pub const STRANDED: u64 = 2;
    pub const UNDOING: u64 = 2;
    pub const NOVELTY: u64 = 3;
    pub const SATURATION: u64 = 8;
    pub const SATURATION_IN_OTHER_ORDERS: u64 = 3;
    pub const LINEAR_BOUNDS: u64 = 4;
    pub const LINEAR_DEADLOCK: u64 = 6;
    pub const LINEAR_REACHABILITY: u64 = 4;
    pub const LINEAR_MAXIMA: u64 = 6;
    pub const BACKWARD: u64 = 3;
    pub const DESCENT: u64 = 5;
    pub const RECURRENCE: u64 = 3;
    pub const STUBBORN_SEARCH: u64 = 2;
    pub const FULL_SEARCH: u64 = 2;
    pub const GUIDED: u64 = 4;
    pub const PUMP_WHILE_COUNTING: u64 = 1;
    pub const CLAIMS_ON_THE_FLY: u64 = 12;
    pub const LISTING: u64 = 3;
    pub const CONSTANTS: u64 = 6;
}

/// The work for each engine of the opening.
pub(crate) mod opening {
    pub const STRUCTURE: u64 = 1_000_000;
    pub const LIVENESS_THEOREM: u64 = 2_000_000;
    pub const REVERSIBILITY_THEOREM: u64 = 1_000_000;
    pub const FULL_SEARCH: u64 = 400_000;
    pub const WALK: u64 = 200_000;
    pub const LISTING: u64 = 1_000_000;
}

pub(crate) mod schedule {
    use std::ops::RangeInclusive;
    use std::time::Duration;

    /// Work is paid in batches of about 0.1 ms, to keep the clock out of inner loops.
    pub const BATCH: u64 = 1 << 15;
    /// On many threads, slices start at about 1 ms, so that cheap answers come early, and grow to spare the caches.
    pub const SLICES: RangeInclusive<u64> = 300_000..=3_000_000;
    pub const NANOSECONDS_A_UNIT: u64 = 3;
    /// The work for a part of a net, or for a goal on its own net, in the first round.
    pub const FIRST_INQUIRY: u64 = 1_500_000;
    /// A claim such as `reachable enabled(t)` is written out as comparisons, for the engines that know only those. All
    /// claims together get at most so many, and so does each question to the oracle.
    pub const MOST_SPELT_OUT: usize = 200_000;
    /// A goal gets a net of its own only where that has at most this part of the nodes.
    pub const FOCUS_PERCENT: usize = 92;
    /// On one thread, an engine's first turn is this long for each unit of its share.
    pub const FIRST_TURN: super::Effort = super::effort(100_000, 10);
    /// Each later turn starts afresh and is so many times longer, which wastes half as much again as the last takes.
    pub const TURN_GROWTH: u64 = 3;
    /// How long after the end of the analysis the caller waits for threads that have not noticed it.
    pub const GRACE: Duration = Duration::from_millis(40);
    /// The time after the limit in which a witness that came at the last moment is still made readable.
    pub const LAST_POLISH: Duration = Duration::from_millis(20);
}

pub(crate) mod memory {
    /// Tables lease what they hold. The rest of the limit is for their spare room, and for all that is not leased.
    pub const LEASED_PERCENT: usize = 60;
    /// The rest of the limit is for freed blocks that the allocator keeps.
    pub const ALLOCATED_PERCENT: usize = 85;
    /// An engine sets up tables for the whole net before it first spends. It starts only where there is this much
    /// room for each node and arc.
    pub const START_BYTES_FOR_EACH_ITEM: usize = 64;
    /// What a copy of a net takes for each node and arc.
    pub const NET_BYTES_FOR_EACH_ITEM: usize = 160;
    /// A condition on many arcs is written out, and copied, before any budget counts it. It is only written out where the
    /// limit has this much for each comparison.
    pub const LIMIT_FOR_EACH_COMPARISON: usize = 2048;
    /// Stacks count against a cap on address space, so they stay modest.
    pub const THREAD_STACK: usize = 16 << 20;
    /// A decision diagram recurses once for each level.
    pub const STACK_FOR_EACH_LEVEL: usize = if cfg!(debug_assertions) { 3200 } else { 800 };
}

pub(crate) mod linear {
    /// The floating-point solver cannot be cancelled, so it only gets problems that it ends within about a millisecond.
    pub const MOST_FLOAT_ENTRIES: usize = 300;
    /// Beyond this coefficient, rounding seldom finds the fractions again.
    pub const HEAVIEST_FLOAT_ENTRY: i64 = 1000;
    /// Longer learnt clauses seldom apply again, so they serve once and are not kept.
    pub const LONGEST_KEPT_CLAUSE: usize = 24;
    /// How often branch and bound comes back to the same unknowns before it looks for better directions.
    pub const PLAIN_SPLITS: usize = 24;
    /// How often that may fail to help before it fences the unknowns in, first to four times this distance from zero.
    pub const REDIRECTIONS_BEFORE_FENCE: usize = 3;
    pub const FIRST_RADIUS: u8 = 4;
}

pub(crate) mod structure {
    /// The work for a list of siphons, beyond that of stating the problem. No verdict waits for the rest of a long list.
    pub const LIST_EFFORT: u64 = 40_000_000;
    /// The SAT solver scans a clause once for each literal that it loses, so longer clauses are split.
    pub const LONGEST_CLAUSE: usize = 64;
}

pub(crate) mod theorems {
    use super::{Effort, effort};

    /// The Θ program is several times larger than the one on siphons, so it is only tried up to this many places.
    pub const MOST_THETA_PLACES: usize = 24;
    /// A transition with more inputs and more outputs than this gets an unknown of its own in the program on siphons.
    pub const WIDEST_PLAIN_TRANSITION: usize = 2;
    /// What a try that may well fail is worth.
    pub const TRY: Effort = effort(1_000_000, 2_000);
    /// The first round of the race between the programs for liveness.
    pub const FIRST_RACE: Effort = effort(1_000_000, 20_000);
    /// For firing on from a deadlocked siphon to a deadlock, where there may be none.
    pub const RUN_TO_DEADLOCK: Effort = effort(100_000, 200);
    /// The same in a strongly connected net, where there must be one.
    pub const RUN_TO_CERTAIN_DEADLOCK: Effort = effort(10_000_000, 20_000);
    pub const FIRST_T_SEQUENCE_ROUND: Effort = effort(50_000, 200);
    /// The search for a T-sequence gives up beyond this many times the consistency vector.
    pub const MOST_ROUNDS: u64 = 24;
    /// For each program about a family of solutions.
    pub const FAMILY_PROGRAM: Effort = effort(1_000_000, 10_000);
    /// A family that covers fewer values than this makes it worth trying longer strides.
    pub const SHORT_FAMILY: i64 = 64;
    pub const STRIDES: i64 = 12;
    pub const LONGEST_STRIDE: i64 = 1024;
}

pub(crate) mod reduce {
    pub const EFFORT: super::Effort = super::effort(30_000_000, 100);
    /// For each search for redundant places.
    pub const REDUNDANCY_EFFORT: u64 = 5_000_000;
    /// How many transitions a fusion may add, where only some places are observed.
    pub const MOST_EXTRA_TRANSITIONS: usize = 3;
    /// Fusing stops at so many firings and arcs, which keeps witnesses and the cost of a pass in proportion.
    pub const LONGEST_FUSION: u64 = 1 << 10;
    pub const MOST_FUSED_ARCS: usize = 256;
}

pub(crate) mod explicit {
    pub const LONGEST_WALK: usize = 1 << 18;
    pub const EARLY_WALK_EFFORT: super::Effort = super::effort(0, 40);
    /// For both of the long runs that head for a deadlock, which change turns after the second amount.
    pub const JAM_EFFORT: super::Effort = super::effort(500_000, 1_500);
    pub const JAM_TURN: u64 = 10_000;
    pub const LONGEST_JAM: usize = 1 << 19;
    /// Such a run chooses each step among at most so many transitions.
    pub const MOST_JAM_CANDIDATES: usize = 12;
    /// The shortest errands have so many steps, and each step picks among so many transitions.
    pub const FIRST_ERRAND_STEPS: usize = 64;
    pub const MOST_ERRAND_CHOICES: usize = 8;
    /// After so many errands that succeed, their engine gets more of the time.
    pub const ERRANDS_FOR_A_REWARD: usize = 4;
    /// Walks keep the prefixes that led to a first firing, to start later runs from: up to this many of this length.
    pub const MOST_PREFIXES: usize = 32;
    pub const LONGEST_PREFIX: usize = 1 << 12;
    /// A walk towards a solution of the state equation gives up after so many steps.
    pub const LONGEST_GUIDED_WALK: usize = 1 << 16;
    /// A search shows the way to each record of a sum that is at most so many steps away.
    pub const SHORT_PATH: u64 = 256;
    /// The work for finding a small stubborn set at one marking, beyond that of a few passes over the net.
    pub const STUBBORN_PATIENCE: usize = 100_000;
    pub const FIRST_GUIDED_EFFORT: u64 = 200_000;
    pub const FIRST_BACKWARD_EFFORT: u64 = 100_000;
    /// A goal is split into at most so many cases for a backward search.
    pub const MOST_DEMANDS: usize = 256;
    /// For the way back from one firing.
    pub const UNDOING_EFFORT: u64 = 2_000_000;
    /// What the proofs at the end of a walk get, for each walk so far.
    pub const STRANDED_EFFORT: u64 = 500_000;
    /// The table of pairs that the search for novelty keeps is quadratic.
    pub const MOST_NOVELTY_PLACES: usize = 8000;
    /// A focused sweep tells apart the states of this many of its transition's inputs.
    pub const MOST_FOCUS_INPUTS: usize = 8;
    /// One sweep in so many has no focus. It gets the first effort, and the second again for each sweep before it.
    pub const UNFOCUSED_PERIOD: u64 = 256;
    pub const UNFOCUSED_EFFORT: u64 = 2_000_000;
    pub const UNFOCUSED_GROWTH: u64 = 20_000;
}

pub(crate) mod invariant {
    /// The matrix of pairs is quadratic, and beyond this it is no longer cheap.
    pub const MOST_PAIR_PLACES: usize = 4000;
    pub const PAIRS_EFFORT: u64 = 400_000_000;
    pub const SEMIFLOWS_EFFORT: super::Effort = super::effort(8_000_000, 400);
    pub const CONGRUENCES_EFFORT: u64 = 10_000_000;
    /// For each question to the oracle, in the first round.
    pub const FIRST_QUESTION_EFFORT: u64 = 1_000_000;
}

pub(crate) mod symbolic {
    pub const MOST_LEVELS: usize = 5000;
    /// Nodes have a child for each count, so larger counts are left to the other engines.
    pub const MOST_TOKENS: usize = 1 << 11;
    /// So many places at most share one level.
    pub const LARGEST_GROUP: usize = 200;
    /// A larger diagram is not kept for the next version of a claim.
    pub const MOST_SAVED_NODES: usize = 200_000;
    pub const MOST_CACHE_SLOTS: usize = 1 << 22;
    /// For the semiflows that help to order the levels.
    pub const SEMIFLOWS_EFFORT: u64 = 3_000_000;
    /// For improving each of the best orders.
    pub const SIFT_EFFORTS: [u64; 4] = [4_000_000, 1_000_000, 500_000, 500_000];
    /// For each question about a finished diagram, in the first round.
    pub const FIRST_QUESTION_EFFORT: u64 = 2_000_000;
    /// For a run that shows an answer, where the answer can do without.
    pub const OPTIONAL_RUN_EFFORT: u64 = 400_000;
    /// For each order but the best, in the first round.
    pub const FIRST_ORDER_EFFORT: u64 = 3_000_000;
    /// Orders are tried out on a copy with fewer tokens where a net has few levels, and a place with many tokens.
    pub const MOST_REHEARSED_LEVELS: usize = 64;
    pub const FEWEST_REHEARSED_TOKENS: i64 = 16;
    /// For all those trials. The copy gets more tokens until one trial takes the second amount.
    pub const REHEARSAL_EFFORT: u64 = 30_000_000;
    pub const TRIAL_WORK: u64 = 40_000;
}

pub(crate) mod temporal {
    use super::{Effort, effort};

    /// For the automata of one part of a claim, in the first round.
    pub const FIRST_AUTOMATON_EFFORT: u64 = 2_000_000;
    /// Every other search on the fly is this short. The items here are the places.
    pub const SHORTEST_ATTEMPT: Effort = effort(20_000, 20);
    /// The least work for an inner quantifier in a hasty attempt: some tens of steps.
    pub const HASTY_EFFORT: u64 = 3_000;
    /// Only the first few firings at a marking are picked with care, or a full search would be quadratic in them.
    pub const MOST_PICKED: usize = 6;
    /// The most transitions that are looked at to find one that brings a guard nearer.
    pub const MOST_CONSIDERED: usize = 256;
    /// The transitions from which a small stubborn set is sought, where any would do.
    pub const MOST_SEEDS: usize = 4;
    /// A claim is given up after so many attempts have overflowed or filled the memory.
    pub const MOST_SETBACKS: usize = 8;
    /// The work that a search may spend on looking for pumps, so that this stays a fraction of it.
    pub const FIRST_PUMP_CREDIT: i64 = 2_000;
    pub const PUMP_CREDIT_FOR_EACH_NODE: i64 = 30;
    /// A search has a pump followed for at most so many more steps, to see where the comparisons end up.
    pub const MOST_UNROLLED: usize = 4_096;
    /// The checker keeps the value of each atom at each step of a run, and follows no longer one than this.
    pub const LONGEST_CHECKED_RUN: usize = 1 << 20;
    /// The attempts to continue a witness into a loop that the engine which found it makes itself.
    pub const FIRST_COMPLETIONS: u64 = 4;
    /// Where a run need not repeat itself, or no engine is at work on it, its start has to do after so many attempts.
    pub const MOST_COMPLETIONS: u64 = 64;
    /// The longest of so many attempts goes further than the checker would follow.
    pub const MOST_BOUNDED_COMPLETIONS: u64 = 256;
    /// For each way to shorten a run.
    pub const SHORTENING_EFFORT: u64 = 150_000;
    /// For the walks that spare the oracle the conditions which are often met.
    pub const SAMPLING: Effort = effort(500_000, 50);
    pub const LONGEST_RANKED_WALK: usize = 1 << 14;
}

pub(crate) mod polish {
    /// For each attempt to shorten a witness.
    pub const EFFORT: u64 = 600_000;
    pub const BLAME_EFFORT: u64 = 4_000_000;
    /// Longer sequences are left in their blocks.
    pub const MOST_FIRINGS: u128 = 1 << 20;
    /// The longest repeated block that is looked for in a long sequence. A short one may have up to four times that.
    pub const LONGEST_BLOCK: usize = 24;
    /// The firings times the length of the blocks that are looked for, where that allows longer blocks.
    pub const BLOCK_SEARCH: usize = 100_000;
    /// The engines wait while a claim's run is put in order, so a longer one is left as it was found.
    pub const LONGEST_TIDIED_STEM: usize = 200;
    /// A witness that takes no more names to write is preferred to any with more steps.
    pub const READABLE_NAMES: usize = 24;
}

pub(crate) mod reasons {
    /// For all the facts behind one claim.
    pub const EFFORT: u64 = 100_000_000;
    /// More facts than this explain nothing.
    pub const MOST_FACTS: usize = 64;
    /// For each attempt to make one invariant serve one more case, and how many invariants are tried for a case.
    pub const MERGE_EFFORT: u64 = 1_000_000;
    pub const MOST_TRIED_MERGES: usize = 4;
    pub const MOST_SPLITS: usize = 12;
    /// Each case within another takes a frame of the stack.
    pub const DEEPEST_CASE: usize = 200;
}

pub(crate) mod states {
    /// How many states on its path each new one is compared with, but for a few that are compared with all.
    pub const NEAR_ANCESTORS: usize = 256;
    /// For a graph that would only add details, and for one that levels of liveness or home markings wait for.
    pub const QUICK_LISTING: u64 = 20_000_000;
    pub const THOROUGH_LISTING: u64 = 150_000_000;
    /// For each linear program about what can be repeated.
    pub const PROGRAM_EFFORT: u64 = 20_000_000;
    /// For the engines, on all that the graph leaves open, and for how many nodes at most they are asked.
    pub const QUESTIONS_EFFORT: u64 = 400_000_000;
    pub const MOST_QUESTIONS: usize = 600;
    /// So many markings are searched for one that a state with ω stands for, or that a transition is dead in.
    pub const SAMPLE_FOR_RUNS: usize = 5000;
    pub const SAMPLE_FOR_LIVENESS: usize = 200;
    pub const WALK_TO_AN_END: usize = 1000;
}

pub(crate) mod design {
    /// One value of a sweep may take this part of the limits, so that a hard one leaves time for others.
    pub const SHARES: u32 = 4;
    /// For the liveness that a theorem assumes, before the general engines are asked.
    pub const PREMISE_EFFORT: u64 = 1 << 22;
    /// A net that alternates has no last range, so a sweep with no end stops at this many.
    pub const MOST_SPANS: usize = 1000;
    /// Nor does it check more than so many values one by one, since that can never reach the end.
    pub const MOST_SINGLE_VALUES: usize = 100;
    /// For each order in which a dataflow graph is fired, and again for its loops.
    pub const SCHEDULE_EFFORT: u64 = 20_000_000;
    pub const MOST_SCHEDULED_TURNS: usize = 100_000;
}

/// Every limit of a search for repairs counts work, so that the clock has no say in what is found.
pub(crate) mod repair {
    /// For the analysis of one candidate.
    pub const ANALYSIS_EFFORT: u64 = 60_000_000;
    /// Where nothing is found and something stayed undecided, all efforts grow by this factor, for so many rounds.
    pub const EFFORT_GROWTH: u64 = 8;
    pub const MOST_ROUNDS: u32 = 4;

    /// For the diagram of the plant's markings.
    pub const DIAGRAM_EFFORT: u64 = 150_000_000;
    /// For all that is then done with that diagram to find monitors.
    pub const SYNTHESIS_EFFORT: u64 = 900_000_000;
    /// For counting the markings of a repaired net.
    pub const COUNT_EFFORT: u64 = 30_000_000;
    /// For fewer monitors, once some have been found.
    pub const REGROUPING_EFFORT: u64 = 60_000_000;
    pub const MOST_REGROUPINGS: usize = 24;
    /// So many bad markings are taken from a diagram at a time.
    pub const SAMPLE: usize = 48;
    /// A linear program that has met more good markings than this starts afresh with the latest quarter of them.
    pub const MOST_CORNERS: usize = 400;
    /// How often a fractional weight is rounded up in the search for small whole ones.
    pub const MOST_ROUNDINGS: usize = 12;
    /// So many good markings are compared, where one must be given up.
    pub const MOST_SACRIFICES_COMPARED: usize = 6;
    /// For all analyses that find monitors siphon by siphon, and again for those that drop the needless ones.
    pub const SIPHONS_EFFORT: u64 = 600_000_000;
    pub const MOST_MONITORS: usize = 64;

    /// How much larger than its arcs need each buffer is made, in turn, before each is shrunk.
    pub const SLACKS: [i64; 5] = [0, 2, 8, 64, 1024];

    /// One token more or less is a small change to a place that starts with at least so many.
    pub const SMALL_CHANGE_FROM: i64 = 4;
    /// For each way to look for changes of tokens, where there is no other repair.
    pub const TOKENS_EFFORT: u64 = 200_000_000;
    /// The same where there is one.
    pub const SPARE_TOKENS_EFFORT: u64 = 2_000_000;
    pub const MOST_TOKEN_REPAIRS: usize = 3;
    pub const MOST_TRIALS: usize = 200;
    /// Tokens seldom bound a net, since only taking them away can.
    pub const MOST_TRIALS_TO_BOUND: usize = 16;
    pub const MOST_SINGLE_PLACES: usize = 8;
}
