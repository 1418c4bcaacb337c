//! Conden: replace a clause by an instance that is a proper subclause of it.
//!
//! ```text
//!      C
//!  ─────────   Conden(C) is a proper subclause and an instance of C
//!  Conden(C)
//! ```

use qar_clause::{Clause, ClauseId, Context, Rule, Step, Subsumer};

/// The condensation of a clause, which is the clause itself if the rule does not apply. Variables keep their numbers.
pub fn conden(context: &mut Context, subsumer: &mut Subsumer, mut id: ClauseId) -> ClauseId {
    while let Some(literals) = subsumer.condenses(context.bank, context.derivation.clause(id).literals()) {
        let instance = subsumer.instance(context.derivation.clause(id).variable_bound(context.bank));
        id = context
            .derivation
            .push(Step::new(Clause::new(literals), Rule::Conden, &[id]).with_instances(vec![instance]));
        if context.budget.check().is_err() {
            break;
        }
    }
    id
}
