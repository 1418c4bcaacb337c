//! Handles for variables and terms.

use std::fmt;

use crate::Symbol;

const VARIABLE: u32 = 1 << 31;

/// A variable. Number them from 0: substitutions are tables as long as the greatest number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(u32);

impl Var {
    /// The variable with this number, which is taken modulo 2³¹.
    pub fn new(index: usize) -> Self {
        Self(index as u32 & !VARIABLE)
    }

    /// Its number.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "X{}", self.0)
    }
}

/// A term or an atom of one [`TermBank`](crate::TermBank). Equal terms have equal handles.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(u32);

impl Term {
    /// The variable with this number, as a term. Variables belong to every bank.
    #[inline]
    pub fn var(index: usize) -> Self {
        Var::new(index).into()
    }

    /// The variable that this term is, if it is one.
    #[inline]
    pub fn as_var(self) -> Option<Var> {
        (self.0 & VARIABLE != 0).then_some(Var(self.0 & !VARIABLE))
    }

    pub(crate) fn from_node(index: usize) -> Self {
        Self(index as u32)
    }

    #[inline]
    pub(crate) fn node(self) -> Option<usize> {
        (self.0 & VARIABLE == 0).then_some(self.0 as usize)
    }
}

impl From<Var> for Term {
    #[inline]
    fn from(var: Var) -> Self {
        Self(var.0 | VARIABLE)
    }
}

/// The top of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View<'a> {
    /// A variable.
    Var(Var),
    /// A symbol with its arguments; a constant has none.
    App(Symbol, &'a [Term]),
}
