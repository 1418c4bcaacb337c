//! Back-translation: from a saturated set of clauses to sentences without Skolem symbols.
//!
//! ```text
//!  C₁[f(t̄₁), g(t̄₁)]   …   Cₙ[f(t̄ₙ), g(t̄ₙ)]
//!  ──────────────────────────────────────────────────────────
//!  ∀x̄ ∃y z ((x̄ = t̄₁ → C₁[y, z]) ∧ … ∧ (x̄ = t̄ₙ → Cₙ[y, z]))
//! ```
//!
//! Clauses that share a Skolem function stand under one ∃: apart, they would say less. Where t̄ᵢ is a list of distinct
//! variables, a renaming replaces the equations. Skolem constants are quantified in the same way, outermost.

use std::collections::BTreeSet;

use hashbrown::HashMap;
use qar_budget::{Budget, Stop};
use qar_clause::{Clause, ClauseId, Derivation, Literal, Meaning, Rule};
use qar_term::{Constant, Symbol, Term, TermBank, Var};

use crate::{Formula, FormulaBuilder, Node, NodeId};

/// Why [`back_translate`] gave no sentences.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BackTranslationError {
    /// The clause has a function symbol that is not fresh. A quantifier in its place would say less about it.
    #[error("it has a function symbol of its own, for which no quantifier can stand")]
    Function(ClauseId),
    /// The clause's Skolem terms are nested, or differ in their arguments.
    #[error("its Skolem terms are nested or differ in their arguments, so no one quantifier can stand for each")]
    Unaligned(ClauseId),
    /// The budget ended.
    #[error(transparent)]
    Stopped(#[from] Stop),
}

/// Sentences without Skolem symbols that say what the `clauses` say, about any facts.
///
/// Fresh functions and [unknown](Constant::Unknown) constants become existential variables. The
/// [domain predicate](Meaning::Domain) becomes truth and a [nominal](Meaning::Nominal) an equation; other definers
/// stay. A derived clause whose Skolem terms cannot be aligned by a renaming gives way to its premises, which imply it.
///
/// ```
/// use qar_budget::Budget;
/// use qar_clause::{Clause, Derivation, Literal, Rule, Step};
/// use qar_term::{Term, TermBank};
///
/// let mut bank = TermBank::new();
/// let (p, r, f) = (bank.predicate("p", 1), bank.predicate("r", 2), bank.fresh_function("f", 1));
/// let (x, fx) = (Term::var(0), bank.app(f, &[Term::var(0)]));
/// let guard = Literal::negative(bank.app(p, &[x]));
/// let mut derivation = Derivation::new(false);
/// let clauses = [bank.app(r, &[x, fx]), bank.app(p, &[fx])]
///     .map(|head| derivation.push(Step::new(Clause::new([guard, Literal::positive(head)]), Rule::Input, &[])));
///
/// let sentences = qar_formula::back_translate(&mut bank, &derivation, &clauses, &Budget::unlimited())?;
/// assert_eq!(sentences[0].display(&bank).to_string(), "![X0]: ?[X1]: ((p(X0) => r(X0,X1)) & (p(X0) => p(X1)))");
/// # Ok::<(), qar_formula::BackTranslationError>(())
/// ```
pub fn back_translate(
    bank: &mut TermBank,
    derivation: &Derivation,
    clauses: &[ClauseId],
    budget: &Budget,
) -> Result<Vec<Formula>, BackTranslationError> {
    let members = members(bank, derivation, clauses, budget)?;
    let aligned = components(members, |member| member.functions.clone());
    let constants = |group: &Vec<Member>| group.iter().flat_map(|member| &member.constants).copied().collect();
    let sentences = components(aligned, constants).into_iter().map(|groups| Sentence::build(bank, &groups, budget));
    Ok(sentences.collect::<Result<_, Stop>>()?)
}

/// A clause with its Skolem symbols.
struct Member {
    clause: Clause,
    functions: Vec<Symbol>,
    constants: Vec<Symbol>,
    /// What all of `functions` are applied to.
    arguments: Vec<Term>,
}

