//! The classes of clauses in the paper's Definitions 2 and 3.

use std::fmt;

use qar_term::{Term, TermBank, Var};

use crate::{Clause, Literal, VarSet};

/// The narrowest class that a clause is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// Simple, and without variables.
    Ground,
    /// Simple and covering, and one negative flat literal has all its variables.
    Guarded,
    /// Simple and covering, and each two of its variables meet in a negative flat literal.
    LooselyGuarded,
    /// Flat, and without positive literals.
    Query,
}

impl fmt::Display for Class {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ground => "ground",
            Self::Guarded => "guarded",
            Self::LooselyGuarded => "loosely guarded",
            Self::Query => "query",
        })
    }
}

impl Clause {
    /// The narrowest class that the clause is in, if it is in one.
    pub fn class(&self, bank: &TermBank) -> Option<Class> {
        if !self.is_simple(bank) || !self.is_covering(bank) {
            None
        } else if self.is_ground(bank) {
            Some(Class::Ground)
        } else if self.guards(bank).next().is_some() {
            Some(Class::Guarded)
        } else if self.unjoined(bank).is_none() {
            Some(Class::LooselyGuarded)
        } else {
            (self.is_flat(bank) && self.positive().next().is_none()).then_some(Class::Query)
        }
    }

    /// Whether it is ground, guarded or loosely guarded.
    pub fn is_loosely_guarded(&self, bank: &TermBank) -> bool {
        !matches!(self.class(bank), None | Some(Class::Query))
    }

    /// Whether no compound term has a compound argument.
    pub fn is_simple(&self, bank: &TermBank) -> bool {
        self.literals().iter().all(|literal| bank.depth(literal.atom()) <= 2)
    }

    /// Whether each compound term has all the clause's variables.
    pub fn is_covering(&self, bank: &TermBank) -> bool {
        self.is_flat(bank) || {
            let all = self.variables(bank);
            self.compound_terms(bank).all(|term| VarSet::of_term(bank, term) == all)
        }
    }

    /// Its variables.
    pub fn variables(&self, bank: &TermBank) -> VarSet {
        VarSet::of_literals(bank, self.literals().iter().copied())
    }

    /// The compound arguments of its literals, with repeats.
    pub fn compound_terms(&self, bank: &TermBank) -> impl Iterator<Item = Term> {
        let arguments = self.literals().iter().flat_map(|literal| bank.args(literal.atom()));
        arguments.copied().filter(|&argument| bank.depth(argument) > 0)
    }

    /// Its positive literals.
    pub fn positive(&self) -> impl Iterator<Item = Literal> {
        self.literals().iter().copied().filter(|literal| literal.is_positive())
    }

    /// Its negative literals.
    pub fn negative(&self) -> impl Iterator<Item = Literal> {
        self.literals().iter().copied().filter(|literal| literal.is_negative())
    }

    /// The indexes of its guards: the negative flat literals that have all its variables.
    pub fn guards(&self, bank: &TermBank) -> impl Iterator<Item = usize> {
        let all = self.variables(bank);
        // A set costs as much as its highest variable, so a long clause cannot afford one for each literal.
        let count = all.iter().count();
        let guards = move |literal: &Literal| {
            literal.is_negative()
                && bank.args(literal.atom()).len() >= count
                && literal.is_flat(bank)
                && VarSet::of_term(bank, literal.atom()) == all
        };
        self.literals().iter().enumerate().filter(move |(_, literal)| guards(literal)).map(|(index, _)| index)
    }

    /// Two variables that meet in no negative flat literal. They are the same one if it is in no such literal.
    pub fn unjoined(&self, bank: &TermBank) -> Option<(Var, Var)> {
        let all = self.variables(bank);
        all.iter().find_map(|var| {
            let joins = |literal: &Literal| literal.is_flat(bank) && bank.args(literal.atom()).contains(&var.into());
            let neighbours = VarSet::of_literals(bank, self.negative().filter(joins));
            let mut others = [var].into_iter().chain(all.iter());
            others.find(|&other| !neighbours.contains(other)).map(|other| (var, other))
        })
    }
}
