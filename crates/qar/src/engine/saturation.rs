//! The `saturation` engine: the paper's Q-AR, in which facts are clauses.

use std::sync::Arc;

use hashbrown::HashMap;
use qar_core::{ClauseId, Goal, Outcome, Prover};
use qar_eval::Facts;
use qar_formula::Statement;
use qar_program::{Argument, Atom, PredicateRole, Rule};

use super::report;
use crate::{Error, Options, Phase, Problem, Results};

impl Problem {
    /// Gives `prover` the statements and the facts, and runs it.
    pub(crate) fn saturate(&mut self, prover: &mut Prover, options: &Options) -> Result<Outcome, Error> {
        self.state_facts(options)?;
        options.monitor.phase(Phase::Saturating);
        let added = prover.add_statements(&mut self.bank, &self.statements, &options.budget);
        added.map_err(|error| self.explain_refusals(error))?;
        let traces = options.monitor.wants_steps();
        loop {
            let observer = |derived: qar_core::Derived| {
                if traces {
                    options.monitor.step(&derived);
                }
            };
            if let Some(outcome) = prover.step(&mut self.bank, &options.budget, observer) {
                report(&prover.statistics(), options);
                return Ok(outcome);
            }
        }
    }

    /// The whole engine.
    pub(super) fn saturate_with_facts(&mut self, goal: Goal, options: &Options) -> Result<Results, Error> {
        let mut prover = Prover::new().with_goal(goal);
        let outcome = self.saturate(&mut prover, options)?;
        self.results_of(&prover, outcome, options)
    }

    /// What the prover found, in the form that the other engine gives: each query copies a table of its answers.
    pub(crate) fn results_of(&self, prover: &Prover, outcome: Outcome, options: &Options) -> Result<Results, Error> {
        let (mut program, mut facts) = (self.queries_alone(), Facts::new());
        let found: HashMap<&str, _> = prover.queries().iter().map(|query| (query.name(), query)).collect();
        let mut rules = Vec::new();
        for query in program.queries().to_vec() {
            let width = query.variables().len();
            let table = program.add_predicate(query.name(), width, PredicateRole::Input);
            let atom = |predicate| Atom::new(predicate, (0..width as u32).map(Argument::Variable));
            rules.push(Rule::new(vec![atom(query.predicate())], vec![atom(table)], query.name()));
            for answer in found.get(query.name()).into_iter().flat_map(|query| prover.answers(&self.bank, query)) {
                let row = answer.values().iter().filter_map(|&value| self.bank.as_constant(self.bank.head(value)?));
                facts.insert(query.name(), row)?;
            }
        }
        if let Outcome::Refutation(empty) = outcome {
            let origin = self.blame(prover, empty).map_or_else(|| "an equality".to_owned(), Statement::to_string);
            rules.push(Rule::new(Vec::new(), Vec::new(), origin));
        }
        for rule in rules {
            let added = program.add_rule(rule);
            debug_assert_eq!(added, Ok(()));
        }
        let stopped = if let Outcome::Stopped(stop) = outcome { Some(stop) } else { None };
        let options = &if stopped.is_some() { options.in_grace() } else { options.clone() };
        Ok(Results { doubt: self.doubt(stopped), ..Results::evaluate(Arc::new(program), facts, false, options) })
    }

    /// The first constraint that a refutation rests on. Every refutation has a clause without a positive literal.
    fn blame(&self, prover: &Prover, empty: ClauseId) -> Option<&Statement> {
        let derivation = prover.derivation();
        let steps = derivation.ancestors([empty]).into_iter().map(|id| &derivation[id]);
        let mut constraints = steps.filter(|step| step.clause().literals().iter().all(|literal| literal.is_negative()));
        constraints.find_map(|step| self.statements.get(step.statement()?))
    }
}
