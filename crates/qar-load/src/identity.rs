//! Keeps apart the constants that must denote different things: all names under `@una`, and always different literals.
//!
//! The chase does that by itself. The other engines get axioms for it, as far as axioms go.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashSet;
use qar_budget::Budget;
use qar_eval::Value;
use qar_formats::{ReadError, dlgp};
use qar_formula::Statement;
use qar_owl::THING;
use qar_program::Program;
use qar_term::{Constant, Symbol, Term};
use qar_value::{DATATYPE_MAP, Equated, is_literal, tell_apart, value_of};

use crate::{Context, Equation, Fault, Format, Loaded, Refusal};

/// The most literals that can be told apart by axioms.
const MOST_EQUATED: usize = 10_000;

/// Why `@una` cannot be honoured.
pub(crate) fn unique_names_refusal(equation: &str) -> String {
    format!("only the chase takes unique names ({} or --unique-names) with the equality in {equation}", dlgp::UNA)
}

/// Makes names unique if a statement is one of ChaseBench's EGDs. No rewriting takes that, so it goes to the chase.
pub(crate) fn honour_egds(Loaded { rules, data, conditions, .. }: &mut Loaded) {
    let joins_variables = |(atom, is_stated): (Term, bool)| {
        let is_equation = is_stated && rules.bank.head(atom) == Some(Symbol::EQUALITY);
        is_equation && rules.bank.args(atom).iter().all(|side| side.as_var().is_some())
    };
    if conditions.equation.is_some() && conditions.unique_names.is_none() {
        let egds = rules.statements.iter().filter(|statement| statement.signed_atoms().any(joins_variables));
        let mut places = egds.filter_map(Statement::place);
        let place = places.find(|place| data.format_of(place.file()) == Some(Format::ChaseBench));
        conditions.unique_names = place.map(ToString::to_string);
    }
}

/// Adds the axioms that this takes, and returns what it cannot do. Nothing is needed unless an equation can be derived.
pub(crate) fn keep_apart(loaded: &mut Loaded, context: Context<'_>) -> Result<Option<Refusal>, ReadError> {
    let Loaded { rules, data, conditions, needs_chase, .. } = loaded;
    let derived = || rules.statements.iter().find(|statement| statement.asserts_equation(&rules.bank));
    conditions.equation =
        data.equations().first().map(ToString::to_string).or_else(|| derived().map(Statement::to_string));
    let Some(equation) = &conditions.equation else { return Ok(None) };
    if let Some(place) = data.unique_names() {
        let message = format!("{place}: {}", unique_names_refusal(equation));
        *needs_chase = Some(Refusal::new(Some(place.clone()), message));
    }
    if let Some(refusal) = stated_side(loaded).filter(|_| loaded.conditions.is_by_value()) {
        return Ok(Some(refusal));
    }
    if loaded.needs_chase.is_some() {
        return Ok(None);
    }
    let literals = equated_literals(loaded, context)?;
    let Some(blame) = literals.values().next() else { return Ok(None) };
    if literals.len() > MOST_EQUATED {
        let reason = format!("it may equate more than {MOST_EQUATED} literals, which only the chase can tell apart");
        loaded.needs_chase = Some(Refusal::of(None, blame, reason));
        return Ok(None);
    }
    let mut values = BTreeMap::<Constant, Vec<Constant>>::new();
    literals.keys().for_each(|literal| values.entry(value_of(literal.as_deref())).or_default().push(literal.clone()));
    let unclear = two_spellings(values.values(), loaded).map(|[left, right]| {
        let reason = format!("it may equate {left} and {right}, which are one value written in two ways");
        Refusal::of(None, blame, reason)
    });
    if values.len() > 1 {
        let (axiom, plain_form) = tell_apart(&Vec::from_iter(values.into_values()), &mut loaded.rules.bank);
        loaded.rules.statements.push(axiom);
        loaded.rules.plain_forms.extend(plain_form);
    }
    Ok(unclear)
}

/// Fails if a name that only an annotation or another query has could change an answer.
///
/// A rule that can equate anything limits how many things there are, and each unique name is one more of them. All
/// queries are chased together, so such a name cannot be left out for one of them.
pub(crate) fn check_foreign_names(loaded: &Loaded, program: &Program, budget: &Budget) -> Result<(), Fault> {
    let Loaded { rules, data, conditions, .. } = loaded;
    if !conditions.has_unique_names() || conditions.equation.is_none() {
        return Ok(());
    }
    let (facts, queries) = (data.facts(), rules.queries());
    let is_foreign =
        |owners: &BTreeSet<String>| owners.is_empty() || queries.iter().any(|it| !owners.contains(it.name()));
    let asked = conditions.asked_values(program, facts).into_iter().filter(|(_, owners)| is_foreign(owners));
    let mut names: HashSet<Value> = asked.map(|(value, _)| value).filter(|&value| !facts.is_literal(value)).collect();
    conditions.remove_stated(&mut names, facts);
    let Some(name) = names.into_iter().min() else { return Ok(()) };
    let equated = Equated::find(&rules.statements, &rules.bank, budget)?;
    Fault::check(equated.blame(THING, 1, 0).map(|blame| {
        let name = dlgp::constant(facts.constant(name));
        format!("{blame} can equate anything, and names are unique, so {name} could change an answer, though only an annotation or another query has it")
    }))
}

