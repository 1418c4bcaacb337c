//! Keeps a script from spoiling the views that another script has defined in the same schema.
//!
//! A schema has one view `violations`, and each run replaces it. So a run must also replace every view whose answers
//! depend on the old one. The comment on each view says which script defined it, and whether it is such a view.

use super::{MARK, Sql};
use crate::Dialect;
use crate::plan::Output;
use crate::script::join;

/// The answers of a script that has no constraints.
const FREE_ANSWERS: &str = "answers";
const BOUND_ANSWERS: &str = "answers, which count only if there are no violations";
const VIOLATIONS: &str = "violations";
/// Nothing else shows that such a script has run.
const LONE_VIOLATIONS: &str = "violations of a script without queries";

impl Sql<'_> {
    /// The comment on each of the outputs, the last of which is the violations.
    pub(super) fn comments(&self, outputs: &[Output<'_>]) -> Vec<String> {
        let Some((violations, queries)) = outputs.split_last() else { return Vec::new() };
        let has_constraints = self.datalog.rules.iter().any(|rule| rule.head.relation == violations.relation);
        let answers = if has_constraints { BOUND_ANSWERS } else { FREE_ANSWERS };
        let last = if has_constraints && queries.is_empty() { LONE_VIOLATIONS } else { VIOLATIONS };
        let roles = std::iter::repeat_n(answers, queries.len()).chain([last]);
        roles.map(|role| format!("'{MARK} ({}): {role}'", self.id)).collect()
    }

    /// A message for each view of another script that this one would leave without its violations, or without the
    /// views that were defined with it.
    pub(super) fn spoilt_views(&self, outputs: &[Output<'_>]) -> String {
        let (catalog, fold) = match self.dialect {
            Dialect::DuckDb => (
                "SELECT view_name, comment FROM duckdb_views() \
                 WHERE database_name = current_database() AND schema_name = current_schema()",
                "lower",
            ),
            Dialect::Postgres => (
                "SELECT CAST(relname AS text), obj_description(oid, 'pg_class') FROM pg_class \
                 WHERE relkind = 'v' AND relnamespace = to_regnamespace(quote_ident(current_schema()))",
                "",
            ),
        };
        let names = Vec::from_iter(outputs.iter().map(|output| self.dialect.literal(output.location)));
        let wanted = join(names.iter().map(|name| format!("({name})")), ", ");
        let (violations, id) = (names.last().map_or("''", String::as_str), &self.id);
        format!(
            "WITH earlier AS (
    SELECT name, split_part(note, ': ', 1) AS script, split_part(note, ': ', 2) AS holds,
      {fold}(name) IN (SELECT {fold}(own) FROM (VALUES {wanted}) AS wanted(own)) AS is_replaced
    FROM ({catalog}) AS views(name, note)
    WHERE note LIKE '{MARK}%')
  SELECT concat('the view \"', name, '\" is from another script of qar, whose ',
    CASE WHEN holds = '{FREE_ANSWERS}' THEN 'other views' ELSE 'violations' END,
    ' this one would replace: drop that view, export both as one script, or use another schema')
  FROM earlier
  WHERE CASE WHEN is_replaced THEN holds = '{LONE_VIOLATIONS}' AND script <> '{MARK} ({id})'
    ELSE holds <> '{FREE_ANSWERS}' OR script IN (
      SELECT script FROM earlier WHERE is_replaced AND NOT (holds = '{VIOLATIONS}' AND name = {violations})) END"
        )
    }
}
