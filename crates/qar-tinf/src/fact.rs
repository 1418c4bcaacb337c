//! Fact: merge two positive literals that unify.
//!
//! ```text
//!  C ∨ A₁ ∨ A₂
//!  ───────────   σ = mgu(A₁, A₂); nothing is selected; A₁ is maximal
//!   (C ∨ A₁)σ
//! ```

use qar_clause::{Context, Occurrence, Rule};
use smallvec::smallvec;

use crate::conclusion::{Conclusion, Mgu};

/// The factors on a maximal positive literal.
pub(crate) fn fact(context: &mut Context, mgu: &mut Mgu, maximal: Occurrence) -> Vec<Conclusion> {
    let mut factors = Vec::new();
    for (index, other) in context.derivation.clause(maximal.clause()).literals().iter().enumerate() {
        mgu.unifier.clear();
        if other.is_positive()
            && index != maximal.index()
            && mgu.unifier.unify(context.bank, maximal.atom().in_scope(0), other.atom().in_scope(0))
        {
            let premises = smallvec![maximal.clause()];
            factors.push(mgu.conclude(context.bank, context.derivation, Rule::Fact, premises, |_, at| at == index));
        }
    }
    factors
}
