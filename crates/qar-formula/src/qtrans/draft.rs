//! A clause in the making, and the choice of the subformula to open next. Whatever is not opened is named.

use qar_clause::Literal;
use qar_term::{Term, TermBank};
use smallvec::SmallVec;

use super::graph::{Graph, Kind, Occurrence, Origin, Terms};
use super::set::OrderedSet;
use super::survey::{Survey, can_guard, is_flat, loosely_guarded};

/// Distribution that only serves to find a guard or to stay Horn makes at most this many clauses from one.
const MOST_COPIES: usize = 256;
/// Distribution is small if it copies at most this many literals.
const SMALL: usize = 24;
/// So many literals may be copied for each conjunct of one conjunction, however long.
const SHORT: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Style {
    /// Horn rules give Horn clauses.
    Guarded,
    /// Inside a formula that is not Horn anyway, each quantifier in a disjunction is named by a positive literal.
    /// That is the paper's form, and a search for models may take every definer to be false until it is needed.
    Nested,
    /// Every ∀ is merged, as in a query clause.
    Query,
    /// Every ∧ is distributed, too.
    Plain,
}

/// The disjunction of `literals` and `pending`.
#[derive(Clone, Debug)]
pub(super) struct Draft {
    pub literals: SmallVec<[Literal; 6]>,
    pub pending: Vec<Occurrence>,
    /// One for each variable so far. Some may have gone with another conjunct.
    pub origins: SmallVec<[Origin; 4]>,
    /// Into how many clauses distribution has turned the one that this stems from.
    pub copies: usize,
    pub style: Style,
    /// The last entry in the record of how it came about.
    pub trail: Option<u32>,
}

impl Draft {
    /// Whether it is short, no copy, and has just this many subformulas left, so that distribution stays linear.
    pub fn is_fresh(&self, pending: usize) -> bool {
        self.pending.len() == pending && self.copies == 1 && self.literals.len() <= SHORT
    }
}

/// A look at a draft.
pub(super) struct Chooser<'a> {
    pub graph: &'a Graph,
    pub survey: &'a Survey,
    pub bank: &'a TermBank,
    pub draft: &'a Draft,
}

