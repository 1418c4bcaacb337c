//! Rules and queries that are compiled once, for many sets of facts.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;

use qar_eval::Facts;
use qar_formats::saved;
use qar_load::{Later, unreadable};
use qar_program::Program;

use crate::{Error, Options, Phase, Problem, Query, Results, engine, warnings};

/// A rewriting, as [`Problem::compile`] makes it. Clones share it, and any number of threads may use it at once.
///
/// ```
/// use qar::{Constant::Name, Facts, Input, Loader, Options, Reasoner};
///
/// let options = Options::new();
/// let rules = Input::memory("pets.dlgp", "pet(X) :- cat(X). [pets] ?(X) :- pet(X).");
/// let mut saved = Vec::new();
/// Loader::new().input(rules).load(&options)?.compile(&options)?.save(&mut saved)?;
///
/// let reasoner = Reasoner::read("pets.qar", saved.as_slice(), &options)?;
/// let mut facts = Facts::new();
/// facts.insert("cat", [Name("tom")])?;
/// assert_eq!(reasoner.evaluate(facts, &options)?.query("pets").map(|pets| pets.rows().len()), Some(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Reasoner {
    program: Arc<Program>,
    /// The program as another engine must run it, if that is not as we do.
    standalone: Option<Arc<Program>>,
    /// What has been checked of the data before any came.
    later: Arc<Later>,
    weakened: bool,
}

impl Reasoner {
    pub(crate) fn new(program: Program, weakened: bool, options: &Options) -> Result<Self, Error> {
        let later = Later::new(&program)?;
        let standalone = later.conditions().standalone(&program, &options.budget)?.map(Arc::new);
        Ok(Self { program: Arc::new(program), standalone, later: Arc::new(later), weakened })
    }

