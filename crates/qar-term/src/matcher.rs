//! Matching: unification in which only the pattern's variables are bound.

use hashbrown::HashSet;

use crate::bank::SHALLOW;
use crate::{Mark, Term, TermBank, Var};

/// A substitution that turns each pattern given so far into its target. See the [crate's tutorial](crate).
///
/// The variables of a target count as constants, even where the pattern has the same ones.
#[derive(Clone, Debug, Default)]
pub struct Matcher {
    bindings: Vec<Option<Term>>,
    trail: Vec<Var>,
    pairs: Vec<(Term, Term)>,
}

impl Matcher {
    /// A matcher that binds nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Extends the matcher so that it turns `pattern` into `target`. If none does, it is left as it was.
    #[inline]
    pub fn matches(&mut self, bank: &TermBank, pattern: Term, target: Term) -> bool {
        let start = self.mark();
        let matched = self.solve(bank, pattern, target);
        if !matched {
            self.undo(start);
        }
        matched
    }

    /// What a variable of the patterns is bound to.
    #[inline]
    pub fn get(&self, var: Var) -> Option<Term> {
        *self.bindings.get(var.index())?
    }

    /// The instance of `term`. Variables that are not bound stay.
    pub fn apply(&self, bank: &mut TermBank, term: Term) -> Term {
        bank.substitute(term, |var| self.get(var).unwrap_or(var.into()))
    }

    /// The present state, for [`Self::undo`].
    #[inline]
    pub fn mark(&self) -> Mark {
        Mark(self.trail.len())
    }

    /// Takes back all that was bound since `mark`.
    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        for var in self.trail.drain(mark.0.min(self.trail.len())..) {
            self.bindings[var.index()] = None;
        }
    }

    /// Takes back everything.
    pub fn clear(&mut self) {
        self.undo(Mark::default());
    }

    fn solve(&mut self, bank: &TermBank, pattern: Term, target: Term) -> bool {
        let mut seen: Option<HashSet<(Term, Term)>> = None;
        self.pairs.clear();
        if !self.visit(bank, pattern, target) {
            return false;
        }
        while let Some((pattern, target)) = self.pairs.pop() {
            if bank.depth(pattern) > SHALLOW && !seen.get_or_insert_default().insert((pattern, target)) {
                continue;
            }
            let mut arguments = bank.args(pattern).iter().zip(bank.args(target));
            if !arguments.all(|(&pattern, &target)| self.visit(bank, pattern, target)) {
                return false;
            }
        }
        true
    }

    /// Matches the tops, and leaves the arguments for later.
    #[inline]
    fn visit(&mut self, bank: &TermBank, pattern: Term, target: Term) -> bool {
        match pattern.as_var() {
            Some(var) => self.bind(var, target),
            None if bank.is_ground(pattern) => pattern == target,
            None => {
                self.pairs.push((pattern, target));
                bank.same_top(pattern, target)
            }
        }
    }

    #[inline]
    fn bind(&mut self, var: Var, target: Term) -> bool {
        if var.index() >= self.bindings.len() {
            self.bindings.resize(var.index() + 1, None);
        }
        *self.bindings[var.index()].get_or_insert_with(|| {
            self.trail.push(var);
            target
        }) == target
    }
}
