//! A generated problem, and its form as statements.

use std::collections::BTreeSet;

use qar_core::{Constant, FormulaBuilder, Node, NodeId, Role, Statement, Symbol, Term, TermBank, Var};

/// The predicate name that stands for equality.
pub const EQUALS: &str = "=";

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Argument {
    Variable(usize),
    Constant(usize),
    /// An integer.
    Literal(usize),
    /// A function of the user's own, on arguments that are no such terms. There is one function for each arity.
    Function(Vec<Argument>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom {
    pub predicate: String,
    pub arguments: Vec<Argument>,
    /// Only heads and facts have negated atoms.
    pub negated: bool,
}

/// `∀ universal (body → ⋁ ∃ the others ⋀ head)`.
#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub universal: Vec<usize>,
    pub body: Vec<Atom>,
    pub head: Vec<Vec<Atom>>,
}

#[derive(Clone, Debug, Default)]
pub struct Query {
    pub atoms: Vec<Atom>,
    pub answer: Vec<usize>,
}

#[derive(Clone, Debug, Default)]
pub struct Problem {
    pub rules: Vec<Rule>,
    pub facts: Vec<Atom>,
    pub queries: Vec<Query>,
    pub unique_names: bool,
    /// Whether it is written in DLGP, if that can say it. Else it is written in TPTP.
    pub prefers_dlgp: bool,
}

/// The variables and constants of some atoms, in order and without repeats.
fn leaves<'a>(atoms: impl IntoIterator<Item = &'a Atom>) -> BTreeSet<&'a Argument> {
    let arguments = atoms.into_iter().flat_map(|atom| &atom.arguments);
    arguments.flat_map(Argument::leaves).collect()
}

/// The names and literals of some atoms, in order and without repeats.
pub fn constants<'a>(atoms: impl IntoIterator<Item = &'a Atom>) -> Vec<Argument> {
    leaves(atoms).into_iter().filter(|leaf| !matches!(leaf, Argument::Variable(_))).cloned().collect()
}

/// The variables of some atoms, in order and without repeats.
pub fn variables(atoms: &[Atom]) -> Vec<usize> {
    let variable = |leaf: &Argument| if let Argument::Variable(index) = leaf { Some(*index) } else { None };
    leaves(atoms).into_iter().filter_map(variable).collect()
}

impl Argument {
    fn leaves(&self) -> &[Self] {
        if let Self::Function(arguments) = self { arguments } else { std::slice::from_ref(self) }
    }

    fn map(&self, image: &impl Fn(usize) -> Self) -> Self {
        match self {
            Self::Variable(index) => image(*index),
            Self::Function(arguments) => Self::Function(arguments.iter().map(|inner| inner.map(image)).collect()),
            constant => constant.clone(),
        }
    }

    /// The name of the variable, constant or function.
    pub fn symbol(&self) -> String {
        match self {
            Self::Variable(index) => format!("X{index}"),
            Self::Constant(index) => format!("k{index}"),
            Self::Literal(value) => value.to_string(),
            Self::Function(arguments) => format!("f{}", arguments.len()),
        }
    }

    fn term(&self, bank: &mut TermBank) -> Term {
        match self {
            Self::Variable(index) => Term::var(*index),
            Self::Constant(_) => bank.constant(Constant::Name(&self.symbol())),
            Self::Literal(_) | Self::Function(_) => unreachable!("only problems of the class become statements"),
        }
    }
}

impl Atom {
    pub fn new(predicate: impl Into<String>, arguments: impl IntoIterator<Item = Argument>) -> Self {
        Self { predicate: predicate.into(), arguments: arguments.into_iter().collect(), negated: false }
    }

    pub fn map(&self, image: impl Fn(usize) -> Argument) -> Self {
        Self { arguments: self.arguments.iter().map(|argument| argument.map(&image)).collect(), ..self.clone() }
    }

    pub fn has_function(&self) -> bool {
        self.arguments.iter().any(|argument| matches!(argument, Argument::Function(_)))
    }

