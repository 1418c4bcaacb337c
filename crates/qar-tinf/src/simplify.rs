//! What happens to a clause before it is kept: Delete, Conden and subsumption resolution, until none applies.

use qar_clause::{Clause, ClauseId, Context, Literal, Redundancy, Rule, Step, Store, Subsumer};
use qar_term::{Term, TermBank};

use crate::{Refinement, conden};

/// The kept clauses, and the rules that simplify with them.
#[derive(Debug)]
pub(crate) struct Simplifier {
    pub(crate) store: Store,
    subsumer: Subsumer,
}

impl Default for Simplifier {
    fn default() -> Self {
        Self { store: Store::bounded(), subsumer: Subsumer::new() }
    }
}

impl Simplifier {
    /// How a kept clause other than `itself` makes this one redundant.
    pub(crate) fn redundancy(
        &mut self,
        context: &Context,
        clause: &Clause,
        itself: Option<ClauseId>,
    ) -> Option<Redundancy> {
        // A cut must not take away a guard, nor the literal that keeps a query's variable on constants.
        let may_cut =
            |index| clause.is_loosely_guarded(context.bank) && without(clause, index).is_loosely_guarded(context.bank);
        self.store.find_redundancy(context.bank, context.derivation, clause.literals(), itself, may_cut)
    }

    /// The simplest form of a recorded clause, unless it is subsumed. `redundancy` is what the store just said of it.
    pub(crate) fn simplify(
        &mut self,
        context: &mut Context,
        refinement: &Refinement,
        mut id: ClauseId,
        mut redundancy: Option<Redundancy>,
    ) -> Option<ClauseId> {
        loop {
            let simpler = match redundancy {
                Some(Redundancy::Cut(by, index)) => self.cut(context, id, by, index),
                Some(_) => return None,
                None => {
                    let trimmed = drop_domain_literals(context, refinement, id);
                    conden(context, &mut self.subsumer, trimmed)
                }
            };
            if simpler == id {
                return Some(id);
            }
            id = simpler;
            redundancy = self.redundancy(context, context.derivation.clause(id), None);
        }
    }

    fn cut(&self, context: &mut Context, id: ClauseId, by: ClauseId, index: usize) -> ClauseId {
        let mut step = Step::new(without(context.derivation.clause(id), index), Rule::SubsumptionResolution, &[id, by]);
        if context.derivation.keeps_instances() {
            let [own, other] = [id, by].map(|id| context.derivation.clause(id).variable_bound(context.bank));
            step = step.with_instances(vec![(0..own).map(Term::var).collect(), self.store.subsumer().instance(other)]);
        }
        context.derivation.push(step)
    }
}

fn without(clause: &Clause, index: usize) -> Clause {
    Clause::new(clause.literals().iter().enumerate().filter(|&(at, _)| at != index).map(|(_, &literal)| literal))
}

/// A negative domain literal is false. It is only there to guard a variable that nothing else guards.
fn drop_domain_literals(context: &mut Context, refinement: &Refinement, id: ClauseId) -> ClauseId {
    let (bank, clause): (&TermBank, _) = (context.bank, context.derivation.clause(id));
    let is_domain = |literal: Literal| literal.is_negative() && refinement.is_domain(bank, literal);
    let is_spare = |literal: &Literal| {
        is_domain(*literal) && {
            let Some(&argument) = bank.args(literal.atom()).first() else { return true };
            let mut guards = clause.negative().filter(|&other| other.is_flat(bank) && !is_domain(other));
            argument.as_var().is_none() || guards.any(|guard| bank.args(guard.atom()).contains(&argument))
        }
    };
    if !clause.literals().iter().any(is_spare) {
        return id;
    }
    let trimmed = Clause::new(clause.literals().iter().copied().filter(|literal| !is_spare(literal)));
    context.derivation.push(Step::new(trimmed, Rule::Domain, &[id]))
}
