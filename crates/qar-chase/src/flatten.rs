//! Clauses without function terms, constants or equations in their conditions.
//!
//! ```text
//!  person(x) → parent(x, f(x))     becomes     person(x) → need_f(x)
//!                                              person(x) ∧ graph_f(x, y) → parent(x, y)
//! ```
//!
//! `graph_f(x, y)` means `f(x) = y`, and the chase gives a row of it to each row of `need_f`. A constant is a function
//! without arguments. So no clause names a value, and a merge of two values changes rows only.

use hashbrown::{HashMap, HashSet};
use qar_budget::Stop;
use qar_clause::{Clause, ClauseId, Context, Literal, Meaning, Rule, Step};
use qar_term::{Symbol, Term, TermBank, View};

use crate::SymbolTest;

/// Function symbols that get their values together, as those of one ∃ do.
#[derive(Clone, Debug)]
pub(crate) struct Group {
    pub functions: Vec<Symbol>,
    /// The graph of each function.
    pub graphs: Vec<Symbol>,
    /// It holds of the arguments for which some clause needs the values.
    pub need: Symbol,
    /// The first statement that has one of the functions.
    pub statement: Option<usize>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Flat {
    /// Each variable of each is in a condition.
    pub clauses: Vec<ClauseId>,
    pub groups: Vec<Group>,
    /// For the graph of a function with arguments, its group and its place there.
    pub graphs: HashMap<Symbol, (usize, usize)>,
    /// For the graph of a constant, that constant.
    pub constants: HashMap<Symbol, Term>,
    /// The predicate that holds of every value, if a clause needs it.
    pub domain: Option<Symbol>,
    /// Whether a clause has a positive equation.
    pub equates: bool,
}

struct Flattener<'a, 'c> {
    context: &'a mut Context<'c>,
    flat: Flat,
    graph_of: HashMap<Symbol, Symbol>,
    seen: HashSet<Clause>,
}

/// The subterms with arguments, inner ones first, each once.
pub(crate) fn function_terms(bank: &TermBank, literals: &[Literal]) -> Vec<Term> {
    let mut terms = subterms(bank, literals);
    terms.retain(|&term| bank.depth(term) > 0);
    terms
}

/// The subterms that are no variables, inner ones first, each once.
fn subterms(bank: &TermBank, literals: &[Literal]) -> Vec<Term> {
    let (mut seen, mut terms) = (HashSet::new(), Vec::new());
    let mut todo = Vec::from_iter(literals.iter().flat_map(|literal| bank.args(literal.atom())).copied());
    while let Some(term) = todo.pop() {
        if term.as_var().is_none() && seen.insert(term) {
            terms.push(term);
            todo.extend(bank.args(term));
        }
    }
    terms.sort_by_key(|&term| bank.depth(term));
    terms
}

/// Flattens the clauses, and records each result with its reason. `is_skolem` tells which functions may share a group.
pub(crate) fn flatten(context: &mut Context, clauses: &[ClauseId], is_skolem: SymbolTest<'_>) -> Result<Flat, Stop> {
    let mut ticker = context.budget.ticker();
    let mut flattener = Flattener { context, flat: Flat::default(), graph_of: HashMap::new(), seen: HashSet::new() };
    for &id in clauses {
        ticker.tick()?;
        flattener.group_functions(id, is_skolem);
        flattener.add_needs(id);
        let literals = flattener.context.derivation.clause(id).literals().to_vec();
        flattener.add(&literals, Rule::Equality, id);
    }
    flattener.extend_domain();
    Ok(flattener.flat)
}

impl Flattener<'_, '_> {
    /// Gives each new function a group. A Skolem function joins one that it meets on the same arguments.
    fn group_functions(&mut self, id: ClauseId, is_skolem: SymbolTest<'_>) {
        let Context { bank, derivation, .. } = self.context;
        let mut terms = function_terms(bank, derivation.clause(id).literals());
        terms.sort_by_key(|&term| bank.head(term).is_some_and(|function| !self.graph_of.contains_key(&function)));
        let mut groups = HashMap::<Vec<Term>, usize>::new();
        for term in terms {
            let View::App(function, arguments) = bank.view(term) else { continue };
            let (arguments, joins) = (arguments.to_vec(), is_skolem(bank, function));
            if !self.graph_of.contains_key(&function) {
                let number = groups.get(&arguments).copied().filter(|_| joins).unwrap_or_else(|| {
                    let need = bank.fresh_predicate("need", arguments.len());
                    derivation.define(need, Meaning::Domain);
                    let statement = derivation[id].statement();
                    self.flat.groups.push(Group { functions: Vec::new(), graphs: Vec::new(), need, statement });
                    self.flat.groups.len() - 1
                });
                let (group, graph) =
                    (&mut self.flat.groups[number], bank.fresh_predicate("graph", arguments.len() + 1));
                derivation.define(graph, Meaning::Graph(function));
                self.graph_of.insert(function, graph);
                self.flat.graphs.insert(graph, (number, group.graphs.len()));
                group.functions.push(function);
                group.graphs.push(graph);
            }
            if joins {
                groups.entry(arguments).or_insert(self.flat.graphs[&self.graph_of[&function]].0);
            }
        }
    }

    /// A function term needs a value unless a literal without any function term makes the clause true.
    fn add_needs(&mut self, id: ClauseId) {
        let literals = self.context.derivation.clause(id).literals().to_vec();
        for term in function_terms(self.context.bank, &literals) {
            let bank = &mut *self.context.bank;
            let View::App(function, arguments) = bank.view(term) else { continue };
            let (arguments, (group, _)) = (arguments.to_vec(), self.flat.graphs[&self.graph_of[&function]]);
            let need = Literal::positive(bank.app(self.flat.groups[group].need, &arguments));
            let is_plain = |literal: &Literal| bank.args(literal.atom()).iter().all(|&it| bank.depth(it) == 0);
            let clause = Vec::from_iter([need].into_iter().chain(literals.iter().copied().filter(is_plain)));
            self.add(&clause, Rule::Domain, id);
        }
    }

