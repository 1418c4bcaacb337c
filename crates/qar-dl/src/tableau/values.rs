//! Data values. An invented one stays unnamed while its ranges leave it a value of its own, and else is one of few literals.

use qar_value::{Extent, ValueSet};

use super::search::Choice;
use super::{Doubt, Halt, Id, Reasons, Sort, Tableau, Why};
use crate::theory::{Kind, Lit};

impl Tableau<'_> {
    /// Whether the node is in the range, unless that is open.
    pub(super) fn is_in_range(&mut self, id: Id, range: usize) -> Option<bool> {
        let node = &self.graph[id];
        match (node.is_data(), node.name) {
            (false, _) => Some(false),
            (true, _) if range == 0 => Some(true),
            (true, None) => None,
            (true, Some(name)) => self.theory.ranges[range].0.contains(self.names.constant(name)).or_else(|| {
                self.doubt(Doubt::Range(range));
                None
            }),
        }
    }

    /// A new value of the node may have used up the choices of the others.
    pub(super) fn choose_values_of(&mut self, id: Id) -> Result<bool, Halt> {
        let invents = |&(lit, _): &(Lit, Why)| matches!(self.theory[lit].kind, Kind::AtLeast(bound) if self.theory.is_about_data(bound));
        if !self.graph[id].restrictions.iter().any(invents) {
            return Ok(false);
        }
        let values = self.graph.edges(id).map(|edge| edge.to).filter(|&to| self.graph[to].sort == Sort::Value);
        for value in Vec::from_iter(values) {
            if self.choose_value(value)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// How many values the node's may have to differ from, with its own.
    fn rivals(&self, id: Id) -> usize {
        let (rules, roles) = (&self.theory.rules, &self.theory.roles);
        let is_joined = |role: &_| rules.by_role.contains_key(role) || roles.joined.contains(role);
        let is_read = |role| roles.above(roles.inverse(role)).iter().any(is_joined);
        let mut values = Vec::new();
        for owner in self.graph.edges(id) {
            values.extend(self.graph.edges(owner.to).map(|edge| edge.to).filter(|&to| self.graph[to].is_data()));
        }
        values.sort_unstable();
        values.dedup();
        let siblings: usize = values.into_iter().map(|value| self.graph[value].count as usize).sum();
        // A key, a rule or a query can compare it with any other.
        let is_shared = self.graph.edges(id).any(|edge| is_read(edge.role));
        siblings + if is_shared { self.graph.nodes.len().next_power_of_two() } else { 0 }
    }

    pub(super) fn choose_value(&mut self, id: Id) -> Result<bool, Halt> {
        let ranges = self.graph[id].label.iter().filter(|it| matches!(self.theory[it.0].kind, Kind::Range(_)));
        let mut ranges = Vec::from_iter(ranges.copied());
        ranges.sort_unstable();
        let (lits, mut reasons): (Vec<_>, Reasons) = ranges.into_iter().unzip();
        let number = |lit: Lit| if let Kind::Range(range) = self.theory[lit].kind { range } else { 0 };
        let (last, most) = (lits.last().copied().map_or(0, number), self.rivals(id));
        let extent = self.extents.entry((lits, most)).or_insert_with_key(|(lits, most)| {
            let meet = |all: ValueSet, &lit: &Lit| match &self.theory.ranges[number(lit)].0 {
                values if lit.is_positive() => all.and(values),
                values => all.and(&values.not()),
            };
            lits.iter().fold(ValueSet::all(), meet).extent(*most)
        });
        let values = match extent {
            Extent::Many => return Ok(false),
            Extent::Few(values) => Vec::from_iter(values.iter().map(|value| self.names.of(value.as_deref()))),
            Extent::Unknown => {
                self.doubt(Doubt::Range(last));
                return Ok(false);
            }
        };
        self.spend(values.len())?;
        let (count, mut open) = (self.graph[id].count as usize, Vec::new());
        for name in values {
            match self.graph.node_named(name).and_then(|literal| self.differ(id, literal)) {
                Some(apart) => reasons.extend(apart),
                None => open.push(name),
            }
        }
        reasons.extend((count > 1).then_some(self.graph[id].birth));
        if open.len() < count {
            return self.clash(reasons);
        }
        let literal = self.node(open[0])?;
        if open.len() > count {
            return self.decide(Choice::Same([id, literal]));
        }
        reasons.push(Why::CERTAIN);
        let one = self.single(id)?;
        self.merge(one, literal, &reasons).map(|()| true)
    }
}
