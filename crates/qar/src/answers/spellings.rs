//! A literal is printed as it was stored, and only so.
//!
//! Evaluation merges the spellings of a value, and gives a row in each of them. If an answer has such a value, the
//! program runs once more with the spellings kept apart and [joined by value](ByValue), and that picks among the rows.

use hashbrown::{HashMap, HashSet};
use qar_budget::Stop;
use qar_eval::{Evaluation, Facts, Row, Status, Value};
use qar_program::{PredicateRole, Program};
use qar_value::{ByValue, least};

use crate::Options;

/// After a stop each value still has a row, but perhaps not in each of its stored spellings.
pub(super) fn keep_stored_spellings(evaluation: &mut Evaluation, options: &Options) -> Result<(), Stop> {
    let facts = evaluation.facts();
    let spellings: HashSet<Value> = facts.merged_pairs().filter(|&pair| is_spelling(pair, facts)).flatten().collect();
    let is_doubtful = |row: Row<'_>| row.values().any(|value| spellings.contains(&value));
    if spellings.is_empty() || !evaluation.answers().any(|answers| answers.rows().any(is_doubtful)) {
        return Ok(());
    }
    let as_stored = evaluate_as_stored(evaluation.program(), facts, &spellings, options);
    let by_value = |row: Row<'_>| {
        Vec::from_iter(
            row.values().map(|value| if spellings.contains(&value) { facts.representative(value) } else { value }),
        )
    };
    let mut kept = Vec::new();
    for (query, answers) in evaluation.answers().enumerate() {
        let stored = as_stored.iter().flat_map(|stored| stored.answers().nth(query)).flat_map(|answers| answers.rows());
        let stored: HashSet<Vec<Value>> =
            stored.filter(|&row| is_doubtful(row)).map(|row| row.values().collect()).collect();
        let is_stored = |row: Row<'_>| stored.contains(&Vec::from_iter(row.values()));
        let mut covered: HashSet<_> =
            answers.rows().filter(|&row| is_doubtful(row) && is_stored(row)).map(by_value).collect();
        // A value may hold in every case though none of its spellings does. The first spelling then stands for it.
        let keep = answers.rows().map(|row| !is_doubtful(row) || is_stored(row) || covered.insert(by_value(row)));
        kept.push(Vec::from_iter(keep));
    }
    kept.iter().enumerate().for_each(|(query, keep)| evaluation.show_only(query, keep));
    match as_stored?.status() {
        Status::Unknown(stop) => Err(stop),
        Status::Consistent | Status::Inconsistent => Ok(()),
    }
}

fn is_spelling(pair: [Value; 2], facts: &Facts) -> bool {
    pair.iter().all(|&side| facts.is_literal(side))
}

/// Its facts have the values of `merged`, under the same numbers.
fn evaluate_as_stored(
    program: &Program,
    merged: &Facts,
    spellings: &HashSet<Value>,
    options: &Options,
) -> Result<Evaluation, Stop> {
    let budget = &options.budget;
    budget.check()?;
    let mut stored = HashSet::new();
    for (id, predicate) in program.predicates().filter(|(_, predicate)| predicate.role() == PredicateRole::Input) {
        budget.check()?;
        let rows = merged.table(predicate.name(), predicate.arity()).into_iter().flat_map(|table| table.rows());
        let cells = rows.flat_map(Iterator::enumerate);
        stored.extend(cells.filter(|(_, value)| spellings.contains(value)).map(|(column, _)| (id, column)));
    }
    let has_spellings = |constant| merged.value(constant).is_some_and(|value| spellings.contains(&value));
    let constants = program.constants().filter(|(_, constant)| has_spellings(constant.as_deref())).map(|(id, _)| id);
    let by_value = ByValue::new(program, &constants.collect(), stored, PredicateRole::Input, budget)?;

    let mut facts = merged.clone();
    facts.unmerge();
    merged.merged_pairs().filter(|&pair| !is_spelling(pair, merged)).for_each(|[left, right]| facts.merge(left, right));
    let mut classes: HashMap<Value, Vec<Value>> = HashMap::new();
    for &value in spellings.iter().filter(|_| by_value.meet.is_some()) {
        classes.entry(merged.representative(value)).or_default().push(value);
    }
    let mut ticker = budget.ticker();
    for class in classes.values() {
        for (&left, &right) in class.iter().flat_map(|left| class.iter().map(move |right| (left, right))) {
            ticker.tick()?;
            let is_left = least(merged.constant(left), merged.constant(right)) == merged.constant(left);
            facts.insert_values(ByValue::MEET, &[left, right, if is_left { left } else { right }]);
        }
    }
    let mut how = qar_eval::Options::default();
    how.threads = options.threads;
    Ok(Evaluation::run(by_value.program, facts, how, budget))
}
