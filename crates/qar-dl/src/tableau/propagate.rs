//! Adds literals, and draws the consequences that need no new node and no decision.

use qar_term::Constant;

use super::graph::Change;
use super::{Doubt, Edge, Halt, Id, Reasons, Sort, Tableau, Why};
use crate::names::Name;
use crate::theory::{Kind, Lit};

#[derive(Clone, Copy, Debug)]
pub(super) enum News {
    Lit(Id, Lit, Why),
    Edge(Id, Edge),
    /// An edge that came before any literal of its ends was looked at. Those will cross it by themselves.
    EarlyEdge(Id, Edge),
}

/// What a clause whose body holds still asks of a node.
pub(super) enum Need {
    Nothing,
    /// One of several literals, of which this is the most promising.
    Choice(Lit),
    /// This literal, which was added.
    Forced,
}

impl Tableau<'_> {
    /// The node of a name, which may have been merged since it was made.
    pub fn node(&mut self, name: Name) -> Result<Id, Halt> {
        if let Some(id) = self.graph.node_named(name) {
            return Ok(id);
        }
        let constant = self.names.constant(name);
        let (sort, lits): (_, &[_]) = match constant {
            Constant::Literal { .. } => (Sort::Literal, &[Lit::TOP, Lit::LITERAL, Lit::STATED]),
            Constant::Name(_) if !self.names.only_asked.contains(&name) => {
                (Sort::Root, &[Lit::TOP, Lit::THING, Lit::STATED, Lit::NAMED])
            }
            _ => (Sort::Root, &[Lit::TOP, Lit::THING, Lit::STATED]),
        };
        self.add_root(name, sort, lits)
    }

    /// The node of a class or a property that an annotation is about. It is no individual, so only queries see it.
    pub fn annotated_node(&mut self, name: Name) -> Result<Id, Halt> {
        self.graph.node_named(name).map_or_else(|| self.add_root(name, Sort::Root, &[Lit::TOP, Lit::STATED]), Ok)
    }

    fn add_root(&mut self, name: Name, sort: Sort, lits: &[Lit]) -> Result<Id, Halt> {
        let id = self.graph.add_node(sort, None, 1, Why::CERTAIN);
        self.graph[id].name = Some(name);
        self.graph.node_of.resize(self.graph.node_of.len().max(name.index() + 1), None);
        self.graph.node_of[name.index()] = Some(id);
        lits.iter().try_for_each(|&lit| self.add(id, lit, &[Why::CERTAIN]))?;
        Ok(id)
    }

    /// The node that a name has for certain. There must be no decision.
    pub fn certain_node(&mut self, name: Name) -> Result<Id, Halt> {
        let id = self.node(name)?;
        Ok(self.graph.find(id, &mut Reasons::new()))
    }

    /// Adds a literal that is certain.
    pub fn assert(&mut self, name: Name, lit: Lit) -> Result<(), Halt> {
        let id = self.certain_node(name)?;
        self.add(id, lit, &[Why::CERTAIN])
    }

    pub fn add(&mut self, id: Id, lit: Lit, premises: &[Why]) -> Result<(), Halt> {
        if self.graph[id].has(lit).is_some() {
            return Ok(());
        }
        let why = self.graph.record(Some((id, lit)), premises);
        self.insert(id, lit, why)
    }

    /// Adds a literal that the node lacks.
    pub(super) fn insert(&mut self, id: Id, lit: Lit, why: Why) -> Result<(), Halt> {
        if let Some(contrary) = self.refuted(id, lit) {
            return self.clash([why, contrary]);
        }
        let (node, entry) = (&mut self.graph[id], &mut self.theory[lit]);
        entry.additions += u64::from(!node.is_invented());
        entry.was_on_literal |= node.sort == Sort::Literal;
        node.label.insert_unique(lit.hash(), (lit, why), |entry| entry.0.hash());
        node.hash = node.hash.wrapping_add(if lit.is_positive() { lit.hash() } else { 0 });
        if !entry.universals.is_empty() {
            node.universals.push((lit, why));
        }
        if entry.is_restriction() {
            node.restrictions.push((lit, why));
        }
        let has_work = entry.is_restriction() || !node.disjunctions.is_empty() || node.sort == Sort::Value;
        self.graph.log(Change::Lit(id, lit));
        if has_work {
            self.graph.enqueue(id);
        }
        self.news.push(News::Lit(id, lit, why));
        Ok(())
    }

    /// Why the node cannot have the literal, if that is plain.
    pub(super) fn refuted(&mut self, id: Id, lit: Lit) -> Option<Why> {
        if let Kind::Range(range) = self.theory[lit].kind
            && let Some(is_in) = self.is_in_range(id, range)
        {
            return (is_in != lit.is_positive()).then_some(Why::CERTAIN);
        }
        self.graph[id].has(!lit)
    }

    pub fn propagate(&mut self) -> Result<(), Halt> {
        while let Some(news) = self.news.pop() {
            match news {
                News::Lit(id, lit, why) if self.graph.is_alive(id) => self.on_lit(id, lit, why)?,
                News::Edge(id, edge) if self.graph.is_alive(id) && self.graph.is_alive(edge.to) => {
                    self.cross(id, edge)?;
                    self.on_edge(id, edge)?;
                }
                News::EarlyEdge(id, edge) if self.graph.is_alive(id) && self.graph.is_alive(edge.to) => {
                    self.on_edge(id, edge)?
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn on_lit(&mut self, id: Id, lit: Lit, why: Why) -> Result<(), Halt> {
        let entry = &self.theory[lit];
        let (implied, clauses, pushes) = (entry.implies.len(), entry.clauses.len(), !entry.universals.is_empty());
        self.spend(1 + implied + clauses)?;
        for index in 0..implied {
            self.add(id, self.theory[lit].implies[index], &[why])?;
        }
        for index in 0..clauses {
            let (clause, node) = (self.theory[lit].clauses[index], &self.graph[id]);
            let body = &self.theory.clauses[clause as usize].body;
            if body.iter().all(|&other| other == lit || node.has(other).is_some())
                && let Need::Choice(_) = self.apply_clause(id, clause)?
            {
                self.graph[id].disjunctions.push(clause);
                self.graph.log(Change::Disjunction(id));
                self.graph.enqueue(id);
            }
        }
        if pushes || self.theory[lit].is_counted {
            self.tell_neighbours(id, lit, why)?;
        }
        self.match_lit(id, lit, why)?;
        if let Kind::Alarm(role) = self.theory[lit].kind {
            self.doubt(Doubt::Chain(role));
        }
        if let Kind::Nominal(name) = self.theory[lit].kind
            && self.graph.is_alive(id)
        {
            let (named, mut reasons) = (self.node(name)?, Reasons::from_slice(&[why, Why::CERTAIN]));
            let named = self.graph.find(named, &mut reasons);
            if self.graph[id].count > 1 {
                return self.clash(reasons.into_iter().chain([self.graph[id].birth]));
            }
            self.merge(id, named, &reasons)?;
        }
        Ok(())
    }

    fn tell_neighbours(&mut self, id: Id, lit: Lit, why: Why) -> Result<(), Halt> {
        let (pushes, is_counted) = (!self.theory[lit].universals.is_empty(), self.theory[lit].is_counted);
        let (degree, mut last) = (self.graph[id].edges.len(), None);
        self.spend(degree)?;
        for index in 0..degree {
            let edge = self.graph[id].edges[index];
            // Edges of one role tend to come together.
            let targets = match &last {
                _ if !pushes => 0..0,
                Some((role, targets)) if *role == edge.role => std::ops::Range::clone(targets),
                _ => last.insert((edge.role, self.theory.step(lit, edge.role, &self.budget)?)).1.clone(),
            };
            if (is_counted || !targets.is_empty()) && self.graph.is_alive(edge.to) {
                self.hand_on(id, edge, targets, why)?;
                if is_counted && !self.graph[edge.to].restrictions.is_empty() {
                    self.graph.enqueue(edge.to);
                }
            }
        }
        Ok(())
    }

    /// Adds the one literal of the head that is left, or fails if none is.
    pub(super) fn apply_clause(&mut self, id: Id, clause: u32) -> Result<Need, Halt> {
        let (mut reasons, mut best, mut open) = (Reasons::new(), None, 0);
        for index in 0..self.theory.clauses[clause as usize].head.len() {
            let lit = self.theory.clauses[clause as usize].head[index];
            if self.graph[id].has(lit).is_some() {
                return Ok(Need::Nothing);
            }
            if let Some(why) = self.refuted(id, lit) {
                reasons.push(why);
                continue;
            }
            let entry = &self.theory[lit];
            // A class would be one more candidate to rule out, a new node more to expand, and a merge can change much.
            let cost = match entry.kind {
                Kind::Range(_) if self.graph[id].sort != Sort::Value => return Ok(Need::Nothing),
                Kind::Range(_) => 0,
                Kind::AtMost(bound) if self.counted(id, bound).len() > bound.count as usize => 4,
                Kind::Plain | Kind::AtMost(_) | Kind::Loop(_) | Kind::Alarm(_) => 1,
                Kind::AtLeast(_) => 2,
                Kind::Class | Kind::Nominal(_) => 3,
            };
            best = Some(best.unwrap_or((u32::MAX, 0, lit)).min((entry.failures, cost, lit)));
            open += 1;
        }
        if let (2.., Some((.., lit))) = (open, best) {
            return Ok(Need::Choice(lit));
        }
        reasons.extend(self.theory.clauses[clause as usize].body.iter().filter_map(|&lit| self.graph[id].has(lit)));
        match best {
            Some((.., lit)) => self.add(id, lit, &reasons).map(|()| Need::Forced),
            None => self.clash(reasons),
        }
    }
}
