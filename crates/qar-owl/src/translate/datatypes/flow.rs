//! Where data values can go. It errs on the side of "can".

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use qar_budget::{Budget, Stop};
use qar_term::Constant;

use crate::model::Id;
use crate::translate::Source;

/// A place that has values.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Node {
    Column {
        predicate: Arc<str>,
        arity: usize,
        index: usize,
    },
    /// The values that axioms invent for a property, and those that they may be merged with.
    Invented(Id),
    /// A variable of a SWRL rule.
    Variable(Source, Id),
    /// A variable of a statement in another format.
    Foreign(usize),
    /// What a variable takes that nothing binds.
    Anything,
}

/// What a value may have to differ from. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::translate) enum Comparison {
    /// The other values that are invented for its individual.
    Counted,
    /// All other values of its individual.
    Disjoint,
    /// The values of all individuals with a name.
    Named,
    /// Any value.
    Joined,
}

#[derive(Debug, Default)]
pub(super) struct Flow {
    forward: BTreeMap<Node, BTreeSet<Node>>,
    backward: BTreeMap<Node, BTreeSet<Node>>,
    /// The constants that statements put somewhere, and those that built-ins compute.
    pub(super) stated: BTreeMap<Node, BTreeSet<Constant>>,
    /// Where values are invented, and by which axiom if it is one.
    pub(super) inventors: BTreeMap<Node, Option<Source>>,
    pub(super) comparisons: BTreeMap<Node, Comparison>,
    /// Groups of places whose values may be made one.
    merges: Vec<Vec<Node>>,
}

fn reach(edges: &BTreeMap<Node, BTreeSet<Node>>, mut todo: Vec<Node>, budget: &Budget) -> Result<BTreeSet<Node>, Stop> {
    let (mut reached, mut ticker) = (BTreeSet::new(), budget.ticker());
    while let Some(node) = todo.pop() {
        ticker.tick()?;
        if reached.insert(node.clone()) {
            todo.extend(edges.get(&node).into_iter().flatten().cloned());
        }
    }
    Ok(reached)
}

impl Flow {
    pub(super) fn link(&mut self, from: Node, to: Node) {
        self.backward.entry(to.clone()).or_default().insert(from.clone());
        self.forward.entry(from).or_default().insert(to);
    }

    /// Says whether the value is new there.
    pub(super) fn state(&mut self, node: Node, value: Constant) -> bool {
        self.stated.entry(node).or_default().insert(value)
    }

    pub(super) fn invent(&mut self, node: Node, source: Option<Source>) {
        self.inventors.entry(node).or_insert(source);
    }

    pub(super) fn compare(&mut self, node: Node, comparison: Comparison) {
        let known = self.comparisons.entry(node).or_insert(comparison);
        *known = comparison.max(*known);
    }

    pub(super) fn merge(&mut self, group: Vec<Node>) {
        self.merges.push(group);
    }

    /// An invented value that is merged with another takes that one wherever it has gone itself.
    pub(super) fn close(&mut self, budget: &Budget) -> Result<(), Stop> {
        let mut links = Vec::new();
        for group in std::mem::take(&mut self.merges) {
            let sources = self.upstream(group.clone(), budget)?;
            for inventor in sources.into_iter().filter(|node| self.inventors.contains_key(node)) {
                links.extend(group.iter().map(|member| (member.clone(), inventor.clone())));
            }
        }
        links.into_iter().for_each(|(from, to)| self.link(from, to));
        Ok(())
    }

    /// These places, and all whose values can come to them.
    pub(super) fn upstream(&self, nodes: Vec<Node>, budget: &Budget) -> Result<BTreeSet<Node>, Stop> {
        reach(&self.backward, nodes, budget)
    }

    /// This place, and all that its values can come to.
    pub(super) fn downstream(&self, node: &Node, budget: &Budget) -> Result<BTreeSet<Node>, Stop> {
        reach(&self.forward, vec![node.clone()], budget)
    }
}
