//! Which tables and columns can change an answer, and which are joined.

use qar_program::{Argument, Atom, PredicateId, PredicateRole, Program};

/// A column is needed if a rule compares it, or copies it to a column that is needed. No rule can tell the values of
/// any other column apart, so they may all be one.
pub(super) struct Needs {
    /// For each predicate, where its columns start in `columns`.
    starts: Vec<usize>,
    columns: Vec<bool>,
    /// For each predicate, whether a body has it.
    read: Vec<bool>,
    /// For each column, whether a rule compares it with another, or copies it to one that is joined.
    joined: Vec<bool>,
    /// Whether everything is needed, since a rule ranges over all constants.
    everything: bool,
}

impl Needs {
    pub(super) fn of(program: &Program) -> Self {
        let (mut starts, mut columns) = (vec![0], Vec::new());
        for (_, predicate) in program.predicates() {
            columns.resize(columns.len() + predicate.arity(), predicate.role() == PredicateRole::Answer);
            starts.push(columns.len());
        }
        let (read, joined) = (vec![false; starts.len() - 1], vec![false; columns.len()]);
        let mut needs = Self { read, starts, columns, joined, everything: false };
        let mut sources = vec![Vec::new(); needs.columns.len()];
        for rule in program.rules() {
            let mut first_columns = vec![None; rule.variable_bound()];
            for atom in rule.body() {
                if program.predicate(atom.predicate()).role() == PredicateRole::Domain {
                    needs.everything = true;
                } else {
                    needs.read_atom(atom, &mut first_columns);
                }
            }
            for (column, argument) in rule.head().iter().flat_map(|atom| cells(&needs.starts, atom)) {
                if let Argument::Variable(number) = argument {
                    sources[column].extend(first_columns[number as usize]);
                }
                needs.columns[column] |= !rule.is_horn();
            }
        }
        mark_sources(&mut needs.columns, &sources);
        mark_sources(&mut needs.joined, &sources);
        needs
    }

    pub(super) fn is_everything(&self) -> bool {
        self.everything
    }

    pub(super) fn joined(&self, predicate: PredicateId) -> &[bool] {
        &self.joined[self.starts[predicate.index()]..self.starts[predicate.index() + 1]]
    }

    fn read_atom(&mut self, atom: &Atom, first_columns: &mut [Option<usize>]) {
        self.read[atom.predicate().index()] = true;
        for (column, argument) in cells(&self.starts, atom) {
            match argument {
                Argument::Constant(_) => self.columns[column] = true,
                Argument::Variable(number) => match first_columns[number as usize] {
                    Some(first) => {
                        (self.columns[first], self.columns[column]) = (true, true);
                        (self.joined[first], self.joined[column]) = (true, true);
                    }
                    None => first_columns[number as usize] = Some(column),
                },
            }
        }
    }

    /// The needed columns of a predicate. If it is read at all, there is one, to carry its rows.
    pub(super) fn columns(&self, predicate: PredicateId) -> Vec<bool> {
        let mut columns = self.columns[self.starts[predicate.index()]..self.starts[predicate.index() + 1]].to_vec();
        if !columns.contains(&true)
            && let Some(first) = columns.first_mut()
        {
            *first = self.read[predicate.index()];
        }
        columns
    }
}

/// Marks each column that is copied to one that is marked.
fn mark_sources(marks: &mut [bool], sources: &[Vec<usize>]) {
    let mut todo = Vec::from_iter((0..marks.len()).filter(|&column| marks[column]));
    while let Some(column) = todo.pop() {
        todo.extend(sources[column].iter().filter(|&&source| !std::mem::replace(&mut marks[source], true)));
    }
}

fn cells<'a>(starts: &[usize], atom: &'a Atom) -> impl Iterator<Item = (usize, Argument)> + use<'a> {
    (starts[atom.predicate().index()]..).zip(atom.arguments().iter().copied())
}
