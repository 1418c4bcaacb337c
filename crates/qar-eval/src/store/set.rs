//! Distinct rows, in the order of their arrival.

use hashbrown::hash_table::{Entry, HashTable};
use qar_budget::{Budget, Stop};

use super::{Bits, Sieve};
use crate::context::Context;
use crate::rows::{Rows, View, hash, is_live};

/// A unary set becomes bits once it holds one value in so many: sparse sets cost nothing for the dictionary's size.
const SPARSEST_BITS: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct RowSet {
    rows: Rows,
    members: Members,
}

#[derive(Clone, Debug)]
enum Members {
    Positions(HashTable<u32>),
    Bits(Bits),
}

impl RowSet {
    pub(crate) fn new(arity: usize) -> Self {
        Self { rows: Rows::new(arity), members: Members::Positions(HashTable::new()) }
    }

    pub(crate) fn rows(&self) -> &Rows {
        &self.rows
    }

    pub(crate) fn into_rows(self) -> Rows {
        self.rows
    }

    pub(crate) fn bits(&self) -> Option<&Bits> {
        match &self.members {
            Members::Bits(bits) => Some(bits),
            Members::Positions(_) => None,
        }
    }

    #[inline]
    pub(crate) fn contains(&self, row: &[u32]) -> bool {
        match &self.members {
            Members::Bits(bits) => bits.contains(row[0]),
            Members::Positions(_) => self.position(row).is_some(),
        }
    }

    /// Where the row is. A set of [bits](Self::bits) does not know.
    #[inline]
    pub(crate) fn position(&self, row: &[u32]) -> Option<usize> {
        let Members::Positions(positions) = &self.members else { return None };
        let found = positions.find(hash(row.iter().copied()), |&at| same(self.rows.row(at as usize), row));
        found.map(|&position| position as usize)
    }

    /// Whether the row is new.
    #[inline]
    pub(crate) fn insert(&mut self, row: &[u32], context: Context<'_>) -> Result<bool, Stop> {
        if matches!(&self.members, Members::Positions(positions) if positions.len() == positions.capacity()) {
            self.reserve(1, context)?;
        }
        let Self { rows, members } = self;
        let is_new = match members {
            Members::Bits(bits) => bits.insert(row[0]),
            Members::Positions(positions) => {
                let is_it = |&at: &u32| same(rows.row(at as usize), row);
                match positions.entry(hash(row.iter().copied()), is_it, |&at| hash_of(rows, at)) {
                    Entry::Occupied(_) => false,
                    Entry::Vacant(entry) => {
                        entry.insert(rows.len() as u32);
                        true
                    }
                }
            }
        };
        if is_new {
            rows.push(row);
        }
        Ok(is_new)
    }

    /// Removes the row at this position, which then stays empty.
    pub(super) fn strike_out(&mut self, position: usize) {
        match &mut self.members {
            Members::Bits(bits) => bits.remove(self.rows.row(position)[0]),
            Members::Positions(positions) => {
                let position = position as u32;
                if let Ok(entry) = positions.find_entry(hash_of(&self.rows, position), |&at| at == position) {
                    entry.remove();
                }
            }
        }
        self.rows.strike_out(position);
    }

