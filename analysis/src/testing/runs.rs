//! Random formulas, fairness and priorities, and the meaning of a claim by the plainest means.
//!
//! The reference guesses, for each temporal operator, whether it holds one step on, and strikes out the guesses from
//! which no fair run keeps its promises. It shares no method with the engines: no normal form, no automaton and no
//! components.

use fastrand::Rng;
use petrel_net::{Fairness, Formula, Net, NetBuilder, TransitionId};

use super::{BruteForce, random_goal};

/// What a random formula may hold beside atoms and Boolean operators.
#[derive(Clone, Copy, PartialEq)]
pub enum Logic {
    Linear,
    Branching,
    Mixed,
}

fn some_transitions(net: &Net, rng: &mut Rng) -> Vec<TransitionId> {
    (0..rng.usize(1..3)).map(|_| rng.usize(net.transition_ids())).collect()
}

/// A formula with about `size` operators. Atoms recur, since the rules that rewrite formulas look for that.
pub fn random_formula(net: &Net, logic: Logic, size: usize, rng: &mut Rng) -> Formula {
    let mut atom = |_| match rng.u8(..12) {
        0 => Formula::Deadlock,
        1 => Formula::Initial,
        2..5 => Formula::Enabled(some_transitions(net, rng)),
        5..7 if logic != Logic::Branching => Formula::Fires(some_transitions(net, rng)),
        7..10 => Formula::Holds(petrel_net::Condition::at_least(rng.usize(net.place_ids()), rng.i64(1..3))),
        _ => Formula::Holds(random_goal(net, rng)),
    };
    let atoms: Vec<_> = (0..3).map(&mut atom).collect();
    formula_over(&atoms, logic, size, rng)
}

fn formula_over(atoms: &[Formula], logic: Logic, size: usize, rng: &mut Rng) -> Formula {
    let (operator, left) = (rng.u8(..9), rng.usize(..size.max(1)));
    let (is_quantified, is_existential, is_negated) = (rng.u8(..3) == 0, rng.bool(), rng.u8(..4) == 0);
    let mut part = |size| formula_over(atoms, logic, size, rng);
    let formula = match operator {
        _ if size == 0 => atoms[usize::from(operator) % atoms.len()].clone(),
        0 => Formula::All(vec![part(left), part(size - 1 - left)]),
        1 => Formula::Any(vec![part(left), part(size - 1 - left)]),
        2 => Formula::next(part(size - 1)),
        3..5 => Formula::always(part(size - 1)),
        5..7 => Formula::eventually(part(size - 1)),
        _ => part(left).until(part(size - 1 - left)),
    };
    let formula = match logic {
        Logic::Branching if size == 0 || operator < 2 => formula,
        Logic::Linear => formula,
        Logic::Mixed if !is_quantified => formula,
        _ if is_existential => Formula::some_run(formula),
        _ => Formula::every_run(formula),
    };
    if is_negated { formula.negated() } else { formula }
}

/// A third of the time there is none.
pub fn random_fairness(net: &Net, rng: &mut Rng) -> Vec<Fairness> {
    let groups: Vec<_> = match rng.u8(..6) {
        0..2 => Vec::new(),
        2 => net.transition_ids().map(|transition| vec![transition]).collect(),
        _ => (0..rng.usize(1..4)).map(|_| some_transitions(net, rng)).collect(),
    };
    groups.into_iter().map(|group| if rng.bool() { Fairness::strong(group) } else { Fairness::weak(group) }).collect()
}

/// The net with levels or with a partial order, which may turn out to be empty.
pub fn with_random_priorities(net: &Net, rng: &mut Rng) -> Net {
    let mut builder = NetBuilder::from(net);
    let levels: Vec<_> = net.transition_ids().map(|_| rng.u8(..3)).collect();
    if rng.bool() {
        builder.priority_levels(levels);
    } else {
        let pairs = (0..4).map(|_| [(); 2].map(|()| rng.usize(net.transition_ids())));
        pairs.filter(|&[a, b]| levels[a] > levels[b]).for_each(|[a, b]| builder.priority(vec![a], vec![b]));
    }
    builder.build().unwrap()
}

/// A marking, what fires there, and the marking after that.
#[derive(Clone, Copy)]
struct Step {
    from: usize,
    fired: Option<TransitionId>,
    to: usize,
}

pub struct Runs<'a> {
    graph: &'a BruteForce,
    fairness: &'a [Fairness],
    steps: Vec<Step>,
}

impl<'a> Runs<'a> {
    pub fn of(graph: &'a BruteForce, fairness: &'a [Fairness]) -> Self {
        let mut steps = Vec::new();
        for (from, leaving) in graph.edges.iter().enumerate() {
            steps.extend(leaving.iter().map(|&(transition, to)| Step { from, fired: Some(transition), to }));
            steps.extend(leaving.is_empty().then_some(Step { from, fired: None, to: from }));
        }
        Self { graph, fairness, steps }
    }

    pub fn holds(&self, claim: &Formula) -> bool {
        !self.some_run(&claim.clone().negated())[0]
    }

    fn enables(&self, step: Step, transitions: &[TransitionId]) -> bool {
        self.graph.edges[step.from].iter().any(|edge| transitions.contains(&edge.0))
    }

