//! T-Trans: split the resolvent of a query clause into guarded clauses and a smaller query.
//!
//! ```text
//!           P₁ ∨ … ∨ Pₜ ∨ R
//!  ──────────────────────────────────────   Pᵢ: the literals that hold a variable of the closed top-variable set i;
//!  Pᵢ ∨ dᵢ(ȳᵢ)     R ∨ ¬d₁(ȳ₁) ∨ … ∨ ¬dₜ(ȳₜ)   ȳᵢ: the variables that Pᵢ shares with the other literals
//! ```
//!
//! TRes resolves all of Pᵢ in `Pᵢ ∨ dᵢ(ȳᵢ)`, which leaves the rests of the side premises and `dᵢ(ȳᵢ)σ`. The smaller
//! query is not instantiated, so every query is made of pieces of the first, and there are finitely many.

use qar_budget::Stop;
use qar_clause::{ClauseId, Context, Rule, VarSet};
use qar_tinf::{Piece, Renamed, TTrans};

use crate::decomposer::{fold, select};
use crate::{Decomposer, Hypergraph};

impl TTrans for Decomposer {
    fn t_trans(&mut self, context: &mut Context, query: ClauseId, top: &VarSet) -> Result<Renamed, Stop> {
        let key = (query, top.clone());
        if let Some(pieces) = self.pieces.get(&key) {
            return Ok(Renamed { pieces: pieces.clone(), smaller_query: Vec::new() });
        }
        let clause = context.derivation.clause(query).clone();
        let graph = Hypergraph::new(context.bank, clause.literals());
        let (mut pieces, mut definers) = (Vec::new(), Vec::new());
        for set in graph.closed_top_variable_sets(top) {
            let literals = graph.touching(&set);
            let part = select(clause.literals(), &literals);
            let (definer, definition) = self.definers.define(context, query, part, &graph.shared(&literals), "dt");
            pieces.push(Piece { literals, definition });
            definers.push(definer);
        }
        let parts: Vec<_> = pieces.iter().map(|piece| piece.literals.as_slice()).zip(definers).collect();
        let smaller = fold(context, Rule::TTrans, query, &parts);
        let smaller_query = self.decompose(context, smaller, &VarSet::of_literals(context.bank, clause.positive()))?;
        self.pieces.insert(key, pieces.clone());
        Ok(Renamed { pieces, smaller_query })
    }
}
