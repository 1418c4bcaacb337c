use qar_term::{Renaming, TermBank, Unifier, VariableNames};

fn unified(left: &str, right: &str, right_scope: usize) -> Option<String> {
    let (mut bank, mut names, mut unifier) = (TermBank::new(), VariableNames::new(), Unifier::new());
    let [left, right] = [left, right].map(|text| bank.parse_term(text, &mut names).unwrap());
    if !unifier.unify(&bank, left.in_scope(0), right.in_scope(right_scope)) {
        assert_eq!(unifier.mark(), Unifier::new().mark(), "a failure leaves no binding");
        return None;
    }
    let term = unifier.apply(&mut bank, left.in_scope(0), &mut Renaming::new());
    Some(bank.display(term).to_string())
}

#[test]
fn binds_variables_on_both_sides() {
    assert_eq!(unified("f(X,g(Y),Y)", "f(a,Z,X)", 0).unwrap(), "f(a,g(a),a)");
}

#[test]
fn fails_on_a_clash() {
    assert_eq!(unified("f(X,X)", "f(a,b)", 0), None);
    assert_eq!(unified("f(X)", "f(X,Y)", 0), None);
}

#[test]
fn fails_on_a_cycle_however_it_closes() {
    assert_eq!(unified("X", "g(X)", 0), None);
    assert_eq!(unified("f(X,Y,Z)", "f(g(Y),g(Z),X)", 0), None);
    assert_eq!(unified("f(X,Y,X)", "f(g(X),g(Y),Y)", 0), None);
}

#[test]
fn scopes_keep_variables_apart() {
    assert_eq!(unified("f(X,Y)", "f(g(X),a)", 1).unwrap(), "f(g(X0),a)");
}
