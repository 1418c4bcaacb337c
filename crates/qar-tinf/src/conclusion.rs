//! What an inference gives.

use std::fmt;

use qar_clause::{Clause, ClauseId, Rule, Step};
use qar_term::{Term, TermBank};
use smallvec::SmallVec;

/// The conclusion of an inference, with its unifier.
///
/// Its variables are numbered from 0, equal literals are merged, and the deepest come first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conclusion {
    pub(crate) clause: Clause,
    pub(crate) rule: Rule,
    pub(crate) unifier: Vec<Box<[Term]>>,
    pub(crate) sides: SmallVec<[usize; 4]>,
}

impl Conclusion {
    /// The clause.
    pub fn clause(&self) -> &Clause {
        &self.clause
    }

    /// The clause alone.
    pub fn into_clause(self) -> Clause {
        self.clause
    }

    /// The rule that gave it.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// The most general unifier, as a row for the main premise and then one for each
    /// [side premise that was used](Self::sides).
    ///
    /// Entry i of a row is the term for variable i of that premise, in the conclusion's variables.
    /// There are no rows if [they were not wanted](crate::Inferences::set_keeps_unifiers).
    pub fn unifier(&self) -> &[Box<[Term]>] {
        &self.unifier
    }

    /// Which of the given side premises were used, by their indexes. Only TRes leaves any out.
    pub fn sides(&self) -> &[usize] {
        &self.sides
    }

    /// The step that records it in a derivation, given one id for each row of the unifier.
    pub fn into_step(self, premises: &[ClauseId]) -> Step {
        Step::new(self.clause, self.rule, premises).with_instances(self.unifier)
    }

    /// The conclusion as text, such as `q(a)  (Res: {X0 ↦ a}, {})`.
    pub fn display<'a>(&'a self, bank: &'a TermBank) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            write!(f, "{}  ({}", self.clause.display(bank), self.rule)?;
            for (premise, row) in self.unifier.iter().enumerate() {
                f.write_str(if premise == 0 { ": {" } else { ", {" })?;
                for (var, &term) in row.iter().enumerate() {
                    write!(f, "{}X{var} ↦ {}", if var == 0 { "" } else { ", " }, bank.display_exact(term))?;
                }
                f.write_str("}")?;
            }
            f.write_str(")")
        })
    }
}
