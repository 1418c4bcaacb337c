//! The model so far: nodes and edges, why each holds, and how to take them back.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};

use super::node::{Edge, Id, Life, Node, Sort};
use super::search::Decision;
use super::{Doubt, Instance};
use crate::Role;
use crate::names::Name;
use crate::theory::{Lit, Theory};

/// The number of a [`Record`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Why(pub u32);

impl Why {
    /// That of what rests on no decision, and whose derivation is not kept.
    pub const CERTAIN: Self = Self(0);
}

/// What something in the graph was derived from.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Record {
    /// The literal, if it is about one.
    pub about: Option<(Id, Lit)>,
    /// The depths of the first and the last decision that it rests on.
    pub levels: [u32; 2],
    /// Where its premises end in [`Graph::premises`].
    end: u32,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Change {
    Lit(Id, Lit),
    Edge(Id),
    DerivedEdge(Id, Role, Id),
    Disjunction(Id),
    Settled(Id, u32),
    Group(Id),
    Died(Id),
    Promoted(Id),
    /// One of its elements got a node of its own.
    Split(Id),
}

/// The lengths to go back to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    pub nodes: usize,
    pub records: usize,
    trail: usize,
    queue: [usize; 2],
    instances: [usize; 2],
    doubt: Option<Doubt>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    pub nodes: Vec<Node>,
    /// Whether each node is alive. Most walks over edges need no more of a neighbour, and this fits the cache.
    alive: Vec<bool>,
    /// The node that was made for each name.
    pub node_of: Vec<Option<Id>>,
    pub derived_edges: HashSet<(Id, Role, Id)>,
    pub records: Vec<Record>,
    premises: Vec<Why>,
    /// The changes since the first decision.
    trail: Vec<Change>,
    pub decisions: Vec<Decision>,
    /// The nodes to visit, from `visited` on.
    pub queue: Vec<Id>,
    pub visited: usize,
    /// The matches of rules that wait for a decision, from `applied` on.
    pub instances: Vec<Instance>,
    pub applied: usize,
    /// The nodes whose visit, while there was no decision, left something for later. A model needs a visit to each.
    /// The list only grows, since such a visit is never taken back.
    pub undecided: Vec<Id>,
    /// The unnamed values that others may have to differ from. Some may have been taken back.
    pub shared: BTreeSet<Id>,
    /// For each signature, a node that had it.
    pub blockers: HashMap<u64, Id>,
    /// No node before this one has changed in a way that blocking depends on.
    pub validated: usize,
    /// Whether a node that is not invented has changed.
    pub has_touched_roots: bool,
    /// Why the graph may be no model.
    pub doubt: Option<Doubt>,
}

impl std::ops::Index<Id> for Graph {
    type Output = Node;

    fn index(&self, id: Id) -> &Node {
        &self.nodes[id.index()]
    }
}

impl std::ops::IndexMut<Id> for Graph {
    fn index_mut(&mut self, id: Id) -> &mut Node {
        &mut self.nodes[id.index()]
    }
}

impl Graph {
    pub fn new() -> Self {
        Self { records: vec![Record { about: None, levels: [u32::MAX, 0], end: 0 }], ..Self::default() }
    }

    pub fn ids(&self) -> impl Iterator<Item = Id> + use<> {
        (0..self.nodes.len() as u32).map(Id)
    }

    pub fn add_node(&mut self, sort: Sort, parent: Option<Id>, count: u32, birth: Why) -> Id {
        self.alive.push(true);
        self.nodes.push(Node::new(sort, parent, count, birth));
        Id(self.nodes.len() as u32 - 1)
    }

    pub fn is_alive(&self, id: Id) -> bool {
        self.alive[id.index()]
    }

    pub fn set_life(&mut self, id: Id, life: Life) {
        (self[id].life, self.alive[id.index()]) = (life, life == Life::Alive);
    }

    /// The node that was made for a name.
    pub fn node_named(&self, name: Name) -> Option<Id> {
        *self.node_of.get(name.index())?
    }

    /// The node that this one was merged into, or itself. The merges are added to `reasons`.
    pub fn find(&self, mut id: Id, reasons: &mut impl Extend<Why>) -> Id {
        while !self.is_alive(id)
            && let Life::Merged(into, why) = self[id].life
        {
            reasons.extend([why]);
            id = into;
        }
        id
    }

    /// The edges to nodes that are alive.
    pub fn edges(&self, id: Id) -> impl Iterator<Item = Edge> {
        self[id].edges.iter().copied().filter(|edge| self.is_alive(edge.to))
    }

    /// The first and the last decision that these rest on.
    pub fn levels(&self, premises: &[Why]) -> [u32; 2] {
        let levels = premises.iter().map(|why| self.records[why.0 as usize].levels);
        levels.fold([u32::MAX, 0], |[first, last], [from, to]| [first.min(from), last.max(to)])
    }