    /// For each marking, whether a fair run from it meets the formula. A node is a step and a guess.
    fn some_run(&self, path: &Formula) -> Vec<bool> {
        let guesses = 1 << temporal_operators(path);
        let nodes = self.steps.len() * guesses;
        let mut table = Table { guesses, shown: vec![0; nodes], kept: Vec::new() };
        let meets = self.values(path, &mut table);
        let mut into = vec![Vec::new(); self.graph.markings.len()];
        self.steps.iter().enumerate().for_each(|(at, step)| into[step.to].push(at));
        let step = |node: usize| self.steps[node / guesses];
        // The nodes of `among` with a way of at least one step, within `among`, to a node of it that meets `goal`.
        let lead_to = |among: &[bool], goal: &dyn Fn(usize) -> bool| {
            let mut open: Vec<_> = (0..nodes).filter(|&node| among[node] && goal(node)).collect();
            let mut leads = vec![false; nodes];
            while let Some(node) = open.pop() {
                let before = into[step(node).from].iter().map(|at| at * guesses + table.shown[node]);
                open.extend(before.filter(|&before| among[before] && !std::mem::replace(&mut leads[before], true)));
            }
            leads
        };
        let mut alive = vec![true; nodes];
        loop {
            let mut fewer = lead_to(&alive, &|_| true);
            table.kept.iter().for_each(|kept| fewer = lead_to(&fewer, &|node| kept[node]));
            for fair in self.fairness {
                let fires = |node| step(node).fired.is_some_and(|fired| fair.transitions.contains(&fired));
                let rests = |node| !self.enables(step(node), &fair.transitions);
                let served = lead_to(&fewer, &|node| fires(node) || !fair.strong && rests(node));
                (0..nodes).for_each(|node| fewer[node] &= served[node] || fair.strong && rests(node));
            }
            if std::mem::replace(&mut alive, fewer) == alive {
                break;
            }
        }
        let good = lead_to(&vec![true; nodes], &|node| alive[node]);
        let mut values = vec![false; self.graph.markings.len()];
        (0..nodes).filter(|&node| good[node] && meets[node]).for_each(|node| values[step(node).from] = true);
        values
    }

    /// The formula's value at each node.
    fn values(&self, formula: &Formula, table: &mut Table) -> Vec<bool> {
        let (nodes, guesses) = (0..table.shown.len(), table.guesses);
        let by_step =
            |value: &dyn Fn(Step) -> bool| nodes.clone().map(|node| value(self.steps[node / guesses])).collect();
        match formula {
            Formula::Holds(condition) => {
                return by_step(&|step| condition.holds(&self.graph.markings[step.from]).unwrap());
            }
            Formula::Deadlock => return by_step(&|step| step.fired.is_none()),
            Formula::Initial => return by_step(&|step| step.from == 0),
            Formula::Enabled(transitions) => return by_step(&|step| self.enables(step, transitions)),
            Formula::Fires(transitions) => {
                return by_step(&|step| step.fired.is_some_and(|id| transitions.contains(&id)));
            }
            Formula::SomeRun(path) | Formula::EveryRun(path) => {
                let is_every = matches!(formula, Formula::EveryRun(_));
                let found = self.some_run(&if is_every { path.clone().negated() } else { *path.clone() });
                return by_step(&|step| found[step.from] != is_every);
            }
            _ => {}
        }
        let parts: Vec<_> = formula.operands().into_iter().map(|part| self.values(part, table)).collect();
        let bit = table.kept.len();
        let later = |node: usize| (node % guesses) >> bit & 1 == 1;
        let value = |node: usize| match formula {
            Formula::Not(_) => !parts[0][node],
            Formula::All(_) => parts.iter().all(|part| part[node]),
            Formula::Any(_) => parts.iter().any(|part| part[node]),
            Formula::Next(_) => later(node),
            Formula::Always(_) => parts[0][node] && later(node),
            Formula::Eventually(_) => parts[0][node] || later(node),
            _ => parts[1][node] || parts[0][node] && later(node),
        };
        let values: Vec<_> = nodes.clone().map(value).collect();
        if is_temporal(formula) {
            let (is_next, last) = (matches!(formula, Formula::Next(_)), &parts[parts.len() - 1]);
            let shown = if is_next { last } else { &values };
            nodes.clone().for_each(|node| table.shown[node] |= usize::from(shown[node]) << bit);
            table.kept.push(nodes.map(|node| is_next || values[node] == last[node]).collect());
        }
        values
    }
}

struct Table {
    guesses: usize,
    /// For each node, the guess that a node before it must have made.
    shown: Vec<usize>,
    /// For each temporal operator, the nodes at which its value does not rest on a promise.
    kept: Vec<Vec<bool>>,
}

fn is_temporal(formula: &Formula) -> bool {
    matches!(formula, Formula::Next(_) | Formula::Always(_) | Formula::Eventually(_) | Formula::Until(..))
}

fn temporal_operators(formula: &Formula) -> usize {
    match formula {
        Formula::SomeRun(_) | Formula::EveryRun(_) => 0,
        _ => usize::from(is_temporal(formula)) + formula.operands().into_iter().map(temporal_operators).sum::<usize>(),
    }
}
