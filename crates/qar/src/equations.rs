//! Ground equations between constants.
//!
//! Evaluation merges the two sides, which scales to data. Saturation takes different constants of the statements to
//! be different things, so it must be told of each merge that joins two of them.

use std::sync::Arc;

use hashbrown::HashMap;
use qar_eval::{Facts, Value};
use qar_formats::Origin;
use qar_formula::{Place, Statement};
use qar_term::{Constant, Symbol, TermBank};

use crate::Problem;

#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub sides: [Value; 2],
    file: Arc<str>,
    line: usize,
    label: Box<str>,
}

impl Equation {
    /// It shares its file's name with the `previous` one if it can.
    pub fn new(sides: [Value; 2], origin: Origin<'_>, previous: Option<&Self>) -> Self {
        let shared = previous.map(|previous| &previous.file).filter(|file| ***file == *origin.file());
        let file = shared.map_or_else(|| origin.file().into(), Arc::clone);
        Self { sides, file, line: origin.line(), label: origin.label().into() }
    }

    pub fn side(&self) -> Value {
        self.sides[0]
    }

    pub fn statement(&self, bank: &mut TermBank, facts: &Facts) -> Statement {
        let sides = self.sides.map(|value| bank.constant(facts.constant(value)));
        crate::problem::axiom(&self.label, bank.app(Symbol::EQUALITY, &sides)).with_place(self.place())
    }

    pub fn place(&self) -> Place {
        Place::new(Arc::clone(&self.file), self.line)
    }
}

/// Pairs of `constants` that are merged: enough of them to imply all the others.
pub(crate) fn merged_pairs<'a>(facts: &Facts, constants: impl Iterator<Item = Constant<&'a str>>) -> Vec<[Value; 2]> {
    let mut first = HashMap::new();
    let values = constants.filter_map(|constant| facts.value(constant));
    let pairs = values.map(|value| [*first.entry(facts.representative(value)).or_insert(value), value]);
    pairs.filter(|[left, right]| left != right).collect()
}

impl Problem {
    /// Merges the sides of each equation in the facts, and returns the equations.
    pub(crate) fn merge_in_facts(&mut self) -> Vec<Equation> {
        self.equations.iter().for_each(|Equation { sides: [left, right], .. }| self.facts.merge(*left, *right));
        std::mem::take(&mut self.equations)
    }

    /// Merges equal constants in the facts, and states what saturation must know of that.
    pub(crate) fn merge_equations(&mut self) {
        let equations = self.merge_in_facts();
        if equations.is_empty() {
            return;
        }
        let pairs = merged_pairs(&self.facts, self.bank.symbols().filter_map(|symbol| self.bank.as_constant(symbol)));
        let mut blame: HashMap<Value, Option<&Equation>> = pairs.iter().map(|pair| (pair[1], None)).collect();
        for equation in &equations {
            for side in equation.sides {
                blame.get_mut(&side).map(|blamed| blamed.get_or_insert(equation));
            }
        }
        for sides in pairs {
            if let Some(&Some(equation)) = blame.get(&sides[1]) {
                self.state_equation(&Equation { sides, ..equation.clone() });
            }
        }
    }

    /// Turns each equation into a statement, and merges nothing.
    pub(crate) fn state_equations(&mut self) {
        std::mem::take(&mut self.equations).iter().for_each(|equation| self.state_equation(equation));
    }

    fn state_equation(&mut self, equation: &Equation) {
        self.statements.push(equation.statement(&mut self.bank, &self.facts));
    }
}
