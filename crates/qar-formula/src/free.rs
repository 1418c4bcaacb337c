//! The free variables of every subformula.

use std::ops::Index;

use qar_budget::{Budget, Stop};
use qar_term::{TermBank, Var};
use smallvec::SmallVec;

use crate::{Formula, Node, NodeId};

/// The free variables of each node of one [`Formula`], in ascending order. Index it with a [`NodeId`].
#[derive(Clone, Debug)]
pub struct FreeVariables(Vec<SmallVec<[Var; 4]>>);

impl Formula {
    /// The free variables of each of its nodes.
    pub fn free_variables(&self, bank: &TermBank, budget: &Budget) -> Result<FreeVariables, Stop> {
        let mut ticker = budget.ticker();
        let mut table = FreeVariables(Vec::with_capacity(self.nodes().len()));
        for (_, node) in self.nodes() {
            let mut free: SmallVec<[Var; 4]> = node.children().flat_map(|child| &table[child]).copied().collect();
            free.iter().try_for_each(|_| ticker.tick())?;
            match node {
                Node::Atom(atom) => bank.for_each_var(*atom, |var| free.push(var)),
                Node::Forall(bound, _) | Node::Exists(bound, _) => {
                    let mut bound = bound.clone();
                    bound.sort_unstable();
                    free.retain(|var| bound.binary_search(var).is_err());
                }
                _ => {}
            }
            free.sort_unstable();
            free.dedup();
            table.0.push(free);
        }
        Ok(table)
    }
}

impl Index<NodeId> for FreeVariables {
    type Output = [Var];

    fn index(&self, id: NodeId) -> &[Var] {
        &self.0[id.index()]
    }
}
