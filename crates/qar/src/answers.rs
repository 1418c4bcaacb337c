//! The results of answering: a status, and typed rows for each query.

use std::fmt;
use std::sync::Arc;

use qar_budget::{Budget, Stop};
use qar_eval::{Evaluation, Facts, Row};
use qar_program::Program;

use crate::{Options, Phase};

/// Why answers may be missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Doubt {
    /// The budget ended.
    Stopped(Stop),
    /// Statements that are outside what can be decided were weakened or dropped.
    Approximated,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Stopped(stop) => stop.fmt(f),
            Self::Approximated => f.write_str("statements were weakened or dropped"),
        }
    }
}

/// Whether the statements and the facts have a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// They have, and the answers are complete.
    Consistent,
    /// They have none, and no rows are given. [`Results::violation`] names a statement to blame.
    Inconsistent,
    /// It is not known, and answers may be missing. The rows that are given are certain.
    Unknown(Doubt),
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Consistent => "consistent",
            Self::Inconsistent => "inconsistent",
            Self::Unknown(_) => "unknown",
        })
    }
}

/// The certain answers of every query. The [crate's page](crate) has examples.
#[derive(Debug)]
pub struct Results {
    pub(crate) evaluation: Evaluation,
    /// Why the program or the facts that were evaluated say less than the input.
    pub(crate) doubt: Option<Doubt>,
    /// The most rows that are given of some queries.
    pub(crate) limits: hashbrown::HashMap<String, usize>,
}

impl Results {
    pub(crate) fn evaluate(program: Arc<Program>, facts: Facts, incremental: bool, options: &Options) -> Self {
        options.monitor.phase(Phase::Evaluating);
        options.monitor.count("facts", facts.len() as u64);
        let mut how = qar_eval::Options::default();
        (how.threads, how.incremental) = (options.threads, incremental);
        let results = Self {
            evaluation: Evaluation::run(program, facts, how, &options.budget),
            doubt: None,
            limits: <_>::default(),
        };
        results.report(options);
        results
    }

    pub(crate) fn report(&self, options: &Options) {
        let stats = self.evaluation.stats();
        options.monitor.time_spent(Phase::Solving, stats.solving);
        options.monitor.count("derived rows", stats.derived as u64);
        options.monitor.count("open ground clauses", stats.clauses as u64);
    }

    /// Whether there is a model.
    pub fn status(&self) -> Status {
        match (self.evaluation.status(), self.doubt) {
            (qar_eval::Status::Inconsistent, _) => Status::Inconsistent,
            (_, Some(doubt @ Doubt::Stopped(_))) | (qar_eval::Status::Consistent, Some(doubt)) => {
                Status::Unknown(doubt)
            }
            (qar_eval::Status::Unknown(stop), _) => Status::Unknown(Doubt::Stopped(stop)),
            (qar_eval::Status::Consistent, None) => Status::Consistent,
        }
    }

    /// The answers of each query, in the order of the input.
    pub fn queries(&self) -> impl ExactSizeIterator<Item = Answers<'_>> {
        let complete = !matches!(self.status(), Status::Unknown(_));
        self.evaluation.answers().map(move |rows| {
            let limit = self.limits.get(rows.query().name()).copied().unwrap_or(usize::MAX);
            Answers { rows, complete, limit }
        })
    }

    /// The answers of the query with this name.
    pub fn query(&self, name: &str) -> Option<Answers<'_>> {
        self.queries().find(|answers| answers.name() == name)
    }

    /// A statement that takes part in the inconsistency, as `label (file:line)`. It is searched for now.
    pub fn violation(&self, budget: &Budget) -> Result<Option<&str>, Stop> {
        let rules = self.evaluation.program().rules();
        Ok(self.evaluation.violation(budget)?.and_then(|instance| Some(rules.get(instance.rule())?.origin())))
    }
}

/// The certain answers of one query.
#[derive(Clone, Copy, Debug)]
pub struct Answers<'a> {
    rows: qar_eval::Answers<'a>,
    complete: bool,
    limit: usize,
}

impl<'a> Answers<'a> {
    /// The query's name.
    pub fn name(self) -> &'a str {
        self.rows.query().name()
    }

    /// The titles of the columns. A Boolean query has none.
    pub fn variables(self) -> &'a [String] {
        self.rows.query().variables()
    }

    /// False if a limit or an approximation may have cost answers.
    pub fn is_complete(self) -> bool {
        self.complete
    }

    /// The rows, distinct and sorted by their texts. A true Boolean query has one, which is empty.
    ///
    /// A name and a literal of one spelling are different constants. Rows that differ only so are neighbours.
    pub fn rows(self) -> impl ExactSizeIterator<Item = Row<'a>> + Clone {
        self.rows.rows().take(self.limit)
    }
}
