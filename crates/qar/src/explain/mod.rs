//! Why an answer holds, why a tuple is none, and why the input is inconsistent.

mod facts;
mod support;
mod tuple;

use hashbrown::HashSet;
use qar_budget::Budget;
use qar_explain::{Explanation, Finding, Question, Report, explain, explain_absence};
use qar_formula::Statement;
use qar_term::TermBank;

use self::support::Found;
use crate::load::queries::width;
use crate::{Doubt, Engine, Error, Options, Phase, Problem, Status, Verdict};

impl Problem {
    /// Why the constants that are spelled `tuple` answer the query, or which of its atoms have no match if they do not.
    /// If the input is inconsistent, that is explained instead.
    ///
    /// A constant is spelled as in the answers. The last part of an IRI is enough if no other constant has it.
    ///
    /// ```
    /// use qar::{Input, Loader, Options};
    ///
    /// let text = "person(ann). person(bob).\n[born] parent(X, Y) :- person(X).\n[child] ?(X) :- parent(X, Y).";
    /// let options = Options::new();
    /// let problem = Loader::new().input(Input::memory("family.dlgp", text)).load(&options)?;
    /// let tree = problem.explain_answer("child", &["ann"], &options)?.to_string();
    /// assert!(tree.contains("parent(ann, Y1)  [some Y1 invented by rule born at family.dlgp:2]"));
    /// assert!(!tree.contains("bob"));
    /// # Ok::<(), qar::Error>(())
    /// ```
    pub fn explain_answer(mut self, query: &str, tuple: &[&str], options: &Options) -> Result<Explanation, Error> {
        self.select_queries(&[query])?;
        let columns = self.statements.iter().find_map(width).unwrap_or_default();
        if columns != tuple.len() {
            return Err(Error::WrongWidth { query: query.to_owned(), columns, given: tuple.len() });
        }
        self.explain(Some(tuple), options)
    }

    /// Why the input has no model. If it has one, the [finding](Explanation::finding) says so.
    ///
    /// ```
    /// use qar::{Input, Loader, Options, explanation::Finding};
    ///
    /// let text = "cat(tom). dog(tom). dog(rex). ! :- cat(X), dog(X).";
    /// let options = Options::new();
    /// let problem = Loader::new().input(Input::memory("pets.dlgp", text)).load(&options)?;
    /// let explanation = problem.explain_inconsistency(&options)?;
    /// assert_eq!((explanation.finding, explanation.sources.len()), (Finding::Inconsistent, 3));
    /// # Ok::<(), qar::Error>(())
    /// ```
    pub fn explain_inconsistency(mut self, options: &Options) -> Result<Explanation, Error> {
        self.statements.retain(|statement| width(statement).is_none());
        self.explain(None, options)
    }

    /// Says of each statement which fragment it is in, and why the engines take it or do not.
    ///
    /// ```
    /// use qar::{Input, Loader, Options};
    ///
    /// let options = Options::new();
    /// let problem = Loader::new().input(Input::memory("in.dlgp", "p(Y) :- p(X), r(X, Y).")).load(&options)?;
    /// assert_eq!(problem.check(&options)?.diagnoses[0].reason, "guarded by r(X, Y)");
    /// # Ok::<(), qar::Error>(())
    /// ```
    pub fn check(mut self, options: &Options) -> Result<Report, Error> {
        let written = self.statements.len();
        self.merge_equations();
        let mut report = qar_explain::check(&mut self.bank, &self.statements, &self.plain_forms, &options.budget)?;
        // Equations bear on the verdicts, but like the other facts they get none of their own.
        report.diagnoses.truncate(report.diagnoses.len().saturating_sub(self.statements.len() - written));
        Ok(report)
    }

    /// The only queries left are those in question.
    fn explain(self, tuple: Option<&[&str]>, options: &Options) -> Result<Explanation, Error> {
        let (queries, axioms): (Vec<_>, _) = self.statements.iter().cloned().partition(|query| width(query).is_some());
        let mut problem = self.clone();
        let found = match options.engine {
            Engine::Rewrite if tuple.is_none_or(<[_]>::is_empty) && self.has_few_facts() => {
                problem.support_by_search(options)?
            }
            Engine::Rewrite => problem.support_by_rewriting(tuple, options)?,
            Engine::Saturation => problem.support_by_saturation(tuple, options)?,
        };
        options.monitor.phase(Phase::Explaining);
        let quiet = options.quiet();
        let (question, support) = match found {
            Found::Inconsistency(support) => (Question::inconsistency(), support),
            Found::Answer(tuple, support) => (Question::answer(queries, tuple), support),
            Found::Nothing(_) if self.weakened => return Ok(Explanation::new(Finding::Unknown, String::new())),
            Found::Nothing(_) if tuple.is_none() => return Ok(Explanation::new(Finding::Consistent, String::new())),
            Found::Nothing(tuple) => {
                let follow = |bank: &mut TermBank, probes| {
                    Self { bank: bank.clone(), statements: axioms, ..self }.probe(probes, &quiet)
                };
                return explain_absence(&mut problem.bank, &Question::answer(queries, tuple), follow);
            }
        };
        let support = as_written(&support, axioms.iter().chain(&self.plain_forms));
        options.monitor.count("statements of the support", support.len() as u64);
        let is_unsatisfiable = |bank: &mut TermBank, statements: &[Statement], budget: &Budget| {
            let subset = Self { bank: bank.clone(), statements: statements.to_vec(), ..Self::default() };
            Ok::<_, Error>(
                subset.solve(&quiet.clone().with_budget(budget.clone()).with_threads(1))? == Verdict::Unsatisfiable,
            )
        };
        explain(&mut problem.bank, &support, &question, &options.budget, is_unsatisfiable)?
            .ok_or_else(|| Error::outside(None, "it follows, but not by statements that can be shown"))
    }

    /// Whether each of these Boolean queries follows.
    fn probe(mut self, probes: Vec<Statement>, options: &Options) -> Result<Vec<bool>, Error> {
        self.statements.extend(probes);
        let results = self.answer(options)?;
        if let Status::Unknown(Doubt::Stopped(stop)) = results.status() {
            return Err(stop.into());
        }
        Ok(results.queries().map(|answers| answers.rows().len() > 0).collect())
    }
}

/// The support with the other statements that were made of the same text, as of one OWL axiom, in the order of places.
fn as_written<'a>(support: &'a [Statement], all: impl Iterator<Item = &'a Statement>) -> Vec<Statement> {
    let key = |statement: &'a Statement| statement.place().zip(statement.text());
    let used: HashSet<_> = support.iter().filter_map(key).collect();
    let written = all.filter(|statement| key(statement).is_some_and(|key| used.contains(&key)));
    let mut statements = Vec::from_iter(written.chain(support.iter().filter(|fact| key(fact).is_none())));
    statements.sort_by_key(|statement| statement.place().map(|place| (place.file(), place.line())));
    statements.into_iter().cloned().collect()
}
