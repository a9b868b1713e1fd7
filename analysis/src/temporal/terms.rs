//! Formulas in negation normal form, each stored once.
//!
//! The constructors rewrite as they build, by the rules of Somenzi and Bloem ("Efficient Büchi automata from LTL
//! formulae", CAV 2000) and of Etessami and Holzmann ("Optimizing Büchi automata", CONCUR 2000). Each rule keeps the
//! value at every point of every fair run, so a run that shows the result also shows what was written. The rules for
//! quantifiers rest on two facts: a fair run starts at every marking, and no finite prefix makes a run fair or unfair.

use std::ops::Not;

use rustc_hash::FxHashMap;

use super::atom::Atom;

/// A formula in its [`Terms`]. A formula and its negation differ in the last bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term(u32);

impl Term {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);

    pub fn constant(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    pub fn value(self) -> Option<bool> {
        (self.0 < 2).then_some(self == Self::TRUE)
    }
}

impl Not for Term {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The outermost operator of a term. The constants are `All` and `Any` of nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    /// The atom has this value.
    Atom(Atom, bool),
    All(Vec<Term>),
    Any(Vec<Term>),
    Next(Term),
    Until(Term, Term),
    /// The second holds for ever, or up to and including a point at which the first holds.
    Release(Term, Term),
    SomeRun(Term),
    EveryRun(Term),
}

impl Shape {
    pub fn operands(&self) -> Vec<Term> {
        match self {
            Self::Atom(..) => Vec::new(),
            Self::All(parts) | Self::Any(parts) => parts.clone(),
            Self::Next(inner) | Self::SomeRun(inner) | Self::EveryRun(inner) => vec![*inner],
            Self::Until(first, second) | Self::Release(first, second) => vec![*first, *second],
        }
    }

    fn negated(&self) -> Self {
        let negate = |parts: &[Term]| parts.iter().map(|&part| !part).collect();
        match *self {
            Self::Atom(ref atom, holds) => Self::Atom(atom.clone(), !holds),
            Self::All(ref parts) => Self::Any(negate(parts)),
            Self::Any(ref parts) => Self::All(negate(parts)),
            Self::Next(inner) => Self::Next(!inner),
            Self::Until(first, second) => Self::Release(!first, !second),
            Self::Release(first, second) => Self::Until(!first, !second),
            Self::SomeRun(inner) => Self::EveryRun(!inner),
            Self::EveryRun(inner) => Self::SomeRun(!inner),
        }
    }
}

#[derive(Clone)]
struct Entry {
    shape: Shape,
    /// It has a temporal operator outside all quantifiers.
    looks_ahead: bool,
    /// It has `fires` outside all quantifiers.
    reads_firing: bool,
    is_quantified: bool,
    /// Where it holds, it has held at all earlier points of the run, as `eventually` does.
    is_eventual: bool,
}

/// Comparing operands pair by pair is quadratic, so it is done in short lists, and to a small depth.
const MOST_COMPARED: usize = 12;
const COMPARISON_DEPTH: usize = 3;

#[derive(Clone)]
pub(crate) struct Terms {
    entries: Vec<Entry>,
    known: FxHashMap<Shape, Term>,
    work: usize,
}

impl Default for Terms {
    fn default() -> Self {
        let mut terms = Self { entries: Vec::new(), known: FxHashMap::default(), work: 0 };
        terms.intern(Shape::All(Vec::new()));
        terms
    }
}

impl Terms {
    #[inline]
    pub fn shape(&self, term: Term) -> &Shape {
        &self.entry(term).shape
    }

    /// Whether the marking and what fires there decide the term, given the values of its quantified parts.
    pub fn is_guard(&self, term: Term) -> bool {
        !self.entry(term).looks_ahead
    }

    /// Whether the term has one value on all runs from a marking.
    #[inline]
    pub fn is_state(&self, term: Term) -> bool {
        !self.entry(term).looks_ahead && !self.entry(term).reads_firing
    }

    #[inline]
    pub fn is_quantified(&self, term: Term) -> bool {
        self.entry(term).is_quantified
    }

