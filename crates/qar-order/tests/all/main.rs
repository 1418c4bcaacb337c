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
fn a_constant_may_be_above_a_function() {
    let (mut bank, [a, fb, fa]) = parse(["a", "f(b)", "f(a)"]);
    let precedence = Precedence::exactly([bank.function("a", 0), bank.function("f", 1)]);
    assert_eq!(precedence.display(&bank).to_string(), "a > f > b > =");
    let lpo = Lpo::new(precedence.clone());
    assert_eq!([fb, fa].map(|term| lpo.compare(&bank, a, term)), [Some(Greater), Some(Less)]);
    assert_eq!(Lpo::new(precedence.by_kind()).compare(&bank, a, fb), Some(Less));
}

#[test]
fn clauses_are_compared_as_multisets() {
    let (bank, atoms) = parse(["a", "b", "f(X)", "f(Y)"]);
    let [a, b, x, y] = atoms.map(|atom| (true, atom));
    let compare = |left: &[_], right: &[_]| Lpo::default().compare_clauses(&bank, left, right);
    assert_eq!(compare(&[a, b], &[b, a]), Some(Ordering::Equal));
    assert_eq!(compare(&[a, a], &[a, b, b]), Some(Greater));
    assert_eq!(compare(&[], &[b]), Some(Less));
    assert_eq!(compare(&[x, a], &[x, b]), Some(Greater));
    assert_eq!(compare(&[x], &[y]), None);
    assert_eq!(Lpo::default().compare_literals(&bank, b, (false, b.1)), Some(Less));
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
    fn ground_clauses_compare_as_their_sorted_literals(
        texts in prop::array::uniform3(term(&["a", "b"])),
        picks in prop::array::uniform2(prop::collection::vec((any::<bool>(), 0..3usize), 0..5)),
    ) {
        let (mut bank, atoms) = parse([&texts[0], &texts[1], &texts[2]]);
        let lpo = Lpo::new(Precedence::exactly([bank.function("b", 0), bank.function("h", 1)]));
        let order = |left, right| lpo.compare_literals(&bank, left, right).unwrap();
        let [mut left, mut right] = picks.map(|picks| Vec::from_iter(picks.iter().map(|&(sign, at)| (sign, atoms[at]))));
        let found = lpo.compare_clauses(&bank, &left, &right);
        left.sort_by(|&s, &t| order(t, s));
        right.sort_by(|&s, &t| order(t, s));
        let first_difference = left.iter().zip(&right).map(|(&s, &t)| order(s, t)).find(|order| order.is_ne());
        prop_assert_eq!(found, first_difference.or(Some(left.len().cmp(&right.len()))));
    }

    #[test]
    fn it_is_total_on_ground_terms(s in term(&["a", "b"]), t in term(&["a", "b"])) {
        let (bank, [s, t]) = parse([&s, &t]);
        prop_assert!(Lpo::default().compare(&bank, s, t).is_some());
    }
}