    /// What another engine would have to check or know to give the same answers on all data.
    pub(crate) fn caveats(&self) -> Vec<&'static str> {
        self.later.conditions().caveats(&self.program)
    }

    /// Opens a file that [`Self::save`] wrote. One that is cut off, altered or of a newer format is refused.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::read(&path.to_string_lossy(), File::open(path).map_err(|error| unreadable(path, &error))?, options)
    }

    /// Reads what [`Self::save`] wrote. `name` names it in messages.
    pub fn read(name: &str, input: impl Read, options: &Options) -> Result<Self, Error> {
        options.monitor.phase(Phase::Reading);
        let program = saved::read(name, input, &options.budget)?;
        Self::new(program, false, options).map_err(|error| match error {
            Error::Input(error) => Error::Input(error.at(name, 0)),
            error => error,
        })
    }

    /// Writes the rewriting with the version of its format. It fails for an [approximation](Self::is_approximate).
    pub fn save(&self, output: impl Write) -> io::Result<()> {
        if self.weakened {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "an approximate rewriting cannot be saved"));
        }
        saved::write(&self.program, output)
    }

    /// The rewriting as function-free clauses.
    pub fn program(&self) -> &Program {
        self.standalone.as_ref().unwrap_or(&self.program)
    }

    /// Whether statements were weakened or dropped, so that answers may be missing.
    pub fn is_approximate(&self) -> bool {
        self.weakened
    }

    /// Its queries, in order.
    pub fn queries(&self) -> Vec<Query> {
        let queries = self.program.queries().iter();
        queries.map(|query| Query::new(query.name().to_owned(), query.variables().to_vec())).collect()
    }

    /// Drops every query but those of these names.
    pub fn select_queries(&mut self, names: &[impl AsRef<str>]) -> Result<(), Error> {
        Error::check_queries(names, self.queries())?;
        for program in [&mut self.program].into_iter().chain(&mut self.standalone) {
            Arc::make_mut(program).retain_queries(|query| names.iter().any(|name| name.as_ref() == query.name()));
        }
        Ok(())
    }

    /// The answers on these facts. If the budget ends, they are those found so far.
    ///
    /// It fails if the facts break what compiling took for granted: if they [equate](Facts::equate) two constants that
    /// were compiled as different ones, say, or have a value outside its property's range.
    pub fn evaluate(&self, facts: Facts, options: &Options) -> Result<Results, Error> {
        let (mut later, mut facts) = (Later::clone(&self.later), Cow::Owned(facts));
        match later.admit(&self.program, &mut facts, &[], &options.budget).map_err(Error::from) {
            Err(Error::Stopped(stop)) => Ok(self.run(Facts::new(), false, options).stopped(Some(stop))),
            admitted => admitted.map(|()| self.run(facts.into_owned(), false, options)),
        }
    }

    /// The answers on the facts and tables that a [`Loader`](crate::Loader) read. Any other statement is refused.
    pub fn evaluate_loaded(&self, data: Problem, options: &Options) -> Result<Results, Error> {
        let (mut loaded, weakened) = self.as_beside_rules(data, options)?.into_parts();
        let mut later = Later::clone(&self.later);
        later.check_statements(&self.program, &loaded)?;
        warnings::later_data(&self.program, later.conditions(), &loaded, options);
        later.admit_loaded(&self.program, &mut loaded, options.context())?;
        let results = engine::evaluate(&mut loaded.data, Arc::clone(&self.program), None, options)?;
        Ok(results.weakened(weakened || self.weakened).presented(later.conditions().clone(), options))
    }

    /// The data as it would have been read beside the rules, which may give OWL's words their meaning.
    pub(crate) fn as_beside_rules(&self, data: Problem, options: &Options) -> Result<Problem, Error> {
        let has_words = data.loaded().data.plain_word().is_some() && self.later.conditions().is_by_value();
        if has_words { data.reload(|settings| settings.beside_owl = true, options) } else { Ok(data) }
    }

    /// Like [`Self::evaluate`], but keeps what it derives, so that adding facts costs little.
    pub fn session(&self, facts: Facts, options: &Options) -> Result<Session, Error> {
        let (mut later, mut facts) = (Later::clone(&self.later), Cow::Owned(facts));
        later.admit(&self.program, &mut facts, &[], &options.budget)?;
        Ok(Session { later, pending: Vec::new(), results: self.run(facts.into_owned(), true, options) })
    }

    fn run(&self, facts: Facts, incremental: bool, options: &Options) -> Results {
        let results = Results::evaluate(Arc::clone(&self.program), facts, incremental, options);
        results.weakened(self.weakened).presented(self.later.conditions().clone(), options)
    }
}

/// Answers that are kept up to date as facts are added. The [crate's page](crate#add-facts-later) has an example.
#[derive(Debug)]
pub struct Session {
    results: Results,
    later: Later,
    /// What updates were given that were stopped, and so may have added only in part.
    pending: Vec<Facts>,
}

impl Session {
    /// The answers on all the facts so far.
    pub fn results(&self) -> &Results {
        &self.results
    }

    /// Adds facts. A Horn rewriting derives only what is new; any other is evaluated anew.
    ///
    /// If the budget ends, the next call finishes the work. It fails as [`Reasoner::evaluate`] does, and then adds nothing.
    /// So it does with [`Error::Stopped`] if the budget ends while the facts are checked against an ontology.
    pub fn add_facts(&mut self, more: &Facts, options: &Options) -> Result<&Results, Error> {
        let (evaluation, mut more) = (self.results.evaluation(), Cow::Borrowed(more));
        let earlier = Vec::from_iter([evaluation.facts()].into_iter().chain(&self.pending));
        self.later.admit(evaluation.program(), &mut more, &earlier, &options.budget)?;
        options.monitor.phase(Phase::Evaluating);
        let mut is_stopped = |facts: &Facts| self.results.add_facts(facts, &options.budget);
        while self.pending.pop_if(|facts| !is_stopped(facts)).is_some() {}
        if !self.pending.is_empty() || is_stopped(&more) {
            self.pending.push(more.into_owned());
        }
        self.results.report(options);
        self.results.present(options);
        Ok(&self.results)
    }
}
