//! Which ground terms some equations make equal, and which of the equations it takes.

use std::collections::VecDeque;

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};
use qar_term::{Term, TermBank};

/// The two sides.
pub(super) type Equation = [Term; 2];

/// A union-find in which the least term of a class is its root.
#[derive(Debug, Default)]
pub(super) struct Classes {
    parents: HashMap<Term, Term>,
}

impl Classes {
    pub fn new(bank: &mut TermBank, equations: &[Equation], ticker: &mut Ticker<'_>) -> Result<Self, Stop> {
        let mut classes = Self::default();
        // A merge can change what the arguments of an earlier equation stand for.
        let mut has_merged = true;
        while std::mem::take(&mut has_merged) {
            for equation in equations {
                ticker.tick()?;
                let mut sides = equation.map(|side| classes.normal(bank, side));
                if sides[0] != sides[1] {
                    sides.sort_by_key(|&side| (bank.depth(side), side));
                    classes.parents.insert(sides[1], sides[0]);
                    has_merged = true;
                }
            }
        }
        Ok(classes)
    }

    /// The form that a term or an atom shares with all that are equal to it.
    pub fn normal(&mut self, bank: &mut TermBank, whole: Term) -> Term {
        if self.parents.is_empty() {
            return whole;
        }
        let (mut terms, mut forms) = (Vec::new(), HashMap::new());
        bank.for_each_subterm(whole, |term| terms.push(term));
        terms.sort_by_key(|&term| bank.depth(term));
        for term in terms {
            let arguments = Vec::from_iter(bank.args(term).iter().map(|argument| forms[argument]));
            let rebuilt = bank.head(term).map_or(term, |symbol| bank.app(symbol, &arguments));
            forms.insert(term, self.root(rebuilt));
        }
        forms[&whole]
    }

    pub fn are_equal(&mut self, bank: &mut TermBank, [left, right]: Equation) -> bool {
        self.normal(bank, left) == self.normal(bank, right)
    }

    fn root(&mut self, mut term: Term) -> Term {
        while let Some(&parent) = self.parents.get(&term) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            self.parents.insert(term, grandparent);
            term = grandparent;
        }
        term
    }
}

/// The positions of some `equations` from which the `goal` follows, none of them idle. It must follow from them all.
pub(super) fn reasons(
    bank: &mut TermBank,
    equations: &[Equation],
    goal: Equation,
    ticker: &mut Ticker<'_>,
) -> Result<Vec<usize>, Stop> {
    if let Some(chain) = shortest_chain(equations, goal, ticker)? {
        return Ok(chain);
    }
    // Equals must be put for equals inside a function term. That is rare, so each equation is simply tried.
    let mut kept = Vec::from_iter(0..equations.len());
    for tried in (0..equations.len()).rev() {
        let others = Vec::from_iter(kept.iter().filter(|&&at| at != tried).map(|&at| equations[at]));
        if Classes::new(bank, &others, ticker)?.are_equal(bank, goal) {
            kept.remove(tried);
        }
    }
    Ok(kept)
}

/// The positions of equations that lead from one term to the other, in that order.
fn shortest_chain(
    equations: &[Equation],
    [start, end]: Equation,
    ticker: &mut Ticker<'_>,
) -> Result<Option<Vec<usize>>, Stop> {
    if start == end {
        return Ok(Some(Vec::new()));
    }
    let mut neighbours = HashMap::<Term, Vec<(Term, usize)>>::new();
    for (position, &[left, right]) in equations.iter().enumerate() {
        ticker.tick()?;
        neighbours.entry(left).or_default().push((right, position));
        neighbours.entry(right).or_default().push((left, position));
    }
    // For each term that is reached, the next term on the way to the end, and the equation between the two.
    let (mut onward, mut todo) = (HashMap::new(), VecDeque::from([end]));
    while let Some(term) = todo.pop_front() {
        for (neighbour, position) in neighbours.remove(&term).unwrap_or_default() {
            if neighbour != end && onward.try_insert(neighbour, (term, position)).is_ok() {
                todo.push_back(neighbour);
            }
        }
    }
    let links = std::iter::successors(onward.get(&start), |(next, _)| onward.get(next));
    Ok(onward.contains_key(&start).then(|| links.map(|&(_, position)| position).collect()))
}
