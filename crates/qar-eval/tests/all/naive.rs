//! The naive twin: nested loops in the written order, and a search through assignments.

use std::collections::{BTreeMap, BTreeSet};

use qar_eval::Facts;
use qar_program::{Argument, Atom, Constant, PredicateId, PredicateRole, Program, Rule};

pub type Ground<'a> = (PredicateId, Vec<Constant<&'a str>>);
pub type Clause<'a> = Vec<(Ground<'a>, bool)>;
type Values<'a> = Vec<Option<Constant<&'a str>>>;

pub struct Naive<'a> {
    program: &'a Program,
    facts: &'a Facts,
    pub given: BTreeSet<Ground<'a>>,
    /// The least model, with each disjunction read as a conjunction.
    pub possible: BTreeSet<Ground<'a>>,
    pub clauses: BTreeSet<Clause<'a>>,
}

impl<'a> Naive<'a> {
    /// The dictionary must have the program's constants.
    pub fn new(program: &'a Program, facts: &'a Facts) -> Self {
        let (mut given, spell) = (BTreeSet::new(), |value| facts.constant(facts.representative(value)));
        for (id, predicate) in program.predicates() {
            match (predicate.role(), facts.table(predicate.name(), predicate.arity())) {
                (PredicateRole::Domain, _) => given.extend(facts.values().map(|value| (id, vec![spell(value)]))),
                (PredicateRole::Input, Some(table)) => {
                    given.extend(table.rows().map(|row| (id, row.map(spell).collect())))
                }
                _ => {}
            }
        }
        let mut naive = Self { program, facts, possible: given.clone(), given, clauses: BTreeSet::new() };
        while naive.round() {}
        naive
    }

    fn round(&mut self) -> bool {
        let (before, is_horn) = (self.possible.len(), self.is_horn());
        for rule in self.program.rules() {
            let start = vec![vec![None; rule.variable_bound()]];
            for values in rule.body().iter().fold(start, |partial, atom| self.join(&partial, atom)) {
                let clause = self.clause(rule, &Vec::from_iter(values.into_iter().flatten()));
                self.possible.extend(clause.iter().filter(|literal| literal.1).map(|literal| literal.0.clone()));
                self.clauses.extend((!is_horn || rule.head().is_empty()).then_some(clause));
            }
        }
        self.possible.len() > before
    }

    fn is_horn(&self) -> bool {
        self.program.rules().iter().all(Rule::is_horn)
    }

    fn join(&self, partial: &[Values<'a>], atom: &Atom) -> Vec<Values<'a>> {
        let value = |argument: &Argument, values: &Values<'a>| match *argument {
            Argument::Variable(number) => values[number as usize],
            Argument::Constant(id) => Some(self.representative(self.program.constant(id).as_deref())),
        };
        let mut joined = Vec::new();
        for values in partial {
            let prefix = Vec::from_iter(atom.arguments().iter().map_while(|argument| value(argument, values)));
            let rows = self.possible.range((atom.predicate(), prefix.clone())..);
            for (_, row) in
                rows.take_while(|(predicate, row)| *predicate == atom.predicate() && row.starts_with(&prefix))
            {
                let mut values = values.clone();
                let fits = atom.arguments().iter().zip(row).all(|(argument, &cell)| {
                    if let Argument::Variable(number) = *argument {
                        values[number as usize].get_or_insert(cell);
                    }
                    value(argument, &values) == Some(cell)
                });
                joined.extend(fits.then_some(values));
            }
        }
        joined
    }

    fn representative(&self, constant: Constant<&str>) -> Constant<&'a str> {
        self.facts.constant(self.facts.representative(self.facts.value(constant).unwrap()))
    }

    /// The rule's instance, the head's literals first.
    pub fn clause(&self, rule: &Rule, values: &[Constant<&'a str>]) -> Clause<'a> {
        let value = |argument: &Argument| match *argument {
            Argument::Variable(number) => values[number as usize],
            Argument::Constant(id) => self.representative(self.program.constant(id).as_deref()),
        };
        let ground = |atom: &Atom| (atom.predicate(), atom.arguments().iter().map(value).collect());
        let head = rule.head().iter().map(|atom| (ground(atom), true));
        head.chain(rule.body().iter().map(|atom| (ground(atom), false))).collect()
    }

    /// Whether the atom holds in every model or, without one, whether there is no model.
    pub fn entails(&self, atom: Option<&Ground<'a>>) -> bool {
        if self.is_horn() {
            return !self.clauses.is_empty() || atom.is_some_and(|atom| self.possible.contains(atom));
        }
        entails(&self.given, &self.clauses, atom)
    }

    /// Each query's rows, or nothing if there is no model.
    pub fn answers(&self) -> Option<Vec<Vec<Vec<Constant>>>> {
        let mut names: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for name in self.facts.values().map(|value| self.facts.constant(value)) {
            let named = (!matches!(name, Constant::Unknown(_))).then(|| name.owned());
            names.entry(self.representative(name)).or_default().extend(named);
        }
        let longer = |rows: Vec<Vec<Constant>>, cell| {
            let with =
                |name: &Constant| Vec::from_iter(rows.iter().map(|row| [row, std::slice::from_ref(name)].concat()));
            names[cell].iter().flat_map(with).collect()
        };
        let answers = self.program.queries().iter().map(|query| {
            let certain = self.possible.iter().filter(|atom| atom.0 == query.predicate() && self.entails(Some(atom)));
            let mut rows = Vec::from_iter(certain.flat_map(|(_, row)| row.iter().fold(vec![vec![]], longer)));
            rows.sort_by_cached_key(|row| (Vec::from_iter(row.iter().map(Constant::to_string)), row.clone()));
            rows
        });
        (!self.entails(None)).then(|| answers.collect())
    }
}

/// Whether there is no model of the atoms and the clauses in which the goal is false.
pub fn entails<'a>(atoms: &BTreeSet<Ground<'a>>, clauses: &BTreeSet<Clause<'a>>, goal: Option<&Ground<'a>>) -> bool {
    let mut numbers = BTreeMap::new();
    let mut number = |atom| {
        let next = numbers.len();
        *numbers.entry(atom).or_insert(next)
    };
    let mut all =
        Vec::from_iter(clauses.iter().map(|it| it.iter().map(|(atom, sign)| (number(atom), *sign)).collect()));
    all.extend(goal.map(|atom| vec![(number(atom), false)]));
    !has_model(&all, &mut {
        let mut model = vec![false; numbers.len()];
        numbers.iter().for_each(|(&atom, &number)| model[number] = atoms.contains(atom));
        model
    })
}

/// Mends a false clause in each way, by making one more atom true.
fn has_model(clauses: &[Vec<(usize, bool)>], model: &mut [bool]) -> bool {
    let broken = clauses.iter().filter(|clause| clause.iter().all(|&(atom, sign)| model[atom] != sign));
    let Some(clause) = broken.min_by_key(|clause| clause.iter().filter(|literal| literal.1).count()) else {
        return true;
    };
    let mut clauses = clauses.to_vec();
    clause.iter().filter(|literal| literal.1).any(|&(atom, _)| {
        model[atom] = true;
        let found = has_model(&clauses, model);
        model[atom] = false;
        clauses.push(vec![(atom, false)]);
        found
    })
}
