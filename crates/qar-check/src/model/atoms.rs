//! The values of terms, and the rows of a model that match an atom.

use std::rc::Rc;

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};
use qar_term::{Symbol, Term, TermBank, Var, View};

use super::rows::{Element, Index, Rows, Table};
use super::{Function, Model, Signature};

/// A join stops at about so many rows, and leaves the rest for later. That bounds the memory of a large one.
const BATCH: usize = if cfg!(test) { 3 } else { 1 << 21 };

/// So many rows of a table are tried to guess the size of a join.
const SAMPLES: usize = 8;

/// One step of the evaluation of terms on a stack.
#[derive(Clone, Copy)]
enum Operation<'a> {
    Column(usize),
    Constant(Element),
    Apply(&'a Function),
}

/// How the columns of a relation meet those of a table.
#[derive(Default)]
pub(super) struct Pattern<'a> {
    /// The columns whose values a row of the table settles.
    known: Vec<usize>,
    /// What computes those values.
    operations: Vec<Operation<'a>>,
    /// The columns that have a variable that the table lacks, sorted by the variable.
    new: Vec<(Var, usize)>,
    /// A variable that the table lacks, and that stands below a function. Such a column is not matched.
    pub hidden: Option<Var>,
}

/// The result of a join, and the rows that it has not got to.
pub(super) struct Joined {
    pub table: Table,
    pub rest: Table,
}

/// What the symbols of a bank mean in a model.
pub(super) struct Meanings<'a> {
    pub bank: &'a TermBank,
    /// The number of elements.
    pub size: usize,
    /// The constants and functions that the model has.
    functions: HashMap<Symbol, Operation<'a>>,
    relations: HashMap<Symbol, &'a Rows>,
    /// The relation of equality.
    identity: Rows,
    /// That of a predicate that the model does not list.
    nothing: Rows,
    indexes: HashMap<(Symbol, Vec<usize>), Rc<Index>>,
}

impl<'a> Meanings<'a> {
    pub fn new(model: &'a Model, bank: &'a TermBank, ticker: &mut Ticker) -> Result<Self, Stop> {
        let (mut functions, mut relations) = (HashMap::new(), HashMap::new());
        for symbol in bank.symbols() {
            ticker.tick()?;
            let (is_predicate, is_fresh) = (bank.is_predicate(symbol), bank.is_fresh(symbol));
            if let Some(constant) = bank.as_constant(symbol).filter(|_| !is_fresh) {
                let element = model.constants.get(&constant.owned());
                functions.extend(element.map(|&element| (symbol, Operation::Constant(element))));
                continue;
            }
            let (name, arity) = (bank.name(symbol).to_owned(), bank.arity(symbol));
            match model.symbols.get(&Signature { name, arity, is_predicate, is_fresh }) {
                Some(&place) if is_predicate => _ = relations.insert(symbol, &model.relations[place]),
                Some(&place) => _ = functions.insert(symbol, Operation::Apply(&model.functions[place])),
                None => {}
            }
        }
        let (size, mut identity) = (model.elements.len(), Rows::new(2));
        for element in 0..size {
            ticker.tick()?;
            identity.insert(&[element as Element; 2]);
        }
        Ok(Self { bank, size, functions, relations, identity, nothing: Rows::new(0), indexes: HashMap::new() })
    }

    /// A constant or a function of the atom that the model lacks. Only atoms without one may be evaluated.
    pub fn missing_symbol(&self, atom: Term) -> Option<Symbol> {
        let is_missing = |symbol: &Symbol| !self.bank.is_predicate(*symbol) && !self.functions.contains_key(symbol);
        let mut missing = None;
        self.bank.for_each_subterm(atom, |term| missing = missing.or(self.bank.head(term).filter(is_missing)));
        missing
    }

    /// The rows of the table in which the atom has this truth value. The table binds all of its variables.
    pub fn filter(&self, table: &Table, atom: Term, truth: bool, ticker: &mut Ticker) -> Result<Table, Stop> {
        let (relation, pattern) = (self.relation(self.predicate(atom)), self.pattern(table, self.bank.args(atom)));
        let mut stack = Vec::new();
        table.filter(|row| relation.contains(pattern.key(row, &mut stack)) == truth, ticker)
    }

    /// About how many matches of the atom there are for each row of the table, if they give values to new variables.
    pub fn fan_out(&mut self, table: &Table, atom: Term, ticker: &mut Ticker) -> Result<Option<usize>, Stop> {
        let (predicate, pattern) = (self.predicate(atom), self.pattern(table, self.bank.args(atom)));
        // Of `y = f(x)`, a match would only give `y` every element.
        if pattern.new.is_empty() || predicate == Symbol::EQUALITY && pattern.hidden.is_some() {
            return Ok(None);
        }
        let (index, mut stack) = (self.index(predicate, &pattern.known, ticker)?, Vec::new());
        let samples = (0..SAMPLES).map(|sample| table.rows.row(sample * table.rows.len() / SAMPLES));
        let matches: usize = samples.map(|row| index.get(pattern.key(row, &mut stack)).len()).sum();
        Ok(Some(matches.div_ceil(SAMPLES)))
    }

    /// Extends each row by the matches of the atom, and keeps the `wanted` variables.
    pub fn join_atom(
        &mut self,
        table: &Table,
        atom: Term,
        wanted: &[Var],
        ticker: &mut Ticker,
    ) -> Result<Joined, Stop> {
        let (predicate, pattern) = (self.predicate(atom), self.pattern(table, self.bank.args(atom)));
        let index = self.index(predicate, &pattern.known, ticker)?;
        pattern.join(table, self.relation(predicate), &index, wanted, ticker)
    }