    /// The set of these rows.
    pub(crate) fn of<'a>(
        arity: usize,
        rows: impl Iterator<Item = &'a [u32]>,
        context: Context<'_>,
    ) -> Result<Self, Stop> {
        let mut set = Self::new(arity);
        set.insert_all(rows, context).map(|()| set)
    }

    pub(crate) fn insert_all<'a>(
        &mut self,
        mut rows: impl Iterator<Item = &'a [u32]>,
        context: Context<'_>,
    ) -> Result<(), Stop> {
        let mut ticker = context.budget.ticker();
        self.reserve(rows.size_hint().1.unwrap_or(0), context)?;
        rows.try_for_each(|row| self.insert(row, context).and_then(|_| ticker.tick()))
    }

    /// The positions of those of the `rows` that are in this set. It is meant for many rows and a small set.
    pub(crate) fn find_among(&self, rows: View<'_>, budget: &Budget) -> Result<Vec<usize>, Stop> {
        match (self.bits(), rows.arity) {
            _ if self.rows.len() == 0 => Ok(Vec::new()),
            (Some(bits), _) => positions_where(rows, 1, |row| bits.contains(row[0]), budget),
            (None, 0) => Ok((0..rows.len).collect()),
            (None, arity) => {
                let mut sieve = Sieve::sparse(self.rows.len());
                sieve.update(self.rows.view(), budget)?;
                let has = |row: &[u32]| sieve.may_have(row.iter().copied()) && self.contains(row);
                // Most tables have two columns, and a known width lets the compiler unroll the hash.
                if arity == 2 {
                    positions_where(rows, 2, has, budget)
                } else {
                    positions_where(rows, arity, has, budget)
                }
            }
        }
    }

    /// As [`Self::find_among`], for a set of representatives and rows that may have any name of each.
    pub(crate) fn find_merged_among(&self, rows: View<'_>, context: Context<'_>) -> Result<Vec<usize>, Stop> {
        let merges = context.facts.merges();
        if merges.is_empty() || rows.arity == 0 {
            return self.find_among(rows, context.budget);
        }
        positions_where(rows, rows.arity, |row| self.contains(&merges.representatives(row)), context.budget)
    }

    /// Inserts rows of one value each.
    pub(crate) fn insert_values(
        &mut self,
        mut values: impl Iterator<Item = u32>,
        context: Context<'_>,
    ) -> Result<(), Stop> {
        let mut ticker = context.budget.ticker();
        loop {
            if let Members::Bits(bits) = &mut self.members {
                return values.try_for_each(|value| {
                    if bits.insert(value) {
                        self.rows.push(&[value]);
                    }
                    ticker.tick()
                });
            }
            let Some(value) = values.next() else { return Ok(()) };
            self.insert(&[value], context)?;
            ticker.tick()?;
        }
    }

    /// Makes room. The table is rebuilt here, not by itself, to poll the budget and to read the rows in order.
    #[inline(never)]
    pub(crate) fn reserve(&mut self, more: usize, context: Context<'_>) -> Result<(), Stop> {
        let (rows, wanted) = (&self.rows, self.rows.len() + more);
        let Members::Positions(positions) = &self.members else { return Ok(()) };
        if wanted > u32::MAX as usize / 2 {
            return Err(Stop::MemoryOut);
        }
        if more > 0 && rows.arity() == 1 && wanted.saturating_mul(SPARSEST_BITS) >= context.universe() {
            let mut bits = Bits::new(context.universe());
            rows.iter().filter(|row| is_live(row)).for_each(|row| _ = bits.insert(row[0]));
            self.members = Members::Bits(bits);
        } else if wanted > positions.capacity() {
            let (mut larger, mut ticker) = (HashTable::with_capacity(wanted), context.budget.ticker());
            for position in (0..rows.len() as u32).filter(|&at| is_live(rows.row(at as usize))) {
                larger.insert_unique(hash_of(rows, position), position, |&at| hash_of(rows, at));
                ticker.tick()?;
            }
            self.members = Members::Positions(larger);
        }
        Ok(())
    }
}

#[inline(always)]
pub(super) fn positions_where(
    rows: View<'_>,
    arity: usize,
    test: impl Fn(&[u32]) -> bool,
    budget: &Budget,
) -> Result<Vec<usize>, Stop> {
    const ROWS_PER_CHECK: usize = 1 << 14;
    let mut positions = Vec::new();
    for start in (0..rows.len).step_by(ROWS_PER_CHECK) {
        budget.check()?;
        let cells = rows.part(start..rows.len.min(start + ROWS_PER_CHECK));
        for (row, position) in cells.chunks_exact(arity).zip(start..) {
            if test(row) {
                positions.push(position);
            }
        }
    }
    Ok(positions)
}

#[inline]
fn hash_of(rows: &Rows, position: u32) -> u64 {
    hash(rows.row(position as usize).iter().copied())
}

/// Rows are short: a loop beats the call to `memcmp` that `==` makes.
#[inline]
fn same(left: &[u32], right: &[u32]) -> bool {
    left.iter().zip(right).all(|(left, right)| left == right)
}
