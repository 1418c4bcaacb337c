use qar_budget::{Budget, Stop};
use qar_clause::{ClauseId, Derivation};
use qar_formula::{FormulaBuilder, Goal, Node, QTrans, Role, Statement};
use qar_term::{Term, TermBank, Var};

use crate::text::{formula, variable};

#[derive(Default)]
struct Run {
    bank: TermBank,
    qtrans: QTrans,
    derivation: Derivation,
    ids: Vec<ClauseId>,
    seen: usize,
}

impl Run {
    fn statements(&mut self, goal: Goal, statements: &[Statement]) -> Vec<String> {
        let Self { bank, qtrans, derivation, ids, seen } = self;
        *ids = qtrans.translate(bank, statements, *seen, goal, derivation, &Budget::unlimited()).unwrap();
        *seen += statements.len();
        ids.iter().map(|&id| derivation.clause(id).display(bank).to_string()).collect()
    }

    fn texts(&mut self, goal: Goal, texts: &[(&str, Role, &str)]) -> Vec<String> {
        let read = |(label, role, text): &(&str, Role, &str)| {
            Statement::new(*label, role.clone(), formula(&mut self.bank, text))
        };
        let statements: Vec<_> = texts.iter().map(read).collect();
        self.statements(goal, &statements)
    }
}

#[track_caller]
fn assert_clauses(axioms: &[&str], expected: &[&str]) {
    let texts: Vec<_> = axioms.iter().map(|&text| ("", Role::Axiom, text)).collect();
    assert_eq!(Run::default().texts(Goal::Refute, &texts), expected);
}

fn query(variables: &str) -> Role {
    Role::Query(variables.chars().map(|letter| variable(letter).into()).collect())
}

/// The paper names the ∀. Below Skolem constants that is not needed.
#[test]
fn f6_of_the_paper() {
    assert_clauses(&["?[X]: (a(X,Y) & ![Z]: (b(X,Z) => ?[U]: c(Z,U)))"], &["a(sk1,sk2)", "~b(sk1,X0) | c(X0,sk3(X0))"]);
}

#[test]
fn f7_of_the_paper() {
    assert_clauses(
        &["![X]: (p(X) => ?[Y]: (r(X,Y) & ![Z]: (r(Y,Z) => p(Z))))"],
        &["~p(X0) | r(X0,sk1(X0))", "~p(X0) | def2(sk1(X0))", "~def2(X0) | ~r(X0,X1) | p(X1)"],
    );
}

#[test]
fn prenex_input_gives_the_same_clauses() {
    assert_clauses(
        &["![X]: ?[Y]: ![Z]: (~p(X) | (r(X,Y) & (~r(Y,Z) | p(Z))))"],
        &["~p(X0) | r(X0,sk1(X0))", "~p(X0) | def2(sk1(X0))", "~def2(X0) | ~r(X0,X1) | p(X1)"],
    );
}

#[test]
fn a_universal_below_a_skolem_function_is_named_even_without_a_guard() {
    assert_clauses(
        &["![X]: ?[Y]: (r(X,Y) & ![Z]: (r(Y,Z) => ~p(Z)))"],
        &["r(X0,sk1(X0))", "def2(sk1(X0))", "~def2(X0) | ~r(X0,X1) | ~p(X1)"],
    );
}

#[test]
fn a_universal_is_not_merged_beside_a_guard_with_a_constant() {
    assert_clauses(
        &["![X]: (r(c,X) => ![Y]: (r(X,Y) => p(Y)))"],
        &["~r(c,X0) | def1(X0)", "~def1(X0) | ~r(X0,X1) | p(X1)"],
    );
}

#[test]
fn until_needs_a_definer_as_a_loose_guard() {
    assert_clauses(
        &["![X]: (a(X) => ?[Y]: (r(X,Y) & ![Z]: ((r(X,Z) & r(Z,Y)) => p(Z))))"],
        &["~a(X0) | r(X0,sk1(X0))", "~a(X0) | def2(X0,sk1(X0))", "~def2(X0,X1) | ~r(X0,X2) | ~r(X2,X1) | p(X2)"],
    );
}

#[test]
fn skolem_terms_take_the_frontier_alone() {
    assert_clauses(&["![X,Y]: (g(X,Y) => ?[Z]: r(Y,Z))"], &["~g(X0,X1) | def1(X1)", "~def1(X0) | r(X0,sk2(X0))"]);
    assert_clauses(&["![X]: (a(X) => ?[Z]: b(Z))"], &["~a(X0) | def1", "~def1 | b(sk2)"]);
}

