//! Finds the values for which a part of a formula holds, a table at a time.
//!
//! A *branch* is a table of values for some variables, and the parts that must hold as well. A part whose variables
//! all have values is a *test*, and strikes out rows. If no test is left, the cheapest other part gives values to
//! more variables: mostly an atom, by a join. Only a variable that no atom guards runs through all elements. A
//! variable is dropped as soon as nothing needs it, so a long chain of atoms costs the sum of its joins.
//!
//! A quantifier starts a *task* of its own, on a stack. Its table has only the quantifier's free variables, so a
//! variable that is bound twice is never confused.

use std::collections::VecDeque;
use std::rc::Rc;

use qar_budget::{Stop, Ticker};
use qar_term::{Term, Var};

use super::atoms::{Joined, Meanings};
use super::parts::{Part, Parts, Shape};
use super::rows::{Table, pick};

/// Up to so many rows, trying every element is better than splitting into cases that guard nothing.
const FEW_ROWS: usize = if cfg!(test) { 4 } else { 1 << 16 };

/// The cost of a part that may try every element: above that of any join.
const LAST_RESORT: usize = usize::MAX - 1;

#[derive(Clone)]
struct Branch {
    table: Rc<Table>,
    /// The parts whose variables all have values. Atoms come first, since they are cheap.
    tests: VecDeque<Part>,
    /// The other parts.
    open: Vec<Part>,
}

/// The search for the rows of `found`. They are those that some branch leads to.
struct Task {
    branches: Vec<Branch>,
    found: Table,
    /// If the task only tests rows, how many there are. It ends once all have passed.
    most: Option<usize>,
}

/// What a branch does with the rows that a task has found for it.
enum Use {
    Keep,
    Discard,
    /// The rows that were found need this part too, and the others need its negation.
    Decide(Part),
    Join,
}

/// How an open part gives values to its variables.
enum Generator {
    Atom(Term),
    /// The body of an existential quantifier.
    Body(Part),
    /// The part holds just if all parts of one of these cases do.
    Cases(Vec<Vec<Part>>),
}

pub(super) struct Search<'a, 'm> {
    pub parts: &'a Parts<'a>,
    pub meanings: &'a mut Meanings<'m>,
    pub ticker: Ticker<'a>,
}

impl Search<'_, '_> {
    /// The values of the `wanted` variables, which are sorted, in all ways to extend a row so that the part holds.
    pub fn solutions(&mut self, table: Table, part: Part, wanted: Vec<Var>) -> Result<Table, Stop> {
        let mut task = self.task(table, part, wanted)?;
        let mut waiting: Vec<(Task, Branch, Use)> = Vec::new();
        loop {
            self.ticker.tick()?;
            let is_complete = task.most == Some(task.found.rows.len());
            if let Some(branch) = task.branches.pop().filter(|_| !is_complete) {
                if let Some((inner, branch, usage)) = self.advance(&mut task, branch)? {
                    waiting.push((std::mem::replace(&mut task, inner), branch, usage));
                }
                continue;
            }
            let Some((outer, branch, usage)) = waiting.pop() else { return Ok(task.found) };
            let inner = std::mem::replace(&mut task, outer);
            self.resume(&mut task, branch, usage, inner.found)?;
        }
    }

    fn task(&mut self, table: Table, part: Part, wanted: Vec<Var>) -> Result<Task, Stop> {
        let most = (wanted == table.variables).then_some(table.rows.len());
        let start = Branch { table: Rc::new(table), tests: VecDeque::new(), open: Vec::new() };
        Ok(Task { branches: vec![self.with(start, vec![part])?], found: Table::empty(wanted), most })
    }

    /// The branch with these further parts, and with their conjunctions taken apart.
    fn with(&mut self, mut branch: Branch, mut todo: Vec<Part>) -> Result<Branch, Stop> {
        todo.reverse();
        while let Some(part) = todo.pop() {
            self.ticker.tick()?;
            match self.parts.shape(part) {
                Shape::All(parts) => todo.extend(parts.into_iter().rev()),
                _ if self.unbound(&branch, part).next().is_some() => branch.open.push(part),
                Shape::Atom(..) => branch.tests.push_front(part),
                _ => branch.tests.push_back(part),
            }
        }
        Ok(branch)
    }

    fn unbound(&self, branch: &Branch, part: Part) -> impl Iterator<Item = Var> {
        self.parts.free(part).iter().copied().filter(|&variable| !branch.table.binds(variable))
    }

