//! Random cases against the naive twin. `PROPTEST_CASES` sets how many small ones there are.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use qar_budget::Budget;
use qar_eval::{Evaluation, Facts, Goal, Instance, Reason, Status};

use crate::case::{constant, facts, options, program, rows};
use crate::generate::{Case, disjunctive, horn, large, propositional};
use crate::naive::{Ground, Naive, entails};

/// Checks one in `share` of the usual number of cases.
pub fn for_all(cases: impl Strategy<Value = Case>, share: u32, check: impl Fn(&Case)) {
    let usual = Config::default();
    let (rng_seed, failure_persistence) = (RngSeed::Fixed(1), None);
    let config = Config { cases: 4 * usual.cases / share, rng_seed, failure_persistence, max_shrink_iters: 0, ..usual };
    let run = |case| {
        check(&case);
        Ok(())
    };
    TestRunner::new(config).run(&cases, run).unwrap();
}

pub fn run(case: &Case, facts: Facts, threads: usize, incremental: bool) -> Evaluation {
    Evaluation::run(program(&case.rules), facts, options(threads, incremental), &Budget::unlimited())
}

fn evaluate(case: &Case) -> Evaluation {
    run(case, facts(&case.facts.concat()), 1, false)
}

fn assert_agrees(evaluation: &Evaluation) {
    let found = (evaluation.status() == Status::Consistent).then(|| rows(evaluation));
    assert_eq!(found, Naive::new(evaluation.program(), evaluation.facts()).answers());
}

#[test]
fn horn_answers_agree() {
    for_all(horn(), 1, |case| assert_agrees(&evaluate(case)));
}

#[test]
fn large_joins_agree_on_any_number_of_threads() {
    for_all(large(), 100, |case| {
        let evaluation = evaluate(case);
        assert_agrees(&evaluation);
        assert_eq!(rows(&run(case, facts(&case.facts.concat()), 3, false)), rows(&evaluation));
    });
}

#[test]
fn disjunctive_answers_agree() {
    for_all(disjunctive(), 1, |case| assert_agrees(&evaluate(case)));
    for_all(propositional(), 10, |case| assert_agrees(&evaluate(case)));
}

#[test]
fn answers_with_merged_constants_agree() {
    for_all(prop_oneof![horn(), disjunctive()], 2, |case| {
        let mut merges = Facts::new();
        let [first, second, third] = ["c0", "_u", "c1"].map(|text| merges.intern(constant(text)).unwrap());
        merges.merge(second, first);
        merges.merge(first, third);
        let mut evaluation = run(case, facts(&case.facts.concat()), 1, true);
        evaluation.add_facts(&merges, &Budget::unlimited());
        assert_agrees(&evaluation);
    });
}

#[test]
fn updates_agree_with_fresh_runs() {
    let check = |case: &Case| {
        let ends = [0, 50, 90, 99, 100].map(|percent| case.facts.len() * percent / 100);
        let mut evaluation = run(case, Facts::new(), 1, true);
        for pair in ends.windows(2) {
            evaluation.add_facts(&facts(&case.facts[pair[0]..pair[1]].concat()), &Budget::unlimited());
            let fresh = run(case, facts(&case.facts[..pair[1]].concat()), 1, false);
            assert_eq!((evaluation.status(), rows(&evaluation)), (fresh.status(), rows(&fresh)));
        }
    };
    for_all(prop_oneof![horn(), disjunctive()], 1, check);
    for_all(large(), 50, check);
}

/// Asks about so many of the possible atoms, an impossible one and the inconsistency, and replays the support.
fn assert_supported(evaluation: &Evaluation, count: usize) {
    let (program, facts) = (evaluation.program(), evaluation.facts());
    let naive = Naive::new(program, facts);
    let atoms = naive.possible.iter().rev().step_by(naive.possible.len() / count + 1);
    let mut atoms = Vec::from_iter(atoms.cloned().map(Some).chain([None]));
    let others = program.predicates().zip(facts.values());
    atoms.extend(others.map(|((id, it), value)| Some((id, vec![facts.constant(value); it.arity()]))).take(1));
    let goal =
        |(predicate, row): &Ground<'_>| Goal::Atom(*predicate, row.iter().flat_map(|&it| facts.value(it)).collect());
    let goals = Vec::from_iter(atoms.iter().map(|atom| atom.as_ref().map_or(Goal::Inconsistency, goal)));
    let support = evaluation.support(&goals, &Budget::unlimited()).unwrap();

    let mut known = BTreeSet::from_iter(support.facts().iter().map(|it| (it.predicate(), it.arguments().to_vec())));
    assert!(known.is_subset(&naive.given) && known.len() == support.facts().len());
    let mut is_violated = false;
    for step in support.steps() {
        let (head, body): (Vec<_>, Vec<_>) =
            clause(&naive, evaluation, step).into_iter().partition(|literal| literal.1);
        assert!(!is_violated && head.len() <= 1 && body.iter().all(|(atom, _)| known.contains(atom)));
        is_violated = head.is_empty();
        known.extend(head.into_iter().map(|(atom, _)| atom));
    }
    for (atom, reason) in atoms.iter().zip(support.reasons()) {
        assert!(match reason {
            Reason::Derived => atom.as_ref().map_or(is_violated, |atom| known.contains(atom)),
            Reason::Cases(core) => {
                entails(&known, &core.iter().map(|it| clause(&naive, evaluation, it)).collect(), atom.as_ref())
            }
            Reason::NotEntailed => !naive.entails(atom.as_ref()),
        });
    }
}

fn clause<'a>(naive: &Naive<'a>, evaluation: &Evaluation, instance: &Instance<'a>) -> crate::naive::Clause<'a> {
    naive.clause(&evaluation.program().rules()[instance.rule()], instance.values())
}

#[test]
fn support_entails_its_goals() {
    let check = |case: &Case| [2, 100].into_iter().for_each(|count| assert_supported(&evaluate(case), count));
    for_all(prop_oneof![horn(), disjunctive()], 1, check);
    for_all(propositional(), 20, check);
    for_all(large(), 300, check);
}

#[test]
fn an_inconsistency_and_nothing_else_has_a_violation() {
    for_all(prop_oneof![horn(), disjunctive(), propositional()], 2, |case| {
        let evaluation = evaluate(case);
        let violation = evaluation.violation(&Budget::unlimited()).unwrap();
        assert_eq!(violation.is_some(), evaluation.status() == Status::Inconsistent);
        let naive = Naive::new(evaluation.program(), evaluation.facts());
        if let Some(instance) = &violation {
            let clause = clause(&naive, &evaluation, instance);
            assert!(clause.iter().all(|literal| !literal.1) && naive.clauses.contains(&clause));
        }
    });
}
