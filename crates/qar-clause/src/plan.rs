//! The order in which a hard subsumption test maps its literals.

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};
use qar_term::{Matcher, Symbol, TermBank};

use crate::{Literal, VarSet};

/// The literals of `general`, with those first that are likeliest to fail.
///
/// There is no plan if counting shows that `general` cannot subsume `specific`.
pub(crate) fn plan(
    bank: &TermBank,
    general: &[Literal],
    specific: &[Literal],
    ticker: &mut Ticker,
) -> Result<Option<Vec<Literal>>, Stop> {
    let Some(options) = count_options(bank, general, specific, ticker)? else { return Ok(None) };
    let variables: Vec<VarSet> = general.iter().map(|literal| VarSet::of_term(bank, literal.atom())).collect();
    let (mut seen, mut shared) = (VarSet::default(), VarSet::default());
    for var in variables.iter().flat_map(VarSet::iter) {
        if seen.contains(var) { &mut shared } else { &mut seen }.insert(var);
    }

    let mut open: Vec<usize> = (0..general.len()).collect();
    let (mut order, mut bound) = (Vec::new(), VarSet::default());
    // A literal that shares no variable constrains no other. Early, it would only multiply the work.
    let rank = |index: usize, bound: &VarSet| {
        let own = &variables[index];
        (options[index] > 1, !own.is_subset(bound), !own.intersects(bound), !own.intersects(&shared), options[index])
    };
    while let Some(at) = (0..open.len()).min_by_key(|&at| rank(open[at], &bound)) {
        open.iter().try_for_each(|_| ticker.tick())?;
        let index = open.remove(at);
        bound.insert_all(&variables[index]);
        order.push(general[index]);
    }
    Ok(Some(order))
}

/// For each literal of `general`, how many of `specific` it matches, unless there are too few for all.
fn count_options(
    bank: &TermBank,
    general: &[Literal],
    specific: &[Literal],
    ticker: &mut Ticker,
) -> Result<Option<Vec<usize>>, Stop> {
    let key = |literal: &Literal| (literal.is_positive(), literal.predicate(bank));
    let mut targets: HashMap<(bool, Symbol), Vec<usize>> = HashMap::new();
    for (index, literal) in specific.iter().enumerate() {
        targets.entry(key(literal)).or_default().push(index);
    }
    let mut matcher = Matcher::new();
    let mut counts = Vec::new();
    // Literals that match the same targets compete for them.
    let mut rivals: HashMap<Vec<usize>, usize> = HashMap::new();
    let mut alike: HashMap<(bool, Symbol), usize> = HashMap::new();
    for literal in general {
        let candidates = targets.get(&key(literal)).map_or(&[][..], Vec::as_slice);
        let mut options = Vec::new();
        for &index in candidates {
            ticker.tick()?;
            matcher.clear();
            if matcher.matches(bank, literal.atom(), specific[index].atom()) {
                options.push(index);
            }
        }
        let count = options.len();
        let (rivals, alike) = (rivals.entry(options).or_default(), alike.entry(key(literal)).or_default());
        (*rivals, *alike) = (*rivals + 1, *alike + 1);
        if *rivals > count || *alike > candidates.len() {
            return Ok(None);
        }
        counts.push(count);
    }
    Ok(Some(counts))
}
