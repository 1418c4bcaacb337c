//! Refutes `□p ∧ ◇¬p` in the modal logic K, and prints the steps.

use qar_budget::{Budget, Stop};
use qar_clause::{Clause, Derivation, Literal, Rule, Step};
use qar_search::{Verdict, search};
use qar_term::{Term, TermBank};

fn main() -> Result<(), Stop> {
    let (mut bank, mut derivation) = (TermBank::new(), Derivation::new(true));
    let (x, y) = (Term::var(0), Term::var(1));
    let [w, f] = [("w", &[][..]), ("f", &[x])].map(|(name, arguments)| {
        let function = bank.function(name, arguments.len());
        bank.app(function, arguments)
    });
    let mut literal = |positive, name, arguments: &[Term]| {
        let predicate = bank.predicate(name, arguments.len());
        Literal::new(positive, bank.app(predicate, arguments))
    };
    let clauses = [
        vec![literal(true, "box", &[w])],
        vec![literal(true, "diamond", &[w])],
        vec![literal(false, "box", &[x]), literal(false, "r", &[x, y]), literal(true, "p", &[y])],
        vec![literal(false, "diamond", &[x]), literal(true, "r", &[x, f])],
        vec![literal(false, "diamond", &[x]), literal(false, "p", &[f])],
    ];
    let clauses = clauses.map(|literals| derivation.push(Step::new(Clause::new(literals), Rule::Input, &[])));
    match search(&mut bank, &mut derivation, &clauses, &[], &Budget::unlimited())? {
        Verdict::Refutation(empty) => {
            for id in derivation.ancestors([empty]) {
                let step = &derivation[id];
                let premises: String = step.premises().iter().map(|premise| format!(" {premise}")).collect();
                println!("{id}: {}  [{}{premises}]", step.clause().display(&bank), step.rule());
            }
        }
        verdict => println!("{verdict:?}"),
    }
    Ok(())
}
