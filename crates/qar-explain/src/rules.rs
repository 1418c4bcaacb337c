//! Statements as rules that a reader can follow.
//!
//! ```text
//!  A₁ ∧ … ∧ Aₙ → ∃ȳ₁ Φ₁ ∨ … ∨ ∃ȳₘ Φₘ      each Φ a conjunction of atoms
//! ```
//!
//! A subformula that does not fit this shape becomes an atom, which starts rules of its own. Readers see such an atom
//! as the subformula that it is.

use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use qar_budget::{Budget, Stop, Ticker};
use qar_formula::{Formula, FreeVariables, Node, NodeId, Statement};
use qar_term::{Symbol, Term, TermBank, Var};

/// A disjunction of conjunctions is multiplied out only up to this many rules.
const MOST_COPIES: usize = 32;

/// One disjunct of a rule's head.
#[derive(Clone, Debug, Default)]
pub(crate) struct Case {
    /// Each existential variable, and the statement's variable that it is a copy of.
    pub invents: Vec<(Var, Var)>,
    pub atoms: Vec<Term>,
    /// The universal variables in the atoms.
    pub frontier: Vec<Term>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    /// The index of the statement that it is part of.
    pub statement: usize,
    pub body: Vec<Term>,
    pub cases: Vec<Case>,
    /// One more than the greatest number of a variable.
    pub variables: usize,
}

/// A subformula, or its negation.
pub(crate) type Signed = (NodeId, bool);

/// What a predicate made for a subformula stands for.
#[derive(Clone, Debug)]
pub(crate) struct Subformula {
    pub statement: usize,
    pub signed: Signed,
    /// The free variables, one for each argument.
    pub variables: Vec<Var>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rules {
    pub rules: Vec<Rule>,
    pub subformulas: HashMap<Symbol, Subformula>,
}

impl Rules {
    pub fn new(bank: &mut TermBank, statements: &[&Statement], budget: &Budget) -> Result<Self, Stop> {
        let mut rules = Self { rules: Vec::new(), subformulas: HashMap::new() };
        for (statement, formula) in statements.iter().map(|statement| statement.formula()).enumerate() {
            budget.check()?;
            let free = formula.free_variables(bank, budget)?;
            let (names, drafts, ticker) = (HashMap::new(), Vec::new(), budget.ticker());
            Compiler { bank, rules: &mut rules, statement, formula, free: &free, names, drafts, ticker }.run()?;
        }
        Ok(rules)
    }
}

/// The atom of a rule with these values for its variables.
pub(crate) fn instance(bank: &mut TermBank, atom: Term, values: &[Term]) -> Term {
    bank.substitute(atom, |var| values[var.index()])
}

/// The rule's variable for each of the statement's variables.
type Scope = Rc<HashMap<Var, Term>>;

/// A rule with some disjuncts still to be sorted into body and head.
#[derive(Clone)]
struct Draft {
    rule: Rule,
    disjuncts: Vec<(Signed, Scope)>,
    copies: usize,
}

impl Draft {
    /// The part of `scope` that `free` needs, with a new variable for each of them that it lacks or `bound` hides.
    fn bind(&mut self, scope: &Scope, bound: &[Var], free: &[Var], mut new: impl FnMut(Var, Var)) -> Scope {
        let bound: HashSet<Var> = bound.iter().copied().collect();
        let entries = free.iter().map(|&var| match scope.get(&var) {
            Some(&term) if !bound.contains(&var) => (var, term),
            _ => {
                new(Var::new(self.rule.variables), var);
                self.rule.variables += 1;
                (var, Term::var(self.rule.variables - 1))
            }
        });
        Rc::new(entries.collect())
    }
}

/// The top of a signed subformula in negation normal form.
enum Shape<'a> {
    Literal(Term, bool),
    And(Vec<Signed>),
    Or(Vec<Signed>),
    /// Two disjunctions that both hold.
    Equivalence([[Signed; 2]; 2]),
    Forall(&'a [Var], Signed),
    Exists(&'a [Var], Signed),
}

fn shape(formula: &Formula, (mut node, mut sign): Signed) -> Shape<'_> {
    loop {
        let signed = |parts: &[NodeId]| parts.iter().map(|&part| (part, sign)).collect();
        return match (&formula[node], sign) {
            (&Node::Not(body), _) => {
                (node, sign) = (body, !sign);
                continue;
            }
            (Node::And(parts) | Node::Or(parts), _) if parts.len() == 1 => {
                node = parts[0];
                continue;
            }
            (&Node::Atom(atom), _) => Shape::Literal(atom, sign),
            (Node::And(parts), true) | (Node::Or(parts), false) => Shape::And(signed(parts)),
            (Node::Or(parts), true) | (Node::And(parts), false) => Shape::Or(signed(parts)),
            (&Node::Implies(body, head), true) => Shape::Or(vec![(body, false), (head, true)]),
            (&Node::Implies(body, head), false) => Shape::And(vec![(body, true), (head, false)]),
            (&Node::Iff(left, right), _) => {
                Shape::Equivalence([[(left, false), (right, sign)], [(left, true), (right, !sign)]])
            }
            (Node::Forall(bound, body), true) | (Node::Exists(bound, body), false) => {
                Shape::Forall(bound, (*body, sign))
            }
            (Node::Exists(bound, body), true) | (Node::Forall(bound, body), false) => {
                Shape::Exists(bound, (*body, sign))
            }
        };
    }
}

struct Compiler<'a> {
    bank: &'a mut TermBank,
    rules: &'a mut Rules,
    statement: usize,
    formula: &'a Formula,
    free: &'a FreeVariables,
    names: HashMap<Signed, Symbol>,
    drafts: Vec<Draft>,
    ticker: Ticker<'a>,
}

