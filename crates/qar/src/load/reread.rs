//! The second pass: facts keep no places, so whoever needs them reads the inputs again.

use std::io;

use qar_formats::{Included, Origin, ReadError, Sink, Warning};
use qar_formula::Statement;
use qar_term::{Constant, TermBank};

use super::Source;
use super::include::Includes;
use super::read::{SourceSink, read_all};
use crate::{Error, Options, Problem, tables};

struct Rereader<F> {
    bank: TermBank,
    includes: Includes,
    visit: F,
}

impl Problem {
    /// Reads the inputs again, and calls `visit` with the predicate, the arguments and the origin of each fact.
    ///
    /// A table's cell comes as the constant that the other inputs spell that way. Equations do not come.
    pub(crate) fn for_each_fact(
        &self,
        options: &Options,
        mut visit: impl FnMut(&str, &[Constant<&str>], Origin<'_>),
    ) -> Result<(), Error> {
        // What the other inputs spell as a literal.
        let mut literals = hashbrown::HashMap::<String, Constant>::new();
        let mut note = |constant: Constant<&str>| {
            if !self.tables.is_empty() && matches!(constant, Constant::Literal { .. }) {
                literals.entry_ref(constant.text()).or_insert_with(|| constant.owned());
            }
        };
        self.bank.symbols().filter_map(|symbol| self.bank.as_constant(symbol)).for_each(&mut note);
        let both = |predicate: &str, arguments: &[Constant<&str>], origin: Origin<'_>| {
            arguments.iter().copied().for_each(&mut note);
            visit(predicate, arguments, origin);
        };
        let mut rereader = Rereader { bank: TermBank::new(), includes: Includes::new(&self.loader), visit: both };
        read_all(&self.loader, &self.sources, &mut rereader, options)?;
        tables::for_each_row(&self.tables, &self.signature(), &self.facts, options, |table, cells, line| {
            let constant = |&cell| literals.get(cell).map_or(Constant::Name(cell), Constant::as_deref);
            visit(&table.predicate, &Vec::from_iter(cells.iter().map(constant)), Origin::new(&table.file, line, ""));
        })?;
        Ok(())
    }
}

impl<F: FnMut(&str, &[Constant<&str>], Origin<'_>)> SourceSink for Rereader<F> {
    fn begin(&mut self, source: &Source) {
        self.includes.begin(source);
    }
}

impl<F: FnMut(&str, &[Constant<&str>], Origin<'_>)> Sink for Rereader<F> {
    fn bank(&mut self) -> &mut TermBank {
        &mut self.bank
    }

    fn statement(&mut self, _: Statement) -> Result<(), ReadError> {
        Ok(())
    }

    fn fact(&mut self, predicate: &str, arguments: &[Constant<&str>], origin: Origin<'_>) -> Result<(), ReadError> {
        (self.visit)(predicate, arguments, origin);
        Ok(())
    }

    fn same(&mut self, _: Constant<&str>, _: Constant<&str>, _: Origin<'_>) -> Result<(), ReadError> {
        Ok(())
    }

    fn distinct(&mut self, _: &str, _: Origin<'_>) -> Result<(), ReadError> {
        Ok(())
    }

    fn warning(&mut self, _: Warning) {}

    fn include(&mut self, name: &str, from: &str) -> io::Result<Included> {
        self.includes.open(name, from)
    }
}

#[test]
fn cells_get_their_types_and_lines() {
    use crate::{Input, Loader};

    let loader = Loader::new().input(Input::memory("in.dlgp", "\ndrinks(ann, \"tea\")."));
    let problem = loader.input(Input::memory("drinks.csv", "\n\nbob,tea\n")).load(&Options::new()).unwrap();
    let mut seen = Vec::new();
    let visit = |_: &str, row: &[Constant<&str>], origin: Origin<'_>| {
        seen.push(format!("{} {} {}", origin.place(), row[0], matches!(row[1], Constant::Literal { .. })));
    };
    problem.for_each_fact(&Options::new(), visit).unwrap();
    assert_eq!(seen, ["in.dlgp:2 ann true", "drinks.csv:3 bob true"]);
}
