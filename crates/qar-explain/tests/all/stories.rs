//! The derivations that people read.

use qar_core::{Budget, Error, Stop};

use crate::{Input, refutes_within};

/// The tree alone, without the headline and the list of statements.
#[track_caller]
fn assert_tree(text: &str, tuple: &[&str], expected: &[&str]) {
    let explanation = Input::new(text).explain(tuple).unwrap().to_string();
    assert_eq!(Vec::from_iter(explanation.split("\n\n").nth(1).unwrap().lines()), expected, "\n{explanation}");
}

#[test]
fn an_endless_chase_is_cut_where_the_query_matches() {
    assert_tree(
        "[born] parent(X, Y), person(Y) :- person(X).\nperson(bob). person(ann).\n[q] ?(X) :- parent(X, Y), parent(Y, Z).",
        &["ann"],
        &[
            "q(ann)  [query q at in:3]",
            "├─ parent(ann, Y1)  [some Y1 invented by rule born at in:1]",
            "│  └─ person(ann)  [fact at in:2]",
            "└─ parent(Y1, Y2)  [some Y2 invented by rule born at in:1]",
            "   └─ person(Y1)  [some Y1 invented by rule born at in:1]",
            "      └─ person(ann)  [fact at in:2]",
        ],
    );
}

#[test]
fn a_case_may_end_in_a_contradiction() {
    assert_tree(
        "[kind] [cat(X), (owns(Y, X), vet(Y))] :- pet(X).\n[no] ! :- cat(X).\npet(rex).\n[q] ? :- vet(X).",
        &[],
        &[
            "q  [in every case]",
            "├─ cat(rex) or (for some Y: owns(Y, rex) and vet(Y))  [rule kind at in:1]",
            "│  └─ pet(rex)  [fact at in:3]",
            "├─ case cat(rex)",
            "│  └─ contradiction  [violates rule no at in:2]",
            "│     └─ cat(rex)  [this case]",
            "└─ case owns(Y1, rex) and vet(Y1)  [some Y1 invented by rule kind at in:1]",
            "   └─ q  [query q at in:4]",
            "      └─ vet(Y1)  [this case]",
        ],
    );
}

#[test]
fn a_split_that_nothing_rests_on_is_dropped() {
    assert_tree(
        "fof(a, axiom, (p | q) & (r | s)).\nfof(b, axiom, ~r & ~s).",
        &[],
        &[
            "contradiction  [in every case]",
            "├─ r or s  [rule a at in:1]",
            "├─ case r",
            "│  └─ contradiction  [violates rule b at in:2]",
            "│     └─ r  [this case]",
            "└─ case s",
            "   └─ contradiction  [violates rule b at in:2]",
            "      └─ s  [this case]",
        ],
    );
}

#[test]
fn a_union_holds_where_no_part_does() {
    assert_tree(
        "[red(X), green(X)] :- node(X).\nnode(a).\n[q] ?(X) :- red(X).\n[q] ?(X) :- green(X).",
        &["a"],
        &[
            "q(a)  [in every case]",
            "├─ red(a) or green(a)  [rule at in:1]",
            "│  └─ node(a)  [fact at in:2]",
            "├─ case red(a)",
            "│  └─ q(a)  [query q at in:3]",
            "│     └─ red(a)  [this case]",
            "└─ case green(a)",
            "   └─ q(a)  [query q at in:4]",
            "      └─ green(a)  [this case]",
        ],
    );
}

#[test]
fn a_nested_formula_is_shown_as_itself() {
    assert_tree(
        "fof(a, axiom, ![X]: (p(X) => ?[Y]: (r(X,Y) & ![X]: (r(Y,X) => q(X))))).
         fof(b, axiom, ![X,Y]: (r(X,Y) => r(Y,X))).
         fof(c, conjecture, ![Z]: (p(Z) => q(Z))).",
        &[],
        &[
            "contradiction  [supposing that query c at in:3 fails]",
            "├─ not q(Z1)  [some Z1, supposing that query c at in:3 fails]",
            "└─ q(Z1)  [rule a at in:1]",
            "   ├─ for all X: (r(Y1, X) implies q(X))  [some Y1 invented by rule a at in:1]",
            "   │  └─ p(Z1)  [some Z1, supposing that query c at in:3 fails]",
            "   └─ r(Y1, Z1)  [rule b at in:2]",
            "      └─ r(Z1, Y1)  [some Y1 invented by rule a at in:1]",
            "         └─ p(Z1)  [some Z1, supposing that query c at in:3 fails]",
        ],
    );
}

