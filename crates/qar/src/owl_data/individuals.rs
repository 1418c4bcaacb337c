//! The individuals of some facts: every constant that is no literal, unless only annotations have it.

use qar_budget::{Budget, Stop};
use qar_eval::{Facts, Table, Value};
use qar_owl::Conditions;

use super::is_literal;

/// Those that stand in a column that is `wanted`, or in no fact at all, as the side of an equation may.
pub(crate) fn find(
    facts: &Facts,
    conditions: &Conditions,
    wanted: impl Fn(&Table, usize) -> bool,
    budget: &Budget,
) -> Result<Vec<Value>, Stop> {
    let (mut marks, mut ticker) = (vec![None; facts.values().len()], budget.ticker());
    for table in facts.tables() {
        let is_annotation = table.arity() == 2 && conditions.of(table.name()).annotation;
        let columns = Vec::from_iter((0..table.arity()).map(|column| !is_annotation && wanted(table, column)));
        for (value, &is_wanted) in table.rows().flat_map(|row| row.zip(&columns)) {
            ticker.tick()?;
            *marks[value.index()].get_or_insert(false) |= is_wanted;
        }
    }
    let marked = facts.values().filter(|value| marks[value.index()] != Some(false));
    Ok(marked.filter(|&value| !is_literal(&facts.constant(value))).collect())
}
