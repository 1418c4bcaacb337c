//! Finds pigeons and holes by trying literals out.

use std::cmp::Reverse;

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};

use crate::counting::{Counting, Hole, Pigeon};
use crate::trail::{Reason, Value};
use crate::{Lit, Solver};

/// A pigeon is worth counting only if one of its holes has this many literals.
const CONTESTED: usize = 3;
/// The most literals to try, and in one hole.
const MOST_LITERALS: usize = 20_000;
const MOST_RIVALS: usize = 256;

/// The pigeon of each literal that is in no hole yet.
type Owners = HashMap<Lit, usize>;

impl Solver {
    /// The solver must be on the level of the assumptions, with nothing left to propagate.
    pub(crate) fn find_pigeons(&mut self, ticker: &mut Ticker<'_>) -> Result<Counting, Stop> {
        let phase = self.trail.phase.clone();
        let (mut pigeons, mut owners) = self.disjoint_choices();
        let (mut holes, mut contested) = (Vec::new(), vec![false; pigeons.len()]);
        for seed in pigeons.iter().flat_map(|pigeon| pigeon.clause.clone()).collect::<Vec<_>>() {
            let Some(&owner) = owners.get(&seed) else { continue };
            let rivals = self.gather_rivals((owner, seed), &owners, ticker)?;
            for &(owner, lit) in &rivals {
                owners.remove(&lit);
                pigeons[owner].places.push((lit, holes.len()));
                contested[owner] |= rivals.len() >= CONTESTED;
            }
            holes.push(self.justify_hole(&rivals, ticker)?);
        }
        self.trail.phase = phase;
        let pigeons = pigeons.into_iter().zip(contested).filter_map(|(pigeon, contested)| contested.then_some(pigeon));
        Ok(Counting::new(pigeons.collect(), holes))
    }

    /// Clauses that need a decision and share no open literal, the longest first.
    fn disjoint_choices(&self) -> (Vec<Pigeon>, Owners) {
        let open = |clause: &[Lit]| -> Vec<Lit> {
            clause.iter().copied().filter(|&lit| self.trail.value(lit) == Value::Open).collect()
        };
        let mut choices: Vec<_> = self.choices.unsatisfied(&self.trail).collect();
        choices.sort_by_cached_key(|(clause, _)| Reverse(open(clause).len()));
        let (mut pigeons, mut owners) = (Vec::new(), Owners::new());
        for (clause, origin) in choices {
            let open = open(clause);
            if owners.len() + open.len() <= MOST_LITERALS && !open.iter().any(|lit| owners.contains_key(lit)) {
                owners.extend(open.iter().map(|&lit| (lit, pigeons.len())));
                pigeons.push(Pigeon { clause: clause.to_vec(), origin, places: Vec::new() });
            }
        }
        (pigeons, owners)
    }

    /// Greedily, literals of different pigeons of which each makes all later ones false.
    fn gather_rivals(
        &mut self,
        seed: (usize, Lit),
        owners: &Owners,
        ticker: &mut Ticker<'_>,
    ) -> Result<Vec<(usize, Lit)>, Stop> {
        let (base, start) = (self.trail.level(), self.trail.literals.len());
        let (mut rivals, mut candidates) = (vec![seed], Vec::new());
        while let Some(&(owner, lit)) = rivals.last().filter(|_| rivals.len() < MOST_RIVALS) {
            self.try_out(lit, ticker)?;
            if rivals.len() == 1 {
                let denied = self.trail.literals[start..].iter().map(|&lit| !lit);
                candidates.extend(denied.filter_map(|lit| Some((*owners.get(&lit)?, lit))));
                candidates.sort_unstable_by_key(|&candidate| Reverse(candidate));
            }
            candidates.retain(|&(other, lit)| other != owner && self.trail.value(lit) == Value::False);
            self.backtrack(base);
            let Some(next) = candidates.pop() else { break };
            rivals.push(next);
        }
        Ok(rivals)
    }

    /// Makes a literal true on a new level. If that ends in a conflict, it is undone at once.
    fn try_out(&mut self, lit: Lit, ticker: &mut Ticker<'_>) -> Result<(), Stop> {
        let base = self.trail.level();
        self.open_level();
        self.trail.assign(lit, Reason::Chosen);
        if self.propagate(ticker)?.is_some() {
            self.backtrack(base);
        }
        Ok(())
    }

    fn justify_hole(&mut self, rivals: &[(usize, Lit)], ticker: &mut Ticker<'_>) -> Result<Hole, Stop> {
        let (base, mut hole) = (self.trail.level(), Hole::default());
        for (done, &(_, lit)) in (1..rivals.len()).zip(rivals) {
            self.try_out(lit, ticker)?;
            for &(_, other) in &rivals[done..] {
                ticker.tick()?;
                // Propagation gives what it gave when the rivals were gathered.
                let Reason::Clause(reason) = self.trail.reason(other) else { continue };
                let core = self.trace(reason, Some(!other));
                hole.context.extend(core.clause.iter().filter(|&&assumed| assumed != !lit && assumed != !other));
                hole.exclusions.extend([((lit, other), core.origin), ((other, lit), core.origin)]);
            }
            self.backtrack(base);
            hole.context.sort_unstable();
            hole.context.dedup();
        }
        Ok(hole)
    }
}
