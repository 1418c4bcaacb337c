//! Delete: drop a clause that no refutation and no answer needs.
//!
//! ```text
//!  N ∪ {C}
//!  ───────   C is a tautology, or a clause of N subsumes it
//!     N
//! ```
//!
//! The paper deletes variants; subsumption, which the store finds, takes in that case.

use qar_clause::{Clause, Literal};
use qar_term::TermBank;

use crate::Refinement;

/// Whether the clause can be deleted whatever else is kept.
pub(crate) fn is_needless(bank: &TermBank, refinement: &Refinement, clause: &Clause) -> bool {
    is_tautology(clause) || refinement.is_useless(bank, clause) || has_two_answers(bank, refinement, clause)
}

fn is_tautology(clause: &Clause) -> bool {
    if clause.len() <= 16 {
        return clause.positive().any(|literal| clause.literals().contains(&literal.complement()));
    }
    let negative: hashbrown::HashSet<Literal> = clause.negative().collect();
    clause.positive().any(|literal| negative.contains(&literal.complement()))
}

/// Each answer is a Boolean query of its own, and that query denies one ground answer atom only.
fn has_two_answers(bank: &TermBank, refinement: &Refinement, clause: &Clause) -> bool {
    let mut answers = clause.positive().filter(|&literal| refinement.is_answer(bank, literal));
    let Some(first) = answers.next() else { return false };
    answers.any(|other| {
        other.predicate(bank) != first.predicate(bank)
            || (other != first && bank.is_ground(other.atom()) && bank.is_ground(first.atom()))
    })
}
