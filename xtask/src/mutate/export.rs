//! The target of `qar-export`.

use std::error::Error;

use qar_budget::Budget;
use qar_export::{Dialect, ExportError, ExportOptions, Mapping, Target, export};
use qar_program::{Argument, Atom, PredicateRole, Program, Rule};

/// A mapping that is accepted must give a script, and a refusal must say where.
pub fn mapping(input: &[u8]) -> bool {
    let write = || {
        let mut options = ExportOptions::default();
        options.mapping = Some(Mapping::parse("in.map", &String::from_utf8_lossy(input))?);
        let program = program().expect("the rules are well formed");
        export(&program, Target::Sql(Dialect::Postgres), &options, &Budget::unlimited(), std::io::sink())
    };
    let outcome: Result<_, ExportError> = write();
    outcome.inspect_err(|error| assert!(error.to_string().starts_with("in.map:"), "{error}")).is_ok()
}

/// A query that reads each predicate of the samples.
fn program() -> Result<Program, Box<dyn Error>> {
    let mut program = Program::new();
    let query = program.add_query("q", Vec::new());
    for (name, arity) in [("a", 1), ("r", 2), ("p", 0), ("p", 1), ("p", 2)] {
        let predicate = program.add_predicate(name, arity as usize, PredicateRole::Input);
        let body = Atom::new(predicate, (0..arity).map(Argument::Variable));
        program.add_rule(Rule::new(vec![Atom::new(query, [])], vec![body], "q"))?;
    }
    Ok(program)
}
