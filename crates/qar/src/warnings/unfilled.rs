//! Rules that can never fire, for want of facts.

use hashbrown::{HashMap, HashSet};
use qar_explain::nearest;
use qar_formula::{Node, Place, Role, Statement};
use qar_load::{Data, Format, Loaded};
use qar_program::{PredicateId, PredicateRole, Program};
use qar_term::Symbol;

use super::{Signature, advice, warn};
use crate::Options;

const NO_FACTS: &str = "there are no facts at all; give them as an input, or with --data";

/// Warns if queries are asked without any facts, and else of each predicate that lacks some.
pub(crate) fn missing_facts(loaded: &Loaded, options: &Options) {
    let statements = &loaded.rules.statements;
    let has_query = statements.iter().any(|statement| matches!(statement.role(), Role::Query(_)));
    if has_query && !has_facts(loaded) {
        options.warn(Some(&Place::new("the input", 0)), NO_FACTS);
    }
    unfilled_predicates(loaded, has_query, options);
}

fn has_facts(loaded: &Loaded) -> bool {
    let written =
        loaded.rules.statements.iter().filter(|statement| statement.is_axiom() && statement.place().is_some());
    loaded.data.count() != Some(0) || written.into_iter().any(asserts_something)
}

/// Whether the axiom is false where no atom holds, as a fact is and a rule is not.
fn asserts_something(axiom: &Statement) -> bool {
    let mut holds: Vec<bool> = Vec::new();
    for (_, node) in axiom.formula().nodes() {
        let mut children = node.children().map(|child| holds[child.index()]);
        let value = match *node {
            Node::Atom(_) => false,
            Node::Not(body) => !holds[body.index()],
            Node::Implies(left, right) => !holds[left.index()] || holds[right.index()],
            Node::Iff(left, right) => holds[left.index()] == holds[right.index()],
            Node::Or(_) => children.any(|child| child),
            Node::And(_) | Node::Forall(..) | Node::Exists(..) => children.all(|child| child),
        };
        holds.push(value);
    }
    !holds[axiom.formula().root().index()]
}

/// Warns of each predicate that a rule's body has, and neither a head nor a fact.
///
/// That is common in an ontology, and in a TPTP problem that is no more than a conjecture, so those get no warning.
pub(crate) fn unfilled_predicates(loaded: &Loaded, in_tptp: bool, options: &Options) {
    let (Loaded { rules, data, .. }, bank) = (loaded, &loaded.rules.bank);
    let mut formats = HashMap::<String, _>::new();
    let mut is_rule = |statement: &Statement| {
        let format =
            statement.place().and_then(|at| *formats.entry_ref(at.file()).or_insert_with(|| data.format_of(at.file())));
        let is_checked =
            matches!(format, Some(Format::Dlgp | Format::ChaseBench)) || in_tptp && format == Some(Format::Tptp);
        is_checked && statement.is_axiom() && statement.text() != Some(statement.label())
    };
    let checked: Vec<&Statement> = rules.statements.iter().filter(|statement| is_rule(statement)).collect();
    if checked.is_empty() || !has_facts(loaded) {
        return;
    }
    let mut filled: HashSet<Symbol> = data.predicates_with_facts(rules).into_iter().chain([Symbol::EQUALITY]).collect();
    for statement in &rules.statements {
        filled.extend(statement.signed_atoms().filter(|&(_, stated)| stated).filter_map(|(atom, _)| bank.head(atom)));
    }
    let (mut seen, mut unfilled) = (HashSet::new(), Vec::new());
    for rule in checked {
        let predicates = rule.formula().atoms().filter_map(|atom| bank.head(atom));
        let lacking = predicates.filter(|predicate| !filled.contains(predicate) && seen.insert(*predicate));
        let lacking = lacking.map(|predicate| (bank.name(predicate), bank.arity(predicate)));
        unfilled.extend(
            lacking.filter(|&(name, arity)| !rules.is_declared(name, arity) && !is_owls(name)).map(|it| (it, rule)),
        );
    }
    warn(&unfilled, "predicates", options, |&((name, arity), rule)| {
        let heads =
            rules.predicates().filter(|symbol| filled.contains(symbol)).map(|it| (bank.name(it), bank.arity(it)));
        let known = Vec::from_iter(heads.chain(stored(data, arity)).chain(rules.declared()));
        (rule.place().cloned(), format!("this rule {}", needs((name, arity), &known)))
    });
}

