//! Literals and clauses.

use std::fmt;

use qar_term::{Symbol, Term, TermBank, Var};

/// An atom or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Literal {
    positive: bool,
    atom: Term,
}

impl Literal {
    /// The atom, if `positive`, else its negation.
    pub fn new(positive: bool, atom: Term) -> Self {
        Self { positive, atom }
    }

    /// The atom itself.
    pub fn positive(atom: Term) -> Self {
        Self::new(true, atom)
    }

    /// The negated atom.
    pub fn negative(atom: Term) -> Self {
        Self::new(false, atom)
    }

    /// Whether the atom is not negated.
    pub fn is_positive(self) -> bool {
        self.positive
    }

    /// Whether the atom is negated.
    pub fn is_negative(self) -> bool {
        !self.positive
    }

    /// The atom.
    pub fn atom(self) -> Term {
        self.atom
    }

    /// The same atom with the other sign.
    #[must_use]
    pub fn complement(self) -> Self {
        Self::new(!self.positive, self.atom)
    }

    /// Another atom with the same sign.
    #[must_use]
    pub fn with_atom(self, atom: Term) -> Self {
        Self::new(self.positive, atom)
    }

    /// The atom's predicate. A variable is no atom, and admission refuses it; here it counts as equality.
    #[inline]
    pub fn predicate(self, bank: &TermBank) -> Symbol {
        bank.head(self.atom).unwrap_or(Symbol::EQUALITY)
    }

    /// Whether every argument is a variable or a constant.
    #[inline]
    pub fn is_flat(self, bank: &TermBank) -> bool {
        bank.depth(self.atom) <= 1
    }

    /// The literal as text, such as `~p(X0)`.
    pub fn display(self, bank: &TermBank) -> impl fmt::Display {
        fmt::from_fn(move |f| match (self.predicate(bank), bank.args(self.atom)) {
            (Symbol::EQUALITY, &[left, right]) => {
                write!(
                    f,
                    "{} {} {}",
                    bank.display_exact(left),
                    if self.positive { "=" } else { "!=" },
                    bank.display_exact(right)
                )
            }
            _ => write!(f, "{}{}", if self.positive { "" } else { "~" }, bank.display_exact(self.atom)),
        })
    }
}

/// Whether the literal is positive, and its atom. That is how `qar-order` takes a literal.
impl From<Literal> for (bool, Term) {
    fn from(literal: Literal) -> Self {
        (literal.positive, literal.atom)
    }
}

/// A disjunction of literals, as a multiset. Its variables are universally quantified.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Clause {
    literals: Box<[Literal]>,
}

impl Clause {
    /// The clause of these literals, in this order.
    pub fn new(literals: impl IntoIterator<Item = Literal>) -> Self {
        Self { literals: literals.into_iter().collect() }
    }

    /// Its literals.
    pub fn literals(&self) -> &[Literal] {
        &self.literals
    }

    /// How many literals it has.
    pub fn len(&self) -> usize {
        self.literals.len()
    }

    /// Whether it is the empty clause, which is false.
    pub fn is_empty(&self) -> bool {
        self.literals.is_empty()
    }

    /// Whether every literal is flat.
    pub fn is_flat(&self, bank: &TermBank) -> bool {
        self.literals.iter().all(|literal| literal.is_flat(bank))
    }

    /// Whether it has no variable.
    pub fn is_ground(&self, bank: &TermBank) -> bool {
        self.literals.iter().all(|literal| bank.is_ground(literal.atom))
    }

    /// One more than the greatest number of a variable in it; 0 if it is ground.
    pub fn variable_bound(&self, bank: &TermBank) -> usize {
        let mut bound = 0;
        for literal in &self.literals {
            bank.for_each_var(literal.atom, |var| bound = bound.max(var.index() + 1));
        }
        bound
    }

    /// The instance in which every variable is replaced by its `image`.
    #[must_use]
    pub fn substitute(&self, bank: &mut TermBank, mut image: impl FnMut(Var) -> Term) -> Self {
        Self::new(self.literals.iter().map(|literal| literal.with_atom(bank.substitute(literal.atom, &mut image))))
    }

    /// The clause as text, such as `~p(X0) | q(f(X0))`. The empty clause is `$false`.
    ///
    /// [`Self::parse`] reads it back, with the syntax of [`TermBank::display_exact`] for constants.
    pub fn display<'a>(&'a self, bank: &'a TermBank) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let Some((first, rest)) = self.literals.split_first() else { return f.write_str("$false") };
            write!(f, "{}", first.display(bank))?;
            rest.iter().try_for_each(|literal| write!(f, " | {}", literal.display(bank)))
        })
    }
}
