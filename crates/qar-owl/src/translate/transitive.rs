//! Transitive properties, whose axiom is not guarded. A property with a transitive one below it is *non-simple*.
//!
//! **Restrictions** follow paths by themselves. For transitive `T`, an assumed `∀T.C` is replaced by a class `A` with
//! `A ⊑ ∀T.(C ⊓ A)`, and an asked-for `∃T.C` by one with `∃T.(C ⊔ A) ⊑ A`. Closing `T` in a model then changes no
//! restriction, which settles consistency.
//!
//! **Between named individuals** `T` is closed by its own axiom, applied to constants. Unnamed individuals form trees,
//! so a path that leaves the named ones returns where it left, or runs through a nominal `o`. Guarded instances of the
//! axiom cover both:
//!
//! ```text
//! T(x,y) ∧ T(y,x) → T(x,x)      T(x,y) ∧ T(y,o) → T(x,o)      T(o,x) ∧ T(x,y) → T(o,y)
//! ```
//!
//! **Any other use** gets the axiom in full. The reasoner accepts that if no invented value reaches `T`.

use std::collections::{BTreeMap, BTreeSet};

use hashbrown::HashMap;
use qar_formats::ReadError;
use qar_formula::Role;
use qar_term::{Symbol, Term};

use super::class::Task;
use super::hierarchy::Property;
use super::{Part, Source, Translator, variables};
use crate::model::Id;
use crate::vocabulary::Owl;

/// A restriction that a fresh predicate stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Reach {
    exists: bool,
    property: Property,
    filler: Id,
    /// The axiom that has it, unless the filler is a name and axioms can share it.
    owner: Option<Source>,
}

#[derive(Debug, Default)]
pub(super) struct Transitivity {
    axioms: BTreeMap<Id, Source>,
    /// The transitive properties below each non-simple one.
    below: HashMap<Property, Vec<Property>>,
    predicates: HashMap<Reach, Symbol>,
    undefined: Vec<(Reach, Symbol, Source)>,
    /// Those that are asked for between named individuals.
    on_names: BTreeSet<Id>,
    /// Those that are needed in full, with the statement that needs each.
    in_full: BTreeMap<Id, String>,
    /// Those that are needed in full only if a question is solved, with that question.
    if_solved: BTreeMap<Id, String>,
    /// Properties whose edges lead to invented values.
    pub(super) invented: BTreeSet<Property>,
    /// Properties whose edges other rules make, in any shape, with such a rule.
    pub(super) foreign: BTreeMap<Property, String>,
    /// Individuals that an unnamed one may be.
    pub(super) nominals: BTreeSet<Term>,
    /// For each property, the individuals that an unnamed one may have an edge to.
    pub(super) links: BTreeMap<Property, BTreeSet<Term>>,
}

impl Transitivity {
    pub(super) fn declare(&mut self, name: Id, source: Source) {
        self.axioms.entry(name).or_insert(source);
    }

    /// Notes that a statement asks whether an edge holds.
    pub(super) fn ask(&mut self, property: Property, named: bool, statement: impl Fn() -> String) {
        for transitive in self.below.get(&property).into_iter().flatten() {
            if named {
                self.on_names.insert(transitive.name);
            } else {
                self.in_full.entry(transitive.name).or_insert_with(&statement);
            }
        }
    }

    /// Notes that a question asks for an edge whose ends need no names if it is solved.
    pub(super) fn ask_if_solved(&mut self, property: Property, question: impl Fn() -> String) {
        for transitive in self.below.get(&property).into_iter().flatten() {
            self.if_solved.entry(transitive.name).or_insert_with(&question);
        }
    }

    /// The paths through unnamed individuals that matter, given the properties below `T` and below its inverse.
    fn detours(&self, sides: &[BTreeSet<Property>; 2]) -> Vec<[Term; 3]> {
        let [x, y, _] = variables();
        let mut ends: BTreeSet<_> =
            sides.iter().flatten().filter_map(|below| self.links.get(below)).flatten().copied().collect();
        if sides.iter().flatten().any(|below| self.invented.contains(below)) {
            ends.extend(&self.nominals);
        }
        let returns = sides[0].intersection(&sides[1]).any(|below| self.invented.contains(below));
        ends.into_iter().flat_map(|end| [[x, y, end], [end, x, y]]).chain(returns.then_some([x, y, x])).collect()
    }
}

