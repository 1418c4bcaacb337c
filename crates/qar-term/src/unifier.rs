//! Unification of the terms of a bank.

use crate::occurs::is_acyclic;
use crate::solve::{Graph, solve};
use crate::{Term, TermBank, Var};

/// A term whose variables belong to one scope.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Scoped {
    term: Term,
    scope: u32,
}

impl Term {
    /// The term with its variables in this scope. Number scopes from 0.
    #[inline]
    pub fn in_scope(self, scope: usize) -> Scoped {
        Scoped { term: self, scope: scope as u32 }
    }
}

impl Scoped {
    /// The term.
    #[inline]
    pub fn term(self) -> Term {
        self.term
    }

    /// The scope of its variables.
    #[inline]
    pub fn scope(self) -> usize {
        self.scope as usize
    }

    #[inline]
    pub(crate) fn args(self, bank: &TermBank) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        bank.args(self.term).iter().map(move |&term| Self { term, ..self })
    }
}

/// A point in the trail of a [`Unifier`], a [`Matcher`](crate::Matcher) or a
/// [`Substitution`](crate::Substitution), to which it can return.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mark(pub(crate) usize);

/// A value for each variable of each scope.
#[derive(Clone, Debug)]
pub(crate) struct Slots<T>(Vec<Vec<Option<T>>>);

impl<T> Default for Slots<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Copy> Slots<T> {
    #[inline]
    pub(crate) fn get(&self, scope: usize, var: Var) -> Option<T> {
        *self.0.get(scope)?.get(var.index())?
    }

    #[inline]
    pub(crate) fn replace(&mut self, scope: usize, var: Var, value: Option<T>) -> Option<T> {
        if scope >= self.0.len() {
            self.0.resize_with(scope + 1, Vec::new);
        }
        let row = &mut self.0[scope];
        if var.index() >= row.len() {
            row.resize(var.index() + 1, None);
        }
        std::mem::replace(&mut row[var.index()], value)
    }
}

/// Each variable that was bound, after its scope and before its earlier value.
type Trail = Vec<(u32, Var, Option<Scoped>)>;

/// A most general unifier of the pairs given so far. See the [crate's tutorial](crate).
#[derive(Clone, Debug, Default)]
pub struct Unifier {
    bindings: Slots<Scoped>,
    trail: Trail,
    pairs: Vec<(Scoped, Scoped)>,
}

impl Unifier {
    /// The identity.
    pub fn new() -> Self {
        Self::default()
    }

    /// Extends the unifier so that it makes the two terms equal. If none does, it is left as it was.
    pub fn unify(&mut self, bank: &TermBank, left: Scoped, right: Scoped) -> bool {
        let start = self.mark();
        self.pairs.clear();
        self.pairs.push((left, right));
        let mut graph = InBank { bank, bindings: &mut self.bindings, trail: &mut self.trail };
        let unified = solve(&mut graph, &mut self.pairs) && {
            let bound = graph.trail[start.0..].iter();
            is_acyclic(&graph, bound.map(|&(scope, var, _)| Scoped { term: var.into(), scope }))
        };
        if !unified {
            self.undo(start);
        }
        unified
    }

    /// The present state, for [`Self::undo`].
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    /// Takes back all that was bound since `mark`.
    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        for (scope, var, before) in self.trail.drain(mark.0.min(self.trail.len())..).rev() {
            self.bindings.replace(scope as usize, var, before);
        }
    }

    /// Takes back everything.
    pub fn clear(&mut self) {
        self.undo(Mark::default());
    }

    /// Follows bindings until the term is not a bound variable. Its arguments are left as they are.
    #[inline]
    pub fn resolve(&self, mut term: Scoped) -> Scoped {
        while let Some(value) = self.binding(term) {
            term = value;
        }
        term
    }

    #[inline]
    pub(crate) fn binding(&self, term: Scoped) -> Option<Scoped> {
        self.bindings.get(term.scope(), term.term.as_var()?)
    }
}

/// A unifier's bindings over the terms of a bank.
struct InBank<'a> {
    bank: &'a TermBank,
    bindings: &'a mut Slots<Scoped>,
    trail: &'a mut Trail,
}

impl Graph for InBank<'_> {
    type Node = Scoped;

    #[inline]
    fn is_variable(&self, node: Scoped) -> bool {
        node.term.as_var().is_some()
    }

    #[inline]
    fn is_known_ground(&self, node: Scoped) -> bool {
        self.bank.is_ground(node.term)
    }

    #[inline]
    fn compare_ground(&self, left: Scoped, right: Scoped) -> Option<bool> {
        (self.is_known_ground(left) && self.is_known_ground(right)).then_some(left.term == right.term)
    }

    #[inline]
    fn same_top(&self, left: Scoped, right: Scoped) -> bool {
        self.bank.same_top(left.term, right.term)
    }

    #[inline]
    fn arguments(&self, node: Scoped) -> impl DoubleEndedIterator<Item = Scoped> + ExactSizeIterator {
        node.args(self.bank)
    }

    #[inline]
    fn binding(&self, node: Scoped) -> Option<Scoped> {
        self.bindings.get(node.scope(), node.term.as_var()?)
    }

    #[inline]
    fn bind(&mut self, variable: Scoped, value: Scoped) {
        if let Some(var) = variable.term.as_var() {
            let before = self.bindings.replace(variable.scope(), var, Some(value));
            self.trail.push((variable.scope, var, before));
        }
    }
}