    /// The variables that the task or an open part needs, sorted.
    fn needed(&self, task: &Task, branch: &Branch) -> Vec<Var> {
        let mut needed = task.found.variables.clone();
        needed.extend(branch.open.iter().flat_map(|&part| self.parts.free(part)));
        needed.sort_unstable();
        needed.dedup();
        needed
    }

    /// Takes one step on a branch. It returns a task if the branch must wait for one.
    fn advance(&mut self, task: &mut Task, mut branch: Branch) -> Result<Option<(Task, Branch, Use)>, Stop> {
        if branch.table.rows.is_empty() {
            return Ok(None);
        }
        if let Some(test) = branch.tests.pop_front() {
            return self.test(task, branch, test);
        }
        let needed = self.needed(task, &branch);
        if branch.table.columns(&needed).len() < branch.table.variables.len() {
            branch.table = Rc::new(branch.table.project(&needed, &mut self.ticker)?);
        }
        if let Some((place, generator)) = self.cheapest(&branch)? {
            return self.generate(task, branch, place, generator);
        }
        match self.unguarded(&branch, &needed) {
            Some(variable) => {
                let joined = self.meanings.join_domain(&branch.table, variable, &needed, &mut self.ticker)?;
                self.go_on(task, branch.clone(), branch, joined)?;
            }
            None => task.found.absorb(&branch.table, &mut self.ticker)?,
        }
        Ok(None)
    }

    fn test(&mut self, task: &mut Task, mut branch: Branch, test: Part) -> Result<Option<(Task, Branch, Use)>, Stop> {
        let (inner, usage) = match self.parts.shape(test) {
            Shape::Atom(atom, truth) => {
                branch.table = Rc::new(self.meanings.filter(&branch.table, atom, truth, &mut self.ticker)?);
                task.branches.push(branch);
                return Ok(None);
            }
            Shape::All(_) => (test, Use::Keep),
            Shape::Any(_) => (!test, Use::Discard),
            Shape::Alike(left, right) => (left, Use::Decide(right)),
            Shape::Exists(_, body) => (body, Use::Keep),
            Shape::Never(body) => (body, Use::Discard),
        };
        let table = branch.table.project(self.parts.free(test), &mut self.ticker)?;
        let wanted = table.variables.clone();
        Ok(Some((self.task(table, inner, wanted)?, branch, usage)))
    }

    /// The open part that is likely to add the fewest rows, with its place, if any can give values.
    fn cheapest(&mut self, branch: &Branch) -> Result<Option<(usize, Generator)>, Stop> {
        let (mut best, mut least) = (None, usize::MAX);
        for (place, &part) in branch.open.iter().enumerate() {
            self.ticker.tick()?;
            let Some(generator) = self.generator(part) else { continue };
            if let Some(cost) = self.cost(branch, part, &generator)?.filter(|&cost| cost < least) {
                (best, least) = (Some((place, generator)), cost);
            }
            if least <= 1 {
                break;
            }
        }
        Ok(best)
    }

    fn generator(&self, part: Part) -> Option<Generator> {
        Some(match self.parts.shape(part) {
            Shape::Atom(_, false) | Shape::Never(_) => return None,
            Shape::Atom(atom, true) => Generator::Atom(atom),
            Shape::Exists(_, body) => Generator::Body(body),
            Shape::All(parts) => Generator::Cases(vec![parts]),
            Shape::Any(parts) => Generator::Cases(parts.into_iter().map(|part| vec![part]).collect()),
            Shape::Alike(left, right) => Generator::Cases(vec![vec![left, right], vec![!left, !right]]),
        })
    }

    /// A guess at the rows that an open part makes of each row. There is none if it had better wait.
    fn cost(&mut self, branch: &Branch, part: Part, generator: &Generator) -> Result<Option<usize>, Stop> {
        let (rows, size) = (branch.table.rows.len(), self.meanings.size);
        let is_guarded = self.unbound(branch, part).all(|variable| self.parts.guarded(part).contains(&variable));
        let is_linked = self.unbound(branch, part).count() < self.parts.free(part).len();
        Ok(match *generator {
            Generator::Atom(atom) => self.meanings.fan_out(&branch.table, atom, &mut self.ticker)?,
            // More than a typical join, and less than a product.
            _ if is_guarded && is_linked => Some(size.isqrt() + 1),
            _ if is_guarded => Some(size + 1),
            _ if rows == 1 || rows.saturating_mul(size) <= FEW_ROWS => None,
            Generator::Cases(_) => Some(LAST_RESORT - 1),
            Generator::Body(_) => Some(LAST_RESORT),
        })
    }

