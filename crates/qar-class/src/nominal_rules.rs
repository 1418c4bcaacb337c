//! The rules that make `is_c(x)` mean `x = c`, without paramodulation.
//!
//! Take a model of them, keep one nominal of each class of equal ones, and drop what else is in that class. A clause's
//! variables now range over fewer things, so only its constants and compound terms, which are read as the nominals
//! that were kept, could change its truth. Each rule below keeps one kind of literal true under that reading.

use std::collections::BTreeSet;

use qar_budget::Stop;
use qar_clause::{Literal, Meaning, Positions, Rule};
use qar_term::{Symbol, Term};

use crate::admission::Run;
use crate::affected::affected_positions;
use crate::equality::Nominals;

/// A predicate, an index of its arguments, and whether the literal is positive.
type Place = (Symbol, usize, bool);

/// Where the clauses have arguments that are not variables.
#[derive(Default)]
struct Places {
    /// All the positions that a fact or a clause may fill with a constant.
    of_any_constant: BTreeSet<(Symbol, usize)>,
    /// Those where a constant may stand beside an invented value.
    of_constant: BTreeSet<(Place, Term)>,
    of_compound: BTreeSet<Place>,
}

impl Run<'_, '_> {
    pub(crate) fn add_nominal_rules(&mut self, nominals: &Nominals) -> Result<(), Stop> {
        for &c in &nominals.constants {
            let itself = self.is(true, c, c);
            self.add_valid(Rule::Equality, [itself], false);
        }
        if !nominals.asserted {
            return Ok(());
        }
        self.alias_answers()?;
        let reached = self.reached_by_invented_values(nominals, &affected_positions(self)?);
        if !reached.is_empty() {
            self.complement_compound_literals()?;
        }
        let places = self.places(&affected_positions(self)?);
        self.add_rules_on_constants(nominals, &places)?;
        self.add_rules_for_constants(nominals, &places)?;
        self.add_rules_for_compound_terms(&reached, &places)
    }

    /// Answers are copied to every name of a thing. An alias takes the copying, as no rule may read an answer.
    fn alias_answers(&mut self) -> Result<(), Stop> {
        let mut aliased = BTreeSet::new();
        self.rename_literals(|run, literal| {
            let predicate = literal.predicate(run.bank());
            (run.answers.contains(&predicate) && run.bank().arity(predicate) > 0).then(|| {
                aliased.insert(predicate);
                Meaning::Alias(predicate)
            })
        })?;
        for answer in aliased {
            let alias = self.vocabulary.symbol(self.context, Meaning::Alias(answer));
            self.answers.insert(alias);
            let rule = [self.general(false, alias, None), self.general(true, answer, None)];
            self.add_valid(Rule::Equality, rule, true);
        }
        Ok(())
    }

    /// The rules only carry positive atoms over to a nominal, so `¬P(f(x))` must become one.
    fn complement_compound_literals(&mut self) -> Result<(), Stop> {
        let mut complemented = BTreeSet::new();
        self.rename_literals(|run, literal| {
            let predicate = literal.predicate(run.bank());
            (literal.is_negative() && !literal.is_flat(run.bank()) && run.nominal(predicate).is_none()).then(|| {
                complemented.insert(predicate);
                Meaning::Complement(predicate)
            })
        })?;
        for predicate in complemented {
            let complement = self.vocabulary.symbol(self.context, Meaning::Complement(predicate));
            let rule = [self.general(false, complement, None), self.general(false, predicate, None)];
            self.add_valid(Rule::Equality, rule, false);
        }
        Ok(())
    }

    /// Replaces the literals for which `meaning` gives one by positive literals of the predicate that has it.
    fn rename_literals(&mut self, mut meaning: impl FnMut(&Self, Literal) -> Option<Meaning>) -> Result<(), Stop> {
        self.each(|run, item| {
            let mut literals = run.clause(item).literals().to_vec();
            for literal in &mut literals {
                if let Some(meaning) = meaning(run, *literal) {
                    let arguments = run.bank().args(literal.atom()).to_vec();
                    *literal = run.vocabulary.literal(run.context, true, meaning, &arguments);
                }
            }
            let item = run.replace(item, Rule::Equality, literals);
            run.items.push(item);
            Ok(())
        })
    }

    /// The nominals that an invented value may equal; if there are any, also those that one is said to differ from.
    fn reached_by_invented_values(&self, nominals: &Nominals, affected: &Positions) -> BTreeSet<Term> {
        let is_affected =
            |c: &Term| self.vocabulary.find(&Meaning::Nominal(*c)).is_some_and(|is| affected.contains(is, 0));
        let mut reached: BTreeSet<Term> = nominals.constants.iter().copied().filter(is_affected).collect();
        if !reached.is_empty() {
            let denied = self.items.iter().flat_map(|&item| self.clause(item).negative());
            let compound = denied.filter(|literal| !literal.is_flat(self.bank()));
            reached.extend(compound.filter_map(|literal| self.nominal(literal.predicate(self.bank()))));
        }
        reached
    }

