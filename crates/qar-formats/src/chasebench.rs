//! The common format of ChaseBench.
//!
//! ```text
//! dependency = atoms "->" atoms "."              a TGD, or with equations in its head an EGD
//! query      = name [ "(" terms ")" ] "<-" atoms "."
//! facts      = atoms "."
//! schema     = name "{" … "}"                    skipped
//! atom       = name "(" terms ")" | term "=" term
//! term       = "?" name | name | '"' … '"'
//! ```

use std::io::Read;

use qar_budget::Budget;
use smallvec::smallvec;

use crate::escape::read_quoted;
use crate::syntax::{Comments, Cursor, Draft, Fault, Parsed, Shape, Value, Window};
use crate::{ReadError, Sink, Warning};

/// Reads ChaseBench's dependencies and queries from `input`, which messages call `file`.
///
/// ```
/// let text = "cat(?X) -> owner(?X,?Y) .  q(?X) <- owner(?X,?Y) .";
/// let mut document = qar_formats::Document::default();
/// qar_formats::chasebench::read("in.txt", text.as_bytes(), &mut document, &qar_budget::Budget::unlimited())?;
/// assert_eq!(document.statements[1].label(), "q");
/// # Ok::<(), qar_formats::ReadError>(())
/// ```
pub fn read(file: &str, mut input: impl Read, sink: &mut dyn Sink, budget: &Budget) -> Result<(), ReadError> {
    read_statements(Window::new(file, &mut input, Comments::Line, budget)?, sink)
}

fn read_statements(mut window: Window<'_>, sink: &mut dyn Sink) -> Result<(), ReadError> {
    let mut draft = Draft::default();
    let mut schema = None;
    while let Some((shape, source)) = window.next(|cursor| statement(cursor, &mut draft))? {
        match shape {
            Some(shape) => draft.emit(shape, source, sink)?,
            None => drop(schema.get_or_insert_with(|| source.place())),
        }
    }
    let skipped = schema.map(|place| Warning::new(place, "the schema was skipped: values are text, and need no types"));
    window.take_warning().into_iter().chain(skipped).for_each(|warning| sink.warning(warning));
    Ok(())
}

/// `None` is a relation's schema.
fn statement(cursor: &mut Cursor<'_>, draft: &mut Draft) -> Parsed<Option<Shape>> {
    draft.clear();
    draft.label.clear();
    draft.text.start = cursor.offset();
    let name = bare(cursor);
    if !name.is_empty() && cursor.eat("{") {
        return schema(cursor).map(|()| None);
    }
    if !name.is_empty() && cursor.eat("(") {
        arguments(cursor, draft)?;
    }
    let width = draft.values.len();
    let shape = if !name.is_empty() && cursor.eat("<-") {
        draft.label.push_str(name);
        atoms(cursor, draft)?;
        None
    } else {
        draft.clear();
        cursor.rewind(draft.text.start);
        Some(dependency(cursor, draft)?)
    };
    if !cursor.eat(".") {
        return cursor.expected(if matches!(shape, Some(Shape::Facts)) {
            "`->`, `<-`, `,` or `.`"
        } else {
            "`.` or `,`"
        });
    }
    draft.text.end = cursor.token_end();
    shape.map_or_else(|| draft.query(width), Ok).map(Some)
}

fn dependency(cursor: &mut Cursor<'_>, draft: &mut Draft) -> Parsed<Shape> {
    atoms(cursor, draft)?;
    let body = 0..draft.atom_count();
    if cursor.eat("->") {
        atoms(cursor, draft)?;
        return Ok(Shape::Rule { head: smallvec![body.end..draft.atom_count()], body });
    }
    if cursor.peek() == b'.' && !draft.variables.names().is_empty() {
        return cursor.expected("`->` after atoms with variables");
    }
    Ok(Shape::Facts)
}

fn schema(cursor: &mut Cursor<'_>) -> Parsed {
    while !cursor.eat("}") {
        if !cursor.eat(",") && bare(cursor).is_empty() {
            return cursor.expected("an attribute or `}`");
        }
    }
    Ok(())
}

fn atoms(cursor: &mut Cursor<'_>, draft: &mut Draft) -> Parsed {
    loop {
        let first = draft.values.len();
        let predicate = match term(cursor, draft)? {
            Value::Name(name) if cursor.eat("(") => arguments(cursor, draft).map(|()| Some(name))?,
            left if cursor.eat("=") => {
                let right = term(cursor, draft)?;
                draft.values.extend([left, right]);
                None
            }
            _ if cursor.sees("!=") => return Fault::unsupported(cursor.offset(), "an inequality"),
            _ => return cursor.expected("`(` or `=` in a ChaseBench statement"),
        };
        draft.add_atom(predicate, first);
        cursor.check_size(draft.size())?;
        if !cursor.eat(",") {
            return Ok(());
        }
    }
}

/// The terms after a `(`, and the `)`.
fn arguments(cursor: &mut Cursor<'_>, draft: &mut Draft) -> Parsed {
    let first = draft.values.len();
    let mut more = cursor.peek() != b')';
    while more {
        let value = term(cursor, draft)?;
        draft.values.push(value);
        cursor.check_arity(draft.values.len() - first)?;
        more = cursor.eat(",");
    }
    if cursor.eat(")") { Ok(()) } else { cursor.expected("`,` or `)`") }
}

fn term(cursor: &mut Cursor<'_>, draft: &mut Draft) -> Parsed<Value> {
    if cursor.peek() == b'"' {
        let escapes = [(b'"', '"'), (b'\\', '\\')];
        return draft.names.read(cursor, |cursor, out| read_quoted(cursor, "\"", &escapes, out)).map(Value::Name);
    }
    let start = cursor.offset();
    match bare(cursor) {
        "" => cursor.expected("a name or a variable"),
        "?" => Fault::malformed(start, "the variable has no name"),
        word => Ok(match word.strip_prefix('?') {
            Some(variable) => Value::Variable(draft.variables.number(variable)),
            None => Value::Name(draft.names.add(word)),
        }),
    }
}

/// Takes a name without quotes, which may hold hyphens and dots, as `Dept0-Univ0` and `1.5` do.
fn bare<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let text = cursor.rest();
    let ends = |&at: &usize| match text.as_bytes()[at..] {
        [b'.', b'.' | b',' | b')', ..] => false,
        [b'.'] | [b'.', ..=b' ', ..] | [b'-', b'>', ..] | [b'<', b'-', ..] | [b'!', b'=', ..] | [0xC2, 0xA0, ..] => {
            true
        }
        [byte, ..] => byte <= b' ' || matches!(byte, b'(' | b')' | b',' | b'=' | b'"' | b'{' | b'}'),
        [] => true,
    };
    let length = (0..text.len()).find(ends).unwrap_or(text.len());
    if length > 0 {
        cursor.advance(length);
    }
    &text[..length]
}
