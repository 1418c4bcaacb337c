//! Taking back a translation, for a caller that turns its clauses down.

use qar_term::{Symbol, TermBank};

use super::QTrans;

/// A state of a [`QTrans`], to which it can return.
#[derive(Clone, Copy, Debug)]
pub struct Checkpoint {
    symbols: usize,
    slots: usize,
    queries: usize,
    record: [usize; 3],
}

impl QTrans {
    /// The present state. It takes constant time, and makes earlier checkpoints useless.
    #[doc(hidden)]
    pub fn checkpoint(&mut self, bank: &TermBank) -> Checkpoint {
        self.survey.commit();
        Checkpoint {
            symbols: bank.symbols().len(),
            slots: self.graph.slots(),
            queries: self.queries.len(),
            record: self.record.lengths(),
        }
    }

    /// Forgets all that was translated since the last checkpoint, even if that was stopped halfway.
    #[doc(hidden)]
    pub fn undo(&mut self, checkpoint: Checkpoint) {
        let is_old = |symbol: &Symbol| symbol.index() < checkpoint.symbols;
        self.graph.truncate(checkpoint.slots);
        self.survey.roll_back();
        self.names.retain(|_, definer| is_old(definer));
        self.record.definers.retain(|definer, _| is_old(definer));
        self.record.truncate(checkpoint.record);
        self.queries.truncate(checkpoint.queries);
        self.answer_predicates.retain(|_, predicate| is_old(predicate));
    }
}
