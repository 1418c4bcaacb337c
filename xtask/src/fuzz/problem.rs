//! A generated problem, and its form as statements and as TPTP text.

use std::fmt;

use qar_core::{Constant, FormulaBuilder, Node, NodeId, Role, Statement, Symbol, Term, TermBank, Var};

/// The predicate name that stands for equality.
pub const EQUALS: &str = "=";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Argument {
    Variable(usize),
    Constant(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Atom {
    pub predicate: String,
    pub arguments: Vec<Argument>,
    /// Only a head has negated atoms.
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
pub struct Problem {
    pub rules: Vec<Rule>,
    pub facts: Vec<Atom>,
    pub query: Vec<Atom>,
    pub answer: Vec<usize>,
}

/// The variables of some atoms, in order and without repeats.
pub fn variables(atoms: &[Atom]) -> Vec<usize> {
    let arguments = atoms.iter().flat_map(|atom| &atom.arguments);
    let mut found: Vec<usize> = arguments
        .filter_map(|argument| if let Argument::Variable(index) = argument { Some(*index) } else { None })
        .collect();
    found.sort_unstable();
    found.dedup();
    found
}

impl Atom {
    pub fn new(predicate: impl Into<String>, arguments: impl IntoIterator<Item = Argument>) -> Self {
        Self { predicate: predicate.into(), arguments: arguments.into_iter().collect(), negated: false }
    }

    pub fn map(&self, image: impl Fn(usize) -> Argument) -> Self {
        let argument =
            |&argument: &Argument| if let Argument::Variable(index) = argument { image(index) } else { argument };
        Self { arguments: self.arguments.iter().map(argument).collect(), ..self.clone() }
    }

    fn node(&self, bank: &mut TermBank, formula: &mut FormulaBuilder) -> NodeId {
        let term = |argument: &Argument| match *argument {
            Argument::Variable(index) => Term::var(index),
            Argument::Constant(_) => bank.constant(Constant::Name(&argument.to_string())),
        };
        let arguments: Vec<Term> = self.arguments.iter().map(term).collect();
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
    fn existential(&self, disjunct: &[Atom]) -> Vec<usize> {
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

impl Problem {
    /// The rules and the query, and the facts if they are to be clauses.
    pub fn statements(&self, bank: &mut TermBank, with_facts: bool) -> Vec<Statement> {
        let mut statements: Vec<Statement> = self.rules.iter().map(|rule| rule.statement(bank)).collect();
        if with_facts {
            statements.push(statement("facts", Role::Axiom, &self.facts, bank));
        }
        let answer = self.answer.iter().copied().map(Term::var).collect();
        statements.push(statement("q", Role::Query(answer), &self.query, bank));
        statements
    }

    /// The Boolean problem of whether these constants are an answer.
    pub fn asking(&self, tuple: &[usize]) -> Self {
        let image = |variable| match self.answer.iter().position(|&answer| answer == variable) {
            Some(column) => Argument::Constant(tuple[column]),
            None => Argument::Variable(variable),
        };
        Self { query: self.query.iter().map(|atom| atom.map(image)).collect(), answer: Vec::new(), ..self.clone() }
    }
}

impl fmt::Display for Argument {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Variable(index) => write!(f, "X{index}"),
            Self::Constant(index) => write!(f, "k{index}"),
        }
    }
}

impl fmt::Display for Atom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let arguments: Vec<String> = self.arguments.iter().map(Argument::to_string).collect();
        f.write_str(if self.negated { "~" } else { "" })?;
        match self.predicate.as_str() {
            EQUALS => write!(f, "({})", arguments.join(" = ")),
            name if arguments.is_empty() => f.write_str(name),
            name => write!(f, "{name}({})", arguments.join(",")),
        }
    }
}

pub fn quantified(quantifier: char, variables: &[usize], body: &str) -> String {
    let names: Vec<String> = variables.iter().map(|&index| Argument::Variable(index).to_string()).collect();
    if names.is_empty() { format!("({body})") } else { format!("({quantifier}[{}]: ({body}))", names.join(",")) }
}

fn joined(parts: impl Iterator<Item = String>, connective: &str, empty: &str) -> String {
    parts.reduce(|left, right| format!("{left} {connective} {right}")).unwrap_or_else(|| empty.to_owned())
}

/// The problem in TPTP, with its answer variables in a comment.
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = |atoms: &[Atom]| joined(atoms.iter().map(Atom::to_string), "&", "$true");
        for (index, rule) in self.rules.iter().enumerate() {
            let head = rule.head.iter().map(|disjunct| quantified('?', &rule.existential(disjunct), &all(disjunct)));
            let implication = format!("({}) => ({})", all(&rule.body), joined(head, "|", "$false"));
            writeln!(f, "fof(rule{index}, axiom, {}).", quantified('!', &rule.universal, &implication))?;
        }
        writeln!(f, "fof(facts, axiom, {}).", all(&self.facts))?;
        writeln!(f, "fof(q, conjecture, {}).", quantified('?', &variables(&self.query), &all(&self.query)))?;
        writeln!(f, "% answer variables: {:?}", self.answer)
    }
}
