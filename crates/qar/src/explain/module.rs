//! The axioms that can bear on a member of one class: its ⊥-module (Cuenca Grau, Horrocks, Kazakov and Sattler).
//!
//! An axiom is left out if it is true once all predicates that are not reached are empty.

use qar_budget::{Budget, Stop};
use qar_formula::{Node, Statement};
use qar_load::{Rules, THING};
use qar_term::{Symbol, TermBank};

/// The axioms that a member of the class leads to. Facts are none of them.
pub(super) fn reached_from(class: Symbol, rules: &Rules, budget: &Budget) -> Result<Vec<Statement>, Stop> {
    let (bank, statements) = (&rules.bank, &rules.statements);
    let predicates = |index: usize| statements[index].formula().atoms().filter_map(|atom| bank.head(atom));
    let mut users = vec![Vec::new(); bank.symbols().len()];
    for index in 0..statements.len() {
        predicates(index).for_each(|predicate| users[predicate.index()].push(index));
    }
    let (mut is_reached, mut is_taken) = (vec![false; users.len()], vec![false; statements.len()]);
    let things = rules.predicates().filter(|&predicate| bank.name(predicate) == THING);
    things.chain([class, Symbol::EQUALITY]).for_each(|predicate| is_reached[predicate.index()] = true);
    let mut todo = Vec::from_iter(0..statements.len());
    while let Some(index) = todo.pop() {
        budget.check()?;
        if is_taken[index] || is_idle(&statements[index], bank, &is_reached) {
            continue;
        }
        is_taken[index] = true;
        for predicate in predicates(index) {
            is_reached[predicate.index()] = true;
            todo.append(&mut users[predicate.index()]);
        }
    }
    Ok(statements.iter().zip(is_taken).filter(|taken| taken.1).map(|taken| taken.0.clone()).collect())
}

fn is_idle(statement: &Statement, bank: &TermBank, is_reached: &[bool]) -> bool {
    let formula = statement.formula();
    // The truth value of each node, if it is fixed. A node comes after its parts.
    let mut values: Vec<Option<bool>> = Vec::new();
    for (_, node) in formula.nodes() {
        let of = |part: &qar_formula::NodeId| values[part.index()];
        let value = match node {
            Node::Atom(atom) => bank.head(*atom).and_then(|it| (!is_reached[it.index()]).then_some(false)),
            Node::Not(part) => of(part).map(|value| !value),
            Node::And(parts) => junction(parts.iter().map(of), true),
            Node::Or(parts) => junction(parts.iter().map(of), false),
            Node::Implies(left, right) => junction([of(left).map(|value| !value), of(right)].into_iter(), false),
            Node::Iff(left, right) => of(left).zip(of(right)).map(|(left, right)| left == right),
            Node::Forall(_, body) | Node::Exists(_, body) => of(body),
        };
        values.push(value);
    }
    values[formula.root().index()] == Some(true)
}

fn junction(mut values: impl Iterator<Item = Option<bool>> + Clone, neutral: bool) -> Option<bool> {
    if values.clone().any(|value| value == Some(!neutral)) {
        return Some(!neutral);
    }
    values.all(|value| value.is_some()).then_some(neutral)
}
