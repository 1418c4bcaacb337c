//! The search: plain rules to a fixpoint, then an active split or else the oldest rule that invents or splits.

use hashbrown::HashMap;
use qar_term::{Matcher, Symbol, Term, TermBank, Var};

use super::activity::Activity;
use super::branch::Branch;
use super::census::Census;
use super::proof::{InferenceId, Kind, Proof};
use super::rules::{Case, Rule, Rules};
use super::{Effort, Halt, instance};

/// What an inference costs, in attempts to match an atom. It bounds memory along with time.
const INFERENCE: usize = 32;
/// What it costs to instantiate an atom and look it up.
const LOOK_UP: usize = 4;

/// A rule whose body holds, with the values of its variables. The existential ones stand for themselves.
#[derive(Clone, PartialEq)]
pub(super) struct Trigger {
    rule: usize,
    values: Box<[Term]>,
}

/// An open split, and the state to go back to for its next case.
struct Split {
    trigger: Trigger,
    /// The premises of its [`Kind::Split`] so far.
    premises: Vec<InferenceId>,
    atoms: usize,
    waiting: usize,
    served: usize,
}

pub(super) struct Tableau<'a> {
    bank: &'a mut TermBank,
    rules: &'a Rules,
    /// For each predicate, the rules and places in their bodies where it stands.
    watchers: HashMap<Option<Symbol>, Vec<(usize, usize)>>,
    needs_domain: bool,
    branch: Branch,
    /// How many atoms of the branch have been matched with the rules.
    matched: usize,
    /// Triggers that invent or split. First come, first served: that is what makes the search fair.
    waiting: Vec<Trigger>,
    served: usize,
    splits: Vec<Split>,
    /// These splits may jump the queue. They bring no new value, so only finitely many do.
    activity: Activity,
    pub proof: Proof,
    /// With a census, every trigger fires and no closure ends the search.
    pub census: Option<Census>,
    /// Constants to invent, and how many are taken.
    values: &'a mut Vec<Term>,
    invented: usize,
    matcher: Matcher,
    effort: Effort<'a>,
}

impl<'a> Tableau<'a> {
    pub fn new(bank: &'a mut TermBank, rules: &'a Rules, values: &'a mut Vec<Term>, effort: Effort<'a>) -> Self {
        let mut watchers: HashMap<_, Vec<_>> = HashMap::new();
        for (index, rule) in rules.rules.iter().enumerate() {
            for (place, &atom) in rule.body.iter().enumerate() {
                watchers.entry(bank.head(atom)).or_default().push((index, place));
            }
        }
        Self {
            bank,
            rules,
            watchers,
            needs_domain: rules.needs_domain(),
            branch: Branch::default(),
            matched: 0,
            waiting: Vec::new(),
            served: 0,
            splits: Vec::new(),
            activity: Activity::default(),
            proof: Proof::default(),
            census: None,
            values,
            invented: 0,
            matcher: Matcher::new(),
            effort,
        }
    }

    /// The closure of the whole, or nothing if a branch is a model.
    pub fn search(&mut self) -> Result<Option<InferenceId>, Halt> {
        for (index, rule) in self.rules.rules.iter().enumerate().filter(|(_, rule)| rule.body.is_empty()) {
            if let Some(closure) = self.schedule(trigger(index, rule, &Matcher::new()))? {
                return Ok(Some(closure));
            }
        }
        loop {
            if let Some(closure) = self.propagate()? {
                if let Some(root) = self.backjump(closure)? {
                    return Ok(Some(root));
                }
            } else if !self.make_active_split()? {
                let Some(trigger) = self.waiting.get(self.served).cloned() else { return Ok(None) };
                self.served += 1;
                self.serve(trigger)?;
            }
        }
    }

    /// Matches the new atoms with the rules, until the branch closes or only waiting triggers are left.
    fn propagate(&mut self) -> Result<Option<InferenceId>, Halt> {
        while let Some(&atom) = self.branch.atoms().get(self.matched) {
            self.matched += 1;
            let mut triggers = Vec::new();
            for &(index, place) in self.watchers.get(&self.bank.head(atom)).into_iter().flatten() {
                let rule = &self.rules.rules[index];
                self.effort.spend(1)?;
                self.matcher.clear();
                if self.matcher.matches(self.bank, rule.body[place], atom) {
                    let mut others = rule.body.clone();
                    others.remove(place);
                    self.branch.join(
                        self.bank,
                        others,
                        self.matched,
                        &mut self.matcher,
                        &mut self.effort,
                        |matcher, effort| {
                            effort.spend(rule.variables)?;
                            triggers.push(trigger(index, rule, matcher));
                            Ok(rule.cases.is_empty() && self.census.is_none())
                        },
                    )?;
                }
            }
            for trigger in triggers {
                if let Some(closure) = self.schedule(trigger)? {
                    return Ok(Some(closure));
                }
            }
        }
        Ok(None)
    }

    /// Fires at once a rule that closes the branch, or that brings no new value and no choice.
    fn schedule(&mut self, trigger: Trigger) -> Result<Option<InferenceId>, Halt> {
        match &self.rules.rules[trigger.rule].cases[..] {
            [] => {
                let closure = self.fire(&trigger)?;
                let Some(census) = &mut self.census else { return Ok(Some(closure)) };
                census.closures.push(closure);
            }
            [case] if self.is_plain(case) => self.serve(trigger)?,
            _ => {
                self.effort.spend(INFERENCE)?;
                self.waiting.push(trigger);
            }
        }
        Ok(None)
    }

