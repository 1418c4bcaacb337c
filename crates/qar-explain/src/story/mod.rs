//! Arranges the instances of a refutation as a tree of steps and cases.
//!
//! The chase has chosen the instances, and they are known to contradict each other. Here each is told as soon as its
//! body holds, and a disjunction only when nothing else is left. A split that a closure does not rest on is left out.

mod branch;
mod classes;
pub(crate) mod proof;
mod teller;

use std::collections::VecDeque;

use hashbrown::{HashMap, HashSet};
use qar_budget::{Budget, Stop};
use qar_term::{Term, TermBank};

use self::branch::Mark;
use self::proof::{InferenceId, Kind, Proof};
use self::teller::{Firing, Teller};
use crate::refute::{Ground, Instance, Invention};
use crate::rules::Rules;

/// A derivation whose every case ends in a contradiction or a match of the query.
#[derive(Debug)]
pub(crate) struct Story {
    pub rules: Rules,
    pub proof: Proof,
    /// The inferences that the closure of the whole rests on, in order. That closure is the last.
    pub used: Vec<InferenceId>,
    /// The value that stands where any will do.
    pub anything: Term,
}

/// Tells the instances in order. It gives nothing only if they do not contradict each other.
pub(crate) fn arrange(bank: &mut TermBank, ground: Ground, budget: &Budget) -> Result<Option<Story>, Stop> {
    let (waiting, queue, disjunctions, splits, is_waiting) = Default::default();
    let teller = Teller::new(bank, &ground.rules, budget.ticker());
    let witnesses = ground.witnesses.iter().copied().collect();
    let mut arranger =
        Arranger { teller, ground: &ground, witnesses, waiting, is_waiting, queue, disjunctions, served: 0, splits };
    let Some(root) = arranger.run()? else { return Ok(None) };
    let proof = arranger.teller.proof;
    Ok(Some(Story { used: proof.ancestors(root), proof, rules: ground.rules, anything: ground.anything }))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Task {
    /// Tell the instance with this index.
    Instance(usize),
    /// Find the value that this Skolem term stands for.
    Witness(Term),
}

/// An open split, and the state to go back to for its next case.
struct Split {
    firing: Firing,
    /// The premises of its [`Kind::Split`] so far.
    premises: Vec<InferenceId>,
    mark: Mark,
    disjunctions: usize,
    served: usize,
}

struct Arranger<'a> {
    teller: Teller<'a>,
    ground: &'a Ground,
    witnesses: HashMap<Term, Invention>,
    /// The tasks that have waited for each atom or Skolem term. They stay listed, since another case may lack it again.
    waiting: HashMap<Term, Vec<Task>>,
    is_waiting: HashSet<(Term, Task)>,
    queue: VecDeque<Task>,
    /// The instances with several cases whose bodies hold, and how many of them have had their turn.
    disjunctions: Vec<usize>,
    served: usize,
    splits: Vec<Split>,
}

