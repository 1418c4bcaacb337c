//! The paper's queries under Split, Sep and T-Trans.

mod properties;
mod sep;
mod t_trans;

use qar_clause::{Clause, ClauseId, Derivation, Subsumer};
use qar_term::TermBank;

/// The clauses must be the expected ones, up to the names of variables and the order of literals.
#[track_caller]
fn assert_clauses(
    bank: &TermBank,
    derivation: &Derivation,
    ids: impl IntoIterator<Item = ClauseId>,
    expected: &[&str],
) {
    // Definers are fresh symbols, so both sides are read anew from text.
    let found: Vec<String> = ids.into_iter().map(|id| derivation.clause(id).display(bank).to_string()).collect();
    let includes = |general: &str, specific: &str| {
        let mut bank = TermBank::new();
        let [general, specific] = [general, specific].map(|text| Clause::parse(&mut bank, text).unwrap());
        Subsumer::new().subsumes(&bank, general.literals(), specific.literals())
    };
    let alike =
        found.iter().zip(expected).all(|(found, expected)| includes(found, expected) && includes(expected, found));
    assert!(alike && found.len() == expected.len(), "{found:#?}");
}
