//! A proof as a TSTP derivation. Each inference has status `thm`: it follows from its parents alone.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use hashbrown::{HashMap, HashSet};
use qar_budget::Budget;
use qar_clause::Literal;
use qar_formula::{Notation, Role, Source, Spelling, Statement};
use qar_term::{Symbol, Term, Var};

use crate::Proof;
use crate::names::{tptp_name, tptp_names, write_term};
use crate::proof::{Claim, Step, StepId, first_variables};

impl Proof {
    /// Writes it as a TSTP derivation. The statements are those that were translated.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_tstp(&self, statements: &[Statement], out: impl Write) -> io::Result<()> {
        let refutes = self.claims.iter().any(|(claim, _)| *claim != Claim::Answer);
        let form = if refutes { "Refutation" } else { "Derivation" };
        let mut writer = Writer { proof: self, names: tptp_names(&self.bank), statements, out };
        writeln!(writer.out, "% SZS output start {form}")?;
        for (index, step) in self.steps.iter().enumerate() {
            writer.step(&name(StepId(index)), step)?;
        }
        writeln!(writer.out, "% SZS output end {form}")
    }
}

struct Writer<'a, W> {
    proof: &'a Proof,
    names: HashMap<Symbol, String>,
    statements: &'a [Statement],
    out: W,
}

impl<W> Spelling for Writer<'_, W> {
    fn variable(&self, var: Var) -> String {
        var.to_string()
    }

    fn term(&self, term: Term, _: &dyn Fn(Var) -> bool) -> String {
        self.text(term)
    }
}

impl<W> Writer<'_, W> {
    fn text(&self, term: Term) -> String {
        let mut text = String::new();
        // Writing to a string cannot fail.
        let _: fmt::Result =
            write_term(&mut text, &self.proof.bank, term, |out, symbol| out.write_str(&self.names[&symbol]));
        text
    }

    fn literal(&self, literal: Literal) -> String {
        let bank = &self.proof.bank;
        match (literal.predicate(bank), bank.args(literal.atom()), literal.is_positive()) {
            (Symbol::EQUALITY, &[left, right], true) => format!("{} = {}", self.text(left), self.text(right)),
            (Symbol::EQUALITY, &[left, right], false) => format!("{} != {}", self.text(left), self.text(right)),
            (_, _, positive) => format!("{}{}", if positive { "" } else { "~" }, self.text(literal.atom())),
        }
    }

    fn clause(&self, literals: &[Literal]) -> String {
        let literals: Vec<String> = literals.iter().map(|&literal| self.literal(literal)).collect();
        if literals.is_empty() { "$false".to_owned() } else { literals.join(" | ") }
    }

    fn application(&self, symbol: Symbol, arguments: &[Term]) -> String {
        let arguments: Vec<String> = arguments.iter().map(|&argument| self.text(argument)).collect();
        let name = &self.names[&symbol];
        if arguments.is_empty() { name.clone() } else { format!("{name}({})", arguments.join(",")) }
    }

    fn variables(&self, terms: impl IntoIterator<Item = Term>) -> Vec<Var> {
        let mut variables = Vec::new();
        terms.into_iter().for_each(|term| self.proof.bank.for_each_var(term, |var| variables.push(var)));
        variables
    }

    /// The statement's formula, and its free variables.
    fn formula(&self, statement: &Statement) -> io::Result<(String, Vec<Var>)> {
        let (formula, bank) = (statement.formula(), &self.proof.bank);
        let free = formula.free_variables(bank, &Budget::unlimited()).map_err(io::Error::other)?;
        Ok((
            formula.display_node(formula.root(), bank, Notation::Tptp, self).to_string(),
            free[formula.root()].to_vec(),
        ))
    }

    /// The definitions that the literal rests on, in order.
    fn definitions(&self, literal: Literal) -> Vec<String> {
        let (mut todo, mut found) = (vec![literal], std::collections::BTreeSet::new());
        while let Some(literal) = todo.pop() {
            let definition = self.proof.definition(literal.atom()).filter(|(step, _)| found.insert(*step));
            todo.extend(definition.into_iter().flat_map(|(_, parts)| parts));
        }
        found.into_iter().map(name).collect()
    }
}

