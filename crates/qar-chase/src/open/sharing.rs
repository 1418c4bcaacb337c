//! Which values a need may get, so that an attempt has only finitely many.

use hashbrown::HashMap;
use qar_budget::{Stop, Ticker};
use qar_term::{Symbol, Term, TermBank, View};
use smallvec::SmallVec;

/// From level 2 on, shared values differ by their depths modulo this, so that an asymmetric relation can close a cycle.
const PERIOD: usize = 3;

/// The values for one function on one row of arguments.
pub(crate) enum Offer {
    /// The Skolem term, which is right in every model.
    Exact(Term),
    /// One of these, if the assumption of the function's group is made.
    Assumed(SmallVec<[Term; 4]>),
}

#[derive(Debug)]
pub(crate) enum Sharing<'a> {
    /// Each group has a level. A function keeps its Skolem term while that is no deeper than the level. Past it, all
    /// arguments that look alike near the top share a value.
    Levels(&'a [usize], Names),
    /// The solver picks each value from a pool, or from the arguments. A pool as large as a model finds that model.
    Pool(&'a [Term]),
}

/// Names shared values by Skolem terms in which a *star* stands for what is cut off. A star is just some element.
#[derive(Debug)]
pub(crate) struct Names {
    stars: [Term; PERIOD],
    /// The depth of each shared value, modulo the period.
    phases: HashMap<Term, usize>,
    /// A term, how many layers of it are kept, and the star for the rest.
    cuts: HashMap<(Term, usize, Term), Term>,
}

pub(crate) fn fresh_element(bank: &mut TermBank) -> Term {
    let symbol = bank.fresh_function("element", 0);
    bank.app(symbol, &[])
}

impl Sharing<'_> {
    pub fn offer(
        &mut self,
        bank: &mut TermBank,
        (group, function): (usize, Symbol),
        arguments: &[Term],
        ticker: &mut Ticker<'_>,
    ) -> Result<Offer, Stop> {
        match self {
            Self::Levels(levels, names) => names.offer(bank, function, arguments, levels[group], ticker),
            Self::Pool(pool) => Ok(Offer::Assumed(pool.iter().chain(arguments).copied().collect())),
        }
    }
}

impl Names {
    pub fn new(bank: &mut TermBank) -> Self {
        Self { stars: [(); PERIOD].map(|()| fresh_element(bank)), phases: HashMap::new(), cuts: HashMap::new() }
    }

    fn offer(
        &mut self,
        bank: &mut TermBank,
        function: Symbol,
        arguments: &[Term],
        level: usize,
        ticker: &mut Ticker<'_>,
    ) -> Result<Offer, Stop> {
        let deepest = arguments.iter().copied().max_by_key(|&argument| bank.depth(argument));
        let depth = deepest.map_or(0, |argument| bank.depth(argument));
        let phase = (deepest.and_then(|it| self.phases.get(&it).copied()).unwrap_or(depth) + 1) % PERIOD;
        let is_exact = depth < level;
        let mut row = SmallVec::<[Term; 8]>::from_slice(arguments);
        for argument in row.iter_mut().filter(|_| !is_exact) {
            *argument = self.cut(bank, *argument, level - 1, self.stars[if level > 1 { phase } else { 0 }], ticker)?;
        }
        let value = bank.app(function, &row);
        self.phases.entry(value).or_insert(phase);
        Ok(if is_exact { Offer::Exact(value) } else { Offer::Assumed(smallvec::smallvec![value]) })
    }

    /// The term with `star` for all that lies below its first `layers` symbols.
    fn cut(
        &mut self,
        bank: &mut TermBank,
        whole: Term,
        layers: usize,
        star: Term,
        ticker: &mut Ticker<'_>,
    ) -> Result<Term, Stop> {
        let known = |cuts: &HashMap<_, Term>, bank: &TermBank, term: Term, layers: usize| match layers {
            0 => Some(star),
            _ if bank.depth(term) < layers => Some(term),
            _ => cuts.get(&(term, layers, star)).copied(),
        };
        let mut todo = vec![(whole, layers)];
        while let Some(&(term, layers)) = todo.last() {
            ticker.tick()?;
            let (None, View::App(symbol, arguments)) = (known(&self.cuts, bank, term, layers), bank.view(term)) else {
                todo.pop();
                continue;
            };
            let parts = Vec::from_iter(arguments.iter().map_while(|&it| known(&self.cuts, bank, it, layers - 1)));
            match arguments.get(parts.len()) {
                Some(&next) => todo.push((next, layers - 1)),
                None => _ = self.cuts.insert((term, layers, star), bank.app(symbol, &parts)),
            }
        }
        Ok(known(&self.cuts, bank, whole, layers).unwrap_or(whole))
    }
}
