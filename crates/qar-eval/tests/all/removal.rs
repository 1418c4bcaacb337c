//! Random sequences of additions and removals, against fresh runs on the facts that are left.

use std::collections::BTreeSet;

use proptest::prop_oneof;
use qar_budget::Budget;
use qar_eval::{Evaluation, Facts, Status};

use crate::case::{constant, facts, options, printed, program, rows};
use crate::generate::{Case, Dice, disjunctive, horn, large};
use crate::properties::{for_all, run};

const EQUATIONS: [&str; 4] = ["c0=c1", "c1=c4", "c0=c4", "_u=c5"];

/// The facts and the equations among the items.
fn facts_of<'a>(items: impl IntoIterator<Item = &'a str>) -> Facts {
    let (equations, atoms): (Vec<_>, Vec<_>) = items.into_iter().partition(|item| item.contains('='));
    let mut facts = facts(&atoms.concat());
    for (left, right) in equations.iter().filter_map(|equation| equation.split_once('=')) {
        facts.equate(constant(left), constant(right)).unwrap();
    }
    facts
}

/// Makes so many random changes. One in `stops` of them gets a budget that is likely to end.
fn check_changes(case: &Case, changes: usize, stops: usize) {
    let mut dice = Dice((case.rules.len() * 1000 + case.facts.len()) as u64);
    let equations = &EQUATIONS[..if dice.below(4) == 0 { EQUATIONS.len() } else { 0 }];
    let pool = Vec::from_iter(case.facts.iter().map(String::as_str).chain(equations.iter().copied()));
    let mut present = BTreeSet::from_iter(pool.iter().copied());
    let mut evaluation = run(case, facts_of(pool.iter().copied()), 1 + dice.below(2), true);
    for _ in 0..changes {
        let share = [1, 2, 4, 4, 10, 10, 10, 30, 100][dice.below(9)];
        let chosen = Vec::from_iter(pool.iter().copied().filter(|_| dice.below(share) == 0));
        let (change, unlimited) = (facts_of(chosen.iter().copied()), Budget::unlimited());
        let budget = if dice.below(stops) == 0 { unlimited.with_checks(dice.below(40)) } else { Budget::unlimited() };
        if dice.below(2) == 0 {
            evaluation.add_facts(&change, &budget);
            if pool.len() > 500 && matches!(evaluation.status(), Status::Unknown(_)) {
                // So many facts may have been copied only in part.
                evaluation.add_facts(&change, &Budget::unlimited());
            }
            present.extend(chosen);
        } else if evaluation.remove_facts(&change, &budget).is_ok() {
            chosen.iter().for_each(|item| _ = present.remove(item));
        }
        assert_agrees(&evaluation, &run(case, facts_of(present.iter().copied()), 1, false));
    }
}

fn assert_agrees(updated: &Evaluation, fresh: &Evaluation) {
    match (updated.status(), fresh.status()) {
        (Status::Unknown(_), Status::Inconsistent) => {}
        (Status::Unknown(_), _) => {
            for (some, all) in rows(updated).into_iter().zip(rows(fresh)) {
                assert!(BTreeSet::from_iter(some).is_subset(&BTreeSet::from_iter(all)));
            }
        }
        (status, expected) => {
            assert_eq!((status, rows(updated)), (expected, rows(fresh)));
            assert!(status == Status::Inconsistent || updated.blank_rows() == fresh.blank_rows());
        }
    }
}

#[test]
fn changes_agree_with_fresh_runs() {
    for_all(horn(), 1, |case| check_changes(case, 12, usize::MAX));
    for_all(large(), 100, |case| check_changes(case, 6, usize::MAX));
}

#[test]
fn stopped_changes_give_only_certain_rows_and_are_finished_later() {
    for_all(prop_oneof![horn(), disjunctive()], 2, |case| check_changes(case, 12, 3));
    for_all(large(), 200, |case| check_changes(case, 6, 2));
}

#[test]
fn changes_to_cyclic_graphs_agree_with_fresh_runs() {
    let programs = [
        "p(X,Y) :- e(X,Y). p(X,Z) :- p(X,Y), e(Y,Z). q(X,Y) :- p(X,Y).",
        "e(X,Z) :- e(X,Y), e(Y,Z). q(X,Y) :- e(X,Y). q(X) :- e(X,X).",
        "a(Y) :- b(X), e(X,Y). b(Y) :- a(X), e(X,Y). n() :- b(c0). a(c1) :- n(). q(X) :- a(X), b(X). q() :- n().",
    ];
    for (rules, seed) in programs.into_iter().flat_map(|rules| (0..40).map(move |seed| (rules, seed))) {
        let mut dice = Dice(seed);
        let edges = (0..20 + seed).map(|_| format!("e(c{},c{})", dice.below(20), dice.below(20)));
        let facts = edges.chain(["a(c0)".into(), "a(c7)".into()]).collect();
        check_changes(&Case { rules: rules.into(), facts }, 20, usize::MAX);
    }
}

#[test]
fn a_removal_derives_again_only_what_lost_its_oldest_reason() {
    let chain = String::from_iter((0..1000).map(|node| format!("e(n{node},n{})", node + 1)));
    let all = facts(&format!("a(s) e(s,l) e(s,r) e(l,n0) e(r,n0) {chain}"));
    let rules = program("a(Y) :- a(X), e(X,Y). q() :- a(n1000).");
    let mut evaluation = Evaluation::run(rules, all, options(1, true), &Budget::unlimited());
    evaluation.remove_facts(&facts("e(s,l)"), &Budget::unlimited()).unwrap();
    assert_eq!((printed(&evaluation).as_str(), evaluation.stats().derived), ("q()", 0));
    evaluation.remove_facts(&facts("e(r,n0)"), &Budget::unlimited()).unwrap();
    assert_eq!((printed(&evaluation).as_str(), evaluation.stats().derived), ("", 0));
}
