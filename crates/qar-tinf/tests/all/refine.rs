use qar_clause::Clause;
use qar_term::TermBank;
use qar_tinf::Eligible::{self, Max, SelectG, SelectNC, SelectT};
use qar_tinf::Refinement;
use qar_tinf::SideFacts::{self, Deferred, Present};

fn eligible(facts: SideFacts, text: &str) -> Eligible {
    let mut bank = TermBank::new();
    let mut refinement = Refinement::new(facts);
    refinement.declare_answer(bank.predicate("ans", 1));
    let clause = Clause::parse(&mut bank, text).unwrap();
    refinement.t_refine(&bank, &clause)
}

#[test]
fn follows_algorithm_1() {
    assert_eq!(eligible(Present, "~p(a) | q(f(a))"), Max(vec![1]));
    assert_eq!(eligible(Present, "~g(X) | p(f(X)) | ~q(f(X))"), SelectNC(2));
    assert_eq!(eligible(Present, "~g(X) | p(X) | q(f(X))"), Max(vec![2]));
    assert_eq!(eligible(Present, "~p(X) | ~g(X,Y) | q(Y)"), SelectG(1));
    assert_eq!(eligible(Present, "~r(X,Y) | ~r(Y,Z) | ~r(Z,X)"), SelectT);
}

#[test]
fn incomparable_literals_are_all_maximal() {
    assert_eq!(eligible(Present, "~g(X,Y) | p(X,f(X,Y)) | p(Y,f(X,Y))"), Max(vec![1, 2]));
}

#[test]
fn an_answer_literal_is_never_maximal() {
    assert_eq!(eligible(Present, "ans(a) | p(b)"), Max(vec![1]));
}

#[test]
fn without_facts_flat_clauses_wait_for_compound_terms() {
    assert_eq!(eligible(Deferred, "~g(X,Y) | q(Y)"), SelectT);
    assert_eq!(eligible(Deferred, "~p(a) | q(a)"), Max(vec![]));
}
