//! Cutting long bodies. Planners give up on long joins, and a semi-naive round repeats a body once for each atom.

use std::collections::BTreeSet;

use qar_budget::{Budget, Stop};

use crate::datalog::{Atom, Datalog, Rule, Term, connected_order};

const LONGEST_JOIN: usize = 8;

/// Turns each long body into a chain of short ones, which pass on only the variables that are still needed.
pub(super) fn cut_long_bodies(datalog: &mut Datalog<'_>, budget: &Budget) -> Result<(), Stop> {
    for index in 0..datalog.rules.len() {
        let rule = &datalog.rules[index];
        if rule.body.len() <= LONGEST_JOIN {
            continue;
        }
        let atoms = Vec::from_iter(connected_order(&rule.body, &[]).into_iter().map(|atom| rule.body[atom].clone()));
        let mut last_use = vec![0; rule.variable_bound()];
        for (position, atom) in atoms.iter().chain([&rule.head]).enumerate() {
            atom.variables().for_each(|variable| last_use[variable] = position);
        }
        let name = datalog.relations[rule.head.relation].name;
        let mut body = Vec::new();
        for (position, atom) in atoms.into_iter().enumerate() {
            if body.len() == LONGEST_JOIN {
                budget.check()?;
                let variables = body.iter().flat_map(Atom::variables);
                let needed = BTreeSet::from_iter(variables.filter(|&variable| last_use[variable] >= position));
                let relation = datalog.add_relation(name, needed.len());
                let link = Atom::new(relation, needed.into_iter().map(|variable| Term::Variable(variable as u32)));
                datalog.rules.push(Rule::new(link.clone(), std::mem::replace(&mut body, vec![link])));
            }
            body.push(atom);
        }
        datalog.rules[index].body = body;
    }
    Ok(())
}
