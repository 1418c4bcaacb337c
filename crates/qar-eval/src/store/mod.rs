//! Relations: sets of rows with indexes on demand.

mod bits;
mod index;
mod relation;
mod set;
mod sieve;

use qar_budget::Stop;
use qar_program::Program;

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
        let rows = table.view();
        if self.len() + (rows.len - from) > u32::MAX as usize {
            return Err(Stop::MemoryOut);
        }
        if self.extend_copy(rows, from) {
            return Ok(());
        }
        if self.is_borrowed() || (self.len() == 0 && merges.is_empty() && is_worth_borrowing(rows)) {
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

    /// Takes in the constants of the program and the facts. Those before `from` in the dictionary were seen before.
    ///
    /// Once facts have been removed, the dictionary has too many, so each call reads all the facts.
    pub(crate) fn load_domain(&mut self, program: &Program, from: usize, context: Context<'_>) -> Result<(), Stop> {
        if context.facts.has_lost_facts() {
            return self.set_mut().insert_values(domain(program, context)?.iter(), context);
        }
        let values = (from..context.universe()).map(|value| context.facts.merges().representative(value as u32));
        self.set_mut().insert_values(values, context)
    }
}

/// The representatives of the constants of the program and the facts. The dictionary keeps those of removed facts too.
pub(crate) fn domain(program: &Program, context: Context<'_>) -> Result<Bits, Stop> {
    let facts = context.facts;
    let mut used = facts.used_values(context.budget)?;
    for value in program.constants().filter_map(|(_, constant)| facts.value(constant.as_deref())) {
        used.insert(value.0);
    }
    for &(left, right) in facts.merges().pairs() {
        for side in [left, right].into_iter().filter(|&side| facts.merges().representative(side) != side) {
            used.remove(side);
        }
    }
    Ok(used)
}

/// A few repeated rows do no harm to a join, but many would multiply its work.
fn is_worth_borrowing(rows: View<'_>) -> bool {
    rows.arity > 1
        && rows.len >= SMALLEST_BORROWED
        && relation::sampled_group_size(rows, &Tuple::from_iter(0..rows.arity as u32)) < 1.5
}
