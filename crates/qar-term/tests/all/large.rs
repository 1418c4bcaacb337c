//! Inputs on which a recursive or a quadratic algorithm would not come back.

use qar_term::{Matcher, Renaming, Term, TermBank, Unifier, VariableNames};

const N: usize = 100_000;

fn nested(innermost: &str) -> String {
    format!("{}{innermost}{}", "f(".repeat(N), ")".repeat(N))
}

#[test]
fn a_deep_term_is_parsed_printed_matched_and_unified() {
    let (mut bank, mut names) = (TermBank::new(), VariableNames::new());
    let [open, ground] = ["X0", "a"].map(|innermost| bank.parse_term(&nested(innermost), &mut names).unwrap());
    assert!(bank.display(open).to_string() == nested("X0"));

    let mut matcher = Matcher::new();
    assert!(matcher.matches(&bank, open, ground));
    assert_eq!(matcher.apply(&mut bank, open), ground);

    let mut unifier = Unifier::new();
    assert!(!unifier.unify(&bank, Term::var(0).in_scope(0), open.in_scope(0)));
    assert!(unifier.unify(&bank, open.in_scope(0), ground.in_scope(0)));
    assert_eq!(unifier.apply(&mut bank, open.in_scope(0), &mut Renaming::new()), ground);
}

#[test]
fn exponentially_large_instances_are_unified_with_each_other() {
    let mut bank = TermBank::new();
    let (f, g) = (bank.function("f", N), bank.function("g", 2));
    let pairs: Vec<Term> = (0..N).map(|index| bank.app(g, &[Term::var(index); 2])).collect();
    let (left, right) = (bank.app(f, &Vec::from_iter((1..=N).map(Term::var))), bank.app(f, &pairs));
    let mut unifier = Unifier::new();
    assert!((0..2).all(|scope| unifier.unify(&bank, left.in_scope(scope), right.in_scope(scope))));
    assert!(!unifier.unify(&bank, Term::var(0).in_scope(0), Term::var(N).in_scope(0)));
    assert!(unifier.unify(&bank, Term::var(N).in_scope(0), Term::var(N).in_scope(1)));

    let mut renaming = Renaming::new();
    let [first, second] = [0, 1].map(|scope| unifier.apply(&mut bank, Term::var(N).in_scope(scope), &mut renaming));
    assert_eq!((first, bank.depth(first)), (second, N));
}

#[test]
fn a_long_chain_of_variables_is_compressed() {
    let mut bank = TermBank::new();
    let f = bank.function("f", N);
    let (same, different) = (bank.app(f, &vec![Term::var(0); N]), bank.app(f, &Vec::from_iter((1..=N).map(Term::var))));
    let mut unifier = Unifier::new();
    assert!(unifier.unify(&bank, same.in_scope(0), different.in_scope(0)));
    assert_eq!(unifier.apply(&mut bank, different.in_scope(0), &mut Renaming::new()), same);
}
