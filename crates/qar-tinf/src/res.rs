//! Res: binary resolution.

use qar_clause::{Clause, Rule};
use qar_term::TermBank;

use crate::{Conclusion, Inferences};

/// Res: the resolvent on literal `i` of `main` and literal `j` of `side`.
///
/// ```text
///  B ∨ D₁    ¬A ∨ D
///  ────────────────   σ = mgu(A, B); ¬A is selected, or maximal with nothing selected;
///     (D₁ ∨ D)σ       B is maximal, and nothing is selected in its clause
/// ```
///
/// There is none unless both literals exist, have opposite signs and unify. The premises' variables
/// are kept apart. Which literals are [eligible](crate::Refinement::t_refine) is left to the caller.
///
/// ```
/// use qar_tinf::clause::Clause;
/// use qar_tinf::term::TermBank;
///
/// let mut bank = TermBank::new();
/// let main = Clause::parse(&mut bank, "~r(X,Y) | p(Y)")?;
/// let side = Clause::parse(&mut bank, "~a(X) | r(X,f(X))")?;
/// let resolvent = qar_tinf::res(&mut bank, &main, 0, &side, 1).unwrap();
/// let text = resolvent.display(&bank).to_string();
/// assert_eq!(text, "p(f(X0)) | ~a(X0)  (Res: {X0 ↦ X0, X1 ↦ f(X0)}, {X0 ↦ X0})");
/// # Ok::<(), qar_tinf::term::ParseError>(())
/// ```
pub fn res(bank: &mut TermBank, main: &Clause, i: usize, side: &Clause, j: usize) -> Option<Conclusion> {
    Inferences::new().res(bank, main, i, side, j)
}

impl Inferences {
    /// See [`res`].
    pub fn res(&mut self, bank: &mut TermBank, main: &Clause, i: usize, side: &Clause, j: usize) -> Option<Conclusion> {
        let (left, right) = (main.literals().get(i)?, side.literals().get(j)?);
        self.unifier.clear();
        let fits = left.is_positive() != right.is_positive()
            && self.unifier.unify(bank, left.atom().in_scope(0), right.atom().in_scope(1));
        fits.then(|| self.conclude(bank, Rule::Res, &[main, side], |premise, index| index == [i, j][premise]))
    }
}
