//! Res: binary resolution.
//!
//! ```text
//!  B ∨ D₁    ¬A ∨ D
//!  ────────────────   σ = mgu(A, B); ¬A is selected, or maximal with nothing selected;
//!     (D₁ ∨ D)σ       B is maximal, and nothing is selected in its clause
//! ```

use qar_clause::{Context, Occurrence, Rule};
use smallvec::smallvec;

use crate::conclusion::{Conclusion, Mgu};

/// The resolvent on two eligible literals, if they unify.
pub(crate) fn res(context: &mut Context, mgu: &mut Mgu, main: Occurrence, side: Occurrence) -> Option<Conclusion> {
    mgu.unify(context.bank, [(main.atom(), side.atom())]).then(|| {
        let gone = |premise: usize, index| [main, side][premise].index() == index;
        mgu.conclude(context.bank, context.derivation, Rule::Res, smallvec![main.clause(), side.clause()], gone)
    })
}
