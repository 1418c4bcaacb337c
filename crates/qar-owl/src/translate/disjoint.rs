//! Axioms that tell many members apart.

use qar_formats::ReadError;
use qar_term::Term;

use super::{Part, Translator, variables};
use crate::limits::PAIRWISE;
use crate::model::Id;

/// More members of a disjointness than this are told apart by their numbers, bit by bit.
const FEW: usize = 24;
/// The same for the plain form.
const EXPLAINED: usize = 100;

impl Translator<'_> {
    pub(super) fn different_individuals(&mut self, members: &[Id]) -> Result<Part, ReadError> {
        if self.is_many(members) {
            return self.numbered(members, |this, member, bits| {
                let member = this.constant(member);
                Ok(bits(this, member))
            });
        }
        self.pairs(members, |this, left, right| {
            let left = this.constant(left);
            let equation = this.equation(left, right, this.is_conclusion());
            Ok(this.draft.not(equation))
        })
    }

    pub(super) fn disjoint_classes(&mut self, members: &[Id]) -> Result<Part, ReadError> {
        let (positive, [x, ..]) = (!self.is_conclusion(), variables());
        if self.is_many(members) {
            return self.numbered(members, |this, member, bits| {
                let (body, head) = (this.class(member, false, x)?, bits(this, x));
                Ok(this.for_individuals(&[body], head))
            });
        }
        self.pairs(members, |this, left, right| {
            let body = [this.class(left, !positive, x)?, this.class(right, !positive, x)?];
            Ok(this.for_individuals(&body, Part::Constant(false)))
        })
    }

    fn is_many(&self, members: &[Id]) -> bool {
        members.len() > if self.encode { FEW } else { EXPLAINED } && !self.is_conclusion()
    }

    /// Tells `n` members apart with `n log n` atoms: each gets its number, and no bit is both 0 and 1.
    fn numbered(
        &mut self,
        members: &[Id],
        mut mark: impl FnMut(&mut Self, Id, &dyn Fn(&mut Self, Term) -> Part) -> Result<Part, ReadError>,
    ) -> Result<Part, ReadError> {
        let [x, ..] = variables();
        let width = members.len().next_power_of_two().ilog2();
        let bits: Vec<_> = (0..width).map(|_| ["zero", "one"].map(|stem| self.bank.fresh_predicate(stem, 1))).collect();
        let clashes = self.all(&bits, |this, bit| {
            let both = bit.map(|value| this.atom(value, &[x]));
            Ok(this.draft.rule(&[x], &both, Part::Constant(false)))
        })?;
        let marks = self.all(&members.iter().enumerate().collect::<Vec<_>>(), |this, &(number, &member)| {
            mark(this, member, &|this, term| {
                let atoms: Vec<_> =
                    bits.iter().enumerate().map(|(at, bit)| this.atom(bit[number >> at & 1], &[term])).collect();
                this.draft.and(&atoms)
            })
        })?;
        Ok(self.draft.and(&[clashes, marks]))
    }

    pub(super) fn pairs(
        &mut self,
        members: &[Id],
        mut translate: impl FnMut(&mut Self, Id, Id) -> Result<Part, ReadError>,
    ) -> Result<Part, ReadError> {
        if members.len() > PAIRWISE {
            return Ok(self.refuse(format!("it has more than the limit of {PAIRWISE} members"), !self.is_conclusion()));
        }
        let pairs =
            (0..members.len()).flat_map(|left| members[left + 1..].iter().map(move |&right| (members[left], right)));
        self.all(&pairs.collect::<Vec<_>>(), |this, &(left, right)| translate(this, left, right))
    }
}
