//! The prover as its users drive it. `cargo xtask fuzz` compares it with the rewriter on generated problems.

mod one_by_one;

use qar_core::{Budget, Clause, Error, Literal, Outcome, Precedence, Prover, Rule, Stop, Term, TermBank};

fn add(prover: &mut Prover, bank: &mut TermBank, texts: &[&str]) -> Result<(), Error> {
    let clauses: Vec<Clause> = texts.iter().map(|text| Clause::parse(bank, text).unwrap()).collect();
    prover.add_clauses(bank, clauses, &Budget::unlimited())
}

/// The verdict must be the same whether the clauses come at once or singly, and with or without the search.
fn is_satisfiable(texts: &[&str]) -> bool {
    let verdicts = [(texts.len(), false), (texts.len(), true), (1, false)].map(|(batch, search)| {
        let (mut bank, mut prover, budget) = (TermBank::new(), Prover::new(), Budget::unlimited());
        let outcomes = texts.chunks(batch).map(|batch| {
            add(&mut prover, &mut bank, batch).unwrap();
            if search { prover.decide(&mut bank, &budget) } else { prover.run(&mut bank, &budget) }
        });
        outcomes.fold(true, |_, outcome| matches!(outcome, Outcome::Saturated | Outcome::Satisfiable))
    });
    assert_eq!(verdicts, [verdicts[0]; 3], "{texts:?}");
    verdicts[0]
}

#[test]
fn the_domain_is_not_empty_and_holds_every_term() {
    assert!(!is_satisfiable(&["p(X)", "~p(X)"]));
    assert!(!is_satisfiable(&["~a(X) | ~p(f(X))", "a(k)", "p(X)"]));
    assert!(is_satisfiable(&["~a(X) | ~p(f(X))", "p(X)"]));
}

#[test]
fn a_deep_ground_term_meets_the_clauses_about_its_function() {
    let rules = ["~even(X) | odd(s(X))", "~odd(X) | even(s(X))", "even(z)"];
    assert!(!is_satisfiable(&[&rules[..], &["~odd(s(s(s(z))))"]].concat()));
    assert!(is_satisfiable(&[&rules[..], &["~even(s(s(s(z))))"]].concat()));
}

#[test]
fn a_negative_literal_carries_over_to_a_nominal() {
    assert!(!is_satisfiable(&["a(k)", "~a(X) | ~q(f(X))", "q(c)", "~a(X) | f(X) = c"]));
    assert!(is_satisfiable(&["a(k)", "~a(X) | ~q(f(X))", "q(d)", "~a(X) | f(X) = c"]));
}

#[test]
fn a_constant_beside_an_invented_value_stands_for_its_equals() {
    let clauses = ["a(k)", "~a(X) | r(f(X),c)", "~r(X,d)", "c = e | e = d", "e = d | e = c", "e = c", "d = e"];
    assert!(is_satisfiable(&clauses[..6]));
    assert!(!is_satisfiable(&clauses));
}

#[test]
fn names_are_different_only_if_that_is_said() {
    let two_places = ["~p(X) | X = c | X = d", "p(a)", "p(b)", "p(e)", "a != b", "a != e", "b != e"];
    assert!(is_satisfiable(&two_places[..6]));
    assert!(!is_satisfiable(&two_places));
}

#[test]
fn the_query_clause_outlives_its_first_inference() {
    let square = "~r(X,Y) | ~s(Y,Z) | ~t(Z,W) | ~u(W,X)";
    let decoy = ["~a(X) | r(X,f(X))", "~a(X) | s(f(X),X)", "t(k,k)", "u(k,k)"];
    assert!(is_satisfiable(&[&[square][..], &decoy].concat()));
    assert!(!is_satisfiable(&[&[square][..], &decoy, &["~b(X) | r(X,g(X))", "~b(X) | s(g(X),X)", "b(k)"]].concat()));
}

#[test]
fn a_refused_addition_changes_nothing() {
    let (mut bank, mut prover) = (TermBank::new(), Prover::new());
    add(&mut prover, &mut bank, &["~r(X,Y) | ~r(Y,Z) | r(X,Z)", "r(a,b)", "~r(X,X)"]).unwrap();
    let Err(Error::Outside(refusals)) = add(&mut prover, &mut bank, &["r(b,a)", "~r(X,Y) | r(Y,f(X,Y))"]) else {
        panic!()
    };
    assert_eq!((refusals.len(), refusals[0].statement(), refusals[0].unjoined()), (1, 0, Some(["X0", "X2"])));
    assert_eq!(prover.run(&mut bank, &Budget::unlimited()), Outcome::Saturated);
}

#[test]
fn a_stopped_run_goes_on_under_another_precedence() {
    let (mut bank, mut prover, budget) = (TermBank::new(), Prover::new(), Budget::unlimited());
    add(
        &mut prover,
        &mut bank,
        &[
            "~a(X) | p(f(X)) | q(g(X))",
            "~r(X,Y) | ~p(X) | ~q(Y)",
            "a(k)",
            "~a(X) | ~p(f(X)) | b(X)",
            "~a(X) | ~q(g(X)) | b(X)",
        ],
    )
    .unwrap();
    add(&mut prover, &mut bank, &["~b(X) | ~c(X)", "c(k)"]).unwrap();
    assert!((0..3).all(|_| prover.step(&mut bank, &budget, |_| {}).is_none()));
    assert_eq!(prover.run(&mut bank, &budget.with_timeout(std::time::Duration::ZERO)), Outcome::Stopped(Stop::Timeout));
    let mut prover = prover.with_precedence(Precedence::descending([bank.function("g", 1)]));
    assert!(matches!(prover.run(&mut bank, &budget), Outcome::Refutation(_)));
    assert!(prover.statistics().uses(Rule::Res) > 0);
}

#[test]
fn an_ill_formed_atom_is_refused() {
    let mut bank = TermBank::new();
    let (p, f) = (bank.predicate("p", 1), bank.function("f", 0));
    let (short, term) = (bank.app(p, &[]), bank.app(f, &[]));
    for atom in [short, term, Term::var(0), bank.app(p, &[short])] {
        let added =
            Prover::new().add_clauses(&mut bank, [Clause::new([Literal::negative(atom)])], &Budget::unlimited());
        assert!(added.unwrap_err().to_string().ends_with("ill-formed atom"));
    }
}

#[test]
fn a_prover_can_move_to_another_thread() {
    let (mut bank, mut prover) = (TermBank::new(), Prover::new());
    add(&mut prover, &mut bank, &["p", "~p"]).unwrap();
    let outcome = std::thread::spawn(move || prover.run(&mut bank, &Budget::unlimited())).join().unwrap();
    assert!(matches!(outcome, Outcome::Refutation(_)));
}
