//! Inputs that are large in one way each. Most would not end if their fast path were missing.

use qar_budget::{Budget, Stop};
use qar_eval::{Evaluation, Status};
use qar_program::Constant;

use crate::case::{evaluate, facts, options, printed, program, rows};

fn each(count: usize, separator: &str, text: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(text)).join(separator)
}

fn counts(evaluation: &Evaluation) -> Vec<usize> {
    assert_eq!(evaluation.status(), Status::Consistent);
    evaluation.answers().map(|answers| answers.len()).collect()
}

#[test]
fn a_ring_of_many_rules() {
    let ring = each(50_000, "", |it| format!("p{}(X) :- p{it}(X), a(X).", (it + 1) % 50_000));
    assert_eq!(printed(&evaluate(&(ring + "q(X) :- p0(X)."), "p1(k) p1(m) a(k)")), "q(k)");
}

#[test]
fn a_long_chain_of_copies() {
    let chain = each(50_001, "", |it| format!("p{}(X,Y) :- p{it}(Y,X).", it + 1));
    assert_eq!(printed(&evaluate(&(chain + "q(X,Y) :- p50001(X,Y)."), "p0(a,b)")), "q(b,a)");
}

#[test]
fn a_long_recursion_towards_a_constant() {
    let rules = "r(X,Y) :- e(X,Y). r(X,Z) :- r(X,Y), e(Y,Z). q(Y) :- r(n0,Y).";
    assert_eq!(counts(&evaluate(rules, &each(50_000, "", |it| format!("e(n{it},n{})", it + 1)))), [50_000]);
}

#[test]
fn a_path_of_hundreds_of_atoms_with_exponentially_many_matches() {
    let rules = format!("q(X0,X300) :- {}.", each(300, ",", |it| format!("e(X{it},X{})", it + 1)));
    assert_eq!(counts(&evaluate(&rules, &each(25, "", |it| format!("e(n{},n{})", it / 5, it % 5)))), [25]);
}

#[test]
fn hundreds_of_columns() {
    let [forth, back] = [each(300, ",", |it| format!("X{it}")), each(300, ",", |it| format!("X{}", 299 - it))];
    let rules = format!("a({forth}) | b({back}) :- p({forth}). q({back}) :- a({forth}). q({forth}) :- b({forth}).");
    let expected = format!("q({})", each(300, ",", |it| format!("c{}", 299 - it)));
    assert_eq!(printed(&evaluate(&rules, &format!("p({})", each(300, ",", |it| format!("c{it}"))))), expected);
}

#[test]
fn triangles_around_a_hub() {
    let edges = each(100_000, "", |it| format!("e(hub,n{it}) e(n{it},hub)")) + "e(n0,n1)";
    assert_eq!(counts(&evaluate("q(X,Y,Z) :- e(X,Y), e(Y,Z), e(Z,X).", &edges)), [3]);
}

#[test]
fn one_fact_many_times() {
    let rules = "q(A,B,C,D,E) :- e(A,B), e(B,C), e(C,D), e(D,E).";
    assert_eq!(printed(&evaluate(rules, &"e(k,k)".repeat(5000))), "q(k,k,k,k,k)");
}

#[test]
fn one_disjunction_behind_many_answers_on_any_number_of_threads() {
    let rules = "a(Y) | b(Y) :- r(X,Y). c(X) :- r(X,Y), a(Y). d(X) :- r(X,Y), b(Y). q(X) :- c(X). q(X) :- d(X).
                 qc(X) :- c(X). qd(X,Y) :- d(X), r(X,Y). qr(Y,X) :- r(X,Y).";
    let data = each(120_000, "", |it| format!("r(s{it},course{})", if it % 2 == 0 { 0 } else { it % 1000 }));
    let [one, three] =
        [1, 3].map(|it| Evaluation::run(program(rules), facts(&data), options(it, false), &Budget::unlimited()));
    assert_eq!(counts(&one), [120_000, 0, 0, 120_000]);
    assert!(rows(&one).iter().all(|rows| rows.is_sorted()) && rows(&one) == rows(&three));
}

