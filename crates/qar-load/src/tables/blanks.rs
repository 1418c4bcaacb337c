//! Empty cells that join. An empty cell is the empty text, so two of them are equal, which is seldom meant.

use qar_eval::Facts;
use qar_formula::Place;

use super::Table;
use crate::Context;

/// The empty cells so far in the columns that rules join.
#[derive(Default)]
pub(super) struct Blanks {
    /// For each table that has any, where the first is, its column, and how many there are.
    tables: Vec<(Place, usize, usize)>,
}

impl Blanks {
    /// Looks at the rows that were just added, which stand in these `lines`.
    pub(super) fn note(&mut self, table: &Table, joined: &[bool], lines: &[usize], facts: &Facts) {
        let Some((empty, rows)) = facts.spelled("").zip(facts.table(&table.predicate, joined.len())) else { return };
        for (row, &line) in (rows.len().saturating_sub(lines.len())..).zip(lines) {
            for column in (0..joined.len()).filter(|&column| joined[column] && rows.cell(row, column) == Some(empty)) {
                match self.tables.last_mut() {
                    Some((place, _, count)) if place.file() == table.file => *count += 1,
                    _ => self.tables.push((Place::new(table.file.as_str(), line), column, 1)),
                }
            }
        }
    }

    pub(super) fn warn(self, context: Context<'_>) {
        if self.tables.iter().map(|&(_, _, count)| count).sum::<usize>() < 2 {
            return;
        }
        for (place, column, count) in self.tables {
            let others = if count > 1 { format!(" (and {} more in this table)", count - 1) } else { String::new() };
            let column = column + 1;
            context.warn(place, format!("an empty cell in column {column}{others} joins with every other empty cell"));
        }
    }
}
