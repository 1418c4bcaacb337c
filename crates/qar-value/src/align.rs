//! Gives each value one spelling in the rules, where the saturation must see that two literals are equal.
//!
//! Evaluation merges the spellings of a value, and that settles all that happens on constants. What happens beside an
//! invented value is settled earlier, by the saturation, which compares constants as they are written. Two literals
//! can meet there only if their argument positions are linked by shared variables. So each value gets one spelling
//! for each class of linked positions, and a rule that states a literal keeps its own wherever it can.

use hashbrown::{HashMap, HashSet};
use petgraph::unionfind::UnionFind;
use qar_budget::{Budget, Stop};
use qar_formula::{Node, Statement};
use qar_term::{Constant, Term, TermBank};

use crate::canonical;

/// A class of linked positions, and a value.
type Key = (usize, Constant);

/// Respells the statements, and says whether any has changed.
pub fn align_spellings(statements: &mut [Statement], bank: &mut TermBank, budget: &Budget) -> Result<bool, Stop> {
    let values = values_spelled_twice(bank);
    if values.is_empty() || !statements.iter().any(|statement| invents(statement, bank)) {
        return Ok(false);
    }
    let positions = Positions::link(statements, bank, budget)?;
    let mut chosen: HashMap<Key, Term> = HashMap::new();
    for stated in [true, false] {
        for statement in &*statements {
            budget.check()?;
            for (atom, _) in statement.signed_atoms().filter(|&(_, positive)| positive == stated) {
                for (index, key) in positions.literals(atom, &values, bank) {
                    chosen.entry(key).or_insert(bank.args(atom)[index]);
                }
            }
        }
    }
    let mut changed = false;
    for statement in statements {
        budget.check()?;
        let formula = statement.formula().map_atoms(|builder, atom| {
            let mut arguments = bank.args(atom).to_vec();
            for (index, key) in positions.literals(atom, &values, bank) {
                arguments[index] = chosen.get(&key).copied().unwrap_or(arguments[index]);
            }
            builder.add(Node::Atom(bank.head(atom).map_or(atom, |predicate| bank.app(predicate, &arguments))))
        });
        if formula != *statement.formula() {
            (*statement, changed) = (statement.clone().with_formula(formula), true);
        }
    }
    Ok(changed)
}

/// The value of each literal that shares it with another.
fn values_spelled_twice(bank: &mut TermBank) -> HashMap<Term, Constant> {
    let mut spellings: HashMap<Constant, Vec<_>> = HashMap::new();
    for symbol in bank.symbols() {
        if let Some(literal) = bank.as_constant(symbol).filter(crate::is_literal) {
            spellings.entry(canonical(literal).unwrap_or_else(|| literal.owned())).or_default().push(symbol);
        }
    }
    let mut values = HashMap::new();
    for (value, symbols) in spellings.into_iter().filter(|(_, symbols)| symbols.len() > 1) {
        values.extend(symbols.into_iter().map(|symbol| (bank.app(symbol, &[]), value.clone())));
    }
    values
}

fn invents(statement: &Statement, bank: &TermBank) -> bool {
    let mut arguments = statement.formula().atoms().flat_map(|atom| bank.args(atom));
    statement.invents_values() || arguments.any(|&term| bank.depth(term) > 0)
}

/// The argument positions of all predicates, in classes.
struct Positions {
    /// For each symbol, the number of its first position.
    starts: Vec<usize>,
    classes: UnionFind<usize>,
}

impl Positions {
    fn link(statements: &[Statement], bank: &TermBank, budget: &Budget) -> Result<Self, Stop> {
        let (mut starts, mut count) = (Vec::new(), 0);
        for symbol in bank.symbols() {
            starts.push(count);
            count += bank.arity(symbol);
        }
        let mut classes = UnionFind::new(count);
        // The two sides of an equation are compared with each other.
        let equation = starts[qar_term::Symbol::EQUALITY.index()];
        classes.union(equation, equation + 1);
        for statement in statements {
            budget.check()?;
            let mut first_positions = HashMap::new();
            for atom in HashSet::<Term>::from_iter(statement.formula().atoms()) {
                let Some(predicate) = bank.head(atom) else { continue };
                for (position, &argument) in (starts[predicate.index()]..).zip(bank.args(atom)) {
                    bank.for_each_var(argument, |var| {
                        classes.union(position, *first_positions.entry(var).or_insert(position));
                    });
                }
            }
        }
        Ok(Self { starts, classes })
    }

    /// The index and the key of each argument that is in `values`. A ground atom is left to the evaluation.
    fn literals(&self, atom: Term, values: &HashMap<Term, Constant>, bank: &TermBank) -> Vec<(usize, Key)> {
        let is_flat_ground = bank.is_ground(atom) && bank.args(atom).iter().all(|&term| bank.depth(term) == 0);
        let Some(predicate) = bank.head(atom).filter(|_| !is_flat_ground) else { return Vec::new() };
        let class = |index| self.classes.find(self.starts[predicate.index()] + index);
        let arguments = bank.args(atom).iter().enumerate();
        arguments.filter_map(|(index, term)| Some((index, (class(index), values.get(term)?.clone())))).collect()
    }
}
