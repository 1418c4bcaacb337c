//! The ranges that the cells of tables must be in, where the statements have datatypes in full.

use std::collections::BTreeMap;
use std::sync::Arc;

use qar_eval::Facts;
use qar_formats::ReadError;
use qar_value::ValueSet;

use super::Tables;
use crate::conditions::misfit_cell;
use crate::outside::Outside;

/// For a predicate, and for its arity and a column, the values that may stand there and the axioms that say so.
#[derive(Clone, Debug, Default)]
pub struct CellRanges(BTreeMap<Arc<str>, BTreeMap<[usize; 2], Required>>);

#[derive(Clone, Debug)]
struct Required {
    values: ValueSet,
    axioms: Vec<Arc<str>>,
}

impl CellRanges {
    pub(crate) fn require(&mut self, predicate: &Arc<str>, column: [usize; 2], values: &ValueSet, axiom: Arc<str>) {
        let columns = self.0.entry(Arc::clone(predicate)).or_default();
        let required = columns.entry(column).or_insert(Required { values: ValueSet::all(), axioms: Vec::new() });
        required.values = required.values.and(values);
        required.axioms.push(axiom);
    }

    /// The first cell of each table that spells no value in its ranges.
    pub fn refusals(&self, tables: &dyn Tables, facts: &Facts) -> Result<Vec<Outside>, ReadError> {
        let mut refusals = Vec::new();
        for (table, predicate) in tables.predicates().into_iter().enumerate() {
            let (Some(columns), mut first) = (self.0.get(predicate), None) else { continue };
            tables.read(table, facts, &mut |cells, origin| {
                for (&[arity, column], Required { values, axioms }) in columns {
                    if first.is_none() && cells.len() == arity && !values.has_spelling(cells[column]) {
                        let (cell, why) = misfit_cell(cells[column], "its ranges", &axioms.join("; "));
                        first = Some(Outside::new(origin.place(), cell, why));
                    }
                }
            })?;
            refusals.extend(first);
        }
        Ok(refusals)
    }
}
