//! An element of the model, with its literals and edges.

use hashbrown::HashTable;

use super::Why;
use crate::Role;
use crate::names::Name;
use crate::theory::Lit;

/// The number of a [`Node`]. An ancestor has a lower one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(pub u32);

impl Id {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One end's view of an edge. The other has it with the inverse role.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Edge {
    pub role: Role,
    pub to: Id,
    pub why: Why,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    /// A stated value. It is shared by all who have it.
    Literal,
    /// An individual that exists just once, and is never blocked.
    Root,
    /// An invented individual. The model may have many copies of it.
    Tree,
    /// An invented data value.
    Value,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Life {
    Alive,
    Merged(Id, Why),
    /// An ancestor was merged.
    Pruned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Blocking {
    Open,
    /// The model has a copy of that node in its place.
    By(Id),
    /// An ancestor is blocked, so it is not in the model.
    Below,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub label: HashTable<(Lit, Why)>,
    /// The sum of the hashes of its atoms.
    pub hash: u64,
    pub edges: Vec<Edge>,
    /// Its atoms that act across edges.
    pub universals: Vec<(Lit, Why)>,
    /// Its atoms that ask for neighbours, or bound them.
    pub restrictions: Vec<(Lit, Why)>,
    /// The clauses whose body it has, and whose head was open then.
    pub disjunctions: Vec<u32>,
    /// So many of those are known to be satisfied.
    pub settled: u32,
    /// Two nodes of one group are different things.
    pub groups: Vec<(u32, Why)>,
    pub parent: Option<Id>,
    pub birth: Why,
    /// It stands for so many different elements that are alike so far. If more than one, it has only edges to its parent.
    pub count: u32,
    pub name: Option<Name>,
    pub sort: Sort,
    pub life: Life,
    /// As of the last validation.
    pub blocking: Blocking,
    /// Whether it ever went without neighbours that it asks for, since it seemed blocked. Validation looks at
    /// these, so it is never reset: taking a decision back can take the neighbours away again.
    pub was_deferred: bool,
    /// Its last place in the queue.
    pub queued_at: u32,
}

impl Node {
    pub fn new(sort: Sort, parent: Option<Id>, count: u32, birth: Why) -> Self {
        let (label, edges, universals, restrictions, disjunctions, groups) = Default::default();
        Self {
            label,
            hash: 0,
            edges,
            universals,
            restrictions,
            disjunctions,
            settled: 0,
            groups,
            parent,
            birth,
            count,
            name: None,
            sort,
            life: Life::Alive,
            blocking: Blocking::Open,
            was_deferred: false,
            queued_at: u32::MAX,
        }
    }

    pub fn has(&self, lit: Lit) -> Option<Why> {
        self.label.find(lit.hash(), |entry| entry.0 == lit).map(|entry| entry.1)
    }

    pub fn is_alive(&self) -> bool {
        self.life == Life::Alive
    }

    pub fn is_invented(&self) -> bool {
        matches!(self.sort, Sort::Tree | Sort::Value)
    }

    pub fn is_data(&self) -> bool {
        matches!(self.sort, Sort::Literal | Sort::Value)
    }

    pub fn is_child_of(&self, parent: Id) -> bool {
        self.is_invented() && self.parent == Some(parent)
    }
}
