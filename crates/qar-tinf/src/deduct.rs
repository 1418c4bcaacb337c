//! Deduct: every conclusion of Fact, Res and TRes that the given clause has with the active clauses.

use qar_budget::Stop;
use qar_clause::{ClauseId, Context, LiteralIndex, Occurrence};
use qar_term::{Symbol, TermBank};

use crate::active::Roles;
use crate::fact::fact;
use crate::join::{Join, Pairs};
use crate::res::res;
use crate::tres::{compute_top, piece_literals, top_literals, tres};
use crate::{Saturation, SideFacts, TTrans};

impl Saturation {
    pub(crate) fn deduct(
        &mut self,
        context: &mut Context,
        t_trans: &mut impl TTrans,
        id: ClauseId,
        roles: &Roles,
    ) -> Result<(), Stop> {
        let binary = self.binary_partners(context.bank, roles);
        let top_variable = self.top_variable_partners(context, id, roles)?;
        for &side in &roles.sides {
            fact(context, &mut self.mgu, side).into_iter().for_each(|factor| self.consider(context, factor));
        }
        let mut ticker = context.budget.ticker();
        for (main, side) in binary {
            ticker.tick()?;
            if self.is_worthwhile([main, side])
                && let Some(resolvent) = res(context, &mut self.mgu, main, side)
            {
                context.budget.check()?;
                self.consider(context, resolvent);
            }
        }
        for pairs in top_variable {
            context.budget.check()?;
            if self.is_worthwhile(pairs.iter().map(|&(_, side)| side)) {
                self.resolve_top(context, t_trans, &pairs)?;
            }
        }
        Ok(())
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
            unifier: &mut self.mgu.unifier,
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

    fn resolve_top(&mut self, context: &mut Context, t_trans: &mut impl TTrans, pairs: &Pairs) -> Result<(), Stop> {
        let id = pairs[0].0.clause();
        let Some(is_query) = self.active.mains.get(&id).map(|main| main.is_query) else { return Ok(()) };
        // Without the facts, the join has found the top-variable literals and no others.
        let all_are_top = self.refinement.facts() == SideFacts::Deferred && !is_query;
        let parts = match if all_are_top { None } else { compute_top(context.bank, &mut self.mgu, pairs) } {
            None => vec![pairs.clone()],
            Some(top) if !is_query => vec![top_literals(context.bank, pairs, &top)],
            Some(top) => {
                let renamed = t_trans.t_trans(context, id, &top)?;
                self.waiting.extend(renamed.smaller_query);
                renamed.pieces.iter().map(|piece| piece_literals(pairs, piece)).collect()
            }
        };
        for part in parts {
            if let Some(resolvent) = tres(context, &mut self.mgu, &part) {
                self.consider(context, resolvent);
            }
        }
        Ok(())
    }
}

fn candidates<'a>(
    bank: &TermBank,
    index: &'a LiteralIndex,
    literal: Occurrence,
) -> impl Iterator<Item = Occurrence> + use<'a> {
    let heads = bank.args(literal.atom()).iter().map(|&argument| bank.head(argument));
    index.candidates(bank.head(literal.atom()).unwrap_or(Symbol::EQUALITY), heads).into_iter().flatten().copied()
}
