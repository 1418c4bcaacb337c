//! The facts that tie each cell under a data property to a literal, so that no equation can merge two cells.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use qar_eval::Facts;
use qar_formats::ReadError;
use qar_formats::datatype::STRING;
use qar_term::Constant;
use qar_value::is_literal;

use super::Tables;

/// A predicate and its arguments.
type Fact = (Arc<str>, Vec<Constant>);

/// The cells and literals that an axiom may try to merge as values of a data property.
#[derive(Clone, Debug, Default)]
pub struct CellValues {
    /// For each predicate, its arity and a column.
    pub(crate) columns: BTreeMap<Arc<str>, BTreeSet<[usize; 2]>>,
    pub(crate) literals: BTreeSet<Constant>,
}

impl CellValues {
    pub(crate) const PREDICATE: &str = "is the value";

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    /// The facts that tie them. `facts` must have all constants that a cell may stand for.
    pub fn ties(self, tables: &dyn Tables, facts: &Facts) -> Result<Vec<Fact>, ReadError> {
        let mut values = self.literals;
        for (table, predicate) in tables.predicates().into_iter().enumerate() {
            let Some(columns) = self.columns.get(predicate) else { continue };
            tables.read(table, facts, &mut |cells, _| {
                for cell in columns.iter().filter(|[arity, _]| *arity == cells.len()).map(|&[_, index]| cells[index]) {
                    values.insert(facts.spelled(cell).map_or(Constant::Name(cell), |it| facts.constant(it)).owned());
                }
            })?;
        }
        // A literal with the cell's own text would turn that cell into it, in all tables.
        let stand_in = |cell: &str| Constant::Literal { lexical: format!("the cell {cell}"), datatype: STRING.into() };
        let tie = |value: Constant| {
            let literal = if is_literal(&value) { value.clone() } else { stand_in(value.text()) };
            vec![value, literal]
        };
        let predicate = Arc::<str>::from(Self::PREDICATE);
        Ok(values.into_iter().map(|value| (Arc::clone(&predicate), tie(value))).collect())
    }
}
