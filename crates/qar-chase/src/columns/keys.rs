//! Rules that equate two values, as keys: rows that agree on some columns must agree on others.
//!
//! A group of n rows then costs n look-ups, where the rule itself has n² matches.

use hashbrown::hash_table::Entry;
use hashbrown::{HashSet, HashTable};
use qar_eval::hash;
use qar_program::{Atom, PredicateId};

#[derive(Debug)]
pub(crate) struct Key {
    pub predicate: PredicateId,
    pub columns: Vec<usize>,
    /// The columns that those determine, each with the statement that says so.
    pub values: Vec<(usize, Option<usize>)>,
}

/// The key's columns and the value's column, if the body is two rows of one predicate that agree on the key.
pub(super) fn as_key(body: &[Atom], sides: [u32; 2]) -> Option<(Vec<usize>, usize)> {
    let [first, second] = body else { return None };
    let pairs = Vec::from_iter(first.variables().zip(second.variables()));
    let columns = Vec::from_iter((0..pairs.len()).filter(|&column| pairs[column].0 == pairs[column].1));
    let value = pairs.iter().position(|&(left, right)| [left, right] == sides || [right, left] == sides)?;
    let variables: HashSet<u32> = first.variables().chain(second.variables()).collect();
    let has_no_other_join = variables.len() + columns.len() == 2 * pairs.len();
    (first.predicate() == second.predicate() && has_no_other_join).then_some((columns, value))
}

/// Variables such that, in all matches of the body that agree on them, both sides of the equation are one thing.
///
/// They are those that the atoms with the left side share with the others: any match of the former goes with any of the
/// latter. If an atom has both sides, the left side itself serves.
pub(super) fn split_at_key(body: &[Atom], [left, right]: [u32; 2]) -> Vec<u32> {
    let (near, far): (Vec<&Atom>, Vec<&Atom>) = body.iter().partition(|atom| atom.variables().any(|it| it == left));
    let mut shared = Vec::from_iter(near.into_iter().flat_map(Atom::variables));
    if shared.contains(&right) {
        return vec![left];
    }
    let far: HashSet<u32> = far.into_iter().flat_map(Atom::variables).collect();
    shared.retain(|variable| far.contains(variable));
    shared.sort_unstable();
    shared.dedup();
    shared
}

/// The first row that a key has seen for each value of its columns.
#[derive(Clone, Debug, Default)]
pub(super) struct Firsts {
    /// The predicate's rows before this position have been seen.
    pub seen: usize,
    /// Each first row's cells in the key's columns, and then in those of its values.
    cells: Vec<u32>,
    /// The number of each, and half of its hash, which saves most looks at the cells.
    numbers: HashTable<(u32, u32)>,
}

/// The hash that the table goes by.
fn spread(half: u32) -> u64 {
    u64::from(half).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(32)
}

impl Firsts {
    /// Makes room for so many more rows.
    pub fn reserve(&mut self, rows: usize) {
        self.numbers.reserve(rows, |&(_, half)| spread(half));
    }

    /// The values of an earlier row that agrees with this one on the key. Without one, this row is the first.
    #[inline]
    pub fn earlier(&mut self, key: &Key, row: &[u32]) -> Option<&[u32]> {
        let (own, width) = (key.columns.iter().map(|&column| row[column]), key.columns.len() + key.values.len());
        let (half, count) = (hash(own.clone()) as u32, self.numbers.len() as u32);
        let agrees = |&(number, other): &(u32, u32)| {
            other == half && own.clone().zip(&self.cells[number as usize * width..]).all(|(own, &cell)| own == cell)
        };
        match self.numbers.entry(spread(half), agrees, |&(_, half)| spread(half)) {
            Entry::Occupied(first) => Some(&self.cells[first.get().0 as usize * width..][key.columns.len()..width]),
            Entry::Vacant(place) => {
                place.insert((count, half));
                self.cells.extend(own);
                self.cells.extend(key.values.iter().map(|&(column, _)| row[column]));
                None
            }
        }
    }
}
