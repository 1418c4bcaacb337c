//! What a node needs beyond propagation: merges, decisions, and new neighbours, in that order.

use super::graph::Change;
use super::propagate::Need;
use super::search::Choice;
use super::{Halt, Id, Reach, Reasons, Sort, Tableau, Why};
use crate::theory::{Bound, Kind, Lit};

impl Tableau<'_> {
    /// Takes the next step for the node, and says whether there was one.
    pub(super) fn visit(&mut self, id: Id) -> Result<bool, Halt> {
        let node = &self.graph[id];
        if !node.is_alive() {
            return Ok(false);
        }
        self.spend(1 + node.restrictions.len() * (1 + node.edges.len() / 4))?;
        if self.add_fixed_edges(id)? || self.keep_bounds(id, false)? || self.try_wish(id)? {
            return Ok(true);
        }
        // A literal needs no decision about ranges, and a range that is empty must clash before the next one is chosen.
        if self.graph[id].sort == Sort::Value && self.choose_value(id)? {
            return Ok(true);
        }
        match self.next_need(id)? {
            Need::Forced => return Ok(true),
            Need::Choice(lit) if self.decide(Choice::Has(id, lit))? => return Ok(true),
            _ => {}
        }
        if self.keep_bounds(id, true)? {
            return Ok(true);
        }
        if self.graph[id].sort == Sort::Value {
            return Ok(false);
        }
        if self.lacks_neighbours(id) {
            if self.is_counted_by_a_root(id) {
                // That root is in the queue, and may merge the node away. So the node goes behind it.
                self.graph.visited += 1;
                self.promote(id);
                return Ok(true);
            }
            // A promoted node is never blocked, and it may take a decision to merge it.
            if self.reach == Reach::Certain && self.graph[id].sort == Sort::Root && self.graph[id].name.is_none() {
                return Ok(self.postpone());
            }
            if !self.seems_blocked(id)? {
                return self.expand(id);
            }
            self.graph[id].was_deferred = true;
        }
        self.choose_values_of(id)
    }

    /// Adds the edges to itself and to named individuals that the node asks for. They need no new node.
    fn add_fixed_edges(&mut self, id: Id) -> Result<bool, Halt> {
        let before = self.graph[id].edges.len();
        for index in 0..self.graph[id].restrictions.len() {
            let (lit, why) = self.graph[id].restrictions[index];
            let mut reasons = Reasons::from_slice(&[why]);
            let (role, to) = match self.theory[lit].kind {
                Kind::Loop(role) => (role, id),
                Kind::AtLeast(Bound { count: 1, role, filler })
                    if let Kind::Nominal(name) = self.theory[filler].kind =>
                {
                    let named = self.node(name)?;
                    reasons.push(Why::CERTAIN);
                    (role, self.graph.find(named, &mut reasons))
                }
                _ => continue,
            };
            if self.graph[id].count > 1 {
                return self.take_apart(id);
            }
            self.derive_edge(id, role, to, &reasons);
        }
        Ok(self.graph[id].edges.len() > before)
    }

    /// Gives one of the node's elements a node of its own. That waits while its parent may still have to merge some.
    fn take_apart(&mut self, id: Id) -> Result<bool, Halt> {
        if self.reach == Reach::Certain {
            return Ok(self.postpone());
        }
        self.single(id).map(|_| true)
    }

    fn keep_bounds(&mut self, id: Id, may_decide: bool) -> Result<bool, Halt> {
        for index in 0..self.graph[id].restrictions.len() {
            let (lit, why) = self.graph[id].restrictions[index];
            if let Kind::AtMost(bound) = self.theory[lit].kind
                && (bound.count > 1 || !may_decide)
                && self.limit(id, bound, why, may_decide)?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Applies a disjunction that has one case left, or else gives the case to try first.
    fn next_need(&mut self, id: Id) -> Result<Need, Halt> {
        let (before, count) = (self.graph[id].settled, self.graph[id].disjunctions.len() as u32);
        let (mut settled, mut need) = (before, Need::Nothing);
        self.spend((count - before) as usize)?;
        for index in before..count {
            match (self.apply_clause(id, self.graph[id].disjunctions[index as usize])?, &need) {
                (Need::Forced, _) => return Ok(Need::Forced),
                (Need::Nothing, Need::Nothing) => settled = index + 1,
                (choice, Need::Nothing) => need = choice,
                _ => {}
            }
        }
        if settled != before {
            self.graph[id].settled = settled;
            self.graph.log(Change::Settled(id, before));
        }
        Ok(need)
    }

    fn unserved(&self, id: Id, index: usize) -> Option<Bound> {
        let Kind::AtLeast(bound) = self.theory[self.graph[id].restrictions[index].0].kind else { return None };
        (!self.is_served(id, bound)).then_some(bound)
    }

    pub(super) fn lacks_neighbours(&self, id: Id) -> bool {
        (0..self.graph[id].restrictions.len()).any(|index| self.unserved(id, index).is_some())
    }

    /// Invents the neighbours that the node lacks. Each may turn out to serve the next need too.
    pub(super) fn expand(&mut self, id: Id) -> Result<bool, Halt> {
        if self.graph[id].count > 1 {
            return self.take_apart(id);
        }
        for index in 0..self.graph[id].restrictions.len() {
            if let Some(bound) = self.unserved(id, index).filter(|_| self.graph.is_alive(id)) {
                self.invent(id, bound, self.graph[id].restrictions[index].1)?;
                self.propagate()?;
            }
        }
        Ok(true)
    }

    fn invent(&mut self, parent: Id, bound: Bound, why: Why) -> Result<(), Halt> {
        let (sort, lits): (_, &[_]) = match self.theory.is_about_data(bound) {
            true => (Sort::Value, &[Lit::TOP, Lit::LITERAL, Lit::INVENTED]),
            false => (Sort::Tree, &Lit::OF_TREES),
        };
        let birth = self.graph.traced(None, &[why]);
        let child = self.graph.add_node(sort, Some(parent), bound.count, birth);
        self.link(parent, bound.role, child, birth);
        if bound.count > 1 {
            self.separate(&[child], birth)?;
        }
        lits.iter().chain([&bound.filler]).try_for_each(|&lit| self.add(child, lit, &[birth]))
    }
}
