//! Propositional literals.

use std::ops::Not;

/// A propositional atom or its negation. Atoms are numbered from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Lit(pub(crate) u32);

impl Lit {
    /// The atom, or its negation. There may be 2³¹ atoms.
    pub fn new(positive: bool, atom: usize) -> Self {
        Self((atom as u32) << 1 | u32::from(!positive))
    }

    /// Its atom's number.
    pub fn atom(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Whether it is an atom.
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// Whether it is a negated atom.
    pub fn is_negative(self) -> bool {
        !self.is_positive()
    }

    /// Its place in a table of all literals.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}
