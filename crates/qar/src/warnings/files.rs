//! Files of data that nothing reads.

use hashbrown::HashSet;
use qar_formula::Place;
use qar_load::Data;

use super::{Signature, advice, warn};
use crate::Options;

pub(super) fn unread_files(data: &Data, read: &[Signature<'_>], options: &Options) {
    let names: HashSet<&str> = read.iter().map(|&(name, _)| name).collect();
    let signatures: HashSet<Signature<'_>> = read.iter().copied().collect();
    let tables = data.tables().filter(|(_, predicate)| !names.contains(predicate));
    let tables = tables.map(|(file, predicate)| (file, predicate, None));
    let others = data.files().iter().filter_map(|file| {
        let (name, arity) = file.predicates.first()?;
        let is_read = file.predicates.iter().any(|(name, arity)| signatures.contains(&(name.as_str(), *arity)));
        (!is_read).then_some((file.name.as_str(), name.as_str(), Some(*arity)))
    });
    warn(&Vec::from_iter(tables.chain(others)), "data files", options, |&(file, name, arity)| {
        let message =
            format!("no rule or query reads this file: none mentions `{name}`{}", advice((name, arity), read));
        (Some(Place::new(file, 0)), message)
    });
}
