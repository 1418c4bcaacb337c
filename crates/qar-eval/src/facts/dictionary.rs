//! Numbers constants densely from 0.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use qar_budget::Stop;
use qar_program::Constant;

const NAME: u32 = 0;
const UNKNOWN: u32 = 1;
const FIRST_DATATYPE: u32 = 2;

#[derive(Clone, Debug, Default)]
pub(crate) struct Dictionary {
    text: String,
    ends: Vec<usize>,
    kinds: Vec<u32>,
    datatypes: Vec<String>,
    datatype_kinds: HashMap<String, u32>,
    ids: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Dictionary {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn constant(&self, id: u32) -> Constant<&str> {
        let text = text_of(&self.text, &self.ends, id);
        match self.kinds[id as usize] {
            NAME => Constant::Name(text),
            UNKNOWN => Constant::Unknown(text),
            kind => Constant::Literal { lexical: text, datatype: &self.datatypes[(kind - FIRST_DATATYPE) as usize] },
        }
    }

    pub(crate) fn find(&self, constant: Constant<&str>) -> Option<u32> {
        self.ids.find(self.hasher.hash_one(constant.text()), |&id| self.constant(id) == constant).copied()
    }

    pub(crate) fn intern(&mut self, constant: Constant<&str>) -> Result<u32, Stop> {
        if let Some(id) = self.find(constant) {
            return Ok(id);
        }
        let id = u32::try_from(self.len()).ok().filter(|&id| id < u32::MAX).ok_or(Stop::MemoryOut)?;
        let kind = self.kind(constant);
        self.kinds.push(kind);
        self.text.push_str(constant.text());
        self.ends.push(self.text.len());
        let hash = |&id: &u32| self.hasher.hash_one(text_of(&self.text, &self.ends, id));
        self.ids.insert_unique(hash(&id), id, hash);
        Ok(id)
    }

    fn kind(&mut self, constant: Constant<&str>) -> u32 {
        match constant {
            Constant::Name(_) => NAME,
            Constant::Unknown(_) => UNKNOWN,
            Constant::Literal { datatype, .. } => self.datatype_kinds.get(datatype).copied().unwrap_or_else(|| {
                let kind = FIRST_DATATYPE + self.datatypes.len() as u32;
                self.datatypes.push(datatype.to_owned());
                self.datatype_kinds.insert(datatype.to_owned(), kind);
                kind
            }),
        }
    }
}

fn text_of<'a>(text: &'a str, ends: &[usize], id: u32) -> &'a str {
    let id = id as usize;
    &text[id.checked_sub(1).map_or(0, |before| ends[before])..ends[id]]
}
