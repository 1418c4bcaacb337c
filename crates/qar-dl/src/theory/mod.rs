//! The axioms as the tableau uses them: clauses about one node, and atoms that act on its neighbours.

mod chains;
mod normalize;
mod ranges;
mod roles;
mod rules;
mod steps;
mod told;

use std::ops::{Not, Range};

use hashbrown::HashMap;
use qar_value::ValueSet;

pub(crate) use self::roles::Roles;
pub(crate) use self::rules::{Condition, Effect, Plan, Rules, Slot};
use self::steps::Steps;
use crate::Role;
use crate::names::Name;

/// An atom or its negation. An atom is true of a node just if the node has it; a negation only forbids that.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lit(u32);

impl Lit {
    /// Every node has it.
    pub const TOP: Self = Self(0);
    pub const THING: Self = Self(2);
    pub const NAMED: Self = Self(4);
    pub const LITERAL: Self = Self(6);
    /// The literals, and the individuals that the input has, with a name or without.
    pub const STATED: Self = Self(8);
    /// The other nodes. Only alarms depend on it.
    pub const INVENTED: Self = Self(10);
    /// What each invented individual has from the start.
    pub const OF_TREES: [Self; 3] = [Self::TOP, Self::THING, Self::INVENTED];

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The same on every machine, so that the search is too.
    pub fn hash(self) -> u64 {
        let product = u64::from(self.0 + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (product ^ product >> 32).wrapping_mul(0xD6E8_FEB8_6659_FD93).rotate_left(26)
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// A bound on the neighbours that have the filler.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bound {
    pub count: u32,
    pub role: Role,
    pub filler: Lit,
}

/// What a literal means beyond its clauses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Plain,
    /// A class of the input.
    Class,
    AtLeast(Bound),
    AtMost(Bound),
    Nominal(Name),
    Loop(Role),
    /// Both signs of a data range have this.
    Range(usize),
    /// The graph lacks an edge that a chain of this role makes, and that may matter.
    Alarm(Role),
}

/// Each edge of the role leads to a node with the target.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Universal {
    role: Role,
    target: Lit,
    /// Whether that is so for the paths that the role includes too.
    follows_paths: bool,
}

impl Universal {
    fn new(role: Role, target: Lit) -> Self {
        Self { role, target, follows_paths: true }
    }
}

/// All that follows when a node gets a literal.
#[derive(Debug, Default)]
pub(crate) struct Entry {
    pub kind: Kind,
    pub implies: Vec<Lit>,
    /// The clauses that have it in their body.
    pub clauses: Vec<u32>,
    pub universals: Vec<Universal>,
    /// For the roles of the edges met so far, in order: where [`Theory::step`] has what it hands on.
    steps: Vec<(Role, Range<u32>)>,
    /// For a class that has a definition: the atom of those who meet it. This one also unfolds it.
    pub recognised: Option<Lit>,
    /// Whether an upper bound counts the nodes that have it.
    pub is_counted: bool,
    /// How often it was chosen in vain.
    pub failures: u32,
    /// How often a node that is not invented got it.
    pub additions: u64,
    pub was_on_literal: bool,
}

impl Entry {
    /// Whether it needs edges to be added or merged.
    pub fn is_restriction(&self) -> bool {
        matches!(self.kind, Kind::AtLeast(_) | Kind::AtMost(_) | Kind::Loop(_))
    }
}

/// A node that has all of the body has one literal of the head.
#[derive(Debug)]
pub(crate) struct Clause {
    pub body: Box<[Lit]>,
    pub head: Box<[Lit]>,
}

#[derive(Debug)]
pub(crate) struct Theory {
    entries: Vec<Entry>,
    pub clauses: Vec<Clause>,
    pub roles: Roles,
    pub ranges: Vec<ValueSet>,
    /// The atom that says that a node has an edge of the role to itself.
    pub loops: HashMap<Role, Lit>,
    pub rules: Rules,
    steps: Steps,
}

impl std::ops::Index<Lit> for Theory {
    type Output = Entry;

    fn index(&self, lit: Lit) -> &Entry {
        &self.entries[lit.index()]
    }
}

impl std::ops::IndexMut<Lit> for Theory {
    fn index_mut(&mut self, lit: Lit) -> &mut Entry {
        &mut self.entries[lit.index()]
    }
}

impl Theory {
    pub fn fresh(&mut self, kind: Kind) -> Lit {
        let of_negation = if let Kind::Range(_) = kind { kind } else { Kind::Plain };
        self.entries.extend([kind, of_negation].map(|kind| Entry { kind, ..Entry::default() }));
        Lit(self.entries.len() as u32 - 2)
    }

    pub fn atoms(&self) -> impl Iterator<Item = Lit> + use<> {
        (0..self.entries.len() as u32).step_by(2).map(Lit)
    }

    /// One more than the greatest index of a literal.
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn add_clause(&mut self, body: &[Lit], head: &[Lit]) {
        if let (&[condition], &[conclusion]) = (body, head) {
            return self[condition].implies.push(conclusion);
        }
        let number = self.clauses.len() as u32;
        body.iter().for_each(|&lit| self[lit].clauses.push(number));
        self.clauses.push(Clause { body: body.into(), head: head.into() });
    }

    /// The atom that every member of a class has, given the one that makes a member.
    pub fn recognised(&self, class: Lit) -> Lit {
        self[class].recognised.unwrap_or(class)
    }

    /// Whether the values that it asks for are data values.
    pub fn is_about_data(&self, bound: Bound) -> bool {
        bound.filler.is_positive() && matches!(self[bound.filler].kind, Kind::Range(_))
    }
}
