//! A set that numbers its members in the order of their arrival.

use std::hash::Hash;
use std::ops::Deref;

use hashbrown::HashMap;
use smallvec::SmallVec;

/// Nearly all sets here are this small, and a scan beats a table on them.
const SCANNED: usize = 16;

#[derive(Debug)]
pub(super) struct OrderedSet<T> {
    members: SmallVec<[T; 8]>,
    places: Option<HashMap<T, usize>>,
}

impl<T: Clone + Eq + Hash> OrderedSet<T> {
    pub fn new() -> Self {
        Self { members: SmallVec::new(), places: None }
    }

    /// An empty set that takes this many members without growing.
    pub fn with_capacity(capacity: usize) -> Self {
        let places = (capacity > SCANNED).then(|| HashMap::with_capacity(capacity));
        Self { members: SmallVec::with_capacity(capacity), places }
    }

    pub fn place(&self, member: &T) -> Option<usize> {
        match &self.places {
            Some(places) => places.get(member).copied(),
            None => self.members.iter().position(|other| other == member),
        }
    }

    pub fn has(&self, member: &T) -> bool {
        self.place(member).is_some()
    }

    /// The member's number, which is new if the member is.
    pub fn insert(&mut self, member: T) -> usize {
        let next = self.members.len();
        let place = match &mut self.places {
            Some(places) => *places.entry(member.clone()).or_insert(next),
            None => self.place(&member).unwrap_or(next),
        };
        if place == next {
            self.members.push(member);
            if next == SCANNED && self.places.is_none() {
                self.places = Some(self.members.iter().cloned().zip(0..).collect());
            }
        }
        place
    }
}

impl<T> Deref for OrderedSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.members
    }
}

impl<T: Clone + Eq + Hash> FromIterator<T> for OrderedSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        let members = members.into_iter();
        let mut set = Self::with_capacity(members.size_hint().0);
        for member in members {
            set.insert(member);
        }
        set
    }
}
