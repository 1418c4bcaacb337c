//! The cells of tables under an ontology. They are text without a type.

use qar_eval::{BatchError, Facts, Table};
use qar_formats::Warning;
use qar_formula::Place;
use qar_owl::{Conditions, THING};
use qar_program::{Constant, Program};

use super::is_literal;
use crate::tables::for_each_row;
use crate::{ErrorKind, Options, Problem, ReadError};

/// So many cells are added between two looks at the budget.
const BATCH: usize = 1 << 14;

/// The first cell of each table that spells no value in its property's ranges.
pub(crate) fn refusals(
    problem: &Problem,
    conditions: &Conditions,
    program: &Program,
    options: &Options,
) -> Result<Vec<Warning>, ReadError> {
    let mut refusals = Vec::new();
    for table in &problem.tables {
        let (property, mut first) = (conditions.of(&table.predicate), None);
        if property.has_range() {
            for_each_row(std::slice::from_ref(table), program, &problem.facts, options, |_, cells, line| {
                if let ([_, value], None) = (cells, &first) {
                    first = property.cell_refusal(value).map(|why| Warning::new(Place::new(&*table.file, line), why));
                }
            })?;
        }
        refusals.extend(first);
    }
    Ok(refusals)
}

/// Makes an `owl:Thing` of each cell that would be one had the data been read with the ontology.
pub(super) fn add_things(
    data: &mut Problem,
    conditions: &Conditions,
    program: &Program,
    options: &Options,
) -> Result<(), ReadError> {
    let (facts, mut cells, mut outcome) = (&data.facts, Facts::new(), Ok(()));
    let is_stated = |table: &&Table| !conditions.of(table.name()).annotation;
    let has_literal = |table: &Table| table.rows().flatten().any(|value| is_literal(&facts.constant(value)));
    let all = !conditions.literals && !facts.tables().iter().filter(is_stated).any(has_literal);
    for table in &data.tables {
        // Otherwise the other facts of its predicate show which columns hold individuals.
        let [class, property] = [1, 2].map(|arity| facts.table(&table.predicate, arity).filter(is_stated));
        let columns =
            [0, usize::from(class.is_some()), property.map_or(0, |edges| 2 - usize::from(has_literal(edges)))];
        if all || columns != [0; 3] {
            for_each_row(std::slice::from_ref(table), program, facts, options, |_, row, _| {
                let count = if all { row.len() } else { columns.get(row.len()).copied().unwrap_or(0) };
                outcome =
                    outcome.and(row[..count].iter().try_for_each(|&cell| cells.intern(Constant::Name(cell)).map(drop)));
            })?;
        }
    }
    outcome?;
    // As in the tables themselves, a cell is the constant that is spelled that way already.
    program.constants().try_for_each(|(_, constant)| data.facts.intern(constant.as_deref()).map(drop))?;
    let mut values = cells.values();
    while values.len() > 0 {
        options.budget.check()?;
        let texts = Vec::from_iter(values.by_ref().take(BATCH).map(|value| cells.constant(value)));
        let batch = data.facts.batcher().batch(texts.iter().map(Constant::text));
        data.facts.append(THING, &[true], batch).map_err(|error| match error {
            BatchError::Stopped(stop) => stop.into(),
            BatchError::Ambiguous { cell, .. } => {
                let cause = format!(
                    "the cell {:?} is ambiguous: the other inputs spell two constants that way",
                    texts[cell].text()
                );
                ReadError::new(ErrorKind::Malformed, cause)
            }
            other => ReadError::new(ErrorKind::Malformed, other.to_string()),
        })?;
    }
    Ok(())
}
