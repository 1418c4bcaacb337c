//! Puts the engines' refusals in the language of the input.

use hashbrown::HashSet;
use qar_formula::{Place, Statement};
use qar_load::{Data, Format, Loaded};

use crate::{Error, Refusal};

/// Fails if only the chase can keep the constants apart as they must be.
pub(crate) fn check_needs_no_chase(loaded: &Loaded) -> Result<(), Error> {
    loaded.needs_chase.clone().map_or(Ok(()), |refusal| Err(Error::Outside(vec![refusal])))
}

/// Fails if the statements say less than the axioms, for a result that cannot be marked as incomplete.
pub(crate) fn check_says_all(loaded: &Loaded) -> Result<(), Error> {
    if loaded.weakened.is_empty() { Ok(()) } else { Err(Error::Outside(loaded.weakened.clone())) }
}

/// The error of an engine, with each refusal in the user's terms.
pub(crate) fn refused(loaded: &Loaded, error: qar_core::Error) -> Error {
    let reword = |refusal: &qar_core::Refusal| match loaded.rules.statements.get(refusal.statement()) {
        Some(statement) => in_users_terms(refusal, statement, &loaded.data),
        None => Refusal::new(None, refusal.to_string()),
    };
    match &error {
        qar_core::Error::Stopped(stop) => Error::Stopped(*stop),
        qar_core::Error::Outside(refusals) => {
            // An OWL axiom may have become several statements.
            let mut seen = HashSet::new();
            Error::Outside(refusals.iter().map(reword).filter(|refusal| seen.insert(refusal.to_string())).collect())
        }
        _ => Error::outside(None, error.to_string()),
    }
}

pub(crate) fn in_users_terms(refusal: &qar_core::Refusal, statement: &Statement, data: &Data) -> Refusal {
    // An axiom of OWL is labelled with its text, in whatever file it stood.
    let is_owl = statement.text() == Some(statement.label()) || is_from_ontology(statement.place(), data);
    let reason = refusal.reason();
    let reason = owl_reason(statement.text().unwrap_or_default(), &reason, refusal.unjoined().is_some())
        .filter(|_| is_owl)
        .map_or(reason, str::to_owned);
    let has_word = statement.text().is_some_and(|text| text.contains("sameAs") || text.contains("differentFrom"));
    let note =
        if has_word && reason.contains("equality") { " (owl:sameAs and owl:differentFrom stand for one)" } else { "" };
    Refusal::of_statement(statement, reason + note)
}

pub(crate) fn is_from_ontology(place: Option<&Place>, data: &Data) -> bool {
    let format = place.and_then(|place| data.format_of(place.file()));
    format.is_some_and(|format| format.is_semantic_web() && format != Format::Sparql)
}

/// Why an OWL axiom with this `text` has no rewriting. The engine's own `reason` speaks of variables that are ours.
pub(crate) fn owl_reason(text: &str, reason: &str, is_unjoined: bool) -> Option<&'static str> {
    let has = |words: &[&str]| words.iter().any(|word| text.contains(word));
    if reason.contains("equality") {
        Some("it can make two things one, which only the chase follows")
    } else if !is_unjoined {
        None
    } else if has(&["owl:topObjectProperty", "DLSafeRule("]) && !has(&["ObjectPropertyChain("]) {
        Some("it relates things without a name that no property joins, which only the chase follows")
    } else {
        Some("its paths can run through individuals without a name, and are followed only between named ones")
    }
}