impl Member {
    fn new(
        bank: &TermBank,
        derivation: &Derivation,
        id: ClauseId,
        clause: Clause,
    ) -> Result<Self, BackTranslationError> {
        let (mut functions, mut constants, mut lists) = (Vec::new(), Vec::new(), BTreeSet::new());
        for &argument in clause.literals().iter().flat_map(|literal| bank.args(literal.atom())) {
            bank.for_each_subterm(argument, |term| match (bank.head(term), bank.args(term)) {
                (Some(symbol), []) if matches!(bank.as_constant(symbol), Some(Constant::Unknown(_))) => {
                    constants.push(symbol);
                }
                (Some(symbol), arguments @ [_, ..]) => {
                    functions.push(symbol);
                    lists.insert(arguments);
                }
                _ => {}
            });
        }
        let abbreviates = |&constant| matches!(derivation.meaning(constant), Some(Meaning::Abbreviation(_)));
        if !functions.iter().all(|&function| bank.is_fresh(function)) || constants.iter().any(abbreviates) {
            return Err(BackTranslationError::Function(id));
        }
        if lists.len() > 1 {
            return Err(BackTranslationError::Unaligned(id));
        }
        Ok(Self { arguments: lists.first().map_or(Vec::new(), |list| list.to_vec()), clause, functions, constants })
    }

    fn needs_equations(&self) -> bool {
        self.arguments.iter().filter_map(|argument| argument.as_var()).collect::<BTreeSet<_>>().len()
            < self.arguments.len()
    }
}

/// The clauses to translate, in the order of their making.
fn members(
    bank: &mut TermBank,
    derivation: &Derivation,
    clauses: &[ClauseId],
    budget: &Budget,
) -> Result<Vec<Member>, BackTranslationError> {
    let mut ticker = budget.ticker();
    let mut todo = BTreeSet::from_iter(clauses.iter().copied());
    let mut members = Vec::new();
    while let Some(id) = todo.pop_last() {
        ticker.tick()?;
        let Some(clause) = interpret(bank, derivation, derivation.clause(id)) else { continue };
        let follows_from_premises = matches!(
            derivation[id].rule(),
            Rule::Res | Rule::TRes | Rule::Fact | Rule::Conden | Rule::SubsumptionResolution
        );
        match Member::new(bank, derivation, id, clause) {
            Ok(member) if !(follows_from_premises && member.needs_equations()) => members.push(member),
            Err(error) if !follows_from_premises => return Err(error),
            _ => todo.extend(derivation[id].premises()),
        }
    }
    members.reverse();
    Ok(members)
}

/// The clause with the domain predicate and the nominals replaced by what they mean, unless that makes it true.
fn interpret(bank: &mut TermBank, derivation: &Derivation, clause: &Clause) -> Option<Clause> {
    let mut literals = Vec::new();
    for &literal in clause.literals() {
        let truth = match (derivation.meaning(literal.predicate(bank)), bank.args(literal.atom())) {
            (Some(Meaning::Domain), _) => None,
            (Some(&Meaning::Nominal(constant)), &[value]) => {
                (value != constant).then(|| bank.app(Symbol::EQUALITY, &[value, constant]))
            }
            _ => Some(literal.atom()),
        };
        match truth {
            Some(atom) => literals.push(literal.with_atom(atom)),
            None if literal.is_positive() => return None,
            None => {}
        }
    }
    Some(Clause::new(literals))
}

/// The finest partition in which items that share a symbol are together. It keeps their order.
fn components<T>(items: Vec<T>, symbols: impl Fn(&T) -> Vec<Symbol>) -> Vec<Vec<T>> {
    let mut parent = Vec::from_iter(0..items.len());
    let root = |parent: &mut [usize], mut index: usize| {
        while parent[index] != index {
            parent[index] = parent[parent[index]];
            index = parent[index];
        }
        index
    };
    let mut first_holder = HashMap::new();
    for (index, item) in items.iter().enumerate() {
        for symbol in symbols(item) {
            let roots = [index, *first_holder.entry(symbol).or_insert(index)].map(|index| root(&mut parent, index));
            parent[roots[0].max(roots[1])] = roots[0].min(roots[1]);
        }
    }
    let mut parts = Vec::from_iter(items.iter().map(|_| Vec::new()));
    for (index, item) in items.into_iter().enumerate() {
        parts[root(&mut parent, index)].push(item);
    }
    parts.retain(|part| !part.is_empty());
    parts
}