impl<W: Write> Writer<'_, W> {
    fn step(&mut self, own: &str, step: &Step) -> io::Result<()> {
        match step {
            Step::Given(source, literal) => {
                let parents = [vec![self.source(own, source)?], self.definitions(*literal)].concat();
                writeln!(
                    self.out,
                    "fof({own}, plain, {}, {}).",
                    self.literal(*literal),
                    inference("normal_form", &parents)
                )
            }
            &Step::Fact(fact) => writeln!(self.out, "fof({own}, axiom, {}).", self.literal(fact)),
            Step::Define(symbol, parts) => {
                let free = first_variables(self.proof.bank.arity(*symbol));
                let mut bound = self.variables(parts.iter().map(|part| part.atom()));
                bound.retain(|var| var.index() >= free.len());
                let body = quantified('!', bound, self.clause(parts));
                let definition = format!("{} <=> ({body})", self.application(*symbol, &free));
                let (formula, source) =
                    (quantified('!', self.variables(free), definition), self.introduced("definition", &[*symbol]));
                writeln!(self.out, "fof({own}, definition, {formula}, {source}).")
            }
            Step::Witness(symbols, atom, parts) => {
                let choice = format!("({}) => {}", self.clause(parts), self.text(*atom));
                let (formula, source) =
                    (quantified('!', self.variables([*atom]), choice), self.introduced("choice_axiom", symbols));
                writeln!(self.out, "fof({own}, plain, {formula}, {source}).")
            }
            Step::Derive(clause, rule, premises) => {
                let mut seen = HashSet::new();
                let parents = premises.iter().map(|premise| premise.step).filter(|&step| seen.insert(step));
                let parents: Vec<String> = parents.map(name).collect();
                let rule = rule.to_string().to_lowercase().replace('-', "_");
                let source =
                    if parents.is_empty() { "introduced(tautology,[],[])".into() } else { inference(&rule, &parents) };
                writeln!(self.out, "cnf({own}, plain, {}, {source}).", self.clause(clause))
            }
        }
    }

    fn introduced(&self, kind: &str, symbols: &[Symbol]) -> String {
        let names: Vec<&str> = symbols.iter().map(|symbol| self.names[symbol].as_str()).collect();
        let purpose = if kind == "definition" { kind } else { "skolem" };
        format!("introduced({kind},[new_symbols({purpose},[{}])],[])", names.join(","))
    }

    /// Writes the statements behind a normal form, and returns the name of the formula that it is the normal form of.
    fn source(&mut self, own: &str, source: &Source) -> io::Result<String> {
        let statements = self.statements;
        let statement = |index: usize| statements.get(index).ok_or_else(|| io::Error::other("a statement is missing"));
        match source {
            &Source::Axiom(index) => {
                let (formula, free) = self.formula(statement(index)?)?;
                writeln!(
                    self.out,
                    "fof({own}_input, axiom, {}{}).",
                    quantified('?', free, formula),
                    file(statement(index)?)
                )?;
                Ok(format!("{own}_input"))
            }
            &Source::Query(index, answer) => {
                let terms = if let Role::Query(terms) = statement(index)?.role() { &terms[..] } else { &[] };
                let (formula, mut free) = self.formula(statement(index)?)?;
                free.extend(self.variables(terms.iter().copied()));
                let rule = quantified('!', free, format!("({formula}) => {}", self.application(answer, terms)));
                writeln!(self.out, "fof({own}_input, axiom, {rule}{}).", file(statement(index)?))?;
                Ok(format!("{own}_input"))
            }
            Source::Negated(groups) => {
                let mut unions = Vec::new();
                for group in groups {
                    let closed = |&index: &usize| {
                        self.formula(statement(index)?).map(|(text, free)| quantified('?', free, text))
                    };
                    unions.push(group.iter().map(closed).collect::<io::Result<Vec<_>>>()?.join(") | ("));
                }
                let goal = format!("(({}))", unions.join(")) & (("));
                let place = if let [index] = groups.concat()[..] { file(statement(index)?) } else { String::new() };
                writeln!(self.out, "fof({own}_input, conjecture, {goal}{place}).")?;
                let source = format!("inference(negate,[status(cth)],[{own}_input])");
                writeln!(self.out, "fof({own}_negated, negated_conjecture, ~({goal}), {source}).")?;
                Ok(format!("{own}_negated"))
            }
        }
    }
}

fn name(step: StepId) -> String {
    format!("s{}", step.0 + 1)
}

fn inference(rule: &str, parents: &[String]) -> String {
    format!("inference({rule},[status(thm)],[{}])", parents.join(","))
}

fn file(statement: &Statement) -> String {
    match (statement.place().map(|place| tptp_name(place.file(), true)), statement.label()) {
        (None, _) => String::new(),
        (Some(file), "") => format!(", file({file})"),
        (Some(file), label) => format!(", file({file},{})", tptp_name(label, false)),
    }
}

fn quantified(quantifier: char, mut variables: Vec<Var>, body: String) -> String {
    variables.sort_unstable();
    variables.dedup();
    let names: Vec<String> = variables.iter().map(Var::to_string).collect();
    if names.is_empty() { body } else { format!("{quantifier}[{}]: ({body})", names.join(",")) }
}
