//! Adds edges, and draws their consequences.

use std::ops::Range;

use super::graph::Change;
use super::propagate::News;
use super::{Edge, Halt, Id, Tableau, Why};
use crate::Role;

impl Tableau<'_> {
    /// Adds an edge that is known to be new, or that may as well be there twice.
    pub(super) fn link(&mut self, from: Id, role: Role, to: Id, why: Why) {
        self.attach(from, role, to, why);
        self.news.push(News::Edge(from, Edge { role, to, why }));
    }

    /// Adds an edge of the facts. Nothing must have been propagated yet.
    pub fn state_edge(&mut self, from: Id, role: Role, to: Id) {
        let (role, why) = (self.theory.roles.canonical(role), Why::CERTAIN);
        self.attach(from, role, to, why);
        self.news.push(News::EarlyEdge(from, Edge { role, to, why }));
    }

    fn attach(&mut self, from: Id, role: Role, to: Id, why: Why) {
        let is_stated = !self.graph[from].is_invented() && !self.graph[to].is_invented();
        let edge = Edge { role, to, why };
        for (id, edge) in [(from, edge), (to, self.reversed(from, edge))] {
            self.links[edge.role.index()] += u64::from(is_stated);
            if self.graph[id].is_data() {
                self.from_data.insert(edge.role);
            }
            self.graph[id].edges.push(edge);
            self.graph.log(Change::Edge(id));
            if !self.graph[id].restrictions.is_empty() {
                self.graph.enqueue(id);
            }
        }
    }

    /// Adds an edge, unless it was derived before.
    pub(super) fn derive_edge(&mut self, from: Id, role: Role, to: Id, premises: &[Why]) {
        let (from, role, to) = (from, role, to).min((to, self.theory.roles.inverse(role), from));
        if self.graph.derived_edges.insert((from, role, to)) {
            self.graph.log(Change::DerivedEdge(from, role, to));
            let why = self.graph.record(None, premises);
            self.link(from, role, to, why);
        }
    }

    fn reversed(&self, from: Id, edge: Edge) -> Edge {
        Edge { role: self.theory.roles.inverse(edge.role), to: from, why: edge.why }
    }

    /// Hands on what the ends of a new edge have for each other.
    pub(super) fn cross(&mut self, from: Id, edge: Edge) -> Result<(), Halt> {
        for (id, edge) in [(from, edge), (edge.to, self.reversed(from, edge))] {
            let count = self.graph[id].universals.len();
            self.spend(1 + count)?;
            for index in 0..count {
                let (lit, why) = self.graph[id].universals[index];
                let targets = self.theory.step(lit, edge.role, &self.budget)?;
                self.hand_on(id, edge, targets, why)?;
            }
        }
        Ok(())
    }

    /// Gives the far end of an edge the [targets](crate::theory::Theory::step) of a literal at the near one.
    pub(super) fn hand_on(&mut self, from: Id, edge: Edge, targets: Range<u32>, why: Why) -> Result<(), Halt> {
        for lit in targets {
            let lit = self.theory.target(lit);
            if self.graph[edge.to].has(lit).is_none() {
                let why = self.graph.record(Some((edge.to, lit)), &[why, edge.why]);
                self.insert(edge.to, lit, why)?;
                if edge.to < from {
                    self.learn_from_below(edge.to, lit, why);
                }
            }
        }
        Ok(())
    }

    /// Finds loops, disjoint roles and matches of rules.
    pub(super) fn on_edge(&mut self, from: Id, edge: Edge) -> Result<(), Halt> {
        let back = self.reversed(from, edge);
        self.spend(1)?;
        if from == edge.to {
            let loops = self.theory.roles.above(edge.role).iter().filter_map(|role| self.theory.loops.get(role));
            Vec::from_iter(loops.copied()).into_iter().try_for_each(|atom| self.add(from, atom, &[edge.why]))?;
        }
        if !self.theory.roles.excluded[edge.role.index()].is_empty() {
            let is_nearer = self.graph[from].edges.len() <= self.graph[edge.to].edges.len();
            if is_nearer { self.check_disjoint(from, edge)? } else { self.check_disjoint(edge.to, back)? }
        }
        self.match_edge(from, edge)?;
        self.match_edge(edge.to, back)
    }

    fn check_disjoint(&mut self, id: Id, edge: Edge) -> Result<(), Halt> {
        self.spend(self.graph[id].edges.len())?;
        let roles = &self.theory.roles;
        let is_excluded = |other: &&Edge| {
            other.to == edge.to && roles.excluded[edge.role.index()].iter().any(|&it| roles.is_below(other.role, it))
        };
        match self.graph[id].edges.iter().find(is_excluded) {
            Some(other) => self.clash([edge.why, other.why]),
            None => Ok(()),
        }
    }
}
