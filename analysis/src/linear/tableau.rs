//! The equations of the simplex and their current solution. Nonbasic variables only ever take whole values, so each row
//! needs one denominator and no fraction is ever stored.

use std::cmp::Ordering;

use dashu_base::Signed;
use dashu_int::IBig;

use super::Var;
use super::form::{Form, Merge, common_divisor};
use crate::Stop;
use crate::budget::{Budget, Lease};

/// The work of the big-integer bookkeeping that goes with each change to a row.
pub(super) const ROW_WORK: usize = 40;

/// The equation `form = 0`, in which `basic` has the coefficient `-denominator` and the other terms add up to `sum`.
#[derive(Clone)]
pub(super) struct Row {
    pub basic: Var,
    pub form: Form,
    pub denominator: IBig,
    pub sum: IBig,
}

#[derive(Default)]
struct Column {
    /// Every row that holds the variable. Rows that lost it, and repeats, stay until the next tidying.
    rows: Vec<u32>,
    count: usize,
    basic_in: Option<usize>,
    /// The value while the variable is nonbasic.
    value: IBig,
}

pub(super) struct Tableau {
    pub rows: Vec<Row>,
    columns: Vec<Column>,
    /// The rows whose value or bounds changed since they were last found within their bounds.
    suspects: Vec<usize>,
    suspected: Vec<bool>,
    /// All false between calls.
    listed: Vec<bool>,
    /// A pivot row and the rows that still hold its basic variable. A stop can fall in the middle of a pivot.
    unfinished: Option<(Row, Vec<u32>)>,
    merge: Merge,
    bytes: u64,
    lease: Lease,
}

impl Row {
    /// Replaces the basic variable of `pivot`, which `sum` counts at `value`, by that row.
    fn substitute(&mut self, pivot: &Row, position: usize, value: &IBig, merge: &mut Merge) {
        let mut theirs = self.form.at(position);
        if !value.is_zero() {
            self.sum -= &theirs * value;
        }
        let mut mine = IBig::ONE;
        if !pivot.denominator.is_one() {
            let divisor = common_divisor([&pivot.denominator, &theirs]);
            (mine, theirs) = (&pivot.denominator / &divisor, theirs / &divisor);
            self.sum *= &mine;
            self.denominator *= &mine;
        }
        self.form.combine(&mine, &pivot.form, &theirs, merge);
        self.sum += theirs * &pivot.sum;
        if !self.denominator.is_one() {
            let divisor = self.form.reduce(&self.denominator);
            if !divisor.is_one() {
                self.sum /= &divisor;
                self.denominator /= &divisor;
            }
        }
    }

    pub fn compare(&self, number: &IBig) -> Ordering {
        if self.denominator.is_one() { self.sum.cmp(number) } else { self.sum.cmp(&(number * &self.denominator)) }
    }
}

impl Tableau {
    pub fn new(budget: &Budget) -> Self {
        Self {
            rows: Vec::new(),
            columns: Vec::new(),
            suspects: Vec::new(),
            suspected: Vec::new(),
            listed: Vec::new(),
            unfinished: None,
            merge: Merge::default(),
            bytes: 0,
            lease: budget.lease(),
        }
    }

    pub fn add_variable(&mut self) -> Var {
        self.columns.push(Column::default());
        self.bytes += 256;
        self.columns.len() - 1
    }

    pub fn add_row(&mut self, mut terms: Vec<(Var, IBig)>, budget: &Budget) -> Result<Var, Stop> {
        self.finish_pivot(budget)?;
        budget.spend(ROW_WORK * (1 + terms.len()))?;
        let sum = terms.iter().map(|(var, coefficient)| coefficient * &self.columns[*var].value).sum();
        let basics: Vec<_> = terms.iter().filter_map(|term| self.row_of(term.0)).collect();
        let basic = self.columns.len();
        terms.push((basic, IBig::NEG_ONE));
        let mut row = Row { basic, form: Form::new(terms), denominator: IBig::ONE, sum };
        for pivot in basics.into_iter().map(|id| &self.rows[id]) {
            if let Some(position) = row.form.position(pivot.basic) {
                budget.spend_wide(ROW_WORK as u64 + row.form.work() + pivot.form.work())?;
                row.substitute(pivot, position, &self.columns[pivot.basic].value, &mut self.merge);
            }
        }
        self.hold(self.bytes + row.form.bytes())?;
        self.bytes += row.form.bytes();
        self.add_variable();
        self.columns[basic].basic_in = Some(self.rows.len());
        for &var in row.form.vars() {
            self.columns[var as usize].rows.push(self.rows.len() as u32);
            self.columns[var as usize].count += 1;
        }
        self.rows.push(row);
        self.suspected.push(false);
        self.listed.push(false);
        Ok(basic)
    }

    pub fn row_of(&self, var: Var) -> Option<usize> {
        self.columns[var].basic_in
    }

    /// The value of a nonbasic variable.
    pub fn resting(&self, var: Var) -> &IBig {
        &self.columns[var].value
    }

    /// How many rows hold the variable.
    pub fn height(&self, var: Var) -> usize {
        self.columns[var].count
    }

