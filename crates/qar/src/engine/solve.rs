//! Satisfiability and entailment.

use std::fmt;

use qar_core::Goal;
use qar_formula::Role;
use qar_load::{Loaded, Spelled};

use crate::{Doubt, Error, Options, Results, Status};

/// Up to so many facts go to the core as statements, so that its SAT-guided search sees the whole problem.
const FEW_FACTS: usize = 1000;

/// What [`Problem::solve`](crate::Problem::solve) found. It prints as its name in the SZS ontology.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The conjecture follows.
    Theorem,
    /// The conjecture does not follow.
    CounterSatisfiable,
    /// There is no conjecture, and no model.
    Unsatisfiable,
    /// There is no conjecture, and there is a model.
    Satisfiable,
    /// Statements were weakened or dropped, and what is left has no refutation; or the chase reached its bound on work.
    GaveUp,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

/// Whether `solve` has something to prove, or only looks for a model.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goals {
    any: bool,
}

impl Goals {
    /// Leaves only the queries that ask yes or no. A TPTP question asks whether it has an answer.
    pub(crate) fn keep(loaded: &mut Loaded, options: &Options) -> Self {
        let Loaded { rules, conditions, .. } = loaded;
        for statement in std::mem::take(&mut rules.statements) {
            match statement.role() {
                _ if rules.is_question(&statement) => {
                    rules.statements.push(statement.with_role(Role::Query(Vec::new())))
                }
                Role::Query(columns) if !columns.is_empty() => {
                    let label = statement.label();
                    let message = format!("the query {label} has answer variables: `solve` leaves it to `answer`");
                    options.warn(statement.place(), message);
                }
                _ => rules.statements.push(statement),
            }
        }
        let queries = rules.queries();
        // A query with `LIMIT 0` is false, so the goals follow only from a contradiction.
        if queries.iter().any(|query| conditions.limit(query.name()) == Some(0)) {
            rules.retain_queries(|_| false);
        }
        Self { any: !queries.is_empty() }
    }

    pub(crate) fn verdict(self, refuted: Option<bool>, weakened: bool) -> Verdict {
        let Some(refuted) = refuted else { return Verdict::GaveUp };
        match (self.any, refuted) {
            (true, true) => Verdict::Theorem,
            (false, true) => Verdict::Unsatisfiable,
            _ if weakened => Verdict::GaveUp,
            (true, false) => Verdict::CounterSatisfiable,
            (false, false) => Verdict::Satisfiable,
        }
    }
}

pub(crate) fn has_few_facts(loaded: &Loaded) -> bool {
    loaded.data.count().is_some_and(|count| count <= FEW_FACTS)
}

/// Lets the search take the facts too, if they are few.
pub(crate) fn state_few_facts(loaded: &mut Loaded, options: &Options) -> Result<(), Error> {
    if has_few_facts(loaded) {
        loaded.state_facts(Spelled::ByEquations, options.context())?;
    }
    Ok(())
}

/// Whether the axioms contradict the denial of the goals, unless the chase leaves that open.
pub(crate) fn refute(loaded: &mut Loaded, options: &Options) -> Result<Option<bool>, Error> {
    is_refuted(&super::run(loaded, Goal::Refute, options)?)
}

/// What [`refute`] gives for the results of its run.
pub(crate) fn is_refuted(results: &Results) -> Result<Option<bool>, Error> {
    match results.status() {
        Status::Unknown(Doubt::Stopped(stop)) => Err(stop.into()),
        Status::Unknown(_) => Ok(None),
        status => Ok(Some(status == Status::Inconsistent)),
    }
}
