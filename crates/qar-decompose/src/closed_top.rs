//! Closed top-variable sets (the paper's Algorithm 2).

use qar_clause::VarSet;
use qar_term::Var;

use crate::Hypergraph;

impl Hypergraph {
    /// Partitions the top variables into closed sets: two are in one set if a chain of literals links them through
    /// top variables alone.
    pub fn closed_top_variable_sets(&self, top: &VarSet) -> Vec<VarSet> {
        let mut sets = Vec::new();
        let mut placed = VarSet::default();
        for start in self.variables().filter(|&var| top.contains(var)) {
            if !placed.contains(start) {
                let set = self.connected(start, top);
                placed.insert_all(&set);
                sets.push(set);
            }
        }
        sets
    }

    fn connected(&self, start: Var, top: &VarSet) -> VarSet {
        let mut set = VarSet::from_iter([start]);
        let mut todo = vec![start];
        while let Some(var) = todo.pop() {
            for other in self.holders[var.index()].iter().flat_map(|&edge| self.edges[edge].iter()) {
                if top.contains(other) && !set.contains(other) {
                    set.insert(other);
                    todo.push(other);
                }
            }
        }
        set
    }

    /// The edges that hold one of these variables, in order.
    pub(crate) fn touching(&self, variables: &VarSet) -> Vec<usize> {
        let mut edges: Vec<usize> = variables.iter().flat_map(|var| &self.holders[var.index()]).copied().collect();
        edges.sort_unstable();
        edges.dedup();
        edges
    }

    /// The edges of each connected part. Edges without variables are in none.
    pub(crate) fn components(&self) -> Vec<Vec<usize>> {
        let all = self.variables().collect();
        self.closed_top_variable_sets(&all).iter().map(|set| self.touching(set)).collect()
    }
}