#[test]
fn an_existential_under_an_unguarded_body_is_named() {
    assert_clauses(
        &["![X,Y]: ((a(X) & b(Y)) => ?[Z]: u(X,Y,Z))"],
        &["~a(X0) | ~b(X1) | def1(X0,X1)", "~def1(X0,X1) | u(X0,X1,sk2(X0,X1))"],
    );
}

#[test]
fn existentials_beside_each_other_are_named() {
    assert_clauses(
        &["![X]: (a(X) => ?[Y]: (r(X,Y) | s(X,Y)))"],
        &["~a(X0) | def1(X0) | def2(X0)", "~def1(X0) | r(X0,sk3(X0))", "~def2(X0) | s(X0,sk4(X0))"],
    );
}

#[test]
fn variants_share_a_definer_across_statements_and_calls() {
    let mut run = Run::default();
    let first = [("", Role::Axiom, "![X]: (a(X) => ?[Y]: r(X,Y))"), ("", Role::Axiom, "![Y]: (b(Y) => ?[X]: r(Y,X))")];
    assert_eq!(
        run.texts(Goal::Refute, &first),
        ["~a(X0) | def1(X0)", "~def1(X0) | r(X0,sk2(X0))", "~b(X0) | def1(X0)"]
    );
    assert_eq!(run.texts(Goal::Refute, &[("", Role::Axiom, "![U]: (c(U) => ?[V]: r(U,V))")]), ["~c(X0) | def1(X0)"]);
    assert_eq!(run.derivation[run.ids[0]].statement(), Some(2));
}

#[test]
fn horn_rules_stay_horn() {
    assert_clauses(&["![X]: ((?[Y]: (r(X,Y) & a(Y))) => b(X))"], &["b(X0) | ~r(X0,X1) | ~a(X1)"]);
    assert_clauses(
        &["![X]: (((?[Y]: r(X,Y)) & (?[Y]: s(X,Y))) => b(X))"],
        &["b(X0) | ~def1(X0) | ~def2(X0)", "def1(X0) | ~r(X0,X1)", "def2(X0) | ~s(X0,X1)"],
    );
    assert_clauses(&["![X]: ((?[Y,Z]: (r(X,Y) & r(Y,Z))) => b(X))"], &["b(X0) | ~r(X0,X1) | ~r(X1,X2)"]);
}

#[test]
fn guards_are_found_in_later_blocks_and_in_conjuncts() {
    assert_clauses(&["![X,Y]: (s(X,Y) | ![Z]: (u(X,Y,Z) => a(Z)))"], &["s(X0,X1) | ~u(X0,X1,X2) | a(X2)"]);
    assert_clauses(&["![X,Y]: (r(X,Y) <=> s(Y,X))"], &["~r(X0,X1) | s(X1,X0)", "~s(X0,X1) | r(X1,X0)"]);
    assert_clauses(
        &["![X,Y]: (((r(X,Y) & a(X)) | s(X,Y)) => t(X,Y))"],
        &["t(X0,X1) | ~r(X0,X1) | ~a(X0)", "t(X0,X1) | ~s(X0,X1)"],
    );
}

#[test]
fn of_two_universals_the_one_with_the_guard_is_merged() {
    assert_clauses(
        &["![X]: ![Y]: ![Z]: ((![W]: ((r(X,W) & r(W,Y)) => b(W))) | ~u(X,Y,Z) | a(Z))"],
        &["~u(X0,X1,X2) | a(X2) | def1(X0,X1)", "~def1(X0,X1) | ~r(X0,X2) | ~r(X2,X1) | b(X2)"],
    );
}

#[test]
fn a_modal_formula_has_positive_names_only() {
    assert_clauses(
        &["?[X]: ((p(X) | q(X)) & (q(X) | ![Y]: ~s(X,Y)))"],
        &["p(sk1) | q(sk1)", "q(sk1) | def2(sk1)", "~def2(X0) | ~s(X0,X1)"],
    );
}

#[test]
fn universals_beside_each_other_are_named() {
    assert_clauses(
        &["(![X]: (a(X) => b(X))) | (![X]: (b(X) => a(X)))"],
        &["def1 | def2", "~def1 | ~a(X0) | b(X0)", "~def2 | ~b(X0) | a(X0)"],
    );
}

#[test]
fn constants_fold_and_vacuous_or_hidden_variables_go() {
    assert_clauses(&["![X]: (a(X) | $true)", "p | ~p", "$true => $false"], &["$false"]);
    assert_clauses(&["![X,Y]: ?[X]: (a(X) & ~$false)"], &["a(sk1)"]);
}

