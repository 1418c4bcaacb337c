//! Warnings about names that match nothing, which is how a slip of the pen turns into an empty answer.

mod files;
mod names;
mod unfilled;

use qar_explain::nearest;
use qar_formula::Place;
use qar_load::Loaded;
use qar_program::{PredicateRole, Program};

pub(crate) use self::names::unmatched_names;
pub(crate) use self::unfilled::{missing_facts, unfilled_predicates};
use crate::Options;

/// After so many warnings of one kind, the others are only counted.
const MOST_WARNINGS: usize = 10;

/// A predicate's name and arity.
type Signature<'a> = (&'a str, usize);

/// Warns of data that does not fit a saved rewriting.
pub(crate) fn later_data(program: &Program, loaded: &Loaded, options: &Options) {
    let inputs = program.predicates().filter(|(_, predicate)| predicate.role() == PredicateRole::Input);
    let read = Vec::from_iter(inputs.map(|(_, known)| (known.name(), known.arity())));
    files::unread_files(&loaded.data, &read, options);
    names::literals_named_by(program, loaded.data.facts(), options);
    unfilled::in_program(program, &loaded.data, options);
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
