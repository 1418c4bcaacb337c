//! Sets of variables.

use std::fmt;

use qar_term::{Term, TermBank, Var};
use smallvec::SmallVec;

use crate::Literal;

/// A set of variables, as bits. The last word is never zero, so equal sets are equal values.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct VarSet(SmallVec<[u64; 2]>);

impl VarSet {
    /// The variables of a term or an atom.
    pub fn of_term(bank: &TermBank, term: Term) -> Self {
        Self::of_literals(bank, [Literal::positive(term)])
    }

    /// The variables of some literals.
    pub fn of_literals(bank: &TermBank, literals: impl IntoIterator<Item = Literal>) -> Self {
        let mut set = Self::default();
        for literal in literals {
            bank.for_each_var(literal.atom(), |var| set.insert(var));
        }
        set
    }

    /// Adds a variable.
    #[inline]
    pub fn insert(&mut self, var: Var) {
        let word = var.index() / 64;
        if word >= self.0.len() {
            self.0.resize(word + 1, 0);
        }
        self.0[word] |= 1 << (var.index() % 64);
    }

    /// Adds every variable of `other`.
    pub fn insert_all(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(word, more)| *word |= more);
    }

    /// Whether the variable is in the set.
    #[inline]
    pub fn contains(&self, var: Var) -> bool {
        self.0.get(var.index() / 64).is_some_and(|word| word >> (var.index() % 64) & 1 == 1)
    }

    /// Whether the set has no variable.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether `other` has every variable of this set.
    pub fn is_subset(&self, other: &Self) -> bool {
        self.0.len() <= other.0.len() && self.0.iter().zip(&other.0).all(|(word, other)| word & !other == 0)
    }

    /// Whether the sets share a variable.
    pub fn intersects(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(word, other)| word & other != 0)
    }

    /// The variables, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = Var> {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            rests.take_while(|&rest| rest != 0).map(move |rest| Var::new(index * 64 + rest.trailing_zeros() as usize))
        })
    }
}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(variables: I) -> Self {
        let mut set = Self::default();
        variables.into_iter().for_each(|var| set.insert(var));
        set
    }
}

/// The set as `{X0, X2}`.
impl fmt::Display for VarSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<String> = self.iter().map(|var| var.to_string()).collect();
        write!(f, "{{{}}}", names.join(", "))
    }
}
