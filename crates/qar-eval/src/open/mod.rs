//! Decides what the Horn rules leave open.

mod backbone;
mod cores;
mod ground;
mod literal;
mod parts;
mod propagator;
mod solver;

use std::sync::atomic::{AtomicUsize, Ordering};

use qar_budget::Stop;

pub(crate) use cores::Cores;
pub(crate) use ground::Grounding;
pub(crate) use parts::Parts;

use crate::context::Context;
use crate::lists::Lists;
use crate::store::Bits;

/// Adds to `certain` the candidates that are true in every model. Returns the first part without a model, if any.
pub(crate) fn decide(
    grounding: &Grounding,
    parts: &Parts,
    candidates: impl Iterator<Item = u32> + Clone,
    certain: &mut Bits,
    context: Context<'_>,
) -> Result<Option<usize>, Stop> {
    let candidates = Lists::group(parts.len(), candidates.map(|atom| (parts.place(atom).0, atom)), context.budget)?;
    let first_refuted = AtomicUsize::new(usize::MAX);
    let decide_part = |part: usize, found: &mut Vec<u32>| {
        context.budget.check()?;
        if part < first_refuted.load(Ordering::Relaxed) {
            let formula = parts.formula(part, grounding, context.budget)?;
            let local = candidates.get(part).iter().map(|&atom| parts.place(atom).1).collect();
            if !backbone::backbone(&formula, local, found, context.budget)? {
                first_refuted.fetch_min(part, Ordering::Relaxed);
            }
        }
        Ok(())
    };
    let results = context.map(0..parts.len(), |part| {
        let mut found = Vec::new();
        (decide_part(part, &mut found), found)
    });
    let mut stopped = Ok(None);
    for (atoms, (result, found)) in candidates.iter().zip(results) {
        let mut local = Bits::default();
        found.into_iter().for_each(|atom| _ = local.insert(atom));
        atoms.iter().filter(|&&atom| local.contains(parts.place(atom).1)).for_each(|&atom| _ = certain.insert(atom));
        stopped = result.and(stopped);
    }
    match first_refuted.into_inner() {
        usize::MAX => stopped,
        part => Ok(Some(part)),
    }
}
