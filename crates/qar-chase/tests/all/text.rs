//! Runs the chase on a text.

use qar_budget::Budget;
use qar_chase::{Chase, Error, Outcome};
use qar_eval::Facts;
use qar_formats::{Document, dlgp, tptp};
use qar_term::Constant;

/// The text is TPTP if it has a `cnf` or a `fof`, and else DLGP.
pub fn try_run(chase: Chase, text: &str, budget: &Budget) -> Result<Outcome, Error> {
    let (mut input, mut facts, unlimited) = (Document::default(), Facts::new(), Budget::unlimited());
    if text.contains("cnf(") || text.contains("fof(") {
        tptp::read("test.p", text.as_bytes(), &mut input, &unlimited).unwrap();
    } else {
        dlgp::read("test.dlgp", text.as_bytes(), &mut input, &unlimited).unwrap();
    }
    for fact in &input.facts {
        facts.insert(&fact.predicate, fact.arguments.iter().map(Constant::as_deref)).unwrap();
    }
    input.same.iter().for_each(|(left, right)| facts.equate(left.as_deref(), right.as_deref()).unwrap());
    Ok(chase.compile(&input.bank, &input.statements, budget)?.run(facts, budget)?)
}

pub fn run(chase: Chase, text: &str) -> Outcome {
    try_run(chase, text, &Budget::unlimited()).unwrap()
}

/// Each query's rows, such as `(a) (b)`, with `?` after them if it is not complete.
pub fn rows(outcome: &Outcome) -> Vec<String> {
    let show = |answers: qar_eval::Answers| {
        let rows = answers.rows().map(|row| row.to_string());
        Vec::from_iter(rows.chain((!answers.is_complete()).then(|| "?".to_owned()))).join(" ")
    };
    outcome.answers().map(show).collect()
}
