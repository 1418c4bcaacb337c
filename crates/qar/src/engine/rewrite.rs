//! The `rewrite` engine: saturate without the facts.

use qar_program::Program;

use crate::{Error, Options, Phase, Problem};

impl Problem {
    pub(crate) fn rewrite(&mut self, options: &Options) -> Result<Program, Error> {
        options.monitor.phase(Phase::Saturating);
        let _ = (self.predicates_with_facts(), options.engine);
        Err(Error::Outside(vec!["saturation is not built yet".into()]))
    }
}
