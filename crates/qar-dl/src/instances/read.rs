//! The rows that a graph has.

use hashbrown::HashMap;
use qar_budget::Stop;

use super::paths::Paths;
use super::{Pairs, Question, Retrieval};
use crate::Role;
use crate::names::Name;
use crate::tableau::{Id, Life, Tableau, Why};
use crate::theory::Lit;

impl Retrieval<'_, '_> {
    /// The node of a name that starts a row.
    pub(super) fn node(&self, name: Name) -> Id {
        self.tableau.graph.node_named(name).unwrap_or(Id(0))
    }

    /// The name's node and those that it was merged into, as long as the merges are certain.
    fn aliases(&self, name: Name) -> impl Iterator<Item = Id> {
        let graph = &self.tableau.graph;
        std::iter::successors(Some(self.node(name)), |&id| match (!graph.is_alive(id)).then(|| graph[id].life) {
            Some(Life::Merged(into, Why::CERTAIN)) => Some(into),
            _ => None,
        })
    }

    pub(super) fn has_for_sure(&self, name: Name, lit: Lit) -> bool {
        self.aliases(name).any(|alias| self.tableau.graph[alias].has(lit) == Some(Why::CERTAIN))
    }

    /// A number that grows whenever the question may have got a row. Paths are not watched.
    pub(super) fn version(&self, question: Question) -> Option<u64> {
        let Tableau { theory, merges, links, .. } = &*self.tableau;
        let additions = match question {
            Question::Class(class) => theory[theory.recognised(self.classes[&class])].additions,
            Question::Role(role) => {
                let role = Some(theory.roles.canonical(role)).filter(|&role| theory.roles.is_simple(role))?;
                theory
                    .roles
                    .all()
                    .filter(|&below| theory.roles.is_below(below, role))
                    .map(|below| links[below.index()])
                    .sum()
            }
            Question::Same => 0,
        };
        Some(merges + additions)
    }

    /// The rows that the graph has, or has for `certain`. It need only have those that start as one `among` these does.
    pub(super) fn read(&mut self, question: Question, among: Option<&Pairs>, certain: bool) -> Result<Pairs, Stop> {
        let graph = &self.tableau.graph;
        let literals = graph.nodes.iter().filter(|node| node.is_data()).filter_map(|node| node.name);
        let mut sources: Vec<Name> = match among {
            Some(rows) => rows.iter().map(|row| row[0]).collect(),
            None if self.of_individuals.contains(&question) => self.individuals.clone(),
            None => self.individuals.iter().copied().chain(literals).collect(),
        };
        sources.dedup();
        let find = |name| match self.aliases(name).last() {
            Some(id) if certain => id,
            _ => graph.find(self.node(name), &mut Vec::new()),
        };
        let mut rows = Pairs::new();
        match question {
            Question::Class(class) => {
                let lit = self.tableau.theory.recognised(self.classes[&class]);
                let has =
                    |name| if certain { self.has_for_sure(name, lit) } else { graph[find(name)].has(lit).is_some() };
                rows.extend(sources.iter().filter(|&&name| has(name)).map(|&name| [name; 2]));
            }
            Question::Same => {
                // An individual that was merged from the start is in no other row, so its name needs this one.
                let merged = graph.nodes.iter().filter(|node| certain && among.is_none() && !node.is_alive());
                rows.extend(merged.filter_map(|node| Some([node.name?, graph[find(node.name?)].name?])));
                let members = self.members(find);
                for &name in &sources {
                    rows.extend(
                        members.get(&find(name)).into_iter().flatten().filter(|&&it| it < name).map(|&it| [name, it]),
                    );
                }
            }
            Question::Role(role) => {
                let (members, starts) = (self.members(find), Vec::from_iter(sources.iter().map(|&name| find(name))));
                for (index, end) in self.ends(self.tableau.theory.roles.canonical(role), &starts, certain)? {
                    let ends = members.get(&end).map_or(self.tableau.graph[end].name.as_slice(), Vec::as_slice);
                    rows.extend(ends.iter().map(|&end| [sources[index], end]));
                }
            }
        }
        self.tableau.spend(sources.len() + rows.len())?;
        rows.sort_unstable();
        rows.dedup();
        Ok(rows)
    }

    /// The individuals that each node stands for, where that is more than its own.
    fn members(&self, find: impl Fn(Name) -> Id) -> HashMap<Id, Vec<Name>> {
        let mut members = HashMap::<Id, Vec<Name>>::new();
        for &name in self.individuals.iter().filter(|&&name| find(name) != self.node(name)) {
            members
                .entry(find(name))
                .or_insert_with_key(|&own| Vec::from_iter(self.tableau.graph[own].name))
                .push(name);
        }
        members
    }

    /// For each start, by its index, the nodes that the role links it to.
    fn ends(&mut self, role: Role, starts: &[Id], certain: bool) -> Result<Vec<(usize, Id)>, Stop> {
        let Tableau { graph, theory, .. } = &mut *self.tableau;
        if !theory.roles.is_simple(role) {
            let states = [theory.along(&[role], self.goal), self.goal];
            return Paths::new(self.tableau, certain).ends(starts, states);
        }
        let mut ends = Vec::new();
        for (index, &start) in starts.iter().enumerate() {
            let edges = graph[start].edges.iter().filter(|edge| theory.roles.is_below(edge.role, role));
            let edges = edges.filter(|edge| graph.is_alive(edge.to) && (edge.why == Why::CERTAIN || !certain));
            ends.extend(edges.map(|edge| (index, edge.to)));
        }
        Ok(ends)
    }
}
