//! The paper's unsatisfiable set of loosely guarded clauses.

use qar_clause::Rule::{Res, TRes};
use qar_tinf::{Progress, SideFacts};

use crate::harness::Harness;

const C: [&str; 9] = [
    "~a1(X,Y) | ~a2(Y,Z) | ~a3(Z,X) | b(X,Y,b)",
    "a3(X,f(X)) | ~g3(X)",
    "a2(f(X),f(X)) | ~g2(X)",
    "a1(f(X),X) | d(g(X)) | ~g1(X)",
    "~b(X,Y,b)",
    "~d(X)",
    "g1(f(a))",
    "g3(f(a))",
    "g2(a)",
];

/// The clauses come in a few at a time, so that simplification takes no short cut.
#[test]
fn derives_the_papers_clauses() {
    let mut run = Harness::new(SideFacts::Present);
    run.assert_derives(TRes, &C[..4], &["~a2(X,X) | b(f(X),X,b) | d(g(X)) | ~g1(X) | ~g3(X)"]);
    run.assert_derives(Res, &C[4..5], &["~a2(X,X) | d(g(X)) | ~g1(X) | ~g3(X)"]);
    // C12 is guarded, so SelectG applies where the paper has SelectT.
    run.assert_derives(Res, &C[5..6], &["~a2(X,X) | ~g1(X) | ~g3(X)", "~g2(X) | ~g1(f(X)) | ~g3(f(X))"]);
    assert_eq!(run.assert_derives(TRes, &C[6..8], &[]), Progress::Saturated);
    let kept: Vec<String> =
        run.saturation.clauses().map(|id| run.derivation.clause(id).display(&run.bank).to_string()).collect();
    assert!(kept.contains(&"~g2(a)".to_owned()), "{kept:?}");
    assert!(matches!(run.assert_derives(TRes, &C[8..], &[]), Progress::Refuted(_)));
}
