//! Where invented values can get to.
//!
//! A position is *affected* if a positive literal has a compound term there, or a harmful variable. A variable is
//! *harmful* if it stands only in affected positions of negative literals. The other variables only meet constants.

use qar_budget::Stop;
use qar_clause::{Clause, ClauseId, Context, Literal, Positions, VarSet};
use qar_term::{Symbol, Term, TermBank};

use crate::admission::{Item, Run};
use crate::implications::{Implications, PositionKeys};

/// The affected positions of a growing set of clauses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Affected {
    /// Clauses that are only looked at once the positions are needed, which is seldom.
    unread: Vec<ClauseId>,
    keys: PositionKeys,
    rules: Implications,
    positions: Positions,
}

impl Affected {
    pub(crate) fn add(&mut self, items: &[Item]) {
        self.unread.extend(items.iter().filter(|item| !item.on_constants).map(|item| item.id));
    }

    /// Brings the positions up to date, and gives the predicate of each new one.
    pub(crate) fn update(&mut self, context: &Context) -> Result<Vec<Symbol>, Stop> {
        let (bank, mut ticker) = (&*context.bank, context.budget.ticker());
        self.keys.update(bank);
        let keys = &self.keys;
        for clause in self.unread.drain(..).map(|id| context.derivation.clause(id)) {
            ticker.tick()?;
            self.rules.add([], keys_where(bank, keys, clause.positive(), |term| bank.depth(term) > 0));
            for var in VarSet::of_literals(bank, clause.positive()).iter() {
                let is_var = |term| term == Term::from(var);
                self.rules.add(
                    keys_where(bank, keys, clause.negative(), is_var),
                    keys_where(bank, keys, clause.positive(), is_var),
                );
            }
        }
        let mut grown = Vec::new();
        let reached = |key| {
            let (predicate, index) = keys.position(key);
            self.positions.insert(predicate, index);
            grown.push(predicate);
        };
        self.rules.propagate(|_| {}, reached);
        Ok(grown)
    }

    /// The positions, as of the last update.
    pub(crate) fn positions(&self) -> &Positions {
        &self.positions
    }
}

/// The affected positions of the run's items alone.
pub(crate) fn affected_positions(run: &Run) -> Result<Positions, Stop> {
    let mut affected = Affected::default();
    affected.add(&run.items);
    affected.update(run.context)?;
    Ok(affected.positions)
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
