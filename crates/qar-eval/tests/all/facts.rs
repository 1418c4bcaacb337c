//! Batches against inserting row by row.

use qar_eval::{BatchError, Facts};
use qar_program::Constant::{Literal, Name, Unknown};

#[test]
fn batches_number_values_as_single_rows_do() {
    let cells = Vec::from_iter((0..30_000usize).map(|number| format!("v{}", number * number % 9973)));
    let mut single = Facts::new();
    cells.chunks(2).for_each(|row| single.insert("r", row.iter().map(|cell| Name(cell.as_str()))).unwrap());
    for size in [2, 500, 30_000] {
        let mut batched = Facts::new();
        // The batches of other facts have other hashes, and must work too.
        for (chunk, batcher) in cells.chunks(size).zip([batched.batcher(), single.batcher()].iter().cycle()) {
            batched.append("r", &[true, true], batcher.batch(chunk.iter().map(String::as_str))).unwrap();
        }
        assert!(batched.tables()[0].rows().flatten().eq(single.tables()[0].rows().flatten()));
        assert!(single.values().all(|value| batched.value(single.constant(value)) == Some(value)));
    }
}

#[test]
fn a_cell_is_no_unknown_value_and_may_be_ambiguous() {
    let mut facts = Facts::new();
    let constants = [Unknown("a"), Literal { lexical: "b", datatype: "@en" }, Name("b")];
    let [_, literal, name] = constants.map(|constant| facts.intern(constant).unwrap());
    facts.append("r", &[false, true], facts.batcher().batch(["a"])).unwrap();
    let row = Vec::from_iter(facts.tables()[0].rows().flatten().map(|value| facts.constant(value)));
    assert!(matches!(row[..], [Unknown(_), Name("a")]));
    let ambiguous = facts.append("r", &[true], facts.batcher().batch(["a", "a", "b"]));
    assert_eq!(ambiguous, Err(BatchError::Ambiguous { cell: 2, values: [literal, name] }));
    assert_eq!(facts.append("r", &[true, true], facts.batcher().batch(["a"])), Err(BatchError::Ragged));
    assert_eq!(facts.len(), 1);
}