    /// Whether a look at the marking decides the term.
    pub fn is_condition(&self, term: Term) -> bool {
        self.is_state(term) && !self.is_quantified(term)
    }

    /// For `some_run eventually` of a state term, that term.
    pub fn goal_of(&self, term: Term) -> Option<Term> {
        let Shape::SomeRun(path) = *self.shape(term) else { return None };
        let Shape::Until(Term::TRUE, goal) = *self.shape(path) else { return None };
        self.is_state(goal).then_some(goal)
    }

    /// The work of making terms since the last call.
    pub fn take_work(&mut self) -> usize {
        std::mem::take(&mut self.work)
    }

    pub fn atom(&mut self, atom: Atom) -> Term {
        atom.value_within(|_| None).map_or_else(|| self.intern(Shape::Atom(atom, true)), Term::constant)
    }

    pub fn all(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        let mut flat: Vec<_> = parts.into_iter().flat_map(|part| self.conjuncts(part)).collect();
        self.work += 10 * flat.len() * if flat.len() <= MOST_COMPARED { flat.len() } else { 1 };
        flat.sort_unstable();
        flat.dedup();
        if flat.first() == Some(&Term::FALSE) || flat.windows(2).any(|pair| pair[0] == !pair[1]) {
            return Term::FALSE;
        }
        if flat.len() <= MOST_COMPARED {
            for at in (0..flat.len()).rev() {
                let follows = |goal: Term| flat.iter().any(|&other| other != flat[at] && self.implies(other, goal));
                if follows(!flat[at]) {
                    return Term::FALSE;
                } else if follows(flat[at]) {
                    flat.remove(at);
                }
            }
        }
        if let [only] = flat[..] { only } else { self.intern(Shape::All(flat)) }
    }

    pub fn any(&mut self, parts: impl IntoIterator<Item = Term>) -> Term {
        !self.all(parts.into_iter().map(Term::not))
    }

    pub fn conjuncts(&self, term: Term) -> Vec<Term> {
        if let Shape::All(parts) = self.shape(term) { parts.clone() } else { vec![term] }
    }

    pub fn next(&mut self, inner: Term) -> Term {
        if self.is_eventual(inner) && self.is_eventual(!inner) { inner } else { self.intern(Shape::Next(inner)) }
    }

    pub fn until(&mut self, before: Term, goal: Term) -> Term {
        if self.is_eventual(goal) || self.implies(before, goal) {
            return goal;
        }
        let before = if self.implies(!goal, before) { Term::TRUE } else { before };
        match *self.shape(goal) {
            Shape::Until(inner, last) if self.implies(inner, before) => self.until(before, last),
            Shape::Until(inner, _) if self.implies(before, inner) => goal,
            Shape::Next(inner) if before == Term::TRUE => {
                let later = self.until(before, inner);
                self.next(later)
            }
            _ => self.intern(Shape::Until(before, goal)),
        }
    }

    pub fn release(&mut self, end: Term, kept: Term) -> Term {
        !self.until(!end, !kept)
    }

    pub fn some_run(&mut self, path: Term) -> Term {
        match self.shape(path).clone() {
            _ if self.is_state(path) => path,
            Shape::Any(parts) => {
                let each: Vec<_> = parts.into_iter().map(|part| self.some_run(part)).collect();
                self.any(each)
            }
            Shape::All(parts) if parts.iter().any(|&part| self.is_state(part)) => {
                let (mut now, later): (Vec<_>, Vec<_>) = parts.into_iter().partition(|&part| self.is_state(part));
                let later = self.all(later);
                now.push(self.some_run(later));
                self.all(now)
            }
            _ => self.intern(Shape::SomeRun(path)),
        }
    }

    pub fn every_run(&mut self, path: Term) -> Term {
        !self.some_run(!path)
    }

    /// The term's own operator on other operands, given in the order of [`Shape::operands`].
    pub fn rebuild(&mut self, term: Term, operands: Vec<Term>) -> Term {
        match self.shape(term) {
            Shape::Atom(..) => term,
            Shape::All(_) => self.all(operands),
            Shape::Any(_) => self.any(operands),
            Shape::Next(_) => self.next(operands[0]),
            Shape::Until(..) => self.until(operands[0], operands[1]),
            Shape::Release(..) => self.release(operands[0], operands[1]),
            Shape::SomeRun(_) => self.some_run(operands[0]),
            Shape::EveryRun(_) => self.every_run(operands[0]),
        }
    }

