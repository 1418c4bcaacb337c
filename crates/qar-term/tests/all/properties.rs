use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use qar_term::{Matcher, Renaming, Term, TermBank, Unifier, VariableNames, View};

pub fn term() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec!["X", "Y", "Z", "W", "X", "Y", "a"]).prop_map(String::from);
    leaf.prop_recursive(3, 12, 2, |inner| {
        prop_oneof![1 => inner.clone().prop_map(|t| format!("g({t})")), 3 => (inner.clone(), inner).prop_map(|(s, t)| format!("f({s},{t})"))]
    })
}

/// Robinson's algorithm on whole terms: the common instance under a most general unifier.
fn naive(bank: &mut TermBank, mut left: Term, mut right: Term) -> Option<Term> {
    while left != right {
        let (mut s, mut t) = (left, right);
        while let (View::App(f, ss), View::App(g, ts)) = (bank.view(s), bank.view(t)) {
            (s, t) = ss.iter().copied().zip(ts.iter().copied()).find(|(s, t)| s != t).filter(|_| f == g)?;
        }
        let (var, value) = s.as_var().map(|var| (var, t)).or(t.as_var().map(|var| (var, s)))?;
        let mut occurs = false;
        bank.for_each_var(value, |other| occurs |= other == var);
        if occurs {
            return None;
        }
        [left, right] = [left, right].map(|term| bank.substitute(term, |v| if v == var { value } else { v.into() }));
    }
    Some(left)
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn the_unifier_is_most_general(left in term(), right in term()) {
        let (mut bank, mut names, mut unifier) = (TermBank::new(), VariableNames::new(), Unifier::new());
        let [left, right] = [left, right].map(|text| bank.parse_term(&text, &mut names).unwrap());
        let expected = naive(&mut bank, left, right);
        prop_assert_eq!(unifier.unify(&bank, left.in_scope(0), right.in_scope(0)), expected.is_some());
        if let Some(expected) = expected {
            let mut renaming = Renaming::new();
            let [s, t] = [left, right].map(|term| unifier.apply(&mut bank, term.in_scope(0), &mut renaming));
            prop_assert_eq!(s, t);
            prop_assert!(Matcher::new().matches(&bank, s, expected) && Matcher::new().matches(&bank, expected, s));
        }
    }

    #[test]
    fn a_pattern_matches_exactly_its_instances(pattern in term(), image in term(), other in term()) {
        let (mut bank, mut names, mut matcher) = (TermBank::new(), VariableNames::new(), Matcher::new());
        let [pattern, image, other] = [pattern, image, other].map(|text| bank.parse_term(&text, &mut names).unwrap());
        let instance = bank.substitute(pattern, |var| if var.index() == 0 { image } else { other });
        prop_assert!(matcher.matches(&bank, pattern, instance));
        matcher.clear();
        prop_assert!(!matcher.matches(&bank, pattern, other) || matcher.apply(&mut bank, pattern) == other);
    }
}
