//! Sep: cut a branch off a clause.
//!
//! ```text
//!            C ∨ A ∨ D
//!  ─────────────────────────────   A has isolated and chained variables; Var(C) ⊆ Var(A);
//!  C ∨ A ∨ d(x̄)      ¬d(x̄) ∨ D     x̄ = Var(A) ∩ Var(D)
//! ```

use qar_budget::Stop;
use qar_clause::{Clause, ClauseId, Context, Literal, Rule, Step, VarSet};

use crate::decomposer::{fold, select};
use crate::{Decomposer, Hypergraph};

impl Decomposer {
    /// A guarded clause for each ear, and then what is left.
    pub(crate) fn sep(
        &mut self,
        context: &mut Context,
        mut id: ClauseId,
        kept: &VarSet,
    ) -> Result<Vec<ClauseId>, Stop> {
        let mut literals = context.derivation.clause(id).literals().to_vec();
        let mut left: Vec<usize> = (0..literals.len()).collect();
        let mut clauses = Vec::new();
        for ear in Hypergraph::new(context.bank, &literals).ears(kept) {
            context.budget.check()?;
            let (definer, definition) =
                self.definers.define(context, id, select(&literals, ear.literals()), ear.shared(), "ds");
            clauses.push(definition);
            left.retain(|index| ear.literals().binary_search(index).is_err());
            left.push(literals.len());
            literals.push(Literal::negative(definer));
            id = context.derivation.push(Step::new(Clause::new(select(&literals, &left)), Rule::Sep, &[id]));
        }
        clauses.push(id);
        Ok(clauses)
    }

    /// Sep in its general form: keeps the literals for which `stays` holds, and names the others by one definer over
    /// the variables that the two parts share. Returns `others ∨ d(x̄)` and `kept ∨ ¬d(x̄)`.
    #[doc(hidden)]
    pub fn separate(&mut self, context: &mut Context, id: ClauseId, stays: impl Fn(usize) -> bool) -> [ClauseId; 2] {
        let literals = context.derivation.clause(id).literals();
        let part: Vec<usize> = (0..literals.len()).filter(|&index| !stays(index)).collect();
        let shared = Hypergraph::new(context.bank, literals).shared(&part);
        let named = select(literals, &part);
        let (definer, definition) = self.definers.define(context, id, named, &shared, "ds");
        [definition, fold(context, Rule::Sep, id, &[(&part, definer)])]
    }
}
