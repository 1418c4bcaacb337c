//! Split: separate the parts of a clause that share no variable.

use qar_clause::{Clause, Rule, VarSet};
use qar_term::TermBank;

use crate::{Decomposition, Hypergraph, Naming};

/// Split: one clause for each connected part, if there are two or more.
///
/// ```text
///       C ∨ D
///  ───────────────   C and D share no variable; d has arity 0
///  C ∨ d    ¬d ∨ D
/// ```
///
/// The paper branches on C and D. A definer does the same without backtracking. The rest keeps the
/// ground literals and the first part with a positive literal, so a Horn clause gives Horn clauses.
///
/// ```
/// use qar_decompose::clause::Clause;
/// use qar_decompose::term::TermBank;
/// use qar_decompose::{Definers, split};
///
/// let mut bank = TermBank::new();
/// let clause = Clause::parse(&mut bank, "~a(X,Y) | ~b(Z) | h(Z)")?;
/// let parts = split(&mut bank, &clause, &mut Definers::new()).unwrap();
/// assert_eq!(parts.display(&bank).to_string(), "~a(X0,X1) | ds1\n~b(X2) | h(X2) | ~ds1\n");
/// # Ok::<(), qar_decompose::term::ParseError>(())
/// ```
pub fn split(bank: &mut TermBank, clause: &Clause, naming: &mut impl Naming) -> Option<Decomposition> {
    let mut components = Hypergraph::new(bank, clause.literals()).components();
    if components.len() < 2 {
        return None;
    }
    let has_head = |part: &Vec<usize>| part.iter().any(|&index| clause.literals()[index].is_positive());
    components.remove(components.iter().position(has_head).unwrap_or(0));
    let parts = components.into_iter().map(|part| (part, VarSet::default()));
    Some(Decomposition::new(bank, Rule::Split, clause, parts, naming))
}
