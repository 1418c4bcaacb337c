//! From statements to rules that are ready for facts.

use std::fmt;
use std::num::NonZeroUsize;

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};
use qar_clause::{Clause, ClauseId, Context, Derivation, Literal, Meaning, Rule, Step};
use qar_eval::Facts;
use qar_formula::{Goal, QTrans, Statement};
use qar_program::Program;
use qar_term::{Symbol, Term, TermBank};

use crate::Outcome;
use crate::columns::{Identity, Plan};
use crate::flatten::{Flat, flatten, function_terms};
use crate::idle::without_idle_values;

/// The most variables and constants in one clause. Planning its join takes their square.
const MOST_VARIABLES: usize = 10_000;
/// The most atoms in a clause that has variables, and no guard.
const MOST_ATOMS: usize = 2000;
/// The most function terms in one clause. Each gets a rule of its own, with the terms inside it.
const MOST_TERMS: usize = 500;

/// What to ask of a chase. The [crate's page](crate) has an example.
#[derive(Clone, Debug)]
pub struct Chase {
    goal: Goal,
    unique_names: bool,
    /// The predicates that facts may be about, if that is known.
    facts: Option<HashSet<Symbol>>,
    proofs: bool,
    model: bool,
    threads: NonZeroUsize,
}

/// Why statements were not taken.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// These statements are ill-formed, or past a limit. Each comes once, in order.
    #[error("{}", .0.iter().map(Refusal::to_string).collect::<Vec<_>>().join("\n"))]
    Refused(Vec<Refusal>),
    /// The budget ended first.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// A statement that the chase does not take.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    statement: usize,
    reason: String,
}

impl Refusal {
    /// Its index among the statements.
    pub fn statement(&self) -> usize {
        self.statement
    }

    /// The reason, as the end of a sentence.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "statement number {} is refused: {}", self.statement, self.reason)
    }
}

/// Statements as [`Chase::compile`] leaves them.
#[derive(Debug)]
pub struct Rules {
    pub(crate) store: Store,
    pub(crate) compiled: Compiled,
}

/// The terms and steps, which grow during a run.
#[derive(Debug)]
pub(crate) struct Store {
    pub bank: TermBank,
    pub derivation: Derivation,
    pub q_trans: QTrans,
}

/// What a run only reads.
#[derive(Debug)]
pub(crate) struct Compiled {
    pub flat: Flat,
    pub plan: Plan,
    pub queries: Vec<Query>,
    pub identity: Identity,
    /// The symbols from this index on are in no statement.
    pub first_own: usize,
    pub settings: Chase,
}

/// The symbols of one query.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Query {
    pub answer: Symbol,
    /// It holds of rows that are no answers. A row is denied by a true atom, which merges then rewrite like any other.
    pub denial: Symbol,
    /// The clause that no row is both.
    pub constraint: ClauseId,
}

impl Default for Chase {
    fn default() -> Self {
        Self::new()
    }
}

impl Chase {
    /// A chase that answers queries, on one thread. Two names may denote one thing.
    pub fn new() -> Self {
        let threads = NonZeroUsize::MIN;
        Self { goal: Goal::Answer, unique_names: false, facts: None, proofs: false, model: false, threads }
    }

    /// Sets what becomes of conjectures and queries. With [`Goal::Refute`], they follow just if the run ends as
    /// [inconsistent](crate::Status::Inconsistent).
    #[must_use]
    pub fn with_goal(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }

    /// Sets whether different names denote different things. Literals with different values always do.
    #[must_use]
    pub fn with_unique_names(self, unique_names: bool) -> Self {
        Self { unique_names, ..self }
    }

    /// Promises that facts are about these predicates only, so that rules which no fact can start are dropped.
    #[must_use]
    pub fn with_facts(self, predicates: impl IntoIterator<Item = Symbol>) -> Self {
        Self { facts: Some(predicates.into_iter().collect()), ..self }
    }

    /// Sets whether the outcome has the [model](Outcome::model) that was found. Every rule is then applied, whether
    /// or not an answer depends on it.
    #[must_use]
    pub fn with_model(self, model: bool) -> Self {
        Self { model, ..self }
    }

    /// Lets so many threads sort the answers.
    #[must_use]
    pub fn with_threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    /// Sets whether the outcome has a [trail](crate::Trail), from which proofs are made.
    #[doc(hidden)]
    #[must_use]
    pub fn with_proofs(self, proofs: bool) -> Self {
        Self { proofs, ..self }
    }

    pub(crate) fn wants_model(&self) -> bool {
        self.model
    }

    pub(crate) fn threads(&self) -> NonZeroUsize {
        self.threads
    }

    /// Prepares the statements, whose terms are those of `bank`.
    ///
    /// # Errors
    ///
    /// If a statement is ill-formed or past a limit, or if the budget ends.
    pub fn compile(self, bank: &TermBank, statements: &[Statement], budget: &Budget) -> Result<Rules, Error> {
        let mut store = Store { bank: bank.clone(), derivation: Derivation::new(self.proofs), q_trans: QTrans::new() };
        let clauses =
            store.q_trans.translate(&mut store.bank, statements, 0, self.goal, &mut store.derivation, budget)?;
        self.prepare(store, &clauses, bank.symbols().len(), budget)
    }

