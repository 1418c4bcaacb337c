//! The rewrite engine: saturate without the facts, and keep the flat clauses.

use std::fmt;
use std::time::Duration;

use qar_budget::Budget;
use qar_class::unwanted_positions;
use qar_clause::{ClauseId, Context, Derivation};
use qar_formula::{Goal, Statement};
use qar_order::Precedence;
use qar_term::{Symbol, TermBank};
use qar_tinf::{Refinement, SideFacts};

use crate::input::Input;
use crate::lower::lower;
use crate::relevance::Relevance;
use crate::run::Run;
use crate::{Derived, Error, Outcome, Rewriting};

/// How long after a stop the clauses so far may still be turned into a program.
const GRACE: Duration = Duration::from_millis(50);

type Observer<'a> = Box<dyn FnMut(Derived) + 'a>;

/// Compiles rules and queries to a function-free [`Program`](crate::Program) with the same answers on every set of
/// facts.
///
/// ```
/// use qar_core::{Budget, FormulaBuilder, Node, Rewriter, Role, Statement, Term, TermBank, Var};
///
/// let mut bank = TermBank::new();
/// let (person, parent) = (bank.predicate("person", 1), bank.predicate("parent", 2));
/// let (x, y) = (Term::var(0), Term::var(1));
/// let (person_x, parent_xy) = (bank.app(person, &[x]), bank.app(parent, &[x, y]));
///
/// // ∀x (person(x) → ∃y parent(x,y))
/// let mut rule = FormulaBuilder::new();
/// let (body, head) = (rule.add(Node::Atom(person_x)), rule.add(Node::Atom(parent_xy)));
/// let head = rule.add(Node::Exists(vec![Var::new(1)], head));
/// let implies = rule.add(Node::Implies(body, head));
/// let all = rule.add(Node::Forall(vec![Var::new(0)], implies));
/// // Who has a parent?
/// let mut query = FormulaBuilder::new();
/// let atom = query.add(Node::Atom(parent_xy));
/// let statements = [
///     Statement::new("born", Role::Axiom, rule.finish(all)),
///     Statement::new("q", Role::Query(vec![x]), query.finish(atom)),
/// ];
///
/// let rewriting = Rewriter::new().rewrite(&mut bank, &statements, &Budget::unlimited())?;
/// assert_eq!(rewriting.program().to_string(), "q(X0) :- parent(X0,X1).\nq(X0) :- person(X0).\n");
/// # Ok::<(), qar_core::Error>(())
/// ```
pub struct Rewriter<'a> {
    goal: Goal,
    precedence: Precedence,
    /// The predicates that facts may be about, if that is known.
    facts: Option<hashbrown::HashSet<Symbol>>,
    keep_instances: bool,
    observer: Observer<'a>,
}

impl Default for Rewriter<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl<'a> Rewriter<'a> {
    /// A rewriter that answers queries, for any facts.
    pub fn new() -> Self {
        let observer = Box::new(|_: Derived| {});
        Self { goal: Goal::Answer, precedence: Precedence::new(), facts: None, keep_instances: false, observer }
    }

    /// Sets what becomes of conjectures and queries.
    #[must_use]
    pub fn with_goal(self, goal: Goal) -> Self {
        Self { goal, ..self }
    }

    /// Sets the precedence, which is taken [by kind](Precedence::by_kind).
    #[must_use]
    pub fn with_precedence(self, precedence: Precedence) -> Self {
        Self { precedence, ..self }
    }

    /// Promises that facts are about these predicates only, so that rules which no fact can start are dropped.
    ///
    /// If there are none, and no queries to answer, all that is left to ask is whether the statements are
    /// satisfiable. With the feature `search`, a SAT-guided search may then decide that first: the program is
    /// empty, or has one empty rule.
    #[must_use]
    pub fn with_facts(self, predicates: impl IntoIterator<Item = Symbol>) -> Self {
        Self { facts: Some(predicates.into_iter().collect()), ..self }
    }

    /// Sets whether steps record their substitutions, which a checkable proof needs.
    #[must_use]
    pub fn with_proofs(self, proofs: bool) -> Self {
        Self { keep_instances: proofs, ..self }
    }

    /// Has `observer` shown each clause that is recorded.
    #[must_use]
    pub fn with_observer(self, observer: impl FnMut(Derived) + 'a) -> Self {
        Self { observer: Box::new(observer), ..self }
    }

    /// Compiles the statements. If the budget ends during the saturation, the result is [stopped](Rewriting::stopped),
    /// unless it is too large to be collected in a moment.
    ///
    /// # Errors
    ///
    /// If a statement is outside the class, or if the budget ends and there is no such result.
    pub fn rewrite(
        mut self,
        bank: &mut TermBank,
        statements: &[Statement],
        budget: &Budget,
    ) -> Result<Rewriting, Error> {
        let (mut input, mut derivation) = (Input::default(), Derivation::new(self.keep_instances));
        let context = &mut Context { bank, derivation: &mut derivation, budget };
        input.add_statements(context, statements, self.goal)?;
        let admitted = input.admit(context, statements)?;
        let stored = |symbol| self.facts.as_ref().is_none_or(|facts| facts.contains(&symbol));
        let relevance = Relevance { input: &input, admitted: &admitted, stored: &stored };
        let relevant = relevance.of_admitted(context)?;

        let mut run = Run::new(Refinement::new(SideFacts::Deferred).with_precedence(self.precedence));
        let unwanted = unwanted_positions(context, &relevant.clauses)?;
        run.declare(&input, &admitted).declare_on_constants(unwanted);
        // Dropping the clauses that are of no use leaves others without one.
        let useful =
            |id: &ClauseId| !run.saturation.refinement().is_useless(context.bank, context.derivation.clause(*id));
        let all = relevant.clauses.iter().chain(&relevant.on_constants).copied().filter(useful);
        let wanted = relevance.among(context, all)?;
        wanted.clauses.iter().for_each(|&id| run.saturation.add(id));
        wanted.on_constants.iter().for_each(|&id| run.saturation.add_on_constants(context, id));
        let outcome = if self.facts.as_ref().is_some_and(|facts| facts.is_empty()) && input.answers().next().is_none() {
            run.decide(context, &relevant, &mut self.observer)
        } else {
            run.saturate(context, &mut self.observer)
        };

        let saturated = match outcome {
            Outcome::Refutation(empty) => vec![empty],
            Outcome::Satisfiable => Vec::new(),
            Outcome::Saturated | Outcome::Stopped(_) => run.saturation.clauses().collect(),
        };
        let stopped = if let Outcome::Stopped(stop) = outcome { Some(stop) } else { None };
        let budget = &stopped.map_or_else(|| budget.clone(), |_| Budget::unlimited().with_timeout(GRACE));
        let context = &mut Context { bank, derivation: &mut derivation, budget };
        let statistics = run.saturation.statistics(context.derivation);
        let flat = saturated.iter().copied().filter(|&id| context.derivation.clause(id).is_flat(context.bank));
        let lowered = relevance.prune(context, flat);
        let lowered = lowered.and_then(|flat| lower(context, &flat, input.q_trans.queries(), statements));
        let lowered = lowered.map_err(|stop| stopped.unwrap_or(stop))?;
        Ok(Rewriting { lowered, saturated, derivation, q_trans: input.q_trans, statistics, stopped })
    }
}

impl fmt::Debug for Rewriter<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rewriter").field("goal", &self.goal).field("facts", &self.facts).finish_non_exhaustive()
    }
}
