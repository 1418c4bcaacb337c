//! Conjectures of one name are one claim. Unlike the queries of a union, they must all follow.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use qar_budget::{Budget, Stop};
use qar_formula::{FormulaBuilder, Node, NodeId, Role, Statement};
use qar_term::{TermBank, Var};

/// Puts the conjunction of the conjectures of each label in the place of the first.
pub(crate) fn conjoin(
    statements: Vec<Statement>,
    bank: &mut TermBank,
    budget: &Budget,
) -> Result<Vec<Statement>, Stop> {
    let (mut kept, mut firsts) = (Vec::with_capacity(statements.len()), HashMap::<String, usize>::new());
    let mut others = BTreeMap::<usize, Vec<Statement>>::new();
    for statement in statements {
        let is_conjecture = *statement.role() == Role::Conjecture;
        match is_conjecture.then(|| *firsts.entry_ref(statement.label()).or_insert(kept.len())) {
            Some(first) if first < kept.len() => others.entry(first).or_default().push(statement),
            _ => kept.push(statement),
        }
    }
    for (first, others) in others {
        kept[first] = combine(&kept[first], &others, Node::And, bank, budget)?;
    }
    Ok(kept)
}

/// The conjecture that the `connective` makes of the statements, each with its variables closed.
pub(crate) fn combine(
    first: &Statement,
    others: &[Statement],
    connective: fn(Vec<NodeId>) -> Node,
    bank: &mut TermBank,
    budget: &Budget,
) -> Result<Statement, Stop> {
    let (mut builder, mut names, mut roots) = (FormulaBuilder::new(), Vec::new(), Vec::new());
    let parts = || [first].into_iter().chain(others);
    for part in parts() {
        budget.check()?;
        roots.push(add_closed(part, &mut builder, &mut names, bank, budget)?);
    }
    let root = connective(roots);
    let word = if matches!(root, Node::Or(_)) { " or " } else { " and " };
    let (root, text) = (builder.add(root), Vec::from_iter(parts().filter_map(Statement::text)).join(word));
    let whole = Statement::new(first.label(), Role::Conjecture, builder.finish(root)).with_variable_names(names);
    Ok(first.place().cloned().into_iter().fold(whole.with_text(text), Statement::with_place))
}

/// Copies the existential closure of a statement, with variables that come after those that have `names`.
fn add_closed(
    part: &Statement,
    builder: &mut FormulaBuilder,
    names: &mut Vec<String>,
    bank: &mut TermBank,
    budget: &Budget,
) -> Result<NodeId, Stop> {
    let (formula, mut renamed) = (part.formula(), HashMap::new());
    let mut rename = |var: Var| {
        *renamed.entry(var).or_insert_with(|| {
            names.push(part.variable_name(var));
            Var::new(names.len() - 1)
        })
    };
    let mut copies: Vec<NodeId> = Vec::new();
    for (_, node) in formula.nodes() {
        let copy = |id: &NodeId| copies[id.index()];
        let node = match node {
            Node::Atom(atom) => Node::Atom(bank.substitute(*atom, |var| rename(var).into())),
            Node::Not(body) => Node::Not(copy(body)),
            Node::And(parts) => Node::And(parts.iter().map(copy).collect()),
            Node::Or(parts) => Node::Or(parts.iter().map(copy).collect()),
            Node::Implies(left, right) => Node::Implies(copy(left), copy(right)),
            Node::Iff(left, right) => Node::Iff(copy(left), copy(right)),
            Node::Forall(bound, body) => Node::Forall(bound.iter().copied().map(&mut rename).collect(), copy(body)),
            Node::Exists(bound, body) => Node::Exists(bound.iter().copied().map(&mut rename).collect(), copy(body)),
        };
        copies.push(builder.add(node));
    }
    let free = formula.free_variables(bank, budget)?[formula.root()].iter().copied().map(rename).collect();
    Ok(builder.add(Node::Exists(free, copies[formula.root().index()])))
}
