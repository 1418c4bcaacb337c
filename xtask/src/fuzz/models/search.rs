//! Backtracking: repair a violated instance in each way that is left, and go on.

use super::ground::{Instance, Settings};

/// How many instances one search may look at. A count, unlike a time, is the same on every machine.
const WORK: usize = 100_000;

pub struct OutOfWork;

/// The value of each cell so far. In a finished model, an atom without a value is false.
#[derive(Clone)]
pub struct Model(Vec<Option<usize>>);

impl Model {
    fn has(&self, settings: &Settings) -> bool {
        settings.iter().all(|&(cell, value)| self.0[cell] == Some(value))
    }

    fn allows(&self, settings: &Settings) -> bool {
        settings.iter().all(|&(cell, value)| self.0[cell].is_none_or(|held| held == value))
    }

    fn set(&mut self, settings: &Settings) {
        settings.iter().for_each(|&(cell, value)| self.0[cell] = Some(value));
    }

    pub fn violates(&self, instance: &Instance) -> bool {
        self.has(&instance.body) && !instance.cases.iter().any(|case| self.has(case))
    }
}

pub struct Search<'a> {
    instances: &'a [&'a Instance],
    cells: usize,
    work_left: usize,
}

impl<'a> Search<'a> {
    pub fn new(instances: &'a [&'a Instance], cells: usize) -> Self {
        Self { instances, cells, work_left: WORK }
    }

    /// A model of all the instances, if there is one.
    pub fn run(mut self) -> Result<Option<Model>, OutOfWork> {
        self.complete(Model(vec![None; self.cells]))
    }

    fn complete(&mut self, mut model: Model) -> Result<Option<Model>, OutOfWork> {
        let Some(repairs) = self.next_choice(&mut model)? else { return Ok(Some(model)) };
        for repair in repairs {
            let mut repaired = model.clone();
            repaired.set(repair);
            if let Some(done) = self.complete(repaired)? {
                return Ok(Some(done));
            }
        }
        Ok(None)
    }

    /// Makes the repairs that are forced. Then gives those of the violated instance that has the fewest, if any is.
    fn next_choice(&mut self, model: &mut Model) -> Result<Option<Vec<&'a Settings>>, OutOfWork> {
        loop {
            self.work_left = self.work_left.checked_sub(self.instances.len()).ok_or(OutOfWork)?;
            let (mut fewest, mut has_changed) = (None::<Vec<&Settings>>, false);
            for instance in self.instances {
                if !model.violates(instance) {
                    continue;
                }
                let repairs = Vec::from_iter(instance.cases.iter().filter(|case| model.allows(case)));
                match repairs[..] {
                    [] => return Ok(Some(repairs)),
                    [forced] => {
                        model.set(forced);
                        has_changed = true;
                    }
                    _ if fewest.as_ref().is_none_or(|fewest| repairs.len() < fewest.len()) => fewest = Some(repairs),
                    _ => {}
                }
            }
            if !has_changed {
                return Ok(fewest);
            }
        }
    }
}
