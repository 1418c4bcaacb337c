//! Naive evaluation, for the few facts that an unfolding has to reason about.

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};

use super::Rules;
use super::homomorphism::Search;
use super::meter::{Halt, Meter};
use crate::datalog::{Atom, Datalog, Rule};

/// How much work is spent on the relations that do not depend on the data.
const STEPS: u64 = 100_000_000;

/// Adds what the rules derive to the facts, whose variables count as values. It ends early once `goal` is among them.
pub(super) fn saturate<'r>(
    rules: impl Iterator<Item = &'r Rule<'r>> + Clone,
    facts: &mut Vec<Atom>,
    goal: Option<&Atom>,
    meter: &mut Meter<'_>,
) -> Result<(), Halt> {
    let mut known: HashSet<Atom> = facts.iter().cloned().collect();
    let mut search = Search::default();
    while !goal.is_some_and(|goal| known.contains(goal)) {
        let mut new = Vec::new();
        for rule in rules.clone() {
            search.start(rule.variable_bound(), &[], &[]);
            while search.advance(&rule.body, facts, |_, _| true, meter)? {
                new.extend(Some(search.image(&rule.head)).filter(|fact| known.insert(fact.clone())));
            }
        }
        if new.is_empty() {
            break;
        }
        facts.append(&mut new);
    }
    Ok(())
}

/// Replaces the growing recursions that no data can add to, such as the equality of constants, by their rows.
///
/// They would unfold for ever, though they have a finite union: their rows.
pub(super) fn tabulate_fixed_recursions(datalog: &mut Datalog<'_>, budget: &Budget) -> Result<(), Stop> {
    let varies = depends_on_data(datalog);
    let recursions = Rules::new(datalog).growing.into_iter().map(|rule| datalog.rules[rule].head.relation);
    let needed = datalog.needed_by(&Vec::from_iter(recursions.filter(|&relation| !varies[relation])), |_| 1);
    let rules = datalog.rules.iter().zip(&needed).filter_map(|(rule, &needed)| needed.then_some(rule));
    let mut facts = Vec::new();
    match saturate(rules, &mut facts, None, &mut Meter::new(budget, STEPS)) {
        Ok(()) => {
            datalog.keep(&Vec::from_iter(needed.iter().map(|needed| !needed)));
            datalog.rules.extend(facts.into_iter().map(|fact| Rule::new(fact, [])));
            Ok(())
        }
        Err(Halt::Budget(stop)) => Err(stop),
        // The unfolding will name the rule.
        Err(_) => Ok(()),
    }
}

/// For each relation, whether it is stored or reads one that is.
fn depends_on_data(datalog: &Datalog<'_>) -> Vec<bool> {
    let mut readers = vec![Vec::new(); datalog.relations.len()];
    for rule in &datalog.rules {
        rule.body.iter().for_each(|atom| readers[atom.relation].push(rule.head.relation));
    }
    let mut varies = vec![false; readers.len()];
    let mut todo = Vec::from_iter((0..readers.len()).filter(|&relation| datalog.relations[relation].stores.is_some()));
    while let Some(relation) = todo.pop() {
        varies[relation] = true;
        todo.append(&mut readers[relation]);
    }
    varies
}
