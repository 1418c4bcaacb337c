//! Sets of rows of elements: the relations of a model, and the tables of values for variables.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashTable};
use qar_budget::{Stop, Ticker};
use qar_term::Var;

/// The elements of a model are numbered from 0.
pub(super) type Element = u32;

/// Rows of one width without repeats, numbered in the order in which they came.
#[derive(Debug)]
pub(super) struct Rows {
    width: usize,
    cells: Vec<Element>,
    numbers: HashTable<usize>,
    hasher: DefaultHashBuilder,
}

impl Rows {
    pub fn new(width: usize) -> Self {
        Self { width, cells: Vec::new(), numbers: HashTable::new(), hasher: DefaultHashBuilder::default() }
    }

    pub fn width(&self) -> usize {
        self.width
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    pub fn row(&self, number: usize) -> &[Element] {
        &self.cells[number * self.width..][..self.width]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Element]> {
        (0..self.len()).map(|number| self.row(number))
    }

    pub fn find(&self, row: &[Element]) -> Option<usize> {
        self.numbers.find(self.hasher.hash_one(row), |&number| self.row(number) == row).copied()
    }

    pub fn contains(&self, row: &[Element]) -> bool {
        self.find(row).is_some()
    }

    /// Adds a row unless it is there, and returns its number.
    pub fn insert(&mut self, row: &[Element]) -> usize {
        if let Some(number) = self.find(row) {
            return number;
        }
        let Self { width, cells, numbers, hasher } = self;
        let number = numbers.len();
        cells.extend_from_slice(row);
        let hash = |&number: &usize| hasher.hash_one(&cells[number * *width..][..*width]);
        numbers.insert_unique(hash(&number), number, hash);
        number
    }
}

/// The rows of a relation, grouped by what they have in some columns.
#[derive(Debug)]
pub(super) struct Index {
    keys: Rows,
    groups: Vec<Vec<usize>>,
}

impl Index {
    pub fn new(relation: &Rows, columns: &[usize], ticker: &mut Ticker) -> Result<Self, Stop> {
        let (mut keys, mut groups, mut key) = (Rows::new(columns.len()), Vec::new(), Vec::new());
        for (number, row) in relation.iter().enumerate() {
            ticker.tick()?;
            let group = keys.insert(pick(row, columns, &mut key));
            groups.resize_with(keys.len(), Vec::new);
            groups[group].push(number);
        }
        Ok(Self { keys, groups })
    }

    /// The numbers of the rows that have this key.
    pub fn get(&self, key: &[Element]) -> &[usize] {
        self.keys.find(key).map_or(&[], |group| &self.groups[group])
    }
}

/// Ways to give values to some variables. Each row is one way.
#[derive(Debug)]
pub(super) struct Table {
    /// The variable of each column. They are sorted.
    pub variables: Vec<Var>,
    pub rows: Rows,
}

impl Table {
    pub fn empty(variables: Vec<Var>) -> Self {
        Self { rows: Rows::new(variables.len()), variables }
    }

    /// The table with just these values.
    pub fn single(values: impl IntoIterator<Item = (Var, Element)>) -> Self {
        let mut values = Vec::from_iter(values);
        values.sort_unstable();
        let (variables, row): (Vec<Var>, Vec<Element>) = values.into_iter().unzip();
        let mut table = Self::empty(variables);
        table.rows.insert(&row);
        table
    }

    pub fn column(&self, variable: Var) -> Option<usize> {
        self.variables.binary_search(&variable).ok()
    }

    pub fn binds(&self, variable: Var) -> bool {
        self.column(variable).is_some()
    }

    /// The columns of those of the variables that it has.
    pub fn columns(&self, variables: &[Var]) -> Vec<usize> {
        variables.iter().filter_map(|&variable| self.column(variable)).collect()
    }

    /// The table without the columns of other variables than these, which are sorted.
    pub fn project(&self, variables: &[Var], ticker: &mut Ticker) -> Result<Self, Stop> {
        let mut projection = Self::empty(variables.iter().copied().filter(|&variable| self.binds(variable)).collect());
        projection.absorb(self, ticker)?;
        Ok(projection)
    }

    /// Adds the rows of a table that has all of this one's variables, and perhaps more.
    pub fn absorb(&mut self, other: &Self, ticker: &mut Ticker) -> Result<(), Stop> {
        let (columns, mut picked) = (other.columns(&self.variables), Vec::new());
        for row in other.rows.iter() {
            ticker.tick()?;
            self.rows.insert(pick(row, &columns, &mut picked));
        }
        Ok(())
    }

    /// The rows that pass the test.
    pub fn filter(&self, mut test: impl FnMut(&[Element]) -> bool, ticker: &mut Ticker) -> Result<Self, Stop> {
        let mut passed = Self::empty(self.variables.clone());
        for row in self.rows.iter() {
            ticker.tick()?;
            if test(row) {
                passed.rows.insert(row);
            }
        }
        Ok(passed)
    }
}

/// These columns of a row. The `buffer` spares an allocation.
pub(super) fn pick<'a>(row: &[Element], columns: &[usize], buffer: &'a mut Vec<Element>) -> &'a [Element] {
    buffer.clear();
    buffer.extend(columns.iter().map(|&column| row[column]));
    buffer
}
