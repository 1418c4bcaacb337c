//! A recursive relation, computed semi-naively: each round joins the last round's new rows with all rows so far.

use qar_budget::{Budget, Stop};

use super::Sql;
use super::dialect::block;
use super::select::{columns, union};
use crate::plan::Step;
use crate::script::Script;
use crate::{Dialect, ExportError};

impl Sql<'_> {
    pub(super) fn fixpoint(&self, step: &Step<'_>, script: &mut Script<'_>) -> Result<(), ExportError> {
        let start = self.distinct_rows(step, script.budget)?;
        let round = match self.dialect {
            // Inside the recursion its name means the last round's rows, and with `recurring.` all rows.
            Dialect::DuckDb => self.round(step, "qar_rows", "recurring.qar_rows", script.budget)?,
            // PostgreSQL has the last round's rows only, and lets the recursion name them once.
            Dialect::Postgres if step.is_linear() => {
                format!("WITH delta AS (SELECT * FROM qar_rows)\n  {}", self.round(step, "delta", "", script.budget)?)
            }
            Dialect::Postgres => return self.procedural_loop(step, &start, script),
        };
        let columns = columns(self.datalog.relations[step.relation].arity);
        let rows =
            format!("WITH RECURSIVE qar_rows({columns}) AS (\n{start}\nUNION (\n  {round}\n))\nSELECT * FROM qar_rows");
        self.store(&self.helpers[step.relation], &rows, script)
    }

    fn procedural_loop(&self, step: &Step<'_>, start: &str, script: &mut Script<'_>) -> Result<(), ExportError> {
        let all = &self.helpers[step.relation];
        let (delta, fresh) = (format!("{}.delta", self.id), format!("{}.fresh", self.id));
        let round = self.round(step, &delta, all, script.budget)?;
        script.line(format_args!("CREATE TABLE {all} AS\n{start};"))?;
        script.line(format_args!("CREATE UNLOGGED TABLE {delta} AS TABLE {all};"))?;
        script.line(format_args!("CREATE UNLOGGED TABLE {fresh} (LIKE {all});"))?;
        script.line(block(&format!(
            "BEGIN LOOP
  ANALYZE {all}, {delta};
  INSERT INTO {fresh} (
  {round}
  ) EXCEPT TABLE {all};
  EXIT WHEN NOT FOUND;
  TRUNCATE {delta};
  INSERT INTO {delta} TABLE {fresh};
  INSERT INTO {all} TABLE {fresh};
  TRUNCATE {fresh};
END LOOP; END"
        )))?;
        script.line(format_args!("DROP TABLE {delta}, {fresh};\n"))
    }

    /// What follows from a row of `delta`: each rule once for each of its recursive atoms, with `all` for the others.
    fn round(&self, step: &Step<'_>, delta: &str, all: &str, budget: &Budget) -> Result<String, Stop> {
        let mut ticker = budget.ticker();
        let mut parts = Vec::new();
        for rule in &step.recursive {
            for new in (0..rule.body.len()).filter(|&position| rule.body[position].relation == step.relation) {
                ticker.tick()?;
                parts.push(self.select(rule, |position, atom| match atom.relation {
                    _ if position == new => delta,
                    relation if relation == step.relation => all,
                    relation => &self.helpers[relation],
                }));
            }
        }
        Ok(union(parts))
    }
}
