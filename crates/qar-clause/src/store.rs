//! The set of kept clauses, indexed for subsumption.
//!
//! A clause's *keys* are a multiset: the signed predicate of each literal, and once each, the top symbols of the
//! arguments. A clause can only subsume one that has all its keys.

use qar_term::TermBank;
use smallvec::SmallVec;

use crate::trie::{Key, Trie, bit};
use crate::{ClauseId, Derivation, Literal, Subsumer};

type Keys = SmallVec<[Key; 16]>;

/// How a stored clause makes another one redundant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Redundancy {
    /// This clause subsumes it.
    Subsumed(ClauseId),
    /// This clause cuts its literal with this index, by subsumption resolution.
    Cut(ClauseId, usize),
}

/// A set of clauses of one [`Derivation`].
#[derive(Clone, Debug, Default)]
pub struct Store {
    trie: Trie,
    /// For each key, the clauses that have or had it, with the bits of all their keys.
    by_key: Vec<Vec<(ClauseId, u64)>>,
    members: Vec<Option<ClauseId>>,
    subsumer: Subsumer,
}

impl Store {
    /// An empty store.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a clause that has never been in the store.
    pub fn insert(&mut self, bank: &TermBank, derivation: &Derivation, id: ClauseId) {
        let keys = keys(bank, derivation.clause(id).literals());
        self.trie.clauses_mut(&keys).push(id);
        let bits = bits(&keys);
        self.by_key.resize_with(self.by_key.len().max(keys.last().map_or(0, |&key| key as usize + 1)), Vec::new);
        keys.chunk_by(Key::eq).for_each(|run| self.by_key[run[0] as usize].push((id, bits)));
        self.members.resize(self.members.len().max(id.index() + 1), None);
        self.members[id.index()] = Some(id);
    }

    /// Takes a clause out.
    pub fn remove(&mut self, bank: &TermBank, derivation: &Derivation, id: ClauseId) {
        if self.members.get_mut(id.index()).and_then(Option::take).is_some() {
            self.trie.clauses_mut(&keys(bank, derivation.clause(id).literals())).retain(|other| *other != id);
        }
    }

    /// Whether the clause is in the store.
    #[inline]
    pub fn contains(&self, id: ClauseId) -> bool {
        is_member(&self.members, id)
    }

    /// The clauses, oldest first.
    pub fn ids(&self) -> impl Iterator<Item = ClauseId> {
        self.members.iter().flatten().copied()
    }

    /// A stored clause, other than `itself`, that subsumes these literals, or else one that cuts a literal for which
    /// `may_cut` holds. After a cut, [`Self::subsumer`] has the instance of the stored clause.
    #[doc(hidden)]
    pub fn find_redundancy(
        &mut self,
        bank: &TermBank,
        derivation: &Derivation,
        literals: &[Literal],
        itself: Option<ClauseId>,
        may_cut: impl Fn(usize) -> bool,
    ) -> Option<Redundancy> {
        let own = keys(bank, literals);
        let complements = literals.iter().map(|literal| predicate_key(bank, literal.complement()));
        let mut wanted: SmallVec<[(Key, bool); 32]> =
            own.iter().map(|&key| (key, false)).chain(complements.map(|key| (key, true))).collect();
        wanted.sort_unstable();
        let both_signs = own.windows(2).any(|pair| pair[0] ^ 1 == pair[1]);

        let mut cutters = SmallVec::<[ClauseId; 16]>::new();
        let subsumed = self.trie.find_subset(&wanted, |id, has_complement| {
            if Some(id) == itself {
                return None;
            }
            cutters.extend((has_complement || both_signs).then_some(id));
            (!has_complement && self.subsumer.subsumes(bank, derivation.clause(id).literals(), literals)).then_some(id)
        });
        subsumed.map(Redundancy::Subsumed).or_else(|| {
            cutters.into_iter().find_map(|id| {
                let index = self.subsumer.cuts(bank, derivation.clause(id).literals(), literals)?;
                may_cut(index).then_some(Redundancy::Cut(id, index))
            })
        })
    }

    /// The stored clauses that these literals subsume. The empty clause is not looked up.
    pub fn subsumed_by(&mut self, bank: &TermBank, derivation: &Derivation, literals: &[Literal]) -> Vec<ClauseId> {
        let keys = keys(bank, literals);
        let bits = bits(&keys);
        let rarest = keys.iter().min_by_key(|&&key| self.by_key.get(key as usize).map_or(0, Vec::len));
        let Some(candidates) = rarest.and_then(|&key| self.by_key.get_mut(key as usize)) else { return Vec::new() };
        let mut subsumed = Vec::new();
        candidates.retain(|&(id, other_bits)| {
            let member = is_member(&self.members, id);
            let possible = member && bits & !other_bits == 0;
            if possible && self.subsumer.subsumes(bank, literals, derivation.clause(id).literals()) {
                subsumed.push(id);
            }
            member
        });
        subsumed
    }

    /// The subsumer of the last search.
    #[doc(hidden)]
    pub fn subsumer(&self) -> &Subsumer {
        &self.subsumer
    }
}

#[inline]
fn is_member(members: &[Option<ClauseId>], id: ClauseId) -> bool {
    members.get(id.index()).is_some_and(Option::is_some)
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

/// One bit for each key and each repeat of it.
fn bits(keys: &[Key]) -> u64 {
    let repeats = keys.chunk_by(Key::eq).flat_map(|run| (0..).zip(run));
    repeats.fold(0, |bits, (repeat, &key)| bits | bit(key).rotate_left(repeat))
}
