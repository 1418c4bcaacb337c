//! The names of variables.

use hashbrown::HashMap;

use crate::Var;

/// Gives each variable name a number, in the order in which the names are met.
#[derive(Clone, Debug, Default)]
pub struct VariableNames {
    numbers: HashMap<String, Var>,
    names: Vec<String>,
}

impl VariableNames {
    /// A table without names.
    pub fn new() -> Self {
        Self::default()
    }

    /// The variable of this name.
    pub fn var(&mut self, name: &str) -> Var {
        *self.numbers.entry_ref(name).or_insert_with(|| {
            self.names.push(name.to_owned());
            Var::new(self.names.len() - 1)
        })
    }

    /// The name of a variable, if it has one.
    pub fn name(&self, var: Var) -> Option<&str> {
        self.names.get(var.index()).map(String::as_str)
    }

    /// How many variables have names. They are numbered from 0.
    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Whether no variable has a name.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// `wanted`, with a number after it if a variable has that name already.
    pub(crate) fn unused(&self, wanted: &str) -> String {
        let mut name = wanted.to_owned();
        let mut number = 0;
        while self.numbers.contains_key(&name) {
            number += 1;
            name = format!("{wanted}_{number}");
        }
        name
    }
}
