use qar_budget::{Budget, Stop};
use qar_formula::Fragment::{self, FirstOrder, Guarded, LooselyGuarded};
use qar_formula::{FormulaBuilder, Guard, Node};
use qar_term::{Term, TermBank, Var};

use crate::text::formula;

/// The fragment, and each block's guard with the variables as letters.
#[track_caller]
fn assert_guards(text: &str, fragment: Fragment, expected: &[&str]) {
    let mut bank = TermBank::new();
    let guards = formula(&mut bank, text).guards(&bank, &Budget::unlimited()).unwrap();
    let letter = |var: Var| char::from(b'A' + var.index() as u8);
    let atom = |&atom: &Term| {
        let mut text = format!("{}:", bank.name(bank.head(atom).unwrap()));
        bank.for_each_var(atom, |var| text.push(letter(var)));
        text
    };
    let found = guards.blocks().iter().map(|block| match block.guard() {
        Guard::Atom(guard) => atom(guard),
        Guard::Loose(guards) => Vec::from_iter(guards.iter().map(atom)).join(" "),
        &Guard::Unjoined(x, y) => format!("unjoined {}{}", letter(x), letter(y)),
        &Guard::Missing(x) => format!("missing {}", letter(x)),
    });
    assert_eq!(Vec::from_iter(found), expected);
    assert_eq!(guards.fragment(), fragment);
}

#[test]
fn f1_to_f7_of_the_paper() {
    assert_guards("a(X)", Guarded, &[]);
    assert_guards("![X]: a(X)", FirstOrder, &["missing X"]);
    assert_guards("![X]: (a(X,Y) => b(X,Y))", Guarded, &["a:XY"]);
    assert_guards("![X]: (a(X,Y) => ?[Y]: b(Y,Z))", FirstOrder, &["unjoined XZ", "b:YZ"]);
    assert_guards("![X]: (a(X,Y) => $false)", Guarded, &["a:XY"]);
    assert_guards("?[X]: (a(X,Y) & ![Z]: (b(X,Z) => ?[U]: c(Z,U)))", Guarded, &["a:XY", "b:XZ", "c:ZU"]);
    assert_guards("![X]: (p(X) => ?[Y]: (r(X,Y) & ![Z]: (r(Y,Z) => p(Z))))", Guarded, &["p:X", "r:XY", "r:YZ"]);
}

#[test]
fn until_is_loosely_guarded() {
    let until = "?[Y]: (r(X,Y) & q(Y) & ![Z]: ((r(X,Z) & r(Z,Y)) => p(Z)))";
    assert_guards(until, LooselyGuarded, &["r:XY", "r:XZ r:ZY"]);
}

#[test]
fn transitivity_is_in_neither_fragment_however_it_is_written() {
    assert_guards("![X,Y,Z]: ((r(X,Y) & r(Y,Z)) => r(X,Z))", FirstOrder, &["unjoined XZ"]);
    assert_guards("![X]: ![Y]: ![Z]: (~r(X,Y) | ~r(Y,Z) | r(X,Z))", FirstOrder, &["unjoined XZ"]);
    assert_guards("![X,Y]: (r(X,Y) => ![Z]: (r(Y,Z) => r(X,Z)))", FirstOrder, &["r:XY", "unjoined XZ"]);
}

#[test]
fn a_guard_may_stand_anywhere() {
    assert_guards("![X,Y]: ((p(X) & (q(Y) & r(X,Y))) => s(Y))", Guarded, &["r:XY"]);
    assert_guards("![X,Y]: (p(X) => (r(X,Y) => s(Y)))", Guarded, &["r:XY"]);
    assert_guards("![X,Y]: (s(Y) | ~(p(X) & r(X,Y)))", Guarded, &["r:XY"]);
    assert_guards("~?[X,Y]: (~s(Y) & r(X,Y))", Guarded, &["r:XY"]);
}

#[test]
fn an_atom_of_the_head_or_of_one_disjunct_is_no_guard() {
    assert_guards("![X,Y]: ((p(X) & p(Y)) => r(X,Y))", FirstOrder, &["unjoined XY"]);
    assert_guards("![X,Y]: ((r(X,Y) | p(X)) => s(Y))", FirstOrder, &["unjoined XY"]);
    assert_guards("?[X]: (p(X) => q(X))", FirstOrder, &["missing X"]);
}

#[test]
fn quantifiers_may_come_in_several_blocks() {
    assert_guards("![X]: ~?[Y]: (r(X,Y) & p(Y))", Guarded, &["r:XY"]);
    assert_guards("![X]: ![Y]: ![Z]: ((r(X,Y) & r(Y,Z) & r(Z,X)) => p(X))", LooselyGuarded, &["r:XY r:YZ r:ZX"]);
    assert_guards("![X]: (?[Y]: (r(X,Y) & p(Y)) => q(X))", Guarded, &["r:XY"]);
    assert_guards("![X,Y]: (p(X) => q(X))", Guarded, &["p:X"]);
}

#[test]
fn a_variable_that_is_bound_again_guards_nothing_outside() {
    assert_guards("![X]: (q(X) | ![X]: (p(X) => s(X)))", FirstOrder, &["missing X", "p:X"]);
}

#[test]
fn equality_and_functions_are_in_neither_fragment() {
    assert_guards("![X,Y]: (r(X,Y) => X = Y)", FirstOrder, &["r:XY"]);
    assert_guards("![X]: (p(X) => p(f(X)))", FirstOrder, &["p:X"]);
    assert_guards("![X]: (r(X,c) => p(c))", Guarded, &["r:X"]);
}

#[test]
fn knows_which_blocks_are_universal() {
    let mut bank = TermBank::new();
    for (text, kinds) in
        [("?[X]: p(X)", [false, true]), ("?[X]: p(X) => q", [true, false]), ("q <=> ?[X]: p(X)", [true; 2])]
    {
        let guards = formula(&mut bank, text).guards(&bank, &Budget::unlimited()).unwrap();
        assert_eq!([guards.blocks()[0].is_universal(), guards.blocks()[0].is_existential()], kinds, "{text}");
    }
}

#[test]
fn a_deep_formula_needs_no_stack_and_obeys_the_budget() {
    let mut bank = TermBank::new();
    let r = bank.predicate("r", 2);
    let mut builder = FormulaBuilder::new();
    let mut root = builder.add(Node::Or(Vec::new()));
    for depth in 0..100_000 {
        let guard = builder.add(Node::Atom(bank.app(r, &[Term::var(1 - depth % 2), Term::var(depth % 2)])));
        let body = builder.add(Node::Implies(guard, root));
        root = builder.add(Node::Forall(vec![Var::new(depth % 2)], body));
    }
    let formula = builder.finish(root);
    let budget = Budget::unlimited();
    assert_eq!(formula.guards(&bank, &budget).unwrap().fragment(), Guarded);
    assert_eq!(formula.display(&bank).to_string().matches("=>").count(), 100_000);
    budget.cancel();
    assert_eq!(formula.guards(&bank, &budget), Err(Stop::Cancelled));
}
