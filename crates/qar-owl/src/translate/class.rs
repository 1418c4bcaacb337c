//! Class expressions: the standard translation, with two variables.

use qar_formats::ReadError;
use qar_term::{Symbol, Term};

use super::counting::Count;
use super::hierarchy::Kind;
use super::{Part, Translator, variables};
use crate::model::{Construct, Id};
use crate::vocabulary::Owl;

/// A class expression in a polarity and about a term.
pub(super) type Task = (Id, bool, Term);

/// How to put a formula together from those of its operands.
pub(super) enum Plan {
    Done(Part),
    And(Vec<Task>),
    Or(Vec<Task>),
    Not(Task),
    Count(Count, Vec<Task>),
    /// `∃` or `∀` over the operand's term, with this guard.
    Restriction {
        exists: bool,
        guard: Part,
        filler: Task,
    },
}

impl Plan {
    fn operands(&self) -> &[Task] {
        match self {
            Self::Done(_) => &[],
            Self::And(tasks) | Self::Or(tasks) | Self::Count(_, tasks) => tasks,
            Self::Not(task) | Self::Restriction { filler: task, .. } => std::slice::from_ref(task),
        }
    }
}

/// The variable that a restriction on this term binds.
pub(super) fn successor(term: Term) -> Term {
    let [x, y, _] = variables();
    if term == y { x } else { y }
}

