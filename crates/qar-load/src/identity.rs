//! Keeps apart the constants that must denote different things: all names under `@una`, and always different literals.

use std::collections::BTreeMap;

use qar_formats::{ErrorKind, ReadError, dlgp};
use qar_formula::Statement;
use qar_term::Constant;
use qar_value::{Equated, canonical, is_literal, tell_apart};

use crate::{Context, Loaded, Refusal};

/// The most literals that can be told apart by axioms.
const MOST_EQUATED: usize = 10_000;

/// Why `@una` cannot be honoured.
pub(crate) fn unique_names_refusal(place: &str, equation: &str) -> String {
    format!("{place}: {} makes constants distinct, which is not supported with the equality in {equation}", dlgp::UNA)
}

/// Adds the axioms that this takes, and returns what it cannot do. Nothing is needed unless an equation can be derived.
pub(crate) fn keep_apart(loaded: &mut Loaded, context: Context<'_>) -> Result<Option<Refusal>, ReadError> {
    let Loaded { rules, data, conditions } = loaded;
    let derived = || rules.statements.iter().find(|statement| statement.asserts_equation(&rules.bank));
    conditions.equation =
        data.equations().first().map(ToString::to_string).or_else(|| derived().map(Statement::to_string));
    let Some(equation) = &conditions.equation else { return Ok(None) };
    if let Some(place) = data.unique_names() {
        let cause =
            format!("{} makes constants distinct, which is not supported with the equality in {equation}", dlgp::UNA);
        return Err(ReadError::new(ErrorKind::Unsupported, cause).at(place.file(), place.line()));
    }
    let literals = equated_literals(loaded, context)?;
    let Some((first, blame)) = literals.first_key_value() else { return Ok(None) };
    let refusal = |reason: String| Ok(Some(Refusal::of(None, blame, reason)));
    if loaded.conditions.is_by_value() {
        let literal = dlgp::constant(first.as_deref());
        return refusal(format!("it may equate the literal {literal} with something else, which OWL does not allow"));
    }
    if literals.len() > MOST_EQUATED {
        return refusal(format!("it may equate more than the limit of {MOST_EQUATED} literals"));
    }
    let mut values = BTreeMap::new();
    for literal in literals.keys() {
        if let Some(other) = values.insert(canonical(literal.as_deref()).unwrap_or_else(|| literal.clone()), literal) {
            let [left, right] = [other, literal].map(|side| dlgp::constant(side.as_deref()));
            return refusal(format!("it may equate {left} and {right}, which are one value written in two ways"));
        }
    }
    if literals.len() > 1 {
        let axiom = tell_apart(&Vec::from_iter(literals.into_keys()), &mut loaded.rules.bank);
        loaded.rules.statements.push(axiom);
    }
    Ok(None)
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
    let is_equated = |table: &str| equated.positions.keys().any(|position| position.0 == table);
    data.for_each_table_row(rules, is_equated, context, |predicate, row, _| {
        for (index, &cell) in row.iter().enumerate().filter(|(_, cell)| is_literal(cell)) {
            equated.blame(predicate, row.len(), index).inspect(|blame| note(cell, &|| blame.to_string()));
        }
    })?;
    Ok(literals)
}
