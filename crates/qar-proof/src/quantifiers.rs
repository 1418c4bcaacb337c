//! Q-Trans as proof steps: a definition for each subformula, and a witness for each Skolemised block.

use qar_clause::{ClauseId, Literal};
use qar_formula::{Occurrence, Reason, SubformulaId};
use qar_term::{Symbol, Term};

use crate::ProofError;
use crate::build::{Builder, unjustified};
use crate::proof::{Premise, Renumbering, Step, StepId};

impl Builder<'_> {
    /// The premises of a clause of Q-Trans.
    pub fn clausification(&mut self, id: ClauseId) -> Result<Vec<Premise>, ProofError> {
        let reasons = self.qtrans.reasons(&mut self.proof.bank, id);
        let reasons = reasons.ok_or_else(|| unjustified(id, "is from another run of Q-Trans"))?;
        reasons.into_iter().map(|reason| self.premise(reason)).collect()
    }

    fn premise(&mut self, reason: Reason) -> Result<Premise, ProofError> {
        self.ticker.tick()?;
        Ok(match reason {
            Reason::Given(source, root) => {
                if self.qtrans.subformula(root.id()).atom().is_none() {
                    self.define(root.id())?;
                }
                let literal = self.literal(&root);
                Premise::new(self.given(Some(source), literal), 0, &[])
            }
            Reason::Disjuncts(id, terms) => {
                let symbol = self.define(id)?;
                Premise::new(self.proof.definitions[&symbol], 0, &terms)
            }
            Reason::Conjunct(id, terms, part) => {
                let symbol = self.define(id)?;
                match terms.split_at(self.proof.bank.arity(symbol)) {
                    (arguments, []) => Premise::new(self.proof.definitions[&symbol], part + 1, arguments),
                    (arguments, skolems) => {
                        let step = self.witness(symbol, arguments, skolems);
                        Premise::new(step, part + 1, self.proof.bank.args(skolems[0]))
                    }
                }
            }
        })
    }

    /// The Skolem terms' arguments are the variables among `arguments`, in that order.
    fn witness(&mut self, defined: Symbol, arguments: &[Term], skolems: &[Term]) -> StepId {
        let bank = &mut self.proof.bank;
        let symbols: Vec<Symbol> = skolems.iter().filter_map(|&term| bank.head(term)).collect();
        let atom = bank.app(defined, arguments);
        let atom = Renumbering::default().apply(bank, atom);
        *self.witnesses.entry(symbols[0]).or_insert_with(|| self.proof.witness(symbols, atom))
    }

    /// The predicate of a subformula that is no atom. It is defined now, after its parts, if it was not before.
    pub fn define(&mut self, root: SubformulaId) -> Result<Symbol, ProofError> {
        let mut todo = vec![(root, false)];
        while let Some((id, opened)) = todo.pop() {
            self.ticker.tick()?;
            let subformula = self.qtrans.subformula(id);
            if opened {
                let parts = subformula.parts().iter().map(|part| self.literal(part)).collect();
                let symbol = self.proof.bank.fresh_predicate("d", subformula.free());
                self.subformulas.insert(id, symbol);
                self.proof.push(Step::Define(symbol, parts));
            } else if !self.subformulas.contains_key(&id) {
                todo.push((id, true));
                let parts = subformula.parts().iter().rev().map(Occurrence::id);
                todo.extend(parts.filter(|&id| self.qtrans.subformula(id).atom().is_none()).map(|id| (id, false)));
            }
        }
        Ok(self.subformulas[&root])
    }

    fn literal(&mut self, occurrence: &Occurrence) -> Literal {
        let (bank, arguments) = (&mut self.proof.bank, occurrence.arguments());
        let atom = match self.qtrans.subformula(occurrence.id()).atom() {
            Some(atom) => bank.substitute(atom, |var| arguments[var.index()]),
            None => bank.app(self.subformulas[&occurrence.id()], arguments),
        };
        Literal::new(occurrence.is_positive(), atom)
    }
}
