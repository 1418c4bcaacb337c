//! From statements to clauses in the class: Q-Trans, then admission.

use qar_budget::{Budget, Stop};
use qar_class::{Admission, Admitted, Extension, Reason, Treatment};
use qar_clause::{Clause, ClauseId, Context, Derivation, Rule, Step};
use qar_formula::{Goal, QTrans, Role, Statement};
use qar_term::{Symbol, TermBank};

use crate::{Error, Refusal};

/// The clauses that were given so far, before admission.
#[derive(Clone, Debug, Default)]
pub(crate) struct Input {
    pub(crate) q_trans: QTrans,
    pub(crate) admission: Admission,
    clauses: Vec<ClauseId>,
    on_constants: Vec<ClauseId>,
    /// How many statements and clauses there were.
    count: usize,
}

/// How much input there was at some time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mark {
    clauses: usize,
    on_constants: usize,
    count: usize,
}

impl Input {
    pub(crate) fn mark(&self) -> Mark {
        Mark { clauses: self.clauses.len(), on_constants: self.on_constants.len(), count: self.count }
    }

    /// The clauses that came after the mark.
    pub(crate) fn since(&self, mark: Mark) -> impl Iterator<Item = ClauseId> {
        self.clauses[mark.clauses..].iter().chain(&self.on_constants[mark.on_constants..]).copied()
    }

    /// Drops the clauses that came after the mark.
    pub(crate) fn undo(&mut self, mark: Mark) {
        self.clauses.truncate(mark.clauses);
        self.on_constants.truncate(mark.on_constants);
        self.count = mark.count;
        self.admission.forget();
    }

    /// Admits the clauses that came after the mark beside the others, if that can be done alone.
    pub(crate) fn extend(&mut self, context: &mut Context, mark: Mark) -> Result<Extension, Stop> {
        self.admission.extend(context, &self.clauses[mark.clauses..], &self.on_constants[mark.on_constants..])
    }

    pub(crate) fn add_statements(
        &mut self,
        context: &mut Context,
        statements: &[Statement],
        goal: Goal,
    ) -> Result<(), Stop> {
        let (first, known) = (self.count, self.q_trans.queries().len());
        for id in self.q_trans.translate(context.bank, statements, first, goal, context.derivation, context.budget)? {
            let statement =
                context.derivation[id].statement().and_then(|index| statements.get(index.checked_sub(first)?));
            let on_constants = statement.is_some_and(|statement| *statement.role() == Role::AxiomOnConstants);
            if on_constants { self.on_constants.push(id) } else { self.clauses.push(id) }
        }
        self.q_trans.queries()[known..].iter().for_each(|query| self.admission.declare_answer(query.symbol()));
        self.count += statements.len();
        Ok(())
    }

    pub(crate) fn add_clause(&mut self, derivation: &mut Derivation, clause: Clause) {
        self.clauses.push(derivation.push(Step::new(clause, Rule::Input, &[]).with_statement(self.count)));
        self.count += 1;
    }

    pub(crate) fn answers(&self) -> impl Iterator<Item = Symbol> {
        self.q_trans.queries().iter().map(|query| query.symbol())
    }

    /// Admits all the clauses. `latest` are the last statements that were added, for their names.
    pub(crate) fn admit(&mut self, context: &mut Context, latest: &[Statement]) -> Result<Admitted, Error> {
        let admitted = self.admission.admit(context, &self.clauses, &self.on_constants)?;
        let refusals = self.refusals(context.derivation, &admitted, latest);
        if refusals.is_empty() { Ok(admitted) } else { Err(Error::Outside(refusals)) }
    }

    fn refusals(&self, derivation: &Derivation, admitted: &Admitted, latest: &[Statement]) -> Vec<Refusal> {
        let find = |index: usize| latest.get((index + latest.len()).checked_sub(self.count)?);
        let refusal = |&(id, reason): &(ClauseId, Reason)| {
            let statement = derivation[id].statement().unwrap_or_default();
            let variables = match reason {
                Reason::Unguarded(left, right) => vec![left, right],
                Reason::NotCovering(var) => vec![var],
                _ => Vec::new(),
            };
            let name = |var| {
                let origin = self.q_trans.variable_origin(id, var);
                let named = origin.and_then(|origin| Some(find(origin.statement())?.variable_name(origin.variable())));
                named.unwrap_or_else(|| var.to_string())
            };
            let variables = variables.into_iter().map(name).collect();
            let name = find(statement).map_or_else(|| format!("input number {statement}"), Statement::to_string);
            Refusal { statement, name, reason, variables }
        };
        let mut refusals: Vec<Refusal> = admitted.refusals().iter().map(refusal).collect();
        refusals.sort_by_key(Refusal::statement);
        refusals.dedup_by_key(|refusal| refusal.statement);
        refusals
    }
}

/// For each statement, what makes it acceptable beside the others, or why it is outside the class.
///
/// A statement without clauses of its own, such as a tautology, counts as [`Treatment::Ground`].
///
/// ```
/// use qar_core::{Budget, FormulaBuilder, Goal, Node, Role, Statement, Term, TermBank, Treatment, Var, classify};
///
/// let mut bank = TermBank::new();
/// let thing = bank.predicate("thing", 1);
/// let mut formula = FormulaBuilder::new();
/// let atom = formula.add(Node::Atom(bank.app(thing, &[Term::var(0)])));
/// let all = formula.add(Node::Forall(vec![Var::new(0)], atom));
/// let statements = [Statement::new("all", Role::Axiom, formula.finish(all))];
/// let verdicts = classify(&mut bank, &statements, Goal::Refute, &Budget::unlimited())?;
/// assert_eq!(verdicts, [Ok(Treatment::DomainGuarded)]);
/// # Ok::<(), qar_core::Stop>(())
/// ```
///
/// # Errors
///
/// If the budget ends.
pub fn classify(
    bank: &mut TermBank,
    statements: &[Statement],
    goal: Goal,
    budget: &Budget,
) -> Result<Vec<Result<Treatment, Refusal>>, Stop> {
    let (mut input, mut derivation) = (Input::default(), Derivation::default());
    let context = &mut Context { bank, derivation: &mut derivation, budget };
    input.add_statements(context, statements, goal)?;
    let admitted = input.admission.admit(context, &input.clauses, &input.on_constants)?;
    let mut treatments = vec![Treatment::Ground; statements.len()];
    for id in input.clauses.iter().chain(&input.on_constants) {
        if let (Some(index), Some(treatment)) = (derivation[*id].statement(), admitted.treatment(*id)) {
            treatments[index] = treatments[index].max(treatment);
        }
    }
    let mut verdicts: Vec<_> = treatments.into_iter().map(Ok).collect();
    for refusal in input.refusals(&derivation, &admitted, statements) {
        let index = refusal.statement;
        verdicts[index] = Err(refusal);
    }
    Ok(verdicts)
}
