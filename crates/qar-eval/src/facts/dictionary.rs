//! Numbers constants densely from 0, in the order in which they first come.

use std::hash::{BuildHasher, Hasher};

use hashbrown::{DefaultHashBuilder, HashMap};
use qar_budget::{Budget, Stop};
use qar_program::Constant;

use super::batch::FETCH;
use super::index::Index;

const NAME: u64 = 0;
const UNKNOWN: u64 = 1;
const FIRST_DATATYPE: u64 = 2;
const KIND_BITS: u32 = 24;

/// Hashes the text alone, so that constants of one spelling are found together.
#[derive(Clone, Debug, Default)]
pub(super) struct TextHasher(DefaultHashBuilder);

impl TextHasher {
    #[inline]
    pub(super) fn hash(&self, text: &str) -> u32 {
        let mut hasher = self.0.build_hasher();
        hasher.write(text.as_bytes());
        // The product spreads all the bits over the high ones, which choose the slot.
        (hasher.finish().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Dictionary {
    /// All the texts, end to end.
    text: String,
    /// For each id, where its text ends, and in the low bits its kind.
    entries: Vec<u64>,
    datatypes: Vec<String>,
    datatype_kinds: HashMap<String, u64>,
    pub(super) has_unknowns: bool,
    pub(super) index: Index,
    pub(super) hasher: TextHasher,
}

impl Dictionary {
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn has_literals(&self) -> bool {
        !self.datatypes.is_empty()
    }

    /// The kind of the id, and where its text is.
    #[inline]
    fn entry(&self, id: u32) -> (u64, std::ops::Range<usize>) {
        let start = id.checked_sub(1).map_or(0, |before| self.entries[before as usize]);
        let end = self.entries[id as usize];
        (end & ((1 << KIND_BITS) - 1), (start >> KIND_BITS) as usize..(end >> KIND_BITS) as usize)
    }

    #[inline]
    pub(crate) fn constant(&self, id: u32) -> Constant<&str> {
        let (kind, range) = self.entry(id);
        let text = &self.text[range];
        match kind {
            NAME => Constant::Name(text),
            UNKNOWN => Constant::Unknown(text),
            _ => Constant::Literal { lexical: text, datatype: &self.datatypes[(kind - FIRST_DATATYPE) as usize] },
        }
    }

    pub(crate) fn find(&self, constant: Constant<&str>) -> Option<u32> {
        self.index.ids(self.hasher.hash(constant.text())).find(|&id| self.constant(id) == constant)
    }

    /// For each constant of `other`, its id here if it has one.
    pub(super) fn find_all(&self, other: &Self, budget: &Budget) -> Result<Vec<Option<u32>>, Stop> {
        let (mut ids, mut ticker) = (Vec::with_capacity(other.len()), budget.ticker());
        let constant = |id: usize| other.constant(id as u32);
        for start in (0..other.len()).step_by(FETCH) {
            let theirs = start..other.len().min(start + FETCH);
            let hashes = Vec::from_iter(theirs.clone().map(|id| self.hasher.hash(constant(id).text())));
            self.index.fetch(&hashes);
            for (theirs, hash) in theirs.zip(hashes) {
                ids.push(self.index.ids(hash).find(|&id| self.constant(id) == constant(theirs)));
                ticker.tick()?;
            }
        }
        Ok(ids)
    }

    pub(crate) fn intern(&mut self, constant: Constant<&str>) -> Result<u32, Stop> {
        let hash = self.hasher.hash(constant.text());
        let known = self.index.ids(hash).find(|&id| self.constant(id) == constant);
        known.map_or_else(|| self.add(constant, hash), Ok)
    }

    /// The name or literal of this spelling, and a second one if there is one.
    #[inline]
    pub(super) fn spelled(&self, text: &str, hash: u32) -> Option<(u32, Option<u32>)> {
        let mut ids = self.index.ids(hash).filter(|&id| {
            let (kind, range) = self.entry(id);
            kind != UNKNOWN && self.text.as_bytes()[range] == *text.as_bytes()
        });
        Some((ids.next()?, if self.datatypes.is_empty() { None } else { ids.next() }))
    }

    /// Adds a constant that is not there.
    #[inline]
    pub(super) fn add(&mut self, constant: Constant<&str>, hash: u32) -> Result<u32, Stop> {
        let id = u32::try_from(self.len()).ok().filter(|&id| id < u32::MAX).ok_or(Stop::MemoryOut)?;
        let (kind, end) = (self.kind(constant), (self.text.len() + constant.text().len()) as u64);
        if kind >> KIND_BITS != 0 || end.leading_zeros() < KIND_BITS {
            return Err(Stop::MemoryOut);
        }
        self.text.push_str(constant.text());
        self.entries.push(end << KIND_BITS | kind);
        self.index.insert(hash, id);
        Ok(id)
    }

    #[inline]
    fn kind(&mut self, constant: Constant<&str>) -> u64 {
        match constant {
            Constant::Name(_) => NAME,
            Constant::Unknown(_) => {
                self.has_unknowns = true;
                UNKNOWN
            }
            Constant::Literal { datatype, .. } => *self.datatype_kinds.entry_ref(datatype).or_insert_with(|| {
                self.datatypes.push(datatype.to_owned());
                FIRST_DATATYPE + self.datatypes.len() as u64 - 1
            }),
        }
    }
}
