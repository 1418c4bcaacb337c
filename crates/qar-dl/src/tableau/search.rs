//! Decisions, and what is learnt when they fail.
//!
//! After a clash the search goes back to the last decision that the clash rests on, and denies it. It goes no further
//! back, so a clash about one individual leaves the work on all the others in place.

use hashbrown::{HashMap, HashSet};
use qar_budget::Stop;

use super::graph::Mark;
use super::{Halt, Id, Reasons, Sort, Tableau, Why};
use crate::theory::Lit;

/// About what a merge costs for each edge, with all that it sets off.
const STEPS_PER_MOVED_EDGE: u64 = 20;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Choice {
    /// The question of the search. It is never denied.
    Assumed,
    /// One of the node's elements has the literal. If that fails, none has.
    Has(Id, Lit),
    /// The two nodes have an element in common.
    Same([Id; 2]),
    Different([Id; 2]),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Decision {
    choice: Choice,
    pub mark: Mark,
    cursor: usize,
}

/// How far a search goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// It takes no decision.
    Certain,
    /// It looks only at the nodes that change, until the count of steps is this.
    Near(u64),
    /// It ends with a model.
    Whole,
}

/// What a search does when no node waits.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Task {
    /// Give the node this literal if it can have it.
    Try(Id, Lit),
    Visit(Id),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Found {
    /// No clash, as far as the search reached.
    Model,
    /// What was assumed is impossible.
    Clash,
    /// It is impossible with the decisions that were taken before it.
    Disturbed,
}

