//! Finds the substitution behind a subsumption, on sets of literals.
//!
//! The search jumps back to the last choice that had a part in a failure, so that a tree-shaped query with many
//! similar branches does not have them all tried against each other.

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use qar_budget::{Stop, Ticker};
use qar_clause::Literal;
use qar_term::{Symbol, Term, TermBank, Var, View};

/// The targets of a sign and a predicate: all of them, or those with a certain argument.
type Index = HashMap<(bool, Symbol, Option<Term>), Vec<Term>>;

/// The choice of a target for one literal of the pattern.
struct Level {
    atom: Term,
    key: (bool, Symbol),
    /// The variables that no earlier literal has.
    own: Vec<Var>,
    /// The levels that bind its other variables.
    parents: BTreeSet<usize>,
    tried: usize,
    /// The levels that later ones blamed.
    blamed: BTreeSet<usize>,
}

/// A substitution that maps each literal of `pattern` to one of `targets`.
pub(crate) fn embed(
    bank: &TermBank,
    pattern: &[Literal],
    targets: &[Literal],
    ticker: &mut Ticker,
) -> Result<Option<HashMap<Var, Term>>, Stop> {
    let mut index = Index::new();
    for target in targets {
        for argument in bank.args(target.atom()).iter().copied().map(Some).chain([None]) {
            index.entry((target.is_positive(), target.predicate(bank), argument)).or_default().push(target.atom());
        }
    }
    let mut levels = order(bank, pattern, &index);
    let (mut image, mut depth) = (HashMap::new(), 0);
    while let Some(level) = levels.get_mut(depth) {
        ticker.tick()?;
        level.own.iter().for_each(|var| _ = image.remove(var));
        let known = bank.args(level.atom).iter().find_map(|argument| image.get(&argument.as_var()?).copied());
        if let Some(&target) = index.get(&(level.key.0, level.key.1, known)).and_then(|all| all.get(level.tried)) {
            level.tried += 1;
            depth += usize::from(matches(bank, level.atom, target, &mut image));
            continue;
        }
        let mut blamed = &level.blamed | &level.parents;
        let Some(last) = blamed.pop_last() else { return Ok(None) };
        for level in &mut levels[last + 1..=depth] {
            level.own.iter().for_each(|var| _ = image.remove(var));
            (level.tried, level.blamed) = (0, BTreeSet::new());
        }
        levels[last].blamed.append(&mut blamed);
        depth = last;
    }
    Ok(Some(image))
}

/// Depth first along shared variables, from the literals with the fewest targets.
fn order(bank: &TermBank, pattern: &[Literal], index: &Index) -> Vec<Level> {
    let key = |literal: Literal| (literal.is_positive(), literal.predicate(bank));
    let mut todo = pattern.to_vec();
    todo.sort_by_key(|&literal| {
        std::cmp::Reverse(index.get(&(key(literal).0, key(literal).1, None)).map_or(0, Vec::len))
    });
    let mut holders: HashMap<Var, Vec<Literal>> = HashMap::new();
    for &literal in &todo {
        bank.for_each_var(literal.atom(), |var| holders.entry(var).or_default().push(literal));
    }
    let (mut levels, mut seen, mut binders) = (Vec::new(), HashSet::new(), HashMap::new());
    while let Some(literal) = todo.pop() {
        if !seen.insert(literal) {
            continue;
        }
        let (mut own, mut parents) = (Vec::new(), BTreeSet::new());
        bank.for_each_var(literal.atom(), |var| match *binders.entry(var).or_insert(levels.len()) {
            binder if binder == levels.len() => own.push(var),
            binder => _ = parents.insert(binder),
        });
        // Literals that only test what is bound go before those that choose more.
        let mut next: Vec<Literal> = own.iter().filter_map(|var| holders.remove(var)).flatten().collect();
        next.sort_by_key(|literal| {
            let mut tests = true;
            bank.for_each_var(literal.atom(), |var| tests &= binders.contains_key(&var));
            tests
        });
        todo.extend(next);
        levels.push(Level { atom: literal.atom(), key: key(literal), own, parents, tried: 0, blamed: BTreeSet::new() });
    }
    levels
}

fn matches(bank: &TermBank, pattern: Term, target: Term, image: &mut HashMap<Var, Term>) -> bool {
    let mut todo = vec![(pattern, target)];
    while let Some((pattern, target)) = todo.pop() {
        match bank.view(pattern) {
            View::Var(var) if *image.entry(var).or_insert(target) == target => {}
            View::App(..) if pattern == target && bank.is_ground(pattern) => {}
            View::App(symbol, arguments) if bank.head(target) == Some(symbol) => {
                todo.extend(arguments.iter().copied().zip(bank.args(target).iter().copied()));
            }
            _ => return false,
        }
    }
    true
}
