//! Proofs of format 1 must always open. Never write these samples again.

use qar_check::Conclusion;

use crate::check;

const INPUT: &str = include_str!("../samples/pets.dlgp");
const ANSWERS: &str = include_str!("../samples/answers-1.proof");
const THEOREM: &str = include_str!("../samples/theorem-1.proof");

#[test]
fn opens_the_answers_of_format_1() {
    let text = |conclusion: Conclusion| match conclusion {
        Conclusion::Answer { query, row } => {
            format!("{query}: {}", String::from_iter(row.iter().map(|value| value.text())))
        }
        other => panic!("{other:?}"),
    };
    let shown = Vec::from_iter(check(INPUT, ANSWERS).unwrap().into_iter().map(text));
    assert_eq!(shown, ["owned: Tom \"the\" cat", "owned: rex", "fans: bob", "fans: robert", "liked: "]);
}

#[test]
fn opens_the_theorem_of_format_1() {
    assert_eq!(check(INPUT, THEOREM).unwrap(), [Conclusion::Theorem(vec!["liked".into()])]);
}

#[test]
fn the_order_of_statements_and_further_axioms_do_not_matter() {
    let reversed = Vec::from_iter(INPUT.lines().rev()).join("\n") + "\nbird(X) :- finch(X).";
    assert_eq!(check(&reversed, THEOREM).unwrap().len(), 1);
}

#[test]
fn reads_a_byte_order_mark_and_windows_line_ends() {
    assert_eq!(check(INPUT, &format!("\u{feff}{}", THEOREM.replace('\n', "\r\n"))).unwrap().len(), 1);
}

#[test]
fn names_a_later_format() {
    let error = check(INPUT, &THEOREM.replace("qar-proof 1", "qar-proof 2")).unwrap_err();
    assert_eq!(error.to_string(), "line 1: the proof has format 2, and this version of qar reads only format 1");
}

#[test]
fn rejects_every_proper_start_of_a_proof() {
    (0..THEOREM.trim_end().len()).for_each(|length| assert!(check(INPUT, &THEOREM[..length]).is_err(), "{length}"));
}
