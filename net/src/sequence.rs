use crate::TransitionId;

/// One firing, or a block that fires several times.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    Fire(TransitionId),
    Repeat { times: u64, steps: Sequence },
}

/// A firing sequence. Its blocks let it be far longer than memory.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sequence(Vec<Step>);

impl Sequence {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn steps(&self) -> &[Step] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The number of firings, which stops counting at `u128::MAX`.
    pub fn len(&self) -> u128 {
        let firings = |step: &Step| match step {
            Step::Fire(_) => 1,
            Step::Repeat { times, steps } => steps.len().saturating_mul(u128::from(*times)),
        };
        self.0.iter().map(firings).fold(0, u128::saturating_add)
    }

    pub fn push(&mut self, transition: TransitionId) {
        self.0.push(Step::Fire(transition));
    }

    /// Appends `steps`, `times` times over. No block that results is empty.
    pub fn repeat(&mut self, times: u64, steps: Sequence) {
        match (times, steps.steps()) {
            (0, _) | (_, []) => {}
            (1, _) => self.append(steps),
            (_, [Step::Repeat { times: inner, steps: body }]) if times.checked_mul(*inner).is_some() => {
                self.0.push(Step::Repeat { times: times * inner, steps: body.clone() });
            }
            _ => self.0.push(Step::Repeat { times, steps }),
        }
    }

    pub fn append(&mut self, other: Sequence) {
        self.0.extend(other.0);
    }

    /// Every firing in order, lazily.
    pub fn firings(&self) -> Box<dyn Iterator<Item = TransitionId> + '_> {
        Box::new(self.0.iter().flat_map(|step| -> Box<dyn Iterator<Item = TransitionId>> {
            match step {
                Step::Fire(transition) => Box::new(std::iter::once(*transition)),
                Step::Repeat { times, steps } => Box::new((0..*times).flat_map(|_| steps.firings())),
            }
        }))
    }

    /// Visits each written transition with the number of times that it fires there, saturating at `u128::MAX`.
    pub fn for_each_count(&self, visit: &mut impl FnMut(TransitionId, u128)) {
        self.visit_counts(1, visit);
    }

    fn visit_counts(&self, factor: u128, visit: &mut impl FnMut(TransitionId, u128)) {
        for step in &self.0 {
            match step {
                Step::Fire(transition) => visit(*transition, factor),
                Step::Repeat { times, steps } => steps.visit_counts(factor.saturating_mul(u128::from(*times)), visit),
            }
        }
    }

    /// The same blocks, with each transition replaced by what `replace` appends for it.
    pub fn substitute(&self, replace: &mut impl FnMut(TransitionId, &mut Sequence)) -> Sequence {
        let mut result = Sequence::new();
        for step in &self.0 {
            match step {
                Step::Fire(transition) => replace(*transition, &mut result),
                Step::Repeat { times, steps } => result.repeat(*times, steps.substitute(replace)),
            }
        }
        result
    }
}

impl FromIterator<TransitionId> for Sequence {
    fn from_iter<I: IntoIterator<Item = TransitionId>>(transitions: I) -> Self {
        Self(transitions.into_iter().map(Step::Fire).collect())
    }
}
