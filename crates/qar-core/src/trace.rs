//! A derived clause as an observer sees it.

use std::fmt;

use qar_clause::{ClauseId, Derivation, Step};
use qar_term::TermBank;
use qar_tinf::{Eligible, Refinement};

/// A clause that was just recorded.
///
/// Its text form is the paper's notation, with a star on the maximal literals and brackets around the selected ones:
/// `C7 = r(X0,f(X0))* ∨ ¬a(X0)  (Res: C2, C5)`.
#[derive(Clone, Copy)]
pub struct Derived<'a> {
    bank: &'a TermBank,
    derivation: &'a Derivation,
    refinement: &'a Refinement,
    id: ClauseId,
}

impl<'a> Derived<'a> {
    pub(crate) fn new(
        bank: &'a TermBank,
        derivation: &'a Derivation,
        refinement: &'a Refinement,
        id: ClauseId,
    ) -> Self {
        Self { bank, derivation, refinement, id }
    }

    /// Its place in the derivation.
    pub fn id(&self) -> ClauseId {
        self.id
    }

    /// The clause, with its rule and premises.
    pub fn step(&self) -> &'a Step {
        &self.derivation[self.id]
    }

    /// The bank of its terms.
    pub fn bank(&self) -> &'a TermBank {
        self.bank
    }
}

impl fmt::Display for Derived<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let step = self.step();
        write!(f, "{} = {}", self.id, if step.clause().is_empty() { "⊥" } else { "" })?;
        let eligible = self.refinement.t_refine(self.bank, step.clause());
        for (index, literal) in step.clause().literals().iter().enumerate() {
            let (open, close) = match &eligible {
                Eligible::Max(maximal) if maximal.contains(&index) => ("", "*"),
                Eligible::SelectNC(selected) | Eligible::SelectG(selected) if *selected == index => ("[", "]"),
                Eligible::SelectT if literal.is_negative() => ("[", "]"),
                _ => ("", ""),
            };
            let (or, not) = (if index == 0 { "" } else { " ∨ " }, if literal.is_negative() { "¬" } else { "" });
            write!(f, "{or}{open}{not}{}{close}", self.bank.display(literal.atom()))?;
        }
        write!(f, "  ({}", step.rule())?;
        for (index, premise) in step.premises().iter().enumerate() {
            write!(f, "{} {premise}", if index == 0 { ":" } else { "," })?;
        }
        f.write_str(")")
    }
}

impl fmt::Debug for Derived<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
