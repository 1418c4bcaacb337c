//! Dropping the rules that cannot matter, and those that a target cannot express.

use hashbrown::HashSet;

use super::{Datalog, Rule};
use crate::ExportError;

impl Datalog<'_> {
    /// Keeps the rules that some data can start and that bear on an output.
    ///
    /// A disjunction bears on one only if all its atoms do: any other atom can be made true at no cost.
    pub fn prune(&mut self) {
        let mut started = vec![false; self.rules.len()];
        self.start_order().into_iter().for_each(|rule| started[rule] = true);
        self.keep(&started);
        self.keep(&self.needed_by(&self.outputs(), |rule| rule.heads().count()));
    }

    /// The rules that can fire on some data, each after a rule for every derived atom of its body.
    pub fn start_order(&self) -> Vec<usize> {
        let mut waiting = vec![Vec::new(); self.relations.len()];
        let mut missing = vec![0; self.rules.len()];
        for (index, rule) in self.rules.iter().enumerate() {
            for atom in rule.body.iter().filter(|atom| self.relations[atom.relation].stores.is_none()) {
                waiting[atom.relation].push(index);
                missing[index] += 1;
            }
        }
        let mut order: Vec<usize> = (0..self.rules.len()).filter(|&rule| missing[rule] == 0).collect();
        let mut done = 0;
        while let Some(&started) = order.get(done) {
            done += 1;
            for rule in self.rules[started].heads().flat_map(|head| std::mem::take(&mut waiting[head.relation])) {
                missing[rule] -= 1;
                order.extend((missing[rule] == 0).then_some(rule));
            }
        }
        order
    }

    /// Marks the rules below `goals`. A rule is reached once `heads(rule)` of its head's atoms are.
    pub fn needed_by(&self, goals: &[usize], heads: fn(&Rule<'_>) -> usize) -> Vec<bool> {
        let mut definitions = self.definitions();
        let mut missing: Vec<usize> = self.rules.iter().map(heads).collect();
        let mut todo = goals.to_vec();
        while let Some(relation) = todo.pop() {
            for rule in std::mem::take(&mut definitions[relation]) {
                if missing[rule] == 1 {
                    todo.extend(self.rules[rule].premises().map(|atom| atom.relation));
                }
                missing[rule] = missing[rule].saturating_sub(1);
            }
        }
        missing.into_iter().map(|count| count == 0).collect()
    }

    pub fn keep(&mut self, marked: &[bool]) {
        let mut marked = marked.iter();
        self.rules.retain(|_| marked.next() == Some(&true));
    }

    /// Refuses disjunction or, to `approximate`, drops it. Returns the statements that lost a rule.
    pub fn make_horn(&mut self, approximate: bool) -> Result<Vec<String>, ExportError> {
        let mut seen = HashSet::new();
        let dropped = self.rules.extract_if(.., |rule| !rule.alternatives.is_empty());
        let omitted =
            Vec::from_iter(dropped.filter(|rule| seen.insert(rule.origin)).map(|rule| rule.origin.to_owned()));
        match omitted.first() {
            Some(rule) if !approximate => return Err(ExportError::Disjunction { rule: rule.clone() }),
            Some(_) => self.prune(),
            None => {}
        }
        Ok(omitted)
    }
}
