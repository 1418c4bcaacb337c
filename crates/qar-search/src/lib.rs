//! SAT-guided search for forest models of guarded clauses.
//!
//! A SAT solver picks the atoms that hold of the constants, and another those of each invented value. When a value
//! cannot have a child that it needs, the reason becomes a lemma about all values. [`search`] decides every set of
//! function-free clauses, and loosely guarded clauses with unary Skolem functions: modal and description logics with
//! inverse roles, role hierarchies, nominals and global axioms.

mod closure;
mod edge;
mod element;
mod firing;
mod forest;
mod graph;
mod lineage;
mod problem;
mod projection;
mod template;
mod tuning;

// The integration tests run here a second time, under the tuning for tests.
#[cfg(test)]
extern crate self as qar_search;
#[cfg(test)]
#[path = "../tests/all/main.rs"]
mod tests;

use qar_budget::{Budget, Stop};
use qar_clause::{ClauseId, Derivation};
use qar_ground::{Grounder, Progress, Record};
use qar_term::TermBank;

use crate::forest::Forest;
use crate::problem::Problem;
use crate::tuning::TUNING;

/// What [`search`] found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The clauses are unsatisfiable, and this is the empty clause.
    Refutation(ClauseId),
    /// The clauses have a model.
    Satisfiable,
    /// The clauses are beyond this method. That says nothing about them.
    Inapplicable,
}

/// Decides whether `clauses` have a model in which the flat clauses `on_constants` hold of the constants.
///
/// It applies if `clauses` are function-free, or if among them
///
/// - a clause with a term `f(x)` has no other variable and no other such term, no argument is a ground `f(…)`, and
/// - in every other clause, each two variables meet in a negative literal.
///
/// Any other ground term counts as a constant, and equality as an ordinary predicate. A predicate that
/// means [`Domain`](qar_clause::Meaning::Domain) is true.
///
/// If the derivation [keeps instances](Derivation::keeps_instances), a refutation is a chain of
/// [`Sat`](qar_clause::Rule::Sat) steps. Otherwise it is one step whose premises are all the clauses, with a negative
/// one that the refutation uses in front.
///
/// ```
/// use qar_budget::Budget;
/// use qar_clause::{Clause, Derivation, Literal, Rule, Step};
/// use qar_search::{Verdict, search};
/// use qar_term::{Term, TermBank};
///
/// // Whatever is even has an odd successor, and the other way round: even(x) ↔ ¬even(s(x)).
/// let (mut bank, mut derivation) = (TermBank::new(), Derivation::new(false));
/// let (even, s) = (bank.predicate("even", 1), bank.function("s", 1));
/// let next = bank.app(s, &[Term::var(0)]);
/// let atoms = [bank.app(even, &[Term::var(0)]), bank.app(even, &[next])];
/// let clauses = [true, false].map(|sign| {
///     derivation.push(Step::new(Clause::new(atoms.map(|atom| Literal::new(sign, atom))), Rule::Input, &[]))
/// });
/// assert_eq!(search(&mut bank, &mut derivation, &clauses, &[], &Budget::unlimited()), Ok(Verdict::Satisfiable));
/// ```
pub fn search(
    bank: &mut TermBank,
    derivation: &mut Derivation,
    clauses: &[ClauseId],
    on_constants: &[ClauseId],
    budget: &Budget,
) -> Result<Verdict, Stop> {
    budget.check()?;
    let ticker = &mut budget.ticker();
    let Some(problem) = Problem::new(bank, derivation, [clauses, on_constants], ticker)? else {
        return Ok(Verdict::Inapplicable);
    };
    // The root problem: the function-free clauses on the constants.
    let mut root = Grounder::new(derivation.keeps_instances(), TUNING.solver, problem.constants.clone());
    for source in problem.sources.iter().filter(|source| source.skolem.is_none()) {
        ticker.tick()?;
        root.add_clause(bank, &source.literals, source.width, source.premise(), ticker)?;
    }
    let mut record = Record::new(bank, derivation);
    let mut forest = None;
    if problem.invents_values() {
        let Some(made) = Forest::new(&mut record, &problem, ticker)? else { return Ok(Verdict::Inapplicable) };
        forest = Some(made);
    }
    loop {
        if let Progress::Unsatisfiable(core) = root.solve(record.bank, &[], ticker)? {
            return Ok(Verdict::Refutation(record.refutation(
                &root.instances.theory,
                &core,
                &[clauses, on_constants].concat(),
            )));
        }
        if forest.as_mut().map_or(Ok(true), |forest| forest.grow(&mut record, &mut root.instances.theory, ticker))? {
            return Ok(Verdict::Satisfiable);
        }
    }
}
