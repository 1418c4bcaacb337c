//! Explains a session as a problem: the statements behind its reasoner, with its facts of the moment.

use hashbrown::{HashMap, HashSet};
use qar_budget::Stop;
use qar_explain::Explanation;
use qar_formats::{Document, ErrorKind, Origin, ReadError, dlgp};
use qar_load::{Data, Loaded, Rules};
use qar_program::{Constant, PredicateRole, Program};

use super::Session;
use crate::{Error, Facts, Options, Place, explain};

/// Where the rules stand if the statements that they were compiled from are not known.
const REWRITING: &str = "the rewriting";

impl Session {
    /// Why the constants that are spelled `tuple` answer the query now, or which of its atoms have no match if they
    /// do not. If the session is inconsistent, that is explained instead.
    ///
    /// It is what [`Problem::explain_answer`](crate::Problem::explain_answer) says of the reasoner's statements and the
    /// session's facts, and costs as much. No file is read again.
    ///
    /// A reasoner that was [opened](crate::Reasoner::open) or [made from a program](crate::Reasoner::from_program)
    /// knows only its rewriting. The explanation then cites those rules, labelled by their origins, and may have
    /// predicates that compiling made up.
    ///
    /// ```
    /// use qar::{Constant::Name, Facts, Input, Loader, Options};
    ///
    /// let rules = Input::memory("family.dlgp", "[born] parent(X, Y) :- person(X).\n[child] ?(X) :- parent(X, Y).");
    /// let options = Options::new();
    /// let reasoner = Loader::new().input(rules).load(&options)?.compile(&options)?;
    /// let mut facts = Facts::new();
    /// facts.insert("person", [Name("ann")])?;
    ///
    /// let tree = reasoner.session(facts, &options)?.explain_answer("child", &["ann"], &options)?.to_string();
    /// assert!(tree.contains("parent(ann, Y1)  [some Y1 invented by rule born at family.dlgp:1]"));
    /// assert!(tree.contains("person(ann)  [fact at the session]"));
    /// # Ok::<(), qar::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::NoSuchQuery`] and [`Error::WrongWidth`] if the question does not fit the reasoner, and
    /// [`Error::Stopped`] if the budget ends. [`Error::Outside`] says that no explanation can be given.
    pub fn explain_answer(&self, query: &str, tuple: &[&str], options: &Options) -> Result<Explanation, Error> {
        Error::check_queries(&[query], self.reasoner.queries())?;
        let columns = self.results.query(query).map_or(0, |answers| answers.variables().len());
        if columns != tuple.len() {
            return Err(Error::WrongWidth { query: query.to_owned(), columns, given: tuple.len() });
        }
        let mut loaded = self.as_loaded(options)?;
        loaded.rules.retain_queries(|label| label == query);
        explain::explain(loaded, self.reasoner.is_approximate(), Some(tuple), options)
    }

    /// Why the rules and the facts have no model now. If they have one, the [finding](Explanation::finding) says so.
    ///
    /// It cites statements as [`Self::explain_answer`] does.
    ///
    /// ```
    /// use qar::{Constant::Name, Facts, Input, Loader, Options, explanation::Finding};
    ///
    /// let options = Options::new();
    /// let rules = Input::memory("pets.dlgp", "! :- cat(X), dog(X).");
    /// let reasoner = Loader::new().input(rules).load(&options)?.compile(&options)?;
    /// let mut facts = Facts::new();
    /// facts.insert("cat", [Name("tom")])?;
    /// facts.insert_all("dog", [[Name("tom")], [Name("rex")]])?;
    ///
    /// let explanation = reasoner.session(facts, &options)?.explain_inconsistency(&options)?;
    /// assert_eq!((explanation.finding, explanation.sources.len()), (Finding::Inconsistent, 3));
    /// # Ok::<(), qar::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Stopped`] if the budget ends. [`Error::Outside`] says that no explanation can be given.
    pub fn explain_inconsistency(&self, options: &Options) -> Result<Explanation, Error> {
        let mut loaded = self.as_loaded(options)?;
        loaded.rules.retain_queries(|_| false);
        explain::explain(loaded, self.reasoner.is_approximate(), None, options)
    }

    fn as_loaded(&self, options: &Options) -> Result<Loaded, Error> {
        let (program, facts) = (self.reasoner.evaluated(), self.facts(options)?);
        let rules = match self.reasoner.source() {
            Some(rules) => rules.clone(),
            None => rules_of(program, &facts, options)?,
        };
        let facts = with_own_unknowns(facts, &rules, options)?;
        Ok(Loaded::with_later_facts(rules, facts, self.reasoner.later().clone(), program, options.context())?)
    }
}

/// Relabels the unknown values whose labels the rules have too. Compiling has made those different values.
fn with_own_unknowns(facts: Facts, rules: &Rules, options: &Options) -> Result<Facts, Stop> {
    let is_unknown = |constant: &Constant<&str>| matches!(constant, Constant::Unknown(_));
    let of_rules: HashSet<_> = rules.constants().filter(is_unknown).collect();
    let mut labels = HashMap::new();
    for &shared in of_rules.iter().filter(|&&unknown| facts.value(unknown).is_some()) {
        let is_free =
            |label: &Constant| facts.value(label.as_deref()).is_none() && !of_rules.contains(&label.as_deref());
        let mut candidates = (1..).map(|number: usize| Constant::Unknown(format!("{}#{number}", shared.text())));
        labels.extend(candidates.find(is_free).map(|label| (shared.owned(), label)));
    }
    if labels.is_empty() {
        return Ok(facts);
    }
    let (mut own, mut ticker) = (Facts::new(), options.budget.ticker());
    for value in facts.values() {
        let constant = facts.constant(value);
        own.intern(labels.get(&constant.owned()).map_or(constant, Constant::as_deref))?;
        ticker.tick()?;
    }
    // Each constant has kept its value.
    for table in facts.tables() {
        for row in table.rows() {
            own.insert_values(table.name(), &Vec::from_iter(row));
            ticker.tick()?;
        }
    }
    facts.merged_pairs().for_each(|[left, right]| own.merge(left, right));
    Ok(own)
}

/// The rewriting as statements, just as it is exported to DLGP.
fn rules_of(program: &Program, facts: &Facts, options: &Options) -> Result<Rules, Error> {
    // The export gives its own predicates names that are not declared, so declare those of the facts.
    let inputs = program.predicates().filter(|(_, predicate)| predicate.role() == PredicateRole::Input);
    let declared: HashSet<_> = inputs.map(|(_, predicate)| (predicate.name(), predicate.arity())).collect();
    let mut program = program.clone();
    for (name, arity) in facts.predicates().filter(|predicate| !declared.contains(predicate)) {
        program.add_predicate(name, arity, PredicateRole::Input);
    }
    let (mut text, mut document) = (Vec::new(), Document::default());
    dlgp::write(&program, &mut text).map_err(|error| ReadError::new(ErrorKind::Io, error.to_string()))?;
    dlgp::read(REWRITING, text.as_slice(), &mut document, &options.budget)?;
    let Document { mut bank, statements, facts, .. } = document;
    // The lines are those of a text that nobody has seen.
    let mut statements = Vec::from_iter(statements.into_iter().map(|it| it.with_place(Place::new(REWRITING, 0))));
    for fact in facts {
        let row = Vec::from_iter(fact.arguments.iter().map(Constant::as_deref));
        statements.push(Data::statement(&mut bank, &fact.predicate, &row, Origin::new(REWRITING, 0, "")));
    }
    Ok(Rules::new(bank, statements))
}
