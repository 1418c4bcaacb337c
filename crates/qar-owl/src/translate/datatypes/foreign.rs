//! How statements in other formats move, invent and compare values.

use std::collections::BTreeMap;

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};
use qar_clause::Derivation;
use qar_formula::{Goal, QTrans, Role, Statement};
use qar_term::{Symbol, Term, TermBank};

use super::flow::{Comparison, Flow, Node};
use crate::translate::others::answer_variables;

/// A variable of the clause in hand.
struct Variable {
    node: Node,
    /// How many conditions have it.
    conditions: usize,
}

impl Flow {
    /// Adds what these statements do.
    pub(super) fn follow(&mut self, statements: &[Statement], bank: &TermBank, budget: &Budget) -> Result<(), Stop> {
        let (queries, rules): (Vec<_>, Vec<_>) =
            statements.iter().cloned().partition(|statement| matches!(statement.role(), Role::Query(_)));
        let mut count = 0;
        for query in &queries {
            budget.check()?;
            self.follow_clause(query.signed_atoms(), &answer_variables(query), bank, &mut count);
        }
        if rules.is_empty() {
            return Ok(());
        }
        let (mut bank, mut derivation) = (bank.clone(), Derivation::default());
        for id in QTrans::new().translate(&mut bank, &rules, 0, Goal::Answer, &mut derivation, budget)? {
            budget.check()?;
            let atoms = derivation.clause(id).literals().iter().map(|literal| (literal.atom(), literal.is_positive()));
            self.follow_clause(atoms, &HashSet::new(), &bank, &mut count);
        }
        Ok(())
    }

    /// `answers` match only constants. `count` numbers the variables of all clauses.
    fn follow_clause(
        &mut self,
        atoms: impl Iterator<Item = (Term, bool)>,
        answers: &HashSet<Term>,
        bank: &TermBank,
        count: &mut usize,
    ) {
        let mut variables: BTreeMap<Term, Variable> = BTreeMap::new();
        for (atom, positive) in atoms {
            let Some(predicate) = bank.head(atom) else { continue };
            let mut sides = Vec::new();
            for (index, &term) in bank.args(atom).iter().enumerate() {
                // A constant or a function term is taken for a variable that has just that value.
                let variable = variables.entry(term).or_insert_with(|| {
                    *count += 1;
                    Variable { node: Node::Foreign(*count), conditions: 0 }
                });
                let column =
                    Node::Column { predicate: bank.name(predicate).into(), arity: bank.args(atom).len(), index };
                variable.conditions += usize::from(!positive);
                match (predicate, positive) {
                    (Symbol::EQUALITY, _) => sides.push(variable.node.clone()),
                    (_, true) => self.link(variable.node.clone(), column),
                    (_, false) if bank.is_ground(term) && bank.depth(term) == 0 => {}
                    (_, false) => self.link(column, variable.node.clone()),
                }
            }
            match sides.as_slice() {
                [_, _] if positive => self.merge(sides),
                [left, right] => [(left, right), (right, left)].into_iter().for_each(|(from, to)| {
                    self.link(from.clone(), to.clone());
                }),
                _ => {}
            }
        }
        for (term, Variable { node, conditions }) in variables {
            match bank.head(term).map(|symbol| bank.as_constant(symbol)) {
                Some(Some(constant)) if !matches!(constant, qar_term::Constant::Unknown(_)) => {
                    self.state(node, constant.owned());
                }
                Some(_) => {
                    self.invent(node.clone(), None);
                    (conditions > 0).then(|| self.compare(node, Comparison::Joined));
                }
                None if conditions == 0 => self.link(Node::Anything, node),
                None if conditions > 1 && !answers.contains(&term) => self.compare(node, Comparison::Joined),
                None => {}
            }
        }
    }
}
