//! Wrong arguments give no conclusion or an error, and never a panic.

use qar_tinf::clause::{Clause, Context, Derivation, Literal, Rule, Step};
use qar_tinf::order::Precedence;
use qar_tinf::term::{Term, TermBank, Var};
use qar_tinf::{Budget, GuardedSaturation, OutsideClass, Progress, Refinement, Saturation, SideFacts, SidePremise};
use qar_tinf::{compute_top, fact, hyper_res, res, tres};

#[test]
fn a_rule_needs_literals_that_exist_and_have_the_right_signs() {
    let bank = &mut TermBank::new();
    let clause = Clause::parse(bank, "~p(X) | ~p(Y) | p(a) | p(b)").unwrap();
    for (i, j) in [(0, 1), (2, 2), (0, 4), (usize::MAX, 2)] {
        let sides = [SidePremise::new(i, &clause, j)];
        assert_eq!([res(bank, &clause, i, &clause, j), fact(bank, &clause, i, j)], [None, None]);
        assert_eq!([tres(bank, &clause, &sides), hyper_res(bank, &clause, &sides)], [None, None]);
    }
    assert_eq!(fact(bank, &clause, 2, 3), None);
    assert_eq!(compute_top(bank, &clause, &[]), None);
}

#[test]
fn a_clause_outside_the_class_is_refused_with_its_reason() {
    let (mut bank, mut saturation) = (TermBank::new(), GuardedSaturation::default());
    let [x, z] = [0, 2].map(Var::new);
    for (text, reason) in [
        ("~p(X) | p(f(f(X)))", OutsideClass::NotSimple),
        ("~r(X,Y) | p(f(X))", OutsideClass::NotCovering),
        ("~p(X) | X = a", OutsideClass::Equality),
        ("p(X)", OutsideClass::Unguarded(x, x)),
        ("~r(X,Y) | ~r(Y,Z)", OutsideClass::Unguarded(x, z)),
    ] {
        let clause = Clause::parse(&mut bank, text).unwrap();
        assert_eq!(saturation.add(&bank, clause), Err(reason));
    }
    assert_eq!(saturation.add(&bank, Clause::new([Literal::positive(Term::var(0))])), Err(OutsideClass::IllFormed));
    assert_eq!(saturation.clauses().count(), 0);
}

#[test]
fn a_clause_that_was_not_checked_trips_no_assertion() {
    let (mut bank, mut derivation) = (TermBank::new(), Derivation::default());
    let context = &mut Context { bank: &mut bank, derivation: &mut derivation, budget: &Budget::unlimited() };
    let mut saturation = Saturation::new(Refinement::new(SideFacts::Present));
    for text in ["~p(X) | q(f(f(X)),Y)", "~q(X,Y) | s(X,Y)", "p(a)"] {
        let id = context.derivation.push(Step::new(Clause::parse(context.bank, text).unwrap(), Rule::Input, &[]));
        saturation.add(id);
    }
    assert_eq!(saturation.run(context, &mut crate::harness::NoQueries), Ok(Progress::Saturated));
}

#[test]
fn t_refine_keeps_functions_above_constants_under_any_precedence() {
    let mut bank = TermBank::new();
    let clause = Clause::parse(&mut bank, "~g(X) | p(a,f(X)) | p(f(X),f(X))").unwrap();
    let refinement = Refinement::new(SideFacts::Present).with_precedence(Precedence::exactly([bank.function("a", 0)]));
    assert_eq!(refinement.t_refine(&bank, &clause).indexes(), [2]);
}

#[test]
fn a_clause_that_was_for_constants_may_be_added_for_all_terms_and_then_subsumed() {
    let (mut bank, mut derivation) = (TermBank::new(), Derivation::default());
    let texts = ["~r(X,Y) | ~r(Y,Z) | ~s(Z,X)", "~s(X,Y)", "r(a,b)"];
    let ids = texts.map(|text| derivation.push(Step::new(Clause::parse(&mut bank, text).unwrap(), Rule::Input, &[])));
    let context = &mut Context { bank: &mut bank, derivation: &mut derivation, budget: &Budget::unlimited() };
    let mut saturation = Saturation::new(Refinement::new(SideFacts::Present));
    saturation.add_on_constants(context, ids[0]);
    for id in ids {
        saturation.add(id);
        assert_eq!(saturation.run(context, &mut crate::harness::NoQueries), Ok(Progress::Saturated));
    }
}
