//! Admitting more clauses beside those that were admitted, without going over those again.
//!
//! The new clauses take the steps of [`Admission::admit`], and [`Memory`] stands in for the old ones.
//! If the new ones change what becomes of an old one, the caller is told to admit all of them anew.

use hashbrown::{HashMap, HashSet};
use qar_budget::Stop;
use qar_clause::{ClauseId, Context, Literal, Meaning};
use qar_term::Symbol;

use crate::abbreviate::Abbreviations;
use crate::admission::{Item, Run};
use crate::affected::{Affected, harmful_variables};
use crate::equality::{Nominals, applies_function_to_constant, asserts_equation};
use crate::{Admission, Admitted};

/// What became of clauses that came after others.
#[derive(Clone, Debug)]
pub enum Extension {
    /// These clauses join those that were admitted before. The answer positions are not listed again.
    ///
    /// An earlier clause is among them if it was only for constants, and is now for all terms.
    Added(Admitted),
    /// The clauses are in the class, but need rules for equality that only [`Admission::admit`] makes.
    /// That call can wait until the last clause has come.
    Deferred,
    /// Only [`Admission::admit`] on all the clauses can tell.
    Anew,
}

/// What the steps of admission need to know of the clauses that took them earlier.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memory {
    asserts_equation: bool,
    applies_function_to_constant: bool,
    /// Whether a clause has a compound term. If not, there are no invented values.
    invents: bool,
    pub(crate) abbreviations: Abbreviations,
    pub(crate) has_domain: bool,
    /// Whether Sep has left a clause that is not loosely guarded. If not, it does not matter where
    /// invented values get.
    pub(crate) unguarded: bool,
    /// Whether such a clause has a variable in its head, so that later clauses can get it refused.
    pub(crate) has_unguarded_head: bool,
    pub(crate) affected_before_sep: Affected,
    pub(crate) affected: Affected,
    /// The clauses that are not loosely guarded, by their negative predicates.
    watched: HashMap<Symbol, Vec<Item>>,
    /// Those of them that no invented value has reached.
    unreached: HashSet<ClauseId>,
    /// If there are nominal rules: the user's predicates whose facts they carry over to equal constants.
    carried: Option<HashSet<Symbol>>,
    /// Whether some clauses still lack their nominal rules.
    deferred: bool,
    /// An empty list that saves each step an allocation.
    pub(crate) spare_items: Vec<Item>,
}

impl Admission {
    /// Judges more clauses beside all that were given since the last call of [`Self::admit`], and in it.
    ///
    /// # Errors
    ///
    /// If the budget ends. The next call then gives [`Extension::Anew`].
    #[doc(hidden)]
    pub fn extend(
        &mut self,
        context: &mut Context,
        clauses: &[ClauseId],
        on_constants: &[ClauseId],
    ) -> Result<Extension, Stop> {
        let Some(mut memory) = self.memory.take() else { return Ok(Extension::Anew) };
        let extension = self.start(context, &mut memory, clauses, on_constants).extend()?;
        if !matches!(extension, Extension::Anew) {
            self.memory = Some(memory);
        }
        Ok(extension)
    }

    /// Makes the next call of [`Self::extend`] give [`Extension::Anew`], for a caller that drops clauses.
    #[doc(hidden)]
    pub fn forget(&mut self) {
        self.memory = None;
    }
}

impl Run<'_, '_> {
    fn extend(mut self) -> Result<Extension, Stop> {
        self.refuse_ill_formed()?;
        self.note_congruence();
        if self.memory.asserts_equation && self.memory.applies_function_to_constant {
            return Ok(Extension::Anew);
        }
        self.memory.deferred |= self.outgrows_nominal_rules();
        self.abbreviate()?;
        let nominals = self.encode_equality()?;
        self.memory.deferred |= nominals.asserted;
        self.shape()?;
        // With its first use, the compound terms of the old clauses must join the domain.
        if !self.memory.has_domain && self.vocabulary.find(&Meaning::Domain).is_some() {
            return Ok(Extension::Anew);
        }
        self.extend_domain()?;
        self.separate_harmful()?;
        if self.memory.deferred {
            // Nominal rules let invented values get further, which only matters to an unguarded head.
            let may_harm = self.memory.invents && self.memory.has_unguarded_head;
            let is_safe = self.result.refusals().is_empty() && !may_harm;
            return Ok(if is_safe { Extension::Deferred } else { Extension::Anew });
        }
        self.add_nominal_rules(&nominals)?;
        let grown = self.update_affected()?;
        if !self.review(&grown)? {
            return Ok(Extension::Anew);
        }
        let admitted = self.finish()?;
        Ok(if admitted.refusals().is_empty() { Extension::Added(admitted) } else { Extension::Anew })
    }

    /// Notes the two things that cannot stand together, as `refuse_congruence` says, and whether values are invented.
    pub(crate) fn note_congruence(&mut self) {
        let bank = &*self.context.bank;
        for clause in self.items.iter().map(|item| self.context.derivation.clause(item.id)) {
            self.memory.applies_function_to_constant |= applies_function_to_constant(bank, clause);
            self.memory.invents |= clause.compound_terms(bank).next().is_some();
            self.memory.asserts_equation |= asserts_equation(bank, clause);
        }
    }

    pub(crate) fn note_nominal_rules(&mut self, nominals: &Nominals) {
        if nominals.asserted {
            let literals = self.items.iter().flat_map(|&item| self.clause(item).literals());
            let predicates = literals.map(|literal| literal.predicate(self.bank()));
            let is_users = |predicate: &Symbol| {
                *predicate != Symbol::EQUALITY && !self.bank().is_fresh(*predicate) && !self.answers.contains(predicate)
            };
            self.memory.carried = Some(predicates.filter(is_users).collect());
        }
    }

    /// Whether there are nominal rules, and the items are more than facts of predicates that have them.
    fn outgrows_nominal_rules(&self) -> bool {
        let Some(carried) = &self.memory.carried else { return false };
        let bank = self.bank();
        let is_covered = |literal: &Literal| {
            bank.is_ground(literal.atom()) && literal.is_flat(bank) && carried.contains(&literal.predicate(bank))
        };
        !self.items.iter().flat_map(|&item| self.clause(item).literals()).all(is_covered)
    }

    /// Remembers a clause that is not loosely guarded, for when invented values get further.
    pub(crate) fn watch(&mut self, item: Item, unreached: bool) {
        for literal in self.context.derivation.clause(item.id).negative() {
            let watchers = self.memory.watched.entry(literal.predicate(self.context.bank)).or_default();
            if watchers.last().is_none_or(|last| last.id != item.id) {
                watchers.push(item);
            }
        }
        if unreached {
            self.memory.unreached.insert(item.id);
        }
    }

    /// Judges again the old clauses that read a predicate which has `grown`. Says whether all still pass.
    fn review(&mut self, grown: &[Symbol]) -> Result<bool, Stop> {
        let mut ticker = self.context.budget.ticker();
        for &item in grown.iter().filter_map(|predicate| self.memory.watched.get(predicate)).flatten() {
            ticker.tick()?;
            let harmful = harmful_variables(self.bank(), self.clause(item), self.memory.affected.positions());
            if harmful.intersects(&self.head_variables(item, false)) {
                return Ok(false);
            }
            if !harmful.is_empty() && self.memory.unreached.remove(&item.id) {
                self.result.clauses.push(item.id);
            }
        }
        Ok(true)
    }
}
