//! Unification in near-linear time: union-find on variables and on compound terms, then one occurs check.

use hashbrown::HashMap;

use crate::{Term, TermBank, Var};

/// After this many decompositions, one call starts to remember which compound terms it has merged.
/// That bounds its work on shared terms, and ends it on cyclic ones. Most calls never get this far.
const UNREMEMBERED_STEPS: usize = 32;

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

/// A point in the trail of a [`Unifier`] or a [`Matcher`](crate::Matcher), to which it can return.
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

/// A most general unifier of the pairs given so far. See the [crate's tutorial](crate).
#[derive(Clone, Debug, Default)]
pub struct Unifier {
    bindings: Slots<Scoped>,
    trail: Vec<(u32, Var, Option<Scoped>)>,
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
        let unified = self.solve(bank, left, right) && {
            let bound = self.trail[start.0..].iter().map(|&(scope, var, _)| Term::from(var).in_scope(scope as usize));
            self.is_acyclic(bank, bound)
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

    #[inline]
    fn bind(&mut self, scope: u32, var: Var, value: Scoped) {
        let before = self.bindings.replace(scope as usize, var, Some(value));
        self.trail.push((scope, var, before));
    }

    /// [`Self::resolve`] with path compression.
    #[inline]
    fn find(&mut self, mut term: Scoped) -> Scoped {
        let root = self.resolve(term);
        while let (Some(var), Some(next)) = (term.term.as_var(), self.binding(term).filter(|&next| next != root)) {
            self.bind(term.scope, var, root);
            term = next;
        }
        root
    }

    /// Unifies over rational trees: the bindings may be cyclic.
    fn solve(&mut self, bank: &TermBank, left: Scoped, right: Scoped) -> bool {
        let mut merged = None;
        let mut steps = 0;
        self.pairs.clear();
        self.pairs.push((left, right));
        while let Some((left, right)) = self.pairs.pop() {
            let (left, right) = (self.find(left), self.find(right));
            if left == right {
                continue;
            } else if let Some(var) = left.term.as_var() {
                self.bind(left.scope, var, right);
            } else if let Some(var) = right.term.as_var() {
                self.bind(right.scope, var, left);
            } else if bank.is_ground(left.term) && bank.is_ground(right.term) {
                if left.term != right.term {
                    return false;
                }
            } else if !bank.same_top(left.term, right.term) {
                return false;
            } else {
                steps += 1;
                if steps <= UNREMEMBERED_STEPS || merge(merged.get_or_insert_default(), left, right) {
                    self.pairs.extend(left.args(bank).zip(right.args(bank)).rev());
                }
            }
        }
        true
    }
}

/// Puts two compound terms into one class, and says whether they were in two.
fn merge(parents: &mut HashMap<Scoped, Scoped>, left: Scoped, right: Scoped) -> bool {
    let [left, right] = [left, right].map(|mut term| {
        while let Some(&parent) = parents.get(&term) {
            let grandparent = parents.get(&parent).copied().unwrap_or(parent);
            parents.insert(term, grandparent);
            term = grandparent;
        }
        term
    });
    left != right && parents.insert(left, right).is_none()
}
