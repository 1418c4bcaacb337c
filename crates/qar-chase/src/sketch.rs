//! The program that stands beside the rows of a chase.
//!
//! Whoever presents the rows reads its queries and constants. If a value has several spellings, it is also evaluated,
//! to learn which of them a row was stored with. For that it is enough to derive about what the chase does: its rules
//! without the constraints, and with one unknown value for each function.

use qar_eval::Facts;
use qar_program::{Argument, Atom, Constant, Program, Rule};

use crate::columns::Plan;

pub(crate) fn sketch(plan: &Plan, facts: &Facts) -> Program {
    let mut program = plan.program.clone();
    let mut rules = program.take_rules();
    if !facts.merged_pairs().any(|pair| pair.iter().all(|&side| facts.is_literal(side))) {
        return program;
    }
    rules.retain(|rule| !rule.head().is_empty());
    for (group, witness) in plan.witnesses.iter().enumerate() {
        let arguments = (0..witness.arity as u32).map(Argument::Variable);
        let unknown = |place| Argument::Constant(program.add_constant(Constant::Unknown(format!("#{group}.{place}"))));
        let graph = Atom::new(witness.graph, arguments.clone().chain((0..witness.count).map(unknown)));
        rules.push(Rule::new(vec![graph], vec![Atom::new(witness.need, arguments)], ""));
    }
    for rule in rules {
        let added = program.add_rule(rule);
        debug_assert_eq!(added, Ok(()));
    }
    program
}
