//! Delete: drop a clause that no refutation and no answer needs.

use std::fmt;

use qar_clause::{Clause, ClauseId, ClauseSet, Literal};
use qar_term::TermBank;

use crate::Refinement;

/// Up to this length, comparing all pairs of literals is faster than hashing them.
const SHORT: usize = 16;

/// Why Delete applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Deletion {
    /// The clause has a literal and its complement.
    Tautology,
    /// This kept clause subsumes it.
    Subsumed(ClauseId),
}

impl fmt::Display for Deletion {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Tautology => f.write_str("a tautology"),
            Self::Subsumed(id) => write!(f, "subsumed by {id}"),
        }
    }
}

/// Delete: why a new clause need not be added to those that are `kept`, if it need not.
///
/// ```text
///  N ∪ {C}
///  ───────   C is a tautology, or a clause of N subsumes it
///     N
/// ```
///
/// The paper deletes variants. Subsumption takes in that case.
///
/// ```
/// use qar_tinf::clause::{Clause, ClauseSet};
/// use qar_tinf::term::TermBank;
/// use qar_tinf::{Deletion, delete};
///
/// let (mut bank, mut kept) = (TermBank::new(), ClauseSet::new());
/// let [old, variant, trivial, new] = ["~p(X) | q(X)", "q(Y) | ~p(Y)", "~p(X) | p(X)", "q(a)"]
///     .map(|text| Clause::parse(&mut bank, text).unwrap());
/// let old = kept.insert(&bank, old);
/// assert_eq!(delete(&bank, &variant, &kept), Some(Deletion::Subsumed(old)));
/// assert_eq!(delete(&bank, &trivial, &kept), Some(Deletion::Tautology));
/// assert_eq!(delete(&bank, &new, &kept), None);
/// ```
pub fn delete(bank: &TermBank, clause: &Clause, kept: &ClauseSet) -> Option<Deletion> {
    if is_tautology(clause) {
        return Some(Deletion::Tautology);
    }
    kept.find_subsuming(bank, clause).map(Deletion::Subsumed)
}

/// Whether the clause can be deleted whatever else is kept.
pub(crate) fn is_needless(bank: &TermBank, refinement: &Refinement, clause: &Clause) -> bool {
    is_tautology(clause) || refinement.is_useless(bank, clause) || has_two_answers(bank, refinement, clause)
}

/// Whether the clause has a literal and its complement: the half of [`delete`] that needs no store.
pub fn is_tautology(clause: &Clause) -> bool {
    if clause.len() <= SHORT {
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
