//! A tableau on the user's own formulas: a chase that invents values and splits into cases.
//!
//! It is fair, so it closes whenever the statements have no model. It need not end otherwise, which is why resolution
//! decides and the tableau only tells the story. A split that a closure does not rest on is dropped.

mod activity;
mod branch;
mod census;
mod laws;
pub(crate) mod proof;
pub(crate) mod rules;
mod search;

use qar_budget::{Budget, Stop};
use qar_formula::Statement;
use qar_term::{Term, TermBank};

use proof::{InferenceId, Kind, Proof};
use rules::Rules;
use search::Tableau;

/// How a search ended.
#[derive(Debug)]
pub(crate) enum Outcome {
    Closed(Closed),
    /// A branch is a model.
    Open,
    /// The effort was spent.
    Unfinished,
}

/// A tableau whose every branch is closed.
#[derive(Debug)]
pub(crate) struct Closed {
    pub rules: Rules,
    pub proof: Proof,
    /// The inferences that the closure of the whole rests on, in order. That closure is the last.
    pub used: Vec<InferenceId>,
}

impl Closed {
    /// The indexes of the statements that it uses, with repeats.
    pub fn statements(&self) -> impl Iterator<Item = usize> {
        self.used.iter().filter_map(|&id| match self.proof[id].kind {
            Kind::Fired { rule, .. } => self.rules.rules[rule].origin.statement(),
            _ => None,
        })
    }
}

/// Runs one search after another. They share their invented values, so that the bank does not grow with each.
#[derive(Debug, Default)]
pub(crate) struct Prover {
    values: Vec<Term>,
}

impl Prover {
    /// Searches for a closed tableau, with at most `effort` attempts to match an atom.
    pub fn refute(
        &mut self,
        bank: &mut TermBank,
        statements: &[&Statement],
        effort: usize,
        budget: &Budget,
    ) -> Result<Outcome, Stop> {
        let rules = Rules::new(bank, statements, budget)?;
        let mut tableau = Tableau::new(bank, &rules, &mut self.values, Effort { left: effort, budget });
        match tableau.search() {
            Ok(Some(root)) => {
                let proof = tableau.proof;
                Ok(Outcome::Closed(Closed { used: proof.ancestors(root), proof, rules }))
            }
            Ok(None) => Ok(Outcome::Open),
            Err(Halt::Exhausted) => Ok(Outcome::Unfinished),
            Err(Halt::Stopped(stop)) => Err(stop),
        }
    }
}

enum Halt {
    Exhausted,
    Stopped(Stop),
}

struct Effort<'a> {
    left: usize,
    budget: &'a Budget,
}

impl Effort<'_> {
    fn spend(&mut self, amount: usize) -> Result<(), Halt> {
        /// How much is spent between two looks at the budget.
        const PERIOD: usize = 4096;
        let is_due = amount > self.left % PERIOD;
        self.left = self.left.checked_sub(amount).ok_or(Halt::Exhausted)?;
        if is_due { self.budget.check().map_err(Halt::Stopped) } else { Ok(()) }
    }
}

/// The atom of a rule with these values for its variables.
pub(crate) fn instance(bank: &mut TermBank, atom: Term, values: &[Term]) -> Term {
    bank.substitute(atom, |var| values[var.index()])
}
