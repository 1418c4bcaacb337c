//! Ground clauses on their way to the solver. Atoms whose truth is known never get there.

use hashbrown::{HashMap, HashSet};
use qar_budget::{Stop, Ticker};
use qar_clause::{Clause, Literal, Rule};
use qar_sat::{Lit, Origin, Tuning};
use qar_term::{Symbol, Term, TermBank};
use smallvec::SmallVec;

use crate::equality::Equality;
use crate::{Source, Theory, map_arguments};

/// The ground clauses so far.
#[derive(Debug)]
pub struct Instances {
    /// The solver, and what its atoms stand for.
    pub theory: Theory,
    certain: HashSet<Term>,
    equality: Option<Equality>,
    literals: Vec<Lit>,
}

/// What is known of an atom without the solver.
enum Truth {
    Known(bool),
    Open(usize),
}

impl Instances {
    pub(crate) fn new(proofs: bool, tuning: Tuning) -> Self {
        Self { theory: Theory::new(proofs, tuning), certain: HashSet::new(), equality: None, literals: Vec::new() }
    }

    /// Reads `=` as equality from now on. Terms that `identities` gives different numbers are different things.
    ///
    /// No clause may then have an equation or a constant in a condition.
    pub fn interpret_equality(&mut self, identities: HashMap<Term, u32>) {
        self.theory.orients_equations = true;
        self.equality = Some(Equality::new(identities));
    }

    /// Whether the atom is new.
    pub(crate) fn add_certain(&mut self, bank: &TermBank, atom: Term) -> bool {
        let is_new = self.certain.insert(atom);
        self.equality.iter_mut().filter(|_| is_new).for_each(|equality| equality.index(bank, atom));
        is_new
    }

    /// As [`Self::add_certain`], for an atom that will be [reached](Self::reach) like any other.
    pub(crate) fn note_certain(&mut self, atom: Term) -> bool {
        self.certain.insert(atom)
    }

    /// The atoms that are certain, or true in the solver's assignment, in no order.
    pub fn true_atoms(&self) -> impl Iterator<Item = Term> {
        self.certain.iter().copied().chain(self.theory.true_atoms())
    }

    /// Whether the atom is certain, or true in the solver's assignment.
    pub fn is_true(&self, atom: Term) -> bool {
        self.certain.contains(&atom) || self.theory.number(atom).is_some_and(|it| self.theory.solver.is_true(it))
    }

    /// The least value that equals this one in the solver's model.
    pub fn representative(&self, bank: &TermBank, mut value: Term) -> Term {
        let equations = |value| self.equality.iter().flat_map(move |equality| equality.equations_from(value));
        while let Some([_, lesser]) = equations(value).find(|&it| self.is_true(it)).and_then(|it| bank.sides(it)) {
            value = lesser;
        }
        value
    }

    /// Whether the value equals a lesser one for good, which has taken its atoms over.
    pub(crate) fn is_replaced(&self, value: Term) -> bool {
        self.equality.as_ref().is_some_and(|equality| equality.replacement(value).is_some())
    }

    /// Adds a ground clause that holds by `rule` without a premise, or else only under an assumption.
    pub fn add_axiom(&mut self, bank: &mut TermBank, clause: &[Literal], rule: Rule, assumption: Option<Lit>) {
        let source = || Some(Source::Axiom(rule, Clause::new(clause.iter().copied())));
        self.add(bank, clause, assumption, Origin::BLAMELESS, source);
    }

    pub(crate) fn add(
        &mut self,
        bank: &mut TermBank,
        clause: &[Literal],
        assumption: Option<Lit>,
        blame: Origin,
        source: impl FnOnce() -> Option<Source>,
    ) {
        self.literals.clear();
        self.literals.extend(assumption.map(|lit| !lit));
        for literal in clause {
            match self.truth(bank, literal.atom()) {
                Truth::Known(truth) if truth == literal.is_positive() => return,
                Truth::Known(_) => {}
                Truth::Open(number) => self.literals.push(Lit::new(literal.is_positive(), number)),
            }
        }
        let source = if self.theory.solver.log.has_proofs() { source() } else { None };
        let origin = source.map_or(blame, |source| self.theory.record(blame, || source));
        self.theory.solver.add(&mut self.literals, origin);
        // A key on a group of n rows has n² matches, unless each merge takes effect at once.
        if let (Some(equality), &[unit]) = (&mut self.equality, &self.literals[..])
            && self.theory.solver.is_fact(unit)
            && let Some(atom) = self.theory.atom(unit.atom()).filter(|_| unit.is_positive())
        {
            equality.settle(bank, atom);
        }
    }

    fn truth(&mut self, bank: &mut TermBank, atom: Term) -> Truth {
        if !self.certain.is_empty() && self.certain.contains(&atom) {
            return Truth::Known(true);
        }
        let Some((equality, [left, right])) = self.equality.as_ref().zip(bank.sides(atom)) else {
            return Truth::Open(self.theory.intern(atom, true));
        };
        let (differ, proofs) = (equality.differ(left, right), self.theory.solver.log.has_proofs());
        if left == right || (differ && !proofs) {
            return Truth::Known(left == right);
        }
        let oriented = equality.orient(bank, left, right);
        let atom = bank.app(Symbol::EQUALITY, &oriented);
        let is_new = self.theory.number(atom).is_none();
        let number = self.theory.intern(atom, true);
        if differ && is_new {
            // A proof must cite that the two differ.
            let source = || Source::Axiom(Rule::Input, Clause::new([Literal::negative(atom)]));
            let origin = self.theory.record(Origin::BLAMELESS, source);
            self.theory.solver.add(&mut vec![Lit::new(false, number)], origin);
        }
        Truth::Open(number)
    }

    /// Adds the laws of equality for an atom that is true for the first time, and says whether rules must see it.
    pub(crate) fn reach(&mut self, bank: &mut TermBank, atom: Term, ticker: &mut Ticker<'_>) -> Result<bool, Stop> {
        let Some(equality) = &mut self.equality else { return Ok(true) };
        if self.theory.number(atom).is_some_and(|number| self.theory.solver.is_fact(Lit::new(true, number))) {
            equality.settle(bank, atom);
        }
        let mut rewritings = SmallVec::new();
        let is_current = equality.reach(bank, atom, &mut rewritings);
        for (old, equation) in rewritings {
            ticker.tick()?;
            let Some([greater, lesser]) = bank.sides(equation) else { continue };
            let new = map_arguments(bank, old, |value| if value == greater { lesser } else { value });
            let clause = [Literal::negative(old), Literal::negative(equation), Literal::positive(new)];
            self.add_axiom(bank, &clause, Rule::Equality, None);
        }
        Ok(is_current)
    }
}
