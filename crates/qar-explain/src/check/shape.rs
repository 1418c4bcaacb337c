//! A conjunctive query as a hypergraph.

use std::collections::BTreeSet;

use qar_clause::{Literal, VarSet};
use qar_decompose::Hypergraph;
use qar_formula::Statement;
use qar_term::TermBank;

use crate::names::Names;
use crate::question::{answer_terms, conjuncts};

/// Finding the chained variables takes quadratic time, so a longer query is not taken apart.
const MOST_ATOMS: usize = 2000;

/// The hypergraph of a conjunctive query, and what Sep cuts from it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueryShape {
    /// Whether GYO reduction leaves no cycle.
    pub acyclic: bool,
    /// Its atoms, in order.
    pub atoms: Vec<QueryAtom>,
    /// The answer variables. Sep never cuts them off.
    pub answers: Vec<String>,
    /// The variables that link surface literals with different variables.
    pub chained: Vec<String>,
    /// The other variables.
    pub isolated: Vec<String>,
    /// What Sep cuts off, in order.
    pub pieces: Vec<Piece>,
}

/// An atom of a query, which is an edge of its hypergraph.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct QueryAtom {
    /// The atom, such as `parent(X, Y)`.
    pub text: String,
    /// Its variables.
    pub variables: Vec<String>,
}

/// Atoms that Sep replaces by a definer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// Indexes of [`QueryShape::atoms`].
    pub atoms: Vec<usize>,
    /// The variables that they share with what is left.
    pub shared: Vec<String>,
}

impl QueryShape {
    pub(super) fn new(bank: &TermBank, names: &Names, query: &Statement) -> Option<Self> {
        let atoms = conjuncts(query).filter(|atoms| atoms.len() <= MOST_ATOMS)?;
        let graph = Hypergraph::new(bank, &Vec::from_iter(atoms.iter().copied().map(Literal::negative)));
        let spell = |variables: &VarSet| Vec::from_iter(variables.iter().map(|var| query.variable_name(var)));
        let answers: VarSet = answer_terms(query).iter().filter_map(|term| term.as_var()).collect();
        let pieces = graph.ears(&answers).into_iter().map(|ear| Piece {
            atoms: ear.literals().iter().copied().filter(|&index| index < atoms.len()).collect(),
            shared: spell(ear.shared()),
        });
        let edge =
            |&atom| QueryAtom { text: names.atom(bank, atom, query), variables: spell(&VarSet::of_term(bank, atom)) };
        Some(Self {
            acyclic: graph.is_acyclic(),
            atoms: atoms.iter().map(edge).collect(),
            answers: spell(&answers),
            chained: spell(&graph.chained_variables()),
            isolated: spell(&graph.isolated_variables()),
            pieces: pieces.filter(|piece| !piece.atoms.is_empty()).collect(),
        })
    }

    pub(super) fn summary(&self) -> String {
        let mut summary = if self.acyclic { "acyclic query" } else { "cyclic query" }.to_owned();
        for (kind, variables) in [("chained", &self.chained), ("isolated", &self.isolated)] {
            if !variables.is_empty() {
                summary += &format!("; {kind}: {}", variables.join(", "));
            }
        }
        summary
    }

    /// The atoms that are in no piece.
    pub(super) fn rest(&self) -> Vec<usize> {
        let cut = BTreeSet::from_iter(self.pieces.iter().flat_map(|piece| &piece.atoms));
        (0..self.atoms.len()).filter(|index| !cut.contains(index)).collect()
    }
}
