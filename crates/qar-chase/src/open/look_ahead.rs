//! Tries each case of each disjunction alone, with propagation only.
//!
//! A case that clashes is false, and what all other cases of its disjunction give is true. That costs time for the
//! neighbourhood of each. A search would find the same, but undo its decisions on all other individuals each time.

use hashbrown::HashSet;
use qar_budget::{Stop, Ticker};
use qar_sat::{Lit, Solver};
use qar_term::TermBank;

use super::attempt::{Attempt, Depth};

/// With fewer disjunctions, a search loses little by starting again.
const MANY_CHOICES: usize = 128;

/// Adds the unit clauses that it finds.
pub(crate) fn look_ahead(attempt: &mut Attempt<'_>, bank: &mut TermBank, ticker: &mut Ticker<'_>) -> Result<(), Stop> {
    attempt.refute(bank, &[], Depth::Propagation, ticker)?;
    let choices = Vec::from_iter(attempt.solver().choices());
    for cases in choices.iter().filter(|_| choices.len() >= MANY_CHOICES) {
        let mut common: Option<Vec<Lit>> = None;
        for &case in cases {
            ticker.tick()?;
            if learn(attempt, bank, &[case], ticker)? {
                continue;
            }
            if let Some(common) = &mut common {
                let given = HashSet::<Lit>::from_iter(consequences(attempt.solver()));
                common.retain(|atom| given.contains(atom));
            } else {
                common = Some(consequences(attempt.solver()).collect());
            }
        }
        for atom in common.into_iter().flatten() {
            // First that each case gives it, then the atom itself. So a proof has the reasons.
            let splits = cases.iter().filter(|&&case| case != atom).map(|&case| vec![case, !atom]);
            for assumed in splits.chain([vec![!atom]]) {
                if !attempt.solver().is_fact(atom) {
                    learn(attempt, bank, &assumed, ticker)?;
                }
            }
        }
    }
    Ok(())
}

/// Says whether propagation refutes the assumptions, and if so gives the solver that as a clause.
fn learn(
    attempt: &mut Attempt<'_>,
    bank: &mut TermBank,
    assumed: &[Lit],
    ticker: &mut Ticker<'_>,
) -> Result<bool, Stop> {
    let Some(mut core) = attempt.refute(bank, assumed, Depth::Propagation, ticker)? else { return Ok(false) };
    attempt.solver().backtrack(0);
    attempt.solver().add(&mut core.clause, core.origin);
    Ok(true)
}

/// The atoms that are true by the assumption, and not for good.
fn consequences(solver: &Solver) -> impl Iterator<Item = Lit> {
    let latest_first = solver.true_atoms().iter().rev().map(|&atom| Lit::new(true, atom as usize));
    latest_first.take_while(|&atom| !solver.is_fact(atom))
}