#[test]
fn equals_are_put_for_equals() {
    assert_tree(
        "[one] Y = rome :- capital(X, Y).\ncapital(italy, roma).\nold(rome).\n[q] ?(X) :- old(X).",
        &["roma"],
        &[
            "q(roma)  [query q at in:4]",
            "└─ old(roma)  [equality]",
            "   ├─ old(rome)  [fact at in:3]",
            "   └─ roma = rome  [rule one at in:1]",
            "      └─ capital(italy, roma)  [fact at in:2]",
        ],
    );
}

const ONE_MOTHER: &str = "[one_mother] Y = Z :- mother(X, Y), mother(X, Z).";

#[test]
fn a_merge_is_explained_by_its_key() {
    assert_tree(
        &format!(
            "{ONE_MOTHER}\n[born] mother(X, Y), kind(Y) :- person(X).\nperson(ann). mother(ann, eve).\n[q] ?(X) :- kind(X)."
        ),
        &["eve"],
        &[
            "q(eve)  [query q at in:4]",
            "└─ kind(eve)  [equality]",
            "   ├─ kind(Y1)  [some Y1 invented by rule born at in:2]",
            "   │  └─ person(ann)  [fact at in:3]",
            "   └─ Y1 = eve  [rule one_mother at in:1]",
            "      ├─ mother(ann, Y1)  [some Y1 invented by rule born at in:2]",
            "      │  └─ person(ann)  [fact at in:3]",
            "      └─ mother(ann, eve)  [fact at in:3]",
        ],
    );
}

#[test]
fn a_chain_of_equations_is_one_step_in_its_own_order() {
    assert_tree(
        "c = d. a = b. b = c.\np(a).\n[q] ?(X) :- p(X).",
        &["d"],
        &[
            "q(d)  [query q at in:3]",
            "└─ p(d)  [equality]",
            "   ├─ p(a)  [fact at in:2]",
            "   ├─ a = b  [fact]",
            "   ├─ b = c  [fact]",
            "   └─ c = d  [fact]",
        ],
    );
}

#[test]
fn equals_are_put_for_equals_inside_a_term() {
    assert_tree(
        "fof(e, axiom, a = b & c = d).\nfof(f, axiom, p(f(a), c)).\nfof(g, conjecture, p(f(b), d)).",
        &[],
        &[
            "g  [query g at in:3]",
            "└─ p(f(b), d)  [equality]",
            "   ├─ p(f(a), c)  [fact f at in:2]",
            "   ├─ a = b  [fact e at in:1]",
            "   └─ c = d  [fact e at in:1]",
        ],
    );
}

#[test]
fn that_two_literals_differ_is_a_statement_like_any_other() {
    let text = format!("{ONE_MOTHER} mother(ann, 1). mother(ann, 2). [differ] ! :- 1 = 2.");
    let explanation = Input::new(&text).explain(&[]).unwrap();
    let violated = explanation.steps.last().and_then(|step| step.source).unwrap();
    assert_eq!((explanation.sources.len(), explanation.sources[violated].label.as_str()), (4, "differ"));
}

#[test]
fn the_domain_is_not_empty() {
    assert_tree(
        "fof(all, axiom, ![X]: p(X)).\nfof(some, conjecture, ?[X]: p(X)).",
        &[],
        &["some  [query some at in:2]", "└─ p(Something1)  [rule all at in:1]"],
    );
}

#[test]
fn functions_of_the_user_are_kept() {
    assert_tree(
        "cnf(a, axiom, p(X)).\ncnf(b, axiom, ~p(f(X)) | q(X, f(X))).\ncnf(c, axiom, ~q(a, Y)).",
        &[],
        &[
            "contradiction  [violates rule c at in:3]",
            "└─ q(a, f(a))  [rule b at in:2]",
            "   └─ p(f(a))  [rule a at in:1]",
        ],
    );
}

#[test]
fn a_fact_that_the_others_imply_is_dropped() {
    let text = "[step] p(Y) :- p(X), r(X, Y). [jump] s(X) :- p(X), t(X).
                p(a). r(a, b). r(b, c). p(b). [q] ? :- p(c), r(a, b), p(a).";
    let explanation = Input::new(text).explain(&[]).unwrap();
    let facts = explanation.sources.iter().filter(|source| source.label.is_empty()).map(|source| source.text.as_str());
    assert_eq!(Vec::from_iter(facts), ["p(a)", "r(a, b)", "r(b, c)"]);
}

#[test]
fn what_does_not_follow_has_no_explanation_even_if_the_chase_never_ends() {
    assert_eq!(Input::new("r(Y, Z) :- r(X, Y). r(a, b). [q] ? :- r(X, X).").explain(&[]), None);
}

