//! The search against the definition of truth, on random formulas in random small models.

use std::fmt::Write;

use qar_budget::Budget;
use qar_formula::{Formula, FormulaBuilder, Node, NodeId, Role, Statement};
use qar_term::{Symbol, Term, TermBank, Var, View};

use super::Model;

const VARIABLES: usize = 4;

/// A model as plain tables, and a generator of formulas about it. There is one symbol of each kind and arity.
struct World {
    seed: u64,
    size: usize,
    bank: TermBank,
    /// For each arity, the truth value and the function's value of each row, by the row's digits in base `size`.
    tables: Vec<Vec<(bool, usize)>>,
}

impl World {
    fn new(seed: u64) -> Self {
        let mut world = Self { seed, size: 0, bank: TermBank::new(), tables: Vec::new() };
        world.size = 1 + world.below(4);
        for arity in 0..=3 {
            let density = world.below(5);
            let table =
                (0..world.size.pow(arity)).map(|_| (world.below(4) < density, world.below(world.size))).collect();
            world.tables.push(table);
        }
        world
    }

    /// Knuth's linear congruential generator.
    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.seed >> 33) as usize % bound
    }

    fn text(&self) -> Result<String, std::fmt::Error> {
        let mut text = format!("qar-model 1\nsize {}\n", self.size);
        for element in 0..self.size {
            writeln!(text, "element e{element} {}", if element == self.tables[0][0].1 { ": \"f\"" } else { "" })?;
        }
        writeln!(text, "predicate p0 0 \"p\"\n{}", if self.tables[0][0].0 { "holds p0" } else { "" })?;
        for (arity, table) in self.tables.iter().enumerate().skip(1) {
            writeln!(text, "predicate p{arity} {arity} \"p\"\nfunction f{arity} {arity} \"f\" else e0")?;
            for (number, &(truth, value)) in table.iter().enumerate() {
                let digit = |place: usize| format!("e{}", number / self.size.pow(place as u32) % self.size);
                let row = Vec::from_iter((0..arity).rev().map(digit)).join(",");
                if truth {
                    writeln!(text, "holds p{arity}({row})")?;
                }
                if value != 0 {
                    writeln!(text, "value f{arity}({row}) = e{value}")?;
                }
            }
        }
        Ok(text + "end")
    }

    fn term(&mut self, depth: usize) -> Term {
        if depth == 0 || self.below(6) > 0 {
            return Term::var(self.below(VARIABLES));
        }
        let arguments = Vec::from_iter((0..self.below(3)).map(|_| self.term(depth - 1)));
        let function = self.bank.function("f", arguments.len());
        self.bank.app(function, &arguments)
    }

    fn formula(&mut self, builder: &mut FormulaBuilder, depth: usize) -> NodeId {
        let kind = self.below(if depth == 0 { 2 } else { 11 });
        let variables = Vec::from_iter((0..=self.below(3)).map(|_| Var::new(self.below(VARIABLES))));
        let count = self.below(4);
        let mut part = || self.formula(builder, depth - 1);
        let node = match kind {
            0 | 1 => {
                let is_equation = self.below(5) == 0;
                let arguments = Vec::from_iter((0..if is_equation { 2 } else { count }).map(|_| self.term(2)));
                let predicate = if is_equation { Symbol::EQUALITY } else { self.bank.predicate("p", count) };
                Node::Atom(self.bank.app(predicate, &arguments))
            }
            2 => Node::Not(part()),
            3 => Node::And((0..count).map(|_| part()).collect()),
            4 => Node::Or((0..count).map(|_| part()).collect()),
            5 => Node::Implies(part(), part()),
            6 => Node::Iff(part(), part()),
            7 | 8 => Node::Forall(variables, part()),
            _ => Node::Exists(variables, part()),
        };
        builder.add(node)
    }

    fn entry(&self, arguments: &[Term], values: [usize; VARIABLES]) -> (bool, usize) {
        let number = arguments.iter().fold(0, |number, &term| number * self.size + self.value(term, values));
        self.tables[arguments.len()][number]
    }

    fn value(&self, term: Term, values: [usize; VARIABLES]) -> usize {
        match self.bank.view(term) {
            View::Var(variable) => values[variable.index()],
            View::App(_, arguments) => self.entry(arguments, values).1,
        }
    }

    fn is_true(&self, formula: &Formula, node: NodeId, values: [usize; VARIABLES]) -> bool {
        let is_true = |part: &NodeId| self.is_true(formula, *part, values);
        match &formula[node] {
            Node::Atom(atom) => match (self.bank.head(*atom), self.bank.args(*atom)) {
                (Some(Symbol::EQUALITY), &[left, right]) => self.value(left, values) == self.value(right, values),
                (_, arguments) => self.entry(arguments, values).0,
            },
            Node::Not(body) => !is_true(body),
            Node::And(parts) => parts.iter().all(is_true),
            Node::Or(parts) => parts.iter().any(is_true),
            Node::Implies(left, right) => !is_true(left) || is_true(right),
            Node::Iff(left, right) => is_true(left) == is_true(right),
            Node::Forall(bound, body) => self.variants(bound, values).all(|it| self.is_true(formula, *body, it)),
            Node::Exists(bound, body) => self.variants(bound, values).any(|it| self.is_true(formula, *body, it)),
        }
    }

    /// Every way to change the values of these variables.
    fn variants(&self, bound: &[Var], mut values: [usize; VARIABLES]) -> impl Iterator<Item = [usize; VARIABLES]> {
        (0..self.size.pow(bound.len() as u32)).map(move |mut number| {
            for variable in bound {
                values[variable.index()] = number % self.size;
                number /= self.size;
            }
            values
        })
    }
}

#[test]
fn agrees_with_the_definition_of_truth() {
    let (budget, all, mut counts) = (Budget::unlimited(), Vec::from_iter((0..VARIABLES).map(Var::new)), [0; 2]);
    for seed in 0..4000 {
        let (mut world, mut builder) = (World::new(seed), FormulaBuilder::new());
        let mut root = world.formula(&mut builder, 4);
        if seed % 2 == 0 {
            root = builder.add(Node::Forall(all.clone(), root));
        }
        let formula = builder.finish(root);
        let expected = world.variants(&all, [0; VARIABLES]).any(|values| world.is_true(&formula, root, values));
        let model = Model::read(world.text().unwrap().as_bytes(), &budget).unwrap();
        let outcome = model.check(&world.bank, &[Statement::new("random", Role::Axiom, formula)], &budget);
        assert_eq!(outcome.is_ok(), expected, "seed {seed}: {outcome:?}");
        counts[usize::from(expected)] += 1;
    }
    assert!(counts.iter().all(|&count| count > 800), "{counts:?}");
}
