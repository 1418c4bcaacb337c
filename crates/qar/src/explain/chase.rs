//! What a refutation of the chase rests on.

use qar_core::{Goal, Literal, Rule};
use qar_formula::{FormulaBuilder, Node, Role, Statement};
use qar_load::Loaded;
use qar_term::{Constant, Symbol, TermBank};
use qar_value::{DIFFERENT, is_literal};

use super::facts::{equations_about, place_facts};
use super::support::{Found, axioms, find_row, statements_under};
use super::tuple::resolve;
use crate::engine::{self, Evidence};
use crate::{Doubt, Error, Options, Status};

/// The label of an inequality that holds because names are unique.
const DIFFERENT_NAMES: &str = "different names are different things";

pub(super) fn by_chase(loaded: &mut Loaded, tuple: Option<&[&str]>, options: &Options) -> Result<Found, Error> {
    let equations = loaded.data.all_equations();
    narrow_queries(loaded, tuple.unwrap_or_default(), options);
    let outcome = engine::chase(loaded, Goal::Answer, Evidence::Proofs, options)?;
    let (results, mut trail) = engine::results_of_chase(outcome, loaded, options);
    let (evaluation, facts) = (results.evaluation(), results.evaluation().facts());
    let (row, tuple) = find_row(evaluation, tuple, &mut loaded.rules.bank, options);
    let values = row.map(|row| Vec::from_iter(row.values()));
    let is_complete = results.queries().next().is_some_and(|answers| answers.is_complete());
    let goal = match (results.status(), &values) {
        (Status::Inconsistent, _) => None,
        (Status::Unknown(Doubt::Stopped(stop)), _) => return Err(stop.into()),
        (_, Some(values)) => Some((0, &values[..])),
        (Status::Unknown(_), None) if !is_complete => return Ok(Found::Open),
        (_, None) => return Ok(Found::Nothing(tuple)),
    };
    let roots = trail.prove(facts, &[goal], &options.budget)?;
    let (bank, derivation, _) = trail.record();

    // The steps without a statement are the facts, the equations among them, and that two constants differ.
    let steps = derivation.ancestors(roots.iter().copied()).into_iter().map(|id| &derivation[id]);
    let given = steps.filter(|step| step.rule() == Rule::Input).flat_map(|step| step.clause().literals());
    let constants = |literal: &Literal| {
        Vec::from_iter(bank.args(literal.atom()).iter().filter_map(|&term| bank.as_constant(bank.head(term)?)))
    };
    let given = Vec::from_iter(given.map(|literal| (literal, constants(literal))));
    let rows = given.iter().filter(|(literal, _)| literal.predicate(bank) != Symbol::EQUALITY);
    let rows = rows.map(|(literal, row)| (bank.name(literal.predicate(bank)), &row[..]));
    let mut statements = place_facts(loaded, rows, |constant| facts.value(*constant), options)?;
    statements.extend(axioms(&loaded.rules, statements_under(derivation, roots)));
    let differing = given.iter().filter(|(literal, _)| literal.is_negative());
    statements.extend(differing.map(|(_, sides)| inequality(&mut loaded.rules.bank, sides)));
    let equations = equations_about(&mut loaded.rules, equations, facts, [&statements, &Vec::new()], &tuple);
    statements.extend(equations);
    Ok(if goal.is_none() { Found::Inconsistency(statements) } else { Found::Answer(tuple, statements) })
}

/// Makes the queries ask only for the tuple's names. Deciding their other rows can take all the work that there is.
fn narrow_queries(Loaded { rules, data, .. }: &mut Loaded, tuple: &[&str], options: &Options) {
    // The cells of tables are not known yet.
    if tuple.is_empty() || data.has_tables() {
        return;
    }
    let facts = data.facts();
    let of_rules = || rules.constants().filter(|&constant| facts.value(constant).is_none());
    let constants = || facts.values().map(|value| facts.constant(value)).chain(of_rules());
    // A row is found by its texts, which a literal may share with a name.
    let is_one_name = |constant: &Constant| {
        let mut alike = constants().filter(|other| other.text() == constant.text());
        matches!((alike.next(), alike.next()), (Some(Constant::Name(_)), None))
    };
    let names = resolve(tuple, constants, &options.quiet()).into_iter().map(|it| is_one_name(&it).then_some(it));
    let names = Vec::from_iter(names);
    for query in &mut rules.statements {
        let Role::Query(columns) = query.role() else { continue };
        let mut formula = FormulaBuilder::new();
        query.formula().nodes().for_each(|(_, node)| _ = formula.add(node.clone()));
        let mut parts = vec![query.formula().root()];
        for (&column, name) in columns.iter().zip(&names).filter(|(column, _)| column.as_var().is_some()) {
            let name = name.as_ref().map(|name| rules.bank.constant(name.as_deref()));
            parts.extend(name.map(|name| formula.add(Node::Atom(rules.bank.app(Symbol::EQUALITY, &[column, name])))));
        }
        let root = formula.add(Node::And(parts));
        *query = query.clone().with_formula(formula.finish(root));
    }
}

/// The statement that two constants differ, which no input need have.
fn inequality(bank: &mut TermBank, sides: &[Constant<&str>]) -> Statement {
    let label = if sides.iter().all(is_literal) { DIFFERENT } else { DIFFERENT_NAMES };
    let sides = Vec::from_iter(sides.iter().map(|&side| bank.constant(side)));
    let mut formula = FormulaBuilder::new();
    let equation = formula.add(Node::Atom(bank.app(Symbol::EQUALITY, &sides)));
    let root = formula.add(Node::Not(equation));
    Statement::new(label, Role::Axiom, formula.finish(root))
}
