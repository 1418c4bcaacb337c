//! Fact: merge two positive literals that unify.

use qar_clause::{Clause, Rule};
use qar_term::TermBank;

use crate::{Conclusion, Inferences};

/// Fact: the factor in which literal `j` is merged into literal `i`.
///
/// ```text
///  C ∨ A₁ ∨ A₂
///  ───────────   σ = mgu(A₁, A₂); nothing is selected; A₁ is maximal
///   (C ∨ A₁)σ
/// ```
///
/// There is none unless the indexes differ, and both literals exist, are positive and unify.
/// Whether A₁ is [eligible](crate::Refinement::t_refine) is left to the caller.
///
/// ```
/// use qar_tinf::clause::Clause;
/// use qar_tinf::term::TermBank;
///
/// let mut bank = TermBank::new();
/// let clause = Clause::parse(&mut bank, "~g(X,Y) | p(X,f(X,Y)) | p(Y,f(X,Y))")?;
/// let factor = qar_tinf::fact(&mut bank, &clause, 1, 2).unwrap();
/// assert_eq!(factor.clause().display(&bank).to_string(), "p(X0,f(X0,X0)) | ~g(X0,X0)");
/// # Ok::<(), qar_tinf::term::ParseError>(())
/// ```
pub fn fact(bank: &mut TermBank, clause: &Clause, i: usize, j: usize) -> Option<Conclusion> {
    Inferences::new().fact(bank, clause, i, j)
}

impl Inferences {
    /// See [`fact`].
    pub fn fact(&mut self, bank: &mut TermBank, clause: &Clause, i: usize, j: usize) -> Option<Conclusion> {
        let (kept, merged) = (clause.literals().get(i)?, clause.literals().get(j)?);
        self.unifier.clear();
        let fits = i != j
            && kept.is_positive()
            && merged.is_positive()
            && self.unifier.unify(bank, kept.atom().in_scope(0), merged.atom().in_scope(0));
        fits.then(|| self.conclude(bank, Rule::Fact, &[clause], |_, index| index == j))
    }
}
