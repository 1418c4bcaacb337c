//! What every rule works on.

use qar_budget::Budget;
use qar_term::TermBank;

use crate::Derivation;

/// The terms, the record of clauses, and the budget of one run.
#[derive(Debug)]
pub struct Context<'a> {
    /// The symbols and terms.
    pub bank: &'a mut TermBank,
    /// Every clause so far.
    pub derivation: &'a mut Derivation,
    /// What the run may still spend.
    pub budget: &'a Budget,
}
