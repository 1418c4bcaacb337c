//! Each clause on its own is made (loosely) guarded, or flat and as small as Split and Sep can make it.

use qar_budget::Stop;
use qar_clause::{Clause, VarSet};
use qar_term::{TermBank, Var};

use crate::admission::{Item, Run};
use crate::{Reason, Treatment};

/// Each definer keeps its whole subquery, so Sep needs quadratic room on a chain.
const UNGUARDED_LITERALS: usize = 2000;

impl Run<'_, '_> {
    /// A bank builds any term that it is asked for, but all that follows relies on atoms being atoms.
    pub(crate) fn refuse_ill_formed(&mut self) -> Result<(), Stop> {
        self.each(|run, item| {
            if run.clause(item).literals().iter().all(|literal| run.bank().is_atom(literal.atom())) {
                run.items.push(item);
            } else {
                run.refuse(item, Reason::IllFormed);
            }
            Ok(())
        })
    }

    pub(crate) fn shape(&mut self) -> Result<(), Stop> {
        self.each(|run, item| {
            let (bank, clause) = (run.bank(), run.clause(item));
            if !clause.is_simple(bank) {
                run.refuse(item, Reason::DeepTerm);
            } else if clause.is_loosely_guarded(bank) {
                run.items.push(Item { on_constants: item.on_constants && clause.is_flat(bank), ..item });
            } else if clause.len() > UNGUARDED_LITERALS && clause.variables(bank).iter().nth(1).is_some() {
                run.refuse(item, Reason::TooLong(UNGUARDED_LITERALS));
            } else if let Some(var) = uncovered(bank, clause) {
                run.refuse(item, Reason::NotCovering(var));
            } else {
                return run.reshape(item);
            }
            Ok(())
        })
    }

    fn reshape(&mut self, item: Item) -> Result<(), Stop> {
        let mut item = self.guard_by_domain(item);
        item.on_constants &= self.clause(item).is_flat(self.bank());
        // The literals with compound terms over one set of variables go under a definer of that set, their frontier.
        while !self.clause(item).is_loosely_guarded(self.bank()) {
            self.context.budget.check()?;
            let (bank, clause) = (self.bank(), self.clause(item));
            let Some(term) = clause.compound_terms(bank).next() else {
                return self.decompose(item, &VarSet::of_literals(bank, clause.positive()));
            };
            let frontier = VarSet::of_term(bank, term);
            let literals = clause.literals().iter();
            let stays: Vec<bool> = literals
                .map(|literal| !literal.is_flat(bank) && VarSet::of_term(bank, literal.atom()) == frontier)
                .collect();
            let [rest, compound] = self.decomposer.separate(self.context, item.id, |index| stays[index]);
            self.items.push(Item { id: compound, ..item });
            self.note(item, Treatment::Separated);
            item.id = rest;
        }
        self.items.push(item);
        Ok(())
    }

    pub(crate) fn decompose(&mut self, item: Item, kept: &VarSet) -> Result<(), Stop> {
        let parts = self.decomposer.decompose(self.context, item.id, kept)?;
        self.memory.unguarded |=
            parts.iter().any(|&id| !self.context.derivation.clause(id).is_loosely_guarded(self.bank()));
        self.items.extend(parts.into_iter().map(|id| Item { id, ..item }));
        self.note(
            item,
            if self.head_variables(item, false).is_empty() { Treatment::Query } else { Treatment::Separated },
        );
        Ok(())
    }
}

/// A variable of some literal that a compound term of that literal lacks.
fn uncovered(bank: &TermBank, clause: &Clause) -> Option<Var> {
    clause.literals().iter().find_map(|literal| {
        let all = VarSet::of_term(bank, literal.atom());
        let compound = bank.args(literal.atom()).iter().filter(|&&argument| bank.depth(argument) > 0);
        compound.map(|&term| VarSet::of_term(bank, term)).find_map(|own| all.iter().find(|&var| !own.contains(var)))
    })
}
