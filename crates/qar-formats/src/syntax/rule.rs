//! A fact, rule or query of DLGP or ChaseBench, between its text and the sink.

use std::ops::Range;

use qar_formula::{FormulaBuilder, Node, NodeId, Role};
use qar_term::{Constant, Symbol, Term, TermBank, Var};
use smallvec::SmallVec;

use super::{Fault, Names, Parsed, Source, Span, Variables};
use crate::{ReadError, Sink};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Value {
    Variable(Var),
    Name(Span),
    Literal { lexical: Span, datatype: Span },
}

impl Value {
    /// The constant that it is; for a variable, the unknown value with the variable's label.
    pub(crate) fn constant<'a>(self, names: &'a Names, unknowns: &'a [String]) -> Constant<&'a str> {
        match self {
            Self::Variable(var) => Constant::Unknown(unknowns.get(var.index()).map_or("", String::as_str)),
            Self::Name(name) => Constant::Name(&names[name]),
            Self::Literal { lexical, datatype } => {
                Constant::Literal { lexical: &names[lexical], datatype: &names[datatype] }
            }
        }
    }

    pub(crate) fn term(self, names: &Names, bank: &mut TermBank) -> Term {
        self.variable().map_or_else(|| bank.constant(self.constant(names, &[])), Term::from)
    }

    fn variable(self) -> Option<Var> {
        if let Self::Variable(var) = self { Some(var) } else { None }
    }
}

#[derive(Clone, Debug)]
struct Atom {
    /// `None` for an equation.
    predicate: Option<Span>,
    values: Range<usize>,
}

/// What the atoms of a [`Draft`] make up. Ranges count atoms, but `answer` counts values.
#[derive(Debug)]
pub(crate) enum Shape {
    Facts,
    Rule { head: SmallVec<[Range<usize>; 2]>, body: Range<usize> },
    Query { answer: Range<usize> },
}

#[derive(Debug, Default)]
pub(crate) struct Draft {
    pub(crate) names: Names,
    pub(crate) variables: Variables,
    pub(crate) values: Vec<Value>,
    pub(crate) label: String,
    /// Where its text is.
    pub(crate) text: Range<usize>,
    /// What stands for its file, and its number there. The unknown values of its facts belong to these.
    pub(crate) scope: String,
    pub(crate) number: usize,
    atoms: Vec<Atom>,
}

impl Draft {
    /// Forgets the atoms, but not the label.
    pub(crate) fn clear(&mut self) {
        self.names.clear();
        self.variables.take();
        self.values.clear();
        self.atoms.clear();
    }

    pub(crate) fn atom_count(&self) -> usize {
        self.atoms.len()
    }

    pub(crate) fn size(&self) -> usize {
        self.atoms.len() + self.values.len()
    }

    /// Adds the atom whose arguments are the values from `first` on.
    pub(crate) fn add_atom(&mut self, predicate: Option<Span>, first: usize) {
        self.atoms.push(Atom { predicate, values: first..self.values.len() });
    }

    fn variables_of(&self, atom: &Atom) -> impl Iterator<Item = Var> {
        self.values[atom.values.clone()].iter().filter_map(|value| value.variable())
    }

