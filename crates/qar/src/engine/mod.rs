//! Runs an engine on a problem.

mod rewrite;
mod saturation;
mod solve;

use std::sync::Arc;

use qar_budget::Stop;
use qar_core::{Goal, Rewriter, Rule, Statistics};
use qar_formula::Statement;
use qar_program::Program;

pub use solve::Verdict;

use crate::load::queries::width;
use crate::{Doubt, Engine, Error, Options, Problem, Reasoner, Refusal, Results};

impl Problem {
    /// The certain answers of each query. A conjecture counts as a Boolean query.
    ///
    /// If the budget ends, the answers are those found so far, and the [status](Results::status) says so.
    ///
    /// ```
    /// use qar::{Constant::Name, Input, Loader, Options};
    ///
    /// let text = "parent(X, Y), person(Y) :- person(X). person(ann).
    ///             [has_grandparent] ?(X) :- parent(X, Y), parent(Y, Z).";
    /// let options = Options::new();
    /// let results = Loader::new().input(Input::memory("family.dlgp", text)).load(&options)?.answer(&options)?;
    /// let people: Vec<_> = results.queries().flat_map(|answers| answers.rows()).flat_map(|row| row.iter()).collect();
    /// assert_eq!(people, [Name("ann")]);
    /// # Ok::<(), qar::Error>(())
    /// ```
    pub fn answer(mut self, options: &Options) -> Result<Results, Error> {
        match self.run(Goal::Answer, options) {
            Err(Error::Stopped(stop)) => Ok(self.without_answers(stop, options)),
            results => results.map(|results| Results { limits: self.limits, ..results }),
        }
    }

    /// Compiles the statements for any facts. The problem's own facts become part of the rewriting.
    ///
    /// The [crate's page](crate#compile-once-evaluate-often) has an example.
    pub fn compile(mut self, options: &Options) -> Result<Reasoner, Error> {
        self.check_compilable()?;
        self.state_facts(options)?;
        let rewriting = self.rewrite(Rewriter::new(), options)?;
        rewriting.stopped().map_or(Ok(()), Err)?;
        let mut program = rewriting.into_program();
        // A reader numbers unknown values from the start in each run, so later data would have the same labels.
        program.relabel_unknowns("_:compiled#");
        self.conditions.into_iter().for_each(|words| program.add_condition(words));
        Ok(Reasoner { program: Arc::new(program), weakened: self.weakened })
    }

    /// Fails if the queries say more than rules can.
    pub(crate) fn check_compilable(&self) -> Result<(), Error> {
        let has_limit = |query: &&Statement| width(query).is_some() && self.limits.contains_key(query.label());
        if let Some(query) = self.statements.iter().find(has_limit) {
            let message = format!("the query {query} has a LIMIT, which a rewriting cannot hold");
            return Err(Error::outside(query.place(), message));
        }
        Ok(())
    }

    fn run(&mut self, goal: Goal, options: &Options) -> Result<Results, Error> {
        match options.engine {
            Engine::Rewrite => self.rewrite_and_evaluate(goal, options),
            Engine::Saturation => self.saturate_with_facts(goal, options),
        }
    }

    /// Adds to each refusal the text of its statement, if it has no label to know it by.
    pub(crate) fn explain_refusals(&self, error: qar_core::Error) -> Error {
        let message = |refusal: &qar_core::Refusal| {
            let statement = self.statements.get(refusal.statement());
            let text = statement.filter(|statement| statement.label().is_empty()).and_then(Statement::text);
            let message = text.map_or_else(|| refusal.to_string(), |text| format!("{refusal}\n    {text}"));
            Refusal::new(statement.and_then(Statement::place).cloned(), message)
        };
        match &error {
            qar_core::Error::Stopped(stop) => Error::Stopped(*stop),
            qar_core::Error::Outside(refusals) => Error::Outside(refusals.iter().map(message).collect()),
            _ => Error::outside(None, error.to_string()),
        }
    }

    fn doubt(&self, stopped: Option<Stop>) -> Option<Doubt> {
        stopped.map(Doubt::Stopped).or(self.weakened.then_some(Doubt::Approximated))
    }

    pub(crate) fn without_answers(&self, stop: Stop, options: &Options) -> Results {
        let results = Results::evaluate(Arc::new(self.queries_alone()), <_>::default(), false, options);
        Results { doubt: Some(Doubt::Stopped(stop)), ..results }
    }

    /// A program that declares the queries, and has no rule.
    fn queries_alone(&self) -> Program {
        let mut program = Program::new();
        for query in self.queries() {
            program.add_query(query.name, query.variables);
        }
        program
    }
}

fn report(statistics: &Statistics, options: &Options) {
    // The paper's rules are listed even where they were not used.
    let paper = [Rule::Res, Rule::Fact, Rule::TRes, Rule::TTrans, Rule::Split, Rule::Sep, Rule::Conden];
    let unused = paper.into_iter().filter(|&rule| statistics.uses(rule) == 0).map(|rule| (rule, 0));
    statistics.rules().chain(unused).for_each(|(rule, uses)| options.monitor.count(&rule.to_string(), uses));
    options.monitor.count("Delete", statistics.deleted());
    options.monitor.count("given clauses", statistics.given());
}
