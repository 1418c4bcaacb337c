use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use qar_clause::{Budget, Clause, Literal, Stop, Subsumer};
use qar_term::TermBank;

fn with<T>(general: &str, specific: &str, search: fn(&mut Subsumer, &TermBank, &[Literal], &[Literal]) -> T) -> T {
    let mut bank = TermBank::new();
    let [general, specific] = [general, specific].map(|text| Clause::parse(&mut bank, text).unwrap());
    search(&mut Subsumer::new(), &bank, general.literals(), specific.literals())
}

#[test]
fn backtracks_to_find_one_substitution() {
    assert!(with("~r(X,Y) | p(Y)", "~r(a,b) | ~r(b,c) | p(c)", Subsumer::subsumes));
    assert!(!with("~r(X,Y) | p(Y)", "~r(a,b) | ~r(b,c) | p(a)", Subsumer::subsumes));
}

#[test]
fn two_literals_do_not_map_onto_one() {
    assert!(!with("~t(X,Y) | ~t(Y,X) | u(Y,X,X)", "~t(X,X) | u(X,X,X) | p(X)", Subsumer::subsumes));
}

#[test]
fn cuts_exactly_one_literal() {
    assert_eq!(with("~a(X) | b(X)", "c(Y) | ~b(Y) | ~a(Y)", Subsumer::cuts), Some(1));
    assert_eq!(with("~a(X) | b(X)", "a(Y) | ~b(Y)", Subsumer::cuts), None);
    assert_eq!(with("~a(X) | b(X)", "~a(Y) | b(Y)", Subsumer::cuts), None);
}

#[test]
fn a_clause_past_the_effort_still_subsumes_itself() {
    let path = Vec::from_iter((0..2000).map(|index| format!("~r(X{index},X{})", index + 1))).join(" | ");
    assert!(with(&path, &path, Subsumer::subsumes));
}

fn join(count: usize, literal: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(literal)).join(" | ")
}

#[test]
fn a_long_clause_subsumes_its_instance() {
    for count in [450, 2000] {
        let [general, specific] = ["X", "a"].map(|term| join(count, |index| format!("p{index}({term})")));
        assert!(with(&general, &specific, Subsumer::subsumes));
        assert_ne!(with(&general, &specific, Subsumer::try_subsumes), Some(false));
        assert!(!with(&general, &specific.replace("p449(a)", "p449(b)"), Subsumer::subsumes));
    }
}

#[test]
fn too_few_targets_are_counted_and_not_tried() {
    let general = join(30, |index| format!("p(f(X{index}))"));
    let specific = join(29, |index| format!("p(f(a{index}))")) + " | p(b)";
    assert_eq!(with(&general, &specific, Subsumer::try_subsumes), None);
    assert!(!with(&general, &specific, Subsumer::subsumes));
}

#[test]
fn a_hard_test_ends_with_its_budget() {
    // A clique of 12 against a graph that 11 colours suffice for.
    let edges = |nodes: usize, name: &str, joined: fn(usize, usize) -> bool| {
        let pairs = (0..nodes).flat_map(|from| (0..nodes).map(move |to| (from, to)));
        let edges = pairs.filter(|&(from, to)| joined(from, to));
        Vec::from_iter(edges.map(|(from, to)| format!("e({name}{from},{name}{to})"))).join(" | ")
    };
    let (clique, graph) = (edges(12, "X", |i, j| i < j), edges(22, "a", |i, j| i % 11 != j % 11));
    let stopped = with(&clique, &graph, |subsumer, bank, general, specific| {
        (subsumer.subsumes_within(bank, general, specific, &Budget::unlimited().with_checks(100)), subsumer.gave_up())
    });
    assert_eq!(stopped, (Err(Stop::Timeout), true));
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// The padding uses up the effort of the first search, and changes no answer.
    #[test]
    fn the_planned_search_agrees_with_the_plain_one(texts in crate::indexes::clauses()) {
        let padding = join(500, |index| format!("pad{index}"));
        let specific = texts[1..].join(" | ");
        let [general, padded] = [&texts[0], &specific].map(|text| format!("{padding} | {text}"));
        prop_assume!(with(&general, &padded, Subsumer::try_subsumes).is_none());
        let expected = with(&texts[0], &specific, Subsumer::try_subsumes);
        prop_assert_eq!(Some(with(&general, &padded, Subsumer::subsumes)), expected);
    }
}
