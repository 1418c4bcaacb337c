//! Conclusions. Each axiom is a conjecture, but those with anonymous individuals form one conjunctive query.
//!
//! A claim about properties is made a claim about a class `B` of which nothing is known. `R ∘ S ⊑ T` follows just if
//! `∃R.∃S.B ⊑ ∃T.B` does, and restrictions are what the encoding of transitivity covers.

use hashbrown::HashMap;
use qar_formats::ReadError;
use qar_formula::Role;
use qar_term::{Symbol, Term};

use super::hierarchy::Inclusion;
use super::{Part, Source, Translator, variables};
use crate::model::Construct::{self, *};
use crate::model::Id;

/// A positive assertion about an anonymous individual.
struct Pattern {
    source: Source,
    construct: Construct,
    predicate: Id,
    individuals: Vec<Id>,
}

impl Translator<'_> {
    pub(super) fn conclude(&mut self, id: Id) -> Result<(), ReadError> {
        if self.as_pattern(self.source).is_some() {
            return Ok(());
        }
        let part = match self.model.tree.as_apply(id) {
            _ if self.model.has_anonymous(id) => {
                self.refuse("a conclusion may have anonymous individuals in positive assertions only", false)
            }
            Some((ReflexiveObjectProperty, property)) => {
                let any = self.any_class();
                let some = self.model.tree.apply(ObjectSomeValuesFrom, &[property[0], any])?;
                self.inclusion(any, some)?
            }
            Some((FunctionalObjectProperty, property)) => self.conclude_functional(property[0])?,
            Some((InverseFunctionalObjectProperty, property)) => {
                let inverse = self.model.tree.apply(ObjectInverseOf, &property)?;
                self.conclude_functional(inverse)?
            }
            _ => self.axiom(id)?,
        };
        self.emit(part, Role::Conjecture);
        Ok(())
    }

    fn any_class(&mut self) -> Id {
        // No IRI has a NUL.
        self.any.get_or_insert_with(|| (self.model.tree.iri("\0"), self.bank.fresh_predicate("any", 1))).0
    }

    pub(super) fn conclude_inclusion(&mut self, inclusion: &Inclusion) -> Result<Part, ReadError> {
        let any = self.any_class();
        let mut some = |filler, &property: &Id| self.model.tree.apply(ObjectSomeValuesFrom, &[property, filler]);
        let (above, below) = (some(any, &inclusion.above)?, inclusion.links.iter().rev().try_fold(any, some)?);
        self.inclusion(below, above)
    }

    fn conclude_functional(&mut self, property: Id) -> Result<Part, ReadError> {
        let arguments = [property, self.any_class()];
        let some = self.model.tree.apply(ObjectSomeValuesFrom, &arguments)?;
        let all = self.model.tree.apply(ObjectAllValuesFrom, &arguments)?;
        self.inclusion(some, all)
    }

    fn as_pattern(&self, source: Source) -> Option<Pattern> {
        let axiom = self.model.axioms.get(source).filter(|axiom| axiom.conclusion)?;
        let (construct, arguments) = self.model.tree.as_apply(axiom.id)?;
        let (&predicate, individuals) = arguments.split_first()?;
        (matches!(construct, ClassAssertion | ObjectPropertyAssertion | DataPropertyAssertion)
            && individuals.iter().any(|&individual| self.model.tree.is_blank(individual))
            && !self.model.has_anonymous(predicate))
        .then(|| Pattern { source, construct, predicate, individuals: individuals.to_vec() })
    }

    pub(super) fn conclude_anonymous(&mut self) -> Result<(), ReadError> {
        let patterns: Vec<_> = (0..self.model.axioms.len()).filter_map(|source| self.as_pattern(source)).collect();
        let Some(first) = patterns.first() else { return Ok(()) };
        let names = self.name_classes(&patterns)?;
        let (mut anonymous, mut texts) = (HashMap::new(), Vec::new());
        let body = self.all(&patterns, |this, &Pattern { source, construct, predicate, ref individuals }| {
            this.source = source;
            texts.push(this.model.show(this.model.axioms[source].id));
            let term = |&id: &Id| match Term::var(anonymous.len()) {
                next if this.model.tree.is_blank(id) => *anonymous.entry(id).or_insert(next),
                _ => this.constant(id),
            };
            let terms: Vec<_> = individuals.iter().map(term).collect();
            Ok(match (construct, names.get(&predicate)) {
                (ClassAssertion, Some(&name)) => this.atom(name, &terms),
                (ClassAssertion, None) => this.class(predicate, false, terms[0])?,
                (DataPropertyAssertion, _) => this.has_literal(predicate, false, terms[0], individuals[1]),
                _ => {
                    this.note_join(predicate);
                    this.link(predicate, false, terms[0], terms[1])
                }
            })
        })?;
        let query = self.draft.exists(&(0..anonymous.len()).map(Term::var).collect::<Vec<_>>(), body);
        self.emit_as(query, Role::Conjecture, Some(self.model.axioms[first.source].place.clone()), texts.join(" "));
        Ok(())
    }

    /// A query has only atoms, so each class expression in it gets a name.
    fn name_classes(&mut self, patterns: &[Pattern]) -> Result<HashMap<Id, Symbol>, ReadError> {
        let (mut names, [x, ..]) = (HashMap::new(), variables());
        for &Pattern { source, construct, predicate: class, .. } in patterns {
            if construct == ClassAssertion && self.model.tree.as_apply(class).is_some() && !names.contains_key(&class) {
                self.source = source;
                let name = self.bank.fresh_predicate("class", 1);
                let (body, head) = (self.class(class, false, x)?, self.atom(name, &[x]));
                let definition = self.for_individuals(&[body], head);
                self.emit(definition, Role::Axiom);
                names.insert(class, name);
            }
        }
        Ok(names)
    }
}
