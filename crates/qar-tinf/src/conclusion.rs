//! Building the conclusion of an inference.

use qar_clause::{Clause, ClauseId, Derivation, Literal, Rule, Step};
use qar_term::{Renaming, Term, TermBank, Unifier};
use smallvec::SmallVec;

/// A conclusion that is not yet in the derivation. Most are redundant and never get there.
#[derive(Debug)]
pub(crate) struct Conclusion {
    pub(crate) clause: Clause,
    pub(crate) rule: Rule,
    premises: SmallVec<[ClauseId; 4]>,
    instances: Vec<Box<[Term]>>,
}

impl Conclusion {
    pub(crate) fn record(self, derivation: &mut Derivation) -> ClauseId {
        derivation.push(Step::new(self.clause, self.rule, &self.premises).with_instances(self.instances))
    }
}

/// The unifier of an inference, in which premise number i has scope i.
#[derive(Debug, Default)]
pub(crate) struct Mgu {
    pub(crate) unifier: Unifier,
    renaming: Renaming,
    literals: Vec<Literal>,
}

impl Mgu {
    /// Starts anew, and unifies each pair of an atom in scope 0 with one in scope 1, 2 and so on.
    pub(crate) fn unify(&mut self, bank: &TermBank, pairs: impl IntoIterator<Item = (Term, Term)>) -> bool {
        self.unifier.clear();
        (1..).zip(pairs).all(|(scope, (main, side))| self.unifier.unify(bank, main.in_scope(0), side.in_scope(scope)))
    }

    /// The instances of the premises' literals, without those for which `gone(premise number, literal index)` holds.
    pub(crate) fn conclude(
        &mut self,
        bank: &mut TermBank,
        derivation: &Derivation,
        rule: Rule,
        premises: SmallVec<[ClauseId; 4]>,
        gone: impl Fn(usize, usize) -> bool,
    ) -> Conclusion {
        self.renaming.clear();
        self.literals.clear();
        for (scope, &premise) in premises.iter().enumerate() {
            for (index, literal) in derivation.clause(premise).literals().iter().enumerate() {
                if !gone(scope, index) {
                    let atom = self.unifier.apply(bank, literal.atom().in_scope(scope), &mut self.renaming);
                    self.literals.push(literal.with_atom(atom));
                }
            }
        }
        // Literals that bind many variables come first, so that subsumption has little to guess.
        self.literals.sort_unstable_by_key(|literal| {
            (std::cmp::Reverse((bank.depth(literal.atom()), bank.args(literal.atom()).len())), *literal)
        });
        self.literals.dedup();

        let mut instances = Vec::new();
        for (scope, &premise) in premises.iter().enumerate().filter(|_| derivation.keeps_instances()) {
            let variables =
                (0..derivation.clause(premise).variable_bound(bank)).map(|var| Term::var(var).in_scope(scope));
            instances.push(variables.map(|var| self.unifier.apply(bank, var, &mut self.renaming)).collect());
        }
        Conclusion { clause: Clause::new(self.literals.iter().copied()), rule, premises, instances }
    }
}
