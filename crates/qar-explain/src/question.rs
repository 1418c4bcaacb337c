//! What is to be explained, and its denial.

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};
use qar_formula::{FormulaBuilder, Node, Role, Statement};
use qar_term::{Symbol, Term, TermBank};

use crate::names::Names;

/// What to explain. The [crate's documentation](crate) has an example.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    pub(crate) queries: Vec<Statement>,
    pub(crate) tuple: Vec<Term>,
}

impl Question {
    /// Why do the statements have no model?
    pub fn inconsistency() -> Self {
        Self { queries: Vec::new(), tuple: Vec::new() }
    }

    /// Why do these constants answer the union of these queries? A conjecture is a query without answer terms.
    /// A query of another width than the tuple is left out.
    pub fn answer(queries: impl IntoIterator<Item = Statement>, tuple: Vec<Term>) -> Self {
        Self { queries: queries.into_iter().filter(|query| answer_terms(query).len() == tuple.len()).collect(), tuple }
    }

    /// What is asked about, such as `q(ann)`. It is empty for a question of consistency.
    pub fn display(&self, bank: &TermBank) -> impl std::fmt::Display + use<> {
        Names::new(bank, &self.queries, &self.tuple).subject(bank, self)
    }

    /// Axioms whose models are those in which the tuple is no answer, with one further predicate.
    #[doc(hidden)]
    pub fn denying_axioms(&self, bank: &mut TermBank, budget: &Budget) -> Result<Vec<Statement>, Stop> {
        Ok(self.denial(bank, budget)?.axioms)
    }

    /// Axioms that contradict exactly those statements from which the answer follows.
    pub(crate) fn denial(&self, bank: &mut TermBank, budget: &Budget) -> Result<Denial, Stop> {
        let asked = (!self.tuple.is_empty()).then(|| bank.fresh_predicate("asked", self.tuple.len()));
        let mut axioms = Vec::new();
        for query in &self.queries {
            let mut builder = FormulaBuilder::new();
            query.formula().nodes().for_each(|(_, node)| _ = builder.add(node.clone()));
            let mut free = query.formula().free_variables(bank, budget)?[query.formula().root()].to_vec();
            free.extend(answer_terms(query).iter().filter_map(|term| term.as_var()));
            free.sort_unstable();
            free.dedup();
            let marker = asked.map(|asked| builder.add(Node::Atom(bank.app(asked, answer_terms(query)))));
            let both = builder.add(Node::And(marker.into_iter().chain([query.formula().root()]).collect()));
            let found = builder.add(Node::Exists(free, both));
            let root = builder.add(Node::Not(found));
            axioms.push(Statement::new(query.label(), Role::Axiom, builder.finish(root)));
        }
        if let Some(asked) = asked {
            let mut builder = FormulaBuilder::new();
            let root = builder.add(Node::Atom(bank.app(asked, &self.tuple)));
            axioms.push(Statement::new("", Role::Axiom, builder.finish(root)));
        }
        Ok(Denial { axioms, asked })
    }
}

/// `¬∃ (asked(t̄) ∧ query)` for each query, in which the query's nodes keep their ids, and then `asked(tuple)`.
///
/// Unlike a substitution, the marker needs no care for constants and repeats in t̄, or for equal constants.
#[derive(Debug)]
pub(crate) struct Denial {
    pub axioms: Vec<Statement>,
    pub asked: Option<Symbol>,
}

pub(crate) fn answer_terms(query: &Statement) -> &[Term] {
    if let Role::Query(terms) = query.role() { terms } else { &[] }
}

/// Whether the statement is an existentially quantified conjunction of atoms.
pub(crate) fn is_conjunctive(statement: &Statement) -> bool {
    statement.formula().nodes().all(|(_, node)| matches!(node, Node::Atom(_) | Node::And(_) | Node::Exists(..)))
}

/// The atoms of a conjunctive query. There are none if it binds a variable twice, since they would seem to share it.
pub(crate) fn conjuncts(query: &Statement) -> Option<Vec<Term>> {
    let mut bound: HashSet<_> = answer_terms(query).iter().filter_map(|term| term.as_var()).collect();
    let binds_anew = |(_, node): (_, &Node)| match node {
        Node::Exists(variables, _) => variables.iter().all(|&variable| bound.insert(variable)),
        _ => true,
    };
    (is_conjunctive(query) && query.formula().nodes().all(binds_anew)).then(|| query.formula().atoms().collect())
}
