//! Builds a program of one disjunctive rule, and prints it.

use qar_program::{Argument, Atom, MalformedRule, PredicateRole, Program, Rule};

fn main() -> Result<(), MalformedRule> {
    let mut program = Program::new();
    let [pet, cat, dog] = ["pet", "cat", "dog"]
        .map(|name| Atom::new(program.add_predicate(name, 1, PredicateRole::Input), [Argument::Variable(0)]));
    program.add_rule(Rule::new(vec![cat, dog], vec![pet], "pets"))?;
    print!("{program}");
    Ok(())
}
