//! What the choice between naming a subformula and opening it depends on.

use qar_budget::{Stop, Ticker};
use qar_term::{Symbol, Term, TermBank};

use super::graph::{Graph, Kind, Occurrence};
use super::set::OrderedSet;

/// What is known of a subformula with one sign.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Traits {
    uses: u8,
    /// It has no positive literal and no ∃: it is the negation of a rule's body.
    pub negative: bool,
    /// It is negative and guards all its variables, so it can be named by a negative literal, which is a guard too.
    pub guards: bool,
    /// No disjunction in it has two parts that are not negative.
    pub horn: bool,
}

impl Traits {
    pub fn is_shared(self) -> bool {
        self.uses > 1
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Survey {
    traits: Vec<Traits>,
    /// How many slots there were at the last commit.
    committed: usize,
    /// What those slots held before each change since.
    journal: Vec<(usize, Traits)>,
}

impl Survey {
    pub fn of(&self, occurrence: &Occurrence) -> Traits {
        self.traits[occurrence.slot()]
    }

    pub fn commit(&mut self) {
        self.committed = self.traits.len();
        self.journal.clear();
    }

    /// Returns to the last commit.
    pub fn roll_back(&mut self) {
        self.traits.truncate(self.committed);
        for (slot, traits) in self.journal.drain(..).rev() {
            self.traits[slot] = traits;
        }
    }

    /// Counts one more use of `root`, and surveys what is new below it.
    pub fn add(&mut self, graph: &Graph, bank: &TermBank, root: &Occurrence, ticker: &mut Ticker) -> Result<(), Stop> {
        self.traits.resize(graph.slots(), Traits::default());
        let mut todo = vec![(signed(root, true), false)];
        while let Some((next, opened)) = todo.pop() {
            ticker.tick()?;
            if next.slot() < self.committed {
                self.journal.push((next.slot(), self.of(&next)));
            }
            let uses = &mut self.traits[next.slot()].uses;
            if opened {
                self.traits[next.slot()] = self.judge(graph, bank, &next);
            } else if std::mem::replace(uses, uses.saturating_add(1)) == 0 {
                todo.push((next.clone(), true));
                todo.extend(graph[next.id].parts.iter().map(|part| (signed(part, next.positive), false)));
            }
        }
        Ok(())
    }

    fn judge(&self, graph: &Graph, bank: &TermBank, whole: &Occurrence) -> Traits {
        let subformula = &graph[whole.id];
        let parts = || subformula.parts.iter().map(|part| (self.of(&signed(part, whole.positive)), part.arguments()));
        let kind = graph.kind(whole);
        let negative = match kind {
            Kind::Literal(_) => !whole.positive,
            Kind::Exists => false,
            _ => parts().all(|(traits, _)| traits.negative),
        };
        let guards = negative
            && match kind {
                Kind::Literal(atom) => can_guard(bank, atom),
                Kind::And => parts().all(|(traits, arguments)| traits.guards && arguments.len() == subformula.free),
                _ => {
                    let guards: Vec<_> = parts().filter(|part| part.0.guards).map(|part| part.1).collect();
                    loosely_guarded(&(0..subformula.origins.len()).map(Term::var).collect(), &guards)
                }
            };
        let heads = if whole.positive { parts().filter(|(traits, _)| !traits.negative).count() } else { 0 };
        let horn = heads <= 1 && parts().all(|(traits, _)| traits.horn);
        Traits { negative, guards, horn, ..self.of(whole) }
    }
}

/// The part's subformula with the sign that it has in a whole of this sign.
fn signed(part: &Occurrence, positive: bool) -> Occurrence {
    Occurrence { id: part.id, positive: part.positive == positive, arguments: Default::default() }
}

pub(super) fn can_guard(bank: &TermBank, atom: Term) -> bool {
    bank.head(atom) != Some(Symbol::EQUALITY) && is_flat(bank, bank.args(atom))
}

/// Whether no variable stands below a function symbol.
pub(super) fn is_flat(bank: &TermBank, arguments: &[Term]) -> bool {
    arguments.iter().all(|&argument| argument.as_var().is_some() || bank.is_ground(argument))
}

/// Whether each of the variables, and each pair of them, occurs in one of the guards.
pub(super) fn loosely_guarded(variables: &OrderedSet<Term>, guards: &[&[Term]]) -> bool {
    let joins_all = |guards: &mut dyn Iterator<Item = &Term>| {
        guards.filter(|term| variables.has(term)).collect::<OrderedSet<_>>().len() == variables.len()
    };
    guards.iter().any(|guard| guard.len() >= variables.len() && joins_all(&mut guard.iter()))
        || variables.iter().all(|x| joins_all(&mut guards.iter().filter(|guard| guard.contains(x)).copied().flatten()))
}
