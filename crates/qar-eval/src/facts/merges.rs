//! Which values denote one thing.

use hashbrown::HashMap;

use crate::rows::Tuple;

/// Classes of values. The smaller class joins the larger, so a look-up is one step.
#[derive(Clone, Debug, Default)]
pub(crate) struct Merges {
    representatives: HashMap<u32, u32>,
    others: HashMap<u32, Vec<u32>>,
    pairs: Vec<(u32, u32)>,
    /// Every equation, even one that the others imply: it counts once those are removed.
    stated: Vec<(u32, u32)>,
}

impl Merges {
    pub(crate) fn is_empty(&self) -> bool {
        self.pairs.is_empty()
    }

    /// The merges that joined two classes, in order.
    pub(crate) fn pairs(&self) -> &[(u32, u32)] {
        &self.pairs
    }

    pub(crate) fn representative(&self, id: u32) -> u32 {
        self.representatives.get(&id).copied().unwrap_or(id)
    }

    pub(crate) fn representatives(&self, row: &[u32]) -> Tuple {
        row.iter().map(|&id| self.representative(id)).collect()
    }

    pub(super) fn stated(&self) -> &[(u32, u32)] {
        &self.stated
    }

    /// The rest of a representative's class.
    pub(crate) fn others(&self, representative: u32) -> &[u32] {
        self.others.get(&representative).map_or(&[], Vec::as_slice)
    }

    pub(super) fn merge(&mut self, left: u32, right: u32) {
        self.stated.push((left, right));
        self.join(left, right);
    }

    /// Joins two classes, though no equation states that.
    pub(super) fn join(&mut self, left: u32, right: u32) {
        let (mut kept, mut joined) = (self.representative(left), self.representative(right));
        if kept == joined {
            return;
        }
        if self.others(kept).len() < self.others(joined).len() {
            std::mem::swap(&mut kept, &mut joined);
        }
        let mut moved = self.others.remove(&joined).unwrap_or_default();
        moved.push(joined);
        self.representatives.extend(moved.iter().map(|&id| (id, kept)));
        self.others.entry(kept).or_default().append(&mut moved);
        self.pairs.push((left, right));
    }
}
