//! Exports a rewriting to the engine that already holds the data.
//!
//! [`export`] writes a [`Program`] as a union of conjunctive queries, as SQL for DuckDB or PostgreSQL, as a PySpark
//! script, or as rules for clingo or Nemo. Each script starts with a comment that says what it reads and defines, and
//! the [`Report`] says the same to the caller.

mod asp;
mod datalog;
mod error;
mod mapping;
mod names;
mod nemo;
mod options;
mod plan;
mod pyspark;
mod report;
mod script;
mod sql;
mod ucq;

use std::io::Write;

use qar_budget::Budget;
use qar_program::Program;

pub use error::ExportError;
pub use mapping::Mapping;
pub use options::{Dialect, ExportOptions, Target};
pub use report::{Binding, Report};

/// Writes `program` for `target`. A refusal comes before the first byte; a full disk or the budget may come later.
///
/// ```
/// use qar_budget::Budget;
/// use qar_export::{Dialect, ExportOptions, Target, export};
/// use qar_program::{Argument, Atom, PredicateRole, Program, Rule};
///
/// let mut program = Program::new();
/// let cat = program.add_predicate("cat", 1, PredicateRole::Input);
/// let pets = program.add_query("pets", vec!["X".into()]);
/// let x = [Argument::Variable(0)];
/// program.add_rule(Rule::new(vec![Atom::new(pets, x)], vec![Atom::new(cat, x)], "pets"))?;
///
/// let mut script = Vec::new();
/// let target = Target::Sql(Dialect::DuckDb);
/// let report = export(&program, target, &ExportOptions::default(), &Budget::unlimited(), &mut script)?;
/// assert_eq!(report.inputs()[0].location(), "cat");
/// assert!(String::from_utf8(script)?.contains(r#"CREATE OR REPLACE VIEW "pets""#));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn export(
    program: &Program,
    target: Target,
    options: &ExportOptions,
    budget: &Budget,
    mut out: impl Write,
) -> Result<Report, ExportError> {
    let program = &*options.declare_stored(program);
    let script = &mut script::Script::new(&mut out, budget, options.weakened);
    let report = match target {
        Target::Sql(dialect) => sql::write(program, dialect, options, script),
        _ if options.mapping.is_some() => Err(ExportError::MappingNeedsSql),
        Target::Ucq => ucq::write(program, options, script),
        Target::PySpark => pyspark::write(program, options, script),
        Target::Asp => asp::write(program, options, script),
        Target::Nemo => nemo::write(program, options, script),
    }?;
    out.flush()?;
    Ok(report)
}
