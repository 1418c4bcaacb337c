//! The SAT solver, through ground clauses.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use qar_budget::Budget;
use qar_ground::GroundProver;
use qar_search::{Verdict, search};

use super::text::{Input, decide};

type Cnf = Vec<Vec<(bool, u32)>>;

/// Davis and Putnam's splitting, on a shortest clause.
fn satisfiable(cnf: &Cnf) -> bool {
    let Some(shortest) = cnf.iter().min_by_key(|clause| clause.len()) else { return true };
    let Some(&(sign, atom)) = shortest.first() else { return false };
    [sign, !sign].into_iter().any(|value| {
        let open = cnf.iter().filter(|clause| !clause.contains(&(value, atom)));
        satisfiable(&open.map(|clause| clause.iter().copied().filter(|lit| lit.1 != atom).collect()).collect())
    })
}

fn show(clause: &[(bool, u32)], arguments: &str) -> String {
    let literal = |&(sign, atom): &(bool, u32)| format!("{}p{atom}{arguments}", if sign { "" } else { "~" });
    clause.iter().map(literal).collect::<Vec<_>>().join("|")
}

fn cnf(atoms: u32, width: std::ops::Range<usize>, clauses: usize) -> impl Strategy<Value = Cnf> {
    prop::collection::vec(prop::collection::vec((any::<bool>(), 0..atoms), width), clauses)
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..Config::default() })]

    /// The clauses are given at once, instantiated one by one during the search, or demanded of a child.
    #[test]
    fn agrees_with_splitting(cnf in prop_oneof![1 => cnf(20, 4..5, 195), 3 => crowded()]) {
        let expected = Some(satisfiable(&cnf));
        for arguments in ["", "(X)", "(f(X))"] {
            let texts: Vec<String> = cnf.iter().map(|clause| show(clause, arguments)).collect();
            prop_assert_eq!(decide(&texts), expected);
        }
    }

    #[test]
    fn proves_exactly_the_goals_that_follow(cnf in cnf(12, 2..5, 30), goals in cnf(12, 0..4, 8)) {
        let (mut input, mut prover) = (Input::new(true), GroundProver::new());
        let texts: Vec<String> = cnf.iter().map(|clause| show(clause, "")).collect();
        input.add(&texts).into_iter().for_each(|id| prover.add(&input.derivation, id));
        for goal in goals {
            let denial: Cnf = goal.iter().map(|&(sign, atom)| vec![(!sign, atom)]).collect();
            let follows = satisfiable(&denial) && !satisfiable(&[cnf.clone(), denial].concat());
            let goal = input.clause(&show(&goal, ""));
            let step = prover.prove(&mut input.bank, &mut input.derivation, &goal, &Budget::unlimited()).unwrap();
            prop_assert_eq!(step.is_some(), follows);
            if let Some(step) = step {
                prop_assert!(input.derivation.clause(step).literals().iter().all(|lit| goal.literals().contains(lit)));
                super::replay::check(&mut input, step);
            }
        }
    }
}

fn pigeonhole(pigeons: usize, holes: usize, arguments: &str) -> Vec<String> {
    let sits = |pigeon, hole| format!("in{pigeon}_{hole}{arguments}");
    let somewhere = |pigeon| (0..holes).map(|hole| sits(pigeon, hole)).collect::<Vec<_>>().join("|");
    let pairs = (0..pigeons).flat_map(|first| (0..first).map(move |second| (first, second)));
    let apart = pairs.flat_map(|(i, j)| (0..holes).map(move |hole| format!("~{} | ~{}", sits(i, hole), sits(j, hole))));
    (0..pigeons).map(somewhere).chain(apart).collect()
}

/// Pigeons that may use only some holes, with a few more clauses, so that crowds arise deep in the search.
fn crowded() -> impl Strategy<Value = Cnf> {
    let places = prop::collection::vec(prop::sample::subsequence(vec![0, 1, 2, 3, 4], 2..=5), 5..7);
    (places, prop::collection::vec(0..80usize, 0..3), cnf(34, 2..4, 6)).prop_map(|(places, gaps, noise)| {
        let pigeons =
            (0..).zip(places).map(|(pigeon, holes)| holes.iter().map(|hole| (true, 5 * pigeon + hole)).collect());
        let pairs =
            (0..30).flat_map(|atom| (atom % 5..atom).step_by(5).map(move |rival| vec![(false, atom), (false, rival)]));
        let apart = pairs.enumerate().filter(|(index, _)| !gaps.contains(index)).map(|(_, clause)| clause);
        pigeons.chain(apart).chain(noise).collect()
    })
}

#[test]
fn counts_pigeons() {
    for arguments in ["", "(f(X))"] {
        assert_eq!(decide(&pigeonhole(8, 7, arguments)), Some(false));
        assert_eq!(decide(&pigeonhole(8, 8, arguments)), Some(true));
        // Clause learning alone would take years.
        let mut input = Input::new(false);
        let clauses = input.add(&pigeonhole(25, 24, arguments));
        let verdict = search(&mut input.bank, &mut input.derivation, &clauses, &[], &Budget::unlimited());
        assert!(matches!(verdict, Ok(Verdict::Refutation(_))));
    }
}