#[test]
fn equations_and_function_terms_pass_through() {
    assert_clauses(&["![X]: (~a(X) | X = c | b(f(X)))"], &["~a(X0) | X0 = c | b(f(X0))"]);
}

#[test]
fn an_axiom_on_constants_has_no_definers() {
    let rule = "![X,Y,Z,U]: ((r(X,Y) & r(Y,Z) & a(U)) => (r(X,Z) & b(X)))";
    assert_eq!(
        Run::default().texts(Goal::Answer, &[("", Role::AxiomOnConstants, rule)]),
        ["~r(X0,X1) | ~r(X1,X2) | ~a(X3) | r(X0,X2)", "~r(X0,X1) | ~r(X1,X2) | ~a(X3) | b(X0)"]
    );
}

#[test]
fn a_union_has_one_answer_predicate() {
    let mut run = Run::default();
    let texts = [("q", query("X"), "r(X,Y) & s(X,Z)"), ("q", query("Y"), "a(Y)"), ("c", Role::Conjecture, "a(X)")];
    assert_eq!(
        run.texts(Goal::Answer, &texts),
        ["~r(X0,X1) | ~s(X0,X2) | ans1(X0)", "~a(X0) | ans1(X0)", "~a(X0) | ans2"]
    );
    let queries: Vec<_> = run.qtrans.queries().iter().map(|query| (query.name(), query.variables().len())).collect();
    assert_eq!(queries, [("q", 1), ("c", 0)]);
}

#[test]
fn all_goals_are_negated_together() {
    let union = [("q", query("X"), "r(X,Y)"), ("q", query("X"), "a(X)")];
    assert_eq!(Run::default().texts(Goal::Refute, &union), ["~r(X0,X1)", "~a(X0)"]);
    let both = [("c", Role::Conjecture, "p"), ("c", Role::Conjecture, "q")];
    assert_eq!(Run::default().texts(Goal::Refute, &both), ["~p | ~q"]);
}

#[test]
fn variables_lead_back_to_the_statement() {
    let mut run = Run::default();
    run.texts(Goal::Refute, &[("", Role::Axiom, "![U]: ![V,W]: ((r(W,V) & r(V,U)) => r(W,U))")]);
    let origin = |index| run.qtrans.variable_origin(run.ids[0], Var::new(index)).unwrap().variable();
    assert_eq!([0, 1, 2].map(origin), ['W', 'V', 'U'].map(variable));
}

/// `depth` layers of `wrap` around an atom, each with an atom of its own.
fn tower(bank: &mut TermBank, depth: usize, wrap: impl Fn(usize, [qar_formula::NodeId; 2]) -> Node) -> Statement {
    let mut builder = FormulaBuilder::new();
    let mut atom = |builder: &mut FormulaBuilder, index| {
        let symbol = bank.predicate(&format!("p{index}"), 1);
        builder.add(Node::Atom(bank.app(symbol, &[Term::var(0)])))
    };
    let mut top = atom(&mut builder, depth);
    for index in 0..depth {
        let side = atom(&mut builder, index);
        top = builder.add(wrap(index, [side, top]));
    }
    let top = builder.add(Node::Forall(vec![Var::new(0)], top));
    Statement::new("", Role::Axiom, builder.finish(top))
}

#[test]
fn deep_formulas_give_linearly_many_literals() {
    let wraps: [fn(usize, [qar_formula::NodeId; 2]) -> Node; 3] = [
        |_, [side, top]| Node::Iff(side, top),
        |index, parts| if index % 2 == 0 { Node::And(parts.into()) } else { Node::Or(parts.into()) },
        |_, [side, top]| Node::Implies(top, side),
    ];
    for wrap in wraps {
        let mut run = Run::default();
        let statement = tower(&mut run.bank, 5000, wrap);
        run.statements(Goal::Refute, &[statement]);
        let literals: usize = run.ids.iter().map(|&id| run.derivation.clause(id).len()).sum();
        assert!((5000..150_000).contains(&literals), "{literals}");
    }
}

#[test]
fn stops_when_cancelled() {
    let (mut bank, budget) = (TermBank::new(), Budget::unlimited());
    let statement = tower(&mut bank, 5000, |_, [side, top]| Node::Iff(side, top));
    budget.cancel();
    let result =
        QTrans::new().translate(&mut bank, &[statement], 0, Goal::Refute, &mut Derivation::new(false), &budget);
    assert_eq!(result, Err(Stop::Cancelled));
}
