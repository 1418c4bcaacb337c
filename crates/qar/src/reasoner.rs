//! Rules and queries that are compiled once, for many sets of facts.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::Arc;

use qar_eval::Facts;
use qar_formats::saved;
use qar_formula::Statement;
use qar_program::Program;

use crate::equations::merged_pairs;
use crate::load::unreadable;
use crate::owl_data::DataCheck;
use crate::{Doubt, Error, Options, Phase, Problem, Query, Refusal, Results};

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
    pub(crate) program: Arc<Program>,
    pub(crate) weakened: bool,
}

impl Reasoner {
    /// Opens a file that [`Self::save`] wrote. One that is cut off, altered or of a newer format is refused.
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::read(&path.to_string_lossy(), File::open(path).map_err(|error| unreadable(path, &error))?, options)
    }

    /// Reads what [`Self::save`] wrote. `name` names it in messages.
    pub fn read(name: &str, input: impl Read, options: &Options) -> Result<Self, Error> {
        options.monitor.phase(Phase::Reading);
        let program = saved::read(name, input, &options.budget)?;
        DataCheck::of(&program).map_err(|error| error.at(name, 0))?;
        Ok(Self { program: Arc::new(program), weakened: false })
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
        &self.program
    }

    /// Whether statements were weakened or dropped, so that answers may be missing.
    pub fn is_approximate(&self) -> bool {
        self.weakened
    }

    /// Its queries, in order.
    pub fn queries(&self) -> Vec<Query> {
        let queries = self.program.queries().iter();
        queries.map(|query| Query { name: query.name().to_owned(), variables: query.variables().to_vec() }).collect()
    }

    /// Drops every query but those of these names.
    pub fn select_queries(&mut self, names: &[impl AsRef<str>]) -> Result<(), Error> {
        Error::check_queries(names, self.queries())?;
        Arc::make_mut(&mut self.program).retain_queries(|query| names.iter().any(|name| name.as_ref() == query.name()));
        Ok(())
    }

    /// The answers on these facts. If the budget ends, they are those found so far.
    ///
    /// It fails if the facts [equate](Facts::equate) two constants that were compiled as different ones, or if an
    /// ontology would need datatype reasoning for them, as for a value outside its property's range.
    pub fn evaluate(&self, facts: Facts, options: &Options) -> Result<Results, Error> {
        match DataCheck::of(&self.program)?.admit(&self.program, Cow::Owned(facts), &[], &options.budget) {
            Err(Error::Stopped(stop)) => {
                Ok(Results { doubt: Some(Doubt::Stopped(stop)), ..self.run(Facts::new(), false, options)? })
            }
            facts => self.run(facts?.into_owned(), false, options),
        }
    }

    /// The answers on the facts and tables that a [`Loader`](crate::Loader) read. Any other statement is refused.
    pub fn evaluate_loaded(&self, mut data: Problem, options: &Options) -> Result<Results, Error> {
        if !data.statements.is_empty() {
            let refusal = |statement: &Statement| {
                let message = format!("{statement} is no fact: it must be compiled with the rules");
                Refusal::new(statement.place().cloned(), message)
            };
            return Err(Error::Outside(data.statements.iter().map(refusal).collect()));
        }
        data.warn_of_files_unread_by(&self.program, options);
        data.warn_of_literals_named_by(&self.program, options);
        data.admit_to(&self.program, options)?;
        data.merge_in_facts();
        data.weakened |= self.weakened;
        check_merges(&self.program, &data.facts)?;
        data.evaluate(Arc::clone(&self.program), None, options)
    }

    /// Like [`Self::evaluate`], but keeps what it derives, so that adding facts costs little.
    pub fn session(&self, facts: Facts, options: &Options) -> Result<Session, Error> {
        let mut check = DataCheck::of(&self.program)?;
        let facts = check.admit(&self.program, Cow::Owned(facts), &[], &options.budget)?.into_owned();
        Ok(Session { check, merges: merges_of(&facts)?, pending: Vec::new(), results: self.run(facts, true, options)? })
    }

    fn run(&self, facts: Facts, incremental: bool, options: &Options) -> Result<Results, Error> {
        check_merges(&self.program, &facts)?;
        let results = Results::evaluate(Arc::clone(&self.program), facts, incremental, options);
        Ok(Results { doubt: self.weakened.then_some(Doubt::Approximated), ..results })
    }
}

/// Saturation took the program's constants to be different things.
fn check_merges(program: &Program, facts: &Facts) -> Result<(), Error> {
    let refusal = |pair: [_; 2]| {
        let [left, right] = pair.map(|value| facts.constant(value));
        let message = format!(
            "the data says that {left} = {right}, and the rewriting names both: compile that equation with the rules"
        );
        Refusal::new(None, message)
    };
    let pairs = merged_pairs(facts, program.constants().map(|(_, constant)| constant.as_deref()));
    if pairs.is_empty() { Ok(()) } else { Err(Error::Outside(pairs.into_iter().map(refusal).collect())) }
}

/// The merges of `facts`, without its tables.
fn merges_of(facts: &Facts) -> Result<Facts, Error> {
    let mut merges = Facts::new();
    for value in facts.values().filter(|&value| facts.representative(value) != value) {
        let [left, right] = [value, facts.representative(value)].map(|side| merges.intern(facts.constant(side)));
        merges.merge(left?, right?);
    }
    Ok(merges)
}

/// Answers that are kept up to date as facts are added. The [crate's page](crate#add-facts-later) has an example.
#[derive(Debug)]
pub struct Session {
    results: Results,
    check: DataCheck,
    merges: Facts,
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
        let earlier = Vec::from_iter([self.results.evaluation.facts()].into_iter().chain(&self.pending));
        let more =
            self.check.admit(self.results.evaluation.program(), Cow::Borrowed(more), &earlier, &options.budget)?;
        let mut merges = merges_of(&more)?;
        if merges.values().len() > 0 {
            merges.extend(&self.merges, &options.budget)?;
            check_merges(self.results.evaluation.program(), &merges)?;
            self.merges = merges;
        }
        options.monitor.phase(Phase::Evaluating);
        let evaluation = &mut self.results.evaluation;
        let mut is_stopped = |facts: &Facts| {
            evaluation.add_facts(facts, &options.budget);
            matches!(evaluation.status(), qar_eval::Status::Unknown(_))
        };
        while self.pending.pop_if(|facts| !is_stopped(facts)).is_some() {}
        if !self.pending.is_empty() || is_stopped(&more) {
            self.pending.push(more.into_owned());
        }
        self.results.report(options);
        Ok(&self.results)
    }
}
