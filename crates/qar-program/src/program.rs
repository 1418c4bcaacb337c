//! A program and the names that it owns.

use std::collections::HashSet;
use std::fmt;

use crate::{Argument, Atom, Constant, Rule};

/// What the label of an invented constant starts with, once it is compiled.
const INVENTED: &str = "_:compiled#";

/// Whether the label of an unknown value is that of one in the data, and not of one that a rule invented.
#[doc(hidden)]
pub fn is_blank_node(label: &str) -> bool {
    label.starts_with("_:") && !label.starts_with(INVENTED)
}

/// A predicate of one [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredicateId(u32);

impl PredicateId {
    /// Predicates are numbered from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A constant of one [`Program`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstantId(u32);

impl ConstantId {
    /// Constants are numbered from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Where a predicate's tuples come from, besides the rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum PredicateRole {
    /// It is the user's: the facts of its name and arity hold.
    Input,
    /// It is ours. No fact is about it, whatever its name.
    Definer,
    /// It holds of the answers of a query. No fact is about it, whatever its name.
    Answer,
    /// It is unary, and holds of every constant of the program and of the facts.
    Domain,
}

/// A name, an arity and a role.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Predicate {
    name: String,
    arity: usize,
    role: PredicateRole,
}

impl Predicate {
    /// Its bare name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How many arguments it takes.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// Where its tuples come from.
    pub fn role(&self) -> PredicateRole {
        self.role
    }
}

/// A query, or a union of queries.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Query {
    name: String,
    variables: Vec<String>,
    predicate: PredicateId,
}

impl Query {
    /// Its label.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The titles of its columns. A Boolean query has none.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The predicate that holds of its answers.
    pub fn predicate(&self) -> PredicateId {
        self.predicate
    }
}

/// Why [`Program::add_rule`] refused a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MalformedRule {
    /// An atom does not fit the program's predicates and constants.
    #[error("an atom has an undeclared predicate or constant, or the wrong number of arguments")]
    Atom,
    /// A variable of the head is not in the body.
    #[error("a variable of the head is not in the body")]
    Unsafe,
    /// The variables are not numbered densely.
    #[error("a variable's number is not below the number of arguments in the body")]
    Numbering,
}

/// Function-free clauses with the same ground consequences as the rules and queries that they were made from.
///
/// It declares every predicate and constant of the input, even those that no rule needs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Program {
    predicates: Vec<Predicate>,
    constants: Vec<Constant>,
    rules: Vec<Rule>,
    queries: Vec<Query>,
    conditions: Vec<Vec<String>>,
}

impl Program {
    /// An empty program.
    pub fn new() -> Self {
        Self::default()
    }

    /// Declares a predicate. Declare each of the user's once.
    pub fn add_predicate(&mut self, name: impl Into<String>, arity: usize, role: PredicateRole) -> PredicateId {
        self.predicates.push(Predicate { name: name.into(), arity, role });
        PredicateId(self.predicates.len() as u32 - 1)
    }

    /// Declares a constant. Declare each once.
    pub fn add_constant(&mut self, constant: Constant) -> ConstantId {
        self.constants.push(constant);
        ConstantId(self.constants.len() as u32 - 1)
    }

    /// Declares a query with these column titles, and returns its new answer predicate.
    pub fn add_query(&mut self, name: impl Into<String>, variables: Vec<String>) -> PredicateId {
        let name = name.into();
        let predicate = self.add_predicate(name.clone(), variables.len(), PredicateRole::Answer);
        self.queries.push(Query { name, variables, predicate });
        predicate
    }

    /// Drops the queries that `keep` rejects. Their predicates and rules stay.
    pub fn retain_queries(&mut self, keep: impl FnMut(&Query) -> bool) {
        self.queries.retain(keep);
    }