impl Compiler<'_> {
    fn run(mut self) -> Result<(), Stop> {
        let (root, scope) = ((self.formula.root(), true), Scope::default());
        let mut draft = self.draft(Vec::new(), 0);
        if self.free[root.0].is_empty() {
            draft.disjuncts.push((root, scope));
        } else {
            self.add_case(&mut draft, root, &scope)?;
        }
        self.drafts.push(draft);
        while let Some(draft) = self.drafts.pop() {
            self.complete(draft)?;
        }
        Ok(())
    }

    fn draft(&self, body: Vec<Term>, variables: usize) -> Draft {
        let rule = Rule { statement: self.statement, body, cases: Vec::new(), variables };
        Draft { rule, disjuncts: Vec::new(), copies: 1 }
    }

    fn complete(&mut self, mut draft: Draft) -> Result<(), Stop> {
        while let Some((signed, scope)) = draft.disjuncts.pop() {
            self.ticker.tick()?;
            let conjuncts: Vec<Vec<Signed>> = match shape(self.formula, signed) {
                Shape::Literal(atom, false) => {
                    draft.rule.body.push(self.instance(atom, &scope));
                    continue;
                }
                Shape::Or(parts) => {
                    draft.disjuncts.extend(parts.into_iter().rev().map(|part| (part, Rc::clone(&scope))));
                    continue;
                }
                Shape::Forall(bound, body) => {
                    let scope = draft.bind(&scope, bound, &self.free[body.0], |_, _| {});
                    draft.disjuncts.push((body, scope));
                    continue;
                }
                Shape::And(parts) if !parts.iter().all(|&part| self.is_head(part)) => {
                    parts.into_iter().map(|part| vec![part]).collect()
                }
                Shape::Equivalence(halves) => halves.map(Vec::from).into(),
                _ => Vec::new(),
            };
            if conjuncts.is_empty() || (draft.copies > 1 && draft.copies * conjuncts.len() > MOST_COPIES) {
                self.add_case(&mut draft, signed, &scope)?;
                continue;
            }
            draft.copies *= conjuncts.len();
            for disjuncts in conjuncts.into_iter().rev() {
                self.ticker.tick()?;
                let mut copy = draft.clone();
                copy.disjuncts.extend(disjuncts.into_iter().rev().map(|part| (part, Rc::clone(&scope))));
                self.drafts.push(copy);
            }
            return Ok(());
        }
        self.rules.rules.push(draft.rule);
        Ok(())
    }

    fn is_head(&self, signed: Signed) -> bool {
        matches!(shape(self.formula, signed), Shape::Literal(_, true) | Shape::Exists(..))
    }

    /// Adds a case to the head. The free variables that `scope` lacks are existential.
    fn add_case(&mut self, draft: &mut Draft, signed: Signed, scope: &Scope) -> Result<(), Stop> {
        let mut case = Case::default();
        let scope = draft.bind(scope, &[], &self.free[signed.0], |copy, var| case.invents.push((copy, var)));
        let mut todo = vec![(signed, scope)];
        while let Some((signed, scope)) = todo.pop() {
            self.ticker.tick()?;
            match shape(self.formula, signed) {
                Shape::Literal(atom, true) => case.atoms.push(self.instance(atom, &scope)),
                Shape::And(parts) => todo.extend(parts.into_iter().rev().map(|part| (part, Rc::clone(&scope)))),
                Shape::Exists(bound, body) => {
                    let invent = |copy, var| case.invents.push((copy, var));
                    todo.push((body, draft.bind(&scope, bound, &self.free[body.0], invent)));
                }
                _ => {
                    let atom = self.name(signed);
                    case.atoms.push(self.instance(atom, &scope));
                }
            }
        }
        let mut seen: HashSet<Var> = case.invents.iter().map(|&(copy, _)| copy).collect();
        for &atom in &case.atoms {
            self.bank.for_each_var(atom, |var| case.frontier.extend(seen.insert(var).then_some(Term::from(var))));
        }
        draft.rule.cases.push(case);
        Ok(())
    }

    /// The atom that stands for a subformula, over the statement's variables.
    fn name(&mut self, signed: Signed) -> Term {
        let variables = &self.free[signed.0];
        let predicate = self.names.get(&signed).copied().unwrap_or_else(|| {
            let predicate = self.bank.fresh_predicate("sub", variables.len());
            let subformula = Subformula { statement: self.statement, signed, variables: variables.to_vec() };
            self.rules.subformulas.insert(predicate, subformula);
            self.names.insert(signed, predicate);
            let arguments = Vec::from_iter((0..variables.len()).map(Term::var));
            let trigger = self.bank.app(predicate, &arguments);
            let mut draft = self.draft(vec![trigger], arguments.len());
            draft.disjuncts.push((signed, Rc::new(variables.iter().copied().zip(arguments).collect())));
            self.drafts.push(draft);
            predicate
        });
        self.bank.app(predicate, &Vec::from_iter(variables.iter().map(|&var| var.into())))
    }

    fn instance(&mut self, atom: Term, scope: &Scope) -> Term {
        self.bank.substitute(atom, |var| scope.get(&var).copied().unwrap_or(var.into()))
    }
}
