//! Translates the ontologies in view of the other inputs, and adds the result to the problem.

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};
use qar_eval::{Facts, Table};
use qar_formats::{Origin, ReadError, Sink, Warning};
use qar_formula::{Place, Role, Statement};
use qar_owl::{Outside, Reader, THING, Translation};

use crate::load::collect::Collector;
use crate::owl_data::{cells, individuals, is_literal};
use crate::problem::axiom;
use crate::{Options, Problem};

/// Returns the axioms that are outside. `other_facts` is the place of the facts that `reader` has not read, if any.
pub(super) fn translate(
    mut reader: Reader,
    other_facts: Option<&Place>,
    collector: &mut Collector<'_>,
    options: &Options,
) -> Result<Vec<Warning>, ReadError> {
    let (problem, mut how) = (&mut collector.problem, qar_owl::Options::default());
    if let Some(place) = other_facts {
        note_facts(&mut reader, &problem.facts, place, &options.budget)?;
    }
    how.unseen_facts = !problem.tables.is_empty() || problem.facts.tables().iter().any(|table| table.arity() > 2);
    let mut translation = reader.finish(&mut problem.bank, &problem.statements, &how)?;
    if translation.conditions.individuals {
        state_things(problem, &mut translation, &options.budget)?;
    }
    problem.conditions = translation.conditions.to_words();
    problem.plain_forms = translation.plain_forms.into_iter().map(labelled).collect();
    let mut ticker = options.budget.ticker();
    let mut by_ranges = Vec::new();
    for (index, statement) in translation.statements.into_iter().map(labelled).enumerate() {
        ticker.tick()?;
        if translation.by_ranges.contains(&index) {
            by_ranges.push(statement)
        } else {
            collector.statement(statement)?
        }
    }
    for (left, right) in &translation.equal_literals {
        ticker.tick()?;
        collector.same(
            left.as_deref(),
            right.as_deref(),
            Origin::new("XML Schema", 0, "one value in two spellings"),
        )?;
    }
    let problem = &mut collector.problem;
    let misfits = match problem.tables.iter().any(|table| translation.conditions.of(&table.predicate).has_range()) {
        true => cells::refusals(problem, &translation.conditions, &problem.signature(), options)?,
        false => Vec::new(),
    };
    if misfits.is_empty() {
        problem.statements.append(&mut by_ranges);
    }
    let warning =
        |outside: &Outside| Warning::new(outside.place().clone(), format!("{}: {}", outside.text(), outside.reason()));
    Ok(translation.outside.iter().map(warning).chain(misfits).collect())
}

fn note_facts(reader: &mut Reader, facts: &Facts, place: &Place, budget: &Budget) -> Result<(), Stop> {
    let (mut arguments, mut ticker) = (Vec::new(), budget.ticker());
    for table in facts.tables() {
        let mut has_plain_row = false;
        for row in table.rows() {
            ticker.tick()?;
            arguments.clear();
            arguments.extend(row.map(|value| facts.constant(value)));
            if arguments.iter().any(is_literal) || !std::mem::replace(&mut has_plain_row, true) {
                reader.note_fact(table.name(), &arguments, place);
            }
        }
    }
    Ok(())
}

/// Names the individuals that no class or property shows to be an `owl:Thing`.
fn state_things(problem: &mut Problem, translation: &mut Translation, budget: &Budget) -> Result<(), Stop> {
    let mixed: HashSet<&str> = translation.mixed_properties.iter().map(String::as_str).collect();
    let is_unsorted = |table: &Table, column| table.arity() > 2 || column == 1 && mixed.contains(table.name());
    let (thing, mut ticker) = (problem.bank.predicate(THING, 1), budget.ticker());
    for value in individuals::find(&problem.facts, &translation.conditions, is_unsorted, budget)? {
        ticker.tick()?;
        let individual = problem.bank.constant(problem.facts.constant(value));
        let statement = axiom("", problem.bank.app(thing, &[individual]));
        translation.statements.push(statement.with_text("every individual is an owl:Thing"));
    }
    Ok(())
}

/// An axiom has no name but its text.
fn labelled(statement: Statement) -> Statement {
    match statement.text().map(str::to_owned) {
        Some(text) if *statement.role() != Role::Conjecture => statement.with_label(text),
        _ => statement,
    }
}
