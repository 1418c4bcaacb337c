//! The hierarchy of roles, and their chains. Of roles that are equivalent, one stands for all.

use hashbrown::HashSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use qar_budget::{Budget, Stop};

use crate::{Ontology, Role};

#[derive(Debug)]
pub(crate) struct Roles {
    canonical: Vec<Role>,
    /// For each role, itself and all that are above it, in order.
    above: Vec<Vec<Role>>,
    /// For each role, the chains that it includes, if a finite automaton can follow them.
    pub chains: Vec<Vec<Vec<Role>>>,
    /// The other chains.
    pub irregular: Vec<(Vec<Role>, Role)>,
    /// The roles whose values a query may compare.
    pub joined: HashSet<Role>,
    /// For each role, the greatest ones below it that have chains.
    pub parts: Vec<Vec<Role>>,
    /// For each role, those with which it may not share a pair.
    pub excluded: Vec<Vec<Role>>,
}

/// For each role, the least one in its strongly connected component.
fn components(count: usize, edges: impl Iterator<Item = [Role; 2]>) -> Vec<Role> {
    let mut graph = DiGraph::<(), ()>::new();
    (0..count).for_each(|_| _ = graph.add_node(()));
    graph.extend_with_edges(edges.map(|[from, to]| (from.0, to.0)));
    let mut least = vec![Role(0); count];
    for component in kosaraju_scc(&graph) {
        let first = component.iter().min().map_or(0, |node| NodeIndex::index(*node));
        component.iter().for_each(|node| least[node.index()] = Role(first as u32));
    }
    least
}

impl Roles {
    pub fn new(ontology: &Ontology, budget: &Budget) -> Result<Self, Stop> {
        let count = 2 * ontology.property_texts.len();
        let inverted = |(links, above): &(Vec<Role>, Role)| {
            (links.iter().rev().map(|link| link.inverse()).collect(), above.inverse())
        };
        let both_ways = ontology.role_inclusions.iter().flat_map(|inclusion| [inclusion.clone(), inverted(inclusion)]);
        let (simple, chains): (Vec<_>, Vec<_>) = both_ways.partition(|(links, _)| links.len() == 1);
        let canonical = components(count, simple.iter().map(|(links, above)| [links[0], *above]));
        let mut told = vec![Vec::new(); count];
        simple
            .iter()
            .for_each(|(links, above)| told[canonical[links[0].index()].index()].push(canonical[above.index()]));

        let (mut above, mut ticker) = (Vec::new(), budget.ticker());
        for role in (0..count as u32).map(Role) {
            let (mut seen, mut todo) = (HashSet::new(), vec![role]);
            while let Some(next) = todo.pop() {
                ticker.tick()?;
                if seen.insert(next) {
                    todo.extend(&told[next.index()]);
                }
            }
            above.push(Vec::from_iter(seen));
            above[role.index()].sort_unstable();
        }
        let empty = vec![Vec::new(); count];
        let (parts, excluded, irregular) = (empty.clone(), empty, Vec::new());
        let joined = ontology.joined.iter().map(|role| canonical[role.index()]).collect();
        let mut roles = Self { canonical, above, chains: vec![Vec::new(); count], irregular, joined, parts, excluded };
        roles.add_chains(chains, &told);
        roles.find_parts(budget)?;
        roles.exclude(&ontology.disjoint_roles, budget)?;
        Ok(roles)
    }

    /// A chain is regular if its role does not recur in it, other than as its first or its last link.
    fn add_chains(&mut self, mut chains: Vec<(Vec<Role>, Role)>, told: &[Vec<Role>]) {
        for (links, above) in &mut chains {
            links.iter_mut().chain([above]).for_each(|role| *role = self.canonical(*role));
        }
        chains.sort_unstable();
        chains.dedup();
        let inner = |(links, above): &(Vec<Role>, Role)| match links.as_slice() {
            [first, last] if first == above && last == above => Vec::new(),
            [first, rest @ ..] if first == above => rest.to_vec(),
            [rest @ .., last] if last == above => rest.to_vec(),
            all => all.to_vec(),
        };
        let by_chains = chains.iter().flat_map(|chain| inner(chain).into_iter().map(|link| [link, chain.1]));
        let by_hierarchy = (0..).zip(told).flat_map(|(below, above)| above.iter().map(move |&it| [Role(below), it]));
        let component = components(told.len(), by_chains.chain(by_hierarchy));
        for chain in chains {
            if inner(&chain).iter().any(|link| component[link.index()] == component[chain.1.index()]) {
                self.irregular.push(chain);
            } else {
                self.chains[chain.1.index()].push(chain.0);
            }
        }
    }

    fn find_parts(&mut self, budget: &Budget) -> Result<(), Stop> {
        let mut ticker = budget.ticker();
        for part in self.all().filter(|part| !self.chains[part.index()].is_empty()) {
            let others = || self.above[part.index()].iter().copied().filter(move |&other| other != part);
            let between = Vec::from_iter(others().filter(|other| !self.chains[other.index()].is_empty()));
            for whole in others() {
                ticker.tick()?;
                if !between.iter().any(|&other| other != whole && self.is_below(other, whole)) {
                    self.parts[whole.index()].push(part);
                }
            }
        }
        Ok(())
    }

    fn exclude(&mut self, pairs: &[[Role; 2]], budget: &Budget) -> Result<(), Stop> {
        let (mut told, mut ticker) = (self.excluded.clone(), budget.ticker());
        for &[left, right] in pairs {
            for [one, other] in [[left, right], [right, left]] {
                told[self.canonical(one).index()].push(self.canonical(other));
                told[self.inverse(one).index()].push(self.inverse(other));
            }
        }
        for (excluded, above) in self.excluded.iter_mut().zip(&self.above) {
            ticker.tick()?;
            excluded.extend(above.iter().flat_map(|role| &told[role.index()]));
        }
        Ok(())
    }

    pub fn all(&self) -> impl Iterator<Item = Role> + use<> {
        (0..self.canonical.len() as u32).map(Role)
    }

    pub fn canonical(&self, role: Role) -> Role {
        self.canonical[role.index()]
    }

    pub fn inverse(&self, role: Role) -> Role {
        self.canonical(role.inverse())
    }

    pub fn above(&self, role: Role) -> &[Role] {
        &self.above[role.index()]
    }

    pub fn is_below(&self, below: Role, above: Role) -> bool {
        below == above || self.above[below.index()].binary_search(&above).is_ok()
    }

    /// Whether only single edges make it.
    pub fn is_simple(&self, role: Role) -> bool {
        self.chains[role.index()].is_empty() && self.parts[role.index()].is_empty()
    }

    /// The chains that it takes to make all edges of these roles, and the irregular ones.
    pub fn chains_for(&self, roles: impl Iterator<Item = Role>) -> Vec<(Vec<Role>, Role)> {
        let (mut chains, mut seen) = (self.irregular.clone(), HashSet::new());
        let mut todo = Vec::from_iter(roles.chain(self.irregular.iter().flat_map(|chain| chain.0.iter().copied())));
        while let Some(role) = todo.pop() {
            // The chains of the inverse make the same edges.
            if seen.insert(role.min(self.inverse(role))) {
                todo.extend(self.chains[role.index()].iter().flatten().chain(&self.parts[role.index()]));
                chains.extend(self.chains[role.index()].iter().map(|links| (links.clone(), role)));
            }
        }
        chains
    }
}
