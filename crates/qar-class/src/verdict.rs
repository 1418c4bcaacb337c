//! Why a clause is accepted, or why not.

use qar_term::Var;

/// What made a clause acceptable. A later one takes more work than an earlier one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Treatment {
    /// It has no variables.
    Ground,
    /// One negative literal has all its variables.
    Guarded,
    /// Each two of its variables meet in a negative literal.
    LooselyGuarded,
    /// The domain predicate guards its one variable.
    DomainGuarded,
    /// Split and Sep cut it into (loosely) guarded clauses.
    Separated,
    /// It is a query or a constraint, whose body may be any conjunction.
    Query,
    /// No invented value can reach the variables of its positive literals, or it is only applied to constants.
    OnConstants,
    /// It compares something with a constant.
    Nominal,
}

/// Why a clause is outside the class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// No negative literal joins these two variables, and invented values can reach a positive literal.
    Unguarded(Var, Var),
    /// A function is applied to a compound term with variables.
    DeepTerm,
    /// A literal has this variable beside a compound term that lacks it.
    NotCovering(Var),
    /// A symbol has the wrong number of arguments, or an atom and a term stand in each other's place.
    IllFormed,
    /// It is not loosely guarded, and has more than this many literals.
    TooLong(usize),
    /// An equation has no constant on either side.
    Equality,
    /// A function is applied to a constant, and equations may make that constant equal to another.
    Congruence,
}
