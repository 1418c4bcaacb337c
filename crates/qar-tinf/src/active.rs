//! The active clauses, indexed by their eligible literals.

use hashbrown::HashMap;
use qar_clause::{Clause, ClauseId, LiteralIndex, Occurrence, VarSet};
use qar_term::TermBank;
use smallvec::SmallVec;

use crate::{Eligible, Refinement, SideFacts};

/// A main premise of TRes.
#[derive(Debug)]
pub(crate) struct Main {
    /// Its negative literals.
    pub(crate) literals: SmallVec<[Occurrence; 3]>,
    /// The variables that are never top.
    pub(crate) pinned: VarSet,
    /// Whether it is not loosely guarded, so that its resolvents need T-Trans.
    pub(crate) is_query: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Active {
    /// The maximal positive literals of side premises.
    pub(crate) sides: LiteralIndex,
    /// The eligible negative literals of main premises of Res.
    pub(crate) selected: LiteralIndex,
    /// The negative literals of main premises of TRes.
    pub(crate) main_literals: LiteralIndex,
    pub(crate) mains: HashMap<ClauseId, Main>,
    eligible: HashMap<ClauseId, Roles>,
}

/// The literals on which a clause is a side premise, and those on which it is a main premise of Res.
#[derive(Clone, Debug, Default)]
pub(crate) struct Roles {
    pub(crate) sides: SmallVec<[Occurrence; 1]>,
    pub(crate) selected: SmallVec<[Occurrence; 1]>,
}

impl Active {
    pub(crate) fn insert(&mut self, bank: &TermBank, refinement: &Refinement, id: ClauseId, clause: &Clause) -> Roles {
        let eligible = refinement.t_refine(bank, clause);
        if eligible == Eligible::SelectT {
            let is_query = !clause.is_loosely_guarded(bank);
            self.insert_main(bank, id, clause, refinement.pinned(bank, clause, is_query), is_query);
            return Roles::default();
        }
        let mut roles = Roles::default();
        for &index in eligible.indexes() {
            let literal = clause.literals()[index];
            let occurrence = Occurrence::new(id, index, literal.atom());
            let (role, literals) = match literal.is_positive() {
                true => (&mut roles.sides, &mut self.sides),
                false => (&mut roles.selected, &mut self.selected),
            };
            role.push(occurrence);
            literals.insert(bank, occurrence);
        }
        self.eligible.insert(id, roles.clone());
        roles
    }

    /// Adds a flat clause of which only the instances on constants count.
    pub(crate) fn insert_on_constants(&mut self, bank: &TermBank, facts: SideFacts, id: ClauseId, clause: &Clause) {
        if facts == SideFacts::Present {
            self.insert_main(bank, id, clause, clause.variables(bank), false);
        }
    }

    fn insert_main(&mut self, bank: &TermBank, id: ClauseId, clause: &Clause, pinned: VarSet, is_query: bool) {
        // A clause that was added for constants may come again for all terms.
        self.remove(bank, id);
        let negative = clause.literals().iter().enumerate().filter(|(_, literal)| literal.is_negative());
        let literals: SmallVec<_> =
            negative.map(|(index, literal)| Occurrence::new(id, index, literal.atom())).collect();
        literals.iter().for_each(|&literal| self.main_literals.insert(bank, literal));
        self.mains.insert(id, Main { literals, pinned, is_query });
    }

    /// Takes out the clauses that are not main premises of TRes.
    pub(crate) fn clear_ordered(&mut self) -> impl Iterator<Item = ClauseId> + use<> {
        (self.sides, self.selected) = Default::default();
        std::mem::take(&mut self.eligible).into_keys()
    }

    pub(crate) fn remove(&mut self, bank: &TermBank, id: ClauseId) {
        if let Some(roles) = self.eligible.remove(&id) {
            roles.sides.into_iter().for_each(|literal| self.sides.remove(bank, literal));
            roles.selected.into_iter().for_each(|literal| self.selected.remove(bank, literal));
        } else if let Some(main) = self.mains.remove(&id) {
            main.literals.into_iter().for_each(|literal| self.main_literals.remove(bank, literal));
        }
    }
}
