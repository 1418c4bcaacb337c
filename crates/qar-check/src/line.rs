//! The tokens, terms and literals of one line of a proof.

use hashbrown::HashMap;
use qar_term::{Symbol, Term};

use crate::error::{Fault, require};
use crate::logic::{Literal, Logic};

/// The numbers of variables are below this.
const WIDEST: usize = 1 << 30;

/// The symbol behind each identifier that the proof has declared.
pub(crate) type Names = HashMap<String, Symbol>;

/// What is left of a line. `%` starts a comment.
pub(crate) struct Line<'a>(pub &'a str);

impl<'a> Line<'a> {
    pub fn is_done(&mut self) -> bool {
        self.0 = self.0.trim_ascii_start();
        self.0.is_empty() || self.0.starts_with('%')
    }

    pub fn eat(&mut self, token: char) -> bool {
        self.0.trim_ascii_start().strip_prefix(token).map(|rest| self.0 = rest).is_some()
    }

    pub fn expect(&mut self, token: char) -> Result<(), Fault> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub fn expected(&mut self, what: &str) -> Fault {
        if self.is_done() {
            return format!("expected {what}, but the line ends").into();
        }
        format!("expected {what} at {:?}", self.0.trim_end().chars().take(20).collect::<String>()).into()
    }

    /// The next run of letters, digits and underscores, if it starts as `first` asks.
    fn take(&mut self, first: fn(&u8) -> bool) -> Option<&'a str> {
        let rest = self.0.trim_ascii_start();
        rest.as_bytes().first().filter(|byte| first(byte))?;
        let word;
        (word, self.0) = rest.split_at(rest.bytes().take_while(|&b| b.is_ascii_alphanumeric() || b == b'_').count());
        Some(word)
    }

    pub fn word(&mut self) -> Result<&'a str, Fault> {
        self.take(u8::is_ascii_lowercase).ok_or_else(|| self.expected("a word"))
    }

    pub fn at_number(&mut self) -> bool {
        !self.is_done() && self.0.starts_with(|c: char| c.is_ascii_digit())
    }

    pub fn number(&mut self) -> Result<usize, Fault> {
        let digits = self.take(u8::is_ascii_digit).ok_or_else(|| self.expected("a number"))?;
        digits.parse().map_err(|_| "a number is malformed or too large".into())
    }

    /// How many variables stand in `(X0,X1,…)`, if that follows.
    pub fn parameters(&mut self) -> Result<usize, Fault> {
        let mut count = 0;
        if self.eat('(') {
            while count == 0 || self.eat(',') {
                require(self.take(|_| true) == Some(&format!("X{count}")), "the parameters must be X0, X1 and so on")?;
                count += 1;
            }
            self.expect(')')?;
        }
        Ok(count)
    }

    /// Text in double quotes, with the escapes `\"`, `\\` and `\u{hex}`.
    pub fn string(&mut self) -> Result<String, Fault> {
        self.expect('"')?;
        let mut text = String::new();
        loop {
            let (plain, rest) = self.0.split_at(self.0.find(['"', '\\']).ok_or("a string does not end")?);
            text.push_str(plain);
            let Some(escape) = rest.strip_prefix('\\') else {
                self.0 = &rest[1..];
                return Ok(text);
            };
            let (character, rest) = unescape(escape).ok_or("a string has an unknown escape")?;
            text.push(character);
            self.0 = rest;
        }
    }

    /// The literals up to a `:`.
    pub fn clause(&mut self, logic: &mut Logic, names: &Names) -> Result<Vec<Literal>, Fault> {
        let mut literals = Vec::new();
        while !self.eat(':') {
            literals.push(self.literal(logic, names)?);
        }
        Ok(literals)
    }

    pub fn literal(&mut self, logic: &mut Logic, names: &Names) -> Result<Literal, Fault> {
        Ok(Literal { positive: !self.eat('~'), atom: self.expression(logic, names, true)? })
    }

    /// The terms in brackets, if there are brackets.
    pub fn terms(&mut self, logic: &mut Logic, names: &Names) -> Result<Vec<Term>, Fault> {
        let mut terms = Vec::new();
        if self.eat('[') {
            while terms.is_empty() || self.eat(',') {
                terms.push(self.expression(logic, names, false)?);
            }
            self.expect(']')?;
        }
        Ok(terms)
    }

    fn expression(&mut self, logic: &mut Logic, names: &Names, atom: bool) -> Result<Term, Fault> {
        let mut open: Vec<(Symbol, Vec<Term>)> = Vec::new();
        loop {
            logic.ticker.tick()?;
            let predicate = atom && open.is_empty();
            let mut term = if !predicate && let Some(name) = self.take(|&first| first == b'X') {
                Term::var(name[1..].parse().ok().filter(|&number| number < WIDEST).ok_or("a variable is malformed")?)
            } else {
                let symbol = self.symbol(names)?;
                require(logic.bank.is_predicate(symbol) == predicate, "a predicate and a function are confused")?;
                if logic.bank.arity(symbol) > 0 {
                    self.expect('(')?;
                    open.push((symbol, Vec::new()));
                    continue;
                }
                logic.bank.app(symbol, &[])
            };
            loop {
                let Some((symbol, arguments)) = open.last_mut() else { return Ok(term) };
                arguments.push(term);
                if arguments.len() < logic.bank.arity(*symbol) {
                    break self.expect(',')?;
                }
                self.expect(')')?;
                term = logic.bank.app(*symbol, arguments);
                open.pop();
            }
        }
    }

    fn symbol(&mut self, names: &Names) -> Result<Symbol, Fault> {
        if self.eat('=') {
            return Ok(Symbol::EQUALITY);
        }
        let name = self.take(u8::is_ascii_lowercase).ok_or_else(|| self.expected("a symbol"))?;
        names.get(name).copied().ok_or_else(|| format!("{name} is used before it is declared").into())
    }
}

/// The character that an escape stands for, after its backslash, and the text that follows.
fn unescape(text: &str) -> Option<(char, &str)> {
    if let Some(rest) = text.strip_prefix(['"', '\\']) {
        return Some((text.chars().next()?, rest));
    }
    let (digits, rest) = text.strip_prefix("u{")?.split_once('}')?;
    Some((char::from_u32(u32::from_str_radix(digits, 16).ok()?)?, rest))
}
