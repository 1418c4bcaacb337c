//! Reading the user's tables.

use qar_program::PredicateId;

use super::Sql;
use super::dialect::identifier;
use super::select::{columns, union};
use crate::mapping::{Identifier, Source};
use crate::script::join;

impl Sql<'_> {
    /// The predicate's facts as text. For a predicate without arguments any row is one.
    pub(super) fn stored_rows(&self, id: PredicateId) -> String {
        let predicate = self.datalog.program.predicate(id);
        let arity = predicate.arity();
        let tables = match &self.inputs[id.index()] {
            Some(table) => vec![identifier(table.location())],
            None => self.mapping.sources(predicate).into_iter().map(|source| self.mapped(source, arity)).collect(),
        };
        let each = |text: &dyn Fn(&str) -> String, between| {
            join((1..=arity).map(|column| text(&format!("c{column}"))), between)
        };
        let cells = each(&|column| format!("{} AS {column}", self.dialect.as_text(column)), ", ");
        let present = each(&|column| format!("{column} IS NOT NULL"), " AND ");
        let rows = tables.into_iter().map(|table| match arity {
            0 => format!("SELECT '' AS c1 WHERE EXISTS (SELECT 1 FROM {table} AS facts)"),
            _ => format!("SELECT {cells} FROM {table} AS facts({}) WHERE {present}", columns(arity)),
        });
        union(rows.collect())
    }

    /// The source as a subquery. Both databases would drop surplus columns in silence, but refuse them in a union.
    fn mapped(&self, source: &Source, arity: usize) -> String {
        let list = |names: &[Identifier], between| {
            join(names.iter().map(|name| identifier(&self.dialect.resolve(name))), between)
        };
        let rows = match source {
            Source::Table { path, columns } if !columns.is_empty() => {
                // A bare name that is no column could be taken for the whole row.
                return format!("(SELECT t.{} FROM {} AS t)", list(columns, ", t."), list(path, "."));
            }
            Source::Table { path, .. } => format!("SELECT * FROM {}", list(path, ".")),
            Source::Select(select) => format!("\n  {select}\n"),
        };
        match arity {
            0 => format!("({rows})"),
            _ => format!("(({rows}) UNION ALL SELECT {} WHERE false)", join(std::iter::repeat_n("NULL", arity), ", ")),
        }
    }
}
