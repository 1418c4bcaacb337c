//! The relations that hold the user's facts, and their names in a target.

use qar_program::PredicateId;

use super::Datalog;
use crate::Binding;
use crate::names::Names;

impl Datalog<'_> {
    /// The stored relations that some rule reads, with their predicates.
    pub fn inputs(&self) -> Vec<(usize, PredicateId)> {
        let uses = self.uses();
        let stored = self.relations.iter().enumerate().filter_map(|(index, relation)| Some((index, relation.stores?)));
        stored.filter(|&(relation, _)| uses[relation] > 0).collect()
    }

    /// By the predicate's index, a name in `names` for each stored predicate that is `wanted`.
    ///
    /// Those that no rule reads are named too, so that a name does not depend on the queries.
    pub fn name_inputs(&self, names: &mut Names, wanted: impl Fn(PredicateId) -> bool) -> Vec<Option<Binding>> {
        let program = self.program;
        let mut stored =
            Vec::from_iter(self.relations.iter().filter_map(|relation| relation.stores).filter(|&id| wanted(id)));
        stored.sort_by_key(|&id| program.predicate(id).arity());
        let locations = names.assign(&Vec::from_iter(stored.iter().map(|&id| program.predicate(id).name())));
        let mut bindings = vec![None; program.predicates().len()];
        for (id, location) in stored.into_iter().zip(locations) {
            let predicate = program.predicate(id);
            bindings[id.index()] =
                Some(Binding { name: predicate.name().to_owned(), arity: predicate.arity(), location });
        }
        bindings
    }

    /// Those of the `bindings` that some rule reads.
    pub fn read_of(&self, bindings: &[Option<Binding>]) -> Vec<Binding> {
        self.inputs().into_iter().filter_map(|(_, id)| bindings[id.index()].clone()).collect()
    }
}
