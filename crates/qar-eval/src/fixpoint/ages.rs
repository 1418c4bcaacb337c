//! The order in which rows were derived, across relations.

/// The number of a row's batch, and its position. A row is older than all that was first derived from it.
pub(super) type Age = (u64, usize);

/// A batch is the rows that one application of a rule added.
#[derive(Clone, Debug)]
pub(super) struct Ages {
    /// For each relation, the first position and the number of each batch.
    batches: Vec<Vec<(usize, u64)>>,
    count: u64,
}

impl Ages {
    pub(super) fn new(relations: usize) -> Self {
        Self { batches: vec![Vec::new(); relations], count: 0 }
    }

    /// The relation's rows from this position on are younger than all others.
    pub(super) fn begin_batch(&mut self, relation: usize, position: usize) {
        self.count += 1;
        // A relation without columns uses its one position again.
        self.batches[relation].pop_if(|(first, _)| *first == position);
        self.batches[relation].push((position, self.count));
    }

    pub(super) fn of(&self, relation: usize, position: usize) -> Age {
        let batches = &self.batches[relation];
        let begun = batches.partition_point(|&(first, _)| first <= position);
        (batches[..begun].last().map_or(0, |&(_, number)| number), position)
    }
}
