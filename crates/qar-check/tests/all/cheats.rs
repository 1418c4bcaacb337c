use qar_check::Conclusion;

use crate::check;

/// The lines, between `;`, after some declarations.
fn proof(lines: &str) -> String {
    let symbols = r#"predicate p 1 "p"; predicate r 2 "r"; function a 0 "a"; function b 0 "b"; function f 1 "f""#;
    format!("qar-proof 1; {symbols}; {lines}; end").replace(';', "\n")
}

#[track_caller]
fn assert_rejects(input: &str, lines: &str, reason: &str) {
    let error = check(input, &proof(lines)).unwrap_err().to_string();
    assert!(error.contains(reason), "{error}");
}

#[test]
fn a_leaf_must_be_in_the_input() {
    assert_rejects("p(a).", "1 given p(b)", r#"line 7, step 1: the input has no fact "p"("b")"#);
    assert_rejects("p(a).", "1 given ~p(a)", "no statement");
    assert_rejects("p(a).", "1 given p(X0)", "no statement");
    assert_rejects("p(a).", "1 given =(a,b)", "no fact");
    assert_rejects("p(\"a\").", "1 given p(a)", "no fact");
    assert_rejects("r(X, Y) :- r(Y, X).", "1 define d : ~r(X0,X1) r(X0,X0); 2 given d", "no statement");
}

#[test]
fn a_conjecture_is_no_axiom_and_an_axiom_no_conjecture() {
    assert_rejects("fof(c, conjecture, p(a)).", "1 given p(a)", "no fact");
    assert_rejects("fof(c, conjecture, p(a)).", "1 given ~p(a)", "no statement");
    assert_rejects("fof(x, axiom, ~p(b)). fof(c, conjecture, p(a)).", "1 deny p(b)", "not the negation");
}

#[test]
fn all_conjectures_must_be_proved() {
    let input = "fof(x, axiom, p(a)). fof(c, conjecture, p(a)). fof(d, conjecture, p(b)).";
    assert_rejects(input, "1 deny ~p(a)", "not the negation");
}

#[test]
fn only_a_theorem_may_rest_on_the_denial() {
    let input = "fof(x, axiom, p(a)). fof(c, conjecture, p(a)).";
    let steps = "1 deny ~p(a); 2 given p(a); 3 derive : 1 2";
    assert_eq!(check(input, &proof(&format!("{steps}; theorem 3"))).unwrap(), [Conclusion::Theorem(vec!["c".into()])]);
    assert_rejects(input, &format!("{steps}; inconsistent 3"), "rests on the negated conjecture");
    assert_rejects(input, &format!("{steps}; theorem 2"), "not the empty clause");
    let answer = format!("{steps}; query ans 0 \"c\"; 4 derive ans : 3; answer 4");
    assert_rejects(input, &answer, "rests on the negated conjecture");
}

#[test]
fn a_fresh_symbol_is_not_the_inputs_of_that_name() {
    // The checker's own name for d is one of these.
    assert_rejects("d1(a). d2(a). d3(a).", "1 define d(X0) :; 2 given d(a)", "no statement");
    assert_rejects("p(a).", "predicate q 1 *\"p\"; 1 given q(a)", "no statement");
}

#[test]
fn definers_and_witnesses_are_fresh_and_acyclic() {
    assert_rejects("", "1 define d : ~d", "d is used before it is declared");
    assert_rejects("", "1 define p(X0) : r(X0,X0)", "p is not fresh");
    assert_rejects("", "1 define d : p(a); 2 define d : ~p(a)", "d is not fresh");
    assert_rejects("", "1 define d : p(X0); 2 witness a : d", "a is not fresh");
    assert_rejects("", "1 define d(X0) : r(X0,X1); 2 witness w : d(w)", "w is used before it is declared");
    assert_rejects("", "1 define d : r(X0,X1); 2 witness w w : d", "w is not fresh");
    assert_rejects("", "1 define d : r(X0,X1); 2 witness w : d", "one symbol for each bound variable");
    assert_rejects("", "1 witness w : p(a)", "defined predicate");
}

#[test]
fn a_witness_depends_on_all_variables_and_is_the_only_way_to_fold() {
    let steps = "1 define d(X0) : r(X0,X1); 2 witness w : d(X0)";
    assert!(check("", &proof(&format!("{steps}; 3 derive d(a) ~r(a,w(a)) : 2.1[a]"))).is_ok());
    assert_rejects("", &format!("{steps}; 3 derive d(a) ~r(a,w(b)) : 2.1[a]"), "does not follow");
    assert_rejects("", &format!("{steps}; 3 derive d(a) ~r(a,w) : 2.1[a]"), "expected `(`");
    assert_rejects("", &format!("{steps}; 3 derive d(a) ~r(a,b) : 1.1[a,b]"), "step 1 has no clause 1");
}

#[test]
fn a_conclusion_is_not_instantiated_and_premises_come_first() {
    assert_rejects("p(a).", "1 given p(a); 2 derive p(X0) : 1", "line 8, step 2: the clause does not follow");
    assert_rejects("", "1 derive : 1", "no earlier step");
    assert_rejects("p(a).", "1 given p(a); 1 derive p(a) : 1", "an earlier step has this number");
}

#[test]
fn equality_is_a_congruence_and_no_more() {
    let (input, steps) = ("p(a). a = b.", "1 given p(a); 2 given =(b,a)");
    let sound = "3 equality p(b) : 1 2; 4 equality =(f(a),f(b)) : 2; 5 equality =(X0,X0) :";
    assert!(check(input, &proof(&format!("{steps}; {sound}"))).is_ok());
    assert_rejects(input, &format!("{steps}; 3 derive p(b) : 1 2"), "does not follow");
    assert_rejects(input, &format!("{steps}; 3 equality p(b) : 1"), "does not follow");
    assert_rejects("", "1 equality ~=(a,b) :", "does not follow");
    assert_rejects("", "1 equality ~=(f(a),f(b)) =(a,b) :", "does not follow");
}

#[test]
fn an_answer_is_a_row_of_named_constants_of_a_query() {
    let input = "p(a). [q] ?(X) :- p(X).";
    let steps = "query ans 1 \"q\"; 1 define d : ~p(X0) ans(X0); 2 given d; 3 given p(a); 4 derive ans(a) : 1[a] 2 3";
    assert_eq!(check(input, &proof(&format!("{steps}; answer 4"))).unwrap().len(), 1);
    assert_rejects(input, &format!("{steps}; answer 3"), "not an atom of a query");
    assert_rejects(input, &format!("{steps}; 5 given ans(b)"), "no statement");
    assert_rejects("p(a). [q] ?(X) :- r(X, X).", steps, "no statement");
    assert_rejects("p(a). [other] ?(X) :- p(X).", steps, "no query \"q\"");
    let anything =
        "query ans 1 \"q\"; 1 define d : ~p(X0); 2 given d; 3 given p(a); 4 derive : 1[a] 2 3; unknown u \"u\"";
    for term in ["X0", "u", "f(a)"] {
        let lines = format!("{anything}; 5 derive ans({term}) : 4; answer 5");
        assert_rejects(&format!("! :- p(X). {input}"), &lines, "named constants");
    }
}

#[test]
fn a_deep_term_needs_no_deep_stack() {
    let term = format!("{}a{}", "f(".repeat(50_000), ")".repeat(50_000));
    assert!(check("", &proof(&format!("1 equality ~p({term}) p({term}) :"))).is_ok());
}

#[test]
fn an_inequality_must_be_stated() {
    assert_rejects("p(a). p(b).", "1 given ~=(a,b)", r#"step 1: the input does not say that "a" and "b" differ"#);
    assert_rejects("p(a).", "1 given ~=(a,a)", "no statement");
    assert_rejects("p(a).", "1 given ~=(a,f(a))", "no statement");
    assert_rejects("p(a).", "1 given ~=(a,X0)", "no statement");
    assert_rejects("r(a, a).", "1 given ~r(a,b)", "no statement");
    assert!(check("fof(x, axiom, a != b).", &proof("1 given ~=(a,b)")).is_ok());
}
