//! Checks steps by plain unit propagation.

use std::collections::HashSet;

use qar_clause::{Clause, ClauseId, Literal, Rule};

use super::text::Input;

pub fn check(input: &mut Input, goal: ClauseId) {
    for id in input.derivation.ancestors([goal]) {
        let step = input.derivation[id].clone();
        match step.rule() {
            Rule::Input => {}
            Rule::Domain => assert_eq!(*step.clause(), input.clause("dom(X)")),
            Rule::Sat => {
                assert_eq!(step.premises().len(), step.instances().len());
                let instances = step.premises().iter().zip(step.instances()).map(|(&premise, values)| {
                    input.derivation.clause(premise).substitute(&mut input.bank, |variable| values[variable.index()])
                });
                let instances: Vec<Clause> = instances.collect();
                assert!(follows(step.clause(), &instances), "{}", step.clause().display(&input.bank));
            }
            rule => panic!("the search made a step by {rule}"),
        }
    }
}

fn follows(conclusion: &Clause, premises: &[Clause]) -> bool {
    let mut falsified: HashSet<Literal> = conclusion.literals().iter().copied().collect();
    loop {
        let before = falsified.len();
        for premise in premises.iter().rev() {
            let mut open = premise.literals().iter().filter(|literal| !falsified.contains(*literal));
            let Some(&first) = open.next() else { return true };
            if open.all(|&other| other == first) {
                falsified.insert(first.complement());
            }
        }
        if falsified.len() == before {
            return false;
        }
    }
}
