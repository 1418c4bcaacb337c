//! Clauses that are learnt at one node, and hold for all.
//!
//! Whatever was derived from the literals of one node alone follows for any node with those literals.

use hashbrown::HashSet;

use super::{Id, Sort, Tableau, Why};
use crate::theory::Lit;

/// The most literals in a body. Longer ones seldom apply again.
const LONGEST_BODY: usize = 12;
/// The most steps of a derivation that are traced for one literal.
const LONGEST_TRACE: usize = 300;

impl Tableau<'_> {
    fn add_lemma(&mut self, mut body: Vec<Lit>, head: Option<Lit>) {
        body.sort_unstable();
        if body.len() <= LONGEST_BODY && self.lemmas.insert((body.clone(), head)) {
            self.theory.add_clause(&body, head.as_slice());
        }
    }

    /// Learns that `lit` clashes with the `cut`, if that is all about this node.
    pub(super) fn learn_clash(&mut self, id: Id, lit: Lit, cut: &[Why]) {
        let own = |why: &Why| self.graph.records[why.0 as usize].about.filter(|about| about.0 == id).map(|it| it.1);
        let body: Option<Vec<Lit>> = cut.iter().map(own).chain([Some(lit)]).collect();
        body.filter(|_| !self.graph[id].is_data()).into_iter().for_each(|body| self.add_lemma(body, None));
    }

    /// Learns a literal that came up to a node from its tree. The next such node then has it at once, and is blocked
    /// before it gets a tree of its own.
    pub(super) fn learn_from_below(&mut self, id: Id, lit: Lit, why: Why) {
        if self.graph[id].sort != Sort::Tree || why == Why::CERTAIN {
            return;
        }
        let (mut todo, mut seen, mut body) = (self.graph.premises(why).to_vec(), HashSet::new(), Vec::new());
        while let Some(why) = todo.pop() {
            if !seen.insert(why) {
                continue;
            }
            match (self.graph.records[why.0 as usize].about, self.graph.premises(why)) {
                (Some((node, lit)), _) if node == id => body.push(lit),
                (Some((older, _)), _) if older < id => return,
                (_, premises) if premises.is_empty() || seen.len() > LONGEST_TRACE => return,
                (_, premises) => todo.extend(premises),
            }
        }
        self.add_lemma(body, Some(lit));
    }
}
