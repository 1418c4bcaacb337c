//! Blocking: a tree node gets no children if an older one is like it. The model has a copy of that one's tree there.
//!
//! Two nodes are alike if they have the same atoms, and their parents count for the same of their bounds. That is
//! pairwise blocking, with only as much of the pair as can matter. There are finitely many such signatures, so every
//! branch ends, even where all models are infinite.

use super::{Blocking, Halt, Id, Sort, Tableau};
use crate::theory::{Kind, Lit};

impl Tableau<'_> {
    /// The node's bounds that count its parent.
    fn met_by_parent(&self, id: Id) -> impl Iterator<Item = Lit> {
        let node = &self.graph[id];
        let counts = move |lit: &Lit| {
            let (Kind::AtLeast(bound) | Kind::AtMost(bound)) = self.theory[*lit].kind else { return false };
            let mut up = node.edges.iter().filter(|edge| Some(edge.to) == node.parent);
            up.any(|edge| {
                self.theory.roles.is_below(edge.role, bound.role) && self.graph[edge.to].has(bound.filler).is_some()
            })
        };
        node.restrictions.iter().map(|restriction| restriction.0).filter(counts)
    }

    fn signature(&self, id: Id) -> u64 {
        self.met_by_parent(id).fold(self.graph[id].hash, |sum, lit| sum.wrapping_add((!lit).hash()))
    }

    /// The older tree node that last had this node's signature, if it still has. Else this one takes its place.
    fn twin(&mut self, id: Id, fits: impl Fn(&Self, Id) -> bool) -> Option<Id> {
        let signature = self.signature(id);
        let known = self.graph.blockers.get(&signature).copied().filter(|&other| {
            other < id
                && self.graph.is_alive(other)
                && self.graph[other].sort == Sort::Tree
                && self.signature(other) == signature
                && fits(self, other)
        });
        if known.is_none() {
            self.graph.blockers.insert(signature, id);
        }
        known
    }

    /// A quick guess at whether the node or an ancestor is blocked. [`Self::validate`] corrects it.
    pub(super) fn seems_blocked(&mut self, id: Id) -> Result<bool, Halt> {
        let mut branch = Vec::from_iter(std::iter::successors(Some(id), |&it| self.graph[it].parent));
        branch.truncate(branch.iter().take_while(|&&it| self.graph[it].sort == Sort::Tree).count());
        self.spend(branch.len())?;
        Ok(branch.into_iter().rev().any(|it| self.twin(it, |_, _| true).is_some()))
    }

    fn can_block(&self, blocker: Id, id: Id) -> bool {
        let (old, new) = (&self.graph[blocker], &self.graph[id]);
        let atoms = |id: Id| self.graph[id].label.iter().map(|entry| entry.0).filter(|lit| lit.is_positive());
        let met = |id| {
            let mut met = Vec::from_iter(self.met_by_parent(id));
            met.sort_unstable();
            met
        };
        // Roots are not copied, so the copy's edge to one would fall together with its edge from that root.
        let root = new.parent.filter(|&parent| !self.graph[parent].is_invented() && old.parent != Some(parent));
        let has_other_edge = old.edges.iter().any(|edge| Some(edge.to) == root);
        old.blocking == Blocking::Open
            && !has_other_edge
            && atoms(id).count() == atoms(blocker).count()
            && atoms(id).all(|lit| old.has(lit).is_some())
            && met(id) == met(blocker)
    }

    /// Works out which nodes are blocked, and expands those that only seemed so. Says whether there were any.
    pub(super) fn validate(&mut self) -> Result<bool, Halt> {
        let (mut unblocked, end) = (Vec::new(), self.graph.nodes.len());
        for id in (self.graph.validated..end).map(|index| Id(index as u32)) {
            let node = &self.graph[id];
            let is_below = node.parent.is_some_and(|parent| self.graph[parent].blocking != Blocking::Open);
            self.graph[id].blocking = match node.sort {
                Sort::Tree | Sort::Value if is_below || !node.is_alive() => Blocking::Below,
                Sort::Tree if !node.restrictions.is_empty() => {
                    self.spend(node.label.len())?;
                    self.twin(id, |this, other| this.can_block(other, id)).map_or(Blocking::Open, Blocking::By)
                }
                _ => Blocking::Open,
            };
            let node = &self.graph[id];
            if node.blocking == Blocking::Open && node.was_deferred && node.is_alive() && self.lacks_neighbours(id) {
                unblocked.push(id);
            }
        }
        self.spend(end - self.graph.validated.min(end))?;
        self.graph.validated = unblocked.first().map_or(end, |first| first.index());
        for &id in &unblocked {
            if self.graph.is_alive(id) {
                self.expand(id)?;
            }
        }
        Ok(!unblocked.is_empty())
    }
}
