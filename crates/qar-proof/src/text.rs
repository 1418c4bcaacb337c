//! qar's own proof format, version 1.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use hashbrown::HashSet;
use qar_clause::{Literal, Rule};
use qar_formula::{Source, Statement};
use qar_term::{Constant, Symbol, Term};

use crate::Proof;
use crate::names::{Names, write_term};
use crate::proof::{Claim, Premise, Step, first_variables};

impl Proof {
    /// Writes it in the format that `qar-check` reads. The statements are those that were translated.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write(&self, statements: &[Statement], mut out: impl Write) -> io::Result<()> {
        let mut writer =
            Writer { proof: self, names: Names::default(), declared: HashSet::new(), before: String::new() };
        writeln!(out, "qar-proof 1")?;
        let mut line = String::new();
        for (index, step) in self.steps.iter().enumerate() {
            writer.step(&mut line, step, statements).map_err(io::Error::other)?;
            writeln!(out, "{}{} {line}", writer.before, index + 1)?;
            line.clear();
            writer.before.clear();
        }
        for (claim, step) in &self.claims {
            let keyword = match claim {
                Claim::Theorem => "theorem",
                Claim::Inconsistent => "inconsistent",
                Claim::Answer => "answer",
            };
            writeln!(out, "{keyword} {}", step.0 + 1)?;
        }
        writeln!(out, "end")
    }
}

struct Writer<'a> {
    proof: &'a Proof,
    names: Names,
    declared: HashSet<Symbol>,
    /// The declarations that the current step needs.
    before: String,
}

impl Writer<'_> {
    fn step(&mut self, line: &mut String, step: &Step, statements: &[Statement]) -> fmt::Result {
        match step {
            Step::Given(source, literal) => {
                let (rule, index) = match source {
                    Source::Axiom(index) | Source::Query(index, _) => ("given", Some(index)),
                    Source::Negated(groups) => ("deny", groups.first().and_then(|group| group.first())),
                };
                line.push_str(rule);
                self.literals(line, &[*literal])?;
                let statement = index.and_then(|&index| statements.get(index)).filter(|one| !one.label().is_empty());
                statement.map_or(Ok(()), |statement| write!(line, " % {}", statement.label().escape_debug()))
            }
            &Step::Fact(fact) => {
                line.push_str("given");
                self.literals(line, &[fact])
            }
            Step::Define(symbol, parts) => {
                write!(line, "define {}", self.introduce(*symbol))?;
                self.terms(line, &first_variables(self.proof.bank.arity(*symbol)), ['(', ')'])?;
                line.push_str(" :");
                self.literals(line, parts)
            }
            Step::Witness(symbols, atom, _) => {
                line.push_str("witness");
                symbols.iter().try_for_each(|&symbol| write!(line, " {}", self.introduce(symbol)))?;
                line.push_str(" :");
                self.literals(line, &[Literal::positive(*atom)])
            }
            Step::Derive(clause, rule, premises) => {
                line.push_str(if *rule == Rule::Equality { "equality" } else { "derive" });
                self.literals(line, clause)?;
                line.push_str(" :");
                premises.iter().try_for_each(|premise| self.premise(line, premise))?;
                write!(line, " % {rule}")
            }
        }
    }

    fn premise(&mut self, line: &mut String, premise: &Premise) -> fmt::Result {
        write!(line, " {}", premise.step.0 + 1)?;
        if premise.clause > 0 {
            write!(line, ".{}", premise.clause)?;
        }
        self.terms(line, &premise.terms, ['[', ']'])
    }

    fn terms(&mut self, line: &mut String, terms: &[Term], [open, close]: [char; 2]) -> fmt::Result {
        for (index, &term) in terms.iter().enumerate() {
            line.push(if index == 0 { open } else { ',' });
            self.term(line, term)?;
        }
        line.extend((!terms.is_empty()).then_some(close));
        Ok(())
    }

    fn literals(&mut self, line: &mut String, literals: &[Literal]) -> fmt::Result {
        literals.iter().try_for_each(|literal| {
            line.push_str(if literal.is_positive() { " " } else { " ~" });
            self.term(line, literal.atom())
        })
    }

    fn term(&mut self, line: &mut String, term: Term) -> fmt::Result {
        write_term(line, &self.proof.bank, term, |line, symbol| {
            if symbol == Symbol::EQUALITY {
                return line.write_char('=');
            }
            if !self.declared.contains(&symbol) {
                self.declare(symbol)?;
            }
            line.write_str(self.names.identifier(&self.proof.bank, symbol))
        })
    }

    fn introduce(&mut self, symbol: Symbol) -> &str {
        self.declared.insert(symbol);
        self.names.identifier(&self.proof.bank, symbol)
    }

    fn declare(&mut self, symbol: Symbol) -> fmt::Result {
        let (bank, identifier) = (&self.proof.bank, self.introduce(symbol).to_owned());
        let (name, arity, out) = (quoted(bank.name(symbol)), bank.arity(symbol), &mut self.before);
        let kind = if bank.is_predicate(symbol) { "predicate" } else { "function" };
        match (self.proof.labels.get(&symbol), bank.as_constant(symbol)) {
            (Some(label), _) => writeln!(out, "query {identifier} {arity} {}", quoted(label)),
            _ if bank.is_fresh(symbol) => writeln!(out, "{kind} {identifier} {arity} *{name}"),
            (_, Some(Constant::Literal { datatype, .. })) => {
                writeln!(out, "literal {identifier} {name} {}", quoted(datatype))
            }
            (_, Some(Constant::Unknown(_))) => writeln!(out, "unknown {identifier} {name}"),
            _ => writeln!(out, "{kind} {identifier} {arity} {name}"),
        }
    }
}

/// A string, as proofs and models have them.
pub fn quoted(text: &str) -> impl fmt::Display {
    fmt::from_fn(move |f| {
        f.write_char('"')?;
        text.chars().try_for_each(|character| match character {
            '"' | '\\' => write!(f, "\\{character}"),
            _ if character.is_control() => write!(f, "{}", character.escape_unicode()),
            _ => f.write_char(character),
        })?;
        f.write_char('"')
    })
}
