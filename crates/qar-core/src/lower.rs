//! From flat clauses to a program that owns its names.

use std::sync::Arc;

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};
use qar_clause::{ClauseId, Context, Derivation, Literal, Meaning, Rule, Step};
use qar_formula::{AnswerPredicate, Statement};
use qar_program::{Argument, Atom, ConstantId, PredicateId, PredicateRole, Program};
use qar_term::{Symbol, Term, TermBank};

/// A program, with the clause of each rule.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lowered {
    pub(crate) program: Program,
    pub(crate) clauses: Vec<ClauseId>,
}

#[derive(Default)]
struct Names {
    lowered: Lowered,
    predicates: HashMap<Symbol, PredicateId>,
    constants: HashMap<Symbol, ConstantId>,
}

pub(crate) fn lower(
    context: &mut Context,
    clauses: &[ClauseId],
    queries: &[AnswerPredicate],
    statements: &[Statement],
) -> Result<Lowered, Stop> {
    let (bank, derivation, mut ticker) = (&mut *context.bank, &mut *context.derivation, context.budget.ticker());
    let mut names = Names::default();
    names.declare(bank, derivation, queries, &mut ticker)?;
    let mut origins: HashMap<Option<usize>, Arc<str>> = HashMap::new();
    for &id in clauses {
        ticker.tick()?;
        let is_domain = |literal: Literal| derivation.meaning(literal.predicate(bank)) == Some(&Meaning::Domain);
        if derivation.clause(id).positive().any(is_domain) {
            continue;
        }
        let origin = Arc::clone(origins.entry(blame(derivation, id)).or_insert_with_key(|index| {
            index
                .and_then(|index| statements.get(index))
                .map_or("the laws of equality".into(), Statement::to_string)
                .into()
        }));
        let id = renumber(bank, derivation, id);
        let clause = derivation.clause(id);
        let head = clause.positive().map(|literal| names.atom(bank, derivation, literal)).collect();
        let body = clause.negative().map(|literal| names.atom(bank, derivation, literal)).collect();
        let added = names.lowered.program.add_rule(qar_program::Rule::new(head, body, origin));
        assert_eq!(added, Ok(()), "admission puts every variable in a negative literal");
        names.lowered.clauses.push(id);
    }
    Ok(names.lowered)
}

impl Names {
    fn declare(
        &mut self,
        bank: &TermBank,
        derivation: &Derivation,
        queries: &[AnswerPredicate],
        ticker: &mut Ticker,
    ) -> Result<(), Stop> {
        for query in queries {
            let id = self.lowered.program.add_query(query.name(), query.variables().to_vec());
            self.predicates.insert(query.symbol(), id);
        }
        for symbol in bank.symbols() {
            ticker.tick()?;
            if let Some(constant) = bank.as_constant(symbol) {
                self.constants.insert(symbol, self.lowered.program.add_constant(constant.owned()));
            } else if bank.is_predicate(symbol) && is_users(bank, symbol) {
                self.predicate(bank, derivation, symbol);
            }
        }
        Ok(())
    }

    fn predicate(&mut self, bank: &TermBank, derivation: &Derivation, symbol: Symbol) -> PredicateId {
        *self.predicates.entry(symbol).or_insert_with(|| {
            let role = match derivation.meaning(symbol) {
                Some(Meaning::Domain) => PredicateRole::Domain,
                _ if is_users(bank, symbol) => PredicateRole::Input,
                _ => PredicateRole::Definer,
            };
            let name = if symbol == Symbol::EQUALITY { "same" } else { bank.name(symbol) };
            self.lowered.program.add_predicate(name, bank.arity(symbol), role)
        })
    }

    fn atom(&mut self, bank: &TermBank, derivation: &Derivation, literal: Literal) -> Atom {
        let predicate = self.predicate(bank, derivation, literal.predicate(bank));
        let argument = |&term: &Term| match term.as_var() {
            Some(var) => Some(Argument::Variable(var.index() as u32)),
            None => Some(Argument::Constant(*self.constants.get(&bank.head(term)?)?)),
        };
        Atom::new(predicate, bank.args(literal.atom()).iter().filter_map(argument))
    }
}

fn is_users(bank: &TermBank, symbol: Symbol) -> bool {
    !bank.is_fresh(symbol) && symbol != Symbol::EQUALITY
}

/// The statement to name for a clause. For one without a head, that is a constraint that it was derived from.
fn blame(derivation: &Derivation, mut id: ClauseId) -> Option<usize> {
    let is_constraint = |id: &ClauseId| derivation.clause(*id).positive().next().is_none();
    while let Some(&premise) =
        derivation[id].premises().iter().find(|premise| is_constraint(&id) && is_constraint(premise))
    {
        if derivation[premise].statement().is_none() && derivation[id].statement().is_some() {
            break;
        }
        id = premise;
    }
    derivation[id]
        .statement()
        .or_else(|| derivation[id].premises().iter().find_map(|&premise| derivation[premise].statement()))
}

/// The clause with no gap in the numbers of its variables.
fn renumber(bank: &mut TermBank, derivation: &mut Derivation, id: ClauseId) -> ClauseId {
    let clause = derivation.clause(id);
    let (variables, bound) = (clause.variables(bank), clause.variable_bound(bank));
    if variables.iter().count() == bound {
        return id;
    }
    let mut images: Box<[Term]> = (0..bound).map(Term::var).collect();
    variables.iter().enumerate().for_each(|(number, var)| images[var.index()] = Term::var(number));
    let renumbered = clause.substitute(bank, |var| images[var.index()]);
    derivation.push(Step::new(renumbered, Rule::Conden, &[id]).with_instances(vec![images]))
}
