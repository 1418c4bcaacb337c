//! The lexicographic path ordering.
//!
//! `s = f(s₁,…,sₙ) ≻ t` if some `sᵢ ⪰ t`, or if `t = g(t₁,…,tₘ)`, `s ≻ tⱼ` for every j, and either `f > g`, or
//! `f = g` and the first arguments that differ have `sᵢ ≻ tᵢ`.

use std::cmp::Ordering;
use std::convert::Infallible;

use hashbrown::HashMap;
use qar_term::{Term, TermBank, View};

use crate::Precedence;

/// Pairs whose depths add up to no more than this are compared by plain recursion.
const SHALLOW: usize = 6;

/// The lexicographic path ordering of a [`Precedence`]: a simplification ordering, total on ground terms.
#[derive(Clone, Debug, Default)]
pub struct Lpo {
    precedence: Precedence,
}

impl Lpo {
    /// The ordering of this precedence.
    pub fn new(precedence: Precedence) -> Self {
        Self { precedence }
    }

    /// The precedence.
    pub fn precedence(&self) -> &Precedence {
        &self.precedence
    }

    /// Compares two terms or atoms. Terms with variables may be incomparable.
    pub fn compare(&self, bank: &TermBank, left: Term, right: Term) -> Option<Ordering> {
        if left == right {
            Some(Ordering::Equal)
        } else if self.greater(bank, left, right) {
            Some(Ordering::Greater)
        } else {
            self.greater(bank, right, left).then_some(Ordering::Less)
        }
    }

    /// Whether `left ≻ right`.
    pub fn greater(&self, bank: &TermBank, left: Term, right: Term) -> bool {
        if bank.depth(left) + bank.depth(right) > SHALLOW {
            return self.greater_by_table(bank, left, right);
        }
        let Ok(greater) = self.decide::<Infallible>(bank, left, right, |s, t| Ok(self.greater(bank, s, t)));
        greater
    }

    /// The ordering lifted to literals, each given as whether it is positive and its atom: atoms decide, and `¬A ≻ A`.
    pub fn literal_greater(&self, bank: &TermBank, left: (bool, Term), right: (bool, Term)) -> bool {
        if left.1 == right.1 { !left.0 && right.0 } else { self.greater(bank, left.1, right.1) }
    }

    /// Decides each pair of subterms once, on a stack of its own.
    fn greater_by_table(&self, bank: &TermBank, left: Term, right: Term) -> bool {
        let mut known = HashMap::new();
        let mut todo = vec![(left, right)];
        while let Some(&(s, t)) = todo.last() {
            match self.decide(bank, s, t, |s, t| known.get(&(s, t)).copied().ok_or((s, t))) {
                Ok(greater) => {
                    known.insert((s, t), greater);
                    todo.pop();
                }
                Err(needed) => todo.push(needed),
            }
        }
        known.get(&(left, right)) == Some(&true)
    }

    /// One step of the definition, with `greater` for the smaller pairs.
    fn decide<E>(
        &self,
        bank: &TermBank,
        s: Term,
        t: Term,
        greater: impl Fn(Term, Term) -> Result<bool, E>,
    ) -> Result<bool, E> {
        let any_reaches = |terms: &[Term]| terms.iter().try_fold(false, |yes, &u| Ok(yes || u == t || greater(u, t)?));
        let above_all = |terms: &[Term]| terms.iter().try_fold(true, |yes, &u| Ok(yes && greater(s, u)?));
        let View::App(f, ss) = bank.view(s) else { return Ok(false) };
        let View::App(g, ts) = bank.view(t) else { return any_reaches(ss) };
        match self.precedence.compare(bank, f, g) {
            Ordering::Greater => above_all(ts),
            Ordering::Less => any_reaches(ss),
            Ordering::Equal => match ss.iter().zip(ts).position(|(left, right)| left != right) {
                None => Ok(false),
                Some(at) if greater(ss[at], ts[at])? => above_all(&ts[at + 1..]),
                Some(at) => any_reaches(&ss[at + 1..]),
            },
        }
    }
}
