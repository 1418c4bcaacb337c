//! Finds needed statements all at once, so that a long derivation is not repeated once for each of its steps.
//!
//! Take rules without disjunction or equations, and a model of those that are no constraints. Every derivation from a
//! subset of the rules has an image among the instances that hold in the model. So if a single instance violates a
//! constraint, it is needed, and so is the only instance that gives a needed atom.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use qar_budget::{Budget, Stop};
use qar_chase::{Chase, Model};
use qar_formula::Statement;
use qar_term::{Symbol, Term, TermBank};

use super::clauses::Clauses;
use super::within;
use crate::rules::{Rule, Rules};

/// A predicate, and elements of the model.
type Atom<'a> = (Option<Symbol>, &'a [u32]);

/// An instance of a rule whose body holds in the model.
struct Firing<'a> {
    rule: usize,
    body: Vec<Atom<'a>>,
    head: Vec<Atom<'a>>,
}

/// The indexes of some statements without which the others have a model.
pub(crate) fn needed(
    bank: &mut TermBank,
    statements: &[&Statement],
    checks: usize,
    budget: &Budget,
) -> Result<BTreeSet<usize>, Stop> {
    let rules = Rules::new(bank, statements, budget)?;
    let is_equation = |&atom: &Term| bank.sides(atom).is_some();
    let equates = |rule: &Rule| rule.cases.iter().any(|case| case.atoms.iter().any(is_equation));
    if rules.rules.iter().any(|rule| rule.cases.len() > 1 || equates(rule)) {
        return Ok(BTreeSet::new());
    }
    let mut clauses = Clauses::without_constraints(bank, &rules, budget)?;
    // Each rule gets a table with a row for each firing: the arguments of all its atoms.
    for number in 0..clauses.exported.len() {
        let (own, rule) = (&mut clauses.own, &clauses.exported[number]);
        let arguments = Vec::from_iter(rule.body.iter().chain(&rule.head).flat_map(|&atom| own.args(atom)).copied());
        let table = own.predicate(&table_name(rule.rule), arguments.len());
        let (body, row) = (rule.body.clone(), own.app(table, &arguments));
        clauses.add(&body, &[row]);
    }
    let outcome = within(checks, budget, |budget| clauses.run(Chase::new().with_model(true), budget))?;
    budget.check()?;
    let Some(model) = outcome.as_ref().and_then(|outcome| outcome.model()) else { return Ok(BTreeSet::new()) };
    let rows = rows_of_facts(&clauses, model);
    let firings = firings(&clauses, model, &rows, budget)?;
    Ok(without_rival(&firings).into_iter().map(|rule| rules.rules[rule].statement).collect())
}

fn table_name(rule: usize) -> String {
    format!("fired{rule}")
}

/// The elements of each fact that is stated.
fn rows_of_facts(clauses: &Clauses, model: &Model) -> Vec<Vec<u32>> {
    let elements: HashMap<&str, u32> = model.constants.iter().map(|(it, at)| (it.text(), *at)).collect();
    let element = |&constant: &Term| elements.get(clauses.own.name(clauses.own.head(constant)?)).copied();
    clauses.stated.iter().map(|&(atom, _)| clauses.own.args(atom).iter().filter_map(element).collect()).collect()
}

fn firings<'a>(
    clauses: &Clauses,
    model: &'a Model,
    facts: &'a [Vec<u32>],
    budget: &Budget,
) -> Result<Vec<Firing<'a>>, Stop> {
    let (own, mut firings, mut ticker) = (&clauses.own, Vec::new(), budget.ticker());
    for (&(atom, rule), row) in clauses.stated.iter().zip(facts) {
        firings.push(Firing { rule, body: Vec::new(), head: vec![(own.head(atom), row)] });
    }
    let tables: HashMap<&str, &[Vec<u32>]> = model.predicates.iter().map(|it| (&*it.name, &*it.rows)).collect();
    for rule in &clauses.exported {
        for row in tables.get(&*table_name(rule.rule)).copied().unwrap_or_default() {
            ticker.tick()?;
            let mut rest = &row[..];
            let mut cut = |&atom: &Term| (own.head(atom), rest.split_off(..own.args(atom).len()).unwrap_or_default());
            let body = rule.body.iter().map(&mut cut).collect();
            firings.push(Firing { rule: rule.rule, body, head: rule.head.iter().map(&mut cut).collect() });
        }
    }
    Ok(firings)
}

/// The rules of the only violation, of the only firings that give its atoms, and so on.
fn without_rival(firings: &[Firing<'_>]) -> Vec<usize> {
    let mut todo = Vec::from_iter(firings.iter().filter(|firing| firing.head.is_empty()));
    if todo.len() > 1 {
        return Vec::new();
    }
    let mut only_source = HashMap::new();
    for firing in firings {
        for atom in &firing.head {
            only_source.entry(atom).and_modify(|source| *source = None).or_insert(Some(firing));
        }
    }
    let mut rules = Vec::new();
    while let Some(firing) = todo.pop() {
        rules.push(firing.rule);
        todo.extend(firing.body.iter().filter_map(|atom| only_source.remove(atom).flatten()));
    }
    rules
}
