//! A trie of multisets of keys, to find the stored ones that a given one includes.

use hashbrown::HashMap;
use smallvec::SmallVec;

use crate::ClauseId;

/// A symbol's number, doubled, plus one for the predicate of a positive literal.
pub(crate) type Key = u32;

/// A bit that stands for a key in a 64-bit filter.
pub(crate) fn bit(key: Key) -> u64 {
    1 << (key.wrapping_mul(0x9E37_79B1) >> 26)
}

#[derive(Clone, Debug, Default)]
struct Node {
    /// The bits of the keys on its edges, which spare most look-ups.
    edges: u64,
    clauses: SmallVec<[ClauseId; 2]>,
}

#[derive(Clone, Debug)]
pub(crate) struct Trie {
    nodes: Vec<Node>,
    edges: HashMap<(u32, Key), u32>,
}

impl Default for Trie {
    fn default() -> Self {
        Self { nodes: vec![Node::default()], edges: HashMap::new() }
    }
}

impl Trie {
    /// The clauses stored under exactly these sorted keys.
    pub(crate) fn clauses_mut(&mut self, keys: &[Key]) -> &mut SmallVec<[ClauseId; 2]> {
        let mut at = 0;
        for &key in keys {
            self.nodes[at as usize].edges |= bit(key);
            at = *self.edges.entry((at, key)).or_insert_with(|| {
                self.nodes.push(Node::default());
                self.nodes.len() as u32 - 1
            });
        }
        &mut self.nodes[at as usize].clauses
    }

    /// The first result of `visit` on a clause whose keys are among these sorted ones. At most one of its keys is
    /// marked as spare, and `visit` is told whether one is.
    pub(crate) fn find_subset<T>(
        &self,
        keys: &[(Key, bool)],
        mut visit: impl FnMut(ClauseId, bool) -> Option<T>,
    ) -> Option<T> {
        let mut todo = SmallVec::<[(u32, u32, bool); 32]>::from_slice(&[(0, 0, false)]);
        while let Some((at, from, spent)) = todo.pop() {
            let node = &self.nodes[at as usize];
            if let Some(found) = node.clauses.iter().find_map(|&clause| visit(clause, spent)) {
                return Some(found);
            }
            let rest = if node.edges == 0 { &[] } else { &keys[from as usize..] };
            let mut previous = None;
            for (next, &(key, spare)) in (from + 1..).zip(rest) {
                // The first of equal keys leaves the most for the rest of the path.
                if previous.replace(key) != Some(key) && node.edges & bit(key) != 0 && !(spare && spent) {
                    todo.extend(self.edges.get(&(at, key)).map(|&child| (child, next, spent || spare)));
                }
            }
        }
        None
    }
}
