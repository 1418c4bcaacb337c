//! The unifier alone: two small terms, and two whose common instance is exponentially large.

use qar_term::{ParseError, Renaming, Term, TermBank, Unifier, VariableNames};

fn main() -> Result<(), ParseError> {
    let mut bank = TermBank::new();
    let mut unifier = Unifier::new();

    // The terms are in two scopes, so their two X are different variables.
    let left = bank.parse_term("knows(X, mother(X))", &mut VariableNames::new())?.in_scope(0);
    let right = bank.parse_term("knows(friend(X), Y)", &mut VariableNames::new())?.in_scope(1);
    assert!(unifier.unify(&bank, left, right));
    let unified = unifier.apply(&mut bank, left, &mut Renaming::new());
    println!("{}", bank.display(unified));
    unifier.clear();

    // f(x1, …, xn) = f(g(x0,x0), …, g(xn-1,xn-1))
    let n = 100_000;
    let (f, g) = (bank.function("f", n), bank.function("g", 2));
    let variables: Vec<Term> = (1..=n).map(Term::var).collect();
    let pairs: Vec<Term> = (0..n).map(|index| bank.app(g, &[Term::var(index); 2])).collect();
    let (left, right) = (bank.app(f, &variables).in_scope(0), bank.app(f, &pairs).in_scope(0));
    assert!(unifier.unify(&bank, left, right));
    let unified = unifier.apply(&mut bank, left, &mut Renaming::new());
    println!("a common instance of depth {}", bank.depth(unified));
    Ok(())
}
