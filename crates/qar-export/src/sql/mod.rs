//! The export for DuckDB and PostgreSQL.
//!
//! The script is one transaction. It keeps its helpers in a schema of its own, which it makes anew on each run, and
//! defines a view beside the user's tables for each query.

mod dialect;
mod fixpoint;
mod guards;
mod select;
mod tables;

use qar_program::Program;

use crate::datalog::Datalog;
use crate::error::refuse_nul;
use crate::names::{Names, word};
use crate::plan::{Output, Plan, Sharing, Step};
use crate::script::{Script, join, quoted};
use crate::{Binding, Dialect, ExportError, ExportOptions, Mapping, Report};

/// The comment on our views. A view without it is the user's, and is never replaced.
const MARK: &str = "'Defined by qar'";

/// How many columns a table of PostgreSQL can have.
const POSTGRES_COLUMNS: usize = 1600;

pub(crate) fn write(
    program: &Program,
    dialect: Dialect,
    options: &ExportOptions,
    script: &mut Script<'_>,
) -> Result<Report, ExportError> {
    let unmapped = Mapping::default();
    let mapping = options.mapping.as_ref().unwrap_or(&unmapped);
    mapping.check(program)?;
    let plan = Plan::new(program, options, script.budget)?.without_mutual_recursion();
    let (datalog, steps) = (&plan.datalog, plan.steps(Sharing::Views));
    if dialect == Dialect::Postgres {
        refuse_what_postgres_cannot_hold(datalog, &steps)?;
    }

    let mut names = Names::new(dialect.style());
    let inputs = datalog.name_inputs(&mut names, |id| mapping.sources(program.predicate(id)).is_empty());
    mapping.tables().for_each(|table| names.reserve(&dialect.resolve(table)));
    script.budget.check()?;
    let report = plan.report(&inputs, &mut names);
    let outputs = plan.outputs(&report, dialect.style());
    let schema = schema(&outputs);
    let helpers = helpers(datalog, &steps, &schema, &mut names);
    let sql = Sql { datalog, dialect, mapping, inputs, schema, helpers };

    script.header("--", &sql.usage(&steps), &report)?;
    script.line("BEGIN;")?;
    sql.prepare(&report.inputs, &outputs, script)?;
    for step in &steps {
        sql.define(step, script)?;
    }
    for output in &outputs {
        sql.publish(output, script)?;
    }
    script.line("COMMIT;")?;
    Ok(report)
}

/// A plan with the names that it has in the database.
struct Sql<'a> {
    datalog: &'a Datalog<'a>,
    dialect: Dialect,
    mapping: &'a Mapping,
    /// The table of each stored predicate that is not mapped.
    inputs: Vec<Option<Binding>>,
    schema: String,
    /// The qualified name of each relation that has a step. Its columns are `c1`, `c2` and so on, all text.
    helpers: Vec<String>,
}

impl Sql<'_> {
    fn usage(&self, steps: &[Step<'_>]) -> String {
        let (engine, command) = match self.dialect {
            Dialect::DuckDb => ("DuckDB", "duckdb -bail DATABASE < THIS_FILE"),
            Dialect::Postgres => ("PostgreSQL", "psql -v ON_ERROR_STOP=1 -f THIS_FILE DATABASE"),
        };
        let currency = if steps.iter().any(|step| step.materialised) {
            "It stores some results, so run it again whenever the data has changed."
        } else {
            "It defines views only, so the answers follow the data."
        };
        format!(
            "A rewriting for {engine}, written by qar. Run it with\n  {command}\n\
             It reads the tables below by column position, and keeps its helpers in the schema {}.\n\
             {currency}\nThe answers count only if there are no violations.",
            self.schema
        )
    }

    fn define(&self, step: &Step<'_>, script: &mut Script<'_>) -> Result<(), ExportError> {
        let name = &self.helpers[step.relation];
        let rows = match self.datalog.relations[step.relation].stores {
            Some(predicate) => self.stored_rows(predicate),
            None if step.recursive.is_empty() => self.distinct_rows(step, script.budget)?,
            None => return self.fixpoint(step, script),
        };
        if step.materialised {
            self.store(name, &rows, script)
        } else {
            script.line(format_args!("CREATE VIEW {name} AS\n{rows};\n"))
        }
    }

    fn store(&self, name: &str, rows: &str, script: &mut Script<'_>) -> Result<(), ExportError> {
        script.line(format_args!("CREATE TABLE {name} AS\n{rows};"))?;
        if self.dialect == Dialect::Postgres {
            script.line(format_args!("ANALYZE {name};"))?;
        }
        script.line("")
    }

    fn publish(&self, output: &Output<'_>, script: &mut Script<'_>) -> Result<(), ExportError> {
        let view = dialect::identifier(output.location);
        let columns = titled(output, |column| format!("c{column}"));
        script.line(format_args!(
            "CREATE OR REPLACE VIEW {view} AS SELECT {columns} FROM {};",
            self.helpers[output.relation]
        ))?;
        script.line(format_args!("COMMENT ON VIEW {view} IS {MARK};"))
    }
}

/// The output's select list, given the value of each column, counted from 1.
fn titled(output: &Output<'_>, value: impl Fn(usize) -> String) -> String {
    join(
        output
            .titles
            .iter()
            .zip(1..)
            .map(|(title, column)| format!("{} AS {}", value(column), dialect::identifier(title))),
        ", ",
    )
}

/// A name that depends on the views alone, so that a script for changed rules clears away the old one's helpers, and a
/// script for other queries leaves them be. The hash is FNV-1a.
fn schema(outputs: &[Output<'_>]) -> String {
    let mut views = Vec::from_iter(outputs.iter().map(|output| output.location));
    views.sort_unstable();
    let hash =
        views.join("\0").bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    format!("qar_{hash:08x}")
}

/// DuckDB looks for a view's tables in the view's own schema first, so a helper's name differs from every table's.
fn helpers(datalog: &Datalog<'_>, steps: &[Step<'_>], schema: &str, names: &mut Names) -> Vec<String> {
    let wanted = steps.iter().map(|step| {
        let relation = &datalog.relations[step.relation];
        let kind = if relation.stores.is_some() { "facts_" } else { "" };
        format!("qar_{kind}{:.40}", word(relation.name).to_lowercase())
    });
    let mut helpers = vec![String::new(); datalog.relations.len()];
    for (step, name) in steps.iter().zip(names.assign(&Vec::from_iter(wanted))) {
        helpers[step.relation] = format!("{schema}.{name}");
    }
    helpers
}

fn refuse_what_postgres_cannot_hold(datalog: &Datalog<'_>, steps: &[Step<'_>]) -> Result<(), ExportError> {
    match steps.iter().map(|step| &datalog.relations[step.relation]).find(|relation| relation.arity > POSTGRES_COLUMNS)
    {
        Some(wide) => Err(ExportError::Inexpressible(format!(
            "{} needs {} columns, and PostgreSQL allows {POSTGRES_COLUMNS}",
            quoted(wide.name),
            wide.arity
        ))),
        None => refuse_nul("PostgreSQL", "constant", datalog.used_texts()),
    }
}
