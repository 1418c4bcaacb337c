//! Conden, Split and Sep, each as often as it applies.

use hashbrown::HashMap;
use qar_budget::Stop;
use qar_clause::{Clause, ClauseId, Context, Literal, Rule, Step, Subsumer, VarSet};
use qar_term::Term;
use qar_tinf::{Piece, conden};

use crate::definers::Definers;

/// Decomposes clauses, and remembers its definers so that equal subqueries share one.
#[derive(Clone, Debug, Default)]
pub struct Decomposer {
    pub(crate) definers: Definers,
    /// What T-Trans made of a query clause and its top variables.
    pub(crate) pieces: HashMap<(ClauseId, VarSet), Vec<Piece>>,
    subsumer: Subsumer,
}

impl Decomposer {
    /// A decomposer without definers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces a flat clause, each of whose variables is in a negative literal, by guarded clauses and at most one
    /// other for each connected part. Sep does not cut off the variables in `kept`. Variables keep their numbers.
    pub fn decompose(&mut self, context: &mut Context, id: ClauseId, kept: &VarSet) -> Result<Vec<ClauseId>, Stop> {
        if context.derivation.clause(id).guards(context.bank).next().is_some() {
            return Ok(vec![id]);
        }
        let condensed = conden(context, &mut self.subsumer, id);
        let mut parts = Vec::new();
        for component in self.split(context, condensed)? {
            parts.extend(self.sep(context, component, kept)?);
        }
        Ok(parts)
    }
}

/// The literals with these indexes.
pub(crate) fn select(literals: &[Literal], indexes: &[usize]) -> Vec<Literal> {
    indexes.iter().map(|&index| literals[index]).collect()
}

/// Records the clause `id` with each part of its literals replaced by the negation of its definer.
pub(crate) fn fold(context: &mut Context, rule: Rule, id: ClauseId, parts: &[(&[usize], Term)]) -> ClauseId {
    let mut literals: Vec<Option<Literal>> =
        context.derivation.clause(id).literals().iter().copied().map(Some).collect();
    for &(part, definer) in parts {
        part.iter().for_each(|&index| literals[index] = None);
        literals.push(Some(Literal::negative(definer)));
    }
    context.derivation.push(Step::new(Clause::new(literals.into_iter().flatten()), rule, &[id]))
}
