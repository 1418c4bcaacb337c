//! Finite models, as plain data.

use std::collections::BTreeMap;
use std::hash::Hash;

use hashbrown::{HashMap, HashSet};
use qar_eval::Facts;
use qar_ground::Instances;
use qar_term::{Constant, Symbol, Term, TermBank};

use crate::chase::Compiled;
use crate::columns::{Horn, Values};
use crate::open::Start;

/// A finite model of the statements and the facts. Its elements are the numbers below its size.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Model {
    /// How many elements there are, which is at least one.
    pub size: usize,
    /// The element of each constant of the facts and of the statements' bank.
    pub constants: Vec<(Constant, u32)>,
    /// The predicates that hold of something.
    pub predicates: Vec<Relation>,
    /// The statements' functions that have arguments. A row is the arguments and then the value. For arguments without
    /// a row any value will do.
    pub functions: Vec<Relation>,
}

/// What a predicate or a function is in a [`Model`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Relation {
    /// The symbol's name.
    pub name: String,
    /// How many arguments it takes.
    pub arity: usize,
    /// Whether it is a [fresh](TermBank::is_fresh) symbol, which differs from the user's of that name.
    pub is_fresh: bool,
    /// Its rows, distinct and in ascending order.
    pub rows: Vec<Vec<u32>>,
}

/// The rows of each name, arity and freshness.
type Tables = BTreeMap<(String, usize, bool), Vec<Vec<u32>>>;

/// Gathers a model whose elements are known by keys of type `K`.
struct Builder<'a, K> {
    bank: &'a TermBank,
    compiled: &'a Compiled,
    elements: HashMap<K, u32>,
    rows: HashMap<Symbol, Vec<Vec<u32>>>,
}

impl Model {
    /// The model that the columns hold. They must keep all predicates, and have no need left.
    pub(crate) fn of_columns(bank: &TermBank, compiled: &Compiled, facts: &Facts, horn: &Horn) -> Self {
        let mut builder = Builder { bank, compiled, elements: HashMap::new(), rows: HashMap::new() };
        let elements = builder.row((0..facts.values().len() as u32).map(|value| horn.values.find(value)));
        for &(symbol, predicate) in &compiled.plan.predicates {
            horn.columns.rows(predicate, 0).for_each(|row| builder.add(symbol, row.iter().copied()));
        }
        for (witness, group) in compiled.plan.witnesses.iter().zip(&compiled.flat.groups) {
            for (arguments, values) in horn.columns.rows(witness.graph, 0).map(|row| row.split_at(witness.arity)) {
                for (&graph, &value) in group.graphs.iter().zip(values) {
                    builder.add(graph, arguments.iter().copied().chain([value]));
                }
            }
        }
        builder.finish(facts, &elements)
    }

    /// The model of the certain atoms and those that the solver has made true.
    pub(crate) fn of_solver(
        bank: &TermBank,
        compiled: &Compiled,
        start: &Start,
        (facts, values): (&Facts, &Values),
        instances: &Instances,
    ) -> Self {
        let mut builder = Builder { bank, compiled, elements: HashMap::new(), rows: HashMap::new() };
        let least = |term: &Term| instances.representative(bank, *term);
        // Values that are certainly equal are one in every model, even if the solver had to find that out again.
        let terms = (0..facts.values().len() as u32).map(|value| start.terms[values.find(value) as usize]);
        let elements = builder.row(terms.map(|term| least(&term)));
        let mut atoms = Vec::from_iter(instances.true_atoms());
        atoms.sort_unstable();
        // The Skolem term of a need that is false is outside the domain.
        let is_domain = |atom: &&Term| compiled.flat.domain.is_some() && bank.head(**atom) == compiled.flat.domain;
        let domain: HashSet<Term> =
            atoms.iter().filter(is_domain).flat_map(|&atom| bank.args(atom)).map(least).collect();
        for &atom in &atoms {
            let row = bank.args(atom).iter().map(least);
            if compiled.flat.domain.is_none() || row.clone().all(|element| domain.contains(&element)) {
                bank.head(atom).into_iter().for_each(|symbol| builder.add(symbol, row.clone()));
            }
        }
        builder.finish(facts, &elements)
    }
}

impl<K: Eq + Hash> Builder<'_, K> {
    fn row(&mut self, keys: impl Iterator<Item = K>) -> Vec<u32> {
        let element = |key| {
            let next = self.elements.len() as u32;
            *self.elements.entry(key).or_insert(next)
        };
        keys.map(element).collect()
    }

    /// Adds an atom. Even if its predicate is ours, its elements count.
    fn add(&mut self, predicate: Symbol, keys: impl Iterator<Item = K>) {
        let row = self.row(keys);
        self.rows.entry(predicate).or_default().push(row);
    }

    /// `elements` has the element of each value of the facts.
    fn finish(self, facts: &Facts, elements: &[u32]) -> Model {
        let Self { bank, compiled, .. } = self;
        let is_own = |symbol: Symbol| symbol.index() >= compiled.first_own && bank.is_fresh(symbol);
        let is_stated = |symbol: Symbol| !is_own(symbol) && symbol != Symbol::EQUALITY;
        let key = |symbol: Symbol| (bank.name(symbol).to_owned(), bank.arity(symbol), bank.is_fresh(symbol));
        let (mut predicates, mut functions) = (Tables::new(), Tables::new());
        for (symbol, rows) in self.rows {
            match compiled.flat.graphs.get(&symbol).map(|&(group, at)| compiled.flat.groups[group].functions[at]) {
                Some(function) => functions.extend(is_stated(function).then(|| (key(function), rows))),
                None => predicates.extend(is_stated(symbol).then(|| (key(symbol), rows))),
            }
        }
        // No rule knows some of the tables.
        for table in facts.tables() {
            let rows = table.rows().map(|row| row.map(|value| elements[value.index()]).collect());
            predicates.entry((table.name().to_owned(), table.arity(), false)).or_default().extend(rows);
        }
        let own = bank.symbols_from(compiled.first_own).filter(|&symbol| bank.is_fresh(symbol));
        let own: HashSet<_> = own.filter_map(|symbol| bank.as_constant(symbol)).collect();
        let constants = facts.values().map(|value| (facts.constant(value), elements[value.index()]));
        Model {
            size: self.elements.len().max(1),
            constants: constants
                .filter(|(it, _)| !own.contains(it))
                .map(|(it, element)| (it.owned(), element))
                .collect(),
            predicates: relations(predicates),
            functions: relations(functions),
        }
    }
}

/// Of the rows with the same arguments one is kept. The clauses hold with any value that a function's graph has.
fn relations(tables: Tables) -> Vec<Relation> {
    let relation = |((name, arity, is_fresh), mut rows): ((String, usize, bool), Vec<Vec<u32>>)| {
        rows.sort_unstable();
        rows.dedup_by(|left, right| left[..arity] == right[..arity]);
        Relation { name, arity, is_fresh, rows }
    };
    tables.into_iter().map(relation).filter(|relation| !relation.rows.is_empty()).collect()
}
