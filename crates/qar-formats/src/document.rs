//! The sink that keeps everything.

use qar_formula::{Place, Statement};
use qar_term::{Constant, TermBank};

use crate::{Origin, ReadError, Sink, UniqueNames, Warning};

/// A flat ground atom.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fact {
    /// The predicate's name.
    pub predicate: String,
    /// Its arguments.
    pub arguments: Vec<Constant>,
    /// Where it stands.
    pub place: Place,
}

/// All that some inputs say, in memory. It opens no includes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Document {
    /// The terms of the statements.
    pub bank: TermBank,
    /// The statements, in order.
    pub statements: Vec<Statement>,
    /// The facts, in order.
    pub facts: Vec<Fact>,
    /// The pairs of constants that denote one thing.
    pub same: Vec<(Constant, Constant)>,
    /// The warnings, in order.
    pub warnings: Vec<Warning>,
    unique: UniqueNames,
}

impl Sink for Document {
    fn bank(&mut self) -> &mut TermBank {
        &mut self.bank
    }

    fn statement(&mut self, statement: Statement) -> Result<(), ReadError> {
        self.unique.statement(&statement, &self.bank)?;
        self.statements.push(statement);
        Ok(())
    }

    fn fact(&mut self, predicate: &str, arguments: &[Constant<&str>], origin: Origin<'_>) -> Result<(), ReadError> {
        let arguments = arguments.iter().map(Constant::owned).collect();
        self.facts.push(Fact { predicate: predicate.to_owned(), arguments, place: origin.place() });
        Ok(())
    }

    fn same(&mut self, left: Constant<&str>, right: Constant<&str>, origin: Origin<'_>) -> Result<(), ReadError> {
        self.same.push((left.owned(), right.owned()));
        self.unique.same(origin)
    }

    fn distinct(&mut self, what: &str, origin: Origin<'_>) -> Result<(), ReadError> {
        self.unique.distinct(what, origin)
    }

    fn warning(&mut self, warning: Warning) {
        self.warnings.push(warning);
    }
}
