//! The normal form: constants folded, and each quantifier block as far inside as it goes in one piece.
//!
//! The proof checker computes the same form with its own code, so a change here is a change of the proof format.

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};
use qar_term::{Term, TermBank, Var};

use super::graph::{Graph, Kind, Occurrence, Origin};
use super::set::OrderedSet;
use crate::{Formula, Node};

/// Variables from here on stand for those of an inner block while it joins an outer one.
const INNER: usize = 1 << 30;

pub(super) struct Normaliser<'a> {
    pub graph: &'a mut Graph,
    pub ticker: Ticker<'a>,
    pub statement: u32,
}

/// A disjunction or conjunction whose operands are being quantified, from left to right.
struct Frame {
    whole: Occurrence,
    operands: Vec<Occurrence>,
    done: usize,
}

impl Normaliser<'_> {
    pub fn formula(&mut self, bank: &mut TermBank, formula: &Formula) -> Result<Occurrence, Stop> {
        let mut done: Vec<Occurrence> = Vec::with_capacity(formula.nodes().len());
        for (_, node) in formula.nodes() {
            self.ticker.tick()?;
            let of = |id: &crate::NodeId| done[id.index()].clone();
            let block = |variables: &[Var]| variables.iter().map(|&var| Term::from(var)).collect();
            let normal = match node {
                Node::Atom(atom) => self.atom(bank, *atom),
                Node::Not(body) => !of(body),
                Node::And(parts) => self.and(parts.iter().map(of)),
                Node::Or(parts) => self.or(parts.iter().map(of)),
                Node::Implies(left, right) => self.or([!of(left), of(right)]),
                Node::Iff(left, right) => {
                    let both = [self.or([!of(left), of(right)]), self.or([!of(right), of(left)])];
                    self.and(both)
                }
                Node::Forall(variables, body) => self.forall(&block(variables), of(body))?,
                Node::Exists(variables, body) => !self.forall(&block(variables), !of(body))?,
            };
            done.push(normal);
        }
        Ok(done.swap_remove(formula.root().index()))
    }

    pub fn atom(&mut self, bank: &mut TermBank, atom: Term) -> Occurrence {
        self.graph.atom(bank, atom, origin(self.statement))
    }

    pub fn or(&mut self, parts: impl IntoIterator<Item = Occurrence>) -> Occurrence {
        match simplify(parts).as_deref() {
            None => Occurrence::truth(true),
            Some([only]) => only.clone(),
            Some(parts) => self.graph.clause(parts.iter().cloned(), |_| false, origin(self.statement)),
        }
    }

    pub fn and(&mut self, parts: impl IntoIterator<Item = Occurrence>) -> Occurrence {
        !self.or(parts.into_iter().map(|part| !part))
    }

    /// The universal closure.
    pub fn close(&mut self, body: Occurrence) -> Result<Occurrence, Stop> {
        self.forall(&body.arguments.iter().copied().collect(), body)
    }

    fn forall(&mut self, block: &OrderedSet<Term>, body: Occurrence) -> Result<Occurrence, Stop> {
        let mut known: HashMap<Occurrence, Occurrence> = HashMap::new();
        let mut frames: Vec<Frame> = Vec::new();
        let mut next = body;
        loop {
            self.ticker.tick()?;
            let mut result = match self.graph.kind(&next) {
                _ if !next.arguments.iter().any(|variable| block.has(variable)) => next,
                Kind::Literal(_) | Kind::Exists => self.bind(block, [next]),
                Kind::Forall => self.join_blocks(block, &next),
                _ if known.contains_key(&next) => known[&next].clone(),
                kind => {
                    let operands = match kind {
                        Kind::Or => self.components(block, &next)?,
                        _ => self.graph.operands(&next).collect(),
                    };
                    let whole = std::mem::replace(&mut next, operands[0].clone());
                    frames.push(Frame { whole, operands, done: 0 });
                    continue;
                }
            };
            next = loop {
                let Some(mut frame) = frames.pop() else { return Ok(result) };
                frame.operands[frame.done] = result;
                frame.done += 1;
                if let Some(operand) = frame.operands.get(frame.done).cloned() {
                    frames.push(frame);
                    break operand;
                }
                result = if frame.whole.positive { self.or(frame.operands) } else { self.and(frame.operands) };
                if !frames.is_empty() {
                    known.insert(frame.whole, result.clone());
                }
            };
        }
    }

    fn bind(&mut self, block: &OrderedSet<Term>, parts: impl IntoIterator<Item = Occurrence>) -> Occurrence {
        self.graph.clause(parts, |variable| block.has(&variable), origin(self.statement))
    }

    /// `∀x̄ ∀ȳ A` becomes `∀x̄ȳ A`.
    fn join_blocks(&mut self, block: &OrderedSet<Term>, inner: &Occurrence) -> Occurrence {
        let subformula = self.graph[inner.id].clone();
        let fresh = (subformula.free..subformula.origins.len()).map(|index| Term::var(INNER + index));
        let terms: Vec<Term> = inner.arguments.iter().copied().chain(fresh).collect();
        let inner_index = |variable: Term| variable.as_var()?.index().checked_sub(INNER);
        let outer_origin = origin(self.statement);
        self.graph.clause(
            subformula.parts.iter().map(|part| part.within(true, &terms)),
            |variable| inner_index(variable).is_some() || block.has(&variable),
            |variable| inner_index(variable).map_or_else(|| outer_origin(variable), |index| subformula.origins[index]),
        )
    }

    /// The disjuncts, at least one, with each group that the block's variables connect bound as one.
    fn components(&mut self, block: &OrderedSet<Term>, whole: &Occurrence) -> Result<Vec<Occurrence>, Stop> {
        let Some(parts) = simplify(self.disjuncts(whole)?) else { return Ok(vec![Occurrence::truth(true)]) };
        let mut leaders: Vec<usize> = (0..parts.len()).collect();
        let mut holders = vec![None; block.len()];
        for (index, part) in parts.iter().enumerate() {
            for variable in part.arguments.iter().filter_map(|variable| block.place(variable)) {
                let holder = leader(&mut leaders, *holders[variable].get_or_insert(index));
                let own = leader(&mut leaders, index);
                leaders[holder.max(own)] = holder.min(own);
            }
        }
        let mut order: Vec<_> = (0..parts.len()).map(|index| (leader(&mut leaders, index), index)).collect();
        order.sort_unstable();
        let groups = order.chunk_by(|left, right| left.0 == right.0).map(|group| match group {
            [(_, only)] => parts[*only].clone(),
            _ => self.bind(block, group.iter().map(|&(_, index)| parts[index].clone())),
        });
        Ok(groups.collect())
    }

    fn disjuncts(&mut self, whole: &Occurrence) -> Result<Vec<Occurrence>, Stop> {
        let mut opened = OrderedSet::new();
        let mut todo = vec![whole.clone()];
        let mut disjuncts = Vec::new();
        while let Some(next) = todo.pop() {
            self.ticker.tick()?;
            if self.graph.kind(&next) != Kind::Or {
                disjuncts.push(next);
            } else if !opened.has(&next) {
                todo.extend(self.graph.operands(&next).rev());
                opened.insert(next);
            }
        }
        Ok(disjuncts)
    }
}

fn origin(statement: u32) -> impl Fn(Term) -> Origin {
    move |variable| Origin { statement, variable: variable.as_var().unwrap_or(Var::new(0)) }
}

fn leader(leaders: &mut [usize], mut index: usize) -> usize {
    while leaders[index] != index {
        leaders[index] = leaders[leaders[index]];
        index = leaders[index];
    }
    index
}

/// The disjuncts without repeats and without ⊥, or nothing if they are plainly true.
fn simplify(parts: impl IntoIterator<Item = Occurrence>) -> Option<OrderedSet<Occurrence>> {
    let parts = parts.into_iter();
    let mut kept = OrderedSet::with_capacity(parts.size_hint().0);
    for part in parts {
        if part.id == Occurrence::truth(true).id {
            part.positive.then_some(())?;
        } else {
            let opposite = !part;
            (!kept.has(&opposite)).then(|| kept.insert(!opposite))?;
        }
    }
    Some(kept)
}
