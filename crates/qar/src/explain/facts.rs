//! Facts as statements with their places. Evaluation keeps no places, so the inputs are read again.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use qar_eval::{Facts, Value};
use qar_formula::Statement;
use qar_load::{Data, Equation, Loaded, Rules};
use qar_term::{Constant, Term};

use crate::{Error, Options};

/// Rows of the representatives of equal values.
type Rows = HashSet<Vec<Option<Value>>>;

/// The first fact in the inputs for each of the `used` ones, or for one whose constants have the same `class`. Only the
/// tables that have one are read.
pub(super) fn place_facts<'a>(
    loaded: &mut Loaded,
    used: impl Iterator<Item = (&'a str, &'a [Constant<&'a str>])>,
    class: impl Fn(&Constant<&str>) -> Option<Value>,
    options: &Options,
) -> Result<Vec<Statement>, Error> {
    // For each predicate and set of columns that evaluation has read, the rows that are still to be found.
    let mut wanted: HashMap<&str, BTreeMap<Vec<bool>, Rows>> = HashMap::new();
    for (predicate, arguments) in used {
        let read = arguments.iter().map(|&argument| argument != Facts::UNREAD).collect();
        let row = arguments.iter().filter(|&&argument| argument != Facts::UNREAD).map(&class);
        wanted.entry(predicate).or_default().entry(read).or_default().insert(row.collect());
    }
    loaded.data.retain_tables(|predicate| wanted.contains_key(predicate));
    let (mut bank, mut statements, mut row) = (loaded.rules.bank.clone(), Vec::new(), Vec::new());
    loaded.data.for_each_fact(&loaded.rules, options.context(), |predicate, arguments, origin| {
        for (read, rows) in wanted.get_mut(predicate).into_iter().flatten() {
            if !rows.is_empty() && read.len() == arguments.len() {
                row.clear();
                row.extend(arguments.iter().zip(read).filter(|(_, read)| **read).map(|(argument, _)| class(argument)));
                statements.extend(rows.remove(&row).then(|| Data::statement(&mut bank, predicate, arguments, origin)));
            }
        }
    })?;
    loaded.rules.bank = bank;
    Ok(statements)
}

/// The equations about what is equal to a constant of the statements, of the queries or of the tuple.
pub(super) fn equations_about(
    rules: &mut Rules,
    equations: Vec<Equation>,
    facts: &Facts,
    statements: [&Vec<Statement>; 2],
    tuple: &[Term],
) -> Vec<Statement> {
    let queries = rules.statements.iter().filter(|statement| !statement.is_axiom());
    let atoms = statements.into_iter().flatten().chain(queries).flat_map(|statement| statement.formula().atoms());
    let mut terms = tuple.to_vec();
    atoms.for_each(|atom| rules.bank.for_each_subterm(atom, |term| terms.push(term)));
    let class =
        |&term: &Term| Some(facts.representative(facts.value(rules.bank.as_constant(rules.bank.head(term)?)?)?));
    let classes: HashSet<Value> = terms.iter().filter_map(class).collect();
    let about = equations.iter().filter(|equation| classes.contains(&facts.representative(equation.sides()[0])));
    about.map(|equation| equation.statement(&mut rules.bank, facts)).collect()
}
