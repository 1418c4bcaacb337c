//! From files and text to a problem.

mod approximate;
mod claims;
mod collect;
mod conjecture;
mod format;
mod include;
mod input;
#[cfg_attr(not(feature = "owl"), path = "no_owl.rs")]
mod owl;
pub(crate) mod queries;
mod read;
mod recording;
mod reread;
mod source;

use std::path::PathBuf;

use collect::Collector;
pub use format::Format;
pub use input::{Input, Purpose};
pub(crate) use source::{Source, unreadable};

use crate::tables::Table;
use crate::{Error, Options, Phase, Problem};

/// Reads inputs of any formats into one [`Problem`].
///
/// ```
/// use qar::{Input, Loader, Options};
///
/// let problem = Loader::new()
///     .input(Input::memory("rules.dlgp", "resident(X) :- lives(X, Y). ?(X) :- resident(X)."))
///     .input(Input::memory("lives.csv", "who,where\nann,Oslo\n"))
///     .header(true)
///     .load(&Options::new())?;
/// assert_eq!(problem.queries()[0].name(), "q1");
/// # Ok::<(), qar::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Loader {
    inputs: Vec<Input>,
    header: bool,
    include_root: Option<PathBuf>,
    #[cfg_attr(not(feature = "owl"), expect(dead_code, reason = "only ontologies import"))]
    ignore_imports: bool,
    approximate: bool,
}

impl Loader {
    /// A loader without inputs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an input.
    #[must_use]
    pub fn input(mut self, input: Input) -> Self {
        self.inputs.push(input);
        self
    }

    /// Whether the first row of each table holds titles, and no fact.
    #[must_use]
    pub fn header(self, header: bool) -> Self {
        Self { header, ..self }
    }

    /// Where TPTP's `include` looks for a file that is not beside the including one.
    #[must_use]
    pub fn include_root(self, folder: impl Into<PathBuf>) -> Self {
        Self { include_root: Some(folder.into()), ..self }
    }

    /// Whether an `owl:imports` that no input and no catalog meets is left out with a warning, rather than an error.
    #[must_use]
    pub fn ignore_imports(self, ignore_imports: bool) -> Self {
        Self { ignore_imports, ..self }
    }

    /// Whether statements outside what can be decided are weakened or dropped, each with a warning, rather than
    /// refused. If any is, answers and refutations are still certain, but nothing else is claimed.
    #[must_use]
    pub fn approximate(self, approximate: bool) -> Self {
        Self { approximate, ..self }
    }

    /// Reads the inputs. Tables are only found now; they are read, and their faults reported, when they are used.
    pub fn load(self, options: &Options) -> Result<Problem, Error> {
        options.monitor.phase(Phase::Reading);
        let sources = source::expand(&self.inputs, options)?;
        let mut collector = Collector::new(&self, &*options.monitor);
        collector.problem.tables =
            sources.iter().filter(|source| source.format.is_table()).map(|source| self.table(source)).collect();
        let outside = read::read_all(&self, &sources, &mut collector, options)?.translate(&mut collector, options)?;
        let problem = collector.problem;
        let statements = queries::label(problem.statements);
        queries::check_unions(&statements)?;
        options.monitor.count("statements", statements.len() as u64);
        let mut problem = Problem { statements, sources, loader: self, ..problem };
        problem.approximate(outside, options)?;
        problem.warn_of_unmatched_names(options);
        problem.statements = claims::conjoin(problem.statements, &mut problem.bank, &options.budget)?;
        Ok(problem)
    }

    fn table(&self, source: &Source) -> Table {
        Table {
            predicate: source.stem.clone(),
            file: source.name.clone(),
            tabs: source.format == Format::Tsv,
            header: self.header,
            source: source.clone(),
        }
    }
}
