//! Cardinalities and functional properties.
//!
//! An asked-for `≥ n` is the negation of an assumed `≤ n - 1`, and the other way round, so only assumed ones are encoded.
//! Their successors are told apart on the edges, since two individuals may number a common successor differently:
//!
//! ```text
//! ≥ n r.C    ⋀ᵢ ∃y (pick(x,y) ∧ the bits of i on (x,y))  ∧  ∀y (pick(x,y) → r(x,y) ∧ C(y))     no bit is both 0 and 1
//! ≤ n r.C    ∀y (r(x,y) ∧ C(y) → slot₁(x,y) ∨ … ∨ slotₙ(x,y))                                 each slot is functional
//! ```
//!
//! The first is guarded. The second equates variables, so only the chase takes it.

use hashbrown::HashMap;
use qar_formats::ReadError;
use qar_formula::Role;
use qar_term::{Symbol, Term};

use super::class::{Plan, Task, successor};
use super::data::{DATATYPES, LITERAL};
use super::hierarchy::Kind;
use super::{Part, Source, Translator, variables};
use crate::limits::COUNT;
use crate::model::Construct::{self, *};
use crate::model::Id;
use crate::vocabulary::THING;

/// The most successors that a plain form has a variable for. Its instances grow with that power.
const EXPLAINED: u64 = 3;

/// Why an axiom that can merge is left out of an approximation.
pub(super) const MERGES: &str = "it can make two things one, which only the chase follows";

/// An assumed `≥ n` or `≤ n`, about a term.
#[derive(Clone, Copy, Debug)]
pub(super) struct Count {
    class: Id,
    is_min: bool,
    is_data: bool,
    number: u64,
    property: Id,
    filler: Id,
    term: Term,
}

#[derive(Debug, Default)]
pub(super) struct Counting {
    /// The auxiliary predicates of each cardinality of an axiom.
    predicates: HashMap<(Source, Id), Vec<Symbol>>,
    undefined: Vec<(Source, Id, bool)>,
    /// Whether an axiom equates two variables.
    pub(super) merges: bool,
}