impl Arranger<'_> {
    /// The closure of the whole.
    fn run(&mut self) -> Result<Option<InferenceId>, Stop> {
        self.queue_all();
        loop {
            for atom in std::mem::take(&mut self.teller.news) {
                self.wake(atom);
            }
            self.teller.ticker.tick()?;
            match self.queue.pop_front() {
                Some(Task::Witness(term)) => self.find_value(term),
                Some(Task::Instance(index)) => {
                    if let Some(closure) = self.tell(index)?
                        && let Some(root) = self.close(closure)?
                    {
                        return Ok(Some(root));
                    }
                }
                // Equations take effect last, so that they are cited only where nothing else will do.
                None if self.teller.branch.merge(self.teller.bank, &mut self.teller.ticker)? => self.queue_all(),
                None if self.split()? => {}
                None => return Ok(None),
            }
        }
    }

    fn queue_all(&mut self) {
        self.queue.extend(self.ground.witnesses.iter().map(|&(term, _)| Task::Witness(term)));
        self.queue.extend((0..self.ground.instances.len()).map(Task::Instance));
    }

    fn wait(&mut self, task: Task, awaited: Term) {
        if self.is_waiting.insert((awaited, task)) {
            self.waiting.entry(awaited).or_default().push(task);
        }
    }

    fn wake(&mut self, awaited: Term) {
        self.queue.extend(self.waiting.get(&awaited).into_iter().flatten());
    }

    /// The chase's terms as the branch has them. The task comes up again when one of them gets another value.
    fn resolve(&mut self, task: Task, terms: &[Term]) -> Box<[Term]> {
        let mut met = Vec::new();
        let mut value = |_: &mut TermBank, term| {
            let is_witness = self.witnesses.contains_key(&term);
            met.extend(is_witness.then_some(term));
            is_witness.then(|| self.teller.branch.value(term).unwrap_or(self.ground.anything))
        };
        let values = terms.iter().map(|&term| self.teller.bank.replace(term, &mut value)).collect();
        met.into_iter().for_each(|witness| self.wait(task, witness));
        values
    }

    /// Lets a Skolem term stand for the first value that its case has invented for equal arguments.
    fn find_value(&mut self, witness: Term) {
        let (task, Invention { rule, case, variable }) = (Task::Witness(witness), self.witnesses[&witness]);
        let arguments = self.teller.bank.args(witness).to_vec();
        let frontier = self.resolve(task, &arguments);
        let entry = self.teller.entry(rule, case, &frontier);
        let Teller { bank, branch, proof, .. } = &mut self.teller;
        let entered = branch.holder(bank, entry).and_then(|holder| branch.reason(holder));
        match entered.map(|entered| &proof[entered].kind) {
            Some(Kind::Case { values, .. }) if branch.value(witness) == Some(values[variable.index()]) => {}
            Some(Kind::Case { values, .. }) => {
                branch.bind(witness, values[variable.index()]);
                self.wake(witness);
            }
            _ => {
                let awaited = branch.normal(bank, entry);
                self.wait(task, awaited);
            }
        }
    }

    /// An instance as the branch has it, if its body holds and none of its cases does.
    fn due(&mut self, index: usize) -> Result<Option<Instance>, Stop> {
        let (rule, values) = &self.ground.instances[index];
        let values = self.resolve(Task::Instance(index), values);
        if let Some(atom) = self.teller.missing(&self.ground.rules.rules[*rule].body, &values)? {
            self.wait(Task::Instance(index), atom);
            return Ok(None);
        }
        Ok((!self.teller.is_satisfied(*rule, &values)?).then_some((*rule, values)))
    }

    /// Tells an instance that is due, or puts it off if it has several cases. Gives the closure, if it is one.
    fn tell(&mut self, index: usize) -> Result<Option<InferenceId>, Stop> {
        let Some((rule, values)) = self.due(index)? else { return Ok(None) };
        match self.ground.rules.rules[rule].cases.len() {
            0 => return Ok(Some(self.teller.fire(rule, values)?.inference)),
            1 => {
                let firing = self.teller.fire(rule, values)?;
                self.teller.enter(&firing, 0, None)?;
            }
            _ => self.disjunctions.push(index),
        }
        Ok(None)
    }

    /// Opens the first case of the oldest disjunction that is still due, and says whether there is one.
    fn split(&mut self) -> Result<bool, Stop> {
        while let Some(&index) = self.disjunctions.get(self.served) {
            self.served += 1;
            let Some((rule, values)) = self.due(index)? else { continue };
            let firing = self.teller.fire(rule, values)?;
            let (mark, disjunctions, served) = (self.teller.branch.mark(), self.disjunctions.len(), self.served);
            self.next_case(Split { premises: vec![firing.inference], firing, mark, disjunctions, served })?;
            return Ok(true);
        }
        Ok(false)
    }

    fn next_case(&mut self, mut split: Split) -> Result<(), Stop> {
        self.teller.branch.go_back(self.teller.bank, split.mark, &mut self.teller.ticker)?;
        self.queue.clear();
        self.disjunctions.truncate(split.disjunctions);
        self.served = split.served;
        let case = self.teller.enter(&split.firing, split.premises.len() / 2, Some(self.splits.len()))?;
        split.premises.push(case);
        self.splits.push(split);
        Ok(())
    }

    /// Goes on with the next case that the closure leaves open. If there is none, gives the closure of the whole.
    fn close(&mut self, mut closure: InferenceId) -> Result<Option<InferenceId>, Stop> {
        while let Some(mut split) = self.splits.pop() {
            let depth = self.splits.len();
            if self.teller.proof[closure].assumptions.last() != Some(&depth) {
                continue;
            }
            split.premises.push(closure);
            if split.premises.len() / 2 < self.ground.rules.rules[split.firing.rule].cases.len() {
                return self.next_case(split).map(|()| None);
            }
            closure = self.teller.infer(Kind::Split, split.premises)?;
            self.teller.proof.discharge(closure, depth);
        }
        Ok(Some(closure))
    }
}
