//! The current assignment, in the order of its making.

use crate::clauses::ClauseRef;
use crate::{Lit, Origin};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    True,
    False,
    Open,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Reason {
    /// A decision or an assumption.
    Chosen,
    Clause(ClauseRef),
    /// A unit clause. This is the reason of everything on level 0.
    Unit(Origin),
}

#[derive(Debug, Default)]
pub(crate) struct Trail {
    values: Vec<Value>,
    causes: Vec<(u32, Reason)>,
    /// The value that each atom had last.
    pub phase: Vec<bool>,
    pub literals: Vec<Lit>,
    /// The atoms of the positive ones among `literals`.
    pub true_atoms: Vec<u32>,
    /// The lengths of both lists when each level began.
    starts: Vec<(usize, usize)>,
    /// How many of `literals` are propagated.
    pub propagated: usize,
}

impl Trail {
    pub fn add_atom(&mut self) -> usize {
        self.values.extend([Value::Open; 2]);
        self.causes.push((0, Reason::Chosen));
        self.phase.push(false);
        self.phase.len() - 1
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Value {
        self.values[lit.index()]
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    #[inline]
    pub fn level_of(&self, lit: Lit) -> u32 {
        self.causes[lit.atom()].0
    }

    #[inline]
    pub fn reason(&self, lit: Lit) -> Reason {
        self.causes[lit.atom()].1
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, reason: Reason) {
        self.values[lit.index()] = Value::True;
        self.values[(!lit).index()] = Value::False;
        self.causes[lit.atom()] = (self.level(), reason);
        self.literals.push(lit);
        if lit.is_positive() {
            self.true_atoms.push(lit.atom() as u32);
        }
    }

    pub fn open_level(&mut self) {
        self.starts.push((self.literals.len(), self.true_atoms.len()));
    }

    /// Undoes the levels above `level`, which must be below the current one.
    pub fn undo(&mut self, level: u32, mut released: impl FnMut(usize)) {
        let (literals, true_atoms) = self.starts[level as usize];
        for lit in self.literals.drain(literals..) {
            self.values[lit.index()] = Value::Open;
            self.values[(!lit).index()] = Value::Open;
            self.phase[lit.atom()] = lit.is_positive();
            released(lit.atom());
        }
        self.true_atoms.truncate(true_atoms);
        self.starts.truncate(level as usize);
        self.propagated = literals;
    }
}