    /// The rows that hold the variable, each with its coefficient there. A row may come more than once.
    pub fn holders(&self, var: Var) -> impl Iterator<Item = (usize, IBig)> {
        self.columns[var].rows.iter().filter_map(move |&id| {
            let form = &self.rows[id as usize].form;
            Some((id as usize, form.at(form.position(var)?)))
        })
    }

    /// Like [`Self::holders`], with each row once.
    pub fn column(&mut self, var: Var) -> Vec<(usize, IBig)> {
        self.drop_repeats(var);
        let column: Vec<_> = self.holders(var).collect();
        self.columns[var].rows.splice(.., column.iter().map(|entry| entry.0 as u32));
        column
    }

    fn drop_repeats(&mut self, var: Var) {
        let column = &mut self.columns[var];
        if column.rows.len() > column.count {
            column.rows.retain(|&id| !std::mem::replace(&mut self.listed[id as usize], true));
            column.rows.iter().for_each(|&id| self.listed[id as usize] = false);
        }
    }

    /// Keeps a column's list within a constant factor of its count. Looking into the rows is the dear part.
    fn tidy(&mut self, var: Var) {
        self.drop_repeats(var);
        let column = &mut self.columns[var];
        if column.rows.len() > 4 * column.count + 64 {
            column.rows.retain(|&id| self.rows[id as usize].form.position(var).is_some());
        }
    }

    pub fn suspect(&mut self, row: usize) {
        if !std::mem::replace(&mut self.suspected[row], true) {
            self.suspects.push(row);
        }
    }

    /// The rows that are out of their bounds. `violated` is asked only about those that changed since the last call.
    pub fn violated(&mut self, violated: impl Fn(&Row) -> bool) -> (&[usize], &[Row]) {
        self.suspects.retain(|&id| {
            self.suspected[id] = violated(&self.rows[id]);
            self.suspected[id]
        });
        (&self.suspects, &self.rows)
    }

    /// Gives a nonbasic variable another value.
    pub fn shift(&mut self, var: Var, value: IBig, budget: &Budget) -> Result<(), Stop> {
        budget.spend(ROW_WORK / 2 * (1 + self.height(var)))?;
        let change = &value - &self.columns[var].value;
        self.columns[var].value = value;
        for (id, coefficient) in self.column(var) {
            self.rows[id].sum += coefficient * &change;
            self.suspect(id);
        }
        Ok(())
    }

    /// Makes the variable at `position` in a row basic, and leaves the row's basic variable at `value`.
    pub fn pivot(&mut self, id: usize, position: usize, value: IBig, budget: &Budget) -> Result<(), Stop> {
        let row = &mut self.rows[id];
        let (leaving, entering, coefficient) = (row.basic, row.form.vars()[position] as usize, row.form.at(position));
        row.sum -= &coefficient * &self.columns[entering].value + &row.denominator * &value;
        row.basic = entering;
        if coefficient.is_positive() {
            row.form.negate();
            row.sum = -&row.sum;
            row.denominator = coefficient;
        } else {
            row.denominator = -coefficient;
        }
        self.columns[leaving].value = value;
        self.columns[leaving].basic_in = None;
        self.columns[entering].basic_in = Some(id);
        self.drop_repeats(entering);
        let mut others = std::mem::replace(&mut self.columns[entering].rows, vec![id as u32]);
        others.retain(|&other| other as usize != id);
        self.unfinished = Some((self.rows[id].clone(), others));
        self.suspect(id);
        self.finish_pivot(budget)
    }

    pub fn finish_pivot(&mut self, budget: &Budget) -> Result<(), Stop> {
        let Some((pivot, mut others)) = self.unfinished.take() else { return Ok(()) };
        let pivot_work = ROW_WORK as u64 + 2 * pivot.form.work();
        while let Some(id) = others.pop() {
            let work = self.eliminate(&pivot, id as usize).map_or(8, |work| work + pivot_work);
            if let Err(stop) = budget.spend_wide(work) {
                self.unfinished = Some((pivot, others));
                return Err(stop);
            }
        }
        self.hold(self.bytes)
    }

    fn hold(&mut self, bytes: u64) -> Result<(), Stop> {
        self.lease.resize(usize::try_from(bytes).map_err(|_| Stop::Memory)?)
    }

    /// Takes the pivot's basic variable out of a row, if it is there, and gives the work.
    fn eliminate(&mut self, pivot: &Row, id: usize) -> Option<u64> {
        let row = &mut self.rows[id];
        let position = row.form.position(pivot.basic)?;
        self.bytes -= row.form.bytes();
        row.substitute(pivot, position, &self.columns[pivot.basic].value, &mut self.merge);
        self.bytes += row.form.bytes();
        let work = row.form.work();
        for &var in &self.merge.removed {
            self.columns[var as usize].count -= 1;
        }
        for index in 0..self.merge.added.len() {
            let var = self.merge.added[index] as usize;
            let column = &mut self.columns[var];
            column.rows.push(id as u32);
            column.count += 1;
            if column.rows.len() > 8 * column.count + 128 {
                self.tidy(var);
            }
        }
        self.suspect(id);
        Some(work)
    }
}
