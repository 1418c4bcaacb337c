use qar_formula::{Notation, Spelling};
use qar_term::{Term, TermBank, Var};

use crate::text::formula;

#[test]
fn writes_tptp() {
    let mut bank = TermBank::new();
    for (text, expected) in [
        ("![A,B]: ((p(A) & q(B)) => ?[C]: r(A,C))", "![X0,X1]: ((p(X0) & q(X1)) => ?[X2]: r(X0,X2))"),
        ("(p <=> ~(q | ~$false)) & $true", "(p <=> ~(q | ~$false)) & $true"),
        ("~A = c", "~(X0 = c)"),
    ] {
        assert_eq!(formula(&mut bank, text).display(&bank).to_string(), expected);
    }
}

/// Spells an atom by whether its variable is bound.
struct Binding;

impl Spelling for Binding {
    fn variable(&self, _: Var) -> String {
        "V".to_owned()
    }

    fn term(&self, _: Term, is_bound: &dyn Fn(Var) -> bool) -> String {
        if is_bound(Var::new(0)) { "bound" } else { "free" }.to_owned()
    }
}

#[test]
fn writes_words_and_tells_the_spelling_what_is_bound() {
    let mut bank = TermBank::new();
    let formula = formula(&mut bank, "p(A) => (![A]: (?[A]: p(A) | p(A)) & ~p(A))");
    assert_eq!(
        formula.display_node(formula.root(), &bank, Notation::Words, &Binding).to_string(),
        "free implies (for all V: (for some V: bound or bound) and not free)"
    );
}