impl Translator<'_> {
    pub(super) fn find_non_simple(&mut self) -> Result<(), ReadError> {
        for &name in self.transitivity.axioms.keys() {
            self.budget.check()?;
            for transitive in [Property::named(name), Property::named(name).inverted()] {
                for above in self.hierarchy.above([transitive]) {
                    self.transitivity.below.entry(above).or_default().push(transitive);
                }
            }
        }
        Ok(())
    }

    /// The atom that stands for a restriction, if it must follow paths.
    pub(super) fn reach(&mut self, exists: bool, property: Property, (filler, positive, term): Task) -> Option<Part> {
        // That there is an edge at all, its first step tells.
        let is_trivial = self.model.word(filler) == Some(Owl(if exists { "Thing" } else { "Nothing" }));
        if exists == positive || is_trivial || !self.encode || !self.transitivity.below.contains_key(&property) {
            return None;
        }
        let is_name = self.model.tree.as_iri(filler).is_some() && self.model.word(filler).is_none();
        let predicate =
            self.reach_predicate(Reach { exists, property, filler, owner: (!is_name).then_some(self.source) });
        Some(self.atom(predicate, &[term]).where_literals(Some(!exists)))
    }

    fn reach_predicate(&mut self, reach: Reach) -> Symbol {
        *self.transitivity.predicates.entry(reach).or_insert_with(|| {
            let predicate = self.bank.fresh_predicate(if reach.exists { "some" } else { "only" }, 1);
            self.transitivity.undefined.push((reach, predicate, self.source));
            predicate
        })
    }

    pub(super) fn define_reaches(&mut self) -> Result<(), ReadError> {
        while let Some((reach, predicate, source)) = self.transitivity.undefined.pop() {
            self.budget.check()?;
            self.source = source;
            self.define_reach(reach, predicate)?;
        }
        Ok(())
    }

    fn define_reach(&mut self, reach: Reach, predicate: Symbol) -> Result<(), ReadError> {
        let [x, y, _] = variables();
        let near = self.atom(predicate, &[x]);
        // `far` holds at the end of the edge.
        let rule = |this: &mut Self, bound: &[Term], edge: Part, far: Part| match reach.exists {
            true => this.draft.rule(bound, &[edge, far], near),
            false => this.draft.rule(bound, &[near, edge], far),
        };
        let (bound, edge, far): (&[_], _, _) = match self.only_member(reach.filler).filter(|_| reach.exists) {
            Some(value) => {
                let value = self.constant(value);
                (&[x], self.edge(reach.property, x, value), Part::Constant(true))
            }
            None => (&[x, y], self.edge(reach.property, x, y), self.class(reach.filler, !reach.exists, y)?),
        };
        let mut parts = vec![rule(self, bound, edge, far)];
        let mut below = self.transitivity.below.get(&reach.property).cloned().unwrap_or_default();
        if below.contains(&reach.property) {
            below = vec![reach.property];
            let (edge, far) = (self.edge(reach.property, x, y), self.atom(predicate, &[y]));
            parts.push(rule(self, &[x, y], edge, far));
        } else {
            for &property in &below {
                let inner = self.reach_predicate(Reach { property, ..reach });
                let far = self.atom(inner, &[x]);
                parts.push(rule(self, &[x], Part::Constant(true), far));
            }
        }
        let definition = self.draft.and(&parts);
        self.source =
            *below.first().and_then(|first| self.transitivity.axioms.get(&first.name)).unwrap_or(&self.source);
        self.emit(definition, Role::Axiom);
        Ok(())
    }

    /// States as much of each transitivity axiom as its uses need.
    pub(super) fn close_transitive(&mut self) -> Result<(), ReadError> {
        for (name, source) in self.transitivity.axioms.clone() {
            self.budget.check()?;
            self.source = source;
            let property = Property::named(name);
            let sides = [property, property.inverted()].map(|side| self.hierarchy.below([side]));
            let on_names = self.transitivity.on_names.contains(&name);
            let foreign = sides[0].union(&sides[1]).find_map(|below| self.transitivity.foreign.get(below));
            let always = self.transitivity.in_full.get(&name).or(foreign.filter(|_| on_names));
            if let Some(user) = always.or(self.transitivity.if_solved.get(&name)) {
                let is_for_solving = always.is_none();
                let axiom = &self.model.axioms[source];
                let (place, text) =
                    (axiom.place.clone(), format!("{}, which {user} needs in full", self.model.show(axiom.id)));
                let full = self.instance(property, variables());
                self.emit_as(full, Role::Axiom, Some(place), text);
                self.for_solving.extend(self.statements.pop_if(|_| is_for_solving));
            }
            // Beside the full axiom, these are what is left if that is dropped.
            let closure = self.instance(property, variables());
            self.emit(closure, Role::AxiomOnConstants);
            self.plain_forms.extend(self.statements.last().cloned());
            if !on_names && !self.transitivity.in_full.contains_key(&name) {
                self.statements.pop();
                continue;
            }
            let detours = self.transitivity.detours(&sides);
            if !detours.is_empty() {
                let instances = self.all(&detours, |this, &path| Ok(this.instance(property, path)))?;
                self.emit(instances, Role::Axiom);
            }
        }
        Ok(())
    }

    /// `T(a,b) ∧ T(b,c) → T(a,c)`.
    fn instance(&mut self, property: Property, [a, b, c]: [Term; 3]) -> Part {
        let (body, head) = ([self.edge(property, a, b), self.edge(property, b, c)], self.edge(property, a, c));
        self.draft.rule(&Vec::from_iter(BTreeSet::from([a, b, c])), &body, head)
    }
}
