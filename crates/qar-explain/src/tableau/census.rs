//! Finds needed statements all at once, so that a long derivation is not repeated once for each of its steps.
//!
//! Without disjunction, and if the chase ends though every trigger fires, the chase of a subset is part of the chase
//! of the whole. So the only closure is needed, and so is the only derivation of a needed atom.

use std::collections::BTreeSet;

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};
use qar_formula::Statement;
use qar_term::TermBank;

use super::proof::{InferenceId, Kind};
use super::rules::Rules;
use super::search::Tableau;
use super::{Effort, Halt, Prover};

#[derive(Debug, Default)]
pub(super) struct Census {
    pub closures: Vec<InferenceId>,
    /// The first derivations of the atoms that have a second.
    pub repeated: HashSet<InferenceId>,
}

impl Prover {
    /// The indexes of some statements without which the others have a model.
    pub fn needed(
        &mut self,
        bank: &mut TermBank,
        statements: &[&Statement],
        effort: usize,
        budget: &Budget,
    ) -> Result<BTreeSet<usize>, Stop> {
        let (rules, mut needed) = (Rules::new(bank, statements, budget)?, BTreeSet::new());
        if rules.rules.iter().any(|rule| rule.cases.len() > 1) {
            return Ok(needed);
        }
        let mut tableau = Tableau::new(bank, &rules, &mut self.values, Effort { left: effort, budget });
        tableau.census = Some(Census::default());
        let Census { closures: mut todo, repeated: mut passed } = match tableau.search() {
            Err(Halt::Stopped(stop)) => return Err(stop),
            Err(Halt::Exhausted) => return Ok(needed),
            Ok(_) => tableau.census.filter(|census| census.closures.len() == 1).unwrap_or_default(),
        };
        while let Some(id) = todo.pop() {
            if let Kind::Fired { rule, .. } = tableau.proof[id].kind {
                needed.extend(rules.rules[rule].origin.statement());
            }
            todo.extend(tableau.proof[id].premises.iter().filter(|&&premise| passed.insert(premise)));
        }
        Ok(needed)
    }
}
