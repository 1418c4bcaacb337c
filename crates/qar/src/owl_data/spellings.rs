//! Which literals of later data spell a value that the rewriting or other data spells differently.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use qar_budget::Budget;
use qar_eval::Facts;
use qar_owl::Conditions;
use qar_program::{Argument, Constant, PredicateRole, Program, Rule};

use super::{is_literal, literals};
use crate::Error;

#[derive(Debug)]
pub(super) struct Spellings {
    /// The literals that the rewriting asks for.
    compared: BTreeSet<Constant>,
    /// Whether literals are joined, so that the spellings of all values matter.
    pub joined: bool,
    equated: Equated,
}

/// The values whose spellings among its own constants the rewriting has equated already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Equated {
    None,
    Compared,
    All,
}

impl Spellings {
    pub fn compiled(conditions: &Conditions) -> Self {
        let equated = if conditions.respelled { Equated::All } else { Equated::Compared };
        Self { compared: conditions.compared.clone(), joined: conditions.respelled, equated }
    }

    /// For a rewriting without conditions: any of its literals may be compared.
    pub fn guessed(program: &Program) -> Self {
        let compared = constants(program).map(|constant| constant.owned()).collect();
        let joined = program.rules().iter().any(|rule| may_join_literals(rule, program));
        Self { compared, joined, equated: Equated::None }
    }

    /// The pairs to merge, but for those that the `earlier` facts merge.
    pub fn merges(
        &self,
        program: &Program,
        facts: &Facts,
        earlier: &[&Facts],
        budget: &Budget,
    ) -> Result<Vec<[Constant; 2]>, Error> {
        if !self.joined && self.compared.is_empty() {
            return Ok(Vec::new());
        }
        let own: HashSet<_> = constants(program).collect();
        // Without a join, each literal that matters was merged with a constant of the rewriting when it came.
        let others = earlier.iter().filter(|_| self.joined).flat_map(|earlier| literals(earlier));
        let all = literals(facts).chain(own.iter().copied()).chain(others);
        let (mut merges, mut ticker) = (Vec::new(), budget.ticker());
        for group in qar_owl::equal_literals(all, &self.compared, self.joined, budget)? {
            let is_compared = group.iter().any(|literal| self.compared.contains(literal));
            let is_equated = self.equated == Equated::All || self.equated == Equated::Compared && is_compared;
            let is_own = |literal: &Constant| own.contains(&literal.as_deref());
            let first = group.iter().find(|literal| is_own(literal)).unwrap_or(&group[0]);
            for other in group.iter().filter(|&other| other != first && !(is_equated && is_own(other))) {
                ticker.tick()?;
                if !earlier.iter().any(|earlier| are_merged(earlier, first, other)) {
                    merges.push([first.clone(), other.clone()]);
                }
            }
        }
        Ok(merges)
    }
}

fn constants(program: &Program) -> impl Iterator<Item = Constant<&str>> {
    program.constants().map(|(_, constant)| constant.as_deref()).filter(is_literal)
}

fn are_merged(facts: &Facts, left: &Constant, right: &Constant) -> bool {
    let [left, right] = [left, right].map(|side| facts.value(side.as_deref()).map(|value| facts.representative(value)));
    left.is_some() && left == right
}

/// Whether the body has a variable twice, and never as the subject of a triple.
fn may_join_literals(rule: &Rule, program: &Program) -> bool {
    let mut uses = HashMap::<u32, (usize, bool)>::new();
    for atom in rule.body() {
        let is_triple = program.predicate(atom.predicate()).role() == PredicateRole::Input;
        for (position, argument) in atom.arguments().iter().enumerate() {
            if let Argument::Variable(variable) = *argument {
                let (count, is_subject) = uses.entry(variable).or_default();
                (*count, *is_subject) = (*count + 1, *is_subject || is_triple && position == 0);
            }
        }
    }
    uses.values().any(|&(count, is_subject)| count > 1 && !is_subject)
}
