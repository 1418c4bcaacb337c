//! Respells the literals of the rules, where the saturation must see that two literals are equal.
//!
//! Evaluation merges the spellings of a value, and that settles all that happens on constants. What happens beside an
//! invented value is settled earlier, by the saturation, which compares constants as they are written. Two literals
//! can meet there only if their argument positions are linked by shared variables. So within each class of linked
//! positions, an atom that asks for a value asks for each spelling that is stated there. Only if a join can bring two
//! stated literals together do those lose their own spellings, and get the first.

use hashbrown::{HashMap, HashSet};
use petgraph::unionfind::UnionFind;
use qar_budget::{Budget, Stop};
use qar_formula::{Node, Statement};
use qar_term::{Constant, Term, TermBank};

use crate::value_of;

/// A class of linked positions, and a value.
type Key = (usize, Constant);

/// An atom that would be asked for in more spellings than these makes its positions count as joined.
const MOST_VARIANTS: usize = 16;

/// Respells the statements.
pub fn align_spellings(statements: &mut [Statement], bank: &mut TermBank, budget: &Budget) -> Result<(), Stop> {
    let values = values_spelled_twice(bank);
    if values.is_empty() || !statements.iter().any(|statement| invents(statement, bank)) {
        return Ok(());
    }
    let positions = Positions::link(statements, bank, budget)?;
    let mut stated: HashMap<Key, Vec<Term>> = HashMap::new();
    for statement in &*statements {
        budget.check()?;
        for (atom, _) in statement.signed_atoms().filter(|&(_, positive)| positive) {
            for (index, key) in positions.literals(atom, &values, bank) {
                let spellings = stated.entry(key).or_default();
                spellings.extend(Some(bank.args(atom)[index]).filter(|literal| !spellings.contains(literal)));
            }
        }
    }
    let mut joined = HashSet::new();
    for statement in &*statements {
        budget.check()?;
        joined.extend(positions.joined(statement, bank));
        let heads = heads(statement);
        for (atom, _) in statement.signed_atoms().filter(|&(_, positive)| !positive) {
            let keys = Vec::from_iter(positions.literals(atom, &values, bank).into_iter().map(|(_, key)| key));
            let counts = keys.iter().map(|key| stated.get(key).map_or(1, Vec::len));
            // An atom under ↔ is stated and asked for at once, and so can have only one spelling.
            if heads.contains(&atom) || counts.fold(1, usize::saturating_mul) > MOST_VARIANTS {
                joined.extend(keys.into_iter().map(|(class, _)| class));
            }
        }
    }
    stated.iter_mut().filter(|(key, _)| joined.contains(&key.0)).for_each(|(_, spellings)| spellings.truncate(1));
    for statement in statements {
        budget.check()?;
        let heads = heads(statement);
        let formula = statement.formula().map_atoms(|builder, atom| {
            let mut variants = vec![bank.args(atom).to_vec()];
            for (index, key) in positions.literals(atom, &values, bank) {
                if let Some(spellings) =
                    stated.get(&key).filter(|spellings| spellings.len() == 1 || !heads.contains(&atom))
                {
                    variants =
                        variants.iter().flat_map(|row| spellings.iter().map(move |&it| with(row, index, it))).collect();
                }
            }
            let atoms = variants.iter().map(|row| bank.head(atom).map_or(atom, |predicate| bank.app(predicate, row)));
            match *Vec::from_iter(atoms.map(|atom| builder.add(Node::Atom(atom)))) {
                [only] => only,
                ref several => builder.add(Node::Or(several.to_vec())),
            }
        });
        if formula != *statement.formula() {
            *statement = statement.clone().with_formula(formula);
        }
    }
    Ok(())
}

fn heads(statement: &Statement) -> HashSet<Term> {
    statement.signed_atoms().filter_map(|(atom, positive)| positive.then_some(atom)).collect()
}

fn with(row: &[Term], index: usize, value: Term) -> Vec<Term> {
    let mut row = row.to_vec();
    row[index] = value;
    row
}

/// The value of each literal that shares it with another.
fn values_spelled_twice(bank: &mut TermBank) -> HashMap<Term, Constant> {
    let mut spellings: HashMap<Constant, Vec<_>> = HashMap::new();
    for symbol in bank.symbols() {
        if let Some(literal) = bank.as_constant(symbol).filter(crate::is_literal) {
            spellings.entry(value_of(literal)).or_default().push(symbol);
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

    /// The classes of the variables that the statement asks for twice.
    fn joined(&self, statement: &Statement, bank: &TermBank) -> Vec<usize> {
        let (mut seen, mut classes) = (HashSet::new(), Vec::new());
        for (atom, positive) in statement.signed_atoms() {
            let Some(predicate) = bank.head(atom) else { continue };
            for (position, &argument) in (self.starts[predicate.index()]..).zip(bank.args(atom)) {
                let is_compared = predicate == qar_term::Symbol::EQUALITY;
                if is_compared || !positive && argument.as_var().is_some() && !seen.insert(argument) {
                    classes.push(self.classes.find(position));
                }
            }
        }
        classes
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
