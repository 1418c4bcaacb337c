//! Building the instance of a term under a unifier.

use hashbrown::HashMap;

use crate::bank::SHALLOW;
use crate::unifier::Slots;
use crate::{Scoped, Term, TermBank, Unifier, Var, VariableNames};

/// Numbers the free variables that [`Unifier::apply`] meets, from 0, and remembers what it has built.
///
/// Use one for all the terms of a conclusion, and [clear](Self::clear) it when the unifier changes.
#[derive(Clone, Debug, Default)]
pub struct Renaming {
    images: Slots<Term>,
    written: Vec<(usize, Var)>,
    deep: HashMap<Scoped, Term>,
    /// So many variables of scope 0 keep their numbers.
    kept: usize,
    /// How many other free variables were met.
    free: usize,
    todo: Vec<(Scoped, bool)>,
    done: Vec<Term>,
}

impl Renaming {
    /// A renaming that has met no variable.
    pub fn new() -> Self {
        Self::default()
    }

    /// A renaming in which the first `count` variables of scope 0 keep their numbers, and so their
    /// names. Any other free variable gets a number from `count` on.
    ///
    /// ```
    /// use qar_term::{Renaming, TermBank, Unifier, VariableNames};
    ///
    /// let (mut bank, mut names) = (TermBank::new(), VariableNames::new());
    /// let left = bank.parse_term("knows(Who, Whom)", &mut names)?.in_scope(0);
    /// let right = bank.parse_term("knows(mother(Child), Child)", &mut names)?.in_scope(0);
    /// let mut unifier = Unifier::new();
    /// assert!(unifier.unify(&bank, left, right));
    /// let instance = unifier.apply(&mut bank, left, &mut Renaming::keeping(names.len()));
    /// assert_eq!(bank.display_with(instance, &names).to_string(), "knows(mother(Child),Child)");
    /// # Ok::<(), qar_term::ParseError>(())
    /// ```
    pub fn keeping(count: usize) -> Self {
        Self { kept: count, ..Self::default() }
    }

    /// The names of the variables in the instances so far, given the names in each scope.
    ///
    /// A variable is called as it was in its scope. If two would be called alike, the later one
    /// gets a number after its name.
    ///
    /// ```
    /// use qar_term::{Renaming, TermBank, Unifier, VariableNames};
    ///
    /// let (mut bank, mut unifier, mut renaming) = (TermBank::new(), Unifier::new(), Renaming::new());
    /// let mut names = [VariableNames::new(), VariableNames::new()];
    /// let left = bank.parse_term("r(f(X), Y)", &mut names[0])?.in_scope(0);
    /// let right = bank.parse_term("r(Z, g(X, Rest))", &mut names[1])?.in_scope(1);
    /// assert!(unifier.unify(&bank, left, right));
    /// let instance = unifier.apply(&mut bank, left, &mut renaming);
    /// let names = renaming.names(&names);
    /// assert_eq!(bank.display_with(instance, &names).to_string(), "r(f(X),g(X_1,Rest))");
    /// # Ok::<(), qar_term::ParseError>(())
    /// ```
    pub fn names(&self, scopes: &[VariableNames]) -> VariableNames {
        let mut names = VariableNames::new();
        let name_next = |names: &mut VariableNames, scope: usize, var: Var| {
            let own = scopes.get(scope).and_then(|names| names.name(var));
            let name = names.unused(&own.map_or_else(|| var.to_string(), str::to_owned));
            names.var(&name);
        };
        (0..self.kept).for_each(|index| name_next(&mut names, 0, Var::new(index)));
        // A free variable is written before those that are bound to it.
        for &(scope, var) in &self.written {
            if self.images.get(scope, var) == Some(Term::var(names.len())) {
                name_next(&mut names, scope, var);
            }
        }
        names
    }

    /// Forgets the variables that it has met.
    pub fn clear(&mut self) {
        for (scope, var) in self.written.drain(..) {
            self.images.replace(scope, var, None);
        }
        self.deep.clear();
        self.free = 0;
    }

    /// The image of a free variable that is met for the first time.
    #[inline]
    fn number(&mut self, scope: usize, var: Var) -> Term {
        if scope == 0 && var.index() < self.kept {
            return var.into();
        }
        self.free += 1;
        Term::var(self.kept.wrapping_add(self.free - 1))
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
    ///
    /// To keep their names, see [`Renaming::keeping`] and [`Renaming::names`].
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
            } else if let Some(var) = term.term().as_var().filter(|_| self.binding(term).is_none()) {
                let image = renaming.number(term.scope(), var);
                renaming.finish(bank, term, image);
            } else {
                renaming.todo.push((term, true));
                renaming.todo.extend(term.args(bank).rev().chain(self.binding(term)).map(|part| (part, false)));
            }
        }
        renaming.done.pop().unwrap_or(term.term())
    }
}
