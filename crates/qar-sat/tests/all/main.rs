//! The solver against a truth table, and its proofs against unit propagation.

use std::collections::HashMap;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use qar_budget::Budget;
use qar_sat::{Core, Entry, Lit, Origin, Outcome, Solver, Tuning};

const ATOMS: usize = 9;

fn literal() -> impl Strategy<Value = Lit> {
    (any::<bool>(), 0..ATOMS).prop_map(|(positive, atom)| Lit::new(positive, atom))
}

/// Some clauses to add, and then the assumptions of a question.
fn turn() -> impl Strategy<Value = (Vec<Vec<Lit>>, Vec<Lit>)> {
    let signs = prop::collection::btree_map(0..ATOMS, any::<bool>(), 0..4);
    let assumptions = signs.prop_map(|signs| signs.into_iter().map(|(atom, sign)| Lit::new(sign, atom)).collect());
    (prop::collection::vec(prop::collection::vec(literal(), 2..5), 0..14), assumptions)
}

fn satisfies(is_true: impl Fn(usize) -> bool, clauses: &[Vec<Lit>], assumptions: &[Lit]) -> bool {
    let holds = |lit: &Lit| is_true(lit.atom()) == lit.is_positive();
    assumptions.iter().all(holds) && clauses.iter().all(|clause| clause.iter().any(holds))
}

fn follows_by_propagation(clause: &[Lit], premises: &[&[Lit]]) -> bool {
    let mut untrue = clause.to_vec();
    for premise in premises.iter().cycle().take(premises.len() * (premises.len() + 1)) {
        let mut open = premise.iter().filter(|lit| !untrue.contains(lit));
        match open.next().copied() {
            None => return true,
            Some(unit) if open.all(|&other| other == unit) => untrue.push(!unit),
            Some(_) => {}
        }
    }
    false
}

fn check_proof(solver: &Solver, core: &Core, given: &[Vec<Lit>]) {
    let mut clauses = HashMap::<Origin, &[Lit]>::new();
    for (origin, entry) in solver.log.support(core.origin, |_| false) {
        let clause: &[Lit] = match entry {
            Entry::Given(number) => &given[*number],
            Entry::Derived(clause, antecedents) => {
                assert!(follows_by_propagation(clause, &Vec::from_iter(antecedents.iter().map(|it| clauses[it]))));
                clause
            }
        };
        clauses.insert(origin, clause);
    }
    assert!(clauses[&core.origin].iter().all(|lit| core.clause.contains(lit)));
}

fn solver(atoms: usize, proofs: bool, tuning: Tuning) -> Solver {
    let mut solver = Solver::new(proofs, tuning);
    (0..atoms).for_each(|_| _ = solver.add_atom(false));
    solver
}

fn give(solver: &mut Solver, given: &mut Vec<Vec<Lit>>, mut clause: Vec<Lit>) {
    let origin = solver.log.record(Origin::BLAMELESS, || Entry::Given(given.len()));
    given.push(clause.clone());
    solver.add(&mut clause, origin);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 1000, rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn each_model_is_one_and_each_core_has_none(turns in prop::collection::vec(turn(), 1..9), proofs: bool, eager: bool, in_parts: bool) {
        let tuning = if eager { Tuning::EAGER } else { Tuning::DEFAULT };
        let mut solver = solver(ATOMS, proofs, if in_parts { tuning.in_parts() } else { tuning });
        let (budget, mut given) = (Budget::unlimited(), Vec::new());
        for (clauses, assumptions) in turns {
            clauses.into_iter().for_each(|clause| give(&mut solver, &mut given, clause));
            solver.backtrack(0);
            match solver.solve(&assumptions, &mut budget.ticker()).unwrap() {
                Outcome::Model => prop_assert!(satisfies(|atom| solver.is_true(atom), &given, &assumptions)),
                Outcome::Unsatisfiable(core) => {
                    let needed = Vec::from_iter(core.clause.iter().map(|&lit| !lit));
                    prop_assert!(needed.iter().all(|lit| assumptions.contains(lit)));
                    prop_assert!(!(0..1 << ATOMS).any(|row| satisfies(|atom| row >> atom & 1 == 1, &given, &needed)));
                    if proofs {
                        check_proof(&solver, &core, &given);
                    }
                }
                Outcome::Reached(atoms) => panic!("{atoms:?} are not lazy"),
            }
        }
    }
}

#[test]
fn pigeons_are_counted() {
    for (holes, proofs) in [(6, true), (20, false)] {
        let (mut solver, mut given) = (solver(holes * (holes + 1), proofs, Tuning::EAGER), Vec::new());
        let sits = |pigeon: usize, hole: usize| Lit::new(true, pigeon * holes + hole);
        for pigeon in 0..=holes {
            give(&mut solver, &mut given, (0..holes).map(|hole| sits(pigeon, hole)).collect());
            for (other, hole) in (0..pigeon).flat_map(|other| (0..holes).map(move |hole| (other, hole))) {
                give(&mut solver, &mut given, vec![!sits(pigeon, hole), !sits(other, hole)]);
            }
        }
        let outcome = solver.solve(&[], &mut Budget::unlimited().ticker());
        let Ok(Outcome::Unsatisfiable(core)) = outcome else { panic!("{outcome:?}") };
        if proofs {
            check_proof(&solver, &core, &given);
        }
    }
}

#[test]
fn the_search_pauses_once_at_a_lazy_atom() {
    let (mut solver, budget) = (solver(1, false, Tuning::DEFAULT), Budget::unlimited());
    let lazy = solver.add_atom(true);
    solver.add(&mut vec![Lit::new(false, 0), Lit::new(true, lazy)], Origin::BLAMELESS);
    assert!(matches!(solver.solve(&[], &mut budget.ticker()), Ok(Outcome::Model)));
    solver.add(&mut vec![Lit::new(true, 0)], Origin::BLAMELESS);
    assert!(matches!(solver.solve(&[], &mut budget.ticker()), Ok(Outcome::Reached(atoms)) if atoms == [lazy]));
    assert!(matches!(solver.solve(&[], &mut budget.ticker()), Ok(Outcome::Model)));
}
