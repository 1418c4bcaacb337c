//! Applies one instance of a rule to the branch, in the words that the branch has for its values.
//!
//! The chase spells equal values alike. A reader expects each as it was derived, and a step of equality wherever one
//! is put for another.

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};
use qar_term::{Symbol, Term, TermBank};

use super::branch::Branch;
use super::proof::{InferenceId, Kind, Proof};
use crate::rules::{Case, Rule, Rules, instance};

/// What an inference costs, in ticks. It bounds memory along with time.
const INFERENCE: usize = 32;

/// An instance whose body holds.
pub(super) struct Firing {
    pub rule: usize,
    values: Box<[Term]>,
    pub inference: InferenceId,
}

pub(super) struct Teller<'a> {
    pub bank: &'a mut TermBank,
    pub rules: &'a Rules,
    pub branch: Branch,
    pub proof: Proof,
    pub ticker: Ticker<'a>,
    /// The normal forms of the atoms that were added since this was last emptied.
    pub news: Vec<Term>,
    /// The predicate of the [entries](Self::entry) of each rule's cases.
    entries: HashMap<(usize, usize), Symbol>,
}

impl<'a> Teller<'a> {
    pub fn new(bank: &'a mut TermBank, rules: &'a Rules, ticker: Ticker<'a>) -> Self {
        let (branch, proof, news, entries) = Default::default();
        Self { bank, rules, branch, proof, ticker, news, entries }
    }

    /// The atom that says that a case has invented its values for this frontier. No reader sees it.
    pub fn entry(&mut self, rule: usize, case: usize, frontier: &[Term]) -> Term {
        let make = || self.bank.fresh_predicate("entered", frontier.len());
        let predicate = *self.entries.entry((rule, case)).or_insert_with(make);
        self.bank.app(predicate, frontier)
    }

    /// The normal form of the first of a rule's `atoms` whose instance does not hold.
    pub fn missing(&mut self, atoms: &[Term], values: &[Term]) -> Result<Option<Term>, Stop> {
        for &atom in atoms {
            self.ticker.tick()?;
            let atom = instance(self.bank, atom, values);
            if !self.branch.holds(self.bank, atom) {
                return Ok(Some(self.branch.normal(self.bank, atom)));
            }
        }
        Ok(None)
    }

    /// Whether one of the instance's cases holds already.
    pub fn is_satisfied(&mut self, rule: usize, values: &[Term]) -> Result<bool, Stop> {
        for (index, case) in self.rules.rules[rule].cases.iter().enumerate() {
            let entry = (!case.invents.is_empty()).then(|| [self.entry(rule, index, &case.frontier)]);
            if self.missing(entry.as_ref().map_or(&case.atoms, |entry| entry), values)?.is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Records that the body of an instance holds.
    pub fn fire(&mut self, rule: usize, mut values: Box<[Term]>) -> Result<Firing, Stop> {
        let Rule { body, cases, .. } = &self.rules.rules[rule];
        self.respell(body, &mut values);
        // Until a case is entered, its existential variables stand for themselves.
        for &(var, _) in cases.iter().flat_map(|case| &case.invents) {
            values[var.index()] = var.into();
        }
        let mut premises = Vec::new();
        for &atom in body {
            let atom = instance(self.bank, atom, &values);
            premises.extend(self.derive(atom)?);
        }
        let inference = self.infer(Kind::Fired { rule, values: values.clone() }, premises)?;
        Ok(Firing { rule, values, inference })
    }

    /// Gives each variable the equal value that the first atom with it has on the branch.
    fn respell(&mut self, body: &[Term], values: &mut [Term]) {
        let (equations, atoms): (Vec<Term>, _) = body.iter().partition(|&&atom| self.bank.sides(atom).is_some());
        let mut is_spelled = vec![false; values.len()];
        for pattern in atoms.into_iter().chain(equations) {
            let atom = instance(self.bank, pattern, values);
            let spellings = match self.bank.sides(atom) {
                Some([left, right]) => vec![right, left],
                None if self.branch.reason(atom).is_some() => self.bank.args(atom).to_vec(),
                None => self.branch.holder(self.bank, atom).map_or(Vec::new(), |it| self.bank.args(it).to_vec()),
            };
            for (argument, spelling) in self.bank.args(pattern).iter().zip(spellings) {
                if let Some(var) = argument.as_var().filter(|var| !is_spelled[var.index()]) {
                    (values[var.index()], is_spelled[var.index()]) = (spelling, true);
                }
            }
        }
    }

    /// The reason of an atom that holds, with a step of equality if it needs one. `t = t` has none.
    fn derive(&mut self, atom: Term) -> Result<Option<InferenceId>, Stop> {
        if let Some([left, right]) = self.bank.sides(atom) {
            return match &self.branch.why_equal(self.bank, [left, right], &mut self.ticker)?[..] {
                [] => Ok(None),
                &[(equation, reason)] if equation == [left, right] || equation == [right, left] => Ok(Some(reason)),
                equations => self.infer(Kind::Rewritten(atom), equations.iter().map(|it| it.1).collect()).map(Some),
            };
        }
        let (None, Some(holder)) = (self.branch.reason(atom), self.branch.holder(self.bank, atom)) else {
            return Ok(self.branch.reason(atom));
        };
        let mut premises = Vec::from_iter(self.branch.reason(holder));
        for position in 0..self.bank.args(atom).len() {
            let terms = [holder, atom].map(|atom| self.bank.args(atom)[position]);
            premises.extend(self.branch.why_equal(self.bank, terms, &mut self.ticker)?.iter().map(|it| it.1));
        }
        let reason = self.infer(Kind::Rewritten(atom), premises)?;
        self.branch.push(self.bank, atom, reason);
        Ok(Some(reason))
    }

    /// Puts the atoms of one case on the branch. `depth` is that of the split, if the case is an assumption.
    pub fn enter(&mut self, firing: &Firing, index: usize, depth: Option<usize>) -> Result<InferenceId, Stop> {
        let Case { invents, atoms, frontier } = &self.rules.rules[firing.rule].cases[index];
        let mut values = firing.values.clone();
        for (var, _) in invents {
            let value = self.bank.fresh_function("some", 0);
            values[var.index()] = self.bank.app(value, &[]);
        }
        let entered = self.infer(Kind::Case { index, values: values.clone() }, vec![firing.inference])?;
        depth.into_iter().for_each(|depth| self.proof.assume(entered, depth));
        if !invents.is_empty() {
            let entry = self.entry(firing.rule, index, frontier);
            let entry = instance(self.bank, entry, &values);
            self.news.push(self.branch.push(self.bank, entry, entered));
        }
        for &atom in atoms {
            let atom = instance(self.bank, atom, &values);
            if self.branch.reason(atom).is_none() {
                let reason = self.infer(Kind::Atom(atom), vec![entered])?;
                self.news.push(self.branch.push(self.bank, atom, reason));
            }
        }
        Ok(entered)
    }

    pub fn infer(&mut self, kind: Kind, premises: Vec<InferenceId>) -> Result<InferenceId, Stop> {
        let id = self.proof.push(kind, premises);
        (0..INFERENCE + self.proof[id].assumptions.len()).try_for_each(|_| self.ticker.tick()).map(|()| id)
    }
}
