//! Data values. An invented one stays unnamed while its ranges leave it a value of its own, and else is one of few literals.

use qar_value::{Extent, ValueSet};

use super::search::Choice;
use super::{Doubt, Halt, Id, Reasons, Sort, Tableau, Why};
use crate::names::Name;
use crate::theory::{Kind, Lit, Theory};

/// A range with more values than this has more than any input can use up.
const ENDLESS: usize = 1 << 31;

/// The values that some ranges have in common.
#[derive(Debug)]
pub(super) struct Meet {
    extent: Extent,
    is_endless: bool,
    /// If they are few, some of the ranges that leave no more. A clash then rests on fewer decisions.
    needed: Vec<Lit>,
}

fn number(theory: &Theory, range: Lit) -> usize {
    if let Kind::Range(number) = theory[range].kind { number } else { 0 }
}

impl Meet {
    fn of(ranges: &[Lit], most: usize, theory: &Theory) -> Self {
        let meet = |all: &ValueSet, lit: Lit| match &theory.ranges[number(theory, lit)] {
            values if lit.is_positive() => all.and(values),
            values => all.and(&values.not()),
        };
        // What the first so many ranges have in common.
        let mut firsts = vec![ValueSet::all()];
        ranges.iter().enumerate().for_each(|(index, &lit)| firsts.push(meet(&firsts[index], lit)));
        let (all, mut needed) = (&firsts[ranges.len()], Vec::new());
        let (extent, is_endless) = (all.extent(most), all.has_more_than(ENDLESS));
        if let Extent::Few(values) = &extent {
            let mut kept = ValueSet::all();
            for (&lit, before) in ranges.iter().zip(&firsts).rev() {
                if !matches!(before.and(&kept).extent(values.len()), Extent::Few(_)) {
                    kept = meet(&kept, lit);
                    needed.push(lit);
                }
            }
        }
        Self { extent, is_endless, needed }
    }
}

impl Tableau<'_> {
    /// Whether the node is in the range, unless that is open.
    pub(super) fn is_in_range(&mut self, id: Id, range: usize) -> Option<bool> {
        let node = &self.graph[id];
        match (node.is_data(), node.name) {
            (false, _) => Some(false),
            (true, _) if range == 0 => Some(true),
            (true, None) => None,
            (true, Some(name)) => self.theory.ranges[range].contains(self.names.constant(name)).or_else(|| {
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

    /// How many values its owner has, with its own. It may have to differ from them all.
    fn siblings(&self, id: Id) -> usize {
        let others = self.graph[id].parent.into_iter().flat_map(|owner| self.graph.edges(owner)).map(|edge| edge.to);
        let mut values = Vec::from_iter(others.filter(|&other| self.graph[other].is_data()));
        values.sort_unstable();
        values.dedup();
        values.into_iter().map(|value| self.graph[value].count as usize).sum()
    }

    /// Whether a key, a rule or a query can compare it with the values of other individuals.
    fn is_shared(&self, id: Id) -> bool {
        let (rules, roles) = (&self.theory.rules, &self.theory.roles);
        let is_joined = |role: &_| rules.by_role.contains_key(role) || roles.joined.contains(role);
        self.graph.edges(id).any(|edge| roles.above(roles.inverse(edge.role)).iter().any(is_joined))
    }

    /// Names a shared value that may have to differ from more others than its ranges allow, now that all are there.
    pub(super) fn choose_shared_value(&mut self) -> Result<bool, Halt> {
        let graph = &mut self.graph;
        let mut shared = Vec::from_iter(graph.shared.iter().copied().filter(|id| id.index() < graph.nodes.len()));
        shared.retain(|&id| graph.is_alive(id) && graph[id].sort == Sort::Value);
        if shared.is_empty() {
            return Ok(false);
        }
        let values = graph.nodes.iter().filter(|node| node.is_data() && node.is_alive());
        let all: usize = values.map(|node| node.count as usize).sum();
        self.spend(shared.len() + self.graph.nodes.len() / 4)?;
        for id in shared {
            // Rounded up, so that the extents that are kept serve more often.
            if self.is_shared(id) && self.choose_among(id, all.next_power_of_two())? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    pub(super) fn choose_value(&mut self, id: Id) -> Result<bool, Halt> {
        self.spend(self.graph[id].parent.map_or(0, |owner| self.graph[owner].edges.len()))?;
        self.choose_among(id, self.siblings(id))
    }

    /// Takes a step towards a literal for the node, unless its ranges have more values than it has `rivals`.
    fn choose_among(&mut self, id: Id, rivals: usize) -> Result<bool, Halt> {
        let ranges = self.graph[id].label.iter().filter(|it| matches!(self.theory[it.0].kind, Kind::Range(_)));
        let mut ranges = Vec::from_iter(ranges.copied());
        ranges.sort_unstable();
        let lits = Vec::from_iter(ranges.iter().map(|range| range.0));
        let last = lits.last().map_or(0, |&lit| number(&self.theory, lit));
        self.spend(lits.len())?;
        let meet =
            self.extents.entry((lits, rivals)).or_insert_with_key(|(lits, _)| Meet::of(lits, rivals, &self.theory));
        match &meet.extent {
            Extent::Few(values) => {
                let values = Vec::from_iter(values.iter().map(|value| self.names.of(value.as_deref())));
                ranges.retain(|range| meet.needed.contains(&range.0));
                self.check_room(id, &ranges, &values)?;
                return self.choose_literal(id, values, ranges.into_iter().map(|range| range.1).collect());
            }
            Extent::Many if meet.is_endless => {}
            Extent::Many => {
                self.has_open_values = true;
                self.graph.shared.extend(self.is_shared(id).then_some(id));
            }
            Extent::Unknown => self.doubt(Doubt::Range(last)),
        }
        Ok(false)
    }

    /// Fails if more values of one group are in these ranges than the ranges have. Decisions would try every order.
    fn check_room(&mut self, id: Id, ranges: &[(Lit, Why)], values: &[Name]) -> Result<(), Halt> {
        let graph = &self.graph;
        let (Some(owner), Some(&(group, _))) = (graph[id].parent, graph[id].groups.first()) else { return Ok(()) };
        let in_group = |other: Id| graph[other].groups.iter().find(|it| it.0 == group).map(|it| it.1);
        let mut reasons = Vec::from_iter(values.iter().filter_map(|&name| in_group(graph.node_named(name)?)));
        let (mut needed, mut others) = (reasons.len(), Vec::from_iter(graph.edges(owner).map(|edge| edge.to)));
        others.sort_unstable();
        others.dedup();
        for other in others.into_iter().filter(|&other| graph[other].sort == Sort::Value) {
            let within = ranges.iter().map(|range| graph[other].has(range.0));
            if let Some(why) = within.chain([in_group(other), Some(graph[other].birth)]).collect::<Option<Reasons>>() {
                needed += graph[other].count as usize;
                reasons.extend(why);
            }
        }
        if needed > values.len() { self.clash(reasons) } else { Ok(()) }
    }

    /// For these reasons, each element of the node is one of the values.
    fn choose_literal(&mut self, id: Id, values: Vec<Name>, mut reasons: Reasons) -> Result<bool, Halt> {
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
        if open.len() > count {
            let literal = self.node(open[0])?;
            return self.decide(Choice::Same([id, literal]));
        }
        let why = [self.graph.record(None, &reasons), Why::CERTAIN];
        for name in open {
            let (one, literal) = (self.single(id)?, self.node(name)?);
            self.merge(one, literal, &why)?;
        }
        Ok(true)
    }
}
