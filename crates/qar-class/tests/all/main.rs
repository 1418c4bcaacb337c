//! What is accepted, what is refused, and what is dropped as of no use.

use qar_budget::Budget;
use qar_class::{Admission, Reason, Treatment, relevant, unwanted_positions};
use qar_clause::{Clause, ClauseId, Context, Derivation, Rule, Step};
use qar_term::{TermBank, Var};

/// With this clause, invented values reach both positions of r.
const ENDLESS: &str = "~r(X,Y) | r(Y,f(X,Y))";

fn record(clauses: &[&str]) -> (TermBank, Derivation, Vec<ClauseId>) {
    let (mut bank, mut derivation) = (TermBank::new(), Derivation::default());
    let ids = clauses
        .iter()
        .map(|text| derivation.push(Step::new(Clause::parse(&mut bank, text).unwrap(), Rule::Input, &[])))
        .collect();
    (bank, derivation, ids)
}

/// The verdict on the first clause. Whatever is admitted must be loosely guarded or flat.
fn verdict(clauses: &[&str]) -> Result<Treatment, Reason> {
    let (mut bank, mut derivation, ids) = record(clauses);
    let context = &mut Context { bank: &mut bank, derivation: &mut derivation, budget: &Budget::unlimited() };
    let admitted = Admission::new().admit(context, &ids, &[]).unwrap();
    for clause in admitted.clauses().iter().map(|&id| derivation.clause(id)) {
        assert!(clause.is_loosely_guarded(&bank) || clause.is_flat(&bank));
    }
    admitted.treatment(ids[0]).ok_or_else(|| admitted.refusals()[0].1)
}

#[test]
fn accepts_each_kind_of_clause() {
    let cases = [
        ("p(f(g(h(a))))", Treatment::Ground),
        ("~r(X,Y) | p(X)", Treatment::Guarded),
        ("~r(X,Y) | ~r(Y,Z) | ~r(Z,X) | u(X,Y,Z)", Treatment::LooselyGuarded),
        ("p(X) | q(X)", Treatment::DomainGuarded),
        ("p(X) | q(Y)", Treatment::Separated),
        ("~r(X,Y) | ~r(Y,Z) | p(g(X))", Treatment::Separated),
        ("~r(X,Y) | p(Y) | ~r(X,Z) | q(Z)", Treatment::Separated),
        ("~r(X,Y) | ~r(Y,Z) | ~r(Z,W) | ~r(W,X)", Treatment::Query),
        ("~s(X,Y) | ~s(Y,Z) | s(X,Z)", Treatment::OnConstants),
        ("~s(X,Y) | ~r(Y,W) | ~r(W,V) | ~s(V,Z) | r(X,g(X,Z))", Treatment::OnConstants),
        ("~r(X,Y) | Y = a", Treatment::Nominal),
    ];
    for (clause, treatment) in cases {
        assert_eq!(verdict(&[clause, ENDLESS]), Ok(treatment), "{clause}");
    }
}

#[test]
fn refuses_with_the_reason() {
    let cases = [
        ("~r(X,Y) | ~r(Y,Z) | r(X,Z)", Reason::Unguarded(Var::new(0), Var::new(2))),
        ("s(X,Y)", Reason::Unguarded(Var::new(0), Var::new(1))),
        ("~p(X) | p(g(g(X)))", Reason::DeepTerm),
        ("~r(X,Y) | s(Y,g(X))", Reason::NotCovering(Var::new(1))),
        ("~r(X,Y) | X = Y", Reason::Equality),
        ("g(a) = b", Reason::Congruence),
    ];
    for (clause, reason) in cases {
        assert_eq!(verdict(&[clause, ENDLESS]), Err(reason), "{clause}");
    }
}

#[test]
fn refuses_an_unguarded_clause_past_the_limit() {
    let path = Vec::from_iter((0..2001).map(|index| format!("~r(X{index},X{})", index + 1))).join(" | ");
    assert_eq!(verdict(&[&path]), Err(Reason::TooLong(2000)));
}

#[test]
fn invented_values_travel_through_rules() {
    assert!(verdict(&["~s(X,Y) | ~s(Y,Z) | s(X,Z)", "~r(X,Y) | s(Y,X)", ENDLESS]).is_err());
}

#[test]
fn keeps_the_clauses_between_the_facts_and_the_answers() {
    let (mut bank, mut derivation, ids) =
        record(&["~a(X) | b(X)", "~b(X) | ans(X)", "~b(X) | idle(X)", "~empty(X) | b(X)", "~b(X) | ~a(X)"]);
    let context = &Context { bank: &mut bank, derivation: &mut derivation, budget: &Budget::unlimited() };
    let kept =
        relevant(context, ids.clone(), |p| context.bank.name(p) == "a", |p| context.bank.name(p) == "ans").unwrap();
    assert_eq!(kept, [ids[0], ids[1], ids[4]]);
}

#[test]
fn an_invented_value_is_unwanted_where_it_can_only_become_an_answer() {
    let (mut bank, mut derivation, ids) = record(&["~a(X) | b(X)", "~b(X) | ~r(X,Y) | ~c(Y) | ans(X)"]);
    let context = &Context { bank: &mut bank, derivation: &mut derivation, budget: &Budget::unlimited() };
    let unwanted = unwanted_positions(context, &ids).unwrap();
    let positions = [("a", 1, 0), ("r", 2, 0), ("r", 2, 1), ("c", 1, 0)];
    assert_eq!(
        positions.map(|(name, arity, index)| unwanted.contains(bank.predicate(name, arity), index)),
        [true, true, false, false]
    );
}