/// A sentence in the making. Its variables are numbered from the outside in.
struct Sentence<'a> {
    bank: &'a mut TermBank,
    builder: FormulaBuilder,
    /// The variable that stands for each Skolem symbol.
    witnesses: HashMap<Symbol, Var>,
}

impl<'a> Sentence<'a> {
    fn build(bank: &'a mut TermBank, groups: &[Vec<Member>], budget: &Budget) -> Result<Formula, Stop> {
        let mut this = Self { bank, builder: FormulaBuilder::new(), witnesses: HashMap::new() };
        let constants = this.witness(groups.iter().flatten().flat_map(|member| &member.constants), 0);
        let mut parts = Vec::new();
        for group in groups {
            let arity = group.first().map_or(0, |member| member.arguments.len());
            let arguments = Vec::from_iter((constants.len()..constants.len() + arity).map(Var::new));
            let values = this.witness(group.iter().flat_map(|member| &member.functions), constants.len() + arity);
            let next = constants.len() + arity + values.len();
            let clauses = group.iter().map(|member| budget.check().map(|()| this.clause(member, &arguments, next)));
            let conjunction = Node::And(clauses.collect::<Result<_, _>>()?);
            let conjunction = this.builder.add(conjunction);
            let existential = this.builder.add(Node::Exists(values, conjunction));
            parts.push(this.builder.add(Node::Forall(arguments, existential)));
        }
        let conjunction = this.builder.add(Node::And(parts));
        let root = this.builder.add(Node::Exists(constants, conjunction));
        Ok(this.builder.finish(root))
    }

    /// Gives each of the symbols a variable, from `first` on.
    fn witness<'s>(&mut self, symbols: impl Iterator<Item = &'s Symbol>, first: usize) -> Vec<Var> {
        let mut variables = Vec::new();
        for &symbol in symbols {
            self.witnesses.entry(symbol).or_insert_with(|| {
                let var = Var::new(first + variables.len());
                variables.push(var);
                var
            });
        }
        variables
    }

    /// `∀z̄ (x̄ = t̄ ∧ negative atoms → positive atoms)`, where z̄ are numbered from `next`.
    fn clause(&mut self, member: &Member, arguments: &[Var], next: usize) -> NodeId {
        let mut renaming = HashMap::new();
        let mut literals = Vec::new();
        let mut own = Vec::new();
        let mut translate = |bank: &mut TermBank, renaming: &mut HashMap<Var, Var>, term| {
            bank.replace(term, |bank, subterm| match subterm.as_var() {
                Some(var) => Some(Term::from(*renaming.entry(var).or_insert_with(|| {
                    own.push(Var::new(next + own.len()));
                    own[own.len() - 1]
                }))),
                None => self.witnesses.get(&bank.head(subterm)?).map(|&witness| witness.into()),
            })
        };
        for (&x, &argument) in arguments.iter().zip(&member.arguments) {
            if argument.as_var().is_none_or(|var| *renaming.entry(var).or_insert(x) != x) {
                let value = translate(self.bank, &mut renaming, argument);
                literals.push(Literal::negative(self.bank.app(Symbol::EQUALITY, &[x.into(), value])));
            }
        }
        for literal in member.clause.literals() {
            literals.push(literal.with_atom(translate(self.bank, &mut renaming, literal.atom())));
        }
        let implication = self.implication(&literals);
        self.builder.add(Node::Forall(own, implication))
    }

    fn implication(&mut self, literals: &[Literal]) -> NodeId {
        let [body, head] = [false, true].map(|sign| {
            let atoms = literals.iter().filter(|literal| literal.is_positive() == sign);
            Vec::from_iter(atoms.map(|literal| self.builder.add(Node::Atom(literal.atom()))))
        });
        let node = match (body.is_empty(), head.is_empty()) {
            (true, _) => Node::Or(head),
            (false, true) => Node::Not(self.builder.add(Node::And(body))),
            (false, false) => Node::Implies(self.builder.add(Node::And(body)), self.builder.add(Node::Or(head))),
        };
        self.builder.add(node)
    }
}
