//! The frame of a query, and its groups and unions.

use hashbrown::{HashMap, HashSet};
use oxiri::IriRef;
use qar_budget::{Budget, Ticker};
use qar_formats::ReadError;
use qar_term::{Term, TermBank};

use super::lexer::{self, Token};
use super::unsupported;
use crate::limits::{self, PATTERNS, VARIABLE_BYTES};
use crate::syntax::{malformed, skip_space, undeclared};
use crate::vocabulary::PREFIXES;

/// The rest of SPARQL, which is refused by name.
const UNSUPPORTED: &str = "OPTIONAL,FILTER,MINUS,BIND,VALUES,GRAPH,SERVICE,FROM,ORDER BY,GROUP BY,HAVING,OFFSET,\
    CONSTRUCT,DESCRIBE,INSERT,DELETE,LOAD,CLEAR,CREATE,DROP,COPY,MOVE,ADD,WITH";

/// A union of conjunctions of atoms.
type Branches = Vec<Vec<Term>>;

pub(super) struct Query {
    /// Where `SELECT` or `ASK` stands.
    pub(super) offset: usize,
    pub(super) select: bool,
    pub(super) selected: Vec<Term>,
    pub(super) branches: Branches,
    /// The variables' names, by their numbers.
    pub(super) names: Vec<String>,
    pub(super) limit: Option<usize>,
}

/// A `{` that is open.
struct Group {
    branches: Branches,
    /// The groups so far of a union within it.
    alternatives: Branches,
}

pub(super) struct Parser<'a> {
    text: &'a str,
    /// The text from the current token on, and after it.
    here: &'a str,
    rest: &'a str,
    pub(super) token: Token<'a>,
    pub(super) bank: &'a mut TermBank,
    ticker: Ticker<'a>,
    base: Option<IriRef<String>>,
    prefixes: HashMap<&'a str, String>,
    variables: HashMap<String, Term>,
    names: Vec<String>,
    /// The atoms that were made or copied so far.
    size: usize,
}

impl<'a> Parser<'a> {
    pub(super) fn new(text: &'a str, bank: &'a mut TermBank, budget: &'a Budget) -> Self {
        let prefixes = PREFIXES.iter().map(|&(prefix, iri)| (prefix, iri.to_owned())).collect();
        let (base, ticker) = (None, budget.ticker());
        let (variables, names) = Default::default();
        Self {
            text,
            here: text,
            rest: text,
            token: Token::End,
            bank,
            ticker,
            base,
            prefixes,
            variables,
            names,
            size: 0,
        }
    }

    pub(super) fn offset(&self) -> usize {
        self.text.len() - self.here.len()
    }

