//! Sparse integer linear forms: machine words where the coefficients fit, big integers where they do not.

use std::borrow::Cow;

use dashu_base::{Gcd, Signed, UnsignedAbs};
use dashu_int::{IBig, UBig};

/// `Small` never holds `i64::MIN`, so that it can be negated.
#[derive(Clone, Debug)]
enum Coefficients {
    Small(Vec<i64>),
    Big(Vec<IBig>),
}

/// Its variables are sorted, and no coefficient is zero.
#[derive(Clone, Debug)]
pub(super) struct Form {
    vars: Vec<u32>,
    coefficients: Coefficients,
}

/// Buffers for [`Form::combine`], and the variables that its last call added and removed.
#[derive(Default)]
pub(super) struct Merge {
    vars: Vec<u32>,
    small: Vec<i64>,
    pub added: Vec<u32>,
    pub removed: Vec<u32>,
}

pub(crate) fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// The greatest common divisor, which is zero only where all the numbers are.
pub(crate) fn common_divisor<'a>(numbers: impl IntoIterator<Item = &'a IBig>) -> IBig {
    let mut divisor = UBig::ZERO;
    for number in numbers.into_iter().filter(|number| !number.is_zero()) {
        divisor = (&divisor).gcd(&number.unsigned_abs());
        if divisor.is_one() {
            break;
        }
    }
    divisor.into()
}

/// One term for each variable, in order, and none that is zero.
pub(crate) fn added_up(mut terms: Vec<(usize, IBig)>) -> Vec<(usize, IBig)> {
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        if same {
            earlier.1 += &later.1;
        }
        same
    });
    terms.retain(|term| !term.1.is_zero());
    terms
}

fn small(number: &IBig) -> Option<i64> {
    i64::try_from(number).ok().filter(|&number| number != i64::MIN)
}

fn packed(big: Vec<IBig>) -> Coefficients {
    big.iter().map(small).collect::<Option<_>>().map_or(Coefficients::Big(big), Coefficients::Small)
}

impl Form {
    /// Terms of one variable add up.
    pub fn new(terms: Vec<(usize, IBig)>) -> Self {
        let (vars, big) = added_up(terms).into_iter().map(|(var, c)| (var as u32, c)).unzip();
        Self { vars, coefficients: packed(big) }
    }

    pub fn vars(&self) -> &[u32] {
        &self.vars
    }

    pub fn position(&self, var: usize) -> Option<usize> {
        self.vars.binary_search(&(var as u32)).ok()
    }

    pub fn at(&self, position: usize) -> IBig {
        match &self.coefficients {
            Coefficients::Small(small) => small[position].into(),
            Coefficients::Big(big) => big[position].clone(),
        }
    }

    pub fn is_positive_at(&self, position: usize) -> bool {
        match &self.coefficients {
            Coefficients::Small(small) => small[position] > 0,
            Coefficients::Big(big) => big[position].is_positive(),
        }
    }

    pub fn is_unit_at(&self, position: usize) -> bool {
        matches!(&self.coefficients, Coefficients::Small(small) if small[position].abs() == 1)
    }

    pub fn terms(&self) -> impl Iterator<Item = (usize, IBig)> {
        self.vars.iter().enumerate().map(|(position, &var)| (var as usize, self.at(position)))
    }

    pub fn bytes(&self) -> u64 {
        match &self.coefficients {
            Coefficients::Small(small) => 16 * small.capacity() as u64,
            Coefficients::Big(big) => big.len() as u64 * (32 + 8 * words(big)),
        }
    }

    /// The work of one pass of arithmetic over the form.
    pub fn work(&self) -> u64 {
        match &self.coefficients {
            Coefficients::Small(small) => small.len() as u64,
            Coefficients::Big(big) => big.len() as u64 * (16 + words(big)) * words(big),
        }
    }

    pub fn negate(&mut self) {
        match &mut self.coefficients {
            Coefficients::Small(small) => small.iter_mut().for_each(|c| *c = -*c),
            Coefficients::Big(big) => big.iter_mut().for_each(|c| *c = -&*c),
        }
    }

