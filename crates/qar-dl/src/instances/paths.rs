//! The pairs of stated individuals that a path of a role links, where chains or transitivity make it more than one edge.
//!
//! The search runs through places: a node, and what is left of the path. Below a blocked node it runs through a copy of
//! the blocker's tree, and must come up again where it went down. So what a tree lets through is worked out once, as
//! a summary, and the search itself never steps down.

use hashbrown::{HashMap, HashSet};
use qar_budget::Stop;

use crate::tableau::{Blocking, Edge, Id, Sort, Tableau};
use crate::theory::Lit;

type Place = (Id, Lit);

pub(crate) struct Paths<'t, 'a> {
    tableau: &'t mut Tableau<'a>,
    /// Whether to follow only the edges that are certain, and to ignore blocking.
    certain: bool,
    /// The nodes that each one blocks.
    blocked: HashMap<Id, Vec<Id>>,
    /// For a place in a tree node: the places at that node and at roots that can be reached without going up from it.
    summaries: HashMap<Place, Vec<Place>>,
    known: HashSet<[Place; 2]>,
    /// For each summary, those that use it, and through which child.
    users: HashMap<Place, Vec<(Place, Id)>>,
    todo: Vec<[Place; 2]>,
}

impl<'t, 'a> Paths<'t, 'a> {
    pub fn new(tableau: &'t mut Tableau<'a>, certain: bool) -> Self {
        let (mut blocked, summaries, known, users, todo): (HashMap<_, Vec<_>>, _, _, _, _) = Default::default();
        for id in tableau.graph.ids().filter(|_| !certain) {
            if let Blocking::By(blocker) = tableau.graph[id].blocking {
                blocked.entry(blocker).or_default().push(id);
            }
        }
        Self { tableau, certain, blocked, summaries, known, users, todo }
    }

    fn stand_in(&self, id: Id) -> Id {
        match self.tableau.graph[id].blocking {
            Blocking::By(blocker) if !self.certain => blocker,
            _ => id,
        }
    }

    /// The places one edge further, along the edges that are `wanted`.
    fn steps(&mut self, (id, state): Place, wanted: impl Fn(&Edge) -> bool) -> Result<Vec<Place>, Stop> {
        let (Tableau { graph, theory, budget, .. }, mut next) = (&mut *self.tableau, Vec::new());
        for edge in graph.edges(id).filter(|edge| wanted(edge) && (!self.certain || graph.is_certain(edge.why))) {
            next.extend(theory.step(state, edge.role, budget)?.map(|at| (edge.to, theory.target(at))));
        }
        self.tableau.spend(1 + self.tableau.graph[id].edges.len())?;
        Ok(next)
    }

    fn implied(&self, (id, state): Place) -> Vec<Place> {
        self.tableau.theory[state].implies.iter().map(|&next| (id, next)).collect()
    }

    /// Where a path that reaches `place` in the tree that stands for `child` is then, as its parent sees it.
    fn leave(&mut self, child: Id, place: Place) -> Result<Vec<Place>, Stop> {
        if place.0 != self.stand_in(child) {
            return Ok(vec![place]);
        }
        let parent = self.tableau.graph[child].parent;
        self.steps((child, place.1), |edge| Some(edge.to) == parent)
    }

    fn reach(&mut self, start: Place, places: Vec<Place>) {
        self.todo.extend(places.into_iter().map(|place| [start, place]).filter(|&pair| self.known.insert(pair)));
    }

    fn summarise(&mut self, entry: Place) -> Result<(), Stop> {
        self.reach(entry, vec![entry]);
        while let Some([start, place]) = self.todo.pop() {
            self.summaries.entry(start).or_default().push(place);
            for (user, child) in self.users.get(&start).cloned().unwrap_or_default() {
                let places = self.leave(child, place)?;
                self.reach(user, places);
            }
            if place.0 != start.0 {
                continue;
            }
            self.reach(start, self.implied(place));
            let parent = self.tableau.graph[place.0].parent;
            for (next, state) in self.steps(place, |edge| Some(edge.to) != parent)? {
                if !self.tableau.graph[next].is_child_of(place.0) {
                    self.reach(start, vec![(next, state)]);
                    continue;
                }
                let inner = (self.stand_in(next), state);
                self.users.entry(inner).or_default().push((start, next));
                self.reach(inner, vec![inner]);
                for place in self.summaries.get(&inner).cloned().unwrap_or_default() {
                    let places = self.leave(next, place)?;
                    self.reach(start, places);
                }
            }
        }
        Ok(())
    }

    /// The search is at a tree node only if it came from a root by a nominal's edge, and so at any of its copies.
    fn successors(&mut self, place @ (id, state): Place) -> Result<Vec<Place>, Stop> {
        let mut next = self.implied(place);
        for (to, state) in self.steps(place, |_| true)? {
            let node = &self.tableau.graph[to];
            if node.sort == Sort::Tree && node.parent == Some(id) {
                let entry = (self.stand_in(to), state);
                self.summarise(entry)?;
                for inner in self.summaries.get(&entry).cloned().unwrap_or_default() {
                    next.extend(self.leave(to, inner)?);
                }
            } else if self.certain || node.blocking == Blocking::Open {
                next.push((to, state));
            }
        }
        for copy in self.blocked.get(&id).cloned().unwrap_or_default() {
            next.extend(self.leave(copy, (id, state))?);
        }
        next.sort_unstable();
        next.dedup();
        Ok(next)
    }

    /// For each source, by its index, the roots where `start` leads to `goal`.
    pub fn ends(&mut self, sources: &[Id], [start, goal]: [Lit; 2]) -> Result<Vec<(usize, Id)>, Stop> {
        let mut places = Vec::from_iter(sources.iter().map(|&source| (source, start)));
        let mut numbers: HashMap<Place, usize> = places.iter().copied().zip(0..).collect();
        let mut successors: Vec<Vec<usize>> = Vec::new();
        while let Some(&place) = places.get(successors.len()) {
            let number = |place| {
                *numbers.entry(place).or_insert_with(|| {
                    places.push(place);
                    places.len() - 1
                })
            };
            successors.push(self.successors(place)?.into_iter().map(number).collect());
        }
        // Each bit of a mask is a source, so that 64 of them share one walk.
        let (mut masks, mut waits, mut ends) = (vec![0_u64; places.len()], vec![false; places.len()], Vec::new());
        for first in (0..sources.len()).step_by(64) {
            let mut seen = Vec::from_iter(first..sources.len().min(first + 64));
            seen.iter().for_each(|&source| masks[source] = 1 << (source - first));
            let mut queue = std::collections::VecDeque::from(seen.clone());
            while let Some(from) = queue.pop_front() {
                self.tableau.spend(1 + successors[from].len() / 4)?;
                waits[from] = false;
                for &to in &successors[from] {
                    seen.extend((masks[to] == 0).then_some(to));
                    if masks[from] & !masks[to] != 0 {
                        masks[to] |= masks[from];
                        queue.extend((!std::mem::replace(&mut waits[to], true)).then_some(to));
                    }
                }
            }
            for number in seen {
                let (mask, (id, state)) = (std::mem::take(&mut masks[number]), places[number]);
                if state == goal && !self.tableau.graph[id].is_invented() {
                    ends.extend((0..64).filter(|bit| mask >> bit & 1 == 1).map(|bit| (first + bit, id)));
                }
            }
        }
        Ok(ends)
    }
}
