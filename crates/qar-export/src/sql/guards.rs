//! The start of a script: it checks the user's tables, and clears away an earlier run without touching anything else.

use super::dialect::{block, identifier};
use super::{MARK, Sql, titled};
use crate::plan::Output;
use crate::script::{Script, join};
use crate::{Binding, Dialect, ExportError};

/// The condition on DuckDB's catalog that a bare name finds an entry.
const VISIBLE: &str = "NOT internal AND in_search_path(database_name, schema_name)";

impl Sql<'_> {
    pub(super) fn prepare(
        &self,
        inputs: &[Binding],
        outputs: &[Output<'_>],
        script: &mut Script<'_>,
    ) -> Result<(), ExportError> {
        if self.dialect == Dialect::Postgres {
            // Compiling a union of many joins takes far longer than running it.
            script.line(
                "SET LOCAL client_encoding = 'UTF8';\nSET LOCAL client_min_messages = warning;\nSET LOCAL jit = off;",
            )?;
        }
        if !inputs.is_empty() {
            script.line(self.refuse(&self.unfit_tables(inputs)))?;
        }
        script.line(self.refuse(&self.names_in_use(outputs)))?;
        script.line(self.refuse(&self.spoilt_views(outputs)))?;
        if self.dialect == Dialect::Postgres {
            outputs.iter().try_for_each(|output| script.line(self.detach(output)))?;
            script.line(self.refuse(&self.foreign_readers()))?;
            script.line(self.on_own_schema("DROP SCHEMA IF EXISTS %I CASCADE"))?;
            script.line(format_args!("DROP SCHEMA IF EXISTS {0} CASCADE;\nCREATE SCHEMA {0};", self.id))?;
        }
        script.line("")
    }

    /// PostgreSQL's expression for the schema that keeps the helpers of the current one.
    fn own_schema(&self) -> String {
        format!("concat('{}_', left(encode(sha256(convert_to(current_schema(), 'UTF8')), 'hex'), 8))", self.id)
    }

    /// Runs a statement in which `%I` stands for that schema.
    pub(super) fn on_own_schema(&self, statement: &str) -> String {
        block(&format!("BEGIN EXECUTE format('{statement}', {}); END", self.own_schema()))
    }

    /// A statement that fails with the messages that `faults` selects, if there are any.
    pub(super) fn refuse(&self, faults: &str) -> String {
        let (messages, from) = ("string_agg(message, '; ')", format!("FROM (\n  {faults}\n) AS faults(message)"));
        match self.dialect {
            Dialect::DuckDb => {
                format!("SET VARIABLE qar_check = (SELECT error({messages}) {from} HAVING count(*) > 0);")
            }
            Dialect::Postgres => block(&format!(
                "DECLARE fault text := (SELECT {messages} {from});\n\
                 BEGIN IF fault IS NOT NULL THEN RAISE EXCEPTION '%', fault; END IF; END"
            )),
        }
    }

    /// Without this, surplus columns would be dropped in silence, and DuckDB would take a missing table for a file.
    fn unfit_tables(&self, inputs: &[Binding]) -> String {
        let rows =
            inputs.iter().map(|input| format!("({}, {})", self.dialect.literal(input.location()), input.arity()));
        let columns = match self.dialect {
            Dialect::DuckDb => {
                format!("duckdb_columns() WHERE {VISIBLE} AND lower(table_name) = lower(name) GROUP BY table_oid")
            }
            Dialect::Postgres => "pg_attribute WHERE attrelid = to_regclass(quote_ident(name)) \
                                  AND attnum > 0 AND NOT attisdropped GROUP BY attrelid"
                .to_owned(),
        };
        format!(
            "SELECT concat('there is no table \"', name, '\" with ', width, ' column(s)')\n  \
             FROM (VALUES {}) AS wanted(name, width)\n  \
             WHERE NOT EXISTS (SELECT 1 FROM {columns} HAVING width IN (0, count(*)))",
            join(rows, ",\n    ")
        )
    }

    fn names_in_use(&self, outputs: &[Output<'_>]) -> String {
        let rows = outputs.iter().map(|output| format!("({})", self.dialect.literal(output.location)));
        let is_foreign = match self.dialect {
            Dialect::DuckDb => format!(
                "lower(name) IN (SELECT lower(table_name) FROM duckdb_tables() WHERE {VISIBLE}\n    \
                 UNION ALL SELECT lower(view_name) FROM duckdb_views() WHERE {VISIBLE} AND coalesce(comment, '') NOT LIKE '{MARK}%')"
            ),
            Dialect::Postgres => format!(
                "to_regclass(quote_ident(name)) IS NOT NULL\n    \
                 AND coalesce(obj_description(to_regclass(quote_ident(name)), 'pg_class'), '') NOT LIKE '{MARK}%'"
            ),
        };
        format!(
            "SELECT concat('\"', name, '\" is one of your tables or views: rename it, or the query')\n  \
             FROM (VALUES {}) AS wanted(name)\n  WHERE {is_foreign}",
            join(rows, ", ")
        )
    }

    /// The views outside our schemas that `DROP SCHEMA … CASCADE` would take along.
    fn foreign_readers(&self) -> String {
        let (id, own) = (&self.id, self.own_schema());
        format!(
            "SELECT DISTINCT concat(reader.oid::regclass, ' reads from the schema ', helper.relnamespace::regnamespace,
    ', which this script replaces')
  FROM pg_class AS helper
  JOIN pg_depend ON refclassid = 'pg_class'::regclass AND refobjid = helper.oid AND classid = 'pg_rewrite'::regclass
  JOIN pg_rewrite ON pg_rewrite.oid = objid JOIN pg_class AS reader ON reader.oid = ev_class
  WHERE helper.relnamespace IN (to_regnamespace('{id}'), to_regnamespace({own}))
    AND reader.relnamespace <> helper.relnamespace"
        )
    }

    /// Drops an earlier run's view, or empties it if the user has built views on it. A view of that name further along
    /// the search path belongs to a run in another schema.
    fn detach(&self, output: &Output<'_>) -> String {
        let (view, name) = (identifier(output.location), self.dialect.literal(output.location));
        let nothing = titled(output, |_| "''::text".to_owned());
        block(&format!(
            "BEGIN EXECUTE format('DROP VIEW IF EXISTS %I.%I', current_schema(), {name});\n\
             EXCEPTION WHEN dependent_objects_still_exist THEN CREATE OR REPLACE VIEW {view} AS SELECT {nothing} WHERE false; END"
        ))
    }
}
