//! The target of `qar-check`.

use std::sync::LazyLock;

use qar_budget::Budget;
use qar_check::{CheckError, Conclusion, Replay, Verified};
use qar_formats::{Document, dlgp};
use qar_term::Constant;

const INPUT: &[u8] = include_bytes!("../../../crates/qar-check/tests/samples/pets.dlgp");
const ANSWERS: &[u8] = include_bytes!("../../../crates/qar-check/tests/samples/answers-1.proof");

static DOCUMENT: LazyLock<Document> = LazyLock::new(|| {
    let mut document = Document::default();
    dlgp::read("pets.dlgp", INPUT, &mut document, &Budget::unlimited()).expect("the sample is DLGP");
    document
});

fn check(proof: &[u8]) -> Result<Verified, CheckError> {
    let mut replay = Replay::run(proof, DOCUMENT.bank.clone(), &DOCUMENT.statements, &Budget::unlimited())?;
    for fact in &DOCUMENT.facts {
        replay.fact(&fact.predicate, &Vec::from_iter(fact.arguments.iter().map(Constant::as_deref)));
    }
    DOCUMENT.same.iter().for_each(|(left, right)| replay.same(left.as_deref(), right.as_deref()));
    replay.finish()
}

/// Whatever an accepted proof shows must be true of the input.
pub fn proof(input: &[u8]) -> bool {
    static TRUTH: LazyLock<Verified> = LazyLock::new(|| check(ANSWERS).expect("the sample proves all answers"));
    let is_true = |shown: &Conclusion| matches!(shown, Conclusion::Theorem(_)) || TRUTH.conclusions().contains(shown);
    let outcome = check(input);
    match &outcome {
        Ok(verified) => assert!(verified.conclusions().iter().all(is_true), "{verified:?} is false"),
        Err(error) => assert!(error.to_string().starts_with("line "), "{error} does not say where"),
    }
    outcome.is_ok()
}
