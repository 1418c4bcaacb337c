//! Relations: sets of rows with indexes on demand.

mod bits;
mod index;
mod relation;
mod set;
mod sieve;

use qar_budget::Stop;

pub(crate) use bits::Bits;
pub(crate) use index::Index;
pub(crate) use relation::Relation;
pub(crate) use set::RowSet;
pub(crate) use sieve::Sieve;

use crate::context::Context;
use crate::rows::{Tuple, View};

/// A table of fewer rows is copied: it costs little, and drops repeated rows.
const SMALLEST_BORROWED: usize = 1024;

impl Relation {
    /// Takes in the rows of a table of facts from position `from` on.
    pub(crate) fn load_table(&mut self, position: usize, from: usize, context: Context<'_>) -> Result<(), Stop> {
        let (table, merges) = (&context.facts.tables()[position], context.facts.merges());
        let rows = View { arity: table.arity(), len: table.len(), cells: table.cells() };
        if rows.len > u32::MAX as usize {
            return Err(Stop::MemoryOut);
        }
        if self.is_borrowed() || (from == 0 && merges.is_empty() && is_worth_borrowing(rows)) {
            self.borrow_table(position, rows.len);
            return Ok(());
        }
        self.set_mut().reserve(rows.len - from, context)?;
        if rows.arity == 1 && merges.is_empty() {
            return self.set_mut().insert_values(rows.part(from..rows.len).iter().copied(), context);
        }
        let (mut ticker, mut merged) = (context.budget.ticker(), Tuple::new());
        for mut row in (from..rows.len).map(|position| rows.row(position)) {
            if !merges.is_empty() {
                merged.clear();
                merged.extend(row.iter().map(|&value| merges.representative(value)));
                row = &merged;
            }
            self.set_mut().insert(row, context)?;
            ticker.tick()?;
        }
        Ok(())
    }

    /// Takes in the dictionary's values from `from` on.
    pub(crate) fn load_domain(&mut self, from: usize, context: Context<'_>) -> Result<(), Stop> {
        let values = (from..context.universe()).map(|value| context.facts.merges().representative(value as u32));
        self.set_mut().insert_values(values, context)
    }
}

/// A few repeated rows do no harm to a join, but many would multiply its work.
fn is_worth_borrowing(rows: View<'_>) -> bool {
    rows.arity > 1
        && rows.len >= SMALLEST_BORROWED
        && relation::sampled_group_size(rows, &Tuple::from_iter(0..rows.arity as u32)) < 1.5
}
