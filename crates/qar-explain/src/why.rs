//! An explanation in one call, with the prover of `qar-core` as the decision procedure.

use qar_core::{Budget, Error, Goal, Outcome, Prover, Statement, TermBank};

use crate::{Explanation, Finding, Question, explain, explain_absence};

/// Decides the question on the `axioms`, and explains the finding, whichever it is.
///
/// This is [`explain`], and if nothing follows [`explain_absence`], on a [`Prover`]. Facts are axioms
/// too, so it suits small inputs. The [crate's documentation](crate) has an example.
///
/// # Errors
///
/// If the budget ends, or if the prover is needed and the input is outside its class.
pub fn why(
    bank: &mut TermBank,
    axioms: &[Statement],
    question: &Question,
    budget: &Budget,
) -> Result<Explanation, Error> {
    let is_unsatisfiable = |bank: &mut TermBank, statements: &[Statement], budget: &Budget| {
        let mut prover = Prover::new();
        prover.add_statements(bank, statements, budget)?;
        is_refutation(prover.decide(bank, budget))
    };
    match explain(bank, axioms, question, budget, is_unsatisfiable)? {
        Some(explanation) => Ok(explanation),
        None if *question == Question::inconsistency() => Ok(Explanation::new(Finding::Consistent, String::new())),
        None => explain_absence(bank, question, |bank, probes| follow(bank, axioms, &probes, budget)),
    }
}

/// Whether each of these Boolean queries, which have distinct labels, follows from the axioms.
fn follow(
    bank: &mut TermBank,
    axioms: &[Statement],
    probes: &[Statement],
    budget: &Budget,
) -> Result<Vec<bool>, Error> {
    let mut prover = Prover::new().with_goal(Goal::Answer);
    prover.add_statements(bank, axioms, budget)?;
    let known = prover.queries().len();
    prover.add_statements(bank, probes, budget)?;
    let inconsistent = is_refutation(prover.run(bank, budget))?;
    let follows = |query| inconsistent || !prover.answers(bank, query).is_empty();
    Ok(prover.queries()[known..].iter().map(follows).collect())
}

fn is_refutation(outcome: Outcome) -> Result<bool, Error> {
    match outcome {
        Outcome::Stopped(stop) => Err(stop.into()),
        outcome => Ok(matches!(outcome, Outcome::Refutation(_))),
    }
}
