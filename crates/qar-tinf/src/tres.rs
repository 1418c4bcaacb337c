//! TRes: resolve all the top-variable literals of a flat clause at once.
//!
//! ```text
//!  B₁ ∨ D₁  …  Bₙ ∨ Dₙ    ¬A₁ ∨ … ∨ ¬Aₘ ∨ … ∨ ¬Aₙ ∨ D
//!  ──────────────────────────────────────────────────   σ′ unifies each Aᵢ with Bᵢ; under σ′, ¬A₁ … ¬Aₘ hold the
//!       (D₁ ∨ … ∨ Dₘ ∨ ¬Aₘ₊₁ ∨ … ∨ ¬Aₙ ∨ D)σ            deepest variables; σ unifies only these; each Bᵢ is maximal
//! ```

use qar_budget::Stop;
use qar_clause::{ClauseId, Context, Occurrence, Rule, VarSet};
use qar_term::{Renaming, TermBank};

use crate::conclusion::{Conclusion, Mgu};
use crate::join::Pairs;

/// The literals of a query clause that hold a variable of one closed top-variable set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    /// Their indexes in the query clause.
    pub literals: Vec<usize>,
    /// The clause of these literals, in this order and with the same variables, followed by their definer.
    pub definition: ClauseId,
}

/// What T-Trans makes of a query clause and its top variables.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Renamed {
    /// One piece for each closed top-variable set.
    pub pieces: Vec<Piece>,
    /// The clauses of the smaller query, unless they were returned before.
    pub smaller_query: Vec<ClauseId>,
}

/// T-Trans, which keeps the resolvents of query clauses in the class. Only `qar-decompose` implements it.
pub trait TTrans {
    /// Names the pieces of `query`. TRes then resolves each piece's definition in place of the query.
    #[doc(hidden)]
    fn t_trans(&mut self, context: &mut Context, query: ClauseId, top: &VarSet) -> Result<Renamed, Stop>;
}

/// ComputeTop: the variables of the main premise that the unifier of all these pairs makes deepest. If it is flat,
/// every variable is a top variable, and `None` is returned.
pub(crate) fn compute_top(bank: &mut TermBank, mgu: &mut Mgu, pairs: &Pairs) -> Option<VarSet> {
    mgu.unify(bank, pairs.iter().map(|(main, side)| (main.atom(), side.atom())));
    let arguments = pairs.iter().flat_map(|(main, _)| bank.args(main.atom()));
    let variables: VarSet = arguments.filter_map(|argument| argument.as_var()).collect();
    let mut renaming = Renaming::new();
    let mut depths = Vec::new();
    for var in variables.iter() {
        let value = mgu.unifier.apply(bank, qar_term::Term::from(var).in_scope(0), &mut renaming);
        depths.push((var, bank.depth(value)));
    }
    let deepest = depths.iter().map(|&(_, depth)| depth).max().filter(|&depth| depth > 0)?;
    Some(depths.into_iter().filter(|&(_, depth)| depth == deepest).map(|(var, _)| var).collect())
}

/// The pairs whose main literal holds a top variable.
pub(crate) fn top_literals(bank: &TermBank, pairs: &Pairs, top: &VarSet) -> Pairs {
    pairs.iter().copied().filter(|(main, _)| VarSet::of_term(bank, main.atom()).intersects(top)).collect()
}

/// The pairs of one piece, with their main literals taken from the piece's definition.
pub(crate) fn piece_literals(pairs: &Pairs, piece: &Piece) -> Pairs {
    let moved = pairs.iter().filter_map(|&(main, side)| {
        let index = piece.literals.iter().position(|&index| index == main.index())?;
        Some((Occurrence::new(piece.definition, index, main.atom()), side))
    });
    moved.collect()
}

/// The resolvent on exactly these pairs.
pub(crate) fn tres(context: &mut Context, mgu: &mut Mgu, pairs: &Pairs) -> Option<Conclusion> {
    let main = pairs.first()?.0.clause();
    mgu.unify(context.bank, pairs.iter().map(|(main, side)| (main.atom(), side.atom()))).then(|| {
        let premises = [main].into_iter().chain(pairs.iter().map(|(_, side)| side.clause())).collect();
        mgu.conclude(context.bank, context.derivation, Rule::TRes, premises, |premise, index| match premise {
            0 => pairs.iter().any(|(main, _)| main.index() == index),
            _ => pairs[premise - 1].1.index() == index,
        })
    })
}
