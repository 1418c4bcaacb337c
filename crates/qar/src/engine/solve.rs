//! Satisfiability and entailment.

use std::fmt;

use qar_core::Goal;
use qar_formats::Warning;
use qar_formula::{Place, Role, Statement};

use crate::{Doubt, Error, Options, Problem, Status};

/// Up to so many facts go to the core as statements, so that its SAT-guided search sees the whole problem.
const FEW_FACTS: usize = 1000;

/// What [`Problem::solve`] found. It prints as its name in the SZS ontology.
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
    /// Statements were weakened or dropped, and what is left has no refutation.
    GaveUp,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl Problem {
    /// Decides whether the conjectures follow or, if there is none, whether there is a model.
    ///
    /// A Boolean query and a TPTP question count as conjectures. Other queries are left out, with a warning.
    ///
    /// ```
    /// use qar::{Input, Loader, Options, Verdict};
    ///
    /// let text = "fof(a, axiom, ![X]: (p(X) => q(X))). fof(b, axiom, p(a)). fof(c, conjecture, ?[X]: q(X)).";
    /// let options = Options::new();
    /// let problem = Loader::new().input(Input::memory("small.p", text)).load(&options)?;
    /// assert_eq!(problem.solve(&options)?, Verdict::Theorem);
    /// # Ok::<(), qar::Error>(())
    /// ```
    pub fn solve(mut self, options: &Options) -> Result<Verdict, Error> {
        let conjectures = self.keep_conjectures(options);
        let refuted = self.refute(options)?;
        Ok(self.verdict(conjectures, refuted))
    }

    pub(crate) fn verdict(&self, conjectures: bool, refuted: bool) -> Verdict {
        match (conjectures, refuted) {
            (true, true) => Verdict::Theorem,
            (false, true) => Verdict::Unsatisfiable,
            _ if self.weakened => Verdict::GaveUp,
            (true, false) => Verdict::CounterSatisfiable,
            (false, false) => Verdict::Satisfiable,
        }
    }

    /// Leaves only the queries that ask yes or no, and says whether there is one.
    pub(crate) fn keep_conjectures(&mut self, options: &Options) -> bool {
        let keep = |statement: Statement| match statement.role() {
            Role::Query(_) if self.questions.contains(statement.label()) => Some(statement.with_role(Role::Conjecture)),
            Role::Query(columns) if !columns.is_empty() => {
                let place = statement.place().cloned().unwrap_or_else(|| Place::new("", 0));
                let message =
                    format!("the query {} has answer variables: `solve` leaves it to `answer`", statement.label());
                options.monitor.warning(&Warning::new(place, message));
                None
            }
            _ => Some(statement),
        };
        self.statements = std::mem::take(&mut self.statements).into_iter().filter_map(keep).collect();
        !self.queries().is_empty()
    }

    pub(crate) fn has_few_facts(&self) -> bool {
        self.tables.is_empty() && self.facts.len() + self.equations.len() <= FEW_FACTS
    }

    /// Lets the search take the facts too, if they are few.
    pub(crate) fn state_few_facts(&mut self, options: &Options) -> Result<(), Error> {
        if self.has_few_facts() { self.state_facts(options) } else { Ok(()) }
    }

    fn refute(&mut self, options: &Options) -> Result<bool, Error> {
        self.state_few_facts(options)?;
        match self.run(Goal::Refute, options)?.status() {
            Status::Unknown(Doubt::Stopped(stop)) => Err(stop.into()),
            status => Ok(status == Status::Inconsistent),
        }
    }
}
