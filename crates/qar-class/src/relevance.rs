//! Doing less: clauses and atoms that no answer and no refutation can depend on.

use qar_budget::Stop;
use qar_clause::{ClauseId, Context, Literal, Positions};
use qar_term::{Symbol, Term};

use crate::affected::keys_where;
use crate::implications::{Implications, PositionKeys};

/// Finds the clauses that can fire, and whose firing can matter, in a growing set.
///
/// A clause cannot fire if one of its negative predicates is neither derived nor stored: that predicate may be
/// empty. It does not matter if one of its positive predicates leads to no answer and no constraint: that predicate
/// may hold of everything.
#[derive(Clone, Debug, Default)]
pub struct Relevance {
    clauses: Vec<ClauseId>,
    /// A rule for each clause, from its negative predicates to its positive ones.
    forward: Implications,
    /// A rule for each clause that can fire, the other way round.
    backward: Implications,
    /// The index in `clauses` for each rule of `backward`.
    firing: Vec<usize>,
}

impl Relevance {
    /// Declares a predicate that facts may be about.
    pub fn declare_stored(&mut self, predicate: Symbol) {
        self.forward.assume(predicate.index());
    }

    /// Declares a predicate whose atoms are asked for.
    pub fn declare_answer(&mut self, predicate: Symbol) {
        self.backward.assume(predicate.index());
    }

    /// Adds clauses, and lists those that have become relevant, whether new or not.
    ///
    /// A clause is listed by its number among all that were added, in ascending order.
    ///
    /// # Errors
    ///
    /// If the budget ends. The analysis must not be used again.
    pub fn add(&mut self, context: &Context, clauses: impl IntoIterator<Item = ClauseId>) -> Result<Vec<usize>, Stop> {
        let mut ticker = context.budget.ticker();
        let key = |literal: Literal| literal.predicate(context.bank).index();
        for id in clauses {
            ticker.tick()?;
            let clause = context.derivation.clause(id);
            self.forward.add(clause.negative().map(key), clause.positive().map(key));
            self.clauses.push(id);
        }
        let known = self.firing.len();
        self.forward.propagate(|rule| self.firing.push(rule), |_| {});
        for &index in &self.firing[known..] {
            ticker.tick()?;
            let clause = context.derivation.clause(self.clauses[index]);
            self.backward.add(clause.positive().map(key), clause.negative().map(key));
        }
        let mut relevant = Vec::new();
        self.backward.propagate(|rule| relevant.push(self.firing[rule]), |_| {});
        relevant.sort_unstable();
        Ok(relevant)
    }
}

/// The [relevant](Relevance) clauses of a set that is complete.
pub fn relevant(
    context: &Context,
    clauses: impl IntoIterator<Item = ClauseId>,
    stored: impl Fn(Symbol) -> bool,
    answer: impl Fn(Symbol) -> bool,
) -> Result<Vec<ClauseId>, Stop> {
    let mut relevance = Relevance::default();
    for predicate in context.bank.symbols().filter(|&symbol| context.bank.is_predicate(symbol)) {
        if stored(predicate) {
            relevance.declare_stored(predicate);
        }
        if answer(predicate) {
            relevance.declare_answer(predicate);
        }
    }
    let indexes = relevance.add(context, clauses)?;
    Ok(indexes.into_iter().map(|index| relevance.clauses[index]).collect())
}

/// The positions where an atom with a compound term is of no use, those of answer predicates among them.
///
/// Every instance of a clause that denies such an atom also asserts one, so they may all be true.
pub fn unwanted_positions(context: &Context, clauses: &[ClauseId]) -> Result<Positions, Stop> {
    let (bank, mut ticker) = (&*context.bank, context.budget.ticker());
    let (mut keys, mut rules) = (PositionKeys::default(), Implications::default());
    keys.update(bank);
    let is_compound = |term| bank.depth(term) > 0;
    for clause in clauses.iter().map(|&id| context.derivation.clause(id)) {
        ticker.tick()?;
        rules.add([], keys_where(bank, &keys, clause.negative(), is_compound));
        for var in clause.variables(bank).iter().map(Term::from) {
            let asserted = keys_where(bank, &keys, clause.positive(), |term| term == var || is_compound(term));
            rules.add(asserted, keys_where(bank, &keys, clause.negative(), |term| term == var));
        }
    }
    rules.propagate(|_| {}, |_| {});
    Ok(keys.positions(|key| !rules.holds(key)))
}
