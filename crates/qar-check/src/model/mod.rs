//! A finite model, and the checks of what is ground: facts, equations, and which constants are one element.

mod atoms;
mod parts;
mod read;
mod rows;
mod search;
mod statements;
#[cfg(test)]
mod twin;

use std::io::BufRead;

use hashbrown::HashMap;
use qar_budget::Budget;
use qar_formula::Statement;
use qar_term::{Constant, TermBank};

use self::rows::{Element, Rows};
use crate::replay::{key, spell};
use crate::{CheckError, Verified, items};

/// A finite structure, which is claimed to be a model of some input.
///
/// The input's facts are streamed past it, and its statements are then evaluated in it as they are written.
///
/// ```
/// use qar_budget::Budget;
/// use qar_check::{Conclusion, Model};
/// use qar_formats::{Document, dlgp};
/// use qar_term::Constant;
///
/// let (mut input, budget) = (Document::default(), Budget::unlimited());
/// let rules = "parent(X, Y), person(Y) :- person(X). [own] ?() :- parent(ann, ann).";
/// dlgp::read("family.dlgp", rules.as_bytes(), &mut input, &budget)?;
///
/// let text = r#"qar-model 1
///     size 2
///     element ann : "ann"
///     element e1
///     predicate person 1 "person"
///     holds person(ann)
///     holds person(e1)
///     predicate parent 2 "parent"
///     holds parent(ann,e1)
///     holds parent(e1,e1)
///     end"#;
/// let model = Model::read(text.as_bytes(), &budget)?;
/// model.fact("person", &[Constant::Name("ann")])?;
/// let verified = model.check(&input.bank, &input.statements, &budget)?;
/// assert_eq!(verified.conclusions(), [Conclusion::CounterSatisfiable(vec!["own".into()])]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
#[must_use = "a model is accepted only by `check`"]
pub struct Model {
    /// The identifier of each element.
    elements: Vec<String>,
    constants: HashMap<Constant, Element>,
    /// The place of each predicate in `relations`, and of each function in `functions`.
    symbols: HashMap<Signature, usize>,
    relations: Vec<Rows>,
    functions: Vec<Function>,
}

/// What tells a predicate or a function of the input from all others.
#[derive(Debug, PartialEq, Eq, Hash)]
struct Signature {
    name: String,
    arity: usize,
    is_predicate: bool,
    /// A reader made it up.
    is_fresh: bool,
}

#[derive(Debug)]
struct Function {
    arguments: Rows,
    /// The value for each row of `arguments`.
    values: Vec<Element>,
    /// The value everywhere else.
    default: Element,
}

impl Model {
    /// Reads a model in UTF-8.
    ///
    /// # Errors
    ///
    /// At the first line that is malformed, if the text cannot be read, or if the budget ends.
    pub fn read(text: impl BufRead, budget: &Budget) -> Result<Self, CheckError> {
        read::read(text, budget)
    }

    /// Whether the text starts as a model does.
    #[doc(hidden)]
    pub fn is_announced_by(text: impl BufRead) -> bool {
        items::has_header(text, "model")
    }

    /// Checks a fact of the input.
    ///
    /// # Errors
    ///
    /// If it is false, or has a constant that the model lacks.
    pub fn fact(&self, predicate: &str, arguments: &[Constant<&str>]) -> Result<(), CheckError> {
        let row = arguments.iter().map(|&argument| self.element(argument)).collect::<Result<Vec<_>, _>>()?;
        let signature = Signature { name: predicate.to_owned(), arity: row.len(), is_predicate: true, is_fresh: false };
        if self.symbols.get(&signature).is_some_and(|&relation| self.relations[relation].contains(&row)) {
            return Ok(());
        }
        Err(CheckError::NoModel(format!("the fact {} is false", key(Some(predicate), arguments))))
    }

    /// Checks that these constants denote one thing, as the input says.
    ///
    /// # Errors
    ///
    /// If they are two elements, or if the model lacks one of them.
    pub fn same(&self, left: Constant<&str>, right: Constant<&str>) -> Result<(), CheckError> {
        if self.element(left)? == self.element(right)? {
            return Ok(());
        }
        Err(CheckError::NoModel(format!("{} and {} are equal, but are two elements", spell(left), spell(right))))
    }

    /// Checks that constants with one `value` are one element. It leaves aside those without any.
    #[doc(hidden)]
    pub fn keeps_together(
        &self,
        value: impl Fn(Constant<&str>) -> Option<Constant>,
        budget: &Budget,
    ) -> Result<(), CheckError> {
        let (mut firsts, mut ticker) = (HashMap::new(), budget.ticker());
        for (_, constant) in self.constants_in_order() {
            ticker.tick()?;
            if let Some(value) = value(constant) {
                self.same(*firsts.entry(value).or_insert(constant), constant)?;
            }
        }
        Ok(())
    }

    /// Checks that constants with different `value`s are different elements. It leaves aside those without any.
    #[doc(hidden)]
    pub fn keeps_apart(
        &self,
        value: impl Fn(Constant<&str>) -> Option<Constant>,
        budget: &Budget,
    ) -> Result<(), CheckError> {
        let (mut firsts, mut ticker) = (HashMap::new(), budget.ticker());
        for (element, constant) in self.constants_in_order() {
            ticker.tick()?;
            let Some(value) = value(constant) else { continue };
            let (first, first_value) = firsts.entry(element).or_insert_with(|| (constant, value.clone()));
            if *first_value != value {
                let (left, right) = (spell(*first), spell(constant));
                return Err(CheckError::NoModel(format!("{left} and {right} differ, but are one element")));
            }
        }
        Ok(())
    }

    /// Accepts the model if every axiom is true in it and, if there are conjectures or Boolean queries, one of those
    /// is false. Queries with answer terms are left aside. The terms of the statements are in `bank`.
    ///
    /// # Errors
    ///
    /// If it is no such model, with the statement and the values that show it, or if the budget ends.
    pub fn check(self, bank: &TermBank, statements: &[Statement], budget: &Budget) -> Result<Verified, CheckError> {
        let conclusion = statements::check(&self, bank, statements, budget)?;
        Ok(Verified::of_model(conclusion, self.elements.len()))
    }

    fn element(&self, constant: Constant<&str>) -> Result<Element, CheckError> {
        let missing = || CheckError::NoModel(format!("the constant {} has no element", spell(constant)));
        self.constants.get(&constant.owned()).copied().ok_or_else(missing)
    }

    /// The order keeps messages the same from run to run.
    fn constants_in_order(&self) -> Vec<(Element, Constant<&str>)> {
        let mut constants = Vec::from_iter(self.constants.iter().map(|(name, &element)| (element, name.as_deref())));
        constants.sort_unstable();
        constants
    }
}
