//! Split: separate the parts of a clause that share no variable.
//!
//! ```text
//!       C ∨ D
//!  ───────────────   C and D share no variable; d has arity 0
//!  C ∨ d    ¬d ∨ D
//! ```
//!
//! The paper branches on C and D. A definer does the same without backtracking.

use qar_budget::Stop;
use qar_clause::{ClauseId, Context, Rule, VarSet};

use crate::decomposer::{fold, select};
use crate::{Decomposer, Hypergraph};

impl Decomposer {
    /// One clause for each connected part. Ground literals stay in the last.
    pub(crate) fn split(&mut self, context: &mut Context, id: ClauseId) -> Result<Vec<ClauseId>, Stop> {
        let literals = context.derivation.clause(id).literals().to_vec();
        let mut components = Hypergraph::new(context.bank, &literals).components();
        if components.len() < 2 {
            return Ok(vec![id]);
        }
        // The part with the head stays, so that a Horn clause gives Horn clauses.
        let has_head = |part: &Vec<usize>| part.iter().any(|&index| literals[index].is_positive());
        components.remove(components.iter().position(has_head).unwrap_or(0));
        let (mut clauses, mut parts) = (Vec::new(), Vec::new());
        for part in &components {
            context.budget.check()?;
            let (definer, definition) =
                self.definers.define(context, id, select(&literals, part), &VarSet::default(), "ds");
            clauses.push(definition);
            parts.push((part.as_slice(), definer));
        }
        clauses.push(fold(context, Rule::Split, id, &parts));
        Ok(clauses)
    }
}
