//! Conden: replace a clause by an instance that is a proper subclause of it.

use qar_clause::{Clause, ClauseId, Context, Rule, Step, Subsumer};
use qar_term::TermBank;

/// Conden, as often as it applies. Variables keep their numbers.
///
/// ```text
///      C
///  ─────────   Conden(C) is a proper subclause and an instance of C
///  Conden(C)
/// ```
///
/// The result is equivalent to the clause. It is not the shortest such subclause if the search
/// [gave up](Subsumer::gave_up), as it does on hundreds of literals.
///
/// ```
/// use qar_tinf::clause::Clause;
/// use qar_tinf::term::TermBank;
///
/// let mut bank = TermBank::new();
/// let clause = Clause::parse(&mut bank, "~r(X,Y) | ~r(X,Z) | p(X)")?;
/// assert_eq!(qar_tinf::condense(&bank, clause).display(&bank).to_string(), "~r(X0,X2) | p(X0)");
/// # Ok::<(), qar_tinf::term::ParseError>(())
/// ```
pub fn condense(bank: &TermBank, mut clause: Clause) -> Clause {
    let mut subsumer = Subsumer::new();
    while let Some(literals) = subsumer.condenses(bank, clause.literals()) {
        clause = Clause::new(literals);
    }
    clause
}

/// Like [`condense`], for a clause of a derivation. It records each step, and ends early with the budget.
///
/// # Panics
///
/// If the derivation has no clause with this id.
pub fn conden(context: &mut Context, subsumer: &mut Subsumer, mut id: ClauseId) -> ClauseId {
    while let Some(literals) = subsumer.condenses(context.bank, context.derivation.clause(id).literals()) {
        let instance = subsumer.instance(context.derivation.clause(id).variable_bound(context.bank));
        id = context
            .derivation
            .push(Step::new(Clause::new(literals), Rule::Conden, &[id]).with_instances(vec![instance]));
        if context.budget.check().is_err() {
            break;
        }
    }
    id
}