    /// Becomes `mine * self + theirs * other`. Neither factor is zero.
    pub fn combine(&mut self, mine: &IBig, other: &Self, theirs: &IBig, merge: &mut Merge) {
        if let (Coefficients::Small(left), Coefficients::Small(right), Some(a), Some(b)) =
            (&mut self.coefficients, &other.coefficients, small(mine), small(theirs))
        {
            let mut sums = std::mem::take(&mut merge.small);
            let mut overflow = false;
            merge.run((&self.vars, left), (&other.vars, right), &mut sums, a == 1, |&x, &y| {
                let wide = i128::from(a) * i128::from(x) + i128::from(b) * i128::from(y);
                overflow |= wide.unsigned_abs() > i64::MAX as u128;
                wide as i64
            });
            if !overflow {
                left.clone_from(&sums);
                self.vars.clone_from(&merge.vars);
            }
            merge.small = sums;
            if !overflow {
                return;
            }
        }
        let mut sums = Vec::new();
        merge.run((&self.vars, &self.big()), (&other.vars, &other.big()), &mut sums, mine.is_one(), |x, y| {
            mine * x + theirs * y
        });
        self.vars.clone_from(&merge.vars);
        self.coefficients = packed(sums);
    }

    /// Divides by the greatest common divisor of the coefficients, and gives it. `member` is one of them.
    pub fn reduce(&mut self, member: &IBig) -> IBig {
        match &mut self.coefficients {
            Coefficients::Small(coefficients) => {
                let mut divisor = small(member).map_or(0, i64::unsigned_abs);
                for coefficient in coefficients.iter() {
                    divisor = gcd(coefficient.unsigned_abs(), divisor);
                    if divisor == 1 {
                        return IBig::ONE;
                    }
                }
                coefficients.iter_mut().for_each(|c| *c /= divisor as i64);
                divisor.into()
            }
            Coefficients::Big(big) => {
                let divisor = common_divisor(std::iter::once(member).chain(big.iter()));
                if !divisor.is_one() {
                    self.coefficients = packed(big.iter().map(|c| c / &divisor).collect());
                }
                divisor
            }
        }
    }

    fn big(&self) -> Cow<'_, [IBig]> {
        match &self.coefficients {
            Coefficients::Small(small) => small.iter().map(|&c| IBig::from(c)).collect(),
            Coefficients::Big(big) => Cow::Borrowed(big),
        }
    }
}

/// The length of the longest number, in words of 64 bits, whatever the platform's own are.
fn words(numbers: &[IBig]) -> u64 {
    numbers.iter().map(|number| size_of_val(number.as_sign_words().1).div_ceil(8)).max().unwrap_or(1) as u64
}

impl Merge {
    /// With `unscaled`, `sum` leaves a left coefficient as it is where the right form has none.
    fn run<T: Clone + Default + PartialEq, F: FnMut(&T, &T) -> T>(
        &mut self,
        (left_vars, left): (&[u32], &[T]),
        (right_vars, right): (&[u32], &[T]),
        sums: &mut Vec<T>,
        unscaled: bool,
        mut sum: F,
    ) {
        self.vars.clear();
        self.added.clear();
        self.removed.clear();
        sums.clear();
        let zero = T::default();
        let copy = |stretch: &[T], sums: &mut Vec<T>, sum: &mut F| {
            if unscaled {
                sums.extend_from_slice(stretch)
            } else {
                sums.extend(stretch.iter().map(|mine| sum(mine, &zero)))
            }
        };
        let mut i = 0;
        for (&var, theirs) in right_vars.iter().zip(right) {
            // The left form is often far the longer, so its stretches between two right variables are copied in bulk.
            let start = i;
            i += left_vars[i..].iter().take_while(|&&other| other < var).count();
            if i > start {
                self.vars.extend_from_slice(&left_vars[start..i]);
                copy(&left[start..i], sums, &mut sum);
            }
            let value = if left_vars.get(i) == Some(&var) {
                i += 1;
                sum(&left[i - 1], theirs)
            } else {
                self.added.push(var);
                sum(&zero, theirs)
            };
            if value == zero {
                self.removed.push(var);
            } else {
                self.vars.push(var);
                sums.push(value);
            }
        }
        self.vars.extend_from_slice(&left_vars[i..]);
        copy(&left[i..], sums, &mut sum);
    }
}
