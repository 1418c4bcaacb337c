//! The input clauses as the search sees them, and the test of whether it applies.

use hashbrown::HashSet;
use qar_budget::{Stop, Ticker};
use qar_clause::{ClauseId, Derivation, Literal};
use qar_ground::{Premise, is_domain};
use qar_sat::Origin;
use qar_term::{Symbol, Term, TermBank};

/// An input clause without the literals of the domain predicate, which is simply true.
#[derive(Debug)]
pub(crate) struct Source {
    pub id: ClauseId,
    pub literals: Vec<Literal>,
    /// The numbers of the variables in `literals`, in order.
    pub variables: Vec<usize>,
    /// The length of a substitution for the whole input clause.
    pub width: usize,
    /// Its one term `f(x)`, if it has one. Then `x` is its one variable.
    pub skolem: Option<Term>,
    /// Its position, if it is negative.
    pub blame: Origin,
}

#[derive(Debug)]
pub(crate) struct Problem {
    pub sources: Vec<Source>,
    /// How many of `sources` must hold of invented values too.
    general: usize,
    /// The ground terms, in the order of the input. There is at least one.
    pub constants: Vec<Term>,
}

impl Problem {
    /// Gives `None` if the models of the clauses need not be forests of the kind that the search builds.
    pub fn new(
        bank: &mut TermBank,
        derivation: &Derivation,
        [general, on_constants]: [&[ClauseId]; 2],
        ticker: &mut Ticker<'_>,
    ) -> Result<Option<Self>, Stop> {
        let mut sources = Vec::with_capacity(general.len());
        for (position, &id) in general.iter().chain(on_constants).enumerate() {
            ticker.tick()?;
            let literals = derivation.clause(id).literals();
            if !literals.iter().any(|&literal| literal.is_positive() && is_domain(bank, derivation, literal)) {
                let Some(source) = Source::new(bank, derivation, id, position) else { return Ok(None) };
                sources.push((position < general.len(), source));
            }
        }
        if sources.iter().any(|(is_general, source)| !is_general && source.skolem.is_some()) {
            return Ok(None);
        }
        let general = sources.partition_point(|&(is_general, _)| is_general);
        let sources: Vec<Source> = sources.into_iter().map(|(_, source)| source).collect();
        let literals = sources.iter().flat_map(|source| source.literals.iter().copied());
        let mut constants = constants_of(bank, literals);
        let functions: HashSet<Symbol> = sources.iter().filter_map(|source| bank.head(source.skolem?)).collect();
        // A ground term counts as a constant, so it must not be a value of a Skolem function as well.
        let is_invented = |&term: &Term| bank.head(term).is_some_and(|symbol| functions.contains(&symbol));
        let is_local = |source: &Source| source.is_loosely_guarded(bank);
        if !functions.is_empty() && (constants.iter().any(is_invented) || !sources[..general].iter().all(is_local)) {
            return Ok(None);
        }
        if constants.is_empty() {
            let symbol = bank.fresh_function("something", 0);
            constants.push(bank.app(symbol, &[]));
        }
        Ok(Some(Self { sources, general, constants }))
    }

    /// The clauses that speak of invented values.
    pub fn general(&self) -> impl Iterator<Item = &Source> {
        self.sources[..self.general].iter().filter(|source| !source.variables.is_empty())
    }

    pub fn invents_values(&self) -> bool {
        self.sources.iter().any(|source| source.skolem.is_some())
    }
}

impl Source {
    pub fn premise(&self) -> Premise {
        Premise { id: Some(self.id), blame: self.blame }
    }

    fn new(bank: &TermBank, derivation: &Derivation, id: ClauseId, position: usize) -> Option<Self> {
        let clause = derivation.clause(id);
        let mut literals = clause.literals().to_vec();
        literals.retain(|&literal| !is_domain(bank, derivation, literal));
        let (mut variables, mut skolem) = (Vec::new(), None);
        for literal in &literals {
            for &argument in bank.args(literal.atom()).iter().filter(|&&argument| !bank.is_ground(argument)) {
                let variable = match *bank.args(argument) {
                    [] => argument,
                    [inner] if *skolem.get_or_insert(argument) == argument => inner,
                    _ => return None,
                };
                variables.push(variable.as_var()?.index());
            }
        }
        variables.sort_unstable();
        variables.dedup();
        let is_negative = literals.iter().all(|literal| literal.is_negative());
        let blame = if is_negative { Origin::new(position) } else { Origin::BLAMELESS };
        let source = Self { id, literals, variables, width: clause.variable_bound(bank), skolem, blame };
        (skolem.is_none() || source.variables.len() == 1).then_some(source)
    }

    /// Whether every two variables meet in a negative literal.
    fn is_loosely_guarded(&self, bank: &TermBank) -> bool {
        self.variables.len() < 2 || self.variables.iter().all(|&variable| self.meets_all(bank, Term::var(variable)))
    }

    /// Whether a term meets every variable in a negative literal.
    fn meets_all(&self, bank: &TermBank, term: Term) -> bool {
        let guards = self.conditions().map(|atom| bank.args(atom)).filter(|arguments| arguments.contains(&term));
        let mut met: smallvec::SmallVec<[_; 8]> = guards.flatten().filter_map(|argument| argument.as_var()).collect();
        met.sort_unstable();
        met.dedup();
        met.len() == self.variables.len()
    }

    /// The constants that share a literal with a variable.
    pub fn mixed_constants(&self, bank: &TermBank) -> Vec<Term> {
        constants_of(bank, self.literals.iter().copied().filter(|literal| !bank.is_ground(literal.atom())))
    }

    /// Its one mixed constant, if it is flat and that constant meets every variable in a negative literal. Such a clause
    /// speaks only of the constant's neighbours, as a guarded clause does of a variable's.
    pub fn anchor(&self, bank: &TermBank) -> Option<Term> {
        let [constant] = self.mixed_constants(bank)[..] else { return None };
        (self.skolem.is_none() && self.meets_all(bank, constant)).then_some(constant)
    }

    /// The atoms of its negative literals.
    pub fn conditions(&self) -> impl Iterator<Item = Term> {
        self.literals.iter().filter(|literal| literal.is_negative()).map(|literal| literal.atom())
    }
}

/// The ground arguments of these literals, each once.
fn constants_of(bank: &TermBank, literals: impl Iterator<Item = Literal>) -> Vec<Term> {
    let mut seen = HashSet::new();
    let arguments = literals.flat_map(|literal| bank.args(literal.atom()));
    arguments.copied().filter(|&argument| bank.is_ground(argument) && seen.insert(argument)).collect()
}