    /// True only where `given` implies `goal` at every point. It misses implications that the syntax does not show.
    fn implies(&self, given: Term, goal: Term) -> bool {
        self.implies_within(given, goal, COMPARISON_DEPTH)
    }

    fn implies_within(&self, given: Term, goal: Term, depth: usize) -> bool {
        // Each rule has a mirror image, which is the same rule on the contrapositive.
        given == goal || self.follows_by_rule(given, goal, depth) || self.follows_by_rule(!goal, !given, depth)
    }

    fn follows_by_rule(&self, given: Term, goal: Term, depth: usize) -> bool {
        let implies = |given, goal| depth > 0 && self.implies_within(given, goal, depth - 1);
        let by_both = match (self.shape(given), self.shape(goal)) {
            (Shape::Atom(first, true), Shape::Atom(second, holds)) => match (first, second, holds) {
                (Atom::AtMost(sum, tight), Atom::AtMost(same, loose), true) => tight <= loose && sum == same,
                (Atom::Enabled(_) | Atom::Fires(_), Atom::Deadlock, false) => true,
                (Atom::Enabled(few) | Atom::Fires(few), Atom::Enabled(many), true) => {
                    few.iter().all(|transition| many.binary_search(transition).is_ok())
                }
                _ => false,
            },
            (&Shape::Next(a), &Shape::Next(b)) | (&Shape::SomeRun(a), &Shape::SomeRun(b)) => implies(a, b),
            (&Shape::Until(a, b), &Shape::Until(c, d)) => implies(b, d) && implies(a, c),
            _ => false,
        };
        by_both
            || match *self.shape(goal) {
                Shape::All(ref parts) => parts.len() <= MOST_COMPARED && parts.iter().all(|&part| implies(given, part)),
                Shape::Any(ref parts) => parts.len() <= MOST_COMPARED && parts.iter().any(|&part| implies(given, part)),
                Shape::Until(_, last) => implies(given, last),
                Shape::Release(end, kept) => implies(given, kept) && implies(given, end),
                Shape::SomeRun(path) => implies(given, path),
                _ => false,
            }
    }

    #[inline]
    fn entry(&self, term: Term) -> &Entry {
        &self.entries[term.0 as usize]
    }

    fn is_eventual(&self, term: Term) -> bool {
        self.entry(term).is_eventual
    }

    fn intern(&mut self, shape: Shape) -> Term {
        self.work += 100;
        if let Some(&term) = self.known.get(&shape) {
            return term;
        }
        let term = Term(self.entries.len() as u32);
        for (term, shape) in [(term, shape.clone()), (!term, shape.negated())] {
            self.known.insert(shape.clone(), term);
            self.entries.push(self.describe(shape));
        }
        term
    }

    fn describe(&self, shape: Shape) -> Entry {
        let operands = shape.operands();
        let any = |has: fn(&Entry) -> bool| operands.iter().any(|&operand| has(self.entry(operand)));
        let is_quantifier = matches!(shape, Shape::SomeRun(_) | Shape::EveryRun(_));
        let is_temporal = matches!(shape, Shape::Next(_) | Shape::Until(..) | Shape::Release(..));
        Entry {
            looks_ahead: is_temporal || !is_quantifier && any(|entry| entry.looks_ahead),
            reads_firing: matches!(shape, Shape::Atom(Atom::Fires(_), _))
                || !is_quantifier && any(|entry| entry.reads_firing),
            is_quantified: is_quantifier || any(|entry| entry.is_quantified),
            is_eventual: match shape {
                Shape::Atom(Atom::Deadlock, holds) => !holds,
                Shape::Atom(..) | Shape::EveryRun(_) => false,
                Shape::Until(before, _) => before == Term::TRUE,
                _ => !any(|entry| !entry.is_eventual),
            },
            shape,
        }
    }
}