    fn places(&self, affected: &Positions) -> Places {
        let bank = self.bank();
        let mut places = Places::default();
        for &literal in self.items.iter().flat_map(|&item| self.clause(item).literals()) {
            let predicate = literal.predicate(bank);
            let meaning = self.context.derivation.meaning(predicate);
            let is_alias = matches!(meaning, Some(Meaning::Alias(_)));
            if predicate == Symbol::EQUALITY
                || meaning == Some(&Meaning::Domain)
                || (self.answers.contains(&predicate) && !is_alias)
            {
                continue;
            }
            let beside_invented = !is_alias && affected.arguments_of(bank, literal).any(|term| !bank.is_ground(term));
            for (index, &argument) in bank.args(literal.atom()).iter().enumerate() {
                let place = (predicate, index, literal.is_positive());
                if bank.is_ground(argument) || is_alias || !bank.is_fresh(predicate) {
                    places.of_any_constant.insert((predicate, index));
                }
                if bank.is_ground(argument) && beside_invented {
                    places.of_constant.insert((place, argument));
                } else if bank.depth(argument) > 0 && self.nominal(predicate).is_none() {
                    places.of_compound.insert(place);
                }
            }
        }
        places
    }

    /// On constants, `=` is a congruence.
    fn add_rules_on_constants(&mut self, nominals: &Nominals, places: &Places) -> Result<(), Stop> {
        let [x, y, z] = [0, 1, 2].map(Term::var);
        for &c in &nominals.constants {
            let rule = [self.is(false, c, x), self.equal(true, x, c)];
            self.add_valid(Rule::Equality, rule, true);
        }
        let symmetry = [self.equal(false, x, y), self.equal(true, y, x)];
        self.add_valid(Rule::Equality, symmetry, true);
        let transitivity = [self.equal(false, x, y), self.equal(false, y, z), self.equal(true, x, z)];
        self.add_valid(Rule::Equality, transitivity, true);
        for &(predicate, index) in &places.of_any_constant {
            let (from, to) = (Term::var(index), Term::var(self.bank().arity(predicate)));
            let condition = self.equal(false, from, to);
            self.add_copy_rule((predicate, index), [from, to], condition, true)?;
        }
        Ok(())
    }

    /// A constant k of a clause is read as a nominal c: `P(x,k) ∧ k = c → P(x,c)`, or back for a negative literal.
    fn add_rules_for_constants(&mut self, nominals: &Nominals, places: &Places) -> Result<(), Stop> {
        for &((predicate, index, positive), k) in &places.of_constant {
            for &c in nominals.constants.iter().filter(|&&c| c != k) {
                let condition = self.equal(false, k, c);
                self.add_copy_rule((predicate, index), if positive { [k, c] } else { [c, k] }, condition, false)?;
            }
        }
        Ok(())
    }

    /// A compound term is read as a nominal: `P(x,y) ∧ is_c(y) → P(x,c)`, for every nominal of its class.
    fn add_rules_for_compound_terms(&mut self, reached: &BTreeSet<Term>, places: &Places) -> Result<(), Stop> {
        let x = Term::var(0);
        for &c in reached {
            for &(predicate, index, _) in &places.of_compound {
                let condition = self.is(false, c, Term::var(index));
                self.add_copy_rule((predicate, index), [Term::var(index), c], condition, false)?;
            }
            for &d in reached.iter().filter(|&&d| d != c) {
                self.context.budget.check()?;
                let rule = [self.is(false, c, x), self.equal(false, c, d), self.is(true, d, x)];
                self.add_valid(Rule::Equality, rule, false);
                if c < d {
                    let rule = [self.is(false, c, x), self.is(false, d, x), self.equal(true, c, d)];
                    self.add_valid(Rule::Equality, rule, false);
                }
            }
        }
        Ok(())
    }

    /// `P(…,from,…) → P(…,to,…)`, unless `condition` is true.
    fn add_copy_rule(
        &mut self,
        (predicate, index): (Symbol, usize),
        [from, to]: [Term; 2],
        condition: Literal,
        on_constants: bool,
    ) -> Result<(), Stop> {
        let rule = [
            self.general(false, predicate, Some((index, from))),
            condition,
            self.general(true, predicate, Some((index, to))),
        ];
        self.add_valid(Rule::Equality, rule, on_constants);
        self.context.budget.check()
    }

    /// The literal with variable i at each index i, but for one argument that is given.
    fn general(&mut self, positive: bool, predicate: Symbol, given: Option<(usize, Term)>) -> Literal {
        let argument = |index| given.filter(|&(at, _)| at == index).map_or(Term::var(index), |(_, term)| term);
        let arguments: Vec<Term> = (0..self.bank().arity(predicate)).map(argument).collect();
        Literal::new(positive, self.context.bank.app(predicate, &arguments))
    }

    fn is(&mut self, positive: bool, nominal: Term, term: Term) -> Literal {
        self.vocabulary.literal(self.context, positive, Meaning::Nominal(nominal), &[term])
    }

    fn equal(&mut self, positive: bool, left: Term, right: Term) -> Literal {
        Literal::new(positive, self.context.bank.app(Symbol::EQUALITY, &[left, right]))
    }

    fn nominal(&self, predicate: Symbol) -> Option<Term> {
        if let Some(&Meaning::Nominal(constant)) = self.context.derivation.meaning(predicate) {
            Some(constant)
        } else {
            None
        }
    }
}
