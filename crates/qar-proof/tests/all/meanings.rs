//! Derivations that are written by hand, with symbols that stand for something else.

use qar_check::{Conclusion, Replay};
use qar_clause::{Clause, ClauseId, Derivation, Literal, Meaning, Rule, Step};
use qar_core::Budget;
use qar_formula::{Goal, QTrans};
use qar_proof::Evidence;
use qar_term::{Constant, TermBank};

use crate::{check, read, text};

/// Adds a step whose premises need no instances.
fn add(derivation: &mut Derivation, bank: &mut TermBank, clause: &str, rule: Rule, premises: &[ClauseId]) -> ClauseId {
    derivation.push(Step::new(Clause::parse(bank, clause).unwrap(), rule, premises))
}

#[test]
fn a_graph_is_an_equation_and_constants_may_be_given_as_different() {
    let source = "fof(x, axiom, f(a) = b). fof(y, axiom, f(a) = c).";
    let (mut input, budget) = (read(source), Budget::unlimited());
    let (mut derivation, mut qtrans) = (Derivation::new(true), QTrans::new());
    let bank = &mut input.bank;
    let axioms = qtrans.translate(bank, &input.statements, 0, Goal::Refute, &mut derivation, &budget).unwrap();
    derivation.define(bank.predicate("graph", 2), Meaning::Graph(bank.function("f", 1)));
    derivation.define(bank.predicate("is_b", 1), Meaning::Graph(bank.function("b", 0)));
    derivation.define(bank.predicate("always", 0), Meaning::Domain);
    derivation.define(bank.predicate("pair", 2), Meaning::Domain);

    let to_b = add(&mut derivation, bank, "graph(a,b) | ~always", Rule::Equality, &axioms[..1]);
    let to_c = add(&mut derivation, bank, "graph(a,c) | ~pair(a,c)", Rule::Equality, &axioms[1..]);
    let functional = add(&mut derivation, bank, "~graph(X,Y) | ~graph(X,Z) | Y = Z", Rule::Equality, &[]);
    let terms = ["a", "b", "c"].map(|name| bank.constant(Constant::Name(name)));
    let step = Step::new(Clause::parse(bank, "is_b(c)").unwrap(), Rule::Sat, &[functional, to_b, to_c]);
    let same = derivation.push(step.with_instances(vec![terms.into()]));
    let different = add(&mut derivation, bank, "b != c", Rule::Input, &[]);
    let empty = add(&mut derivation, bank, "$false", Rule::Sat, &[same, different]);

    let proof = Evidence::new(bank, &derivation, &qtrans).prove(&[empty], &budget).unwrap();
    let mut tstp = Vec::new();
    proof.write_tstp(&input.statements, &mut tstp).unwrap();
    assert!(String::from_utf8(tstp).unwrap().contains("axiom, b != c)."));
    let proof = text(&proof, &input);
    let replay = || Replay::run(proof.as_bytes(), read(source).bank, &input.statements, &budget).unwrap();
    let rejection = replay().finish().unwrap_err().to_string();
    assert!(rejection.ends_with(r#"the input does not say that "b" and "c" differ"#), "{rejection}");
    let mut vouched = replay();
    vouched.distinct(|left, right| (left.text(), right.text()) == ("b", "c"));
    assert_eq!(vouched.finish().unwrap().conclusions(), [Conclusion::Inconsistent]);
}

#[test]
fn to_refute_the_complement_of_an_answer_proves_the_answer() {
    let source = "fof(x, axiom, p(a) & p(b)). fof(q, question, ?[X]: p(X)).";
    let (mut input, budget) = (read(source), Budget::unlimited());
    let (mut derivation, mut qtrans) = (Derivation::new(true), QTrans::new());
    let bank = &mut input.bank;
    let clauses = qtrans.translate(bank, &input.statements, 0, Goal::Answer, &mut derivation, &budget).unwrap();
    let complement = bank.predicate("no_answer", 1);
    derivation.define(complement, Meaning::Complement(qtrans.queries()[0].symbol()));

    let a = bank.constant(Constant::Name("a"));
    let answer = Clause::new(vec![Literal::negative(bank.app(complement, &[a]))]);
    let instances = vec![[a].into(); clauses.len()];
    let answer = derivation.push(Step::new(answer, Rule::Sat, &clauses).with_instances(instances));

    let proof = Evidence::new(bank, &derivation, &qtrans).prove(&[answer], &budget).unwrap();
    let expected = Conclusion::Answer { query: "q".into(), row: vec![Constant::Name("a".into())] };
    assert_eq!(check(source, &text(&proof, &input)), [expected]);
}
