//! Split, Sep, T-Trans and Define as proof steps.
//!
//! A subquery's definer `d(ȳ)` is `¬D(ȳ)` for `D(ȳ) ↔ ∀z̄ C`. If a conclusion with `¬d` is false, then so is `C` on
//! the witnesses of `D`. The unfolded premise is matched against all that is false.

use qar_clause::{ClauseId, Literal, Meaning, Rule};
use qar_term::{Symbol, Term};

use crate::ProofError;
use crate::build::{Builder, unjustified};
use crate::matching::embed;
use crate::proof::{Premise, Renumbering, Step, StepId, first_variables};

impl Builder<'_> {
    /// Defines the subqueries of these literals, each after those that it mentions.
    pub fn define_subqueries(&mut self, literals: &[Literal]) -> Result<(), ProofError> {
        let mut todo: Vec<_> = literals.iter().map(|literal| (literal.predicate(&self.proof.bank), false)).collect();
        let mut started = hashbrown::HashSet::new();
        while let Some((definer, opened)) = todo.pop() {
            let Some(Meaning::Subquery(clause)) = self.derivation.meaning(definer) else { continue };
            let Some((name, rest)) = clause.literals().split_last() else { continue };
            if opened {
                self.define_subquery(definer, name.atom(), rest)?;
            } else if !self.subqueries.contains_key(&definer) && started.insert(definer) {
                todo.push((definer, true));
                todo.extend(rest.iter().map(|literal| (literal.predicate(&self.proof.bank), false)));
            }
        }
        Ok(())
    }

    fn define_subquery(&mut self, definer: Symbol, name: Term, rest: &[Literal]) -> Result<(), ProofError> {
        let parts = self.meaning(rest)?;
        let (bank, mut numbers) = (&mut self.proof.bank, Renumbering::default());
        let name = numbers.apply(bank, name);
        let Some(parts) = parts.filter(|_| bank.args(name) == first_variables(bank.arity(definer))) else {
            return Err(ProofError::Unjustified(format!("{} stands for no subquery", bank.name(definer))));
        };
        let parts = parts.iter().map(|part| part.with_atom(numbers.apply(bank, part.atom()))).collect();
        let symbol = bank.fresh_predicate("d", bank.arity(definer));
        self.subqueries.insert(definer, symbol);
        self.folded.insert(symbol);
        self.proof.push(Step::Define(symbol, parts));
        Ok(())
    }

    /// The premises of a step that only names or unfolds subqueries.
    pub fn renaming(&mut self, id: ClauseId, conclusion: &[Literal]) -> Result<Vec<Premise>, ProofError> {
        let step = &self.derivation[id];
        let (first, pattern) = match step.rule() {
            Rule::Define => conclusion.last().and_then(|name| self.unfolding(name.atom())),
            _ => step.premises().first().and_then(|premise| self.clause_of(*self.steps.get(premise)?)),
        }
        .ok_or_else(|| unjustified(id, "has nothing to start from"))?;
        let (mut premises, falsified) = self.falsify(conclusion.to_vec());
        let (uses, pattern) = self.unfold(first, pattern);
        let image = embed(&self.proof.bank, &pattern, &falsified, &mut self.ticker)?;
        let image = image.ok_or_else(|| unjustified(id, "is not subsumed by its unfolded premise"))?;
        for (step, terms) in uses {
            let image = |var: qar_term::Var| image.get(&var).copied().unwrap_or(var.into());
            let terms: Vec<Term> = terms.into_iter().map(|term| self.proof.bank.substitute(term, image)).collect();
            premises.push(Premise::new(step, 0, &terms));
        }
        Ok(premises)
    }

    fn clause_of(&self, step: StepId) -> Option<(StepId, Vec<Literal>)> {
        match &self.proof.steps[step.0] {
            Step::Derive(clause, ..) => Some((step, clause.clone())),
            &Step::Fact(fact) => Some((step, vec![fact])),
            _ => None,
        }
    }

    /// The clause `¬D(ȳ) ∨ C` of the atom's predicate, with its step.
    fn unfolding(&mut self, atom: Term) -> Option<(StepId, Vec<Literal>)> {
        let symbol = self.proof.bank.head(atom)?;
        let name = self.proof.bank.app(symbol, &first_variables(self.proof.bank.arity(symbol)));
        let (step, parts) = self.proof.definition(atom)?;
        Some((step, [&[Literal::negative(name)], parts].concat()))
    }

    /// The definition behind a literal that was a negative literal of a subquery's definer.
    fn subquery(&self, literal: Literal) -> Option<(StepId, Vec<Literal>)> {
        let folded = literal.is_positive() && self.folded.contains(&literal.predicate(&self.proof.bank));
        let (step, parts) = self.proof.definition(literal.atom()).filter(|_| folded)?;
        Some((step, parts.to_vec()))
    }

    /// All that is false if these literals are, and the premises that say so.
    fn falsify(&mut self, mut todo: Vec<Literal>) -> (Vec<Premise>, Vec<Literal>) {
        let (mut premises, mut falsified) = (Vec::new(), Vec::new());
        while let Some(literal) = todo.pop() {
            let Some((mut step, parts)) = self.subquery(literal) else {
                falsified.push(literal);
                continue;
            };
            let arguments = self.proof.bank.args(literal.atom()).to_vec();
            let mut terms = arguments.clone();
            let bound = self.proof.variable_bound(&parts).saturating_sub(arguments.len());
            if bound > 0 {
                step = self.subquery_witness(literal.predicate(&self.proof.bank), bound);
                if let Step::Witness(symbols, ..) = &self.proof.steps[step.0] {
                    terms.extend(symbols.iter().map(|&symbol| self.proof.bank.app(symbol, &arguments)));
                }
            }
            premises.extend((1..=parts.len()).map(|part| Premise::new(step, part, &arguments)));
            todo.extend(self.proof.instance(&parts, &terms));
        }
        (premises, falsified)
    }

    fn subquery_witness(&mut self, defined: Symbol, bound: usize) -> StepId {
        *self.witnesses.entry(defined).or_insert_with(|| {
            let bank = &mut self.proof.bank;
            let arity = bank.arity(defined);
            let symbols = (0..bound).map(|_| bank.fresh_function("w", arity)).collect();
            let atom = bank.app(defined, &first_variables(arity));
            self.proof.witness(symbols, atom)
        })
    }

    /// The clause of a step with its subqueries unfolded, and the instances of the steps that give it.
    fn unfold(&mut self, first: StepId, mut todo: Vec<Literal>) -> (Vec<(StepId, Vec<Term>)>, Vec<Literal>) {
        let mut variables = self.proof.variable_bound(&todo);
        let (mut uses, mut unfolded) = (vec![(first, first_variables(variables))], Vec::new());
        while let Some(literal) = todo.pop() {
            let Some((step, parts)) = self.subquery(literal) else {
                unfolded.push(literal);
                continue;
            };
            let mut terms = self.proof.bank.args(literal.atom()).to_vec();
            let bound = self.proof.variable_bound(&parts).saturating_sub(terms.len());
            terms.extend((variables..variables + bound).map(Term::var));
            variables += bound;
            todo.extend(self.proof.instance(&parts, &terms));
            uses.push((step, terms));
        }
        (uses, unfolded)
    }
}
