//! The `rewrite` engine: saturate without the facts, then evaluate on them.

use std::sync::Arc;

use qar_budget::Stop;
use qar_core::{Goal, Rewriter, Rewriting};
use qar_program::Program;

use super::report;
use crate::tables::Keep;
use crate::{Error, Options, Phase, Problem, Results};

impl Problem {
    /// A rewriter for this problem's own facts, which drops the rules that none of them can start.
    pub(crate) fn rewriter(&self, goal: Goal) -> Rewriter<'static> {
        Rewriter::new().with_goal(goal).with_facts(self.predicates_with_facts())
    }

    /// Saturates the statements. The result may be [stopped](Rewriting::stopped).
    pub(crate) fn rewrite(&mut self, rewriter: Rewriter<'_>, options: &Options) -> Result<Rewriting, Error> {
        options.monitor.phase(Phase::Saturating);
        let monitor = Arc::clone(&options.monitor);
        let rewriter = if monitor.wants_steps() {
            rewriter.with_observer(move |derived| monitor.step(&derived))
        } else {
            rewriter
        };
        let rewriting = rewriter.rewrite(&mut self.bank, &self.statements, &options.budget);
        let rewriting = rewriting.map_err(|error| self.explain_refusals(error))?;
        report(rewriting.statistics(), options);
        options.monitor.count("rules of the rewriting", rewriting.program().rules().len() as u64);
        Ok(rewriting)
    }

    /// The whole engine.
    pub(super) fn rewrite_and_evaluate(&mut self, goal: Goal, options: &Options) -> Result<Results, Error> {
        self.merge_equations();
        let rewriting = self.rewrite(self.rewriter(goal), options)?;
        let stopped = rewriting.stopped();
        self.evaluate(Arc::new(rewriting.into_program()), stopped, options)
    }

    /// Reads the tables, and evaluates `program` on them and the facts, which the problem gives up.
    /// `stopped` is why the program is incomplete, if it is.
    pub(crate) fn evaluate(
        &mut self,
        program: Arc<Program>,
        mut stopped: Option<Stop>,
        options: &Options,
    ) -> Result<Results, Error> {
        let mut options = if stopped.is_some() { options.in_grace() } else { options.clone() };
        match self.read_tables(&program, Keep::Needed, &options) {
            Err(Error::Stopped(_)) if stopped.is_some() => {}
            Err(Error::Stopped(stop)) => (stopped, options) = (Some(stop), options.in_grace()),
            read => read?,
        }
        let results = Results::evaluate(program, std::mem::take(&mut self.facts), false, &options);
        Ok(Results { doubt: self.doubt(stopped), ..results })
    }
}
