use qar_formats::ErrorKind::Malformed;

use crate::recorder::{CHASEBENCH, assert_reads, assert_refuses};

#[test]
fn reads_dependencies_and_queries_and_skips_schemas() {
    assert_reads(
        CHASEBENCH,
        include_str!("../samples/zoo.txt"),
        &[
            "[] ∀X (animal(X) → ∃Y (keeps(Y,X) ∧ Keeper(Y)))",
            "[] ∀X,Z,Y ((keeps(X,Z) ∧ keeps(Y,Z)) → =(X,Y))",
            "weighs(Zoo-1.rex,1.5)",
            "named(Zoo-1.rex,Rex \"the\" dog)",
            "[who] ?(x,rex) (keeps(x,rex) ∧ open)",
            "[any] ?() keeps(X,Y)",
            "warning at in:1",
        ],
    );
}

#[test]
fn needs_no_spaces() {
    assert_reads(CHASEBENCH, "a(?X)->?X=b.\nq(?X)<-a(?X).", &["[] ∀X (a(X) → =(X,b))", "[q] ?(X) a(X)"]);
}

#[test]
fn explains_faults() {
    assert_refuses(CHASEBENCH, "a(?X) .", Malformed, "expected `->`");
    assert_refuses(CHASEBENCH, "a(?X) -> b(?X)\nc(?X) -> d(?X) .", Malformed, "in:2:1: expected `.` or `,`");
    assert_refuses(CHASEBENCH, "Read me first.", Malformed, "in a ChaseBench statement");
    assert_refuses(CHASEBENCH, "q(?Y) <- a(?X) .", Malformed, "Y is not in the query's body");
}
