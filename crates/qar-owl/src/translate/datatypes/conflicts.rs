//! The least sets of demands on a value that leave it no free choice.
//!
//! The ranges cut the values into regions. Demands leave a free choice if they all hold in some large region, so the
//! sets that we want are the minimal transversals of what the large regions violate. They are found by Berge's method.

use std::collections::BTreeSet;

use qar_budget::{Budget, Stop};
use qar_value::{Extent, ValueSet};

/// The most regions, and the most conflicts, that are worked out for one invented value.
const MOST_REGIONS: usize = 1000;
const MOST_CONFLICTS: usize = 2000;

/// That a value be inside a range, or outside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Demand {
    pub(super) range: usize,
    pub(super) inside: bool,
}

pub(super) type Demands = BTreeSet<Demand>;

/// Values that the ranges do not tell apart.
#[derive(Debug)]
pub(super) struct Region {
    pub(super) values: ValueSet,
    /// The demands that they meet.
    pub(super) meets: Demands,
}

/// The regions that may have a value, unless they are too many. `values` gives those of a range.
pub(super) fn regions<'a>(
    demands: &Demands,
    values: impl Fn(usize) -> &'a ValueSet,
    budget: &Budget,
) -> Result<Option<Vec<Region>>, Stop> {
    let mut regions = vec![Region { values: ValueSet::all(), meets: Demands::new() }];
    for range in BTreeSet::from_iter(demands.iter().map(|demand| demand.range)) {
        let sides = [(true, values(range).clone()), (false, values(range).not())];
        for region in std::mem::take(&mut regions) {
            budget.check()?;
            for (inside, side) in &sides {
                let values = region.values.and(side);
                if !matches!(values.extent(0), Extent::Few(_)) {
                    let met = demands.get(&Demand { range, inside: *inside });
                    regions.push(Region { values, meets: region.meets.iter().chain(met).copied().collect() });
                }
            }
        }
        if regions.len() > MOST_REGIONS {
            return Ok(None);
        }
    }
    Ok(Some(regions))
}

/// The minimal sets of demands that none of the `free` regions meets, and whether those are all.
pub(super) fn conflicts(demands: &Demands, free: &[&Demands], budget: &Budget) -> Result<(Vec<Demands>, bool), Stop> {
    let (mut conflicts, mut is_whole) = (vec![Demands::new()], true);
    for &meets in free {
        let (met, mut kept): (Vec<_>, Vec<_>) = conflicts.into_iter().partition(|conflict| conflict.is_subset(meets));
        let old = kept.len();
        for conflict in met {
            budget.check()?;
            for &demand in demands.difference(meets) {
                let larger: Demands = conflict.iter().copied().chain([demand]).collect();
                let is_absurd = conflict.contains(&Demand { inside: !demand.inside, ..demand });
                if is_absurd || kept[..old].iter().any(|known| known.is_subset(&larger)) {
                    continue;
                }
                // Small conflicts are the most useful, and there are only so many.
                if kept.len() < MOST_CONFLICTS || larger.len() <= 2 {
                    kept.push(larger);
                } else {
                    is_whole = false;
                }
            }
        }
        conflicts = kept;
    }
    Ok((conflicts, is_whole))
}