impl Chooser<'_> {
    /// A subformula that must not be named, since the clause needs its guards or would no longer be Horn.
    pub fn needed(&self) -> Option<usize> {
        let Draft { literals, pending, copies, style, .. } = self.draft;
        if let ([], [only]) = (&literals[..], &pending[..])
            && self.graph.kind(only) != Kind::Exists
            && (self.graph.kind(only) != Kind::Forall || self.is_flat())
            && (only.arguments.is_empty() || !self.survey.of(only).is_shared())
        {
            return Some(0);
        }
        let (guards, flat) = (self.guards(), self.is_flat());
        let horn = *style != Style::Nested && self.is_horn();
        if flat && !loosely_guarded(&self.variables(), &guards) {
            let guarding = |part: &Occurrence| self.graph.kind(part) == Kind::Forall && self.stays_guarded(part);
            if let Some(index) = pending.iter().take(MOST_COPIES).position(guarding) {
                return Some(index);
            }
        }
        pending.iter().position(|part| {
            let traits = self.survey.of(part);
            let free: OrderedSet<Term> = variables(&part.arguments).collect();
            let unguarded = || !loosely_guarded(&free, &guards);
            let body = horn && traits.negative && !traits.guards;
            let affordable = copies * self.graph[part.id].parts.len() <= MOST_COPIES || self.draft.is_fresh(1);
            match self.graph.kind(part) {
                Kind::Literal(_) | Kind::Exists => false,
                Kind::Or | Kind::And if *style == Style::Plain => true,
                Kind::Or => *copies < MOST_COPIES && (body || unguarded()),
                Kind::And => affordable && (body || (free.len() > 1 || !traits.is_shared()) && unguarded()),
                Kind::Forall if !flat => false,
                Kind::Forall if free.len() > 1 && unguarded() => true,
                Kind::Forall => body && (self.stays_guarded(part) || !self.is_guarded_if_named(part)),
            }
        })
    }

    /// The only ∀, if merging it leaves the clause guarded.
    pub fn mergeable(&self) -> Option<usize> {
        let (index, part) = self.only(Kind::Forall)?;
        let cheap = !self.survey.of(part).is_shared() || self.graph[part.id].parts.len() == 1;
        // The new variables would not meet that constant in a guard, and it would have to be tracked everywhere.
        let anchored = self.draft.literals.iter().any(|literal| {
            let arguments = self.bank.args(literal.atom());
            (1..arguments.len()).contains(&variables(arguments).count())
        });
        (cheap && !anchored && self.may_stay_inline() && self.is_flat() && self.stays_guarded(part)).then_some(index)
    }

    /// The only subformula left, if it is an ∃ whose Skolem terms would be covering and guarded.
    pub fn skolemisable(&self) -> Option<usize> {
        let (index, part) = self.only(Kind::Exists).filter(|_| self.draft.pending.len() == 1)?;
        let all = self.variables();
        let covering = variables(&part.arguments).collect::<OrderedSet<_>>().len() == all.len();
        let guarded = || all.len() <= 1 || loosely_guarded(&all, &self.guards());
        let own = !self.survey.of(part).is_shared() && self.may_stay_inline();
        (own && covering && self.is_flat() && guarded()).then_some(index)
    }

    /// A conjunction that is cheap to distribute. Only conjunctions are left.
    pub fn distributable(&self) -> Option<usize> {
        let width = self.draft.literals.len();
        let parts = |part: &Occurrence| self.graph[part.id].parts();
        let own = |part: &Occurrence| {
            !self.survey.of(part).is_shared() || parts(part).iter().all(|part| self.graph[part.id].atom.is_some())
        };
        let cheap = match &self.draft.pending[..] {
            [only] => own(only) && (width <= 2 || width * parts(only).len() <= SMALL),
            both @ [_, _] => width <= 2 && both.iter().all(|part| own(part) && parts(part).len() == 2),
            _ => false,
        };
        cheap.then_some(0)
    }

    fn may_stay_inline(&self) -> bool {
        let Draft { literals, pending, style, .. } = self.draft;
        match (style, &literals[..], &pending[..]) {
            (Style::Nested, [], [only]) => only.arguments.is_empty(),
            (Style::Nested, [name], [_]) => name.is_negative() && !self.bank.is_ground(name.atom()),
            (Style::Nested, ..) => false,
            _ => true,
        }
    }

    /// Whether it is a disjunction of closed formulas that is not Horn, and so no rule.
    pub fn is_closed_choice(&self) -> bool {
        self.draft.origins.is_empty() && !self.is_horn()
    }

    fn only(&self, kind: Kind) -> Option<(usize, &Occurrence)> {
        let mut all = self.draft.pending.iter().enumerate().filter(|(_, part)| self.graph.kind(part) == kind);
        all.next().filter(|_| all.next().is_none())
    }

    fn argument_lists(&self) -> impl Iterator<Item = &[Term]> {
        let literals = self.draft.literals.iter().map(|literal| self.bank.args(literal.atom()));
        literals.chain(self.draft.pending.iter().map(Occurrence::arguments))
    }

    fn variables(&self) -> OrderedSet<Term> {
        self.argument_lists().flat_map(variables).collect()
    }

    fn is_flat(&self) -> bool {
        self.argument_lists().all(|arguments| is_flat(self.bank, arguments))
    }

    fn is_horn(&self) -> bool {
        let heads = self.draft.pending.iter().filter(|part| !self.survey.of(part).negative).count();
        heads + self.draft.literals.iter().filter(|literal| literal.is_positive()).count() <= 1
    }

    /// The arguments of the literals that are guards, or will be.
    fn guards(&self) -> Vec<&[Term]> {
        let atoms = self.draft.literals.iter().filter(|literal| literal.is_negative()).map(|literal| literal.atom());
        let bodies = self.draft.pending.iter().filter(|part| self.will_guard(part)).map(Occurrence::arguments);
        let atoms = atoms.filter(|&atom| can_guard(self.bank, atom)).map(|atom| self.bank.args(atom));
        atoms.chain(bodies.filter(|arguments| is_flat(self.bank, arguments))).collect()
    }

    fn will_guard(&self, part: &Occurrence) -> bool {
        self.survey.of(part).guards && (self.draft.style != Style::Nested || self.graph[part.id].atom.is_some())
    }

    fn stays_guarded(&self, universal: &Occurrence) -> bool {
        let subformula = &self.graph[universal.id];
        let mut all = self.variables();
        let has_functions =
            |part: &Occurrence| self.graph[part.id].atom.is_some_and(|atom| !is_flat(self.bank, self.bank.args(atom)));
        if !all.is_empty() && subformula.parts.iter().any(has_functions) {
            return false;
        }
        let mut terms = universal.arguments.clone();
        for fresh in (self.draft.origins.len()..).take(subformula.bound()).map(Term::var) {
            terms.push(fresh);
            all.insert(fresh);
        }
        let inner = subformula.parts.iter().filter(|part| self.will_guard(part));
        let inner: Vec<Terms> = inner.map(|part| part.within(true, &terms).arguments).collect();
        let mut guards = self.guards();
        guards.extend(inner.iter().map(|arguments| &arguments[..]));
        loosely_guarded(&all, &guards)
    }

    fn is_guarded_if_named(&self, universal: &Occurrence) -> bool {
        let subformula = &self.graph[universal.id];
        let all: OrderedSet<Term> = (0..subformula.origins.len()).map(Term::var).collect();
        let inner = subformula.parts.iter().filter(|part| self.survey.of(part).guards).map(Occurrence::arguments);
        loosely_guarded(&all, &inner.chain([&all[..subformula.free]]).collect::<Vec<_>>())
    }
}

pub(super) fn variables(arguments: &[Term]) -> impl Iterator<Item = Term> {
    arguments.iter().copied().filter(|argument| argument.as_var().is_some())
}
