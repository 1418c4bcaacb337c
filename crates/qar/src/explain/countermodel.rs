//! The part of a finite model that bears on a tuple that is no answer.

use hashbrown::{HashMap, HashSet};
use qar_chase::{Model, Relation};
use qar_explain::Excerpt;
use qar_formula::Statement;
use qar_load::{Loaded, NAMED, THING};
use qar_term::{Constant, Symbol, Term, TermBank};

use crate::{Error, Options, model};

/// The work that the search for a model may take, in checks of the budget.
const LITTLE_WORK: usize = 2000;
/// The most atoms that are shown.
const MOST_ATOMS: usize = 20;
/// The most of those that are about the tuple itself, so that there is room for its neighbours.
const MOST_OWN_ATOMS: usize = 14;
/// The most atoms of one predicate at one distance, so that a large table does not crowd out the others.
const MOST_ALIKE: usize = 5;

/// A predicate or a function of the user's.
struct Table<'a> {
    relation: &'a Relation,
    is_function: bool,
    /// Whether the query has the symbol.
    is_asked: bool,
}

/// The place of a table, and of a row in it.
type Place = (usize, usize);

/// A model of the statements and the facts, if the chase finds one with little work.
pub(super) fn find(mut loaded: Loaded, options: &Options) -> Result<Option<Model>, Error> {
    // On one thread the work ends at the same point in every run.
    let options = options.clone().with_budget(options.budget.with_checks(LITTLE_WORK)).with_threads(1);
    model::search(&mut loaded, &options)
}

/// What is true of the tuple and the query's constants, and then of the elements that those atoms lead to.
pub(super) fn excerpt(model: &Model, bank: &mut TermBank, queries: &[Statement], tuple: &[Term]) -> Excerpt {
    let mut symbols = Vec::from_iter(tuple.iter().filter_map(|&term| bank.head(term)));
    for atom in queries.iter().flat_map(|query| query.formula().atoms()) {
        bank.for_each_subterm(atom, |term| symbols.extend(bank.head(term)));
    }
    let tables = tables(model, &symbols.iter().map(|&symbol| (bank.name(symbol), bank.arity(symbol))).collect());
    let asked = Vec::from_iter(symbols.iter().filter_map(|&symbol| Some(bank.as_constant(symbol)?.owned())));
    let total: usize = tables.iter().map(|table| table.relation.rows.len()).sum();

    let mut elements = Elements::new(model, &asked);
    let chosen = choose(&tables, &elements, total);
    let mut atoms = elements.equations(&asked, bank);
    atoms.extend(chosen.iter().map(|&(table, row)| elements.atom(&tables[table], row, bank)));
    Excerpt { atoms, unnamed: elements.unnamed, omitted: total - chosen.len() }
}

/// Those of the query come first, and then the narrow ones, which say what kind of thing an element is.
fn tables<'a>(model: &'a Model, asked: &HashSet<(&str, usize)>) -> Vec<Table<'a>> {
    let predicates = model.predicates.iter().map(|relation| (relation, false));
    let mut tables = Vec::new();
    for (relation, is_function) in predicates.chain(model.functions.iter().map(|relation| (relation, true))) {
        let is_asked = asked.contains(&(relation.name.as_str(), relation.arity));
        let is_implied = relation.is_fresh || !is_asked && [THING, NAMED].contains(&relation.name.as_str());
        tables.extend((!is_implied).then_some(Table { relation, is_function, is_asked }));
    }
    tables.sort_by_key(|table| (!table.is_asked, table.relation.arity));
    tables
}

fn choose(tables: &[Table], elements: &Elements, total: usize) -> Vec<Place> {
    let mut chosen = Vec::new();
    let is_own = |row: &[u32]| row.is_empty() || row.iter().any(|element| elements.asked.contains(element));
    add_rows(&mut chosen, tables, [MOST_OWN_ATOMS, MOST_ALIKE], is_own);

    // What else has the same number or string is no neighbour.
    let neighbours: HashSet<u32> = met(&chosen, tables).filter(|&element| !elements.is_literal(element)).collect();
    let is_near = |row: &[u32]| row.iter().any(|element| neighbours.contains(element));
    add_rows(&mut chosen, tables, [MOST_ATOMS, MOST_ALIKE], is_near);

    if elements.asked.is_empty() {
        // With no constant to start from, the query's predicates are the only guide, and they come first.
        let most_alike = if total <= MOST_ATOMS { MOST_ATOMS } else { MOST_ALIKE };
        add_rows(&mut chosen, tables, [MOST_ATOMS, most_alike], |_| true);
    }

    // An element without a name means nothing to the reader until its kind is known.
    let unnamed: HashSet<u32> = met(&chosen, tables).filter(|element| !elements.names.contains_key(element)).collect();
    let is_kind = |row: &[u32]| matches!(row, [element] if unnamed.contains(element));
    add_rows(&mut chosen, tables, [MOST_ATOMS, MOST_ALIKE], is_kind);
    chosen
}

