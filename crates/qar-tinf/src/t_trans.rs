//! What the loop asks of T-Trans.

use qar_budget::Stop;
use qar_clause::{ClauseId, Context, VarSet};

/// The literals of a query clause that hold a variable of one closed top-variable set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    literals: Vec<usize>,
    definition: ClauseId,
}

impl Piece {
    /// The piece of the query clause's literals with these indexes.
    ///
    /// `definition` has those literals, in that order, followed by a positive literal of their definer.
    pub fn new(literals: Vec<usize>, definition: ClauseId) -> Self {
        Self { literals, definition }
    }

    /// The literals' indexes in the query clause.
    pub fn literals(&self) -> &[usize] {
        &self.literals
    }

    /// The clause of these literals and their definer.
    pub fn definition(&self) -> ClauseId {
        self.definition
    }
}

/// What T-Trans makes of a query clause and its top variables.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Renamed {
    pieces: Vec<Piece>,
    smaller_query: Vec<ClauseId>,
}

impl Renamed {
    /// The result with these pieces, and these clauses for the loop to add.
    pub fn new(pieces: Vec<Piece>, smaller_query: Vec<ClauseId>) -> Self {
        Self { pieces, smaller_query }
    }

    /// One piece for each closed top-variable set.
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The query clause with each piece replaced by its negated definer, or the clauses that it was
    /// cut into. They may be left out if they were returned before.
    pub fn smaller_query(&self) -> &[ClauseId] {
        &self.smaller_query
    }
}

/// T-Trans, which keeps the resolvents of query clauses in the class.
///
/// `Decomposer` in `qar-decompose` implements it, and the documentation of that crate's `t_trans`
/// shows how to do so yourself. A [`GuardedSaturation`](crate::GuardedSaturation) needs none.
pub trait TTrans {
    /// Names the pieces of `query`, and records the new clauses in the context's derivation.
    ///
    /// The loop then resolves each piece's definition in place of the query, and adds the smaller
    /// query. It is complete if every literal that holds a variable of `top` is in a piece. It ends
    /// if pieces that differ only in the names of their variables share a definer.
    ///
    /// # Errors
    ///
    /// If the context's budget ends. The loop makes the same call again when it goes on.
    fn t_trans(&mut self, context: &mut Context, query: ClauseId, top: &VarSet) -> Result<Renamed, Stop>;
}