    fn node(&self, bank: &mut TermBank, formula: &mut FormulaBuilder) -> NodeId {
        let arguments: Vec<Term> = self.arguments.iter().map(|argument| argument.term(bank)).collect();
        let predicate =
            if self.predicate == EQUALS { Symbol::EQUALITY } else { bank.predicate(&self.predicate, arguments.len()) };
        let atom = formula.add(Node::Atom(bank.app(predicate, &arguments)));
        if self.negated { formula.add(Node::Not(atom)) } else { atom }
    }
}

fn conjunction(atoms: &[Atom], bank: &mut TermBank, formula: &mut FormulaBuilder) -> NodeId {
    let parts = atoms.iter().map(|atom| atom.node(bank, formula)).collect();
    formula.add(Node::And(parts))
}

fn statement(label: &str, role: Role, atoms: &[Atom], bank: &mut TermBank) -> Statement {
    let mut formula = FormulaBuilder::new();
    let root = conjunction(atoms, bank, &mut formula);
    Statement::new(label, role, formula.finish(root))
}

impl Rule {
    pub fn existential(&self, disjunct: &[Atom]) -> Vec<usize> {
        variables(disjunct).into_iter().filter(|variable| !self.universal.contains(variable)).collect()
    }

    fn statement(&self, bank: &mut TermBank) -> Statement {
        let mut formula = FormulaBuilder::new();
        let bound = |indexes: &[usize]| indexes.iter().copied().map(Var::new).collect();
        let mut disjuncts = Vec::new();
        for disjunct in &self.head {
            let atoms = conjunction(disjunct, bank, &mut formula);
            disjuncts.push(formula.add(Node::Exists(bound(&self.existential(disjunct)), atoms)));
        }
        let (body, head) = (conjunction(&self.body, bank, &mut formula), formula.add(Node::Or(disjuncts)));
        let implication = formula.add(Node::Implies(body, head));
        let root = formula.add(Node::Forall(bound(&self.universal), implication));
        Statement::new("rule", Role::Axiom, formula.finish(root))
    }
}

impl Query {
    /// Its atoms, with these constants for its answer variables.
    pub fn atoms_for(&self, row: &[Argument]) -> Vec<Atom> {
        let image = |variable| match self.answer.iter().position(|&answer| answer == variable) {
            Some(column) => row[column].clone(),
            None => Argument::Variable(variable),
        };
        self.atoms.iter().map(|atom| atom.map(image)).collect()
    }
}

/// What the query at this position is called in a file.
pub fn query_name(number: usize) -> String {
    format!("q{number}")
}

impl Problem {
    /// The rules and the queries, and the facts if they are to be clauses.
    pub fn statements(&self, bank: &mut TermBank, with_facts: bool) -> Vec<Statement> {
        let mut statements: Vec<Statement> = self.rules.iter().map(|rule| rule.statement(bank)).collect();
        if with_facts {
            statements.push(statement("facts", Role::Axiom, &self.facts, bank));
        }
        for (number, query) in self.queries.iter().enumerate() {
            let answer = query.answer.iter().copied().map(Term::var).collect();
            statements.push(statement(&query_name(number), Role::Query(answer), &query.atoms, bank));
        }
        statements
    }

    /// The same rules and facts with this query alone.
    pub fn with_query(&self, query: Query) -> Self {
        Self { queries: vec![query], ..self.clone() }
    }

    /// The atoms of the rules and the facts.
    pub fn stated_atoms(&self) -> impl Iterator<Item = &Atom> {
        self.rules.iter().flat_map(|rule| rule.body.iter().chain(rule.head.iter().flatten())).chain(&self.facts)
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.stated_atoms().chain(self.queries.iter().flat_map(|query| &query.atoms))
    }

    /// The same problem for a judge that takes no two constants to differ, unless a fact says so.
    pub fn with_inequalities(&self) -> Self {
        let mut distinct = constants(self.atoms());
        distinct.retain(|constant| self.unique_names || matches!(constant, Argument::Literal(_)));
        let mut problem = self.clone();
        for (index, left) in distinct.iter().enumerate() {
            for right in &distinct[..index] {
                problem.facts.push(Atom { negated: true, ..Atom::new(EQUALS, [left.clone(), right.clone()]) });
            }
        }
        problem
    }
}
