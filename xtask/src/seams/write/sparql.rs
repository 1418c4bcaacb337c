//! SPARQL.

use super::{Format, Writer, join};
use crate::seams::statement::Query;

impl Writer {
    pub(super) fn sparql(self, query: &Query) -> String {
        let columns = join(&query.columns, " ", |column| format!("?{column}"));
        let form = if columns.is_empty() { "ASK".to_owned() } else { format!("SELECT {columns}") };
        let parts = join(&query.parts, " UNION ", |part| format!("{{\n{}}}", self.turtle(part, Format::Turtle)));
        let limit = query.limit.map(|limit| format!(" LIMIT {limit}")).unwrap_or_default();
        format!("{form} {{ {parts} }}{limit}\n")
    }
}
