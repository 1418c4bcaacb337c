//! Invented values that no rule can tell apart need not be invented.
//!
//! A position *counts* if a rule joins or tests it, gives it as an answer, equates it, or copies it to one that counts.
//! A Skolem function is *idle* if none of its positions counts. All idle functions can then have one constant for their
//! value. An equation whose sides can only be that constant always holds, so it goes, and makes no position count.
//!
//! In data exchange that spares most of the values, and many keys with the tables that only they would read.

use hashbrown::HashMap;
use qar_budget::Stop;
use qar_class::{Implications, PositionKeys};
use qar_clause::{Clause, ClauseId, Context, Literal, Rule, Step};
use qar_term::{Symbol, Term, TermBank};

use crate::SymbolTest;

/// The two things that the analysis finds out about a position, a variable or a function. Each is a key of its rules.
#[derive(Clone, Copy)]
struct Marks {
    counts: usize,
    /// It may have another value than the one of idle functions.
    varies: usize,
}

struct Analysis<'a> {
    bank: &'a TermBank,
    positions: PositionKeys,
    rules: Implications,
    /// The marks of the Skolem functions.
    functions: HashMap<Symbol, Marks>,
    /// How many keys are taken.
    keys: usize,
}

/// Clauses with the same answers as these, and without idle functions. They are not recorded as consequences, so they
/// serve no proof. The three tests tell the predicates that facts may be about, those of answers, and the Skolem functions.
pub(crate) fn without_idle_values(
    context: &mut Context,
    clauses: &[ClauseId],
    [is_stored, is_answer, is_skolem]: [SymbolTest<'_>; 3],
) -> Result<Vec<ClauseId>, Stop> {
    let (bank, mut ticker) = (&*context.bank, context.budget.ticker());
    let mut analysis = Analysis::new(bank, is_skolem);
    for predicate in bank.symbols().filter(|&symbol| bank.is_predicate(symbol)) {
        for Marks { counts, varies } in analysis.positions.of(predicate).map(Marks::of) {
            let given = [is_answer(bank, predicate).then_some(counts), is_stored(bank, predicate).then_some(varies)];
            analysis.rules.add([], given.into_iter().flatten());
        }
    }
    let mut switches = Vec::with_capacity(clauses.len());
    for &id in clauses {
        ticker.tick()?;
        switches.push(analysis.add(context.derivation.clause(id)));
    }
    let Analysis { mut rules, functions, .. } = analysis;
    rules.propagate(|_| {}, |_| {});

    let (mut kept, mut constant) = (Vec::new(), None);
    for (&id, _) in clauses.iter().zip(switches).filter(|&(_, switch)| rules.holds(switch)) {
        ticker.tick()?;
        let Context { bank, derivation, .. } = context;
        let mut replace = |bank: &mut TermBank, term: Term| {
            functions.get(&bank.head(term)?).filter(|marks| !rules.holds(marks.counts))?;
            let symbol = *constant.get_or_insert_with(|| bank.fresh_function("idle", 0));
            Some(bank.app(symbol, &[]))
        };
        let literals = derivation.clause(id).literals().iter();
        let clause = Clause::new(literals.map(|literal| literal.with_atom(bank.replace(literal.atom(), &mut replace))));
        let is_same = clause == *derivation.clause(id);
        kept.push(if is_same { id } else { derivation.push(Step::new(clause, Rule::Input, &[id])) });
    }
    Ok(kept)
}

impl Marks {
    fn of(number: usize) -> Self {
        Self { counts: 2 * number, varies: 2 * number + 1 }
    }
}

impl<'a> Analysis<'a> {
    fn new(bank: &'a TermBank, is_skolem: SymbolTest<'_>) -> Self {
        let mut positions = PositionKeys::default();
        positions.update(bank);
        let keys = bank.symbols().last().map_or(0, |last| positions.of(last).end);
        let mut analysis = Self { bank, positions, rules: Implications::default(), functions: HashMap::new(), keys };
        let is_function = |&symbol: &Symbol| !bank.is_predicate(symbol) && bank.arity(symbol) > 0;
        for function in bank.symbols().filter(is_function).filter(|&symbol| is_skolem(bank, symbol)) {
            let marks = analysis.fresh();
            analysis.rules.add([marks.counts], [marks.varies]);
            analysis.functions.insert(function, marks);
        }
        analysis
    }

    fn fresh(&mut self) -> Marks {
        self.keys += 1;
        Marks::of(self.keys - 1)
    }

    /// Adds what a clause does to the marks, and gives the key that holds if the clause is needed.
    fn add(&mut self, clause: &Clause) -> usize {
        let (bank, switch) = (self.bank, self.fresh().counts);
        let variables = Vec::from_iter((0..clause.variable_bound(bank)).map(|_| self.fresh()));
        let mut bindings = vec![0; variables.len()];
        for literal in clause.negative().filter(|&literal| bank.sides(literal.atom()).is_none()) {
            for (argument, position) in self.places(literal) {
                let Some(var) = argument.as_var() else {
                    self.rules.add([switch], [position.counts]);
                    self.count_all(argument, switch, &variables);
                    continue;
                };
                let variable = variables[var.index()];
                self.rules.add([variable.counts], [position.counts]);
                self.rules.add([position.varies], [variable.varies]);
                bindings[var.index()] += 1;
            }
        }
        for (variable, bindings) in variables.iter().zip(bindings) {
            match bindings {
                0 => self.rules.add([], [variable.varies]),
                1 => {}
                _ => self.rules.add([switch], [variable.counts]),
            }
        }
        for &literal in clause.literals() {
            match bank.sides(literal.atom()) {
                Some(sides) => sides.into_iter().for_each(|side| self.count_all(side, switch, &variables)),
                None if literal.is_positive() => self.add_head(literal, switch, &variables),
                None => {}
            }
        }
        match key_sides(bank, clause) {
            Some(sides) => sides.into_iter().for_each(|side| self.rules.add([variables[side].varies], [switch])),
            None => self.rules.add([], [switch]),
        }
        switch
    }

    fn add_head(&mut self, literal: Literal, switch: usize, variables: &[Marks]) {
        for (argument, position) in self.places(literal) {
            let function = self.bank.head(argument).and_then(|symbol| self.functions.get(&symbol)).copied();
            let Some(source) = function.or(argument.as_var().map(|var| variables[var.index()])) else {
                self.rules.add([], [position.varies]);
                self.count_all(argument, switch, variables);
                continue;
            };
            self.rules.add([position.counts], [source.counts]);
            self.rules.add([source.varies], [position.varies]);
            self.bank.args(argument).iter().for_each(|&inner| self.count_all(inner, source.counts, variables));
        }
    }

    /// Has all variables and Skolem functions in the term count, if the key `when` holds.
    fn count_all(&mut self, term: Term, when: usize, variables: &[Marks]) {
        let mut marks = Vec::new();
        self.bank.for_each_var(term, |var| marks.push(variables[var.index()]));
        self.bank.for_each_subterm(term, |it| marks.extend(self.bank.head(it).and_then(|it| self.functions.get(&it))));
        self.rules.add([when], marks.into_iter().map(|marks| marks.counts));
    }

    /// Each argument of a literal, with the marks of its position.
    fn places(&self, literal: Literal) -> impl Iterator<Item = (Term, Marks)> + use<'a> {
        let positions = self.positions.of(literal.predicate(self.bank)).map(Marks::of);
        self.bank.args(literal.atom()).iter().copied().zip(positions)
    }
}

/// The numbers of the two variables, if the clause's one positive literal equates them.
fn key_sides(bank: &TermBank, clause: &Clause) -> Option<[usize; 2]> {
    let [head] = Vec::from_iter(clause.positive())[..] else { return None };
    let [left, right] = bank.sides(head.atom())?.map(Term::as_var);
    Some([left?.index(), right?.index()])
}