    /// Whether the case brings no new value.
    fn is_plain(&self, case: &Case) -> bool {
        case.invents.is_empty() && case.atoms.iter().all(|&atom| self.bank.depth(atom) <= 1)
    }

    /// Makes the most active split whose body holds and none of whose cases does. Says whether there is one.
    fn make_active_split(&mut self) -> Result<bool, Halt> {
        let (mut rank, open) = (0, self.splits.len());
        while self.splits.len() == open
            && let Some(trigger) = self.activity.get(rank)
        {
            let body = &self.rules.rules[trigger.rule].body;
            self.effort.spend(LOOK_UP * (1 + body.len()))?;
            if body.iter().all(|&atom| self.branch.reason(instance(self.bank, atom, &trigger.values)).is_some()) {
                self.serve(trigger.clone())?;
            }
            rank += 1;
        }
        Ok(self.splits.len() > open)
    }

    fn serve(&mut self, trigger: Trigger) -> Result<(), Halt> {
        let cases = &self.rules.rules[trigger.rule].cases;
        for case in if self.census.is_none() { &cases[..] } else { &[] } {
            let atoms = case.atoms.iter().map(|&atom| instance(self.bank, atom, &trigger.values)).collect();
            self.matcher.clear();
            if self.branch.join(self.bank, atoms, usize::MAX, &mut self.matcher, &mut self.effort, |_, _| Ok(true))? {
                return Ok(());
            }
        }
        let fired = self.fire(&trigger)?;
        if cases.len() == 1 {
            return self.enter(&trigger, fired, 0, None).map(drop);
        }
        let (atoms, waiting, served) = (self.branch.atoms().len(), self.waiting.len(), self.served);
        self.next_case(Split { trigger, premises: vec![fired], atoms, waiting, served })
    }

    fn fire(&mut self, trigger: &Trigger) -> Result<InferenceId, Halt> {
        let body = self.rules.rules[trigger.rule].body.iter();
        let premises =
            body.filter_map(|&atom| self.branch.reason(instance(self.bank, atom, &trigger.values))).collect();
        self.infer(Kind::Fired { rule: trigger.rule, values: trigger.values.clone() }, premises)
    }

    /// Puts the atoms of one case on the branch. `depth` is that of the split, if the case is an assumption.
    fn enter(
        &mut self,
        trigger: &Trigger,
        fired: InferenceId,
        index: usize,
        depth: Option<usize>,
    ) -> Result<InferenceId, Halt> {
        let case = &self.rules.rules[trigger.rule].cases[index];
        let mut values = trigger.values.clone();
        let mut atoms = Vec::new();
        for (var, _) in &case.invents {
            values[var.index()] = self.invent();
            atoms.extend(self.needs_domain.then(|| self.bank.app(self.rules.domain, &[values[var.index()]])));
        }
        atoms.extend(case.atoms.iter().map(|&atom| instance(self.bank, atom, &values)));
        let entered = self.infer(Kind::Case { index, values }, vec![fired])?;
        depth.into_iter().for_each(|depth| self.proof.assume(entered, depth));
        for atom in atoms {
            if let Some(reason) = self.branch.reason(atom) {
                self.census.iter_mut().for_each(|census| _ = census.repeated.insert(reason));
            } else {
                let reason = self.infer(Kind::Atom(atom), vec![entered])?;
                self.branch.push(self.bank, atom, reason);
            }
        }
        Ok(entered)
    }

    fn invent(&mut self) -> Term {
        if self.invented == self.values.len() {
            let value = self.bank.fresh_function("some", 0);
            self.values.push(self.bank.app(value, &[]));
        }
        self.invented += 1;
        self.values[self.invented - 1]
    }

    fn next_case(&mut self, mut split: Split) -> Result<(), Halt> {
        self.branch.truncate(self.bank, split.atoms);
        self.waiting.truncate(split.waiting);
        (self.matched, self.served) = (split.atoms, split.served);
        let case = self.enter(&split.trigger, split.premises[0], split.premises.len() / 2, Some(self.splits.len()))?;
        split.premises.push(case);
        self.splits.push(split);
        Ok(())
    }

    /// Goes on with the next case that the closure leaves open. If there is none, gives the closure of the whole.
    fn backjump(&mut self, mut closure: InferenceId) -> Result<Option<InferenceId>, Halt> {
        while let Some(mut split) = self.splits.pop() {
            let depth = self.splits.len();
            if self.proof[closure].assumptions.last() != Some(&depth) {
                continue;
            }
            split.premises.push(closure);
            let cases = &self.rules.rules[split.trigger.rule].cases;
            if split.premises.len() / 2 < cases.len() {
                return self.next_case(split).map(|()| None);
            }
            if cases.iter().all(|case| self.is_plain(case)) {
                self.activity.bump(&split.trigger);
            }
            closure = self.infer(Kind::Split, split.premises)?;
            self.proof.discharge(closure, depth);
        }
        Ok(Some(closure))
    }

    fn infer(&mut self, kind: Kind, premises: Vec<InferenceId>) -> Result<InferenceId, Halt> {
        let id = self.proof.push(kind, premises);
        self.effort.spend(INFERENCE + self.proof[id].assumptions.len()).map(|()| id)
    }
}

fn trigger(index: usize, rule: &Rule, matcher: &Matcher) -> Trigger {
    let values = (0..rule.variables).map(Var::new).map(|var| matcher.get(var).unwrap_or(var.into()));
    Trigger { rule: index, values: values.collect() }
}
