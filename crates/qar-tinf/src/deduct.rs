//! Deduct: every conclusion of Fact, Res and TRes that the given clause has with the active clauses.

use qar_budget::Stop;
use qar_clause::{ClauseId, Context, Derivation, LiteralIndex, Occurrence};
use qar_term::{Symbol, TermBank};
use smallvec::SmallVec;

use crate::active::Roles;
use crate::join::{Join, Pairs};
use crate::{Conclusion, Piece, Saturation, SideFacts, SidePremise, TTrans};

impl Saturation {
    pub(crate) fn deduct(
        &mut self,
        context: &mut Context,
        mut t_trans: Option<&mut (dyn TTrans + '_)>,
        id: ClauseId,
        roles: &Roles,
    ) -> Result<(), Stop> {
        self.inferences.set_keeps_unifiers(context.derivation.keeps_instances());
        let binary = self.binary_partners(context.bank, roles);
        let top_variable = self.top_variable_partners(context, id, roles)?;
        for &side in &roles.sides {
            self.factor(context, side);
        }
        let mut ticker = context.budget.ticker();
        for (main, side) in binary {
            ticker.tick()?;
            if !self.is_worthwhile([main, side]) {
                continue;
            }
            let premises = [main.clause(), side.clause()];
            let [left, right] = premises.map(|id| context.derivation.clause(id));
            if let Some(resolvent) = self.inferences.res(context.bank, left, main.index(), right, side.index()) {
                context.budget.check()?;
                self.consider(context, resolvent, &premises);
            }
        }
        for pairs in top_variable {
            context.budget.check()?;
            if self.is_worthwhile(pairs.iter().map(|&(_, side)| side)) {
                self.resolve_top(context, t_trans.as_deref_mut(), &pairs)?;
            }
        }
        Ok(())
    }

    /// Makes the factors on a maximal positive literal.
    fn factor(&mut self, context: &mut Context, maximal: Occurrence) {
        let clause = context.derivation.clause(maximal.clause());
        let merge = |other| self.inferences.fact(context.bank, clause, maximal.index(), other);
        let factors: Vec<Conclusion> = (0..clause.len()).filter_map(merge).collect();
        for factor in factors {
            self.consider(context, factor, &[maximal.clause()]);
        }
    }

    /// An inference is redundant once one of its premises is.
    fn is_worthwhile(&self, premises: impl IntoIterator<Item = Occurrence>) -> bool {
        self.refutation.is_none() && premises.into_iter().all(|premise| self.kept.store.contains(premise.clause()))
    }

    /// The main and side literals that Res may try for the given clause.
    fn binary_partners(&self, bank: &TermBank, roles: &Roles) -> Vec<(Occurrence, Occurrence)> {
        let mut partners = Vec::new();
        for &side in &roles.sides {
            partners.extend(candidates(bank, &self.active.selected, side).map(|main| (main, side)));
        }
        for &main in &roles.selected {
            partners.extend(candidates(bank, &self.active.sides, main).map(|side| (main, side)));
        }
        partners
    }

    /// The premises of the TRes inferences that the given clause takes part in.
    fn top_variable_partners(&mut self, context: &Context, id: ClauseId, roles: &Roles) -> Result<Vec<Pairs>, Stop> {
        let mut join = Join {
            bank: context.bank,
            sides: &self.active.sides,
            facts: self.refinement.facts(),
            unifier: &mut self.inferences.unifier,
            ticker: context.budget.ticker(),
            found: Vec::new(),
        };
        if let Some(main) = self.active.mains.get(&id) {
            join.with_main(main)?;
        }
        for side in &roles.sides {
            for literal in candidates(context.bank, &self.active.main_literals, *side) {
                join.with_side(&self.active.mains[&literal.clause()], literal, side)?;
            }
        }
        Ok(join.found)
    }

    fn resolve_top(
        &mut self,
        context: &mut Context,
        t_trans: Option<&mut (dyn TTrans + '_)>,
        pairs: &Pairs,
    ) -> Result<(), Stop> {
        let id = pairs[0].0.clause();
        let Some(is_query) = self.active.mains.get(&id).map(|main| main.is_query) else { return Ok(()) };
        if let Some(t_trans) = t_trans.filter(|_| is_query) {
            return self.resolve_query(context, t_trans, id, pairs);
        }
        // Without the facts, the join has found the top-variable literals and no others.
        let all_are_top = self.refinement.facts() == SideFacts::Deferred;
        self.resolve(context, id, pairs, all_are_top);
        Ok(())
    }

    /// Resolves the definitions that T-Trans gives, in place of the query clause.
    fn resolve_query(
        &mut self,
        context: &mut Context,
        t_trans: &mut dyn TTrans,
        id: ClauseId,
        pairs: &Pairs,
    ) -> Result<(), Stop> {
        let query = context.derivation.clause(id);
        let top = self.inferences.compute_top(context.bank, query, &side_premises(context.derivation, pairs));
        let Some(top) = top.filter(|top| !top.is_flat()) else {
            self.resolve(context, id, pairs, true);
            return Ok(());
        };
        let renamed = t_trans.t_trans(context, id, top.variables())?;
        self.waiting.extend(renamed.smaller_query());
        for piece in renamed.pieces() {
            self.resolve(context, piece.definition(), &piece_literals(pairs, piece), true);
        }
        Ok(())
    }

    fn resolve(&mut self, context: &mut Context, main: ClauseId, pairs: &Pairs, all_are_top: bool) {
        let resolvent = {
            let (clause, sides) = (context.derivation.clause(main), side_premises(context.derivation, pairs));
            if all_are_top {
                self.inferences.hyper_res(context.bank, clause, &sides)
            } else {
                self.inferences.tres(context.bank, clause, &sides)
            }
        };
        if let Some(resolvent) = resolvent {
            let used = resolvent.sides().iter().map(|&at| pairs[at].1.clause());
            let premises: SmallVec<[ClauseId; 4]> = [main].into_iter().chain(used).collect();
            self.consider(context, resolvent, &premises);
        }
    }
}

fn side_premises<'a>(derivation: &'a Derivation, pairs: &Pairs) -> SmallVec<[SidePremise<'a>; 4]> {
    let premise = |&(main, side): &(Occurrence, Occurrence)| {
        SidePremise::new(main.index(), derivation.clause(side.clause()), side.index())
    };
    pairs.iter().map(premise).collect()
}

/// The pairs of one piece, with their main literals taken from the piece's definition.
fn piece_literals(pairs: &Pairs, piece: &Piece) -> Pairs {
    let moved = pairs.iter().filter_map(|&(main, side)| {
        let index = piece.literals().iter().position(|&index| index == main.index())?;
        Some((Occurrence::new(piece.definition(), index, main.atom()), side))
    });
    moved.collect()
}

fn candidates<'a>(
    bank: &TermBank,
    index: &'a LiteralIndex,
    literal: Occurrence,
) -> impl Iterator<Item = Occurrence> + use<'a> {
    let heads = bank.args(literal.atom()).iter().map(|&argument| bank.head(argument));
    index.candidates(bank.head(literal.atom()).unwrap_or(Symbol::EQUALITY), heads).into_iter().flatten().copied()
}
