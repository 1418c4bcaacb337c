//! What [`Reasoner::export`] takes and gives, to run a rewriting on a database or another engine.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

pub use qar_export::{Binding, Dialect, ExportError, ExportOptions, Mapping, Report, Target};
use qar_formats::{Decoder, ErrorKind, ReadError, limits};

use crate::equations::Equation;
use crate::load::unreadable;
use crate::tables;
use crate::{Error, Options, Problem, Reasoner, Refusal};

impl Reasoner {
    /// Writes the rewriting as a union of queries, an SQL or PySpark script, or rules for clingo or Nemo.
    ///
    /// ```
    /// use qar::export::{Dialect, ExportOptions, Target};
    /// use qar::{Input, Loader, Options};
    ///
    /// let options = Options::new();
    /// let rules = Input::memory("pets.dlgp", "pet(X) :- cat(X). [pets] ?(X) :- pet(X).");
    /// let reasoner = Loader::new().input(rules).load(&options)?.compile(&options)?;
    ///
    /// let mut script = Vec::new();
    /// let report = reasoner.export(Target::Sql(Dialect::Postgres), ExportOptions::default(), &mut script, &options)?;
    /// assert_eq!(Vec::from_iter(report.inputs().iter().map(|table| table.location())), ["cat", "pet"]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn export(
        &self,
        target: Target,
        mut how: ExportOptions,
        output: impl Write,
        options: &Options,
    ) -> Result<Report, ExportError> {
        how.weakened |= self.weakened;
        qar_export::export(&self.program, target, &how, &options.budget, output)
    }

    /// The names and arities of the predicates that have facts in `data`, for [`ExportOptions::stored`].
    ///
    /// Only the first row of a table is read. Anything but facts is refused, since no table could hold it.
    ///
    /// ```
    /// use qar::{Input, Loader, Options};
    ///
    /// let options = Options::new();
    /// let load = |name, text| Loader::new().input(Input::memory(name, text)).load(&options);
    /// let reasoner = load("pets.dlgp", "pet(X) :- cat(X). [pets] ?(X) :- pet(X).")?.compile(&options)?;
    /// assert_eq!(reasoner.stored_in(&load("data.dlgp", "cat(tom).")?, &options)?, [("cat".to_owned(), 1)].into());
    /// # Ok::<(), qar::Error>(())
    /// ```
    pub fn stored_in(&self, data: &Problem, options: &Options) -> Result<BTreeSet<(String, usize)>, Error> {
        let refusal =
            |what: String, place| Refusal::new(place, format!("{what} fits in no table: give it with the rules"));
        let statements = data.statements.iter().map(|other| refusal(other.to_string(), other.place().cloned()));
        let equations = data.equations.iter().map(Equation::place);
        let equations = equations.map(|place| refusal(format!("the equation at {place}"), Some(place)));
        let refusals = Vec::from_iter(statements.chain(equations));
        if !refusals.is_empty() {
            return Err(Error::Outside(refusals));
        }
        let mut stored =
            BTreeSet::from_iter(data.facts.tables().iter().map(|table| (table.name().to_owned(), table.arity())));
        for table in &data.tables {
            let first = tables::first_row(table, &self.program, options)?;
            stored.extend(first.map(|(width, _)| (table.predicate.clone(), width)));
        }
        Ok(stored)
    }
}

/// Reads a [`Mapping`] from a file, in any encoding that the other readers take.
///
/// ```no_run
/// let mut how = qar::export::ExportOptions::default();
/// how.mapping = Some(qar::export::read_mapping("campus.map", &qar::Options::new())?);
/// # Ok::<(), qar::Error>(())
/// ```
pub fn read_mapping(path: impl AsRef<Path>, options: &Options) -> Result<Mapping, Error> {
    let path = path.as_ref();
    let name = &*path.to_string_lossy();
    let mut decoder = Decoder::new(name, File::open(path).map_err(|error| unreadable(path, &error))?, &options.budget)?;
    let mut text = String::new();
    let read = decoder.by_ref().take(limits::LINE_BYTES as u64).read_to_string(&mut text);
    if text.len() >= limits::LINE_BYTES {
        let cause = format!("a mapping must be smaller than {} bytes", limits::LINE_BYTES);
        return Err(ReadError::new(ErrorKind::Limit, cause).at(name, 0).into());
    }
    read.map_err(|error| ReadError::from(error).at(name, 0))?;
    decoder.take_warning().inspect(|warning| options.monitor.warning(warning));
    Ok(Mapping::parse(name, &text)?)
}
