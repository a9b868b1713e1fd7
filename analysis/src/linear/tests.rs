use dashu_int::IBig;
use dashu_ratio::RBig;
use fastrand::Rng;

use super::*;
use crate::testing::{budget, seeds};

fn random_rows(rng: &mut Rng, unknowns: usize, rows: usize, scale: i64) -> Program {
    let mut program = Program::default();
    for _ in 0..unknowns {
        program.unknown();
    }
    for row in 0..rows {
        let term = |rng: &mut Rng| (rng.usize(..unknowns + row / 3), rng.i64(-3 * scale..=3 * scale));
        let terms: Vec<_> = (0..rng.usize(1..5)).map(|_| term(rng)).collect();
        program.row(terms);
    }
    program
}

fn random_bound(rng: &mut Rng, program: &Program) -> Bound {
    let (var, value) = (rng.usize(..program.rows.len()), rng.i64(-6..7));
    if rng.bool() { Bound::at_least(var, value - 2) } else { Bound::at_most(var, value + 2) }
}

fn assert_solves(simplex: &Simplex, program: &Program, bounds: &[Bound]) {
    for (var, terms) in program.rows.iter().enumerate().filter_map(|(var, row)| Some((var, row.as_ref()?))) {
        let sum = terms.iter().fold(RBig::ZERO, |sum, (term, weight)| sum + simplex.value(*term) * weight);
        assert_eq!(sum, simplex.value(var));
    }
    for bound in bounds {
        assert_ne!(simplex.value(bound.var).cmp(&bound.value.clone().into()), bound.side.beyond());
    }
}

#[test]
fn every_answer_of_the_simplex_carries_a_proof_through_pushes_pops_stops_and_late_rows() {
    let mut answers = [0; 2];
    for seed in seeds(400) {
        let (mut rng, budget) = (Rng::with_seed(seed), budget(u64::MAX));
        let (unknowns, scale) = (rng.usize(1..7), [1, 1, 1 << 20, 1 << 60][rng.usize(..4)]);
        let whole = random_rows(&mut rng, unknowns, 10, scale);
        let (mut program, mut simplex, mut bounds) = (Program::default(), Simplex::new(&budget), Vec::new());
        for row in &whole.rows {
            program.rows.push(row.clone());
            match row {
                Some(terms) => simplex.row(terms.iter().cloned(), &budget).unwrap(),
                None => simplex.variable(),
            };
            for _ in 0..3 {
                let bound = random_bound(&mut rng, &program);
                simplex.push();
                simplex.assert(bound.var, bound.side, bound.value.clone(), bounds.len());
                bounds.push(bound);
                budget.within(rng.u64(..300), || simplex.check(&budget)).unwrap();
                let feasible = simplex.check(&budget).unwrap();
                answers[usize::from(feasible)] += 1;
                if feasible {
                    assert_solves(&simplex, &program, &bounds);
                    continue;
                }
                let proof: Vec<_> = simplex.conflict().iter().map(|c| (&bounds[c.tag], &c.multiplier)).collect();
                assert!(farkas::refutes(&program.rows, &proof), "seed {seed}");
                for _ in 0..rng.usize(1..4).min(bounds.len()) {
                    simplex.pop();
                    bounds.pop();
                }
            }
            let objective = rng.usize(..program.rows.len());
            let beyond = match simplex.maximise(objective, &budget).unwrap() {
                Optimum::At(most) => Some(most),
                Optimum::Unbounded => None,
                Optimum::Infeasible => panic!("seed {seed}: the bounds that are left were feasible"),
            };
            assert_solves(&simplex, &program, &bounds);
            simplex.push();
            simplex.at_least(objective, beyond.as_ref().map_or(IBig::ONE << 900, |most| most.floor() + 1), 0);
            assert_eq!(simplex.check(&budget).unwrap(), beyond.is_none(), "seed {seed}");
            simplex.pop();
        }
    }
    assert!(answers.iter().all(|&count| count > 1000), "{answers:?}");
}

fn has_solution_in_box(program: &Program, unknowns: usize, radius: i64) -> bool {
    let side = 2 * radius + 1;
    (0..side.pow(unknowns as u32)).any(|code| {
        let mut values: Vec<IBig> = (0..unknowns).map(|i| (code / side.pow(i as u32) % side - radius).into()).collect();
        for terms in program.rows.iter().flatten() {
            values.push(terms.iter().map(|(var, weight)| weight * &values[*var]).sum());
        }
        program.accepts(&values)
    })
}

#[test]
fn branch_and_bound_agrees_with_enumeration_and_ends_without_a_box() {
    let mut answers = [0; 2];
    // Without the fence, the search slides along a face for ever at seed 6606.
    for seed in seeds(600).chain([6606]) {
        let mut rng = Rng::with_seed(seed);
        let (unknowns, boxed) = (rng.usize(1..4), rng.bool());
        let mut program = random_rows(&mut rng, unknowns, 4, 2);
        for _ in 0..rng.usize(1..7) {
            let clause = (0..rng.usize(1..4)).map(|_| random_bound(&mut rng, &program)).collect();
            program.clauses.push(clause);
        }
        let (row, value) = (unknowns + rng.usize(..4), rng.i64(-4..5));
        program.require(Bound::at_least(row, value));
        program.require(Bound::at_most(row, value + rng.i64(0..2)));
        for var in (0..unknowns).filter(|_| boxed) {
            program.require(Bound::at_least(var, -3));
            program.require(Bound::at_most(var, 3));
        }
        let expected = has_solution_in_box(&program, unknowns, 3);
        let found = program.solve(&budget(20_000_000)).unwrap_or_else(|_| panic!("seed {seed} did not end")).is_some();
        assert!(found == expected || (found && !boxed), "seed {seed}");
        answers[usize::from(found)] += 1;
    }
    assert!(answers.iter().all(|&count| count > 100), "{answers:?}");
}

#[test]
fn the_checker_refuses_bounds_that_only_touch_or_do_not_cancel() {
    let (low, one) = (Bound::at_least(0, 3), IBig::ONE);
    assert!(farkas::refutes(&[None], &[(&low, &one), (&Bound::at_most(0, 2), &one)]));
    assert!(!farkas::refutes(&[None], &[(&low, &one), (&Bound::at_most(0, 3), &one)]));
    assert!(!farkas::refutes(&[None, None], &[(&low, &one), (&Bound::at_most(1, 2), &one)]));
}

#[test]
fn parity_is_refuted_however_long_the_polytope() {
    let mut program = Program::default();
    let [x, y, z] = [(); 3].map(|()| program.unknown());
    for (terms, value) in [([(x, 1), (y, -2)], 0), ([(x, 1), (z, -2)], 1)] {
        let row = program.row(terms);
        program.require(Bound::at_least(row, value));
        program.require(Bound::at_most(row, value));
    }
    program.require(Bound::at_least(x, 0));
    program.require(Bound::at_most(x, 10_i64.pow(15)));
    assert_eq!(program.solve(&budget(1_000_000)), Ok(None));
}
