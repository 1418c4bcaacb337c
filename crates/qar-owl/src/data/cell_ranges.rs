//! The ranges that the cells of tables must be in, where the statements have datatypes in full.

use std::collections::BTreeMap;
use std::sync::Arc;

use hashbrown::HashMap;
use qar_eval::Facts;
use qar_formats::ReadError;
use qar_value::ValueSet;

use super::Tables;
use crate::conditions::misfit_cell;
use crate::outside::Outside;

/// What the cells of tables must spell.
#[derive(Clone, Debug, Default)]
pub struct CellRanges {
    /// By predicate, and by its arity and a column.
    columns: BTreeMap<Arc<str>, BTreeMap<[usize; 2], Required>>,
    /// Whether a cell may be taken for an invented value. All its ranges then meet, in whichever tables it stands.
    pub(crate) meet: bool,
}

#[derive(Clone, Debug)]
struct Required {
    values: ValueSet,
    axioms: Vec<Arc<str>>,
}

/// Whether the cell can be in all these ranges. If another input spells a literal that way, the cell is that literal.
fn fits(cell: &str, required: &[&Required], facts: &Facts) -> bool {
    match (facts.spelled(cell).filter(|&value| facts.is_literal(value)), required) {
        (Some(literal), _) => required.iter().all(|it| it.values.contains(facts.constant(literal)) == Some(true)),
        (None, [only]) => only.values.has_spelling(cell),
        (None, _) => required.iter().fold(ValueSet::all(), |all, it| all.and(&it.values)).has_spelling(cell),
    }
}

impl CellRanges {
    pub(crate) fn require(&mut self, predicate: &Arc<str>, column: [usize; 2], values: &ValueSet, axiom: Arc<str>) {
        let columns = self.columns.entry(Arc::clone(predicate)).or_default();
        let required = columns.entry(column).or_insert(Required { values: ValueSet::all(), axioms: Vec::new() });
        required.values = required.values.and(values);
        required.axioms.push(axiom);
    }

    /// Whether no cell has a range.
    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    /// The first cell of each table that spells no value in its ranges. `facts` must have the constants of the rules.
    pub fn refusals(&self, tables: &dyn Tables, facts: &Facts) -> Result<Vec<Outside>, ReadError> {
        let (mut refusals, mut met) = (Vec::new(), HashMap::<Box<str>, Vec<&Required>>::new());
        for (table, predicate) in tables.predicates().into_iter().enumerate() {
            let (Some(columns), mut first) = (self.columns.get(predicate), None) else { continue };
            tables.read(table, facts, &mut |cells, origin| {
                for (&[_, column], required) in columns.iter().filter(|column| column.0[0] == cells.len()) {
                    let (cell, mut alone) = (cells[column], Vec::new());
                    let all = if self.meet { met.entry(cell.into()).or_default() } else { &mut alone };
                    if first.is_some() || all.iter().any(|known| std::ptr::eq(*known, required)) {
                        continue;
                    }
                    all.push(required);
                    if !fits(cell, all, facts) {
                        let axioms = Vec::from_iter(all.iter().map(|it| it.axioms.join("; "))).join("; ");
                        let (cell, why) = misfit_cell(cell, "its ranges", &axioms);
                        first = Some(Outside::new(origin.place(), cell, why));
                    }
                }
            })?;
            refusals.extend(first);
        }
        Ok(refusals)
    }
}