    /// Extends each row by every element for the variable.
    pub fn join_domain(
        &mut self,
        table: &Table,
        new: Var,
        wanted: &[Var],
        ticker: &mut Ticker,
    ) -> Result<Joined, Stop> {
        let index = self.index(Symbol::EQUALITY, &[], ticker)?;
        self.pattern(table, &[new.into()]).join(table, &self.identity, &index, wanted, ticker)
    }

    /// Extends each row by those of the other table that agree with it.
    pub fn join_table(
        &self,
        table: &Table,
        other: &Table,
        wanted: &[Var],
        ticker: &mut Ticker,
    ) -> Result<Joined, Stop> {
        let arguments = Vec::from_iter(other.variables.iter().map(|&variable| Term::from(variable)));
        let pattern = self.pattern(table, &arguments);
        let index = Index::new(&other.rows, &pattern.known, ticker)?;
        pattern.join(table, &other.rows, &index, wanted, ticker)
    }

    pub fn pattern(&self, table: &Table, arguments: &[Term]) -> Pattern<'a> {
        let mut pattern = Pattern::default();
        for (column, &argument) in arguments.iter().enumerate() {
            match (self.compile(table, argument), argument.as_var()) {
                (Ok(operations), _) => {
                    pattern.known.push(column);
                    pattern.operations.extend(operations);
                }
                (Err(_), Some(variable)) => pattern.new.push((variable, column)),
                (Err(variable), None) => pattern.hidden = Some(variable),
            }
        }
        pattern.new.sort_unstable();
        pattern
    }

    /// The operations that leave the term's value on the stack, or else a variable of it that the table lacks.
    fn compile(&self, table: &Table, term: Term) -> Result<Vec<Operation<'a>>, Var> {
        let (mut operations, mut todo) = (Vec::new(), vec![term]);
        while let Some(next) = todo.pop() {
            match self.bank.view(next) {
                View::Var(variable) => operations.push(Operation::Column(table.column(variable).ok_or(variable)?)),
                View::App(symbol, arguments) => {
                    operations.push(self.functions[&symbol]);
                    todo.extend(arguments);
                }
            }
        }
        // Backwards, each function comes after its arguments, and those go from left to right.
        operations.reverse();
        Ok(operations)
    }

    fn predicate(&self, atom: Term) -> Symbol {
        self.bank.head(atom).unwrap_or(Symbol::EQUALITY)
    }

    fn relation(&self, predicate: Symbol) -> &Rows {
        match predicate {
            Symbol::EQUALITY => &self.identity,
            _ => self.relations.get(&predicate).copied().unwrap_or(&self.nothing),
        }
    }

    fn index(&mut self, predicate: Symbol, columns: &[usize], ticker: &mut Ticker) -> Result<Rc<Index>, Stop> {
        let key = (predicate, columns.to_vec());
        if let Some(index) = self.indexes.get(&key) {
            return Ok(Rc::clone(index));
        }
        let index = Rc::new(Index::new(self.relation(predicate), columns, ticker)?);
        self.indexes.insert(key, Rc::clone(&index));
        Ok(index)
    }
}

impl Pattern<'_> {
    /// The values of the known columns, for this row of the table.
    fn key<'s>(&self, row: &[Element], stack: &'s mut Vec<Element>) -> &'s [Element] {
        stack.clear();
        for operation in &self.operations {
            let value = match *operation {
                Operation::Column(column) => row[column],
                Operation::Constant(element) => element,
                Operation::Apply(function) => {
                    let first = stack.len() - function.arguments.width();
                    let entry = function.arguments.find(&stack[first..]);
                    stack.truncate(first);
                    entry.map_or(function.default, |entry| function.values[entry])
                }
            };
            stack.push(value);
        }
        stack
    }

    /// Whether a variable that stands in several columns has the same value in all of them.
    fn is_consistent(&self, row: &[Element]) -> bool {
        self.new.windows(2).all(|pair| pair[0].0 != pair[1].0 || row[pair[0].1] == row[pair[1].1])
    }

    fn join(
        &self,
        table: &Table,
        relation: &Rows,
        index: &Index,
        wanted: &[Var],
        ticker: &mut Ticker,
    ) -> Result<Joined, Stop> {
        // Where each variable of the result is found in a row of the table followed by one of the relation.
        let width = table.variables.len();
        let new_column = |variable| Some(self.new[self.new.binary_search_by_key(&variable, |new| new.0).ok()?].1);
        let source =
            |&variable: &Var| Some((variable, table.column(variable).or(new_column(variable).map(|it| width + it))?));
        let (variables, sources): (Vec<Var>, Vec<usize>) = wanted.iter().filter_map(source).unzip();
        let one_match_will_do = sources.iter().all(|&source| source < width);

        let mut joined = Joined { table: Table::empty(variables), rest: Table::empty(table.variables.clone()) };
        let (mut stack, mut result) = (Vec::new(), Vec::new());
        for row in table.rows.iter() {
            ticker.tick()?;
            if joined.table.rows.len() >= BATCH {
                joined.rest.rows.insert(row);
                continue;
            }
            for &number in index.get(self.key(row, &mut stack)) {
                ticker.tick()?;
                let other = relation.row(number);
                if !self.is_consistent(other) {
                    continue;
                }
                result.clear();
                result.extend(
                    sources.iter().map(|&source| if source < width { row[source] } else { other[source - width] }),
                );
                joined.table.rows.insert(&result);
                if one_match_will_do {
                    break;
                }
            }
        }
        Ok(joined)
    }
}