#[test]
fn a_long_chain_is_printed_in_parts() {
    let links = String::from_iter((0..20_000).map(|link| format!("r(n{link}, n{}).", link + 1)));
    let explanation =
        Input::new(&format!("p(Y) :- p(X), r(X, Y). p(n0). {links} [q] ? :- p(n20000).")).explain(&[]).unwrap();
    assert_eq!(explanation.sources.len(), 20_003);
    let tree = explanation.to_string();
    assert!(tree.lines().all(|line| line.chars().count() < 120) && tree.contains("[see below]"));
    assert!(tree.contains("p(n0)  [fact at in:1]"));
}

#[test]
fn a_term_that_doubles_with_each_step_is_cut_short() {
    let rules = String::from_iter((0..60).map(|it| format!("cnf(r, axiom, ~p{it}(X) | p{}(f(X,X))).\n", it + 1)));
    let explanation =
        Input::new(&format!("{rules}cnf(s, axiom, p0(a)). cnf(e, axiom, ~p60(X)).")).explain(&[]).unwrap();
    assert_eq!(explanation.steps[2].claim, "p2(f(f(a, a), f(a, a)))");
    assert!(explanation.steps[60].claim.ends_with("f(…)))"));
}

#[test]
fn a_deep_ground_term_is_shown_as_it_was_written() {
    let numeral = |depth: usize| format!("{}z{}", "s(".repeat(depth), ")".repeat(depth));
    let (low, high) = (numeral(100), numeral(101));
    let text = format!("cnf(a, axiom, p({low})). cnf(b, axiom, ~p(X) | q(s(X))). cnf(c, axiom, ~q({high})).");
    let claims = Vec::from_iter(Input::new(&text).explain(&[]).unwrap().steps.into_iter().map(|step| step.claim));
    assert_eq!(claims, [format!("p({low})"), format!("q({high})"), "contradiction".to_owned()]);
}

#[test]
fn a_second_way_to_a_needed_atom_is_not_needed() {
    let text = "[long] p(Y) :- p(X), r(X, Y). p(a). r(a, b). r(b, c). r(a, c). [q] ? :- p(c), r(a, b), r(b, c).";
    let explanation = Input::new(text).explain(&[]).unwrap();
    assert_eq!(Vec::from_iter(explanation.sources[1..4].iter().map(|fact| &fact.text)), ["p(a)", "r(a, b)", "r(b, c)"]);
    assert_eq!(explanation.sources.len(), 5);
}

#[test]
fn idle_splits_do_not_crowd_out_the_one_that_closes() {
    // Each of 256 branches is closed by the last split, and would make 3000 others first.
    let choice = |it| format!("(~p{it} | a{it} | b{it}) & (~a{it} | p{0}) & (~b{it} | p{0}) & ", it + 1);
    let idle = String::from_iter((0..3000).map(|it| format!("(~p8 | c{it} | d{it}) & (~c{it} | e{it}) & ")));
    let choices = String::from_iter((0..8).map(choice));
    let text = format!("fof(a, axiom, {choices}{idle}(~p8 | x | y) & ~x & ~y & p0).");
    assert!(!Input::new(&text).explain(&[]).unwrap().steps.is_empty());
}

#[test]
fn a_trial_that_does_not_end_is_given_up() {
    // The first statement has infinite models only, so the chase cannot tell that the second is needed.
    let order = "![X]: ?[Y]: r(X,Y) & ![X]: ~r(X,X) & ![X,Y,Z]: ((r(X,Y) & r(Y,Z)) => r(X,Z))";
    let mut input = Input::new(&format!("fof(a, axiom, p & {order}).\nfof(b, axiom, ~p)."));
    let question = input.question(&[]);
    let endless = |_: &mut _, _: &[_], budget: &Budget| loop {
        budget.check()?;
    };
    let explanation =
        qar_explain::explain::<Stop>(&mut input.bank, &input.axioms, &question, &Budget::unlimited(), endless);
    let explanation = explanation.unwrap().unwrap();
    assert!(!explanation.minimal && explanation.to_string().contains("but perhaps not all are needed"));
    assert!(explanation.sources.len() == 2 && !explanation.steps.is_empty());
}

#[test]
fn obeys_the_budget() {
    let (mut input, budget) = (Input::new("p(a). ! :- p(X)."), Budget::unlimited());
    let question = input.question(&[]);
    budget.cancel();
    let explained = qar_explain::explain(&mut input.bank, &input.axioms, &question, &budget, refutes_within);
    assert_eq!(explained, Err(Error::Stopped(Stop::Cancelled)));
}
