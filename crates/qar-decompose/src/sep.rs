//! Sep: cut a branch off a clause.

use qar_budget::{Budget, Stop};
use qar_clause::{Clause, Rule, VarSet};
use qar_term::TermBank;

use crate::{Decomposition, Ear, Hypergraph, Naming};

/// Sep, once: cuts off the first [ear](Hypergraph::ears), unless the clause is guarded or has none.
///
/// ```text
///            C ∨ A ∨ D
///  ─────────────────────────────   A has isolated and chained variables; Var(C) ⊆ Var(A);
///  C ∨ A ∨ d(x̄)      ¬d(x̄) ∨ D     x̄ = Var(A) ∩ Var(D)
/// ```
///
/// The definition of a flat clause's ear is guarded. No variable in `kept` counts as isolated: give
/// the variables of the positive literals to keep a Horn clause Horn, and none for a query clause.
///
/// ```
/// use qar_decompose::clause::{Clause, VarSet};
/// use qar_decompose::term::TermBank;
/// use qar_decompose::{Definers, sep};
///
/// let (mut bank, mut definers, kept) = (TermBank::new(), Definers::new(), VarSet::default());
/// let query = Clause::parse(&mut bank, "~r(X,Y) | ~s(Y,Z)")?;
/// let cut = sep(&mut bank, &query, &kept, &mut definers).unwrap();
/// assert_eq!(cut.display(&bank).to_string(), "~r(X0,X1) | ds1(X1)\n~s(X1,X2) | ~ds1(X1)\n");
/// assert_eq!(sep(&mut bank, cut.rest(), &kept, &mut definers), None);
/// # Ok::<(), qar_decompose::term::ParseError>(())
/// ```
pub fn sep(bank: &mut TermBank, clause: &Clause, kept: &VarSet, naming: &mut impl Naming) -> Option<Decomposition> {
    let ears = Hypergraph::new(bank, clause.literals()).ears(kept);
    let ear = ears.first()?;
    Some(cut(bank, clause, ear.literals().to_vec(), ear, naming))
}

/// [`sep`], as often as it applies. Each step cuts the rest of the step before it.
///
/// ```
/// use qar_decompose::clause::{Clause, VarSet};
/// use qar_decompose::term::TermBank;
/// use qar_decompose::{Budget, Definers, sep_all};
///
/// let (mut bank, mut definers) = (TermBank::new(), Definers::new());
/// let path = Clause::parse(&mut bank, "~r(W,X) | ~s(X,Y) | ~t(Y,Z)")?;
/// let steps = sep_all(&mut bank, &path, &VarSet::default(), &mut definers, &Budget::unlimited())?;
/// assert_eq!(steps[1].rest().display(&bank).to_string(), "~t(X2,X3) | ~ds2(X2)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the budget ends.
pub fn sep_all(
    bank: &mut TermBank,
    clause: &Clause,
    kept: &VarSet,
    naming: &mut impl Naming,
    budget: &Budget,
) -> Result<Vec<Decomposition>, Stop> {
    let mut steps: Vec<Decomposition> = Vec::new();
    // For each literal of the rest so far, the index by which the ears know it. The list stays sorted.
    let mut edges: Vec<usize> = (0..clause.len()).collect();
    for ear in Hypergraph::new(bank, clause.literals()).ears(kept) {
        budget.check()?;
        let literals = ear.literals().iter().filter_map(|edge| edges.binary_search(edge).ok()).collect();
        let step = cut(bank, steps.last().map_or(clause, Decomposition::rest), literals, &ear, naming);
        edges.retain(|edge| ear.literals().binary_search(edge).is_err());
        edges.push(clause.len() + steps.len());
        steps.push(step);
    }
    Ok(steps)
}

fn cut(
    bank: &mut TermBank,
    clause: &Clause,
    literals: Vec<usize>,
    ear: &Ear,
    naming: &mut impl Naming,
) -> Decomposition {
    Decomposition::new(bank, Rule::Sep, clause, [(literals, ear.shared().clone())], naming)
}

/// Sep in its general form: keeps the literals for whose indexes `stays` holds, and names the others.
///
/// The definer has the variables that the two parts share. Neither clause need be guarded.
///
/// ```
/// use qar_decompose::clause::Clause;
/// use qar_decompose::term::TermBank;
/// use qar_decompose::{Definers, separate};
///
/// let mut bank = TermBank::new();
/// let clause = Clause::parse(&mut bank, "~r(X,Y) | p(f(Y))")?;
/// let cut = separate(&mut bank, &clause, |index| index == 1, &mut Definers::new());
/// assert_eq!(cut.display(&bank).to_string(), "~r(X0,X1) | ds1(X1)\np(f(X1)) | ~ds1(X1)\n");
/// # Ok::<(), qar_decompose::term::ParseError>(())
/// ```
pub fn separate(
    bank: &mut TermBank,
    clause: &Clause,
    stays: impl Fn(usize) -> bool,
    naming: &mut impl Naming,
) -> Decomposition {
    let part: Vec<usize> = (0..clause.len()).filter(|&index| !stays(index)).collect();
    let shared = Hypergraph::new(bank, clause.literals()).shared(&part);
    Decomposition::new(bank, Rule::Sep, clause, [(part, shared)], naming)
}