/// The refusal of an equation that has a literal for a side. In OWL a name is an individual, and so no literal.
fn stated_side(Loaded { rules, data, .. }: &Loaded) -> Option<Refusal> {
    const REASON: &str = "it equates a literal with something, which OWL does not allow";
    let (bank, facts) = (&rules.bank, data.facts());
    if let Some(equation) = data.equations().iter().find(|it| it.sides().iter().any(|&side| facts.is_literal(side))) {
        return Some(Refusal::of(Some(equation.place()), "this equation", REASON));
    }
    let is_value =
        |&side: &Term| bank.head(side).and_then(|symbol| bank.as_constant(symbol)).is_some_and(|it| is_literal(&it));
    let has_value = |atom| bank.head(atom) == Some(Symbol::EQUALITY) && bank.args(atom).iter().any(is_value);
    let states = |statement: &&Statement| {
        statement.formula().atoms().any(has_value)
            && statement.place().is_none_or(|place| place.file() != DATATYPE_MAP)
            && statement.signed_atoms().any(|(atom, stated)| stated && has_value(atom))
    };
    rules.statements.iter().find(states).map(|statement| Refusal::of_statement(statement, REASON))
}

/// Two spellings of one value, in a run that compares them as written and has no ground equation for them. Whether
/// those may be equal is not clear.
fn two_spellings<'a>(mut values: impl Iterator<Item = &'a Vec<Constant>>, loaded: &Loaded) -> Option<[String; 2]> {
    let facts = loaded.data.facts();
    let sides: HashSet<_> = loaded.data.equations().iter().flat_map(Equation::sides).collect();
    let is_side = |literal: &Constant| facts.value(literal.as_deref()).is_some_and(|value| sides.contains(&value));
    let is_unclear = |spellings: &&Vec<Constant>| spellings.len() > 1 && !spellings.iter().all(is_side);
    let spellings = values.find(is_unclear).filter(|_| !loaded.conditions.is_by_value())?;
    Some([0, 1].map(|index| dlgp::constant(spellings[index].as_deref()).to_string()))
}

/// The literals that may become a side of an equation, each with a statement to blame.
fn equated_literals(loaded: &Loaded, context: Context<'_>) -> Result<BTreeMap<Constant, String>, ReadError> {
    let (Loaded { rules, data, .. }, facts) = (loaded, loaded.data.facts());
    if !facts.has_literals() && !rules.constants().any(|constant| is_literal(&constant)) {
        return Ok(BTreeMap::new());
    }
    let equated = Equated::find(&rules.statements, &rules.bank, context.budget)?;
    let mut literals = equated.literals.clone();
    let mut note = |constant: Constant<&str>, blame: &dyn Fn() -> String| {
        if is_literal(&constant) && literals.len() <= MOST_EQUATED {
            literals.entry(constant.owned()).or_insert_with(blame);
        }
    };
    for equation in data.equations() {
        equation.sides().into_iter().for_each(|side| note(facts.constant(side), &|| equation.to_string()));
    }
    if let Some(blame) = &equated.everything {
        let constants = facts.values().map(|value| facts.constant(value)).chain(rules.constants());
        constants.for_each(|constant| note(constant, &|| blame.clone()));
        return Ok(literals);
    }
    for ((predicate, arity, index), blame) in &equated.positions {
        context.budget.check()?;
        let rows = facts.table(predicate, *arity).into_iter().flat_map(|table| table.rows());
        rows.filter_map(|mut row| row.nth(*index)).for_each(|value| note(facts.constant(value), &|| blame.clone()));
    }
    let is_equated = |table: &str| equated.has_predicate(table);
    data.for_each_table_row(rules, is_equated, context, |predicate, row, _| {
        for (index, &cell) in row.iter().enumerate().filter(|(_, cell)| is_literal(cell)) {
            equated.blame(predicate, row.len(), index).inspect(|blame| note(cell, &|| blame.to_string()));
        }
    })?;
    Ok(literals)
}
