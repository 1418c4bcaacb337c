//! Where invented values can get to.
//!
//! A position is *affected* if a positive literal has a compound term there, or a harmful variable. A variable is
//! *harmful* if it stands only in affected positions of negative literals. The other variables only meet constants.

use qar_budget::Stop;
use qar_clause::{Clause, Literal, Positions, VarSet};
use qar_term::{Term, TermBank};

use crate::admission::Run;
use crate::implications::{Implications, PositionKeys};

pub(crate) fn affected_positions(run: &Run) -> Result<Positions, Stop> {
    let (bank, mut ticker) = (run.bank(), run.context.budget.ticker());
    let keys = PositionKeys::new(bank);
    let mut rules = Implications::new(keys.len());
    for clause in run.items.iter().filter(|item| !item.on_constants).map(|&item| run.clause(item)) {
        ticker.tick()?;
        rules.add([], keys_where(bank, &keys, clause.positive(), |term| bank.depth(term) > 0));
        for var in VarSet::of_literals(bank, clause.positive()).iter() {
            let is_var = |term| term == Term::from(var);
            rules.add(
                keys_where(bank, &keys, clause.negative(), is_var),
                keys_where(bank, &keys, clause.positive(), is_var),
            );
        }
    }
    let model = rules.solve();
    Ok(keys.positions(bank, |key| model.holds[key]))
}

pub(crate) fn harmful_variables(bank: &TermBank, clause: &Clause, affected: &Positions) -> VarSet {
    let mut harmless = VarSet::default();
    for literal in clause.negative() {
        let arguments = bank.args(literal.atom()).iter().enumerate();
        let safe = arguments.filter(|&(index, _)| !affected.contains(literal.predicate(bank), index));
        safe.filter_map(|(_, argument)| argument.as_var()).for_each(|var| harmless.insert(var));
    }
    clause.variables(bank).iter().filter(|&var| !harmless.contains(var)).collect()
}

/// The keys of the positions where these literals have a chosen argument.
pub(crate) fn keys_where(
    bank: &TermBank,
    keys: &PositionKeys,
    literals: impl Iterator<Item = Literal>,
    chosen: impl Fn(Term) -> bool,
) -> impl Iterator<Item = usize> {
    let arguments = literals.flat_map(|literal| keys.of(literal.predicate(bank)).zip(bank.args(literal.atom())));
    arguments.filter(move |&(_, &argument)| chosen(argument)).map(|(key, _)| key)
}
