//! Why the loop does not take a clause.

use qar_clause::{Class, Clause};
use qar_term::{Symbol, TermBank, Var};

/// Why a clause is outside the class that T-Inf decides.
///
/// `Prover` in `qar-core` takes more: it first brings clauses into the class where it can.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum OutsideClass {
    /// A symbol has the wrong number of arguments, or an atom and a term stand in each other's place.
    #[error("the clause has an ill-formed atom")]
    IllFormed,
    /// It has an equation, and T-Inf has no rule for equality.
    #[error("the clause has an equation")]
    Equality,
    /// A compound term has a compound argument.
    #[error("the clause is not simple: a function is applied to a function term")]
    NotSimple,
    /// A compound term lacks a variable of the clause.
    #[error("the clause is not covering: a function term lacks one of its variables")]
    NotCovering,
    /// No negative flat literal has both these variables. They are the same if none has that one.
    #[error("the clause is not loosely guarded: no negative flat literal has {}", both(*.0, *.1))]
    Unguarded(Var, Var),
}

fn both(left: Var, right: Var) -> String {
    if left == right { left.to_string() } else { format!("both {left} and {right}") }
}

/// Checks that a clause is ground or (loosely) guarded, or else a query clause if those are wanted.
pub(crate) fn check_class(bank: &TermBank, clause: &Clause, takes_queries: bool) -> Result<(), OutsideClass> {
    let literals = clause.literals();
    if !literals.iter().all(|literal| bank.is_atom(literal.atom())) {
        return Err(OutsideClass::IllFormed);
    }
    if literals.iter().any(|literal| literal.predicate(bank) == Symbol::EQUALITY) {
        return Err(OutsideClass::Equality);
    }
    match clause.class(bank) {
        Some(class) if class != Class::Query || takes_queries => Ok(()),
        _ if !clause.is_simple(bank) => Err(OutsideClass::NotSimple),
        _ => Err(match clause.unjoined(bank).filter(|_| clause.is_covering(bank)) {
            Some((left, right)) => OutsideClass::Unguarded(left, right),
            None => OutsideClass::NotCovering,
        }),
    }
}