impl Translator<'_> {
    /// Whether the statements may equate variables. A caller without a run may have no chase to give them to.
    pub(super) fn may_merge(&self) -> bool {
        self.run.is_some_and(|run| !run.first_edition && !run.approximate)
    }

    /// A functional or inverse functional property.
    pub(super) fn functional(&mut self, construct: Construct, property: Id) -> Result<Part, ReadError> {
        let (positive, [x, y, z]) = (!self.is_conclusion(), variables());
        if self.is_first_edition() || positive && !self.may_merge() {
            return Ok(self.weaken(MERGES, positive));
        }
        if !positive {
            // Only a data property comes here: `conclude` takes those for objects.
            let (one, thing) = (self.model.tree.count(1), self.model.tree.iri(THING));
            let at_most_one = self.model.tree.apply(DataMaxCardinality, &[one, property])?;
            return self.inclusion(thing, at_most_one);
        }
        let property = match construct {
            InverseFunctionalObjectProperty => self.model.tree.apply(ObjectInverseOf, &[property])?,
            _ => property,
        };
        if construct == FunctionalDataProperty {
            self.note_data(property);
        }
        self.note_merge(property);
        let body = [y, z].map(|value| self.link(property, false, x, value));
        let head = self.atom(Symbol::EQUALITY, &[y, z]);
        Ok(self.draft.rule(&[x, y, z], &body, head))
    }

    fn note_merge(&mut self, property: Id) {
        self.counting.merges = true;
        self.note_join(property);
        if let Kind::Named(property) = self.kind(property) {
            self.note_merged(property);
        }
    }

    /// `construct(number property filler)`, where the filler may be missing.
    pub(super) fn cardinality(
        &mut self,
        (construct, number, property, filler): (Construct, u64, Id, Option<Id>),
        (class, positive, term): Task,
    ) -> Result<Plan, ReadError> {
        match self.model.tests_any_value(construct, number, property).filter(|_| filler.is_none()) {
            Some(true) => return self.any_value(property, positive, term),
            Some(false) => {
                let one = self.model.tree.count(1);
                return Ok(Plan::Not((self.model.tree.apply(DataMinCardinality, &[one, property])?, !positive, term)));
            }
            None => {}
        }
        let is_data = matches!(construct, DataMinCardinality | DataMaxCardinality | DataExactCardinality);
        let ([some, min, max], top) = match is_data {
            true => ([DataSomeValuesFrom, DataMinCardinality, DataMaxCardinality], LITERAL),
            false => ([ObjectSomeValuesFrom, ObjectMinCardinality, ObjectMaxCardinality], THING),
        };
        let filler = filler.unwrap_or_else(|| self.model.tree.iri(top));
        let some = self.model.tree.apply(some, &[property, filler])?;
        let any = Plan::And(vec![(some, positive, term)]);
        let (is_min, is_max) = (construct == min, construct == max);
        let with = |this: &mut Self, construct, number| {
            let number = this.model.tree.count(number);
            this.model.tree.apply(construct, &[number, property, filler])
        };
        Ok(match number {
            0 if is_min => Plan::Done(Part::Constant(true)),
            0 => Plan::Not((some, !positive, term)),
            1 if is_min => any,
            _ if !is_min && !is_max && !positive && self.is_first_edition() => Plan::Done(self.weaken(MERGES, false)),
            _ if !is_min && !is_max => {
                Plan::And(vec![(with(self, min, number)?, positive, term), (with(self, max, number)?, positive, term)])
            }
            _ if is_min && !positive => Plan::Not((with(self, max, number - 1)?, true, term)),
            _ if !positive => Plan::Not((with(self, min, number.saturating_add(1))?, true, term)),
            _ => {
                let count = Count { class, is_min, is_data, number, property, filler, term };
                match self.why_not_counted(&count) {
                    Some(reason) => {
                        let truth = self.weaken(reason, true);
                        if is_min { any } else { Plan::Done(truth) }
                    }
                    None => Plan::Count(count, self.fillers(&count)),
                }
            }
        })
    }

    fn why_not_counted(&self, count: &Count) -> Option<String> {
        let is_any_literal = self.model.tree.as_iri(count.filler) == Some(LITERAL);
        if self.is_first_edition() || !count.is_min && !self.may_merge() {
            Some(MERGES.into())
        } else if count.number > COUNT {
            Some(format!("first-order statements count only up to {COUNT}"))
        } else if count.is_data && !self.datatypes.in_full && (count.is_min || !is_any_literal) {
            Some(DATATYPES.into())
        } else {
            None
        }
    }

    /// The variables for the successors. One stands for them all if auxiliary predicates tell them apart.
    fn successors(&self, count: &Count) -> Vec<Term> {
        // A filler that is written out for each successor would grow exponentially with its depth.
        let is_shallow = |depth| self.model.tree.depth_and_size(count.filler).0 <= depth;
        let needed = count.number + u64::from(!count.is_min);
        let is_direct = match self.encode {
            true => !count.is_min && count.number == 1 && is_shallow(0),
            false => needed <= EXPLAINED && is_shallow(2),
        };
        if !is_direct {
            return vec![successor(count.term)];
        }
        let others = (0..).map(Term::var).filter(|&variable| variable != count.term);
        others.take(needed as usize).collect()
    }

    /// What must be translated before [`Self::count`].
    fn fillers(&self, count: &Count) -> Vec<Task> {
        let successors = self.successors(count).into_iter().filter(|_| !count.is_data);
        successors.map(|variable| (count.filler, count.is_min, variable)).collect()
    }

    /// The formula of a count, given those of its [fillers](Self::fillers).
    pub(super) fn count(&mut self, count: &Count, fillers: &[Part]) -> Part {
        self.note_count(count);
        let successors = self.successors(count);
        let mut members = Vec::new();
        for (index, &variable) in successors.iter().enumerate() {
            let edge = self.link(count.property, count.is_min, count.term, variable);
            let filler = fillers.get(index).copied().unwrap_or(Part::Constant(true));
            let sort = match count.is_data {
                true if self.datatypes.in_full => {
                    self.data_filler(count.property, count.filler, count.is_min.then_some(count.number), variable)
                }
                true => Part::Constant(true),
                false => self.between_individuals(count.property, count.term, variable),
            };
            members.push(self.draft.and(&[edge, sort, filler]));
        }
        let part = match (members.as_slice(), count.is_min) {
            (&[member], true) => self.at_least(count, member),
            (&[member], false) => self.at_most(count, member),
            _ => self.written_out(count, &successors, members),
        };
        let has_edges = matches!(self.kind(count.property), Kind::Named(_));
        part.where_literals(has_edges.then_some(!count.is_min))
    }

    fn note_count(&mut self, count: &Count) {
        if !count.is_min {
            self.note_merge(count.property);
        }
        if count.is_data {
            self.note_data(count.property);
        } else if let Kind::Named(property) = self.kind(count.property) {
            self.things.objects.insert(property.name);
            self.transitivity.invented.extend(count.is_min.then_some(property));
        }
    }

    /// There are `n` successors of which no two are equal, or among any `n + 1` two are.
    fn written_out(&mut self, count: &Count, successors: &[Term], mut members: Vec<Part>) -> Part {
        let mut equations = Vec::new();
        for (index, &left) in successors.iter().enumerate() {
            equations.extend(successors[index + 1..].iter().map(|&right| self.atom(Symbol::EQUALITY, &[left, right])));
        }
        if !count.is_min {
            let head = self.draft.or(&equations);
            return self.draft.rule(successors, &members, head);
        }
        members.extend(equations.into_iter().map(|equation| self.draft.not(equation)));
        let body = self.draft.and(&members);
        self.draft.exists(successors, body)
    }

    fn at_least(&mut self, count: &Count, member: Part) -> Part {
        let (variable, width) = (successor(count.term), count.number.next_power_of_two().ilog2() as usize);
        let stems = ["pick"].into_iter().chain(["zero", "one"].into_iter().cycle().take(2 * width));
        let marks = self.marks(count, stems);
        let (pick, bits) = (marks[0], &marks[1..]);
        let mut parts = vec![self.draft.rule(&[variable], &[pick], member)];
        for number in 0..count.number as usize {
            let digits = bits.chunks(2).enumerate().map(|(at, bit)| bit[number >> at & 1]);
            let body = self.draft.and(&Vec::from_iter(digits.chain([pick])));
            parts.push(self.draft.exists(&[variable], body));
        }
        self.draft.and(&parts)
    }

    fn at_most(&mut self, count: &Count, member: Part) -> Part {
        let slots = self.marks(count, std::iter::repeat_n("slot", count.number as usize));
        let head = self.draft.or(&slots);
        self.draft.rule(&[successor(count.term)], &[member], head)
    }

    /// The count's auxiliary predicates, as atoms about its term and a successor.
    fn marks(&mut self, count: &Count, stems: impl Iterator<Item = &'static str>) -> Vec<Part> {
        let predicates = self.counting.predicates.entry((self.source, count.class)).or_insert_with(|| {
            self.counting.undefined.push((self.source, count.class, count.is_min));
            stems.map(|stem| self.bank.fresh_predicate(stem, 2)).collect()
        });
        let ends = [count.term, successor(count.term)];
        predicates.clone().into_iter().map(|predicate| self.atom(predicate, &ends)).collect()
    }

    /// States that no bit is both 0 and 1, and that slots are functional.
    pub(super) fn define_counts(&mut self) -> Result<(), ReadError> {
        let [x, y, z] = variables();
        for (source, class, is_min) in std::mem::take(&mut self.counting.undefined) {
            self.budget.check()?;
            self.source = source;
            let predicates = self.counting.predicates[&(source, class)].clone();
            let definition = if is_min {
                self.all(&Vec::from_iter(predicates[1..].chunks(2)), |this, bit| {
                    let both = [bit[0], bit[1]].map(|digit| this.atom(digit, &[x, y]));
                    Ok(this.draft.rule(&[x, y], &both, Part::Constant(false)))
                })?
            } else {
                self.all(&predicates, |this, &slot| {
                    let body = [y, z].map(|value| this.atom(slot, &[x, value]));
                    let head = this.atom(Symbol::EQUALITY, &[y, z]);
                    Ok(this.draft.rule(&[x, y, z], &body, head))
                })?
            };
            self.emit(definition, Role::Axiom);
        }
        Ok(())
    }
}