    /// Adds the flat form of `literals`, which follow from the clause `source` by `rule`.
    fn add(&mut self, literals: &[Literal], rule: Rule, source: ClauseId) {
        let width = self.context.derivation.clause(source).variable_bound(self.context.bank);
        let (mut literals, variables) = self.name_terms(literals, width);
        let bank = &mut *self.context.bank;
        let numbers = unify_and_number(bank, &mut literals, variables);
        let is_trivial = |it: &Literal| bank.sides(it.atom()).is_some_and(|[left, right]| left == right);
        if literals.iter().any(is_trivial) {
            return;
        }
        self.flat.equates |= literals.iter().any(|&literal| bank.sides(literal.atom()).is_some());
        self.guard(&mut literals);
        let clause = Clause::new(literals);
        if !self.seen.insert(clause.clone()) {
            return;
        }
        let derivation = &mut *self.context.derivation;
        let step = match rule {
            _ if clause == *derivation.clause(source) => return self.flat.clauses.push(source),
            Rule::Equality => Step::new(clause, rule, &[source]).with_instances(vec![numbers[..width].into()]),
            _ => derivation[source].statement().into_iter().fold(Step::new(clause, rule, &[]), Step::with_statement),
        };
        self.flat.clauses.push(derivation.push(step));
    }

    /// Puts a new variable for each term, with the condition that it is the term's value. Gives the new width too.
    fn name_terms(&mut self, literals: &[Literal], width: usize) -> (Vec<Literal>, usize) {
        let terms = subterms(self.context.bank, literals);
        let names: HashMap<Term, Term> = terms.iter().copied().zip((width..).map(Term::var)).collect();
        let name = |term: Term| names.get(&term).copied().unwrap_or(term);
        let bank = &mut *self.context.bank;
        let named = |literal: &Literal| literal.with_atom(qar_ground::map_arguments(bank, literal.atom(), name));
        let mut flat = Vec::from_iter(literals.iter().map(named));
        for &term in &terms {
            let Some(graph) = self.graph(term) else { continue };
            let bank = &mut *self.context.bank;
            let row = Vec::from_iter(bank.args(term).iter().copied().chain([term]).map(name));
            flat.push(Literal::negative(bank.app(graph, &row)));
        }
        (flat, width + terms.len())
    }

    /// The graph of the term's symbol. That of a constant is made now, with its one row.
    fn graph(&mut self, term: Term) -> Option<Symbol> {
        let Context { bank, derivation, .. } = self.context;
        Some(*self.graph_of.entry(bank.head(term)?).or_insert_with_key(|&constant| {
            let graph = bank.fresh_predicate("is", 1);
            derivation.define(graph, Meaning::Graph(constant));
            let row = Clause::new([Literal::positive(bank.app(graph, &[term]))]);
            self.flat.clauses.push(derivation.push(Step::new(row, Rule::Equality, &[])));
            self.flat.constants.insert(graph, term);
            graph
        }))
    }

    /// Binds each variable that is in no condition by the domain predicate.
    fn guard(&mut self, literals: &mut Vec<Literal>) {
        let Context { bank, derivation, .. } = self.context;
        let variables = |positive: bool| {
            let chosen = literals.iter().filter(move |literal| literal.is_positive() == positive);
            Vec::from_iter(chosen.flat_map(|literal| bank.args(literal.atom())).copied())
        };
        let (mut bound, wanted) = (HashSet::<Term>::from_iter(variables(false)), variables(true));
        for variable in wanted.into_iter().filter(|&variable| bound.insert(variable)) {
            let domain = *self.flat.domain.get_or_insert_with(|| bank.fresh_predicate("dom", 1));
            derivation.define(domain, Meaning::Domain);
            literals.push(Literal::negative(bank.app(domain, &[variable])));
        }
    }

    /// A domain is never empty, so there must be a constant.
    fn extend_domain(&mut self) {
        let bank = &mut *self.context.bank;
        if self.flat.domain.is_some() && bank.symbols().all(|symbol| bank.as_constant(symbol).is_none()) {
            bank.fresh_function("something", 0);
        }
    }
}

/// Drops each condition `x = y` by putting one variable for both, and numbers the variables by their first places.
/// All arguments must be variables below `width`. Gives what each has become.
fn unify_and_number(bank: &mut TermBank, literals: &mut Vec<Literal>, width: usize) -> Vec<Term> {
    let index = |term: Term| term.as_var().map_or(0, |var| var.index());
    let mut classes = Vec::from_iter(0..width);
    literals.retain(|&literal| {
        let Some(sides) = bank.sides(literal.atom()).filter(|_| literal.is_negative()) else { return true };
        let [kept, joined] = sides.map(|side| classes[index(side)]);
        classes.iter_mut().filter(|class| **class == joined).for_each(|class| *class = kept);
        false
    });
    let mut numbers = HashMap::new();
    let mut number = |class: usize| {
        let next = Term::var(numbers.len());
        *numbers.entry(class).or_insert(next)
    };
    let mut seen = HashSet::new();
    for literal in literals.iter_mut() {
        *literal = literal.with_atom(qar_ground::map_arguments(bank, literal.atom(), |it| number(classes[index(it)])));
    }
    literals.retain(|&literal| seen.insert(literal));
    classes.into_iter().map(number).collect()
}
