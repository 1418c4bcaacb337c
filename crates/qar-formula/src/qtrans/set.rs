//! A set that numbers its members in the order of their arrival.

use std::hash::{BuildHasher, Hash};
use std::ops::Deref;

use hashbrown::{DefaultHashBuilder, HashTable};
use smallvec::SmallVec;

/// Nearly all sets here are this small, and a scan beats a table on them.
const SCANNED: usize = 16;

#[derive(Debug)]
pub(super) struct OrderedSet<T> {
    members: SmallVec<[T; 8]>,
    /// The members' numbers alone, so that the table of a long formula still fits the cache.
    places: Option<(HashTable<u32>, DefaultHashBuilder)>,
}

impl<T: Eq + Hash> OrderedSet<T> {
    pub fn new() -> Self {
        Self { members: SmallVec::new(), places: None }
    }

    /// An empty set that takes this many members without growing.
    pub fn with_capacity(capacity: usize) -> Self {
        let places = (capacity > SCANNED).then(|| (HashTable::with_capacity(capacity), Default::default()));
        Self { members: SmallVec::with_capacity(capacity), places }
    }

    pub fn place(&self, member: &T) -> Option<usize> {
        let Some((places, hasher)) = &self.places else { return self.members.iter().position(|other| other == member) };
        places.find(hasher.hash_one(member), |&place| self.members[place as usize] == *member).map(|&at| at as usize)
    }

    pub fn has(&self, member: &T) -> bool {
        self.place(member).is_some()
    }

    /// The member's number, which is new if the member is.
    pub fn insert(&mut self, member: T) -> usize {
        if let Some(place) = self.place(&member) {
            return place;
        }
        self.members.push(member);
        if self.members.len() > SCANNED || self.places.is_some() {
            let (places, hasher) = self.places.get_or_insert_default();
            let hash = |&place: &u32| hasher.hash_one(&self.members[place as usize]);
            for place in places.len() as u32..self.members.len() as u32 {
                places.insert_unique(hash(&place), place, hash);
            }
        }
        self.members.len() - 1
    }
}

impl<T> Deref for OrderedSet<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.members
    }
}

impl<T: Eq + Hash> FromIterator<T> for OrderedSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        let members = members.into_iter();
        let mut set = Self::with_capacity(members.size_hint().0);
        for member in members {
            set.insert(member);
        }
        set
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_stay_as_a_scan_gives_way_to_a_table() {
        for mut set in [OrderedSet::new(), OrderedSet::with_capacity(2 * SCANNED)] {
            for count in 0..5 * SCANNED {
                assert_eq!(set.place(&(7 * count)), None);
                assert!((0..=count).all(|place| set.insert(7 * place) == place));
                assert_eq!(set.len(), count + 1);
            }
        }
    }
}
