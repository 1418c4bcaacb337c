//! Nodes that are one thing, and nodes that are not.

use super::graph::Change;
use super::{Doubt, Halt, Id, Life, Sort, Tableau, Why};
use crate::theory::Lit;

impl Tableau<'_> {
    /// Why two nodes are different things, if that is known.
    pub(super) fn differ(&self, left: Id, right: Id) -> Option<[Why; 2]> {
        let (one, other) = (&self.graph[left], &self.graph[right]);
        if one.sort == Sort::Literal && other.sort == Sort::Literal {
            return Some([Why::CERTAIN; 2]);
        }
        one.groups.iter().find_map(|&(group, why)| Some([why, other.groups.iter().find(|it| it.0 == group)?.1]))
    }

    /// States that no two of these are one.
    pub fn separate(&mut self, members: &[Id], why: Why) -> Result<(), Halt> {
        self.groups += 1;
        members.iter().try_for_each(|&id| {
            if self.graph[id].groups.last().is_some_and(|last| last.0 == self.groups) {
                return self.clash([why]);
            }
            self.join_group(id, self.groups, why);
            Ok(())
        })
    }

    pub(super) fn join_group(&mut self, id: Id, group: u32, why: Why) {
        self.graph[id].groups.push((group, why));
        self.graph.log(Change::Group(id));
    }

    /// Makes one node of two that are alive, and stand for one element each.
    pub fn merge(&mut self, left: Id, right: Id, premises: &[Why]) -> Result<(), Halt> {
        if left == right {
            return Ok(());
        }
        if let Some(reasons) = self.differ(left, right) {
            return self.clash(premises.iter().copied().chain(reasons));
        }
        if self.graph[left].is_data() != self.graph[right].is_data() {
            self.doubt(Doubt::MixedMerge);
            return Ok(());
        }
        // An ancestor is older than its descendants, so the trees stay trees. Rows are read under the name that stays.
        let rank = |id: Id| {
            (
                self.graph[id].is_invented(),
                self.graph[id].name.map_or(2, |name| u8::from(self.names.is_made_up(name))),
                id,
            )
        };
        let (from, into) = if rank(left) < rank(right) { (right, left) } else { (left, right) };
        let merged = self.graph.record(None, premises);
        self.merges += u64::from(!self.graph[from].is_invented());
        self.kill(from, Life::Merged(into, merged))?;
        let mut label = Vec::from_iter(self.graph[from].label.iter().copied());
        label.retain(|entry| entry.0 != Lit::INVENTED);
        label.sort_unstable();
        label.into_iter().try_for_each(|(lit, why)| self.add(into, lit, &[why, merged]))?;
        for index in 0..self.graph[from].groups.len() {
            let (group, why) = self.graph[from].groups[index];
            let why = self.graph.record(None, &[why, merged]);
            self.join_group(into, group, why);
        }
        for index in 0..self.graph[from].edges.len() {
            let edge = self.graph[from].edges[index];
            let to = if edge.to == from { into } else { edge.to };
            if self.graph.is_alive(to) {
                self.derive_edge(into, edge.role, to, &[edge.why, merged]);
                // It may have counted both.
                self.graph.enqueue(to);
            }
        }
        self.graph.enqueue(into);
        Ok(())
    }

    /// Removes a node with all that was invented for it. What is needed of that is invented again.
    fn kill(&mut self, id: Id, life: Life) -> Result<(), Halt> {
        let mut todo = vec![(id, life)];
        while let Some((id, life)) = todo.pop() {
            if self.graph.is_alive(id) {
                self.spend(self.graph[id].edges.len() + self.graph[id].label.len())?;
                self.graph.set_life(id, life);
                self.graph.log(Change::Died(id));
                let children = self.graph.edges(id).filter(|edge| self.graph[edge.to].is_child_of(id));
                todo.extend(children.map(|edge| (edge.to, Life::Pruned)));
            }
        }
        Ok(())
    }

    /// Makes sure that the model has the node just once.
    pub(super) fn promote(&mut self, id: Id) {
        if self.graph[id].sort == Sort::Tree {
            self.graph[id].sort = Sort::Root;
            self.graph.log(Change::Promoted(id));
            self.graph.enqueue(id);
            self.graph[id].parent.into_iter().for_each(|parent| self.graph.enqueue(parent));
        }
    }

    /// One of the elements that the node stands for, as a node of its own.
    pub(super) fn single(&mut self, id: Id) -> Result<Id, Halt> {
        let node = &self.graph[id];
        if node.count == 1 {
            return Ok(id);
        }
        let (mut label, edges, groups) =
            (Vec::from_iter(node.label.iter().copied()), node.edges.clone(), node.groups.clone());
        let (one, birth) = (self.graph.add_node(node.sort, node.parent, 1, node.birth), self.graph[id].birth);
        self.spend(label.len())?;
        self.graph[id].count -= 1;
        self.graph.log(Change::Split(id));
        self.graph.enqueue(id);
        label.sort_unstable();
        label.into_iter().try_for_each(|(lit, why)| self.add(one, lit, &[why]))?;
        groups.into_iter().for_each(|(group, why)| self.join_group(one, group, why));
        for edge in edges {
            let why = self.graph.record(None, &[edge.why, birth]);
            self.link(one, edge.role, edge.to, why);
        }
        Ok(one)
    }
}
