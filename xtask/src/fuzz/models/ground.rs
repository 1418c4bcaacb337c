//! The instances of a problem's rules over the elements `0..size`.
//!
//! An interpretation is a row of cells: one for each ground atom, which holds 0 or 1, and one for each constant and
//! each entry of a function's table, which holds an element.

use std::collections::{BTreeMap, BTreeSet};

use crate::fuzz::panel::tuples;
use crate::fuzz::problem::{Argument, Atom, EQUALS, Problem, Rule, variables};

/// Some cells, each with a value.
pub type Settings = Vec<(usize, usize)>;

/// If the cells are as the body says, they must be as one of the cases says.
pub struct Instance {
    pub body: Settings,
    pub cases: Vec<Settings>,
}

/// The element for each variable, by its number.
type Binding = [usize; 16];

pub struct Grounder {
    size: usize,
    /// The first cell of each predicate's table.
    predicates: BTreeMap<String, usize>,
    /// The same for each constant and function, by [`table_of`].
    functions: BTreeMap<Argument, usize>,
    cells: usize,
}

/// What all terms with one symbol have in common.
fn table_of(term: &Argument) -> Argument {
    match term {
        Argument::Function(arguments) => Argument::Function(vec![Argument::Variable(0); arguments.len()]),
        constant => constant.clone(),
    }
}

fn arguments(term: &Argument) -> &[Argument] {
    if let Argument::Function(arguments) = term { arguments } else { &[] }
}

impl Grounder {
    pub fn new(problem: &Problem, size: usize) -> Self {
        let (mut predicates, mut symbols) = (BTreeMap::new(), BTreeSet::new());
        for atom in problem.atoms() {
            predicates.insert(&atom.predicate, atom.arguments.len());
            let terms = atom.arguments.iter().chain(atom.arguments.iter().flat_map(arguments));
            symbols.extend(terms.filter(|term| !matches!(term, Argument::Variable(_))).map(table_of));
        }
        let mut grounder = Self { size, predicates: BTreeMap::new(), functions: BTreeMap::new(), cells: 0 };
        for symbol in symbols {
            let table = grounder.new_table(arguments(&symbol).len());
            grounder.functions.insert(symbol, table);
        }
        for (name, arity) in predicates {
            let table = grounder.new_table(arity);
            grounder.predicates.insert(name.clone(), table);
        }
        grounder
    }

    fn new_table(&mut self, arity: usize) -> usize {
        let first = self.cells;
        self.cells += self.size.pow(arity as u32);
        first
    }

    pub fn cells(&self) -> usize {
        self.cells
    }

    /// That each constant and function has a value, and that the facts and rules hold.
    pub fn theory(&self, problem: &Problem) -> Vec<Instance> {
        let mut instances = Vec::new();
        for (symbol, &table) in &self.functions {
            for cell in table..table + self.size.pow(arguments(symbol).len() as u32) {
                // Elements can be renamed, so the first cell may as well hold 0, the second 0 or 1, and so on.
                let values = if arguments(symbol).is_empty() { self.size.min(cell + 1) } else { self.size };
                instances
                    .push(Instance { body: Vec::new(), cases: (0..values).map(|value| vec![(cell, value)]).collect() });
            }
        }
        for fact in &problem.facts {
            instances.extend(self.instances(&Rule { head: vec![vec![fact.clone()]], ..Rule::default() }));
        }
        instances.extend(problem.rules.iter().flat_map(|rule| self.instances(rule)));
        instances
    }

    /// That these atoms have no match.
    pub fn denial(&self, atoms: &[Atom]) -> Vec<Instance> {
        self.instances(&Rule { universal: variables(atoms), body: atoms.to_vec(), head: Vec::new() })
    }

    fn instances(&self, rule: &Rule) -> Vec<Instance> {
        let existential = Vec::from_iter(rule.head.iter().map(|case| rule.existential(case)));
        let mut instances = Vec::new();
        for binding in self.bindings(Binding::default(), &rule.universal) {
            let mut cases = Vec::new();
            for (atoms, invented) in rule.head.iter().zip(&existential) {
                for binding in self.bindings(binding, invented) {
                    cases.extend(self.ways(atoms, &binding));
                }
            }
            // An equation between an element and itself needs no cell, and always holds.
            if !cases.iter().any(Vec::is_empty) {
                let bodies = self.ways(&rule.body, &binding);
                instances.extend(bodies.into_iter().map(|body| Instance { body, cases: cases.clone() }));
            }
        }
        instances
    }

    /// All ways to give these variables elements too.
    fn bindings(&self, start: Binding, variables: &[usize]) -> impl Iterator<Item = Binding> {
        tuples(&Vec::from_iter(0..self.size), variables.len()).into_iter().map(move |elements| {
            let mut binding = start;
            variables.iter().zip(elements).for_each(|(&variable, element)| binding[variable] = element);
            binding
        })
    }

    /// All settings that make the atoms true.
    fn ways(&self, atoms: &[Atom], binding: &Binding) -> Vec<Settings> {
        let mut ways = vec![Settings::new()];
        for atom in atoms {
            for (mut settings, elements) in self.values(&atom.arguments, binding, std::mem::take(&mut ways)) {
                let holds = match atom.predicate.as_str() {
                    EQUALS => (elements[0] == elements[1]) != atom.negated,
                    name => set(&mut settings, self.cell(self.predicates[name], &elements), usize::from(!atom.negated)),
                };
                ways.extend(holds.then_some(settings));
            }
        }
        ways
    }

    /// All elements that the terms can stand for, each time with one of the `ways` extended to say so.
    fn values(&self, terms: &[Argument], binding: &Binding, ways: Vec<Settings>) -> Vec<(Settings, Vec<usize>)> {
        let mut found = Vec::from_iter(ways.into_iter().map(|settings| (settings, Vec::new())));
        for term in terms {
            if let Argument::Variable(variable) = term {
                found.iter_mut().for_each(|(_, elements)| elements.push(binding[*variable]));
                continue;
            }
            let table = self.functions[&table_of(term)];
            for (settings, before) in std::mem::take(&mut found) {
                for (settings, inner) in self.values(arguments(term), binding, vec![settings]) {
                    for element in 0..self.size {
                        let mut settings = settings.clone();
                        if set(&mut settings, self.cell(table, &inner), element) {
                            found.push((settings, [&before[..], &[element]].concat()));
                        }
                    }
                }
            }
        }
        found
    }

    fn cell(&self, table: usize, elements: &[usize]) -> usize {
        table + elements.iter().fold(0, |offset, element| offset * self.size + element)
    }
}

/// Gives the cell this value, unless it has another.
fn set(settings: &mut Settings, cell: usize, value: usize) -> bool {
    match settings.iter().find(|setting| setting.0 == cell) {
        Some(setting) => setting.1 == value,
        None => {
            settings.push((cell, value));
            true
        }
    }
}
