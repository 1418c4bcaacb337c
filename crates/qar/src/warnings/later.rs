//! Rules of a saved rewriting that can never fire, for want of facts.

use hashbrown::HashSet;
use qar_explain::nearest;
use qar_formula::Place;
use qar_load::Data;
use qar_program::{Atom, PredicateId, PredicateRole, Program};

use super::{MOST_COMPARED, advice, derivable, is_owls, stored, warn};
use crate::Options;

/// A rewriting also reads what only the rules for invented values gave, and such facts are seldom there. So a predicate
/// is named only if it looks like a slip, or if some query can have no answer.
pub(super) fn unfilled_predicates(program: &Program, data: &Data, options: &Options) {
    if data.count() == Some(0) && program.rules().iter().all(|rule| !rule.body().is_empty()) {
        return options.warn(Some(&Place::new("the data", 0)), "there are no facts at all; give them with --data");
    }
    let signature = |id| (program.predicate(id).name(), program.predicate(id).arity());
    let tables: HashSet<&str> = data.tables().map(|(_, predicate)| predicate).collect();
    let has_facts = |&id: &PredicateId| match (program.predicate(id).role(), signature(id)) {
        (PredicateRole::Input, (name, arity)) => tables.contains(name) || data.facts().table(name, arity).is_some(),
        (role, _) => role == PredicateRole::Domain,
    };
    let given = Vec::from_iter(program.predicates().map(|(id, _)| id).filter(has_facts));
    let numbers = |atoms: &[Atom]| Vec::from_iter(atoms.iter().map(|atom| atom.predicate().index()));
    let rules = Vec::from_iter(program.rules().iter().map(|rule| [numbers(rule.body()), numbers(rule.head())]));
    let derivable = derivable(program.predicates().len(), &rules, given.iter().map(|id| id.index()));
    let has_dead_query = program.queries().iter().any(|query| !derivable[query.predicate().index()]);

    let is_users =
        |&id: &PredicateId| program.predicate(id).role() == PredicateRole::Input && !is_owls(signature(id).0);
    let heads = program.rules().iter().flat_map(|rule| rule.head()).map(Atom::predicate);
    let mut seen = HashSet::new();
    let filled =
        Vec::from_iter(given.into_iter().chain(heads).filter(|&id| seen.insert(id)).filter(is_users).map(signature));
    let reads = program.rules().iter().flat_map(|rule| rule.body().iter().map(move |atom| (atom.predicate(), rule)));
    let unfilled = reads.filter(|(id, _)| is_users(id) && seen.insert(*id)).take(MOST_COMPARED);
    let is_slip = |id| nearest(signature(id).0, filled.iter().map(|known| known.0)).is_some();
    let unfilled = Vec::from_iter(unfilled.filter(|&(id, _)| has_dead_query || is_slip(id)));
    warn(&unfilled, "predicates", options, |&(id, rule)| {
        let (name, arity) = signature(id);
        let advice = advice((name, Some(arity)), &Vec::from_iter(filled.iter().copied().chain(stored(data, arity))));
        (Some(Place::new(rule.origin(), 0)), format!("it reads `{name}`, of which the data has no fact{advice}"))
    });
}