    /// A variable without a value. One below a function goes first, since `y = f(x)` then gives `y`.
    fn unguarded(&self, branch: &Branch, needed: &[Var]) -> Option<Var> {
        let below_function = |&part: &Part| match self.parts.shape(part) {
            Shape::Atom(atom, _) => self.meanings.pattern(&branch.table, self.meanings.bank.args(atom)).hidden,
            _ => None,
        };
        let any = || needed.iter().copied().find(|&variable| !branch.table.binds(variable));
        branch.open.iter().find_map(below_function).or_else(any)
    }

    /// Lets the open part at this place give values to its variables.
    fn generate(
        &mut self,
        task: &mut Task,
        before: Branch,
        place: usize,
        generator: Generator,
    ) -> Result<Option<(Task, Branch, Use)>, Stop> {
        let mut branch = before.clone();
        let part = branch.open.remove(place);
        match generator {
            Generator::Atom(atom) => {
                // The join passes over a function of variables without values, so the atom must be tested later.
                if self.meanings.pattern(&branch.table, self.meanings.bank.args(atom)).hidden.is_some() {
                    branch.open.push(part);
                }
                let wanted = self.needed(task, &branch);
                let joined = self.meanings.join_atom(&branch.table, atom, &wanted, &mut self.ticker)?;
                self.go_on(task, before, branch, joined)?;
            }
            Generator::Body(body) => {
                let (free, needed) = (self.parts.free(part), self.needed(task, &branch));
                let is_wanted =
                    |variable: &Var| branch.table.binds(*variable) || needed.binary_search(variable).is_ok();
                let wanted = free.iter().copied().filter(is_wanted).collect();
                let table = branch.table.project(free, &mut self.ticker)?;
                return Ok(Some((self.task(table, body, wanted)?, branch, Use::Join)));
            }
            Generator::Cases(cases) => {
                for case in cases.into_iter().rev() {
                    task.branches.push(self.with(branch.clone(), case)?);
                }
            }
        }
        Ok(None)
    }

    /// Goes on after a join: with its result as in `after`, and later with the rows that it left, as `before`.
    fn go_on(&mut self, task: &mut Task, before: Branch, after: Branch, joined: Joined) -> Result<(), Stop> {
        if !joined.rest.rows.is_empty() {
            task.branches.push(Branch { table: Rc::new(joined.rest), ..before });
        }
        let next = Branch { table: Rc::new(joined.table), tests: after.tests, open: Vec::new() };
        task.branches.push(self.with(next, after.open)?);
        Ok(())
    }

    fn resume(&mut self, task: &mut Task, branch: Branch, usage: Use, found: Table) -> Result<(), Stop> {
        let cases = match usage {
            Use::Keep => vec![(true, vec![])],
            Use::Discard => vec![(false, vec![])],
            Use::Decide(part) => vec![(true, vec![part]), (false, vec![!part])],
            Use::Join => return self.join_found(task, branch, &found),
        };
        let (columns, mut key) = (branch.table.columns(&found.variables), Vec::new());
        let mut sides = Vec::new();
        for (is_found, parts) in cases {
            let is_on_this_side = |row: &[_]| found.rows.contains(pick(row, &columns, &mut key)) == is_found;
            let table = branch.table.filter(is_on_this_side, &mut self.ticker)?;
            sides.extend((!table.rows.is_empty()).then_some((Rc::new(table), parts)));
        }
        // The last side takes the branch itself, so that a long list of tests is not copied at each of them.
        let branches = std::iter::repeat_n(branch, sides.len());
        for ((table, parts), branch) in sides.into_iter().zip(branches) {
            task.branches.push(self.with(Branch { table, ..branch }, parts)?);
        }
        Ok(())
    }

    fn join_found(&mut self, task: &mut Task, mut branch: Branch, found: &Table) -> Result<(), Stop> {
        let wanted = self.needed(task, &branch);
        while !branch.table.rows.is_empty() {
            let Joined { table, rest } = self.meanings.join_table(&branch.table, found, &wanted, &mut self.ticker)?;
            let next = Branch { table: Rc::new(table), tests: VecDeque::new(), open: Vec::new() };
            task.branches.push(self.with(next, branch.open.clone())?);
            branch.table = Rc::new(rest);
        }
        Ok(())
    }
}
