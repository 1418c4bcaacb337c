//! Sets of argument positions.

use hashbrown::HashSet;
use qar_term::{Symbol, Term, TermBank};

use crate::Literal;

/// A set of argument positions, each a predicate and an index from 0.
///
/// ```
/// let mut bank = qar_clause::term::TermBank::new();
/// let (edge, mut positions) = (bank.predicate("edge", 2), qar_clause::Positions::new());
/// positions.insert(edge, 1);
/// assert!(positions.contains(edge, 1) && !positions.contains(edge, 0));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Positions(HashSet<(Symbol, u32)>);

impl Positions {
    /// An empty set.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a position, and says whether it is new.
    pub fn insert(&mut self, predicate: Symbol, index: usize) -> bool {
        self.0.insert((predicate, index as u32))
    }

    /// Whether the position is in the set.
    #[inline]
    pub fn contains(&self, predicate: Symbol, index: usize) -> bool {
        self.0.contains(&(predicate, index as u32))
    }

    /// The literal's arguments that stand in one of the positions.
    pub fn arguments_of(&self, bank: &TermBank, literal: Literal) -> impl Iterator<Item = Term> {
        let predicate = literal.predicate(bank);
        let arguments = bank.args(literal.atom()).iter().enumerate();
        arguments.filter(move |&(index, _)| self.contains(predicate, index)).map(|(_, &argument)| argument)
    }
}
