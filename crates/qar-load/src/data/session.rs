//! The facts of a session as the data of a problem, so that it can be explained like any other.

use std::borrow::Cow;

use qar_eval::Facts;
use qar_formats::Origin;
use qar_program::Program;
use qar_value::is_literal;

use super::Data;
use crate::given::implied_members;
use crate::{Context, Fault, Input, Later, Loaded, Rules, Settings, source};

/// What stands where a file's name would.
const SESSION: &str = "the session";

impl Loaded {
    /// The `rules` that `program` was compiled from, with facts that came later, as `later` admits them.
    pub fn with_later_facts(
        rules: Rules,
        given: Facts,
        mut later: Later,
        program: &Program,
        context: Context<'_>,
    ) -> Result<Self, Fault> {
        let mut admitted = Cow::Borrowed(&given);
        later.admit(program, &mut admitted, &[], context.budget)?;
        let conditions = later.conditions().clone();
        let mut data = Data { facts: given.clone(), ..Data::default() };
        data.facts.unmerge();
        data.add_implied(implied_members(&given, &admitted));
        let is_spelling = |sides: &[_; 2]| conditions.is_by_value() && sides.iter().all(is_literal);
        for [left, right] in admitted.equations().filter(|sides| !is_spelling(sides)) {
            data.equate(left, right, Origin::new(SESSION, 0, ""))?;
        }
        if conditions.is_by_value() {
            data.find_spellings(&rules, context.budget)?;
        }
        let settings = Settings { inputs: vec![Input::facts(SESSION, given)], ..Settings::default() };
        data.set_sources(Vec::new(), source::expand(&settings.inputs, context)?, settings);
        Ok(Self { rules, data, conditions, ..Self::default() })
    }
}
