//! GYO reduction: cut ears off the hypergraph until none is left. Sep follows its plan.

use qar_clause::VarSet;
use qar_term::Var;

use crate::Hypergraph;

/// Literals that Sep cuts off together: a negative literal with isolated variables, and all that hold one of those.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ear {
    literals: Vec<usize>,
    guard: usize,
    shared: VarSet,
}

impl Ear {
    /// The literals' indexes. In a clause of n literals, index n + i is the definer that replaced ear i.
    pub fn literals(&self) -> &[usize] {
        &self.literals
    }

    /// The index of the negative literal among them that has all their variables.
    pub fn guard(&self) -> usize {
        self.guard
    }

    /// The variables that stay behind, as the definer's arguments.
    pub fn shared(&self) -> &VarSet {
        &self.shared
    }
}

impl Hypergraph {
    /// The ears, in the order of their cutting. No variable in `kept` counts as isolated. The cutting ends when one
    /// negative literal guards what is left.
    pub fn ears(&self, kept: &VarSet) -> Vec<Ear> {
        self.clone().reduce(kept)
    }

    /// Whether cutting ears leaves something guarded.
    pub fn is_acyclic(&self) -> bool {
        let mut rest = self.clone();
        rest.reduce(&VarSet::default());
        rest.is_guarded(rest.variables().count())
    }

    pub(crate) fn reduce(&mut self, kept: &VarSet) -> Vec<Ear> {
        let mut ears = Vec::new();
        let mut left = self.variables().count();
        let mut widest = self.widest();
        // Sweeps go on while they cut, so that a long chain costs two sweeps and not one for each link.
        let mut cutting = true;
        while std::mem::take(&mut cutting) {
            let mut edge = 0;
            while edge < self.edges.len() {
                if widest >= left {
                    widest = self.widest();
                    if widest >= left {
                        return ears;
                    }
                }
                let isolated = self.isolated_in(edge, kept);
                if !isolated.is_empty() {
                    left -= isolated.iter().count();
                    ears.push(self.cut(edge, &isolated));
                    cutting = true;
                }
                edge += 1;
            }
        }
        ears
    }

    pub(crate) fn is_guarded(&self, variables: usize) -> bool {
        self.widest() >= variables
    }

    fn widest(&self) -> usize {
        let negative = self.edges.iter().zip(&self.negative).filter(|(_, negative)| **negative);
        negative.map(|(edge, _)| edge.iter().count()).max().unwrap_or(0)
    }

    /// The variables of a negative edge that occur only in edges inside it.
    fn isolated_in(&self, edge: usize, kept: &VarSet) -> VarSet {
        let inside = |other: &usize| self.edges[*other].is_subset(&self.edges[edge]);
        let is_isolated = |var: &Var| !kept.contains(*var) && self.holders[var.index()].iter().all(inside);
        self.edges[edge].iter().filter(|_| self.negative[edge]).filter(is_isolated).collect()
    }

    fn cut(&mut self, guard: usize, isolated: &VarSet) -> Ear {
        let literals = self.touching(isolated);
        let mut shared = VarSet::default();
        for &edge in &literals {
            for var in std::mem::take(&mut self.edges[edge]).iter() {
                self.holders[var.index()].retain(|&other| other != edge);
                if !isolated.contains(var) {
                    shared.insert(var);
                }
            }
        }
        self.push(shared.clone(), true);
        Ear { literals, guard, shared }
    }
}
