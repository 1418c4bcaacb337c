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

#[test]
fn one_call_gives_each_kind_of_finding() {
    use qar_explain::{Finding, Match};
    let why = |text: &str, tuple: &[&str]| {
        let mut input = crate::Input::new(text);
        let question = input.question(tuple);
        qar_explain::why(&mut input.bank, &input.axioms, &question, &qar_core::Budget::unlimited()).unwrap()
    };
    let pets = "cat(tom). cat(kit). owns(ann, tom). [q] ?(X) :- cat(X), owns(Y, X).";
    assert_eq!(why(pets, &["tom"]).finding, Finding::Follows);
    let absent = why(pets, &["kit"]);
    assert_eq!(absent.finding, Finding::DoesNotFollow);
    assert_eq!(Vec::from_iter(absent.probes.iter().map(|probe| probe.outcome)), [Match::Found, Match::Missing]);
    assert_eq!(why("cat(tom). ! :- cat(X).", &[]).finding, Finding::Inconsistent);
    assert_eq!(why("cat(tom). ! :- dog(X).", &[]).finding, Finding::Consistent);
}
