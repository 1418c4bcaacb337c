//! Building the instance of a term under a unifier.

use hashbrown::HashMap;

use crate::bank::SHALLOW;
use crate::unifier::Slots;
use crate::{Scoped, Term, TermBank, Unifier, Var};

/// Numbers the free variables that [`Unifier::apply`] meets, from 0, and remembers what it has built.
///
/// Use one for all the terms of a conclusion, and [clear](Self::clear) it when the unifier changes.
#[derive(Clone, Debug, Default)]
pub struct Renaming {
    images: Slots<Term>,
    written: Vec<(usize, Var)>,
    deep: HashMap<Scoped, Term>,
    free: usize,
    todo: Vec<(Scoped, bool)>,
    done: Vec<Term>,
}

impl Renaming {
    /// A renaming that has met no variable.
    pub fn new() -> Self {
        Self::default()
    }

    /// Starts again at variable 0.
    pub fn clear(&mut self) {
        for (scope, var) in self.written.drain(..) {
            self.images.replace(scope, var, None);
        }
        self.deep.clear();
        self.free = 0;
    }

    #[inline]
    fn recall(&self, bank: &TermBank, term: Scoped) -> Option<Term> {
        match term.term().as_var() {
            Some(var) => self.images.get(term.scope(), var),
            None if bank.is_ground(term.term()) => Some(term.term()),
            None if bank.depth(term.term()) > SHALLOW => self.deep.get(&term).copied(),
            None => None,
        }
    }

    #[inline]
    fn finish(&mut self, bank: &TermBank, term: Scoped, image: Term) {
        if let Some(var) = term.term().as_var() {
            self.images.replace(term.scope(), var, Some(image));
            self.written.push((term.scope(), var));
        } else if bank.depth(term.term()) > SHALLOW {
            self.deep.insert(term, image);
        }
        self.done.push(image);
    }
}

impl Unifier {
    /// The instance of `term`, with the variables of all scopes renamed into one.
    pub fn apply(&self, bank: &mut TermBank, term: Scoped, renaming: &mut Renaming) -> Term {
        renaming.todo.push((term, false));
        while let Some((term, opened)) = renaming.todo.pop() {
            if opened {
                let parts = bank.args(term.term()).len() + usize::from(self.binding(term).is_some());
                let first = renaming.done.len() - parts;
                let image = match bank.head(term.term()) {
                    Some(symbol) => bank.app(symbol, &renaming.done[first..]),
                    None => renaming.done[first],
                };
                renaming.done.truncate(first);
                renaming.finish(bank, term, image);
            } else if let Some(image) = renaming.recall(bank, term) {
                renaming.done.push(image);
            } else if term.term().as_var().is_some() && self.binding(term).is_none() {
                renaming.free += 1;
                renaming.finish(bank, term, Term::var(renaming.free - 1));
            } else {
                renaming.todo.push((term, true));
                renaming.todo.extend(term.args(bank).rev().chain(self.binding(term)).map(|part| (part, false)));
            }
        }
        renaming.done.pop().unwrap_or(term.term())
    }
}