    /// Prepares clauses of a derivation. Their fresh function symbols must be Skolem functions.
    #[doc(hidden)]
    pub fn compile_clauses(
        self,
        (bank, derivation): (TermBank, Derivation),
        clauses: &[ClauseId],
        budget: &Budget,
    ) -> Result<Rules, Error> {
        self.prepare(Store { bank, derivation, q_trans: QTrans::new() }, clauses, 0, budget)
    }

    fn prepare(
        self,
        mut store: Store,
        clauses: &[ClauseId],
        first_own: usize,
        budget: &Budget,
    ) -> Result<Rules, Error> {
        let context = &mut Context { bank: &mut store.bank, derivation: &mut store.derivation, budget };
        check(context, clauses)?;
        let is_skolem = |bank: &TermBank, symbol: Symbol| bank.is_fresh(symbol) && symbol.index() >= first_own;
        let is_stored = |bank: &TermBank, symbol: Symbol| {
            !bank.is_fresh(symbol) && self.facts.as_ref().is_none_or(|facts| facts.contains(&symbol))
        };
        let answers: HashSet<Symbol> = store.q_trans.queries().iter().map(|query| query.symbol()).collect();
        let is_answer = |_: &TermBank, symbol: Symbol| answers.contains(&symbol);
        let prune = |context: &Context, clauses: &[ClauseId]| {
            let is_given = |symbol| symbol == Symbol::EQUALITY || is_stored(context.bank, symbol);
            let is_goal = |symbol| symbol == Symbol::EQUALITY || self.model || answers.contains(&symbol);
            qar_class::relevant(context, clauses.iter().copied(), is_given, is_goal)
        };
        let mut relevant = prune(context, clauses)?;
        if !self.proofs && !self.model {
            let busy = without_idle_values(context, &relevant, [&is_stored, &is_answer, &is_skolem])?;
            relevant = prune(context, &busy)?;
        }
        let flat = flatten(context, &relevant, &is_skolem)?;
        let plan = Plan::new(context, &flat, store.q_trans.queries(), [&is_stored, &is_skolem])?;
        let queries = store.q_trans.queries().iter().map(|query| Query::new(context, query.symbol())).collect();
        let identity = Identity { unique_names: self.unique_names };
        Ok(Rules { store, compiled: Compiled { flat, plan, queries, identity, first_own, settings: self } })
    }
}

/// Fails if a clause is ill-formed, or so large that the chase would spend long on it before it looks at any fact.
fn check(context: &Context, clauses: &[ClauseId]) -> Result<(), Error> {
    let (mut refusals, mut ticker) = (Vec::new(), context.budget.ticker());
    for step in clauses.iter().map(|&id| &context.derivation[id]) {
        ticker.tick()?;
        let statement = step.statement().unwrap_or_default();
        refusals.extend(fault_of(context.bank, step.clause()).map(|reason| Refusal { statement, reason }));
    }
    refusals.sort_by_key(Refusal::statement);
    refusals.dedup_by_key(|refusal| refusal.statement);
    if refusals.is_empty() { Ok(()) } else { Err(Error::Refused(refusals)) }
}

fn fault_of(bank: &TermBank, clause: &Clause) -> Option<String> {
    let literals = clause.literals();
    if !literals.iter().all(|literal| bank.is_atom(literal.atom())) {
        return Some("it has an ill-formed atom".to_owned());
    }
    if literals.len() > MOST_ATOMS && clause.variable_bound(bank) > 1 && !clause.is_loosely_guarded(bank) {
        return Some(format!("it has no guard, and more than the limit of {MOST_ATOMS} atoms"));
    }
    if function_terms(bank, literals).len() > MOST_TERMS {
        return Some(format!("it has more than the limit of {MOST_TERMS} function terms"));
    }
    let arguments = || literals.iter().flat_map(|literal| bank.args(literal.atom()));
    let is_wide =
        arguments().count() > MOST_VARIABLES && HashSet::<&Term>::from_iter(arguments()).len() > MOST_VARIABLES;
    is_wide.then(|| format!("it has more than the limit of {MOST_VARIABLES} variables and constants"))
}

impl Query {
    fn new(context: &mut Context, answer: Symbol) -> Self {
        let row = Vec::from_iter((0..context.bank.arity(answer)).map(Term::var));
        let denial = context.bank.fresh_predicate("denied", row.len());
        context.derivation.define(denial, Meaning::Complement(answer));
        let both = [denial, answer].map(|predicate| Literal::negative(context.bank.app(predicate, &row)));
        Self { answer, denial, constraint: context.derivation.push(Step::new(Clause::new(both), Rule::Sat, &[])) }
    }
}

impl Rules {
    /// A program that reads the tables and columns that a run reads.
    #[doc(hidden)]
    pub fn program(&self) -> &Program {
        &self.compiled.plan.program
    }

    /// Chases the facts.
    ///
    /// Unless the budget has a deadline, the run ends at a bound on its work, which grows with the facts, and is the
    /// same on every machine. With a deadline it uses all the time. Either way the outcome says what is still open.
    ///
    /// # Errors
    ///
    /// If the budget ends before the facts are taken in.
    pub fn run(self, facts: Facts, budget: &Budget) -> Result<Outcome, Stop> {
        Outcome::new(self, facts, budget)
    }
}
