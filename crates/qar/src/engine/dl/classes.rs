//! Classification by the chase for description logics.

use qar_budget::Stop;
use qar_dl::{Concept, Placed};
use qar_load::{Loaded, THING};

use super::with_reasoner;
use crate::engine::{Subsumers, Subsumptions};
use crate::{Doubt, Engine, Options, Phase, Status};

/// Without a deadline, a search that may not end gets so many checks of the budget, and so many more for each class.
const LEAST_WORK: usize = 500_000;
const PER_CLASS: usize = 1000;

/// What that chase can tell of the classes. All are left open if it does not take the input.
pub(in crate::engine) fn place_classes(loaded: &Loaded, classes: &[String], options: &Options) -> Subsumptions {
    let mut known = Subsumptions::open(classes.len());
    let Some(base) = loaded.rules.knowledge_base().filter(|_| matches!(options.engine, Engine::Auto | Engine::Chase))
    else {
        return known;
    };
    options.monitor.phase(Phase::Chasing);
    options.monitor.engine(Engine::Chase);
    let mut ontology = base.ontology.clone();
    let concepts =
        Vec::from_iter(classes.iter().map(|name| if name == THING { Concept::THING } else { ontology.class(name) }));
    let is_bounded = !options.budget.has_deadline() && !ontology.is_sure_to_end();
    let work = LEAST_WORK + PER_CLASS * classes.len() + loaded.data.facts().len();
    let (budget, mut places) = (options.budget.with_checks(if is_bounded { work } else { usize::MAX }), Vec::new());
    let is_consistent = with_reasoner((&ontology, base, loaded), &[], &budget, |reasoner| -> Result<bool, Stop> {
        let is_consistent = reasoner.is_consistent()?;
        if is_consistent {
            reasoner.classify(&concepts, &mut places)?;
        }
        reasoner.counts().into_iter().for_each(|(what, count)| options.monitor.count(what, count));
        Ok(is_consistent)
    });
    for (known, place) in known.classes.iter_mut().zip(places) {
        match place {
            Some(Placed::Unsatisfiable) => *known = Subsumers::Unsatisfiable,
            Some(Placed::Below(classes, is_complete)) => *known = Subsumers::Above { classes, is_complete },
            None => {}
        }
    }
    known.status = match is_consistent.flatten() {
        Ok(false) => Status::Inconsistent,
        _ if known.classes.iter().any(Subsumers::is_open) => Status::Unknown(Doubt::Open),
        _ => Status::Consistent,
    };
    known
}