#[test]
fn many_texts_with_long_common_prefixes_are_sorted() {
    let text = |it: usize| format!("{}{}", "é".repeat(it % 7 * 5), it.wrapping_mul(0x9e37_79b9) % 1_000_003);
    let data =
        each(300_000, "", |it| format!("p({})", text(it))) + &each(9000, "", |it| format!("r(\"{0},{0})", text(it)));
    let program = program("q(X) :- p(X). q(X,Y) :- r(X,Y). q(Y,X) :- r(X,Y).");
    let evaluation = Evaluation::run(program, facts(&data), options(2, false), &Budget::unlimited());
    assert_eq!(counts(&evaluation), [300_000, 18_000]);
    let texts = |row: &Vec<Constant>| Vec::from_iter(row.iter().map(Constant::to_string));
    assert!(rows(&evaluation).iter().all(|rows| rows.is_sorted_by_key(texts)));
}

#[test]
fn an_update_derives_only_what_is_new() {
    let (rules, data) = ("q(X,Z) :- e(X,Y), e(Y,Z).", each(5000, "", |it| format!("e(n{it},n{})", it + 1)));
    let mut evaluation = Evaluation::run(program(rules), facts(&data), options(1, true), &Budget::unlimited());
    evaluation.add_facts(&facts("e(n5000,n0)"), &Budget::unlimited());
    assert_eq!((counts(&evaluation), evaluation.stats().derived), (vec![5001], 2));
}

#[test]
fn a_stop_in_the_solver_leaves_the_certain_rows() {
    let pigeons =
        each(15, "", |it| format!("pigeon(p{it})") + &each(it, "", |other| format!("differ(p{it},p{other})")));
    // A hole takes two pigeons, which is beyond the solver's counting.
    let holes = each(7, "|", |hole| format!("in(X,h{hole})"));
    let rules =
        format!("{holes} :- pigeon(X). :- in(X,H), in(Y,H), in(Z,H), differ(X,Y), differ(Y,Z). q(X) :- pigeon(X).");
    let (program, facts) = (program(&rules), facts(&pigeons));
    let budget = Budget::unlimited().with_checks(2000);
    let evaluation = Evaluation::run(program, facts, options(1, false), &budget);
    assert_eq!(evaluation.status(), Status::Unknown(Stop::Timeout));
    assert_eq!(Vec::from_iter(evaluation.answers().map(|it| (it.len(), it.is_complete()))), [(15, false)]);
}

#[test]
fn a_stop_in_a_join_leaves_some_of_its_rows() {
    let (program, facts) = (program("q(X,Y) :- p(X), p(Y)."), facts(&each(100_000, "", |it| format!("p(n{it})"))));
    let budget = Budget::unlimited().with_checks(2000);
    let evaluation = Evaluation::run(program, facts, options(1, false), &budget);
    assert_eq!(evaluation.status(), Status::Unknown(Stop::Timeout));
    assert!(evaluation.answers().all(|answers| !answers.is_empty() && !answers.is_complete()));
}

#[test]
fn the_rows_of_a_stopped_recursion_reach_the_queries() {
    let program = program("t(X,Y) :- e(X,Y). t(X,Z) :- t(X,Y), t(Y,Z). s(Y) :- t(n0,Y). q(Y) :- s(Y), e(Y,Z).");
    let facts = facts(&each(20_000, "", |it| format!("e(n{it},n{})", it + 1)));
    let budget = Budget::unlimited().with_checks(2000);
    let evaluation = Evaluation::run(program, facts, options(1, false), &budget);
    assert_eq!(evaluation.status(), Status::Unknown(Stop::Timeout));
    assert!(printed(&evaluation).starts_with("q(n1)"));
}
