//! Small inputs with exact results.

use std::sync::Arc;

use qar_budget::{Budget, Stop};
use qar_eval::{Evaluation, Options, Status};
use qar_program::Constant::Name;

use crate::case::{evaluate, facts, printed, program};

fn assert_answers(rules: &str, data: &str, expected: &str) {
    let evaluation = evaluate(rules, data);
    assert_eq!((evaluation.status(), printed(&evaluation).as_str()), (Status::Consistent, expected));
}

fn assert_blames(rules: &str, data: &str, origin: &str, values: &[&str]) {
    let evaluation = evaluate(rules, data);
    assert_eq!((evaluation.status(), printed(&evaluation).as_str()), (Status::Inconsistent, ""));
    let violation = evaluation.violation(&Budget::unlimited()).unwrap().unwrap();
    assert_eq!(evaluation.program().rules()[violation.rule()].origin(), origin);
    assert_eq!(Vec::from_iter(violation.values().iter().map(|value| value.text())), values);
}

#[test]
fn an_answer_may_hold_in_every_case_but_in_no_single_one() {
    assert_answers("a(X) | b(X) :- p(X). q(X) :- a(X). q(X) :- b(X). qa(X) :- a(X).", "p(k) a(m)", "q(k) q(m) qa(m)");
}

#[test]
fn unknown_values_join_but_do_not_answer() {
    assert_answers("q(X) :- r(X,Y), a(Y). q(X) :- a(X).", "r(k,_1) a(_1)", "q(k)");
}

#[test]
fn rows_are_sorted_by_all_their_texts_before_their_kinds() {
    assert_answers("q(X,Y) :- r(X,Y).", r#"r(a,z) r("a,b) r(B,z) r(a,b)"#, "q(B,z) q(a,b) q(a,b) q(a,z)");
}

#[test]
fn the_domain_has_the_constants_of_facts_and_rules() {
    assert_answers("q(X) :- dom(X). p(m) :- never().", "unread(k)", "q(k) q(m)");
}

#[test]
fn equated_constants_join_and_answer_under_both_names() {
    let mut facts = facts("r(a,b) p(c)");
    facts.equate(Name("b"), Name("c")).unwrap();
    let program = program("q(X,Y) :- r(X,Y), p(Y).");
    let evaluation = Evaluation::run(program, facts, Options::default(), &Budget::unlimited());
    let rows = evaluation.answers().flat_map(|answers| answers.rows());
    assert_eq!(Vec::from_iter(rows.map(|row| row.to_string())), ["(a, b)", "(a, c)"]);
}

#[test]
fn facts_are_never_about_a_query() {
    assert_answers("q(X) :- p(X).", "q(k) p(m)", "q(m)");
}

#[test]
fn inverse_copies_keep_their_columns_apart() {
    assert_answers("r(X,Y) :- s(Y,X). s(X,Y) :- r(Y,X). u(X,Y) :- s(Y,X). q(X,Y) :- u(X,Y).", "r(a,b)", "q(a,b)");
}

#[test]
fn a_ring_of_copies_that_nothing_fills_is_empty() {
    assert_answers("r(X,Y) :- s(Y,X). s(X,Y) :- r(X,Y). s(a,b) | n(). q(X,Y) :- r(X,Y).", "", "");
}

#[test]
fn a_horn_violation_has_its_instance() {
    assert_blames("b(Y) :- r(X,Y). :- c(X). :- a(X), b(X). q(X) :- a(X).", "r(k,m) a(k) a(m)", ":- a(X), b(X)", &["m"]);
}

#[test]
fn a_constraint_that_could_be_avoided_is_not_blamed() {
    let rules = "c(X) | d(X) :- p(X). :- c(X), a(X). a(X) | b(X) :- p(X). e(X) :- a(X). e(X) :- b(X). :- e(X), bad(X).";
    assert_blames(rules, "p(k) p(m) bad(m)", ":- e(X), bad(X)", &["m"]);
}

#[test]
fn the_empty_clause_is_its_own_violation() {
    assert_blames(":- .", "", ":-", &[]);
}

#[test]
fn a_spent_budget_gives_no_verdict() {
    let budget = Budget::unlimited();
    budget.cancel();
    let mut evaluation = Evaluation::run(program("q(X) :- p(X)."), facts("p(k)"), Options::default(), &budget);
    assert_eq!(evaluation.status(), Status::Unknown(Stop::Cancelled));
    assert!(evaluation.answers().all(|answers| !answers.is_complete()));
    evaluation.add_facts(&facts("p(m)"), &Budget::unlimited());
    assert_eq!((evaluation.status(), printed(&evaluation).as_str()), (Status::Consistent, "q(k) q(m)"));
}

#[test]
fn one_program_serves_several_threads() {
    let shared = Arc::new(program("q(X) :- p(X)."));
    let threads = ["p(k)", "p(m)"].map(|data| {
        let shared = Arc::clone(&shared);
        std::thread::spawn(move || Evaluation::run(shared, facts(data), Options::default(), &Budget::unlimited()))
    });
    assert_eq!(threads.map(|thread| printed(&thread.join().unwrap())), ["q(k)", "q(m)"]);
}
