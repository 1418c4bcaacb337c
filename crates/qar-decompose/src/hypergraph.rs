//! A clause as a hypergraph: its variables are vertices, and its literals edges.

use qar_clause::{Literal, VarSet};
use qar_term::{TermBank, Var};

/// The hypergraph of some literals. An edge has the index of its literal.
///
/// ```
/// use qar_decompose::Hypergraph;
/// use qar_decompose::clause::Clause;
/// use qar_decompose::term::TermBank;
///
/// let mut bank = TermBank::new();
/// let query = Clause::parse(&mut bank, "~r(X,Y) | ~s(Y,Z) | ~p(Z)")?;
/// let graph = Hypergraph::new(&bank, query.literals());
/// assert_eq!(graph.surface_literals(), [0, 1]);
/// assert_eq!(graph.chained_variables().to_string(), "{X1}");
/// # Ok::<(), qar_decompose::term::ParseError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Hypergraph {
    pub(crate) edges: Vec<VarSet>,
    pub(crate) negative: Vec<bool>,
    /// For each variable, the edges that hold it.
    pub(crate) holders: Vec<Vec<usize>>,
}

impl Hypergraph {
    /// The hypergraph of these literals.
    pub fn new(bank: &TermBank, literals: &[Literal]) -> Self {
        let mut graph = Self { edges: Vec::new(), negative: Vec::new(), holders: Vec::new() };
        literals.iter().for_each(|literal| graph.push(VarSet::of_term(bank, literal.atom()), literal.is_negative()));
        graph
    }

    pub(crate) fn push(&mut self, edge: VarSet, negative: bool) {
        for var in edge.iter() {
            self.holders.resize_with(self.holders.len().max(var.index() + 1), Vec::new);
            self.holders[var.index()].push(self.edges.len());
        }
        self.edges.push(edge);
        self.negative.push(negative);
    }

    /// The surface literals: those whose variables are not a proper subset of another's.
    pub fn surface_literals(&self) -> Vec<usize> {
        let is_surface = |edge: &VarSet| !self.edges.iter().any(|other| edge != other && edge.is_subset(other));
        (0..self.edges.len()).filter(|&index| is_surface(&self.edges[index])).collect()
    }

    /// The chained variables: those that link surface literals with different variables.
    pub fn chained_variables(&self) -> VarSet {
        let surface = self.surface_literals();
        let is_chained = |var: &Var| {
            let mut edges = surface.iter().map(|&index| &self.edges[index]).filter(|edge| edge.contains(*var));
            edges.next().is_some_and(|first| edges.any(|other| other != first))
        };
        self.variables().filter(is_chained).collect()
    }

    /// The isolated variables: those that are not chained.
    pub fn isolated_variables(&self) -> VarSet {
        let chained = self.chained_variables();
        self.variables().filter(|&var| !chained.contains(var)).collect()
    }

    pub(crate) fn variables(&self) -> impl Iterator<Item = Var> {
        (0..self.holders.len()).filter(|&index| !self.holders[index].is_empty()).map(Var::new)
    }

    /// The variables that the edges in `part` share with the other edges. `part` is sorted.
    pub(crate) fn shared(&self, part: &[usize]) -> VarSet {
        let leaves = |var: &Var| self.holders[var.index()].iter().any(|edge| part.binary_search(edge).is_err());
        part.iter().flat_map(|&edge| self.edges[edge].iter()).filter(leaves).collect()
    }
}
