//! Domains and ranges of roles that have chains.
//!
//! Followed along every path, these would give each node an atom for each chain. But a chain mostly ends in a link whose
//! own range says enough, and then the single edges tell it all.

use hashbrown::{HashMap, HashSet};
use qar_budget::{Budget, Stop};

use super::{Kind, Lit, Theory, Universal};
use crate::Role;

impl Theory {
    /// The literals that say as much as this one: those that it implies, if it has no other use.
    fn unfolded(&self, lit: Lit) -> Vec<Lit> {
        let entry = &self[lit];
        let is_used =
            !entry.clauses.is_empty() || !entry.universals.is_empty() || self.rules.by_atom.contains_key(&lit);
        let is_idle =
            entry.kind == Kind::Plain && lit > Lit::INVENTED && lit.is_positive() && !entry.is_counted && !is_used;
        if is_idle && !entry.implies.is_empty() { entry.implies.clone() } else { vec![lit] }
    }

    pub(super) fn shorten_ranges(&mut self, budget: &Budget) -> Result<(), Stop> {
        let (mut told, mut long) = (HashMap::<Role, HashSet<Lit>>::new(), Vec::new());
        for source in [Lit::TOP, Lit::THING] {
            for Universal { role, target, .. } in std::mem::take(&mut self[source].universals) {
                budget.check()?;
                let is_simple = self.roles.is_simple(role);
                for target in if is_simple { vec![target] } else { self.unfolded(target) } {
                    self[source].universals.push(Universal { role, target, follows_paths: false });
                    long.extend((!is_simple).then_some((source, role, target)));
                }
                let (known, mut todo) = (told.entry(role).or_default(), vec![target]);
                while let Some(lit) = todo.pop() {
                    if known.insert(lit) {
                        todo.extend(&self[lit].implies);
                    }
                }
            }
        }
        let with_chains = Vec::from_iter(self.roles.all().filter(|role| !self.roles.chains[role.index()].is_empty()));
        for (source, role, target) in long {
            budget.check()?;
            let below = with_chains.iter().filter(|&&below| self.roles.is_below(below, role));
            let has_range = |link: &Role| {
                self.roles.above(*link).iter().any(|above| told.get(above).is_some_and(|known| known.contains(&target)))
            };
            let chains = below.flat_map(|below| &self.roles.chains[below.index()]);
            for links in Vec::from_iter(chains.filter(|links| !links.last().is_some_and(has_range)).cloned()) {
                let rest = self.along(&links[1..], target);
                self[source].universals.push(Universal::new(links[0], rest));
            }
        }
        Ok(())
    }
}
