//! What queries, and rules in other formats, do with the ontology's properties.

use hashbrown::{HashMap, HashSet};
use qar_formats::ReadError;
use qar_formula::{Node, Place, Role, Statement};
use qar_term::{Constant, Symbol, Term};

use super::Translator;
use super::hierarchy::Property;
use crate::outside::Outside;
use crate::vocabulary::{THING, why_no_facts};

/// The statement's atoms, each with a polarity that it has, and whether a quantifier in it invents values. What is asked
/// for is negative.
fn signed_atoms(statement: &Statement) -> (Vec<(Term, bool)>, bool) {
    let formula = statement.formula();
    let mut seen = vec![[false; 2]; formula.nodes().len()];
    let mut todo = vec![(formula.root(), matches!(statement.role(), Role::Axiom | Role::AxiomOnConstants))];
    let (mut atoms, mut invents) = (Vec::new(), false);
    while let Some((id, positive)) = todo.pop() {
        if std::mem::replace(&mut seen[id.index()][usize::from(positive)], true) {
            continue;
        }
        invents |= matches!((&formula[id], positive), (Node::Exists(..), true) | (Node::Forall(..), false));
        match formula[id] {
            Node::Atom(atom) => atoms.push((atom, positive)),
            Node::Not(body) => todo.push((body, !positive)),
            Node::Implies(left, right) => todo.extend([(left, !positive), (right, positive)]),
            Node::Iff(left, right) => todo.extend([(left, true), (left, false), (right, true), (right, false)]),
            ref node => todo.extend(node.children().map(|child| (child, positive))),
        }
    }
    (atoms, invents)
}

impl Translator<'_> {
    pub(super) fn note_other(&mut self, statement: &Statement) -> Result<(), ReadError> {
        self.budget.check()?;
        let (atoms, invents) = signed_atoms(statement);
        let mut occurrences: HashMap<Term, usize> = HashMap::new();
        for &argument in atoms.iter().flat_map(|&(atom, _)| self.bank.args(atom)) {
            *occurrences.entry(argument).or_default() += 1;
        }
        self.things.invented |=
            invents || occurrences.keys().any(|&term| term.as_var().is_none() && self.as_constant(term).is_none());
        let answers: HashSet<Term> = match statement.role() {
            Role::Query(answers) => answers.iter().copied().collect(),
            _ => HashSet::new(),
        };
        let mut ticker = self.budget.ticker();
        for (atom, positive) in atoms {
            ticker.tick()?;
            let Some(symbol) = self.bank.head(atom) else { continue };
            let arguments = self.bank.args(atom).to_vec();
            let is_individual =
                |term: &Term| matches!(self.as_constant(*term), Some(Constant::Name(_) | Constant::Unknown(_)));
            let individuals: Vec<_> = arguments.iter().copied().filter(is_individual).collect();
            self.things.individuals.extend(&individuals);
            self.things.needed |= self.bank.name(symbol) == THING;
            if symbol == Symbol::EQUALITY {
                self.transitivity.nominals.extend(individuals);
                continue;
            }
            self.check_predicate(statement, symbol, positive);
            if let [from, to] = *arguments {
                let property = Property::named(self.model.tree.iri(self.bank.name(symbol)));
                let named = [from, to].iter().all(|end| self.as_constant(*end).is_some() || answers.contains(end));
                self.note_edge(statement, property, positive, named);
                self.note_value(statement, property, positive, to, occurrences[&to] > 1);
            }
        }
        Ok(())
    }

    fn as_constant(&self, term: Term) -> Option<Constant<&str>> {
        self.bank.as_constant(self.bank.head(term)?)
    }

    fn check_predicate(&mut self, statement: &Statement, symbol: Symbol, positive: bool) {
        let name = self.model.tree.iri(self.bank.name(symbol));
        let is_annotation = self.model.is_annotation(name) && self.bank.arity(symbol) == 2;
        if let Some(reason) =
            why_no_facts(self.model.word(name), is_annotation, positive).filter(|_| self.model.has_documents)
        {
            self.model.outside.push(Outside::new(place(statement), self.model.show(name), reason));
        }
    }

    /// An edge is `named` if both its ends are constants or answer variables.
    fn note_edge(&mut self, statement: &Statement, property: Property, positive: bool, named: bool) {
        if !positive {
            self.transitivity.ask(property, named, || statement.to_string());
        } else if !named {
            self.transitivity.foreign.entry(property).or_insert_with(|| statement.to_string());
        }
    }

    fn note_value(&mut self, statement: &Statement, property: Property, positive: bool, value: Term, repeated: bool) {
        match self.as_constant(value).map(|constant| constant.owned()) {
            Some(Constant::Literal { lexical, datatype }) if positive => {
                self.model.value(property.name, &lexical, &datatype, || place(statement));
            }
            Some(Constant::Literal { lexical, datatype }) => {
                self.compare(property.name, &lexical, &datatype, place(statement))
            }
            _ if positive => drop(self.values.derived.insert(property)),
            None if repeated => drop(self.values.joined.insert(property)),
            _ => {}
        }
    }
}

fn place(statement: &Statement) -> Place {
    statement.place().cloned().unwrap_or_else(|| Place::new("", 0))
}
