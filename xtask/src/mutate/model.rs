//! The target of `qar-check`'s finite models.

use std::sync::LazyLock;

use qar_budget::Budget;
use qar_check::{CheckError, Model, Verified};
use qar_formats::{Document, tptp};

const INPUT: &str = include_str!("../../../crates/qar-check/tests/samples/garden.p");

/// It follows from the axioms of the sample, so that no model can make it false.
const THEOREM: &str = "fof(theorem, conjecture, ![X]: (~bed(X) => ?[Y]: (grows_in(parent(X),Y) & ~plant(Y)))).";

fn read(text: &str) -> Document {
    let mut document = Document::default();
    tptp::read("garden.p", text.as_bytes(), &mut document, &Budget::unlimited()).expect("the sample is TPTP");
    document
}

fn check(model: &[u8], input: &Document) -> Result<Verified, CheckError> {
    Model::read(model, &Budget::unlimited())?.check(&input.bank, &input.statements, &Budget::unlimited())
}

/// No model may be accepted as a counterexample to a theorem.
pub fn model(input: &[u8]) -> bool {
    static SAMPLE: LazyLock<Document> = LazyLock::new(|| read(INPUT));
    static WITH_THEOREM: LazyLock<Document> = LazyLock::new(|| {
        let axioms = INPUT.lines().filter(|line| !line.contains("conjecture"));
        read(&String::from_iter(axioms.chain([THEOREM])))
    });
    assert!(check(input, &WITH_THEOREM).is_err(), "a theorem has a countermodel");
    check(input, &SAMPLE).is_ok()
}
