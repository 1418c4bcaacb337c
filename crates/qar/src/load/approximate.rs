//! Statements outside the class are refused or, on request, given up so that what still follows is certain.

use qar_core::{Goal, classify};
use qar_formats::Warning;
use qar_formula::{FormulaBuilder, Node, Place, Statement};

use super::queries::width;
use crate::{Error, Options, Problem, Refusal};

impl Problem {
    /// `outside` are the axioms that their reader has weakened already.
    pub(super) fn approximate(&mut self, mut outside: Vec<Warning>, options: &Options) -> Result<(), Error> {
        if outside.is_empty() && !self.loader.approximate {
            return Ok(());
        }
        outside.extend(self.drop_refused(options)?);
        if !self.loader.approximate {
            let refusal = |axiom: &Warning| Refusal::new(Some(axiom.place().clone()), axiom.to_string());
            return Err(Error::Outside(outside.iter().map(refusal).collect()));
        }
        self.weakened |= !outside.is_empty();
        for dropped in outside {
            let message = format!("weakened or dropped: {}", dropped.message());
            options.monitor.warning(&Warning::new(dropped.place().clone(), message));
        }
        Ok(())
    }

    /// An axiom that the engines refuse is dropped. A query or a conjecture becomes one that never holds.
    fn drop_refused(&mut self, options: &Options) -> Result<Vec<Warning>, Error> {
        let verdicts = classify(&mut self.bank.clone(), &self.statements, Goal::Answer, &options.budget)?;
        let mut dropped = Vec::new();
        for (statement, verdict) in std::mem::take(&mut self.statements).into_iter().zip(verdicts) {
            let Err(refusal) = verdict else {
                self.statements.push(statement);
                continue;
            };
            let place = statement.place().cloned().unwrap_or_else(|| Place::new("", 0));
            let name =
                [statement.label(), statement.text().unwrap_or_default()].into_iter().find(|name| !name.is_empty());
            dropped.push(Warning::new(
                place.clone(),
                format!("{}: {}", name.unwrap_or("this statement"), refusal.reason()),
            ));
            if width(&statement).is_some() {
                self.statements.push(never(&statement).with_place(place));
            }
        }
        Ok(dropped)
    }
}

fn never(query: &Statement) -> Statement {
    let mut formula = FormulaBuilder::new();
    let root = formula.add(Node::Or(Vec::new()));
    let columns = if let qar_formula::Role::Query(columns) = query.role() { columns.as_slice() } else { &[] };
    let count = columns.iter().filter_map(|column| column.as_var()).map(|var| var.index() + 1).max().unwrap_or(0);
    let names = (0..count).map(|index| query.variable_name(qar_term::Var::new(index))).collect();
    Statement::new(query.label(), query.role().clone(), formula.finish(root)).with_variable_names(names)
}
