//! LPO is a simplification ordering, total on ground terms.

use std::cmp::Ordering::{self, Greater, Less};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use qar_order::{Lpo, Precedence};
use qar_term::{Term, TermBank, VariableNames, View};

fn parse<const N: usize>(texts: [&str; N]) -> (TermBank, [Term; N]) {
    let (mut bank, mut names) = (TermBank::new(), VariableNames::new());
    let terms = texts.map(|text| bank.parse_term(text, &mut names).unwrap());
    (bank, terms)
}

fn compare_atoms(left: &str, right: &str) -> Option<Ordering> {
    let (mut bank, mut names) = (TermBank::new(), VariableNames::new());
    let [left, right] = [left, right].map(|text| bank.parse_atom(text, &mut names).unwrap());
    Lpo::default().compare(&bank, left, right)
}

#[test]
fn functions_are_above_constants_and_constants_above_predicates() {
    assert_eq!(compare_atoms("p(X,a)", "q(f(X))"), Some(Less));
    assert_eq!(compare_atoms("p", "q(a)"), Some(Less));
    assert_eq!(compare_atoms("p(X,f(X,Y))", "p(Y,f(X,Y))"), None);
}

#[test]
fn a_listed_symbol_comes_first_and_a_definer_last() {
    let mut bank = TermBank::new();
    let (definer, p, q) = (bank.fresh_predicate("d", 0), bank.predicate("p", 0), bank.predicate("q", 0));
    assert_eq!(Precedence::new().compare(&bank, p, q), Greater);
    assert_eq!(Precedence::descending([q]).compare(&bank, p, q), Less);
    assert_eq!(Precedence::new().compare(&bank, definer, q), Less);
}

#[test]
fn a_negative_literal_is_just_above_its_atom() {
    let (bank, [a, b]) = parse(["a", "b"]);
    let greater = |left, right| Lpo::default().literal_greater(&bank, left, right);
    assert!(greater((false, b), (true, b)) && !greater((true, b), (false, b)) && greater((true, a), (false, b)));
}

#[test]
fn deep_terms_are_compared() {
    let [s, t] = ["a", "b"].map(|innermost| format!("{}{innermost}{}", "f(".repeat(50_000), ")".repeat(50_000)));
    let (bank, [s, t]) = parse([&s, &t]);
    assert_eq!(Lpo::default().compare(&bank, t, s), Some(Less));
}

fn term(leaves: &'static [&'static str]) -> impl Strategy<Value = String> {
    prop::sample::select(leaves).prop_map(String::from).prop_recursive(5, 12, 2, |inner| {
        let symbols = prop::sample::select(&["g(", "h("][..]);
        prop_oneof![
            (symbols, inner.clone()).prop_map(|(symbol, t)| format!("{symbol}{t})")),
            (inner.clone(), inner).prop_map(|(s, t)| format!("f({s},{t})"))
        ]
    })
}

/// The textbook's definition.
fn naive(bank: &TermBank, s: Term, t: Term) -> bool {
    let View::App(f, ss) = bank.view(s) else { return false };
    ss.iter().any(|&u| u == t || naive(bank, u, t))
        || matches!(bank.view(t), View::App(g, ts) if ts.iter().all(|&u| naive(bank, s, u))
        && match Precedence::new().compare(bank, f, g) {
            Ordering::Equal => ss.iter().zip(ts).find(|(u, v)| u != v).is_some_and(|(&u, &v)| naive(bank, u, v)),
            order => order == Greater,
        })
}

const OPEN: &[&str] = &["X", "Y", "a"];

proptest! {
    #![proptest_config(Config { cases: 1000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn it_is_a_simplification_ordering(s in term(OPEN), t in term(OPEN), u in term(OPEN)) {
        let (mut bank, [s, t, u, in_s, in_t]) = parse([&s, &t, &u, &format!("f({u},{s})"), &format!("f({u},{t})")]);
        let [s_instance, t_instance] = [s, t].map(|term| bank.substitute(term, |_| u));
        let greater = |s, t| Lpo::default().greater(&bank, s, t);
        prop_assert_eq!(greater(s, t), naive(&bank, s, t));
        prop_assert!(!greater(s, s) && greater(in_s, s));
        if greater(s, t) {
            prop_assert!(!greater(t, s) && (!greater(t, u) || greater(s, u)));
            prop_assert!(greater(in_s, in_t) && greater(s_instance, t_instance));
        }
    }

    #[test]
    fn it_is_total_on_ground_terms(s in term(&["a", "b"]), t in term(&["a", "b"])) {
        let (bank, [s, t]) = parse([&s, &t]);
        prop_assert!(Lpo::default().compare(&bank, s, t).is_some());
    }
}
