//! Upper bounds on neighbours. Only one set of neighbours that is too large is looked at, never all such sets.

use super::search::Choice;
use super::{Halt, Id, Reasons, Sort, Tableau, Why};
use crate::theory::{Bound, Kind};

/// A neighbour, with the reasons of the edge and of the filler.
pub(super) type Counted = (Id, [Why; 2]);

impl Tableau<'_> {
    /// The neighbours that a bound is about, the oldest first.
    pub(super) fn counted(&self, id: Id, bound: Bound) -> Vec<Counted> {
        let edges = self.graph[id].edges.iter().filter(|edge| self.theory.roles.is_below(edge.role, bound.role));
        let alive = edges.filter(|edge| self.graph.is_alive(edge.to));
        let members = alive.filter_map(|edge| Some((edge.to, [edge.why, self.graph[edge.to].has(bound.filler)?])));
        let mut members = Vec::from_iter(members);
        members.sort_unstable();
        members.dedup_by_key(|member| member.0);
        members
    }

    /// Whether it is a tree node that an upper bound of a root counts, other than its parent's.
    pub(super) fn is_counted_by_a_root(&self, id: Id) -> bool {
        let (node, roles) = (&self.graph[id], &self.theory.roles);
        let mut others =
            self.graph.edges(id).filter(|edge| Some(edge.to) != node.parent && !self.graph[edge.to].is_invented());
        node.sort == Sort::Tree
            && others.any(|edge| {
                self.graph[edge.to].restrictions.iter().any(|&(lit, _)| {
                    let Kind::AtMost(bound) = self.theory[lit].kind else { return false };
                    roles.is_below(roles.inverse(edge.role), bound.role) && node.has(bound.filler).is_some()
                })
            })
    }

    /// Takes one step towards an upper bound, if it is broken and the step needs no decision or `may_decide`.
    pub(super) fn limit(&mut self, id: Id, bound: Bound, why: Why, may_decide: bool) -> Result<bool, Halt> {
        let mut members = self.counted(id, bound);
        if !self.graph[id].is_invented() {
            // The copies of a tree node would all have their edge to this root.
            let is_stray =
                |member: &Id| self.graph[*member].parent != Some(id) && self.graph[*member].sort == Sort::Tree;
            let strays = Vec::from_iter(members.iter().map(|member| member.0).filter(is_stray));
            strays.into_iter().for_each(|stray| self.promote(stray));
        }
        let size = |members: &[Counted]| members.iter().map(|it| u64::from(self.graph[it.0].count)).sum::<u64>();
        if size(&members) <= bound.count.into() {
            return Ok(false);
        }
        if bound.count == 1 {
            return self.merge_all(&members, why);
        }
        // The largest first, since the elements of one node are known to differ.
        members.sort_by_key(|member| std::cmp::Reverse(self.graph[member.0].count));
        let mut total = 0;
        members.retain(|member| {
            let is_needed = total <= u64::from(bound.count);
            total += u64::from(self.graph[member.0].count);
            is_needed
        });
        self.merge_some(&members, why, may_decide)
    }

    fn merge_all(&mut self, members: &[Counted], why: Why) -> Result<bool, Halt> {
        if let Some(&(many, [edge, filler])) = members.iter().find(|member| self.graph[member.0].count > 1) {
            return self.clash([why, edge, filler, self.graph[many].birth]);
        }
        let ((first, of_first), mut has_merged) = (members[0], false);
        for &(other, of_other) in &members[1..] {
            let mut reasons = Reasons::from_iter([why].into_iter().chain(of_first).chain(of_other));
            let first = self.graph.find(first, &mut reasons);
            if self.graph.is_alive(first) && self.graph.is_alive(other) {
                self.merge(first, other, &reasons)?;
                has_merged |= !self.graph.is_alive(first) || !self.graph.is_alive(other);
            }
        }
        Ok(has_merged)
    }

    /// Two of the members must be one.
    fn merge_some(&mut self, members: &[Counted], why: Why, may_decide: bool) -> Result<bool, Halt> {
        let (mut reasons, mut pairs) = (vec![why], Vec::new());
        for (index, &(left, of_left)) in members.iter().enumerate().rev() {
            self.spend(index)?;
            reasons.extend(of_left.into_iter().chain([self.graph[left].birth]));
            for &(right, _) in &members[..index] {
                match self.differ(left, right) {
                    Some(apart) => reasons.extend(apart),
                    None => pairs.push([left, right]),
                }
            }
            if pairs.len() > 1 {
                break;
            }
        }
        match *pairs {
            [] => self.clash(reasons),
            [[left, right], ..] if self.graph[left].is_data() != self.graph[right].is_data() => {
                self.merge(left, right, &reasons).map(|()| false)
            }
            [[left, right]] => {
                reasons.sort_unstable();
                reasons.dedup();
                let (left, right) = (self.single(left)?, self.single(right)?);
                self.merge(left, right, &reasons).map(|()| true)
            }
            [pair, ..] if may_decide => self.decide(Choice::Same(pair)),
            _ => Ok(false),
        }
    }

    /// Whether the node has as many neighbours as it asks for. Different nodes are different elements of the model.
    pub(super) fn is_served(&self, id: Id, bound: Bound) -> bool {
        // A tree node that is not its child may be in no model.
        let is_safe = |other: Id| {
            !self.graph[other].is_invented()
                || self.graph[other].parent == Some(id)
                || self.graph[id].sort == Sort::Tree
        };
        if bound.count == 1 {
            let mut edges =
                self.graph[id].edges.iter().filter(|edge| self.theory.roles.is_below(edge.role, bound.role));
            return edges.any(|edge| {
                self.graph.is_alive(edge.to) && is_safe(edge.to) && self.graph[edge.to].has(bound.filler).is_some()
            });
        }
        let members = self.counted(id, bound).into_iter().filter(|member| is_safe(member.0));
        members.map(|member| u64::from(self.graph[member.0].count)).sum::<u64>() >= bound.count.into()
    }
}
