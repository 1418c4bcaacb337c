//! The instances of the caller's own clauses that a refutation uses. Its steps cite the flat forms of those clauses.

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};
use qar_clause::{ClauseId, Rule};
use qar_term::Term;

use crate::Trail;

/// Facts and ground instances that contradict each other, given the laws of equality.
#[derive(Clone, Debug, Default)]
pub struct Used {
    /// The atoms of the facts.
    pub facts: Vec<Term>,
    /// A clause that was compiled, with a value for each variable. Where there is none, any value will do.
    pub instances: Vec<(ClauseId, Vec<Option<Term>>)>,
}

impl Trail {
    /// What the derivation of the `empty` clause uses, apart from the inequalities of constants.
    pub fn used(&self, empty: ClauseId, budget: &Budget) -> Result<Used, Stop> {
        let derivation = &self.store.derivation;
        let flat: HashSet<ClauseId> = self.compiled.flat.clauses.iter().copied().collect();
        // A flat clause may itself be empty, and then no step cites it.
        let mut cited = vec![(empty, &[][..])];
        for id in derivation.ancestors([empty]).into_iter().filter(|id| !flat.contains(id)) {
            let step = &derivation[id];
            cited.extend(step.premises().iter().copied().zip(step.instances().iter().map(|values| &values[..])));
        }

        let (mut used, mut seen, mut ticker) = (Used::default(), HashSet::new(), budget.ticker());
        for (id, values) in cited.into_iter().filter(|&citation| seen.insert(citation)) {
            ticker.tick()?;
            let step = &derivation[id];
            let value = |variable: &Term| values.get(variable.as_var()?.index()).copied().filter(is_value);
            match (flat.contains(&id), step.rule(), step.premises(), step.instances()) {
                (false, Rule::Input, ..) => used.facts.extend(step.clause().positive().map(|fact| fact.atom())),
                // The solver has learned it, or it says which values there are.
                (false, ..) | (true, Rule::Domain | Rule::Equality, [], _) => {}
                (true, Rule::Equality, &[source], [renaming]) => {
                    used.instances.push((source, renaming.iter().map(value).collect()));
                }
                (true, ..) => used.instances.push((id, values.iter().map(|it| Some(*it).filter(is_value)).collect())),
            }
        }
        Ok(used)
    }
}

/// A variable that the clause does not use stays a variable in its instances, and has no value.
fn is_value(term: &Term) -> bool {
    term.as_var().is_none()
}
