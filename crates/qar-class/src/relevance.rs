//! Doing less: clauses and atoms that no answer and no refutation can depend on.

use qar_budget::Stop;
use qar_clause::{ClauseId, Context, Literal, Positions};
use qar_term::{Symbol, Term};

use crate::affected::keys_where;
use crate::implications::{Implications, PositionKeys};

/// The clauses that can fire, and whose firing can matter.
///
/// A clause cannot fire if one of its negative predicates is neither derived nor `stored`: that predicate may be
/// empty. It does not matter if one of its positive predicates leads to no `answer` and no constraint: that predicate
/// may hold of everything.
pub fn relevant(
    context: &Context,
    clauses: impl IntoIterator<Item = ClauseId>,
    stored: impl Fn(Symbol) -> bool,
    answer: impl Fn(Symbol) -> bool,
) -> Result<Vec<ClauseId>, Stop> {
    let firing = follow(context, clauses.into_iter().collect(), stored, Literal::is_negative)?;
    follow(context, firing, answer, Literal::is_positive)
}

/// The clauses all of whose literals of one sign are reached, where each such clause reaches its other literals.
fn follow(
    context: &Context,
    clauses: Vec<ClauseId>,
    start: impl Fn(Symbol) -> bool,
    needed: fn(Literal) -> bool,
) -> Result<Vec<ClauseId>, Stop> {
    let (bank, mut ticker) = (&*context.bank, context.budget.ticker());
    let mut rules = Implications::new(bank.symbols().len());
    for &id in &clauses {
        ticker.tick()?;
        let literals = context.derivation.clause(id).literals().iter();
        let side = |wanted| literals.clone().filter(move |&&literal| needed(literal) == wanted);
        let key = |literal: &Literal| literal.predicate(bank).index();
        rules.add(side(true).map(key), side(false).map(key));
    }
    rules.add([], bank.symbols().filter(|&symbol| bank.is_predicate(symbol) && start(symbol)).map(Symbol::index));
    Ok(clauses.into_iter().zip(rules.solve().fires).filter(|&(_, fires)| fires).map(|(id, _)| id).collect())
}

/// The positions where an atom with a compound term is of no use, those of answer predicates among them.
///
/// Every instance of a clause that denies such an atom also asserts one, so they may all be true.
pub fn unwanted_positions(context: &Context, clauses: &[ClauseId]) -> Result<Positions, Stop> {
    let (bank, mut ticker) = (&*context.bank, context.budget.ticker());
    let keys = PositionKeys::new(bank);
    let mut rules = Implications::new(keys.len());
    let is_compound = |term| bank.depth(term) > 0;
    for clause in clauses.iter().map(|&id| context.derivation.clause(id)) {
        ticker.tick()?;
        rules.add([], keys_where(bank, &keys, clause.negative(), is_compound));
        for var in clause.variables(bank).iter().map(Term::from) {
            let asserted = keys_where(bank, &keys, clause.positive(), |term| term == var || is_compound(term));
            rules.add(asserted, keys_where(bank, &keys, clause.negative(), |term| term == var));
        }
    }
    let model = rules.solve();
    Ok(keys.positions(bank, |key| !model.holds[key]))
}
