//! The model format, version 1.

use std::io::BufRead;

use hashbrown::HashMap;
use qar_budget::Budget;
use qar_term::Constant;

use super::rows::{Element, Rows};
use super::{Function, Model, Signature};
use crate::CheckError;
use crate::error::{Fault, require};
use crate::items::read_items;
use crate::line::Line;
use crate::replay::spell;

/// The model so far, and what each identifier stands for.
struct Reader {
    model: Model,
    size: Option<usize>,
    elements: HashMap<String, Element>,
    predicates: HashMap<String, usize>,
    functions: HashMap<String, usize>,
}

pub(super) fn read(text: impl BufRead, budget: &Budget) -> Result<Model, CheckError> {
    let (elements, constants, symbols, relations, functions) = Default::default();
    let model = Model { elements, constants, symbols, relations, functions };
    let (elements, predicates, functions) = Default::default();
    let mut reader = Reader { model, size: None, elements, predicates, functions };
    read_items(text, "model", budget, |line, _| reader.item(line))?;
    Ok(reader.model)
}

impl Reader {
    /// Reads one line. Whether it is the last.
    fn item(&mut self, line: &mut Line) -> Result<bool, Fault> {
        let keyword = line.word()?;
        let Some(size) = self.size else {
            require(keyword == "size", "the `size` must come first")?;
            self.size = Some(line.number()?);
            require(self.size != Some(0), "a model has at least one element")?;
            return Ok(false);
        };
        let count = self.model.elements.len();
        match keyword {
            "element" => self.declare_element(line)?,
            "predicate" => self.declare_predicate(line)?,
            "function" => self.declare_function(line)?,
            "holds" => self.row(line)?,
            "value" => self.entry(line)?,
            "size" => return Err("the size is given twice".into()),
            "end" if count == size => return Ok(true),
            "end" => return Err(format!("the size is {size}, but the number of elements is {count}").into()),
            _ => return Err(format!("no line starts with {keyword}").into()),
        }
        Ok(false)
    }

    /// `element ID : CONSTANT …`
    fn declare_element(&mut self, line: &mut Line) -> Result<(), Fault> {
        let identifier = line.word()?;
        let element = Element::try_from(self.model.elements.len()).map_err(|_| "there are too many elements")?;
        declare(&mut self.elements, identifier, element)?;
        self.model.elements.push(identifier.to_owned());
        let has_constants = line.eat(':');
        while has_constants && !line.is_done() {
            let constant = constant(line)?;
            if self.model.constants.contains_key(&constant) {
                return Err(format!("the constant {} has an element already", spell(constant.as_deref())).into());
            }
            self.model.constants.insert(constant, element);
        }
        Ok(())
    }

    /// `predicate ID ARITY "name"`
    fn declare_predicate(&mut self, line: &mut Line) -> Result<(), Fault> {
        let place = self.model.relations.len();
        declare(&mut self.predicates, line.word()?, place)?;
        let arity = self.signature(line, true, place)?;
        self.model.relations.push(Rows::new(arity));
        Ok(())
    }

    /// `function ID ARITY "name" else ELEMENT`
    fn declare_function(&mut self, line: &mut Line) -> Result<(), Fault> {
        let place = self.model.functions.len();
        declare(&mut self.functions, line.word()?, place)?;
        let arity = self.signature(line, false, place)?;
        require(line.word().is_ok_and(|word| word == "else"), "a function needs `else` and its default element")?;
        let default = look_up(&self.elements, "element", line)?;
        self.model.functions.push(Function { arguments: Rows::new(arity), values: Vec::new(), default });
        Ok(())
    }

    /// Reads `ARITY "name"`, ties that symbol to its `place`, and returns the arity.
    fn signature(&mut self, line: &mut Line, is_predicate: bool, place: usize) -> Result<usize, Fault> {
        let (arity, is_fresh, name) = (line.number()?, line.eat('*'), line.string()?);
        require(is_predicate || is_fresh || arity > 0, "a constant belongs on the line of its element")?;
        let earlier = self.model.symbols.insert(Signature { name, arity, is_predicate, is_fresh }, place);
        require(earlier.is_none(), "this symbol was declared before")?;
        Ok(arity)
    }

    /// `holds ID(ELEMENT,…)`
    fn row(&mut self, line: &mut Line) -> Result<(), Fault> {
        let relation = &mut self.model.relations[look_up(&self.predicates, "predicate", line)?];
        relation.insert(&arguments(&self.elements, relation.width(), line)?);
        Ok(())
    }

    /// `value ID(ELEMENT,…) = ELEMENT`
    fn entry(&mut self, line: &mut Line) -> Result<(), Fault> {
        let function = &mut self.model.functions[look_up(&self.functions, "function", line)?];
        let row = arguments(&self.elements, function.arguments.width(), line)?;
        line.expect('=')?;
        let value = look_up(&self.elements, "element", line)?;
        let number = function.arguments.insert(&row);
        if number == function.values.len() {
            function.values.push(value);
        }
        require(function.values[number] == value, "the function has another value for these arguments already")
    }
}

fn declare<T>(known: &mut HashMap<String, T>, identifier: &str, meaning: T) -> Result<(), Fault> {
    match known.insert(identifier.to_owned(), meaning) {
        Some(_) => Err(format!("{identifier} was declared before").into()),
        None => Ok(()),
    }
}

fn look_up<T: Copy>(known: &HashMap<String, T>, kind: &str, line: &mut Line) -> Result<T, Fault> {
    let identifier = line.word()?;
    known
        .get(identifier)
        .copied()
        .ok_or_else(|| format!("the {kind} {identifier} is used before it is declared").into())
}

fn arguments(elements: &HashMap<String, Element>, arity: usize, line: &mut Line) -> Result<Vec<Element>, Fault> {
    let mut row = Vec::new();
    while row.len() < arity {
        line.expect(if row.is_empty() { '(' } else { ',' })?;
        row.push(look_up(elements, "element", line)?);
    }
    if arity > 0 {
        line.expect(')')?;
    }
    Ok(row)
}

/// `"name"`, `"text"^^"datatype"` or `_:"label"`.
fn constant(line: &mut Line) -> Result<Constant, Fault> {
    if line.eat('_') {
        line.expect(':')?;
        return Ok(Constant::Unknown(line.string()?));
    }
    let text = line.string()?;
    if !line.eat('^') {
        return Ok(Constant::Name(text));
    }
    line.expect('^')?;
    Ok(Constant::Literal { lexical: text, datatype: line.string()? })
}