/// Such as `owl:Nothing`, which is meant to be empty.
fn is_owls(predicate: &str) -> bool {
    predicate.starts_with("http://www.w3.org/2002/07/owl#")
}

/// The predicates that have facts. A table is taken to be as wide as is wanted.
fn stored(data: &Data, width: usize) -> impl Iterator<Item = Signature<'_>> {
    let tables = data.facts().tables().iter().map(|table| (table.name(), table.arity()));
    tables.chain(data.tables().map(move |(_, predicate)| (predicate, width)))
}

fn needs((name, arity): Signature<'_>, known: &[Signature<'_>]) -> String {
    format!("needs `{name}`, which no fact or rule gives{}", advice((name, Some(arity)), known))
}

/// The same for a saved rewriting. That may also read what only the rules for invented values gave, so a predicate is
/// named only if it looks like a slip, or if some query can have no answer.
pub(super) fn in_program(program: &Program, data: &Data, options: &Options) {
    if data.count() == Some(0) && program.rules().iter().all(|rule| !rule.body().is_empty()) {
        return options.warn(Some(&Place::new("the data", 0)), "there are no facts at all; give them with --data");
    }
    let tables: HashSet<&str> = data.tables().map(|(_, predicate)| predicate).collect();
    let has_facts = |id: PredicateId| {
        let predicate = program.predicate(id);
        let is_stored =
            tables.contains(predicate.name()) || data.facts().table(predicate.name(), predicate.arity()).is_some();
        predicate.role() == PredicateRole::Domain || predicate.role() == PredicateRole::Input && is_stored
    };
    let heads: HashSet<PredicateId> =
        program.rules().iter().flat_map(|rule| rule.head()).map(|atom| atom.predicate()).collect();
    let derivable = derivable(program, has_facts);
    let has_dead_query = program.queries().iter().any(|query| !derivable[query.predicate().index()]);
    let signature = |id| (program.predicate(id).name(), program.predicate(id).arity());
    let inputs =
        program.predicates().filter(|(_, predicate)| predicate.role() == PredicateRole::Input).map(|(id, _)| id);
    let filled = Vec::from_iter(inputs.filter(|&id| heads.contains(&id) || has_facts(id)).map(signature));
    let (mut seen, mut unfilled) = (HashSet::new(), Vec::new());
    for rule in program.rules() {
        for id in rule.body().iter().map(|atom| atom.predicate()) {
            let is_input = program.predicate(id).role() == PredicateRole::Input && !is_owls(signature(id).0);
            if is_input && !heads.contains(&id) && !has_facts(id) && seen.insert(id) && seen.len() <= MOST_COMPARED {
                let is_slip = || nearest(signature(id).0, filled.iter().map(|known| known.0)).is_some();
                unfilled.extend((has_dead_query || is_slip()).then_some((signature(id), rule.origin())));
            }
        }
    }
    warn(&unfilled, "predicates", options, |&((name, arity), origin)| {
        let known = Vec::from_iter(filled.iter().copied().chain(stored(data, arity)));
        (Some(Place::new(origin, 0)), format!("it {}", needs((name, arity), &known)))
    });
}

/// So many names are compared with all the others, which takes time.
const MOST_COMPARED: usize = 100;

/// For each predicate, whether some row of it can be derived, if all joins succeed.
fn derivable(program: &Program, has_facts: impl Fn(PredicateId) -> bool) -> Vec<bool> {
    let (rules, count) = (program.rules(), program.predicates().len());
    let mut readers = vec![Vec::new(); count];
    for (number, rule) in rules.iter().enumerate() {
        rule.body().iter().for_each(|atom| readers[atom.predicate().index()].push(number));
    }
    let heads = |number: usize| rules[number].head().iter().map(|atom| atom.predicate());
    let mut open = Vec::from_iter(rules.iter().map(|rule| rule.body().len()));
    let mut todo = Vec::from_iter(program.predicates().map(|(id, _)| id).filter(|&id| has_facts(id)));
    todo.extend((0..rules.len()).filter(|&number| open[number] == 0).flat_map(heads));
    let mut derivable = vec![false; count];
    while let Some(predicate) = todo.pop() {
        derivable[predicate.index()] = true;
        for number in std::mem::take(&mut readers[predicate.index()]) {
            open[number] -= 1;
            todo.extend(heads(number).filter(|_| open[number] == 0));
        }
    }
    derivable
}
