//! Q-Trans: from statements to (loosely) guarded clauses and query clauses.
//!
//! It never refuses. A statement outside the class gives clauses outside the class, for the caller to judge.

mod clausify;
mod draft;
mod graph;
mod normal;
mod record;
mod set;
mod survey;
mod undo;

use hashbrown::HashMap;
use qar_budget::{Budget, Stop};
use qar_clause::{ClauseId, Derivation};
use qar_term::{Symbol, Term, TermBank};

use self::clausify::Clausifier;
use self::draft::Style;
use self::graph::Graph;
pub use self::graph::{Occurrence, Origin, Subformula, SubformulaId};
use self::normal::Normaliser;
use self::record::Record;
pub use self::record::{Reason, Source};
use self::set::OrderedSet;
use self::survey::Survey;
pub use self::undo::Checkpoint;
use crate::{Role, Statement};

/// What becomes of conjectures and queries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// Each implies an atom of its label's [`AnswerPredicate`]. A conjecture is a Boolean query.
    Answer,
    /// Their conjunction is negated. Queries with one label form a union, and answer variables are existential.
    Refute,
}

/// The fresh predicate that holds of the answers to the queries of one label and arity.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AnswerPredicate {
    name: String,
    variables: Vec<String>,
    symbol: Symbol,
}

impl AnswerPredicate {
    /// The queries' label.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The titles of the columns, from the first query of the union.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The predicate.
    pub fn symbol(&self) -> Symbol {
        self.symbol
    }
}

/// The clausal normal form transformation, with the definers and Skolem symbols that it has introduced.
///
/// ```
/// use qar_budget::Budget;
/// use qar_clause::Derivation;
/// use qar_formula::{FormulaBuilder, Goal, Node, QTrans, Role, Statement};
/// use qar_term::{Term, TermBank, Var};
///
/// let mut bank = TermBank::new();
/// let (person, parent) = (bank.predicate("person", 1), bank.predicate("parent", 2));
/// let mut formula = FormulaBuilder::new();
/// let body = formula.add(Node::Atom(bank.app(person, &[Term::var(0)])));
/// let head = formula.add(Node::Atom(bank.app(parent, &[Term::var(0), Term::var(1)])));
/// let head = formula.add(Node::Exists(vec![Var::new(1)], head));
/// let rule = formula.add(Node::Implies(body, head));
/// let rule = formula.add(Node::Forall(vec![Var::new(0)], rule));
/// let statements = [Statement::new("r1", Role::Axiom, formula.finish(rule))];
///
/// let mut derivation = Derivation::new(false);
/// let budget = Budget::unlimited();
/// let clauses = QTrans::new().translate(&mut bank, &statements, 0, Goal::Refute, &mut derivation, &budget)?;
/// assert_eq!(derivation.clause(clauses[0]).display(&bank).to_string(), "~person(X0) | parent(X0,sk1(X0))");
/// # Ok::<(), qar_budget::Stop>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct QTrans {
    graph: Graph,
    survey: Survey,
    /// The definer of each subformula with a sign, by the sign of the literal that names it.
    names: HashMap<(usize, bool), Symbol>,
    record: Record,
    queries: Vec<AnswerPredicate>,
    answer_predicates: HashMap<(String, usize), Symbol>,
}

/// A closed formula that is to hold, with the index of the statement that its clauses belong to.
type Root = (usize, Source, Occurrence);

impl QTrans {
    /// A transformation that has seen no statement.
    pub fn new() -> Self {
        Self::default()
    }

    /// The answer predicates so far, in the order of the input.
    pub fn queries(&self) -> &[AnswerPredicate] {
        &self.queries
    }

