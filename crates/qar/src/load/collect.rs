//! The first pass: statements, facts and equations go into a problem.

use std::io;

use qar_formats::{Included, Origin, ReadError, Sink, UniqueNames, Warning};
use qar_formula::{Role, Statement};
use qar_term::{Constant, TermBank};

use super::include::Includes;
use super::read::SourceSink;
use super::{Format, Loader, Source};
use crate::equations::Equation;
use crate::{Monitor, Problem};

pub(super) struct Collector<'a> {
    pub problem: Problem,
    includes: Includes,
    unique: UniqueNames,
    reads_tptp: bool,
    monitor: &'a dyn Monitor,
}

impl<'a> Collector<'a> {
    pub fn new(loader: &Loader, monitor: &'a dyn Monitor) -> Self {
        let (problem, unique) = Default::default();
        Self { problem, includes: Includes::new(loader), unique, reads_tptp: false, monitor }
    }
}

impl SourceSink for Collector<'_> {
    fn begin(&mut self, source: &Source) {
        self.includes.begin(source);
        self.problem.data_files.begin(source);
        self.reads_tptp = source.format == Format::Tptp;
    }
}

impl Sink for Collector<'_> {
    fn bank(&mut self) -> &mut TermBank {
        &mut self.problem.bank
    }

    fn statement(&mut self, statement: Statement) -> Result<(), ReadError> {
        self.unique.statement(&statement, &self.problem.bank)?;
        if self.reads_tptp && matches!(statement.role(), Role::Query(_)) {
            self.problem.questions.insert(statement.label().to_owned());
        }
        self.problem.statements.push(statement);
        Ok(())
    }

    fn fact(&mut self, predicate: &str, arguments: &[Constant<&str>], _: Origin<'_>) -> Result<(), ReadError> {
        self.problem.data_files.note(predicate, arguments.len());
        Ok(self.problem.facts.insert(predicate, arguments.iter().copied())?)
    }

    fn same(&mut self, left: Constant<&str>, right: Constant<&str>, origin: Origin<'_>) -> Result<(), ReadError> {
        let sides = [self.problem.facts.intern(left)?, self.problem.facts.intern(right)?];
        let equation = Equation::new(sides, origin, self.problem.equations.last());
        self.problem.equations.push(equation);
        self.unique.same(origin)
    }

    fn distinct(&mut self, what: &str, origin: Origin<'_>) -> Result<(), ReadError> {
        self.unique.distinct(what, origin)
    }

    fn warning(&mut self, warning: Warning) {
        self.monitor.warning(&warning);
    }

    fn include(&mut self, name: &str, from: &str) -> io::Result<Included> {
        self.includes.open(name, from)
    }
}
