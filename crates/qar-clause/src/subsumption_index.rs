//! An index that narrows the search for subsuming and subsumed clauses.
//!
//! A clause's *keys* are a multiset: the signed predicate of each literal, and once each, the top
//! symbols of the arguments. A clause can only subsume one that has all its keys.

use qar_term::TermBank;
use smallvec::SmallVec;

use crate::trie::{Key, Trie, bit};
use crate::{ClauseId, Literal};

type Keys = SmallVec<[Key; 16]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Membership {
    Never,
    Present,
    Removed,
}

/// The clauses that have one key, each with the bits of all its keys.
#[derive(Clone, Debug, Default)]
struct Holders {
    clauses: Vec<(ClauseId, u64)>,
    /// How many of them were removed. They are swept out once they are half of the list.
    removed: usize,
}

impl Holders {
    fn sweep(&mut self, members: &[Membership]) {
        self.clauses.retain(|(id, _)| members[id.index()] == Membership::Present);
        self.removed = 0;
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct SubsumptionIndex {
    trie: Trie,
    by_key: Vec<Holders>,
    members: Vec<Membership>,
}

impl SubsumptionIndex {
    pub(crate) fn insert(&mut self, bank: &TermBank, id: ClauseId, literals: &[Literal]) {
        self.members.resize(self.members.len().max(id.index() + 1), Membership::Never);
        let before = self.members[id.index()];
        if before == Membership::Present {
            return;
        }
        let keys = keys(bank, literals);
        self.trie.clauses_mut(&keys).push(id);
        let bits = bits(&keys);
        let bound = keys.last().map_or(0, |&key| key as usize + 1);
        self.by_key.resize_with(self.by_key.len().max(bound), Holders::default);
        for key in distinct(&keys) {
            let holders = &mut self.by_key[key];
            // The entry of its first stay may still be there, and would come back to life.
            if before == Membership::Removed {
                holders.sweep(&self.members);
            }
            holders.clauses.push((id, bits));
        }
        self.members[id.index()] = Membership::Present;
    }

    pub(crate) fn remove(&mut self, bank: &TermBank, id: ClauseId, literals: &[Literal]) {
        if !self.contains(id) {
            return;
        }
        self.members[id.index()] = Membership::Removed;
        let keys = keys(bank, literals);
        self.trie.clauses_mut(&keys).retain(|other| *other != id);
        for key in distinct(&keys) {
            let holders = &mut self.by_key[key];
            holders.removed += 1;
            if 2 * holders.removed > holders.clauses.len() {
                holders.sweep(&self.members);
            }
        }
    }

    #[inline]
    pub(crate) fn contains(&self, id: ClauseId) -> bool {
        self.members.get(id.index()) == Some(&Membership::Present)
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = ClauseId> {
        (0..self.members.len()).map(ClauseId::new).filter(|&id| self.contains(id))
    }

    /// The first clause that may subsume these literals and passes the test.
    pub(crate) fn find_general(
        &self,
        bank: &TermBank,
        literals: &[Literal],
        mut test: impl FnMut(ClauseId) -> bool,
    ) -> Option<ClauseId> {
        let wanted: SmallVec<[(Key, bool); 32]> = keys(bank, literals).iter().map(|&key| (key, false)).collect();
        self.trie.find_subset(&wanted, |id, _| test(id).then_some(id))
    }

    /// Like [`Self::find_general`]. The clauses that may cut a literal go to `cutter` on the way.
    pub(crate) fn find_general_or_cutters(
        &self,
        bank: &TermBank,
        literals: &[Literal],
        mut test: impl FnMut(ClauseId) -> bool,
        mut cutter: impl FnMut(ClauseId),
    ) -> Option<ClauseId> {
        let own = keys(bank, literals);
        let complements = literals.iter().map(|literal| predicate_key(bank, literal.complement()));
        let mut wanted: SmallVec<[(Key, bool); 32]> =
            own.iter().map(|&key| (key, false)).chain(complements.map(|key| (key, true))).collect();
        wanted.sort_unstable();
        let both_signs = own.windows(2).any(|pair| pair[0] ^ 1 == pair[1]);
        self.trie.find_subset(&wanted, |id, has_complement| {
            if has_complement || both_signs {
                cutter(id);
            }
            (!has_complement && test(id)).then_some(id)
        })
    }

    /// The clauses that these literals may subsume, in the order of insertion. None, for no literals.
    pub(crate) fn specific(&self, bank: &TermBank, literals: &[Literal]) -> impl Iterator<Item = ClauseId> {
        let keys = keys(bank, literals);
        let bits = bits(&keys);
        let holders = |key: usize| self.by_key.get(key).map_or(&[][..], |holders| &holders.clauses);
        let rarest = distinct(&keys).map(holders).min_by_key(|list| list.len()).unwrap_or_default();
        let possible = rarest.iter().filter(move |(_, other_bits)| bits & !other_bits == 0);
        possible.map(|&(id, _)| id).filter(|&id| self.contains(id))
    }
}

fn predicate_key(bank: &TermBank, literal: Literal) -> Key {
    2 * literal.predicate(bank).index() as Key + Key::from(literal.is_positive())
}

fn keys(bank: &TermBank, literals: &[Literal]) -> Keys {
    let arguments = literals.iter().flat_map(|literal| bank.args(literal.atom()));
    let mut keys: Keys = arguments.filter_map(|&argument| Some(2 * bank.head(argument)?.index() as Key)).collect();
    keys.sort_unstable();
    keys.dedup();
    keys.extend(literals.iter().map(|&literal| predicate_key(bank, literal)));
    keys.sort_unstable();
    keys
}

fn distinct(keys: &[Key]) -> impl Iterator<Item = usize> {
    keys.chunk_by(Key::eq).map(|run| run[0] as usize)
}

/// One bit for each key and each repeat of it.
fn bits(keys: &[Key]) -> u64 {
    let repeats = keys.chunk_by(Key::eq).flat_map(|run| (0..).zip(run));
    repeats.fold(0, |bits, (repeat, &key)| bits | bit(key).rotate_left(repeat))
}
