use qar_core::{Statement, TermBank};
use qar_explain::Match::{self, Apart, Found, Missing};

use crate::{Input, refutes};

#[track_caller]
fn assert_probes(text: &str, tuple: &[&str], expected: &[(&str, Match)]) {
    let mut input = Input::new(text);
    let question = input.question(tuple);
    let follow = |bank: &mut TermBank, probes: Vec<Statement>| {
        probes.into_iter().map(|probe| refutes(bank, &[input.axioms.clone(), vec![probe]].concat())).collect()
    };
    let explanation = qar_explain::explain_absence(&mut input.bank, &question, follow).unwrap();
    assert_eq!(Vec::from_iter(explanation.probes.iter().map(|probe| (probe.atom.as_str(), probe.outcome))), expected);
}

#[test]
fn an_invented_value_is_a_match() {
    let text = "takes(X, Y) :- student(X). student(ann). [q] ?(X) :- takes(X, C), adult(X), student(Z).";
    assert_probes(text, &["ann"], &[("takes(ann, C)", Found), ("adult(ann)", Missing), ("student(Z)", Found)]);
}

#[test]
fn names_the_atom_at_which_the_join_fails() {
    let text = "takes(ann, art). hard(law). hard(maths). [q] ?(X) :- takes(X, C), hard(C), hard(D).";
    assert_probes(text, &["ann"], &[("takes(ann, C)", Found), ("hard(C)", Apart), ("hard(D)", Found)]);
}

#[test]
fn each_part_of_a_union_is_probed_with_its_own_answer_terms() {
    let text = "p(a). [q] ?(X, X) :- p(X). [q] ?(X, b) :- s(X).";
    assert_probes(text, &["a", "b"], &[("a = b", Missing), ("p(a)", Found), ("s(a)", Missing)]);
}

#[test]
fn two_variables_of_one_name_are_not_joined() {
    assert_probes("fof(a, axiom, p(a) & q(b)). fof(c, conjecture, (?[X]: p(X)) & (?[X]: q(X)) & r).", &[], &[]);
}
