//! The rule instance that first derived each certain row.

use qar_budget::Stop;

use crate::lists::Lists;

#[derive(Clone, Debug)]
pub(crate) struct Trace {
    /// A rule's number, then the values of its variables.
    instances: Lists,
    /// For each relation, the instance of each row.
    by_row: Vec<Vec<u32>>,
}

impl Trace {
    pub(super) fn new(relations: usize) -> Self {
        Self { instances: Lists::default(), by_row: vec![Vec::new(); relations] }
    }

    /// Notes the instance of the relation's next row.
    pub(super) fn record(&mut self, relation: usize, rule: usize, values: &[u32]) -> Result<(), Stop> {
        self.by_row[relation].push(self.instances.len() as u32);
        self.instances.push([rule as u32].into_iter().chain(values.iter().copied()))
    }

    /// The row's number among all derived rows, and its instance. What it was derived from has lower numbers.
    pub(crate) fn of(&self, relation: usize, position: usize) -> Option<(u32, &[u32])> {
        let &number = self.by_row[relation].get(position)?;
        Some((number, self.instances.get(number as usize)))
    }
}
