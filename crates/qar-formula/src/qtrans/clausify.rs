//! From the normal form to clauses: open or name each subformula of a disjunction until only literals are left.

use std::collections::VecDeque;

use qar_budget::{Stop, Ticker};
use qar_clause::{Clause, ClauseId, Derivation, Literal, Rule, Step};
use qar_term::{Term, TermBank};

use super::QTrans;
use super::draft::{Chooser, Draft, Style, variables};
use super::graph::{Kind, Occurrence, Terms};
use super::record::{Reason, Source};
use super::set::OrderedSet;
use super::survey::is_flat;

/// Opposite subformulas are looked for only in a disjunction of at most this many.
const COMPARED: usize = 8;

pub(super) struct Clausifier<'a> {
    pub qtrans: &'a mut QTrans,
    pub bank: &'a mut TermBank,
    pub derivation: &'a mut Derivation,
    pub ticker: Ticker<'a>,
    pub statement: usize,
    pub drafts: Vec<Draft>,
    /// New definers with what they stand for, whose own clauses are still to be made.
    pub definitions: VecDeque<(Literal, Occurrence, Style)>,
    pub clauses: Vec<ClauseId>,
}

impl Clausifier<'_> {
    pub fn run(&mut self, source: Source, root: Occurrence, style: Style) -> Result<(), Stop> {
        let mut draft = Self::blank(style);
        self.note(&mut draft, || Reason::Given(source, root.clone()));
        self.absorb(draft, [root])?;
        loop {
            while let Some(draft) = self.drafts.pop() {
                self.advance(draft)?;
            }
            let Some((name, body, style)) = self.definitions.pop_front() else { return Ok(()) };
            let mut draft = Self::blank(style);
            draft.literals.push(name.complement());
            draft.origins.extend_from_slice(&self.qtrans.graph[body.id].origins[..body.arguments.len()]);
            self.open(draft, &body)?;
        }
    }

    fn blank(style: Style) -> Draft {
        let (literals, pending, origins) = Default::default();
        Draft { literals, pending, origins, copies: 1, style, trail: None }
    }

    fn advance(&mut self, mut draft: Draft) -> Result<(), Stop> {
        self.ticker.tick()?;
        if !draft.pending.is_empty() {
            let Some(index) = self.choose(&mut draft) else { return self.emit(draft) };
            let whole = draft.pending.remove(index);
            if self.qtrans.graph.kind(&whole) == Kind::And {
                // Each copy of an ∃ would get Skolem symbols of its own.
                self.name_all(&mut draft, &[Kind::Exists]);
            }
            return self.open(draft, &whole);
        }
        self.emit(draft)
    }

    /// The subformula to open, after naming those that are in its way. Without one, all have been named.
    fn choose(&mut self, draft: &mut Draft) -> Option<usize> {
        if draft.style == Style::Guarded && self.look(draft).is_closed_choice() {
            draft.style = Style::Nested;
        }
        let look = self.look(draft);
        if let Some(index) = look.needed().or_else(|| look.mergeable()) {
            return Some(index);
        }
        self.name_all(draft, &[Kind::Forall, Kind::Or]);
        if let Some(index) = self.look(draft).skolemisable() {
            return Some(index);
        }
        self.name_all(draft, &[Kind::Exists]);
        let index = self.look(draft).distributable();
        if index.is_none() {
            self.name_all(draft, &[Kind::And]);
        }
        index
    }

    fn look<'a>(&'a self, draft: &'a Draft) -> Chooser<'a> {
        Chooser { graph: &self.qtrans.graph, survey: &self.qtrans.survey, bank: self.bank, draft }
    }

    fn open(&mut self, mut draft: Draft, whole: &Occurrence) -> Result<(), Stop> {
        if whole.positive {
            let parts = self.disjuncts(&mut draft, whole);
            return self.absorb(draft, parts);
        }
        if self.qtrans.graph.kind(whole) == Kind::Exists {
            draft.style = self.style_inside(whole, draft.style);
        }
        let terms = self.skolemise(whole);
        let count = self.qtrans.graph[whole.id].parts.len();
        if !draft.is_fresh(0) || self.qtrans.survey.of(whole).is_shared() {
            draft.copies = draft.copies.saturating_mul(count).min(u32::MAX as usize);
        }
        for index in (0..count).rev() {
            let part = self.qtrans.graph[whole.id].parts[index].within(false, &terms);
            let mut copy = draft.clone();
            self.note(&mut copy, || Reason::Conjunct(whole.id, terms.to_vec(), index));
            self.absorb(copy, [part])?;
        }
        Ok(())
    }

    /// The parts of a disjunction, with new variables of the draft for those that it binds.
    fn disjuncts(&mut self, draft: &mut Draft, whole: &Occurrence) -> Vec<Occurrence> {
        let subformula = &self.qtrans.graph[whole.id];
        let mut terms = whole.arguments.clone();
        terms.extend((draft.origins.len()..).take(subformula.bound()).map(Term::var));
        draft.origins.extend_from_slice(&subformula.origins[subformula.free..]);
        let parts = subformula.parts.iter().map(|part| part.within(true, &terms)).collect();
        self.note(draft, || Reason::Disjuncts(whole.id, terms.to_vec()));
        parts
    }

    /// The terms for the free variables of a negative occurrence, and Skolem terms for the bound ones.
    fn skolemise(&mut self, whole: &Occurrence) -> Terms {
        let subformula = &self.qtrans.graph[whole.id];
        let frontier: OrderedSet<Term> = variables(&whole.arguments).collect();
        let mut terms = whole.arguments.clone();
        for _ in 0..subformula.bound() {
            let symbol = self.bank.fresh_function("sk", frontier.len());
            terms.push(self.bank.app(symbol, &frontier));
        }
        terms
    }

    /// Adds disjuncts to the draft and queues it, unless that makes it true.
    fn absorb<I>(&mut self, mut draft: Draft, parts: I) -> Result<(), Stop>
    where
        I: IntoIterator<Item = Occurrence, IntoIter: DoubleEndedIterator>,
    {
        let mut todo: smallvec::SmallVec<[Occurrence; 8]> = parts.into_iter().rev().collect();
        while let Some(part) = todo.pop() {
            self.ticker.tick()?;
            let graph = &self.qtrans.graph;
            let opens = match graph.kind(&part) {
                Kind::Literal(atom) => {
                    let atom = self.bank.substitute(atom, |var| part.arguments[var.index()]);
                    draft.literals.push(Literal::new(part.positive, atom));
                    continue;
                }
                Kind::Or => {
                    !self.qtrans.survey.of(&part).is_shared()
                        || graph[part.id].parts.iter().all(|part| graph[part.id].atom.is_some())
                }
                Kind::Forall => matches!(draft.style, Style::Query | Style::Plain),
                Kind::And | Kind::Exists => false,
            };
            let same = |other: &&Occurrence| other.id == part.id && other.arguments == part.arguments;
            match draft.pending.iter().take(COMPARED).find(same) {
                Some(other) if other.positive != part.positive => return Ok(()),
                Some(_) => {}
                None if opens => todo.extend(self.disjuncts(&mut draft, &part).into_iter().rev()),
                None => draft.pending.push(part),
            }
        }
        self.drafts.push(draft);
        Ok(())
    }

    fn name_all(&mut self, draft: &mut Draft, kinds: &[Kind]) {
        for part in std::mem::take(&mut draft.pending) {
            if kinds.contains(&self.qtrans.graph.kind(&part)) {
                draft.literals.push(self.name(&part, draft.style));
            } else {
                draft.pending.push(part);
            }
        }
    }

    /// The literal that stands for a subformula: `¬e` with `e ← body` for a negated body, else `d` with `d → part`.
    fn name(&mut self, part: &Occurrence, style: Style) -> Literal {
        let style = self.style_inside(part, style);
        let positive =
            style == Style::Nested || !self.qtrans.survey.of(part).guards || !is_flat(self.bank, &part.arguments);
        let symbol = *self.qtrans.names.entry((part.slot(), positive)).or_insert_with(|| {
            let symbol = self.bank.fresh_predicate("def", part.arguments.len());
            let body = Occurrence { arguments: (0..part.arguments.len()).map(Term::var).collect(), ..*part };
            let name = Literal::new(positive, self.bank.app(symbol, &body.arguments));
            self.qtrans.record.definers.insert(symbol, if positive { body.clone() } else { !body.clone() });
            self.definitions.push_back((name, body, style));
            symbol
        });
        Literal::new(positive, self.bank.app(symbol, &part.arguments))
    }

    fn style_inside(&self, part: &Occurrence, outside: Style) -> Style {
        if outside != Style::Nested && self.qtrans.survey.of(part).horn { Style::Guarded } else { Style::Nested }
    }

    fn note(&mut self, draft: &mut Draft, reason: impl FnOnce() -> Reason) {
        if self.derivation.keeps_instances() {
            draft.trail = Some(self.qtrans.record.extend_trail(draft.trail, reason()));
        }
    }

    fn emit(&mut self, draft: Draft) -> Result<(), Stop> {
        let literals: OrderedSet<Literal> = draft.literals.iter().copied().collect();
        if literals.iter().any(|literal| literal.is_positive() && literals.has(&literal.complement())) {
            return Ok(());
        }
        let mut used = OrderedSet::new();
        let mut in_order = true;
        for literal in literals.iter() {
            self.ticker.tick()?;
            self.bank.for_each_var(literal.atom(), |var| in_order &= used.insert(var) == var.index());
        }
        let mut clause = Clause::new(literals.iter().copied());
        if !in_order {
            clause = clause.substitute(self.bank, |var| Term::var(used.insert(var)));
        }
        let id = self.derivation.push(Step::new(clause, Rule::QTrans, &[]).with_statement(self.statement));
        self.qtrans.record.add_clause(id, draft.trail, used.iter().map(|&var| (var, draft.origins[var.index()])));
        self.clauses.push(id);
        Ok(())
    }
}
