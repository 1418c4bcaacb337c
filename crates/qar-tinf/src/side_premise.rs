//! The side premises of TRes.

use std::fmt;

use qar_clause::{Clause, Literal};
use qar_term::TermBank;

use crate::Inferences;

/// A positive literal of a side premise, paired with a negative literal of the main premise.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SidePremise<'a> {
    main_literal: usize,
    clause: &'a Clause,
    literal: usize,
}

impl<'a> SidePremise<'a> {
    /// Pairs the main premise's literal with index `main_literal` with `literal` of `clause`.
    pub fn new(main_literal: usize, clause: &'a Clause, literal: usize) -> Self {
        Self { main_literal, clause, literal }
    }

    /// The index of the literal in the main premise.
    pub fn main_literal(self) -> usize {
        self.main_literal
    }

    /// The side premise.
    pub fn clause(self) -> &'a Clause {
        self.clause
    }

    /// The index of the literal in the side premise.
    pub fn literal(self) -> usize {
        self.literal
    }

    /// The pair as text, such as `literal 2 with literal 0 of r(a,b)`.
    pub fn display(self, bank: &'a TermBank) -> impl fmt::Display {
        let Self { main_literal, clause, literal } = self;
        fmt::from_fn(move |f| write!(f, "literal {main_literal} with literal {literal} of {}", clause.display(bank)))
    }

    /// The literal of `main` and its own, if they exist and have the right signs.
    fn literals(self, main: &Clause) -> Option<(Literal, Literal)> {
        let (denied, asserted) = (*main.literals().get(self.main_literal)?, *self.clause.literals().get(self.literal)?);
        (denied.is_negative() && asserted.is_positive()).then_some((denied, asserted))
    }
}

impl Inferences {
    /// Starts anew, and unifies all the pairs at once. There must be at least one.
    pub(crate) fn unify_sides(&mut self, bank: &TermBank, main: &Clause, sides: &[SidePremise]) -> Option<()> {
        self.unifier.clear();
        for (scope, side) in (1..).zip(sides) {
            let (denied, asserted) = side.literals(main)?;
            if !self.unifier.unify(bank, denied.atom().in_scope(0), asserted.atom().in_scope(scope)) {
                return None;
            }
        }
        (!sides.is_empty()).then_some(())
    }
}
