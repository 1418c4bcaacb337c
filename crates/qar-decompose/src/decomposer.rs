//! The rules of this crate on the clauses of a derivation, each as often as it applies.

use hashbrown::HashMap;
use qar_budget::Stop;
use qar_clause::{ClauseId, Context, Derivation, Rule, Step, Subsumer, VarSet};
use qar_tinf::{Piece, Renamed, TTrans, conden};

use crate::definers::Table;
use crate::naming::Recording;
use crate::{Decomposition, sep_all, separate, split, t_trans};

/// Decomposes the clauses of a derivation, and records each step there.
///
/// It remembers its definers, so that equal subqueries share one. It is also the [`TTrans`] of the
/// given-clause loop. The [crate's documentation](crate) has an example of both.
///
/// # Panics
///
/// Its functions may panic unless each call takes the same bank and derivation, and ids of that one.
#[derive(Clone, Debug, Default)]
pub struct Decomposer {
    table: Table,
    /// What T-Trans made of a query clause and its top variables.
    pieces: HashMap<(ClauseId, VarSet), Vec<Piece>>,
    subsumer: Subsumer,
}

impl Decomposer {
    /// A decomposer without definers.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces a flat clause, each of whose variables is in a negative literal, by guarded clauses and at most one
    /// other for each connected part. Sep does not cut off the variables in `kept`. Variables keep their numbers.
    ///
    /// # Errors
    ///
    /// If the budget ends.
    pub fn decompose(&mut self, context: &mut Context, id: ClauseId, kept: &VarSet) -> Result<Vec<ClauseId>, Stop> {
        if context.derivation.clause(id).guards(context.bank).next().is_some() {
            return Ok(vec![id]);
        }
        let condensed = conden(context, &mut self.subsumer, id);
        let mut parts = Vec::new();
        for mut rest in self.components(context, condensed) {
            context.budget.check()?;
            let clause = context.derivation.clause(rest).clone();
            let naming = &mut Recording { table: &mut self.table, derivation: context.derivation };
            for step in sep_all(context.bank, &clause, kept, naming, context.budget)? {
                let (definitions, smaller) = record(context.derivation, rest, step);
                parts.extend(definitions.iter().map(Piece::definition));
                rest = smaller;
            }
            parts.push(rest);
        }
        Ok(parts)
    }

    /// Records a step of [`separate`], and gives its definition and its rest.
    pub fn separate(&mut self, context: &mut Context, id: ClauseId, stays: impl Fn(usize) -> bool) -> [ClauseId; 2] {
        let clause = context.derivation.clause(id).clone();
        let naming = &mut Recording { table: &mut self.table, derivation: context.derivation };
        let step = separate(context.bank, &clause, stays, naming);
        let (definitions, rest) = record(context.derivation, id, step);
        [definitions[0].definition(), rest]
    }

    /// One clause for each connected part.
    fn components(&mut self, context: &mut Context, id: ClauseId) -> Vec<ClauseId> {
        let clause = context.derivation.clause(id).clone();
        let naming = &mut Recording { table: &mut self.table, derivation: context.derivation };
        let Some(step) = split(context.bank, &clause, naming) else { return vec![id] };
        let (definitions, rest) = record(context.derivation, id, step);
        definitions.iter().map(Piece::definition).chain([rest]).collect()
    }
}

impl TTrans for Decomposer {
    fn t_trans(&mut self, context: &mut Context, query: ClauseId, top: &VarSet) -> Result<Renamed, Stop> {
        let key = (query, top.clone());
        if let Some(pieces) = self.pieces.get(&key) {
            return Ok(Renamed::new(pieces.clone(), Vec::new()));
        }
        let clause = context.derivation.clause(query).clone();
        let naming = &mut Recording { table: &mut self.table, derivation: context.derivation };
        let Some(step) = t_trans(context.bank, &clause, top, naming) else { return Ok(Renamed::default()) };
        let (pieces, smaller) = record(context.derivation, query, step);
        let smaller_query = self.decompose(context, smaller, &VarSet::of_literals(context.bank, clause.positive()))?;
        self.pieces.insert(key, pieces.clone());
        Ok(Renamed::new(pieces, smaller_query))
    }
}

/// Records the definitions and the rest that the clause `whole` was cut into.
fn record(derivation: &mut Derivation, whole: ClauseId, step: Decomposition) -> (Vec<Piece>, ClauseId) {
    let statement = derivation[whole].statement();
    let mut pieces = Vec::new();
    for definition in step.definitions {
        let mut define = Step::new(definition.clause, Rule::Define, &[]);
        if let Some(statement) = statement {
            define = define.with_statement(statement);
        }
        pieces.push(Piece::new(definition.literals, derivation.push(define)));
    }
    (pieces, derivation.push(Step::new(step.rest, step.rule, &[whole])))
}
