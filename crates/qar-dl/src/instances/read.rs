//! The rows that a graph has.

use hashbrown::HashMap;
use qar_budget::Stop;

use super::paths::Paths;
use super::{Pairs, Question, Retrieval};
use crate::Role;
use crate::names::Name;
use crate::tableau::{Id, Life, Tableau};
use crate::theory::Lit;

impl Retrieval<'_, '_> {
    /// The name's node and those that it was merged into, as long as the merges are certain.
    fn aliases(&self, name: Name) -> impl Iterator<Item = Id> {
        let graph = &self.tableau.graph;
        std::iter::successors(graph.node_named(name), |&id| match (!graph.is_alive(id)).then(|| graph[id].life) {
            Some(Life::Merged(into, why)) if graph.is_certain(why) => Some(into),
            _ => None,
        })
    }

    pub(super) fn has_for_sure(&self, name: Name, lit: Lit) -> bool {
        let graph = &self.tableau.graph;
        self.aliases(name).any(|alias| graph[alias].has(lit).is_some_and(|why| graph.is_certain(why)))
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

    /// Whether a row may start with a literal. That is rare, and literals are many.
    fn starts_with_data(&mut self, question: Question) -> bool {
        let Tableau { theory, from_data, .. } = &mut *self.tableau;
        match question {
            Question::Class(class) => theory[theory.recognised(self.classes[&class])].was_on_literal,
            Question::Role(role) => from_data.iter().any(|&edge| theory.can_start(edge, theory.roles.canonical(role))),
            Question::Same => false,
        }
    }

    /// Each name with the node that stands for it in the graph, or for `certain`.
    fn located(&self, names: &[Name], certain: bool) -> Vec<(Name, Id)> {
        let graph = &self.tableau.graph;
        let find = |name| match certain {
            true => self.aliases(name).last(),
            false => graph.node_named(name).map(|id| graph.find(id, &mut Vec::new())),
        };
        names.iter().filter_map(|&name| Some((name, find(name)?))).collect()
    }

    /// The rows that the graph has, or has for `certain`. It need only have those that start as one `among` these does.
    pub(super) fn read(&mut self, question: Question, among: Option<&Pairs>, certain: bool) -> Result<Pairs, Stop> {
        let mut names = among.map_or_else(|| self.individuals.clone(), |rows| rows.iter().map(|row| row[0]).collect());
        if among.is_none() && self.starts_with_data(question) {
            names.extend(self.tableau.graph.nodes.iter().filter(|node| node.is_data()).filter_map(|node| node.name));
        }
        names.dedup();
        let (graph, sources, mut rows) = (&self.tableau.graph, self.located(&names, certain), Pairs::new());
        match question {
            Question::Class(class) => {
                let lit = self.tableau.theory.recognised(self.classes[&class]);
                let has = |name, id| if certain { self.has_for_sure(name, lit) } else { graph[id].has(lit).is_some() };
                rows.extend(sources.iter().filter(|&&(name, id)| has(name, id)).map(|source| [source.0; 2]));
            }
            Question::Same => {
                // An individual that was merged from the start is in no other row, so its name needs this one.
                let merged = graph.ids().filter(|&id| certain && among.is_none() && !graph.is_alive(id));
                let merged = self.located(&Vec::from_iter(merged.filter_map(|id| graph[id].name)), true);
                rows.extend(merged.into_iter().filter_map(|(name, id)| Some([name, graph[id].name?])));
                let members = self.members(certain);
                for (name, id) in sources {
                    rows.extend(members.get(&id).into_iter().flatten().filter(|&&it| it < name).map(|&it| [name, it]));
                }
            }
            Question::Role(role) => {
                let (members, starts) = (self.members(certain), Vec::from_iter(sources.iter().map(|source| source.1)));
                for (index, end) in self.ends(self.tableau.theory.roles.canonical(role), &starts, certain)? {
                    let ends = members.get(&end).map_or(self.tableau.graph[end].name.as_slice(), Vec::as_slice);
                    rows.extend(ends.iter().map(|&end| [sources[index].0, end]));
                }
            }
        }
        self.tableau.spend(names.len() + rows.len())?;
        rows.sort_unstable();
        rows.dedup();
        Ok(rows)
    }

    /// The individuals that each node stands for, where that is more than its own.
    fn members(&self, certain: bool) -> HashMap<Id, Vec<Name>> {
        let (graph, mut members) = (&self.tableau.graph, HashMap::<Id, Vec<Name>>::new());
        for (name, id) in self.located(&self.individuals, certain) {
            if graph.node_named(name) != Some(id) {
                members.entry(id).or_insert_with(|| Vec::from_iter(graph[id].name)).push(name);
            }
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
            let edges = edges.filter(|edge| graph.is_alive(edge.to) && (!certain || graph.is_certain(edge.why)));
            ends.extend(edges.map(|edge| (index, edge.to)));
        }
        Ok(ends)
    }
}
