//! The result of the rewrite engine.

use qar_budget::Stop;
use qar_clause::{ClauseId, Derivation};
use qar_formula::QTrans;
use qar_program::Program;
use qar_tinf::Statistics;

use crate::lower::Lowered;

/// A program, and how each of its rules was derived.
#[derive(Clone, Debug)]
pub struct Rewriting {
    pub(crate) lowered: Lowered,
    pub(crate) saturated: Vec<ClauseId>,
    pub(crate) derivation: Derivation,
    pub(crate) q_trans: QTrans,
    pub(crate) statistics: Statistics,
    pub(crate) stopped: Option<Stop>,
}

impl Rewriting {
    /// The function-free clauses.
    pub fn program(&self) -> &Program {
        &self.lowered.program
    }

    /// The program alone.
    pub fn into_program(self) -> Program {
        self.lowered.program
    }

    /// Why the saturation did not end, if it did not. The program's consequences then hold, but some may be missing.
    pub fn stopped(&self) -> Option<Stop> {
        self.stopped
    }

    /// For each rule of the program, its clause. The two have the same variable numbers.
    pub fn rule_clauses(&self) -> &[ClauseId] {
        &self.lowered.clauses
    }

    /// The saturated set, with the clauses that have compound terms. Clauses that cannot matter are left out.
    pub fn saturated(&self) -> &[ClauseId] {
        &self.saturated
    }

    /// Every clause, with its rule and premises.
    pub fn derivation(&self) -> &Derivation {
        &self.derivation
    }

    /// The queries, and what the definers and Skolem symbols of the statements stand for.
    pub fn q_trans(&self) -> &QTrans {
        &self.q_trans
    }

    /// How often each rule was used.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}
