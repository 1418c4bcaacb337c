//! Where each propositional clause came from.

use crate::Lit;

/// A clause's origin. With proofs it is a place in the [`Log`]. Without, it is only the position of the first
/// negative input clause that it rests on, which costs no memory and is enough to name a violated statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Origin(u32);

impl Origin {
    /// Of a clause that rests on nothing worth naming.
    pub const BLAMELESS: Self = Self(u32::MAX);

    /// The origin with this place or position.
    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Its place or position.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// One step of a proof.
#[derive(Debug)]
pub enum Entry {
    /// A clause that the caller gave, and knows by this number.
    Given(usize),
    /// It follows from earlier entries by unit propagation.
    Derived(Box<[Lit]>, Box<[Origin]>),
}

/// The steps of all derivations, if proofs are wanted.
#[derive(Debug)]
pub struct Log {
    entries: Option<Vec<Entry>>,
}

impl Log {
    pub(crate) fn new(proofs: bool) -> Self {
        Self { entries: proofs.then(Vec::new) }
    }

    /// Whether it keeps the steps.
    pub fn has_proofs(&self) -> bool {
        self.entries.is_some()
    }

    /// The origin of a new clause: its entry with proofs, else `blame`.
    pub fn record(&mut self, blame: Origin, entry: impl FnOnce() -> Entry) -> Origin {
        let Some(entries) = &mut self.entries else { return blame };
        entries.push(entry());
        Origin::new(entries.len() - 1)
    }

    pub(crate) fn derive(&mut self, clause: &[Lit], antecedents: &[Origin]) -> Origin {
        let blame = antecedents.iter().copied().min().unwrap_or(Origin::BLAMELESS);
        self.record(blame, || Entry::Derived(clause.into(), antecedents.into()))
    }

    /// The entries that `goal` rests on, itself last, but for those that are `known`. There are none without proofs.
    pub fn support(&self, goal: Origin, known: impl Fn(Origin) -> bool) -> Vec<(Origin, &Entry)> {
        let Some(entries) = &self.entries else { return Vec::new() };
        let mut seen = hashbrown::HashSet::new();
        let mut found = Vec::from_iter((!known(goal)).then(|| (goal, &entries[goal.index()])));
        let mut next = 0;
        while let Some(&(_, entry)) = found.get(next) {
            if let Entry::Derived(_, antecedents) = entry {
                let new = antecedents.iter().filter(|&&origin| !known(origin) && seen.insert(origin));
                found.extend(new.map(|&origin| (origin, &entries[origin.index()])));
            }
            next += 1;
        }
        found.sort_unstable_by_key(|&(origin, _)| origin);
        found
    }
}
