//! From a derivation to a proof. Each fresh symbol of the search is replaced by what it means.

use hashbrown::{HashMap, HashSet};
use qar_budget::{Budget, Ticker};
use qar_clause::{ClauseId, Derivation, Literal, Meaning, Rule};
use qar_formula::{QTrans, Source, SubformulaId};
use qar_term::{Symbol, Term, TermBank};

use crate::equations::Equations;
use crate::proof::{Claim, Premise, Step, StepId};
use crate::{Proof, ProofError};

pub(crate) struct Builder<'a> {
    pub proof: Proof,
    pub derivation: &'a Derivation,
    pub qtrans: &'a QTrans,
    pub ticker: Ticker<'a>,
    /// The step of each clause, unless the clause is plainly true.
    pub steps: HashMap<ClauseId, StepId>,
    pub subformulas: HashMap<SubformulaId, Symbol>,
    /// The defined predicate that is the negation of each subquery's definer.
    pub subqueries: HashMap<Symbol, Symbol>,
    /// Those defined predicates.
    pub folded: HashSet<Symbol>,
    /// The witness step of each Skolem symbol, and of each subquery's defined predicate.
    pub witnesses: HashMap<Symbol, StepId>,
    /// The step of each normal form, by whether it is a denial.
    givens: HashMap<(bool, Literal), StepId>,
    equations: Equations,
    /// The term that each abbreviation is short for.
    abbreviations: HashMap<Symbol, Term>,
}

pub(crate) fn unjustified(id: ClauseId, what: &str) -> ProofError {
    ProofError::Unjustified(format!("{id} {what}"))
}

impl<'a> Builder<'a> {
    pub fn new(
        bank: TermBank,
        derivation: &'a Derivation,
        qtrans: &'a QTrans,
        equations: Equations,
        budget: &'a Budget,
    ) -> Self {
        let labels = qtrans.queries().iter().map(|query| (query.symbol(), query.name().to_owned())).collect();
        let proof = Proof { bank, steps: Vec::new(), claims: Vec::new(), labels, definitions: HashMap::new() };
        let (steps, subformulas, subqueries, folded, witnesses, givens, abbreviations) = Default::default();
        let ticker = budget.ticker();
        Self {
            proof,
            derivation,
            qtrans,
            ticker,
            steps,
            subformulas,
            subqueries,
            folded,
            witnesses,
            givens,
            equations,
            abbreviations,
        }
    }

    pub fn prove(mut self, roots: &[ClauseId]) -> Result<Proof, ProofError> {
        if !self.derivation.keeps_instances() {
            return Err(ProofError::Unjustified("its derivation keeps no instances".to_owned()));
        }
        for symbol in self.proof.bank.symbols() {
            if let Some(&Meaning::Abbreviation(term)) = self.derivation.meaning(symbol) {
                self.ticker.tick()?;
                let term = self.spell_out(term);
                self.abbreviations.insert(symbol, term);
            }
        }
        // Clausification comes first, so that every Skolem symbol is introduced before any other use.
        let mut needed = self.derivation.ancestors(roots.iter().copied());
        needed.sort_by_key(|&id| self.derivation[id].rule() != Rule::QTrans);
        for id in needed {
            self.ticker.tick()?;
            if let Some(step) = self.step(id)? {
                self.steps.insert(id, step);
            }
        }
        let denying = self.denying();
        for &root in roots {
            let step = *self.steps.get(&root).ok_or_else(|| unjustified(root, "says nothing"))?;
            let claim = match (self.derivation.clause(root).is_empty(), denying.contains(&step)) {
                (true, true) => Claim::Theorem,
                (true, false) => Claim::Inconsistent,
                (false, _) => Claim::Answer,
            };
            self.proof.claims.push((claim, step));
        }
        Ok(self.proof)
    }

    /// The steps that rest on a negated conjecture.
    fn denying(&self) -> HashSet<StepId> {
        let mut denying = HashSet::new();
        for (index, step) in self.proof.steps.iter().enumerate() {
            let denies = match step {
                Step::Given(source, _) => matches!(source, Source::Negated(_)),
                Step::Derive(_, _, premises) => premises.iter().any(|premise| denying.contains(&premise.step)),
                _ => false,
            };
            denying.extend(denies.then_some(StepId(index)));
        }
        denying
    }

    fn step(&mut self, id: ClauseId) -> Result<Option<StepId>, ProofError> {
        let step = &self.derivation[id];
        let reasons = if step.rule() == Rule::QTrans { self.clausification(id)? } else { Vec::new() };
        let Some(clause) = self.clause(step.clause().literals())? else { return Ok(None) };
        let premises = match step.rule() {
            Rule::QTrans => reasons,
            Rule::Input => {
                return match clause[..] {
                    [fact] if fact.is_positive() || self.is_about_two_constants(fact) => {
                        Ok(Some(self.given(None, fact)))
                    }
                    _ => Err(unjustified(id, "was handed over, and is not a fact")),
                };
            }
            Rule::Domain => return Ok(step.premises().first().and_then(|premise| self.steps.get(premise).copied())),
            Rule::Define | Rule::Split | Rule::Sep | Rule::TTrans => self.renaming(id, &clause)?,
            _ => self.instances(id),
        };
        Ok(Some(self.proof.push(Step::Derive(clause, step.rule(), premises))))
    }