    pub fn is_certain(&self, why: Why) -> bool {
        why == Why::CERTAIN || self.records[why.0 as usize].levels[1] == 0
    }

    /// A derivation is kept if it rests on a decision, or if it runs within a tree, where lemmas are learnt from it.
    pub fn record(&mut self, about: Option<(Id, Lit)>, premises: &[Why]) -> Why {
        let is_of_root = about.is_some_and(|(id, _)| !self[id].is_invented());
        if premises.iter().all(|&why| why == Why::CERTAIN || is_of_root && self.is_certain(why)) {
            return Why::CERTAIN;
        }
        self.traced(about, premises)
    }

    pub fn traced(&mut self, about: Option<(Id, Lit)>, premises: &[Why]) -> Why {
        self.premises.extend(premises);
        self.push_record(about, self.levels(premises))
    }

    pub fn push_record(&mut self, about: Option<(Id, Lit)>, levels: [u32; 2]) -> Why {
        self.records.push(Record { about, levels, end: self.premises.len() as u32 });
        Why(self.records.len() as u32 - 1)
    }

    pub fn premises(&self, why: Why) -> &[Why] {
        let index = why.0 as usize;
        &self.premises[self.records[index.saturating_sub(1)].end as usize..self.records[index].end as usize]
    }

    pub fn enqueue(&mut self, id: Id) {
        let at = self[id].queued_at as usize;
        if at < self.visited || self.queue.get(at) != Some(&id) {
            self[id].queued_at = self.queue.len() as u32;
            self.queue.push(id);
        }
    }

    /// Notes a change that was just made.
    pub fn log(&mut self, change: Change) {
        self.touch(change);
        if !self.decisions.is_empty() {
            self.trail.push(change);
        }
    }

    fn touch(&mut self, change: Change) {
        let (id, concerns_children) = match change {
            Change::Lit(id, _) | Change::Died(id) | Change::Promoted(id) => (id, true),
            Change::Edge(id) | Change::Group(id) | Change::Split(id) => (id, false),
            Change::DerivedEdge(..) | Change::Disjunction(_) | Change::Settled(..) => return,
        };
        let is_invented = self[id].is_invented();
        self.has_touched_roots |= !is_invented;
        if is_invented {
            self.validated = self.validated.min(id.index());
        } else if concerns_children && !self[id].is_data() {
            self.validated = 0;
        }
    }

    pub fn mark(&self) -> Mark {
        Mark {
            nodes: self.nodes.len(),
            records: self.records.len(),
            trail: self.trail.len(),
            queue: [self.queue.len(), self.visited],
            instances: [self.instances.len(), self.applied],
            doubt: self.doubt,
        }
    }

    /// Takes back all decisions but so many, and all that came after them.
    pub fn undo(&mut self, depth: usize, theory: &Theory) {
        let Some(mark) = self.decisions.get(depth).map(|decision| decision.mark) else { return };
        while let Some(change) = self.trail.get(mark.trail..).and_then(<[_]>::last).copied() {
            self.trail.pop();
            self.touch(change);
            self.revert(change, mark.nodes, theory);
        }
        self.decisions.truncate(depth);
        self.nodes.drain(mark.nodes..).filter_map(|node| node.name).for_each(|name| self.node_of[name.index()] = None);
        self.alive.truncate(mark.nodes);
        self.validated = self.validated.min(mark.nodes);
        self.records.truncate(mark.records);
        self.premises.truncate(self.records.last().map_or(0, |record| record.end as usize));
        self.queue.truncate(mark.queue[0]);
        self.instances.truncate(mark.instances[0]);
        (self.visited, self.applied, self.doubt) = (mark.queue[1], mark.instances[1], mark.doubt);
    }

    /// The nodes from `kept` on are about to go as a whole.
    fn revert(&mut self, change: Change, kept: usize, theory: &Theory) {
        match change {
            Change::Lit(id, _) if id.index() >= kept => {}
            Change::Lit(id, lit) => {
                let node = &mut self[id];
                _ = node.label.find_entry(lit.hash(), |entry| entry.0 == lit).map(|entry| entry.remove());
                node.hash = node.hash.wrapping_sub(if lit.is_positive() { lit.hash() } else { 0 });
                node.universals.pop_if(|_| !theory[lit].universals.is_empty());
                node.restrictions.pop_if(|_| theory[lit].is_restriction());
            }
            Change::Edge(id) => drop(self[id].edges.pop()),
            Change::DerivedEdge(from, role, to) => drop(self.derived_edges.remove(&(from, role, to))),
            Change::Disjunction(id) => drop(self[id].disjunctions.pop()),
            Change::Settled(id, before) => self[id].settled = before,
            Change::Group(id) => drop(self[id].groups.pop()),
            Change::Died(id) => self.set_life(id, Life::Alive),
            Change::Promoted(id) => self[id].sort = if self[id].is_data() { Sort::Value } else { Sort::Tree },
            Change::Split(id) => self[id].count += 1,
        }
    }
}
