//! Equality by rewriting: the greater side of a true equation hands its atoms over to the lesser.
//!
//! ```text
//!  u = v  ∧  A(…u…)  →  A(…v…)      for u > v
//! ```
//!
//! That goes for the other equations of `u` too, so each value has one least equal. The true atoms on those least
//! values are a model with real equality, provided that no condition names a value, which might not be least.

use hashbrown::HashMap;
use qar_term::{Constant, Term, TermBank};
use smallvec::SmallVec;

/// An atom, and an equation to rewrite it with.
type Rewriting = (Term, Term);

#[derive(Debug, Default)]
pub(crate) struct Equality {
    /// Terms with different numbers are different things.
    identities: HashMap<Term, u32>,
    /// For each value, the atoms with it that have been true. An equation counts for its greater side only.
    atoms: HashMap<Term, SmallVec<[Term; 4]>>,
    /// For each value, the equations that have been true and have it as their greater side.
    equations: HashMap<Term, SmallVec<[Term; 2]>>,
    /// One such equation that is true for good. No other is needed then.
    replacements: HashMap<Term, Term>,
}

impl Equality {
    pub fn new(identities: HashMap<Term, u32>) -> Self {
        Self { identities, ..Self::default() }
    }

    pub fn differ(&self, left: Term, right: Term) -> bool {
        self.identities.get(&left).zip(self.identities.get(&right)).is_some_and(|(left, right)| left != right)
    }

    /// The greater side first. Terms with an identity are least, so that two in one class meet in an equation.
    pub fn orient(&self, bank: &TermBank, left: Term, right: Term) -> [Term; 2] {
        let rank = |term: Term| {
            let constant = bank.head(term).and_then(|symbol| bank.as_constant(symbol));
            let is_unnamed = matches!(constant, None | Some(Constant::Unknown(_)));
            (!self.identities.contains_key(&term), is_unnamed, bank.depth(term), term)
        };
        if rank(left) > rank(right) { [left, right] } else { [right, left] }
    }

    pub fn equations_from(&self, value: Term) -> impl Iterator<Item = Term> {
        self.equations.get(&value).into_iter().flatten().copied()
    }

    pub fn replacement(&self, value: Term) -> Option<Term> {
        if self.replacements.is_empty() { None } else { self.replacements.get(&value).copied() }
    }

    /// Notes that the atom is true for good, if it is an equation.
    pub fn settle(&mut self, bank: &TermBank, atom: Term) {
        if let Some([greater, _]) = bank.sides(atom) {
            self.replacements.entry(greater).or_insert(atom);
        }
    }

    /// Makes the atom known to the equations to come.
    pub fn index(&mut self, bank: &TermBank, atom: Term) {
        rewritable(bank, atom).for_each(|value| self.atoms.entry(value).or_default().push(atom));
    }

    /// Lists the rewritings that waited for this atom alone. It is current unless it has a value that is replaced.
    pub fn reach(&mut self, bank: &TermBank, atom: Term, rewritings: &mut SmallVec<[Rewriting; 4]>) -> bool {
        let mut replacements = rewritable(bank, atom).filter_map(|value| self.replacement(value));
        if let Some(equation) = replacements.find(|&equation| equation != atom) {
            rewritings.push((atom, equation));
            return false;
        }
        drop(replacements);
        if let Some([greater, _]) = bank.sides(atom) {
            rewritings.extend(self.atoms.get(&greater).into_iter().flatten().map(|&other| (other, atom)));
            self.equations.entry(greater).or_default().push(atom);
        } else {
            let equations = rewritable(bank, atom).flat_map(|value| self.equations_from(value));
            rewritings.extend(equations.map(|equation| (atom, equation)));
        }
        self.index(bank, atom);
        true
    }
}

/// The values of an atom that may be replaced in it, each once.
fn rewritable(bank: &TermBank, atom: Term) -> impl Iterator<Item = Term> + use<> {
    let count = if bank.sides(atom).is_some() { 1 } else { usize::MAX };
    let mut values: SmallVec<[Term; 8]> = bank.args(atom).iter().copied().take(count).collect();
    values.sort_unstable();
    values.dedup();
    values.into_iter()
}