    /// Whether it is `a = b` or `a ≠ b`.
    fn is_about_two_constants(&self, literal: Literal) -> bool {
        let bank = &self.proof.bank;
        let is_constant = |&side: &Term| bank.head(side).is_some_and(|symbol| bank.arity(symbol) == 0);
        literal.predicate(bank) == Symbol::EQUALITY && bank.args(literal.atom()).iter().all(is_constant)
    }

    /// The step of a statement's normal form or of a fact. An equation between constants may be a chain of facts.
    pub fn given(&mut self, source: Option<Source>, literal: Literal) -> StepId {
        let key = (matches!(source, Some(Source::Negated(_))), literal);
        if let Some(&step) = self.givens.get(&key) {
            return step;
        }
        let chain = match (literal.predicate(&self.proof.bank), self.proof.bank.args(literal.atom())) {
            (Symbol::EQUALITY, &[left, right]) if literal.is_positive() => self.equations.chain(left, right),
            _ => None,
        };
        let step = match (chain.filter(|chain| chain.len() != 1), source) {
            (Some(chain), _) => {
                let link = |sides: [Term; 2]| {
                    let link = Literal::positive(self.proof.bank.app(Symbol::EQUALITY, &sides));
                    Premise::new(self.given(None, link), 0, &[])
                };
                Step::Derive(vec![literal], Rule::Equality, chain.into_iter().map(link).collect())
            }
            (None, Some(source)) => Step::Given(source, literal),
            (None, None) => Step::Fact(literal),
        };
        *self.givens.entry(key).or_insert(self.proof.push(step))
    }

    fn instances(&mut self, id: ClauseId) -> Vec<Premise> {
        let step = &self.derivation[id];
        let mut premises = Vec::new();
        for (index, premise) in step.premises().iter().enumerate() {
            let Some(&premise) = self.steps.get(premise) else { continue };
            let terms = step.instances().get(index).into_iter().flatten();
            let terms: Vec<Term> = terms.map(|&term| self.spell_out(term)).collect();
            premises.push(Premise::new(premise, 0, &terms));
        }
        premises
    }

    /// The literals as the proof has them, or nothing if one of them is true.
    fn clause(&mut self, literals: &[Literal]) -> Result<Option<Vec<Literal>>, ProofError> {
        self.define_subqueries(literals)?;
        self.meaning(literals)
    }

    /// As [`Self::clause`], once the subqueries in it are defined.
    pub fn meaning(&mut self, literals: &[Literal]) -> Result<Option<Vec<Literal>>, ProofError> {
        let mut clause = Vec::with_capacity(literals.len());
        for literal in literals {
            self.ticker.tick()?;
            let atom = self.spell_out(literal.atom());
            let mut arguments = self.proof.bank.args(atom).to_vec();
            let (mut positive, mut symbol) = (literal.is_positive(), literal.predicate(&self.proof.bank));
            while let Some(meaning @ &(Meaning::Complement(other) | Meaning::Alias(other))) =
                self.derivation.meaning(symbol)
            {
                (positive, symbol) = (positive == matches!(meaning, Meaning::Alias(_)), other);
            }
            match (self.derivation.meaning(symbol), self.qtrans.definition(symbol)) {
                (Some(Meaning::Domain), _) if positive => return Ok(None),
                (Some(Meaning::Domain), _) => continue,
                (Some(&Meaning::Nominal(constant)), _) => {
                    arguments.push(self.spell_out(constant));
                    symbol = Symbol::EQUALITY;
                }
                (Some(&Meaning::Graph(function)), _) => {
                    arguments = self.sides_of_graph(function, &arguments)?.to_vec();
                    symbol = Symbol::EQUALITY;
                }
                (_, Some(body)) => (positive, symbol) = (positive == body.is_positive(), self.define(body.id())?),
                _ => (positive, symbol) = self.subqueries.get(&symbol).map_or((positive, symbol), |&d| (!positive, d)),
            }
            clause.push(Literal::new(positive, self.proof.bank.app(symbol, &arguments)));
        }
        Ok(Some(clause))
    }

    /// `f(x̄)` and `y`, from the arguments `x̄, y` of the function's graph.
    fn sides_of_graph(&mut self, function: Symbol, arguments: &[Term]) -> Result<[Term; 2], ProofError> {
        let misfit = || ProofError::Unjustified("a graph must have one argument more than its function".to_owned());
        let (&value, inputs) = arguments.split_last().ok_or_else(misfit)?;
        let application = self.proof.bank.try_app(function, inputs).map_err(|_| misfit())?;
        Ok([self.spell_out(application), value])
    }

    fn spell_out(&mut self, term: Term) -> Term {
        if self.abbreviations.is_empty() {
            return term;
        }
        self.proof.bank.replace(term, |bank, subterm| self.abbreviations.get(&bank.head(subterm)?).copied())
    }
}