impl Tableau<'_> {
    fn open(&mut self, choice: Choice) -> Why {
        self.graph.decisions.push(Decision { choice, mark: self.graph.mark(), cursor: self.cursor });
        let about = if let Choice::Has(id, lit) = choice { Some((id, lit)) } else { None };
        self.graph.push_record(about, [self.graph.decisions.len() as u32; 2])
    }

    /// Leaves the rest of the present visit to a search that reaches further.
    pub(super) fn postpone(&mut self) -> bool {
        if self.graph.decisions.is_empty() {
            self.graph.undecided.extend(self.graph.queue.get(self.graph.visited));
        }
        false
    }

    /// Takes a decision, and says whether the search has more to do for it. It has not if the decision is out of its reach.
    pub(super) fn decide(&mut self, choice: Choice) -> Result<bool, Halt> {
        let moved = |pair: [Id; 2]| pair.iter().map(|&id| self.graph[id].edges.len() as u64).sum::<u64>();
        match (self.reach, choice) {
            (Reach::Certain, _) => return Ok(self.postpone()),
            (Reach::Near(most), Choice::Same(pair)) if self.steps + moved(pair) * STEPS_PER_MOVED_EDGE > most => {
                return Ok(self.postpone());
            }
            // What is added after a decision goes with it. So the caller comes again once all that is known is there.
            _ if !self.news.is_empty() => return Ok(true),
            _ => {}
        }
        self.decided += 1;
        let why = self.open(choice);
        match choice {
            Choice::Assumed => {}
            Choice::Has(id, lit) => self.single(id).and_then(|one| self.insert(one, lit, why))?,
            Choice::Same([left, right]) => {
                let (left, right) = (self.single(left)?, self.single(right)?);
                self.merge(left, right, &[why])?;
            }
            Choice::Different(pair) => self.separate(&pair, why)?,
        }
        Ok(true)
    }

    /// Looks for a model with a new individual that has these literals. Unless it finds one, it leaves no trace.
    pub fn suppose(&mut self, lits: &[Lit], plan: &[Task]) -> Result<(Found, Id), Stop> {
        let floor = self.graph.decisions.len();
        self.graph.has_touched_roots = false;
        let why = self.open(Choice::Assumed);
        let id = self.graph.add_node(Sort::Tree, None, 1, why);
        let begun = Lit::OF_TREES.iter().chain(lits).try_for_each(|&lit| self.add(id, lit, &[why]));
        Ok((self.go_on(begun, plan, Reach::Whole, floor + 1)?, id))
    }

    pub fn search(&mut self, plan: &[Task], reach: Reach) -> Result<Found, Stop> {
        self.go_on(Ok(()), plan, reach, 0)
    }

    /// The visits that make a model of what is certain. A root comes with its tree, since they clash most often.
    pub fn sweep(&mut self) -> Vec<Task> {
        let mut nodes = std::mem::take(&mut self.graph.undecided);
        let graph = &self.graph;
        let root = |id| std::iter::successors(Some(id), |&it| graph[it].parent).last();
        nodes.sort_by_cached_key(|&id| (root(id), id));
        nodes.dedup();
        self.graph.undecided = nodes;
        self.graph.undecided.iter().copied().map(Task::Visit).collect()
    }

    /// The first `floor` decisions are never denied.
    fn go_on(&mut self, mut state: Result<(), Halt>, plan: &[Task], reach: Reach, floor: usize) -> Result<Found, Stop> {
        (self.reach, self.cursor, self.wishes) = (reach, 0, HashMap::new());
        for task in plan {
            if let &Task::Try(id, lit) = task {
                self.wishes.entry(id).or_default().push(lit);
            }
        }
        loop {
            state = match state {
                Ok(()) => match self.step(plan) {
                    Ok(false) => return Ok(Found::Model),
                    result => result.map(drop),
                },
                Err(Halt::Stopped(stop)) => return Err(stop),
                Err(Halt::Clash) => {
                    self.news.clear();
                    let [first, last] = self.graph.levels(&self.conflict).map(|level| level as usize);
                    if last <= floor {
                        self.graph.undo(floor.saturating_sub(1), &self.theory);
                        return Ok(if first >= floor { Found::Clash } else { Found::Disturbed });
                    }
                    self.deny(last - 1)
                }
            }
        }
    }

    /// Says whether there was anything to do.
    fn step(&mut self, plan: &[Task]) -> Result<bool, Halt> {
        self.propagate()?;
        if matches!(self.reach, Reach::Near(most) if self.steps > most) && !self.graph.decisions.is_empty() {
            return Ok(false);
        }
        if let Some(&id) = self.graph.queue.get(self.graph.visited) {
            if !self.visit(id)? {
                self.graph.visited += 1;
            }
            return Ok(true);
        }
        if self.graph.decisions.is_empty() {
            self.graph.queue.clear();
            self.graph.visited = 0;
        }
        let Some(&task) = plan.get(self.cursor) else {
            return Ok(self.reach != Reach::Certain && self.apply_waiting()?
                || self.reach == Reach::Whole && (self.validate()? || self.choose_shared_value()?));
        };
        self.cursor += 1;
        match task {
            Task::Visit(id) => self.graph.enqueue(id),
            Task::Try(id, lit) => drop(self.try_lit(self.graph.find(id, &mut Reasons::new()), lit)?),
        }
        Ok(true)
    }

    fn try_lit(&mut self, id: Id, lit: Lit) -> Result<bool, Halt> {
        Ok(self.graph[id].has(lit).is_none() && self.refuted(id, lit).is_none() && self.decide(Choice::Has(id, lit))?)
    }

    /// Tries a literal that the plan has for the node, if one is open.
    pub(super) fn try_wish(&mut self, id: Id) -> Result<bool, Halt> {
        let is_open = |lit: &&Lit| self.graph[id].has(**lit).is_none() && self.graph[id].has(!**lit).is_none();
        let wish = self.wishes.get(&id).and_then(|wishes| wishes.iter().find(is_open));
        wish.copied().map_or(Ok(false), |lit| self.try_lit(id, lit))
    }

    /// Takes back the decision at this depth, and states its contrary.
    fn deny(&mut self, depth: usize) -> Result<(), Halt> {
        let Decision { choice, mark, cursor } = self.graph.decisions[depth];
        let (mut todo, mut seen, mut cut) = (std::mem::take(&mut self.conflict), HashSet::new(), Vec::new());
        while let Some(why) = todo.pop() {
            if seen.insert(why) {
                match (why.0 as usize).cmp(&mark.records) {
                    std::cmp::Ordering::Less => cut.push(why),
                    _ => todo.extend(self.graph.premises(why)),
                }
            }
        }
        self.spend(seen.len())?;
        self.graph.undo(depth, &self.theory);
        self.cursor = cursor;
        match choice {
            Choice::Assumed => Ok(()),
            Choice::Has(id, lit) => {
                self.theory[lit].failures += 1;
                self.learn_clash(id, lit, &cut);
                self.add(id, !lit, &cut)
            }
            Choice::Same(pair) => {
                let why = self.graph.record(None, &cut);
                self.separate(&pair, why)
            }
            Choice::Different([left, right]) => self.merge(left, right, &cut),
        }
    }
}
