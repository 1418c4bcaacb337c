//! The trait through which the unifier sees the user's own terms.

use std::hash::Hash;

/// A cheap handle on a term of your own: a reference to a tree, or an arena with an index.
///
/// A [`Substitution`](crate::Substitution) unifies and matches such terms where they are. Its
/// documentation has an example. Terms may share subterms, but must not be cyclic.
///
/// To keep the variables of two terms apart, put a scope number in the handle, and make it part
/// of both [`Self::Variable`] and [`Self::Id`].
pub trait TermRef: Copy {
    /// What tells variables apart, such as a name or a number.
    type Variable: Eq + Hash;

    /// What tells nodes apart, such as an address or an index.
    type Id: Eq + Hash;

    /// The variable that this term is, if it is one.
    fn variable(self) -> Option<Self::Variable>;

    /// Whether two terms, neither of them a variable, have the same top symbol.
    ///
    /// The numbers of their arguments are compared for you.
    fn same_symbol(self, other: Self) -> bool;

    /// The arguments, in order. A variable or a constant has none.
    fn arguments(self) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator;

    /// The identity of this node, by which a shared subterm is visited only once.
    ///
    /// Terms with one id must be equal, and a node must keep its id. Equal terms may have two.
    fn id(self) -> Self::Id;
}