    /// Adds the statements' clauses to the derivation, and returns them. The statements are numbered from `first_index`.
    ///
    /// A later call, with the same bank and derivation, reuses the definers of an earlier one without repeating
    /// their clauses. With [`Goal::Refute`], each call negates its own conjectures and queries.
    ///
    /// # Errors
    ///
    /// If the budget ends. Some clauses are then missing, and the transformation must not be used again.
    pub fn translate(
        &mut self,
        bank: &mut TermBank,
        statements: &[Statement],
        first_index: usize,
        goal: Goal,
        derivation: &mut Derivation,
        budget: &Budget,
    ) -> Result<Vec<ClauseId>, Stop> {
        let mut graph = std::mem::take(&mut self.graph);
        let normal = Normaliser { graph: &mut graph, ticker: budget.ticker(), statement: 0 };
        let roots = self.normalise(bank, normal, statements, first_index, goal);
        self.graph = graph;
        let roots = roots?;
        let mut ticker = budget.ticker();
        for (_, _, root) in &roots {
            self.survey.add(&self.graph, bank, root, &mut ticker)?;
        }
        let (statement, drafts, definitions, clauses) = Default::default();
        let mut clausifier =
            Clausifier { qtrans: self, bank, derivation, ticker, statement, drafts, definitions, clauses };
        for (index, source, root) in roots {
            let statement = &statements[index - first_index];
            let style = match statement.role() {
                Role::AxiomOnConstants => Style::Plain,
                Role::Query(_) | Role::Conjecture if statement.formula().is_positive_existential() => Style::Query,
                _ => Style::Guarded,
            };
            let alone = !matches!(&source, Source::Negated(groups) if groups.len() > 1);
            clausifier.statement = index;
            clausifier.run(source, root, if alone { style } else { Style::Guarded })?;
        }
        Ok(clausifier.clauses)
    }

    fn normalise(
        &mut self,
        bank: &mut TermBank,
        mut normal: Normaliser,
        statements: &[Statement],
        first_index: usize,
        goal: Goal,
    ) -> Result<Vec<Root>, Stop> {
        let mut roots = Vec::with_capacity(statements.len());
        let mut labels = OrderedSet::new();
        let mut denied: Vec<Vec<(usize, Occurrence)>> = Vec::new();
        for (index, statement) in (first_index..).zip(statements) {
            normal.statement = index as u32;
            let negation = !normal.formula(bank, statement.formula())?;
            let (terms, conjecture) = match statement.role() {
                Role::Query(terms) => (&terms[..], None),
                Role::Conjecture => (&[][..], Some(index)),
                Role::Axiom | Role::AxiomOnConstants => {
                    roots.push((index, Source::Axiom(index), !normal.close(negation)?));
                    continue;
                }
            };
            if goal == Goal::Answer {
                let symbol = self.answer_predicate(bank, statement, terms);
                let answer = bank.app(symbol, terms);
                let answer = normal.atom(bank, answer);
                let rule = normal.or([negation, answer]);
                roots.push((index, Source::Query(index, symbol), normal.close(rule)?));
            } else {
                let group = labels.insert((statement.label(), conjecture));
                denied.resize(labels.len(), Vec::new());
                denied[group].push((index, normal.close(negation)?));
            }
        }
        roots.extend(deny(&mut normal, denied));
        Ok(roots)
    }

    fn answer_predicate(&mut self, bank: &mut TermBank, statement: &Statement, terms: &[Term]) -> Symbol {
        *self.answer_predicates.entry((statement.label().to_owned(), terms.len())).or_insert_with(|| {
            let title = |term: &Term| match (term.as_var(), bank.head(*term)) {
                (Some(var), _) => statement.variable_name(var),
                (None, symbol) => symbol.map_or("", |symbol| bank.name(symbol)).to_owned(),
            };
            let variables = terms.iter().map(title).collect();
            let symbol = bank.fresh_predicate("ans", terms.len());
            self.queries.push(AnswerPredicate { name: statement.label().to_owned(), variables, symbol });
            symbol
        })
    }
}

/// Says that some group fails, given the negation of each member. A single group's members stay apart.
fn deny(normal: &mut Normaliser, groups: Vec<Vec<(usize, Occurrence)>>) -> Vec<Root> {
    let indices: Vec<Vec<usize>> = groups.iter().map(|group| group.iter().map(|member| member.0).collect()).collect();
    if groups.len() <= 1 {
        let root = |(index, negation)| (index, Source::Negated(vec![vec![index]]), negation);
        return groups.into_iter().flatten().map(root).collect();
    }
    let failures: Vec<_> =
        groups.into_iter().map(|group| normal.and(group.into_iter().map(|member| member.1))).collect();
    vec![(indices[0][0], Source::Negated(indices), normal.or(failures))]
}
