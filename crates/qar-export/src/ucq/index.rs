//! Finding the few queries that may subsume a given one.
//!
//! A homomorphism preserves a query's *features*, so a subsumer's are a subset. They are kept in a set-trie.

use hashbrown::HashMap;

use super::meter::{Halt, Meter};
use super::query::Cq;
use crate::datalog::Term;

/// A relation that the query uses, perhaps with a column and the constant or the answer's column that stands there.
type Feature = (u32, Option<(u32, Term)>);

#[derive(Debug, Default)]
pub(super) struct Index {
    /// The nodes of the trie, by parent and feature. The root is 0.
    children: HashMap<(u32, Feature), u32>,
    members: HashMap<u32, Vec<usize>>,
}

impl Index {
    pub fn insert(&mut self, query: &Cq, id: usize) {
        let mut node = 0;
        for feature in features(query) {
            let new = self.children.len() as u32 + 1;
            node = *self.children.entry((node, feature)).or_insert(new);
        }
        self.members.entry(node).or_default().push(id);
    }

    /// The ids of the queries whose features `query` has.
    pub fn candidates(&self, query: &Cq, meter: &mut Meter<'_>) -> Result<Vec<usize>, Halt> {
        let features = features(query);
        let (mut found, mut todo) = (Vec::new(), vec![(0, 0)]);
        while let Some((node, start)) = todo.pop() {
            found.extend(self.members.get(&node).into_iter().flatten());
            for (position, &feature) in features.iter().enumerate().skip(start) {
                meter.step()?;
                todo.extend(self.children.get(&(node, feature)).map(|&child| (child, position + 1)));
            }
        }
        Ok(found)
    }
}

fn features(query: &Cq) -> Vec<Feature> {
    let mut features = Vec::new();
    for atom in &query.atoms {
        let relation = atom.relation as u32;
        features.push((relation, None));
        for (&term, column) in atom.terms.iter().zip(0..) {
            let answers = query.answer.iter().zip(0..).filter(|&(&answer, _)| answer == term);
            let anchors =
                answers.map(|(_, position)| Term::Variable(position)).chain(term.variable().is_none().then_some(term));
            features.extend(anchors.map(|anchor| (relation, Some((column, anchor)))));
        }
    }
    features.sort_unstable();
    features.dedup();
    features
}
