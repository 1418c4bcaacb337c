//! The cells of tables under an ontology. They are text without a type.

use qar_eval::Facts;
use qar_formats::Warning;
use qar_formula::Place;
use qar_owl::{Conditions, THING};
use qar_program::{Constant, Program};

use crate::tables::for_each_row;
use crate::{Options, Problem, ReadError};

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

/// Makes every cell an `owl:Thing`.
pub(super) fn add_things(data: &mut Problem, program: &Program, options: &Options) -> Result<(), ReadError> {
    let (mut names, mut outcome) = (Facts::new(), Ok(()));
    for_each_row(&data.tables, program, &data.facts, options, |_, cells, _| {
        outcome = outcome.and(cells.iter().try_for_each(|&cell| names.intern(Constant::Name(cell)).map(drop)));
    })?;
    outcome?;
    names.values().for_each(|value| names.insert_values(THING, &[value]));
    Ok(data.facts.extend(&names, &options.budget)?)
}
