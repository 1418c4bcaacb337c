//! Prints a script for PostgreSQL that finds what can be reached in the user's table `flights`.

use qar_budget::Budget;
use qar_export::{Dialect, ExportOptions, Mapping, Target, export};
use qar_program::{Argument, Atom, PredicateRole, Program, Rule};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut program = Program::new();
    let route = program.add_predicate("route", 2, PredicateRole::Input);
    let routes = program.add_query("routes", vec!["From".into(), "To".into()]);
    let [x, y, z] = [0, 1, 2].map(Argument::Variable);
    let two_legs = vec![Atom::new(route, [x, y]), Atom::new(route, [y, z])];
    program.add_rule(Rule::new(vec![Atom::new(route, [x, z])], two_legs, "transitivity"))?;
    program.add_rule(Rule::new(vec![Atom::new(routes, [x, y])], vec![Atom::new(route, [x, y])], "routes"))?;

    let mut options = ExportOptions::default();
    options.mapping = Some(Mapping::parse("flights.map", "route = flights(origin, destination)")?);
    export(&program, Target::Sql(Dialect::Postgres), &options, &Budget::unlimited(), std::io::stdout().lock())?;
    Ok(())
}