    pub(super) fn query(&mut self) -> Result<Query, ReadError> {
        self.advance()?;
        self.prologue()?;
        let offset = self.offset();
        let selected = self.selection()?;
        self.eat_keyword("WHERE")?;
        let branches = self.pattern()?;
        let mut limit = None;
        if self.eat_keyword("LIMIT")? {
            match self.token {
                Token::Number(digits, _) if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                    limit = Some(digits.parse().unwrap_or(usize::MAX));
                }
                _ => return Err(self.unexpected("a whole number")),
            }
            self.advance()?;
        }
        if self.token != Token::End {
            return Err(self.unexpected("the end of the query"));
        }
        let names = std::mem::take(&mut self.names);
        let all = || (0..names.len()).filter(|&number| !names[number].starts_with("_:")).map(Term::var).collect();
        let select = selected.as_ref().is_none_or(|variables| !variables.is_empty());
        Ok(Query { offset, select, selected: selected.unwrap_or_else(all), branches, names, limit })
    }

    fn prologue(&mut self) -> Result<(), ReadError> {
        loop {
            let prefix = if self.eat_keyword("PREFIX")? {
                let prefix = match self.token {
                    Token::Prefixed(prefix, ref local) if local.is_empty() => prefix,
                    _ => return Err(self.unexpected("a prefix")),
                };
                self.advance()?;
                Some(prefix)
            } else if self.eat_keyword("BASE")? {
                None
            } else {
                return Ok(());
            };
            let Token::Iri(iri) = &self.token else { return Err(self.unexpected("an IRI in `<` and `>`")) };
            let iri = self.resolve(iri)?;
            limits::check_namespace(iri.len())?;
            match prefix {
                Some(prefix) => drop(self.prefixes.insert(prefix, iri)),
                None => self.base = IriRef::parse(iri).ok(),
            }
            self.advance()?;
        }
    }

    /// The selected variables, or `None` for `*`.
    fn selection(&mut self) -> Result<Option<Vec<Term>>, ReadError> {
        if self.eat_keyword("ASK")? {
            return Ok(Some(Vec::new()));
        }
        if !self.eat_keyword("SELECT")? {
            return Err(self.unexpected("SELECT or ASK"));
        }
        // Answers are sets in any case.
        let _ = self.eat_keyword("DISTINCT")? || self.eat_keyword("REDUCED")?;
        if self.eat("*")? {
            return Ok(None);
        }
        let (mut selected, mut seen) = (Vec::new(), HashSet::new());
        while let Token::Variable(name) = self.token {
            let variable = self.variable(name)?;
            selected.extend(seen.insert(variable).then_some(variable));
            self.advance()?;
        }
        if self.token == Token::Sign("(") {
            return Err(unsupported("an expression or an aggregate (such as COUNT) in SELECT is not supported"));
        }
        if selected.is_empty() { Err(self.unexpected("a variable or `*`")) } else { Ok(Some(selected)) }
    }

    fn pattern(&mut self) -> Result<Branches, ReadError> {
        let open = || Group { branches: vec![Vec::new()], alternatives: Vec::new() };
        let (mut group, mut outer) = (open(), Vec::new());
        self.expect("{")?;
        loop {
            if self.eat("{")? {
                outer.push(std::mem::replace(&mut group, open()));
                limits::check_nesting(outer.len())?;
            } else if self.eat("}")? {
                let Some(parent) = outer.pop() else { return Ok(group.branches) };
                let mut inner = std::mem::replace(&mut group, parent);
                self.count(1)?;
                group.alternatives.append(&mut inner.branches);
                if !self.eat_keyword("UNION")? {
                    group.branches = self.join(group.branches, std::mem::take(&mut group.alternatives))?;
                    self.eat(".")?;
                } else if self.token != Token::Sign("{") {
                    return Err(self.unexpected("`{`"));
                }
            } else {
                let atoms = self.triples()?;
                group.branches = self.join(group.branches, vec![atoms])?;
                if !self.eat(".")? && !matches!(self.token, Token::Sign("{" | "}")) {
                    return Err(self.unexpected("`.` or `}`"));
                }
            }
        }
    }

    fn join(&mut self, mut left: Branches, right: Branches) -> Result<Branches, ReadError> {
        if left == [[]] {
            return Ok(right);
        }
        if let [only] = right.as_slice() {
            self.count((left.len() - 1).saturating_mul(only.len() + 1))?;
            left.iter_mut().for_each(|branch| branch.extend_from_slice(only));
            return Ok(left);
        }
        for (copied, other) in [(&left, &right), (&right, &left)] {
            self.count(copied.iter().map(|branch| branch.len() + 1).sum::<usize>().saturating_mul(other.len() - 1))?;
        }
        Ok(left.iter().flat_map(|left| right.iter().map(|right| [left.as_slice(), right].concat())).collect())
    }

    pub(super) fn count(&mut self, atoms: usize) -> Result<(), ReadError> {
        self.size = self.size.saturating_add(atoms);
        limits::check(self.size, PATTERNS, "parts of a query, with its unions multiplied out")
    }

    /// The variable with this name. That of a blank node starts with `_:`.
    pub(super) fn variable(&mut self, name: &str) -> Result<Term, ReadError> {
        limits::check(self.names.len(), PATTERNS, "variables")?;
        limits::check(name.len(), VARIABLE_BYTES, "bytes in the name of a variable")?;
        Ok(*self.variables.entry_ref(name).or_insert_with(|| {
            self.names.push(name.to_owned());
            Term::var(self.names.len() - 1)
        }))
    }

    pub(super) fn anonymous(&mut self) -> Result<Term, ReadError> {
        self.variable(&format!("_:[{}]", self.names.len()))
    }

    /// Reads an IRI, if one comes next.
    pub(super) fn iri(&mut self) -> Result<Option<String>, ReadError> {
        let iri = match &self.token {
            Token::Iri(iri) => self.resolve(iri)?,
            Token::Prefixed(prefix, local) if *prefix != "_" => {
                format!("{}{local}", self.prefixes.get(prefix).ok_or_else(|| undeclared(prefix))?)
            }
            _ => return Ok(None),
        };
        self.advance()?;
        Ok(Some(iri))
    }

    fn resolve(&self, iri: &str) -> Result<String, ReadError> {
        let resolved = self.base.as_ref().map_or_else(|| IriRef::parse(iri.to_owned()), |base| base.resolve(iri));
        resolved.map(IriRef::into_inner).map_err(|error| malformed(format!("this is no IRI: {error}")))
    }

    pub(super) fn advance(&mut self) -> Result<(), ReadError> {
        self.ticker.tick()?;
        self.here = skip_space(self.rest);
        (self.token, self.rest) = lexer::token(self.here)?;
        Ok(())
    }

    pub(super) fn eat(&mut self, sign: &str) -> Result<bool, ReadError> {
        let found = self.token == Token::Sign(sign);
        if found { self.advance().map(|()| true) } else { Ok(false) }
    }

    pub(super) fn expect(&mut self, sign: &str) -> Result<(), ReadError> {
        if self.eat(sign)? { Ok(()) } else { Err(self.unexpected(&format!("`{sign}`"))) }
    }

    fn eat_keyword(&mut self, keyword: &str) -> Result<bool, ReadError> {
        let found = matches!(self.token, Token::Keyword(word) if word.eq_ignore_ascii_case(keyword));
        if found { self.advance().map(|()| true) } else { Ok(false) }
    }

    /// The error for the current token: a part of SPARQL that we refuse, or else a mistake.
    pub(super) fn unexpected(&self, wanted: &str) -> ReadError {
        let word = if let Token::Keyword(word) = self.token { word.to_ascii_uppercase() } else { String::new() };
        match UNSUPPORTED.split(',').find(|name| name.split(' ').next() == Some(&word)) {
            Some(name) => unsupported(format!("{name} is not supported")),
            None if word == "SELECT" => unsupported("a subquery (SELECT within a query) is not supported"),
            None => malformed(format!("expected {wanted}")),
        }
    }
}
