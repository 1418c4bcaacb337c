//! Stands for this folder in a build without the feature `owl`.

use std::borrow::Cow;

use qar_budget::Budget;
use qar_eval::Facts;
use qar_program::Program;

use crate::{Error, ErrorKind, Options, Problem, ReadError};

#[derive(Debug)]
pub(crate) struct DataCheck;

impl DataCheck {
    pub fn of(program: &Program) -> Result<Self, ReadError> {
        let refusal = "evaluating a rewriting of OWL, RDF or SPARQL needs the feature `owl`";
        if program.conditions().is_empty() { Ok(Self) } else { Err(ReadError::new(ErrorKind::Unsupported, refusal)) }
    }

    pub fn admit<'a>(
        &mut self,
        _: &Program,
        facts: Cow<'a, Facts>,
        _: &[&Facts],
        _: &Budget,
    ) -> Result<Cow<'a, Facts>, Error> {
        Ok(facts)
    }
}

impl Problem {
    pub(crate) fn admit_to(&mut self, program: &Program, _: &Options) -> Result<(), Error> {
        Ok(DataCheck::of(program).map(drop)?)
    }
}
