use qar_budget::Budget;
use qar_clause::{Clause, Context, Derivation, Rule, Step, VarSet};
use qar_decompose::{Decomposer, Hypergraph};
use qar_term::{TermBank, Var};
use qar_tinf::SideFacts::{self, Deferred, Present};
use qar_tinf::{Progress, Refinement, Saturation};

use crate::assert_clauses;

const TWO_CYCLES: &str = "~a1(X1,X2) | ~a2(X1,X3) | ~a3(X2,X3) | ~a4(X3,X4) | ~a5(X3,X5) | ~a6(X4,X5) | ~b(X3)";

/// Saturates. Functions that are written earlier are greater.
fn saturate(facts: SideFacts, clauses: &[&str]) -> (TermBank, Derivation) {
    let (mut bank, mut derivation) = (TermBank::new(), Derivation::default());
    let (mut saturation, mut decomposer) = (Saturation::new(Refinement::new(facts)), Decomposer::new());
    for text in clauses {
        saturation.add(derivation.push(Step::new(Clause::parse(&mut bank, text).unwrap(), Rule::Input, &[])));
    }
    let context = &mut Context { bank: &mut bank, derivation: &mut derivation, budget: &Budget::unlimited() };
    while saturation.step(context, &mut decomposer).unwrap() == Progress::Going {}
    (bank, derivation)
}

#[track_caller]
fn assert_rule((bank, derivation): &(TermBank, Derivation), rule: Rule, expected: &[&str]) {
    assert_clauses(bank, derivation, derivation.ids().filter(|&id| derivation[id].rule() == rule), expected);
}

#[test]
fn the_chained_only_query() {
    let clauses = [
        "~d1(X1,X3) | ~d5(X3,X5) | ~d3(X5,X7) | ~d2(X1,X7)",
        "d1(X,g(X,Y)) | ~g1(X,Y)",
        "d5(g(X,Y),X) | p(h(X,Y)) | ~g2(X,Y)",
        "d3(f(X),X) | ~g3(X)",
        "d2(f(X),X) | ~g4(X)",
    ];
    // Resolved on their definer, the two clauses give the paper's R.
    let run = saturate(Present, &clauses);
    assert_rule(&run, Rule::TRes, &["~g1(X,Y) | ~g2(X,Y) | p(h(X,Y)) | dt1(X,X)"]);
    assert_rule(&run, Rule::TTrans, &["~d3(X5,X7) | ~d2(X1,X7) | ~dt1(X1,X5)"]);
}

#[test]
fn algorithm_2_partitions_the_top_variables() {
    let mut bank = TermBank::new();
    let query = Clause::parse(&mut bank, TWO_CYCLES).unwrap();
    let set = |numbers: &[usize]| numbers.iter().map(|number| Var::new(number - 1)).collect::<VarSet>();
    let sets = |top| Hypergraph::new(&bank, query.literals()).closed_top_variable_sets(&set(top));
    assert_eq!(sets(&[1, 2, 4, 5]), [set(&[1, 2]), set(&[4, 5])]);
    assert_eq!(sets(&[1, 3, 5]), [set(&[1, 3, 5])]);
}

#[test]
fn the_query_with_several_cycles() {
    let clauses = [
        TWO_CYCLES,
        "a1(f(X,Y),f(X,Y)) | d1(h1(X,Y)) | ~g1(X,Y)",
        "a2(f(X,Y),X) | ~g2(X,Y)",
        "a3(f(X,Y),X) | ~g3(X,Y)",
        "a4(X,f(X,Z)) | ~g4(X,Z)",
        "a5(X,f(X,Z)) | ~g5(X,Z)",
        "a6(f(X,Z),f(X,Z)) | d2(h2(X,Z)) | ~g6(X,Z)",
        "b(g(X)) | ~g7(X)",
    ];
    let run = saturate(Present, &clauses);
    let guarded = [
        "d1(h1(X,Y)) | ~g1(X,Y) | ~g2(X,Y) | ~g3(X,Y) | dt1(X)",
        "d2(h2(X,Z)) | ~g4(X,Z) | ~g5(X,Z) | ~g6(X,Z) | dt2(X)",
    ];
    assert_rule(&run, Rule::TRes, &guarded);
    assert_rule(&run, Rule::TTrans, &["~b(X) | ~dt1(X) | ~dt2(X)"]);
}

#[test]
fn the_query_is_kept_for_its_other_inferences_and_equal_pieces_share_a_definer() {
    let query = "~r(X,Y) | ~s(Y,Z) | ~r(Z,W) | ~s(W,X)";
    let run = saturate(Deferred, &[query, "~a(X,Y) | r(X,f(X,Y))", "~a(X,Y) | s(f(X,Y),Y)"]);
    assert_rule(&run, Rule::TRes, &["~a(X,Y) | dt1(X,Y)", "~a(X,Y) | ~dt1(Y,X)"]);
    assert_rule(&run, Rule::TTrans, &["~dt1(X,Z) | ~r(Z,W) | ~s(W,X)"; 2]);
}
