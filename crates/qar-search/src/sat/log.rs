//! Where each propositional clause came from.

use qar_clause::ClauseId;
use qar_term::Term;

use super::Lit;

/// A clause's origin. With proofs it is a place in the [`Log`]. Without, it is only the position of the first
/// negative input clause that it rests on, which costs no memory and is enough to name a violated statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Origin(u32);

impl Origin {
    pub const BLAMELESS: Self = Self(u32::MAX);

    pub fn new(index: usize) -> Self {
        Self(index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub(crate) enum Entry {
    /// A first-order clause with these terms for its variables.
    Instance(ClauseId, Box<[Term]>),
    /// A selector, and a position among the clauses of its demand.
    Demand(usize, usize),
    /// It follows from earlier entries by unit propagation.
    Derived(Box<[Lit]>, Box<[Origin]>),
}

#[derive(Debug)]
pub(crate) struct Log {
    entries: Option<Vec<Entry>>,
}

impl Log {
    pub fn new(proofs: bool) -> Self {
        Self { entries: proofs.then(Vec::new) }
    }

    pub fn has_proofs(&self) -> bool {
        self.entries.is_some()
    }

    /// The origin of a new clause: its entry with proofs, else `blame`.
    pub fn record(&mut self, blame: Origin, entry: impl FnOnce() -> Entry) -> Origin {
        let Some(entries) = &mut self.entries else { return blame };
        entries.push(entry());
        Origin::new(entries.len() - 1)
    }

    pub fn derive(&mut self, clause: &[Lit], antecedents: &[Origin]) -> Origin {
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
