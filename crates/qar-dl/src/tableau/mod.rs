//! The search for a model: a chase on a graph, with decisions, merges and blocking.

mod blocking;
mod counting;
mod edges;
mod graph;
mod lemmas;
mod matching;
mod merge;
mod node;
mod propagate;
mod search;
mod values;
mod visit;

use std::collections::BTreeSet;

use hashbrown::{HashMap, HashSet};
use qar_budget::{Budget, Stop};
use smallvec::SmallVec;

pub(crate) use self::graph::{Graph, Why};
use self::matching::Instance;
pub(crate) use self::node::{Blocking, Edge, Id, Life, Sort};
use self::propagate::News;
pub(crate) use self::search::{Found, Reach, Task};
use self::values::Meet;
use crate::Role;
use crate::names::Names;
use crate::theory::{Lit, Theory};

/// A budget is checked after so many steps.
const STEPS_PER_CHECK: u64 = 1024;

type Reasons = SmallVec<[Why; 8]>;

/// What interrupts the work on a graph.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    /// [`Tableau::conflict`] has what contradicts.
    Clash,
    Stopped(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

/// Why a graph without a clash may be no model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Doubt {
    /// The values of the range with this number cannot be told.
    Range(usize),
    /// The rule with this number among [`Tableau::doubted_rules`] cannot be evaluated.
    Rule(usize),
    /// An invented individual is on a path of this role, whose chains are applied as rules.
    Chain(Role),
    /// A literal would have to be an individual.
    MixedMerge,
}

#[derive(Debug)]
pub(crate) struct Tableau<'a> {
    pub theory: Theory,
    pub graph: Graph,
    pub names: Names<'a>,
    pub budget: Budget,
    pub steps: u64,
    pub decided: u64,
    /// How many merges there were of nodes that are not invented, and how many edges of each role between such nodes.
    pub merges: u64,
    pub links: Vec<u64>,
    /// The roles of the edges that have left a data value.
    pub from_data: BTreeSet<Role>,
    /// Whether a value was left unnamed though its ranges are finite. That is a choice too.
    pub has_open_values: bool,
    pub doubted_rules: Vec<String>,
    /// What was added to the graph, and whose consequences are not drawn yet.
    news: Vec<News>,
    conflict: Vec<Why>,
    reach: Reach,
    /// How many tasks of the search's plan are done.
    cursor: usize,
    /// The literals that the plan tries for each node. They come before any other decision there.
    wishes: HashMap<Id, Vec<Lit>>,
    groups: u32,
    lemmas: HashSet<(Vec<Lit>, Option<Lit>)>,
    /// The values that some ranges have in common, if there are at most so many.
    extents: HashMap<(Vec<Lit>, usize), Meet>,
}

impl<'a> Tableau<'a> {
    pub fn new(theory: Theory, names: Names<'a>, budget: &Budget) -> Self {
        let (news, conflict, extents, doubted_rules) = Default::default();
        let (graph, budget, reach) = (Graph::new(), budget.clone(), Reach::Certain);
        Self {
            merges: 0,
            from_data: BTreeSet::new(),
            links: theory.roles.all().map(|_| 0).collect(),
            theory,
            graph,
            names,
            budget,
            steps: 0,
            decided: 0,
            has_open_values: false,
            doubted_rules,
            news,
            conflict,
            reach,
            cursor: 0,
            wishes: HashMap::new(),
            groups: 0,
            lemmas: HashSet::new(),
            extents,
        }
    }

    /// Counts so many steps of work.
    pub fn spend(&mut self, steps: usize) -> Result<(), Stop> {
        let before = self.steps;
        self.steps += steps as u64;
        let checks = self.steps / STEPS_PER_CHECK - before / STEPS_PER_CHECK;
        if checks == 0 {
            return Ok(());
        }
        self.budget.spend_checks(checks as usize - 1);
        self.budget.check()
    }

    fn clash<T>(&mut self, reasons: impl IntoIterator<Item = Why>) -> Result<T, Halt> {
        self.conflict.clear();
        self.conflict.extend(reasons);
        Err(Halt::Clash)
    }

    fn doubt(&mut self, doubt: Doubt) {
        self.graph.doubt.get_or_insert(doubt);
    }
}
