//! The clause that a crowd of pigeons violates, and its derivation.

use qar_budget::{Stop, Ticker};

use crate::counting::{Counting, Crowd};
use crate::{Core, Lit, Log, Origin};

/// A derivation has steps for every subset of the crowd. With proofs, a larger crowd is left to clause learning.
const MOST_PIGEONS_IN_A_PROOF: usize = 14;

impl Counting {
    /// Some pigeon of the crowd is true by a literal outside its holes, or the context of a hole fails.
    pub(crate) fn explain(&self, crowd: &Crowd, log: &mut Log, ticker: &mut Ticker<'_>) -> Result<Option<Core>, Stop> {
        let columns: hashbrown::HashMap<usize, usize> = crowd.holes.iter().copied().zip(0..).collect();
        let mut clause: Vec<Lit> = crowd.holes.iter().flat_map(|&hole| &self.holes[hole].context).copied().collect();
        let pigeons = crowd.pigeons.iter().map(|&pigeon| &self.pigeons[pigeon]);
        for pigeon in pigeons.clone() {
            ticker.tick()?;
            let inside = pigeon.places.iter().filter(|(_, hole)| columns.contains_key(hole));
            let inside: hashbrown::HashSet<Lit> = inside.map(|&(lit, _)| lit).collect();
            clause.extend(pigeon.clause.iter().filter(|&lit| !inside.contains(lit)));
        }
        clause.sort_unstable();
        clause.dedup();
        let origin = if !log.has_proofs() {
            let exclusions = crowd.holes.iter().flat_map(|&hole| self.holes[hole].exclusions.values().copied());
            exclusions.chain(pigeons.map(|pigeon| pigeon.origin)).min().unwrap_or(Origin::BLAMELESS)
        } else if crowd.pigeons.len() <= MOST_PIGEONS_IN_A_PROOF {
            self.derive(crowd, &clause, log, ticker)?
        } else {
            return Ok(None);
        };
        Ok(Some(Core { clause, origin }))
    }

    /// Derives, for each set of `k + 1` pigeons, that one of them sits beyond the first `k` holes unless `rest` holds:
    /// whichever of them takes hole `k`, the others do not fit into the holes before it.
    fn derive(&self, crowd: &Crowd, rest: &[Lit], log: &mut Log, ticker: &mut Ticker<'_>) -> Result<Origin, Stop> {
        let row = |&pigeon: &usize| {
            let place = |&hole: &usize| self.pigeons[pigeon].places.iter().find(|place| place.1 == hole);
            crowd.holes.iter().map(|hole| Some(place(hole)?.0)).collect()
        };
        let places: Vec<Vec<Option<Lit>>> = crowd.pigeons.iter().map(row).collect();
        let mut origins = vec![Origin::BLAMELESS; 1 << places.len()];
        for set in 1..origins.len() {
            let members: Vec<usize> = (0..places.len()).filter(|member| set >> member & 1 == 1).collect();
            let Some(column) = members.len().checked_sub(2) else {
                origins[set] = self.pigeons[crowd.pigeons[members[0]]].origin;
                continue;
            };
            let beyond = members.iter().flat_map(|&member| places[member][column + 1..].iter().flatten());
            let clause: Vec<Lit> = rest.iter().chain(beyond).copied().collect();
            let rivals = || members.iter().filter_map(|&member| Some((member, places[member][column]?)));
            let mut cases = vec![origins[set ^ 1 << members[0]]];
            for (member, lit) in rivals().filter(|&(member, _)| member != members[0]) {
                ticker.tick()?;
                let exclusions = &self.holes[crowd.holes[column]].exclusions;
                let others = rivals().filter_map(|(_, other)| exclusions.get(&(lit, other)).copied());
                let antecedents: Vec<Origin> = others.chain([origins[set ^ 1 << member]]).collect();
                cases.push(log.derive(&[&clause[..], &[!lit]].concat(), &antecedents));
            }
            origins[set] = log.derive(&clause, &cases);
        }
        Ok(origins[origins.len() - 1])
    }
}