    /// Whether each variable, by its number, is in one of these atoms.
    fn occurring<'a>(&self, atoms: impl Iterator<Item = &'a Atom>) -> SmallVec<[bool; 16]> {
        let mut occurs = SmallVec::from_elem(false, self.variables.names().len());
        atoms.flat_map(|atom| self.variables_of(atom)).for_each(|var| occurs[var.index()] = true);
        occurs
    }

    /// The query whose body is all the atoms, and whose answer is the first values.
    pub(crate) fn query(&self, width: usize) -> Parsed<Shape> {
        let occurs = self.occurring(self.atoms.iter());
        match self.values[..width].iter().filter_map(|value| value.variable()).find(|var| !occurs[var.index()]) {
            Some(var) => {
                let name = &self.variables.names()[var.index()];
                Fault::malformed(self.text.start, format!("the answer variable {name} is not in the query's body"))
            }
            None => Ok(Shape::Query { answer: 0..width }),
        }
    }

    /// Drops from the atoms after the first `head` those of the predicate `top`, which holds of everything, that bind
    /// no variable alone. Says whether any is left.
    pub(crate) fn drop_top(&mut self, top: &str, head: usize) -> bool {
        let is_top =
            |atom: &Atom| atom.values.len() == 1 && atom.predicate.is_some_and(|name| self.names[name] == *top);
        if !self.atoms[head..].iter().any(is_top) {
            return false;
        }
        let mut body = self.atoms.split_off(head);
        let bound = self.occurring(body.iter().filter(|atom| atom.predicate.is_some() && !is_top(atom)));
        body.retain(|atom| !is_top(atom) || !self.variables_of(atom).any(|var| bound[var.index()]));
        self.atoms.extend_from_slice(&body);
        body.iter().any(is_top)
    }

    pub(crate) fn emit(&mut self, shape: Shape, source: Source<'_>, sink: &mut dyn Sink) -> Result<(), ReadError> {
        let mut builder = FormulaBuilder::new();
        let (role, root) = match shape {
            Shape::Facts => return self.emit_facts(source, sink),
            Shape::Rule { head, body } => {
                self.check_literals(head.iter().flat_map(|atoms| &self.atoms[atoms.clone()]), source, sink)?;
                (Role::Axiom, self.rule(&head, body, &mut builder, sink.bank()))
            }
            Shape::Query { answer } => {
                let answer = self.values[answer].iter().map(|value| value.term(&self.names, sink.bank())).collect();
                (Role::Query(answer), self.conjunction(&self.atoms, &mut builder, sink.bank()))
            }
        };
        let statement = source.statement(&self.label, role, builder.finish(root), self.text.clone());
        sink.statement(statement.with_variable_names(self.variables.take()))
    }

    fn emit_facts(&self, source: Source<'_>, sink: &mut dyn Sink) -> Result<(), ReadError> {
        let origin = source.origin(&self.label);
        let label = |name| format!("_:{name}#{}@{}", self.number, self.scope);
        let unknowns: Vec<String> = self.variables.names().iter().map(label).collect();
        self.check_literals(self.atoms.iter(), source, sink)?;
        for atom in &self.atoms {
            let values = self.values[atom.values.clone()].iter();
            let arguments: SmallVec<[_; 8]> = values.map(|value| value.constant(&self.names, &unknowns)).collect();
            match atom.predicate {
                Some(predicate) => sink.fact(&self.names[predicate], &arguments, origin)?,
                None => sink.same(arguments[0], arguments[1], origin)?,
            }
        }
        Ok(())
    }

    /// A literal is a value: it differs from the other literals, which an equation with it would have to respect.
    fn check_literals<'a>(
        &self,
        asserted: impl Iterator<Item = &'a Atom>,
        source: Source<'_>,
        sink: &mut dyn Sink,
    ) -> Result<(), ReadError> {
        let mut sides =
            asserted.filter(|atom| atom.predicate.is_none()).flat_map(|atom| &self.values[atom.values.clone()]);
        if sides.any(|side| matches!(side, Value::Literal { .. })) {
            sink.distinct("a literal", source.origin(&self.label))?;
        }
        Ok(())
    }

    fn rule(
        &self,
        head: &[Range<usize>],
        body: Range<usize>,
        builder: &mut FormulaBuilder,
        bank: &mut TermBank,
    ) -> NodeId {
        let body = &self.atoms[body];
        let in_body = self.occurring(body.iter());
        let premise = self.conjunction(body, builder, bank);
        let disjuncts = head.iter().map(|atoms| {
            let atoms = &self.atoms[atoms.clone()];
            let variables = atoms.iter().flat_map(|atom| self.variables_of(atom));
            let mut own: Vec<Var> = variables.filter(|var| !in_body[var.index()]).collect();
            own.sort_unstable();
            own.dedup();
            let conjunction = self.conjunction(atoms, builder, bank);
            builder.add(Node::Exists(own, conjunction))
        });
        let conclusion = Node::Or(disjuncts.collect());
        let conclusion = builder.add(conclusion);
        let implication = builder.add(Node::Implies(premise, conclusion));
        let universal = (0..in_body.len()).filter(|&number| in_body[number]).map(Var::new).collect();
        builder.add(Node::Forall(universal, implication))
    }

    fn conjunction(&self, atoms: &[Atom], builder: &mut FormulaBuilder, bank: &mut TermBank) -> NodeId {
        let parts = atoms.iter().map(|atom| {
            let values = &self.values[atom.values.clone()];
            let symbol =
                atom.predicate.map_or(Symbol::EQUALITY, |name| bank.predicate(&self.names[name], values.len()));
            let arguments: SmallVec<[Term; 8]> = values.iter().map(|value| value.term(&self.names, bank)).collect();
            builder.add(Node::Atom(bank.app(symbol, &arguments)))
        });
        let conjunction = Node::And(parts.collect());
        builder.add(conjunction)
    }
}
