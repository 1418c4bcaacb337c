//! A term type that the crate does not know gets the same results as the bank's.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use qar_term::{Matcher, Renaming, Substitution, Term, TermBank, TermRef, Unifier, Var, VariableNames};

use crate::properties::term;

/// An arena that does not share equal terms. A node has the top of a bank's term, and its arguments.
#[derive(Default)]
struct Arena(Vec<(Result<Var, qar_term::Symbol>, Vec<usize>)>);

impl Arena {
    fn copy(&mut self, bank: &TermBank, term: Term) -> usize {
        let arguments = bank.args(term).iter().map(|&argument| self.copy(bank, argument)).collect();
        self.0.push((term.as_var().ok_or_else(|| bank.head(term).unwrap()), arguments));
        self.0.len() - 1
    }
}

#[derive(Clone, Copy)]
struct Handle<'a>(&'a Arena, usize);

impl TermRef for Handle<'_> {
    type Variable = Var;
    type Id = usize;

    fn variable(self) -> Option<Var> {
        self.0.0[self.1].0.ok()
    }

    fn same_symbol(self, other: Self) -> bool {
        self.0.0[self.1].0 == other.0.0[other.1].0
    }

    fn arguments(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        self.0.0[self.1].1.iter().map(move |&index| Handle(self.0, index))
    }

    fn id(self) -> usize {
        self.1
    }
}

fn instance<'a>(bank: &mut TermBank, substitution: &Substitution<Handle<'a>>, term: Handle<'a>) -> Term {
    substitution.apply(term, |Handle(arena, index), arguments| match arena.0[index].0 {
        Ok(var) => var.into(),
        Err(symbol) => bank.app(symbol, &arguments),
    })
}

#[test]
fn a_deep_and_exponentially_large_instance_is_built() {
    const N: usize = 50_000;
    let (mut bank, mut arena) = (TermBank::new(), Arena::default());
    let (f, g) = (bank.function("f", N), bank.function("g", 2));
    let pairs: Vec<Term> = (0..N).map(|index| bank.app(g, &[Term::var(index); 2])).collect();
    let variables: Vec<Term> = (1..=N).map(Term::var).collect();
    let terms = [bank.app(f, &variables), bank.app(f, &pairs), Term::var(0), Term::var(N)];
    let [left, right, first, last] = terms.map(|term| arena.copy(&bank, term)).map(|at| Handle(&arena, at));
    let mut substitution = Substitution::new();
    assert!(substitution.unify(left, right));
    assert!(!substitution.unify(first, last));
    let built = instance(&mut bank, &substitution, last);
    assert_eq!((bank.depth(built), substitution.bindings().count()), (N, N));
}

proptest! {
    #![proptest_config(Config { cases: 2000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn it_agrees_with_the_bank(left in term(), right in term()) {
        let (mut bank, mut names, mut arena) = (TermBank::new(), VariableNames::new(), Arena::default());
        let [s, t] = [left, right].map(|text| bank.parse_term(&text, &mut names).unwrap());
        let [left, right] = [s, t].map(|term| arena.copy(&bank, term)).map(|at| Handle(&arena, at));

        let (mut unifier, mut substitution) = (Unifier::new(), Substitution::new());
        prop_assert_eq!(substitution.unify(left, right), unifier.unify(&bank, s.in_scope(0), t.in_scope(0)));
        let expected = unifier.apply(&mut bank, s.in_scope(0), &mut Renaming::keeping(names.len()));
        prop_assert_eq!(instance(&mut bank, &substitution, left), expected);

        substitution.clear();
        let matched = substitution.matches(left, right);
        prop_assert_eq!(matched, Matcher::new().matches(&bank, s, t));
        prop_assert_eq!(instance(&mut bank, &substitution, left), if matched { t } else { s });
    }
}
