//! Reading facts back.

use std::fmt;

use qar_program::Constant;

use super::{Facts, Table, Value};
use crate::Row;

impl Facts {
    /// Each fact as its predicate and its row. One that was added twice comes twice.
    ///
    /// The facts of a predicate come together, in the order in which they were added.
    ///
    /// ```
    /// use qar_eval::Facts;
    /// use qar_program::Constant::Name;
    ///
    /// let mut facts = Facts::new();
    /// facts.insert("likes", [Name("ann"), Name("bob")])?;
    /// facts.insert("person", [Name("ann")])?;
    /// facts.equate(Name("bob"), Name("robert"))?;
    ///
    /// let all: Vec<_> = facts.iter().map(|(predicate, row)| format!("{predicate}{row}")).collect();
    /// assert_eq!(all, ["likes(ann, bob)", "person(ann)"]);
    /// assert!(facts.predicates().eq([("likes", 2), ("person", 1)]));
    /// assert!(facts.rows("likes").map(|row| row.get(1)).eq([Some(Name("bob"))]));
    /// assert!(facts.contains("person", [Name("ann")]));
    /// assert!(facts.equations().eq([[Name("bob"), Name("robert")]]));
    /// assert_eq!(facts.to_string(), "likes(ann, bob).\nperson(ann).\nbob = robert.\n");
    /// # Ok::<(), qar_budget::Stop>(())
    /// ```
    pub fn iter(&self) -> impl Iterator<Item = (&str, Row<'_>)> {
        self.tables.iter().flat_map(|table| self.rows_of(table).map(|row| (table.name(), row)))
    }

    /// The name and arity of each predicate that has a fact. [`Self::iter`] has an example.
    pub fn predicates(&self) -> impl Iterator<Item = (&str, usize)> {
        self.tables.iter().filter(|table| !table.is_empty()).map(|table| (table.name(), table.arity()))
    }

    /// The rows of the predicates of this name, of any arity. [`Self::iter`] has an example.
    pub fn rows<'a>(&'a self, predicate: &str) -> impl Iterator<Item = Row<'a>> + use<'a> {
        let tables = Vec::from_iter(self.tables.iter().filter(|table| table.name() == predicate));
        tables.into_iter().flat_map(|table| self.rows_of(table))
    }

    /// Whether this fact was added, with these very constants. It looks at each row of the predicate.
    pub fn contains<'a>(&self, predicate: &str, row: impl IntoIterator<Item = Constant<&'a str>>) -> bool {
        let row: Option<Vec<u32>> = row.into_iter().map(|constant| self.dictionary.find(constant)).collect();
        let Some(row) = row else { return false };
        self.table(predicate, row.len()).is_some_and(|table| self.rows_of(table).any(|known| known.values == row))
    }

    /// The sides of each [equation](Self::equate), in order. [`Self::iter`] has an example.
    pub fn equations(&self) -> impl Iterator<Item = [Constant<&str>; 2]> {
        self.merges.stated().iter().map(|&(left, right)| [left, right].map(|side| self.constant(Value(side))))
    }

    fn rows_of<'a>(&'a self, table: &'a Table) -> impl Iterator<Item = Row<'a>> {
        (0..table.len()).map(move |position| Row { values: table.view().row(position), facts: self })
    }
}

/// One fact or equation on each line, for people to read: names are not quoted.
impl fmt::Display for Facts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|(predicate, row)| writeln!(f, "{predicate}{row}."))?;
        self.equations().try_for_each(|[left, right]| writeln!(f, "{left} = {right}."))
    }
}
