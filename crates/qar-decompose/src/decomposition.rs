//! What Split, Sep and T-Trans have in common: parts of a clause go under definers.

use std::fmt;

use qar_clause::{Clause, Literal, Rule, VarSet};
use qar_term::TermBank;
use qar_tinf::SidePremise;

use crate::Naming;

/// The clauses that replace one: a definition for each part that was named, and the rest.
///
/// Together they imply the clause, and each model of it can be extended to one of them. Variables
/// keep their numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decomposition {
    pub(crate) rule: Rule,
    pub(crate) definitions: Vec<Definition>,
    pub(crate) rest: Clause,
}

/// The clause `C ∨ d(x̄)`, in which the definer d names the part C of a larger clause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub(crate) literals: Vec<usize>,
    pub(crate) clause: Clause,
}

/// The sorted indexes of some literals, and the variables that their definer gets.
pub(crate) type Part = (Vec<usize>, VarSet);

impl Decomposition {
    /// Names each part. No literal may be in two.
    pub(crate) fn new(
        bank: &mut TermBank,
        rule: Rule,
        clause: &Clause,
        parts: impl IntoIterator<Item = Part>,
        naming: &mut impl Naming,
    ) -> Self {
        let mut rest: Vec<Option<Literal>> = clause.literals().iter().copied().map(Some).collect();
        let mut definitions = Vec::new();
        for (literals, shared) in parts {
            let mut part: Vec<Literal> = literals.iter().filter_map(|&index| rest[index].take()).collect();
            let definer = naming.definer(bank, rule, &part, &shared);
            part.push(Literal::positive(definer));
            rest.push(Some(Literal::negative(definer)));
            definitions.push(Definition { literals, clause: Clause::new(part) });
        }
        Self { rule, definitions, rest: Clause::new(rest.into_iter().flatten()) }
    }

    /// The rule that gave it.
    pub fn rule(&self) -> Rule {
        self.rule
    }

    /// One definition for each part.
    pub fn definitions(&self) -> &[Definition] {
        &self.definitions
    }

    /// The literals that are in no part, followed by the negated definers.
    pub fn rest(&self) -> &Clause {
        &self.rest
    }

    /// The definitions' clauses, and then the rest.
    pub fn clauses(&self) -> impl Iterator<Item = &Clause> {
        self.definitions.iter().map(Definition::clause).chain([&self.rest])
    }

    /// The [clauses](Self::clauses) alone.
    pub fn into_clauses(self) -> impl Iterator<Item = Clause> {
        self.definitions.into_iter().map(|definition| definition.clause).chain([self.rest])
    }

    /// The [clauses](Self::clauses) as text, one on each line.
    pub fn display<'a>(&'a self, bank: &'a TermBank) -> impl fmt::Display {
        fmt::from_fn(move |f| self.clauses().try_for_each(|clause| writeln!(f, "{}", clause.display(bank))))
    }
}

impl Definition {
    /// The indexes that the part's literals had in the larger clause, in ascending order.
    pub fn literals(&self) -> &[usize] {
        &self.literals
    }

    /// Those literals in that order, followed by the definer.
    pub fn clause(&self) -> &Clause {
        &self.clause
    }

    /// Of the side premises of the larger clause, those for this part, paired with its own literals.
    pub fn sides<'a>(&self, sides: &[SidePremise<'a>]) -> Vec<SidePremise<'a>> {
        let moved = |side: &SidePremise<'a>| {
            let index = self.literals.binary_search(&side.main_literal()).ok()?;
            Some(SidePremise::new(index, side.clause(), side.literal()))
        };
        sides.iter().filter_map(moved).collect()
    }
}
