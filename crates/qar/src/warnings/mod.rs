//! Warnings about names that match nothing, which is how a slip of the pen turns into an empty answer.

mod files;
mod later;
mod names;
mod unfilled;

use qar_explain::nearest;
use qar_formula::Place;
use qar_load::{Conditions, Data, Loaded, is_owls};
use qar_program::{PredicateRole, Program};

pub(crate) use self::names::{plain_words, unmatched_names};
pub(crate) use self::unfilled::{missing_facts, unfilled_predicates};
use crate::Options;

/// After so many warnings of one kind, the others are only counted.
const MOST_WARNINGS: usize = 10;

/// So many names are compared with all the others, which takes time.
const MOST_COMPARED: usize = 100;

/// A predicate's name and arity.
type Signature<'a> = (&'a str, usize);

/// Warns of data that does not fit a saved rewriting.
pub(crate) fn later_data(program: &Program, conditions: &Conditions, loaded: &Loaded, options: &Options) {
    let inputs = program.predicates().filter(|(_, predicate)| predicate.role() == PredicateRole::Input);
    let read = Vec::from_iter(inputs.map(|(_, known)| (known.name(), known.arity())));
    if !conditions.reads_all_facts() {
        files::unread_files(&loaded.data, &read, options);
    }
    names::plain_words(loaded, options);
    names::literals_named_by(program, loaded.data.facts(), options);
    later::unfilled_predicates(program, &loaded.data, options);
}

/// The predicates that have facts. A table is taken to be as wide as is wanted.
fn stored(data: &Data, width: usize) -> impl Iterator<Item = Signature<'_>> {
    let tables = data.facts().tables().iter().map(|table| (table.name(), table.arity()));
    tables.chain(data.tables().map(move |(_, predicate)| (predicate, width)))
}

/// Which of `count` predicates can have a row, if those that are `given` have one and all joins succeed. A rule is the
/// predicates of its body and those of its head.
fn derivable(count: usize, rules: &[[Vec<usize>; 2]], given: impl Iterator<Item = usize>) -> Vec<bool> {
    let mut readers = vec![Vec::new(); count];
    for (number, [body, _]) in rules.iter().enumerate() {
        body.iter().for_each(|&predicate| readers[predicate].push(number));
    }
    let mut open = Vec::from_iter(rules.iter().map(|[body, _]| body.len()));
    let mut todo = Vec::from_iter(given);
    todo.extend(rules.iter().filter(|[body, _]| body.is_empty()).flat_map(|[_, head]| head));
    let mut derivable = vec![false; count];
    while let Some(predicate) = todo.pop() {
        derivable[predicate] = true;
        for number in std::mem::take(&mut readers[predicate]) {
            open[number] -= 1;
            if open[number] == 0 {
                todo.extend(&rules[number][1]);
            }
        }
    }
    derivable
}

/// The same name at another arity, or else the nearest name.
fn advice((name, arity): (&str, Option<usize>), known: &[Signature<'_>]) -> String {
    if let Some(((_, other), arity)) = known.iter().find(|known| known.0 == name).zip(arity) {
        return format!(" with {arity} argument{}; elsewhere it has {other}", if arity == 1 { "" } else { "s" });
    }
    let nearest = nearest(name, known.iter().map(|&(name, _)| name));
    nearest.map(|nearest| format!("; did you mean `{nearest}`?")).unwrap_or_default()
}

/// Gives the first few warnings of one kind.
fn warn<T>(cases: &[T], kind: &str, options: &Options, warning: impl Fn(&T) -> (Option<Place>, String)) {
    for (index, (place, mut message)) in cases.iter().take(MOST_WARNINGS).map(warning).enumerate() {
        let others = cases.len() - index - 1;
        if index + 1 == MOST_WARNINGS && others > 0 {
            message += &format!(" (and likewise for {others} more {kind})");
        }
        options.warn(place.as_ref(), message);
    }
}