impl Translator<'_> {
    /// The formula that says that the term is in the class.
    pub(super) fn class(&mut self, class: Id, positive: bool, term: Term) -> Result<Part, ReadError> {
        let root = (class, positive, term);
        let mut todo = vec![(root, None)];
        let mut ticker = self.budget.ticker();
        while let Some((task, plan)) = todo.pop() {
            ticker.tick()?;
            if let Some(plan) = plan {
                let part = self.assemble(&plan);
                self.translated.insert(task, part);
            } else if !self.translated.contains_key(&task) {
                let plan = self.plan(task)?;
                let operands: Vec<_> = plan.operands().iter().rev().map(|&operand| (operand, None)).collect();
                todo.push((task, Some(plan)));
                todo.extend(operands);
            }
        }
        Ok(self.translated[&root])
    }

    fn assemble(&mut self, plan: &Plan) -> Part {
        let parts: Vec<_> = plan.operands().iter().map(|task| self.translated[task]).collect();
        match *plan {
            Plan::Done(part) => part,
            Plan::And(_) => self.draft.and(&parts),
            Plan::Or(_) => self.draft.or(&parts),
            Plan::Not(_) => self.draft.not(parts[0]),
            Plan::Count(count, _) => self.count(&count, &parts),
            Plan::Restriction { exists, guard, filler: (_, _, variable) } => {
                let part = if exists {
                    let body = self.draft.and(&[guard, parts[0]]);
                    self.draft.exists(&[variable], body)
                } else {
                    self.draft.rule(&[variable], &[guard], parts[0])
                };
                let is_edge = matches!(guard, Part::Node(_, Some(_)));
                part.where_literals(is_edge.then_some(!exists))
            }
        }
    }

    fn plan(&mut self, (class, positive, term): Task) -> Result<Plan, ReadError> {
        use Construct::*;
        let Some((construct, arguments)) = self.model.tree.as_apply(class) else {
            return Ok(Plan::Done(self.named_class(class, positive, term)));
        };
        let tasks = || arguments.iter().map(|&operand| (operand, positive, term)).collect();
        Ok(match (construct, &*arguments) {
            (ObjectIntersectionOf, _) => Plan::And(tasks()),
            (ObjectUnionOf, _) => Plan::Or(tasks()),
            (ObjectComplementOf, &[operand]) => Plan::Not((operand, !positive, term)),
            (ObjectOneOf, _) => {
                let parts: Vec<_> = arguments.iter().map(|&member| self.equation(term, member, positive)).collect();
                Plan::Done(self.draft.or(&parts))
            }
            (ObjectSomeValuesFrom | ObjectAllValuesFrom, &[property, filler]) => {
                self.restriction(construct == ObjectSomeValuesFrom, property, (filler, positive, term))
            }
            (ObjectHasValue, &[property, value]) => {
                let filler = self.model.tree.apply(ObjectOneOf, &[value])?;
                self.restriction(true, property, (filler, positive, term))
            }
            (ObjectHasSelf, &[property]) => Plan::Done(self.link(property, positive, term, term)),
            (DataHasValue, &[property, value]) => Plan::Done(self.has_literal(property, positive, term, value)),
            (DataSomeValuesFrom, &[property, range]) => Plan::Done(self.some_literal(property, positive, term, range)),
            (DataAllValuesFrom, &[property, range]) => {
                Plan::Done(self.all_literals(property, positive, range, Some(term)))
            }
            (_, &[number, property, ref filler @ ..]) if let Some(number) = self.model.tree.as_number(number) => {
                self.cardinality((construct, number, property, filler.first().copied()), (class, positive, term))?
            }
            _ => Plan::Done(self.refuse("data ranges over several properties are not supported", positive)),
        })
    }

    fn named_class(&mut self, class: Id, positive: bool, term: Term) -> Part {
        let predicate = match (self.model.word(class), self.any) {
            (Some(Owl("Thing")), _) => return Part::Constant(true),
            (Some(Owl("Nothing")), _) => return Part::Constant(false),
            (Some(_), _) => {
                return self.refuse(format!("{} is not a class in OWL 2", self.model.show(class)), positive);
            }
            (None, Some((any, predicate))) if any == class => predicate,
            (None, _) => {
                let entity = self.model.entity(class);
                (entity.class, entity.declared) = (true, true);
                self.predicate(class, 1)
            }
        };
        self.atom(predicate, &[term])
    }

    pub(super) fn equation(&mut self, term: Term, individual: Id, positive: bool) -> Part {
        let individual = self.constant(individual);
        if positive {
            self.transitivity.nominals.insert(individual);
            self.values.nominal.get_or_insert(self.source);
        }
        if term == individual { Part::Constant(true) } else { self.atom(Symbol::EQUALITY, &[term, individual]) }
    }

    /// `∃property.filler` or `∀property.filler`, about the task's term.
    fn restriction(&mut self, exists: bool, property: Id, (filler, positive, term): Task) -> Plan {
        let variable = successor(term);
        let guard = match self.kind(property) {
            Kind::Named(named) => {
                let (expression, property) = (property, named);
                self.things.objects.insert(property.name);
                if let Some(part) = self.reach(exists, property, (filler, positive, term)) {
                    return Plan::Done(part);
                }
                if let Some(value) = self.only_member(filler).filter(|_| exists) {
                    let value = self.constant(value);
                    if positive {
                        self.transitivity.links.entry(property).or_default().insert(value);
                    }
                    return Plan::Done(self.edge(property, term, value));
                }
                if exists == positive {
                    self.transitivity.invented.insert(property);
                }
                let parts = [self.edge(property, term, variable), self.between_individuals(expression, term, variable)];
                self.draft.and(&parts)
            }
            Kind::Universal => self.thing(variable).where_literals(None),
            Kind::Empty => Part::Constant(false),
            Kind::Unusable(_) => return Plan::Done(self.step(property, positive, term, variable)),
        };
        Plan::Restriction { exists, guard, filler: (filler, positive, variable) }
    }

    /// The individual of a class `{a}`.
    pub(super) fn only_member(&self, class: Id) -> Option<Id> {
        let (construct, members) = self.model.tree.as_apply(class)?;
        (construct == Construct::ObjectOneOf && members.len() == 1).then(|| members[0])
    }

    /// An atom of a property outside a restriction, where no encoding covers a path of a transitive one.
    pub(super) fn link(&mut self, property: Id, positive: bool, from: Term, to: Term) -> Part {
        if let (Kind::Named(property), false) = (self.kind(property), positive) {
            let named = from.as_var().is_none() && to.as_var().is_none();
            self.transitivity.ask(property, named, || self.model.show(self.model.axioms[self.source].id));
        }
        self.step(property, positive, from, to)
    }

    /// An atom of a property for which one step of a path is as good as the path.
    pub(super) fn step(&mut self, property: Id, positive: bool, from: Term, to: Term) -> Part {
        match self.kind(property) {
            Kind::Named(property) => self.edge(property, from, to),
            Kind::Empty => Part::Constant(false),
            Kind::Universal if self.is_first_edition() => {
                self.refuse("owl:topObjectProperty is supported in restrictions only", positive)
            }
            Kind::Universal => {
                let ends = [from, to].map(|end| self.thing(end));
                self.draft.and(&ends)
            }
            Kind::Unusable(name) => {
                let is_top = self.model.word(name) == Some(Owl("topDataProperty"));
                let what = if is_top { "needs datatype reasoning" } else { "is not an object or a data property" };
                self.refuse(format!("{} {what}", self.model.show(name)), positive)
            }
        }
    }
}
