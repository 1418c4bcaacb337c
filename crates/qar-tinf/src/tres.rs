//! TRes: resolve all the top-variable literals of a flat clause at once.

use qar_clause::{Clause, Rule};
use qar_term::TermBank;
use smallvec::SmallVec;

use crate::{Conclusion, Inferences, SidePremise};

/// TRes: the resolvent on those pairs whose literal of `main` holds a [top variable](crate::compute_top).
///
/// ```text
///  B₁ ∨ D₁  …  Bₙ ∨ Dₙ    ¬A₁ ∨ … ∨ ¬Aₘ ∨ … ∨ ¬Aₙ ∨ D
///  ──────────────────────────────────────────────────
///       (D₁ ∨ … ∨ Dₘ ∨ ¬Aₘ₊₁ ∨ … ∨ ¬Aₙ ∨ D)σ
///
///  σ′ unifies each Aᵢ with Bᵢ; under σ′, ¬A₁ … ¬Aₘ hold the deepest variables;
///  σ unifies only these; each Bᵢ is maximal, and nothing is selected in its clause
/// ```
///
/// There is one exactly if ComputeTop has a result. Which literals are
/// [eligible](crate::Refinement::t_refine) is left to the caller. One clause may be several side
/// premises: their variables are kept apart.
///
/// The resolvent of a loosely guarded clause is loosely guarded. That of a query clause need not be,
/// which is what T-Trans in `qar-decompose` is for.
///
/// ```
/// use qar_tinf::clause::Clause;
/// use qar_tinf::term::TermBank;
/// use qar_tinf::{SidePremise, tres};
///
/// let mut bank = TermBank::new();
/// let [main, r, s, t] =
///     ["~r(X,Y) | ~s(Y,Z) | ~t(Z,X) | h(X)", "r(a,b)", "s(Y,f(X,Y)) | ~g(X,Y)", "t(f(X,Y),X) | ~g(X,Y)"]
///         .map(|text| Clause::parse(&mut bank, text).unwrap());
/// let sides = [SidePremise::new(0, &r, 0), SidePremise::new(1, &s, 0), SidePremise::new(2, &t, 0)];
/// // Only Z is top, so the first side premise is not used.
/// let resolvent = tres(&mut bank, &main, &sides).unwrap();
/// assert_eq!(resolvent.clause().display(&bank).to_string(), "~r(X0,X1) | ~g(X0,X1) | h(X0)");
/// assert_eq!(resolvent.sides(), [1, 2]);
/// ```
pub fn tres(bank: &mut TermBank, main: &Clause, sides: &[SidePremise]) -> Option<Conclusion> {
    Inferences::new().tres(bank, main, sides)
}

/// The second half of [`tres`]: the resolvent on all the given pairs, whether or not they are top.
///
/// It is for when the top-variable literals are known, as those of a definition of T-Trans are. There
/// is none unless there is a side premise, each pairs a negative literal with a positive one, and
/// they have a unifier.
///
/// ```
/// use qar_tinf::clause::Clause;
/// use qar_tinf::term::TermBank;
/// use qar_tinf::{SidePremise, hyper_res};
///
/// let mut bank = TermBank::new();
/// let [main, edge] = ["~r(X,Y) | ~r(Y,Z) | two(X,Z)", "r(X,f(X))"]
///     .map(|text| Clause::parse(&mut bank, text).unwrap());
/// let sides = [SidePremise::new(0, &edge, 0), SidePremise::new(1, &edge, 0)];
/// let resolvent = hyper_res(&mut bank, &main, &sides).unwrap();
/// assert_eq!(resolvent.clause().display(&bank).to_string(), "two(X0,f(f(X0)))");
/// ```
pub fn hyper_res(bank: &mut TermBank, main: &Clause, sides: &[SidePremise]) -> Option<Conclusion> {
    Inferences::new().hyper_res(bank, main, sides)
}

impl Inferences {
    /// See [`tres`].
    pub fn tres(&mut self, bank: &mut TermBank, main: &Clause, sides: &[SidePremise]) -> Option<Conclusion> {
        let top = self.compute_top(bank, main, sides)?;
        let is_top = |&at: &usize| top.literals().binary_search(&sides[at].main_literal()).is_ok();
        let used: SmallVec<[usize; 4]> = (0..sides.len()).filter(is_top).collect();
        let chosen: SmallVec<[SidePremise; 4]> = used.iter().map(|&at| sides[at]).collect();
        Some(Conclusion { sides: used, ..self.hyper_res(bank, main, &chosen)? })
    }

    /// See [`hyper_res`].
    pub fn hyper_res(&mut self, bank: &mut TermBank, main: &Clause, sides: &[SidePremise]) -> Option<Conclusion> {
        self.unify_sides(bank, main, sides)?;
        let premises: SmallVec<[&Clause; 5]> =
            [main].into_iter().chain(sides.iter().map(|side| side.clause())).collect();
        Some(self.conclude(bank, Rule::TRes, &premises, |premise, index| match premise {
            0 => sides.iter().any(|side| side.main_literal() == index),
            _ => sides[premise - 1].literal() == index,
        }))
    }
}
