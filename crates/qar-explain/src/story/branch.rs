//! What holds in the case that is being told. The newest of it can be taken back.

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};
use qar_term::{Term, TermBank};

use super::classes::{Classes, Equation, reasons};
use super::proof::InferenceId;

/// How much a [`Branch`] had at some time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    atoms: usize,
    equations: usize,
    bindings: usize,
}

#[derive(Debug, Default)]
pub(super) struct Branch {
    /// The atoms that are no equations, in the order of their derivation.
    atoms: Vec<Term>,
    reasons: HashMap<Term, InferenceId>,
    /// The first atom of each normal form.
    holders: HashMap<Term, Term>,
    equations: Vec<Equation>,
    equation_reasons: Vec<InferenceId>,
    /// What the first `merged` equations make equal.
    classes: Classes,
    merged: usize,
    /// The invented value that each Skolem term of the chase stands for.
    values: HashMap<Term, Term>,
    /// Each change of `values`, with what was there before.
    bindings: Vec<(Term, Option<Term>)>,
}

impl Branch {
    pub fn normal(&mut self, bank: &mut TermBank, atom: Term) -> Term {
        self.classes.normal(bank, atom)
    }

    /// Whether the atom holds, perhaps only by equality.
    pub fn holds(&mut self, bank: &mut TermBank, atom: Term) -> bool {
        match bank.sides(atom) {
            Some(equation) => self.classes.are_equal(bank, equation),
            None => self.holder(bank, atom).is_some(),
        }
    }

    /// The first atom that differs from this one by equal terms only.
    pub fn holder(&mut self, bank: &mut TermBank, atom: Term) -> Option<Term> {
        self.holders.get(&self.classes.normal(bank, atom)).copied()
    }

    /// Why the atom holds just as it is spelled.
    pub fn reason(&self, atom: Term) -> Option<InferenceId> {
        self.reasons.get(&atom).copied()
    }

    /// The reasons of some equations that make two terms equal.
    pub fn why_equal(
        &self,
        bank: &mut TermBank,
        terms: Equation,
        ticker: &mut Ticker<'_>,
    ) -> Result<Vec<(Equation, InferenceId)>, Stop> {
        let positions = reasons(bank, &self.equations[..self.merged], terms, ticker)?;
        Ok(positions.into_iter().map(|at| (self.equations[at], self.equation_reasons[at])).collect())
    }

    /// Adds an atom that has no reason yet, and gives its normal form. An equation counts from the next merge on.
    pub fn push(&mut self, bank: &mut TermBank, atom: Term, reason: InferenceId) -> Term {
        let normal = self.normal(bank, atom);
        if let Some(equation) = bank.sides(atom) {
            self.equations.push(equation);
            self.equation_reasons.push(reason);
        } else {
            self.atoms.push(atom);
            self.reasons.insert(atom, reason);
            self.holders.entry(normal).or_insert(atom);
        }
        normal
    }

    /// Brings the classes up to date with the equations, and says whether they were not.
    pub fn merge(&mut self, bank: &mut TermBank, ticker: &mut Ticker<'_>) -> Result<bool, Stop> {
        if self.merged == self.equations.len() {
            return Ok(false);
        }
        (self.classes, self.merged) = (Classes::new(bank, &self.equations, ticker)?, self.equations.len());
        self.holders.clear();
        for &atom in &self.atoms {
            ticker.tick()?;
            self.holders.entry(self.classes.normal(bank, atom)).or_insert(atom);
        }
        Ok(true)
    }

    pub fn value(&self, witness: Term) -> Option<Term> {
        self.values.get(&witness).copied()
    }

    pub fn bind(&mut self, witness: Term, value: Term) {
        self.bindings.push((witness, self.values.insert(witness, value)));
    }

    pub fn mark(&self) -> Mark {
        Mark { atoms: self.atoms.len(), equations: self.equations.len(), bindings: self.bindings.len() }
    }

    pub fn go_back(&mut self, bank: &mut TermBank, mark: Mark, ticker: &mut Ticker<'_>) -> Result<(), Stop> {
        for atom in self.atoms.drain(mark.atoms..) {
            self.reasons.remove(&atom);
            let normal = self.classes.normal(bank, atom);
            if self.holders.get(&normal) == Some(&atom) {
                self.holders.remove(&normal);
            }
        }
        for (witness, before) in self.bindings.drain(mark.bindings..).rev() {
            match before {
                Some(value) => self.values.insert(witness, value),
                None => self.values.remove(&witness),
            };
        }
        self.equations.truncate(mark.equations);
        self.equation_reasons.truncate(mark.equations);
        self.merge(bank, ticker).map(drop)
    }
}
