//! The table of definers, called directly.

use qar_decompose::clause::{Clause, Rule};
use qar_decompose::term::{TermBank, Var};
use qar_decompose::{Definers, Naming};

#[test]
fn a_definer_has_the_shared_variables_even_if_the_part_lacks_one() {
    let (mut bank, mut definers) = (TermBank::new(), Definers::new());
    let part = Clause::parse(&mut bank, "~p(X)").unwrap();
    let atoms = [&[0, 3][..], &[0, 3], &[0, 1], &[0]].map(|shared| {
        let shared = shared.iter().copied().map(Var::new).collect();
        let atom = definers.definer(&mut bank, Rule::Sep, part.literals(), &shared);
        bank.display(atom).to_string()
    });
    assert_eq!(atoms, ["ds1(X0,X3)", "ds1(X0,X3)", "ds1(X0,X1)", "ds2(X0)"]);
}
