//! What is known of the answers beyond the columns: rows that the solver proved, and rows that no model has ruled out.

use hashbrown::HashSet;

use crate::columns::Horn;
use crate::{Model, Row};

/// A query's number, and a row that may answer it.
pub(crate) type Candidate = (usize, Row);

#[derive(Debug, Default)]
pub(crate) struct Bounds {
    pub proved: HashSet<Candidate>,
    /// The rows that hold in each model so far, and were not known to be certain. Without a model, any row may hold.
    pub open: Option<Vec<Candidate>>,
    /// The first model, if it is wanted.
    pub model: Option<Model>,
}

impl Bounds {
    /// Whether there is a model, and each row is either certain or false in one.
    pub fn have_met(&self) -> bool {
        self.open.as_ref().is_some_and(Vec::is_empty)
    }

    /// Whether a refutation shows that the row is an answer.
    pub fn is_certain(&self, candidate: &Candidate, certain: &Horn) -> bool {
        self.proved.contains(candidate) || certain.answers(candidate)
    }

    /// Drops the open rows that have become certain.
    pub fn tidy(&mut self, certain: &Horn) {
        let mut open = self.open.take();
        open.iter_mut().for_each(|rows| rows.retain(|candidate| !self.is_certain(candidate, certain)));
        self.open = open;
    }

    /// Takes in the rows that some models have beyond those that are `certain`, on the same representatives.
    pub fn narrow(&mut self, rows: Vec<Candidate>, certain: &Horn) {
        match &mut self.open {
            Some(open) => {
                let rows = HashSet::<Candidate>::from_iter(rows);
                let roots = |row: &Row| row.iter().map(|&value| certain.values.find(value)).collect();
                open.retain(|(query, row)| rows.contains(&(*query, roots(row))));
            }
            None => self.open = Some(rows),
        }
        self.tidy(certain);
    }
}