/// The elements in the chosen rows.
fn met(chosen: &[Place], tables: &[Table]) -> impl Iterator<Item = u32> {
    chosen.iter().flat_map(|&(table, row)| &tables[table].relation.rows[row]).copied()
}

/// Adds wanted rows until there are `most`, and at most `most_alike` from each table.
fn add_rows(
    chosen: &mut Vec<Place>,
    tables: &[Table],
    [most, most_alike]: [usize; 2],
    is_wanted: impl Fn(&[u32]) -> bool,
) {
    for (table, Table { relation, .. }) in tables.iter().enumerate() {
        let room = most.saturating_sub(chosen.len()).min(most_alike);
        let wanted = (0..relation.rows.len()).filter(|&row| is_wanted(&relation.rows[row]));
        let places = wanted.map(|row| (table, row)).filter(|place| !chosen.contains(place));
        chosen.extend(Vec::from_iter(places.take(room)));
    }
}

/// Gives each element of a model one term to be shown by.
struct Elements<'a> {
    /// The constant that stands for each element that has any.
    names: HashMap<u32, &'a Constant>,
    /// The elements of the constants of the question.
    asked: HashSet<u32>,
    /// For each of those constants, its element.
    of_asked: HashMap<&'a Constant, u32>,
    terms: HashMap<u32, Term>,
    unnamed: Vec<Term>,
}

impl<'a> Elements<'a> {
    fn new(model: &'a Model, asked: &[Constant]) -> Self {
        // The user's own word for an element is best, and an unknown value's label is worst.
        let places: HashMap<&Constant, usize> = asked.iter().enumerate().rev().map(|(place, it)| (it, place)).collect();
        let rank = |constant: &Constant| {
            (places.get(constant).copied().unwrap_or(usize::MAX), matches!(constant, Constant::Unknown(_)))
        };
        let (mut names, mut of_asked) = (HashMap::new(), HashMap::new());
        for (constant, element) in &model.constants {
            let name = names.entry(*element).or_insert(constant);
            if rank(constant) < rank(name) {
                *name = constant;
            }
            of_asked.extend(places.contains_key(constant).then_some((constant, *element)));
        }
        let asked = of_asked.values().copied().collect();
        Self { names, asked, of_asked, terms: HashMap::new(), unnamed: Vec::new() }
    }

    fn is_literal(&self, element: u32) -> bool {
        self.names.get(&element).is_some_and(|&name| qar_value::is_literal(name))
    }

    fn term(&mut self, element: u32, bank: &mut TermBank) -> Term {
        *self.terms.entry(element).or_insert_with(|| match self.names.get(&element) {
            Some(name) => bank.constant(name.as_deref()),
            None => {
                let symbol = bank.fresh_function("element", 0);
                let term = bank.app(symbol, &[]);
                self.unnamed.push(term);
                term
            }
        })
    }

    /// An equation for each constant of the question that is shown by another name.
    fn equations(&mut self, asked: &[Constant], bank: &mut TermBank) -> Vec<Term> {
        let mut equations = Vec::new();
        for constant in asked {
            let Some(element) = self.of_asked.remove(constant) else { continue };
            let sides = [bank.constant(constant.as_deref()), self.term(element, bank)];
            if sides[0] != sides[1] && equations.len() < MOST_ALIKE {
                equations.push(bank.app(Symbol::EQUALITY, &sides));
            }
        }
        equations
    }

    fn atom(&mut self, table: &Table, row: usize, bank: &mut TermBank) -> Term {
        let Relation { name, arity, rows, .. } = table.relation;
        let terms = Vec::from_iter(rows[row].iter().map(|&element| self.term(element, bank)));
        let symbol = if table.is_function { bank.function(name, *arity) } else { bank.predicate(name, *arity) };
        let application = bank.app(symbol, &terms[..*arity]);
        if table.is_function { bank.app(Symbol::EQUALITY, &[application, terms[*arity]]) } else { application }
    }
}