    /// Labels each [unknown value](Constant::Unknown) by its number, to keep it apart from those of later facts.
    #[doc(hidden)]
    pub fn relabel_unknowns(&mut self) {
        for (number, constant) in self.constants.iter_mut().enumerate() {
            if let Constant::Unknown(label) = constant {
                *label = format!("{}{number}", if is_blank_node(label) { "_:stored#" } else { INVENTED });
            }
        }
    }

    /// Takes its rules away, to be added again in another form.
    #[doc(hidden)]
    pub fn take_rules(&mut self) -> Vec<Rule> {
        std::mem::take(&mut self.rules)
    }

    /// Adds something that whoever evaluates it must check of the facts, or add to them: a kind and its arguments.
    #[doc(hidden)]
    pub fn add_condition(&mut self, words: Vec<String>) {
        self.conditions.push(words);
    }

    /// What [`Self::add_condition`] added, in order.
    #[doc(hidden)]
    pub fn conditions(&self) -> &[Vec<String>] {
        &self.conditions
    }

    /// Adds a rule over what is declared.
    pub fn add_rule(&mut self, rule: Rule) -> Result<(), MalformedRule> {
        if !rule.head().iter().chain(rule.body()).all(|atom| self.fits(atom)) {
            return Err(MalformedRule::Atom);
        }
        if rule.variable_bound() > rule.body().iter().map(|atom| atom.arguments().len()).sum() {
            return Err(MalformedRule::Numbering);
        }
        let bound: HashSet<u32> = rule.body().iter().flat_map(Atom::variables).collect();
        if !rule.head().iter().flat_map(Atom::variables).all(|variable| bound.contains(&variable)) {
            return Err(MalformedRule::Unsafe);
        }
        self.rules.push(rule);
        Ok(())
    }

    fn fits(&self, atom: &Atom) -> bool {
        let declared = |argument: &Argument| match argument {
            Argument::Constant(constant) => constant.index() < self.constants.len(),
            Argument::Variable(_) => true,
        };
        self.predicates.get(atom.predicate().index()).is_some_and(|known| known.arity == atom.arguments().len())
            && atom.arguments().iter().all(declared)
    }

    /// Its predicates, in order.
    pub fn predicates(&self) -> impl ExactSizeIterator<Item = (PredicateId, &Predicate)> {
        self.predicates.iter().enumerate().map(|(index, predicate)| (PredicateId(index as u32), predicate))
    }

    /// One of its predicates.
    pub fn predicate(&self, id: PredicateId) -> &Predicate {
        &self.predicates[id.index()]
    }

    /// Its constants, in order.
    pub fn constants(&self) -> impl ExactSizeIterator<Item = (ConstantId, &Constant)> {
        self.constants.iter().enumerate().map(|(index, constant)| (ConstantId(index as u32), constant))
    }

    /// One of its constants.
    pub fn constant(&self, id: ConstantId) -> &Constant {
        &self.constants[id.index()]
    }

    /// Its rules, in order.
    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// Its queries, in order.
    pub fn queries(&self) -> &[Query] {
        &self.queries
    }

    fn write_atoms(&self, f: &mut fmt::Formatter<'_>, atoms: &[Atom], separator: &str) -> fmt::Result {
        for (index, atom) in atoms.iter().enumerate() {
            let arguments = atom.arguments().iter().map(|argument| match *argument {
                Argument::Variable(number) => format!("X{number}"),
                Argument::Constant(constant) => self.constant(constant).to_string(),
            });
            let before = if index == 0 { "" } else { separator };
            write!(f, "{before}{}({})", self.predicate(atom.predicate()).name, Vec::from_iter(arguments).join(","))?;
        }
        Ok(())
    }
}

/// One rule on each line, for people to read: names are not quoted.
impl fmt::Display for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for rule in &self.rules {
            self.write_atoms(f, rule.head(), " | ")?;
            if !rule.body().is_empty() || rule.head().is_empty() {
                f.write_str(" :- ")?;
            }
            self.write_atoms(f, rule.body(), ", ")?;
            f.write_str(".\n")?;
        }
        Ok(())
    }
}
