//! Runs an engine on a problem.

mod rewrite;
mod solve;

use std::sync::Arc;

use qar_budget::Stop;
use qar_formula::Role;
use qar_program::Program;

pub use solve::Verdict;

use crate::load::queries::width;
use crate::{Doubt, Error, Options, Problem, Reasoner, Results};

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
        self.merge_equations();
        match self.rewrite(options) {
            Ok(program) => self.evaluate(Arc::new(program), None, options),
            Err(Error::Stopped(stop)) => Ok(self.without_answers(stop, options)),
            Err(error) => Err(error),
        }
    }

    /// Compiles the statements for any facts. The problem's own facts become part of the rewriting.
    ///
    /// The [crate's page](crate#compile-once-evaluate-often) has an example.
    pub fn compile(mut self, options: &Options) -> Result<Reasoner, Error> {
        self.state_facts(options)?;
        Ok(Reasoner { program: Arc::new(self.rewrite(options)?), weakened: self.weakened })
    }

    /// Reads the tables, and evaluates `program` on them and the facts, which the problem gives up.
    /// `stopped` is why the program is incomplete, if it is.
    pub(crate) fn evaluate(
        &mut self,
        program: Arc<Program>,
        mut stopped: Option<Stop>,
        options: &Options,
    ) -> Result<Results, Error> {
        let options = &if stopped.is_some() { options.in_grace() } else { options.clone() };
        match self.read_tables(&program, options) {
            Err(Error::Stopped(stop)) => stopped = stopped.or(Some(stop)),
            read => read?,
        }
        let results = Results::evaluate(program, std::mem::take(&mut self.facts), false, options);
        Ok(Results { doubt: self.doubt(stopped), ..results })
    }

    fn doubt(&self, stopped: Option<Stop>) -> Option<Doubt> {
        stopped.map(Doubt::Stopped).or(self.weakened.then_some(Doubt::Approximated))
    }

    fn without_answers(&self, stop: Stop, options: &Options) -> Results {
        let results = Results::evaluate(Arc::new(self.queries_alone()), <_>::default(), false, options);
        Results { doubt: Some(Doubt::Stopped(stop)), ..results }
    }

    /// A program that declares the queries, and has no rule.
    fn queries_alone(&self) -> Program {
        let (mut program, mut seen) = (Program::new(), hashbrown::HashSet::new());
        for query in self.statements.iter().filter(|query| width(query).is_some() && seen.insert(query.label())) {
            let columns = if let Role::Query(columns) = query.role() { columns.as_slice() } else { &[] };
            let title = |&column: &qar_term::Term| match column.as_var() {
                Some(var) => query.variable_name(var),
                None => self.bank.display(column).to_string(),
            };
            program.add_query(query.label(), columns.iter().map(title).collect());
        }
        program
    }
}
