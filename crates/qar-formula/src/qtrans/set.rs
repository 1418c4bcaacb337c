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
        if let Some(place) = self.place(&member) {
            return place;
        }
        if self.members.len() == SCANNED {
            self.places = Some(self.members.iter().cloned().zip(0..).collect());
        }
        if let Some(places) = &mut self.places {
            places.insert(member.clone(), self.members.len());
        }
        self.members.push(member);
        self.members.len() - 1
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
        let mut set = Self::new();
        for member in members {
            set.insert(member);
        }
        set
    }
}
