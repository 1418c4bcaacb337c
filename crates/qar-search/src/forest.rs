//! Hangs a tree of invented values on each constant of the root's model.

use hashbrown::{HashMap, HashSet};
use qar_budget::{Stop, Ticker};
use qar_ground::{Record, Theory, instantiate, map_arguments};
use qar_sat::Lit;
use qar_term::{Term, TermBank};

use crate::edge::{self, child};
use crate::element::{Elements, Lemma};
use crate::firing::Element;
use crate::graph::{Graph, Tools};
use crate::problem::Problem;
use crate::template::Template;

#[derive(Debug)]
pub(crate) struct Forest {
    elements: Elements,
    graph: Graph,
    nominals: HashSet<Term>,
    /// The other constants.
    trunks: Vec<Term>,
    trunk_numbers: HashMap<Term, usize>,
    /// For each atom of the root, the trunk that it speaks of and the template's atom that says the same.
    readings: Vec<Option<(usize, u32)>>,
}

impl Forest {
    /// Gives `None` if the template would be too large.
    pub fn new(record: &mut Record<'_>, problem: &Problem, ticker: &mut Ticker<'_>) -> Result<Option<Self>, Stop> {
        let nominals = edge::nominals(record.bank, problem);
        let Some(instances) = edge::instances(record.bank, problem, &nominals, ticker)? else { return Ok(None) };
        let template = Template::new(record.bank, instances, record.derivation.keeps_instances(), ticker)?;
        let elements = Elements::new(record.bank, template);
        let nominals: HashSet<Term> = nominals.into_iter().collect();
        let trunks: Vec<Term> = problem.constants.iter().copied().filter(|term| !nominals.contains(term)).collect();
        let trunk_numbers = trunks.iter().copied().zip(0..).collect();
        Ok(Some(Self { elements, graph: Graph::default(), nominals, trunks, trunk_numbers, readings: Vec::new() }))
    }

    /// Tells whether the root's model extends to a model of all clauses. If not, the root gets clauses that rule it out.
    pub fn grow(&mut self, record: &mut Record<'_>, root: &mut Theory, ticker: &mut Ticker<'_>) -> Result<bool, Stop> {
        if self.elements.set_ground(|atom| root.number(atom).is_some_and(|atom| root.solver.is_true(atom))) {
            self.graph = Graph::default();
        }
        let types = self.types(record.bank, root, ticker)?;
        let mut lemmas = Vec::new();
        while lemmas.is_empty() {
            let mut tools = Tools { elements: &mut self.elements, record, ticker };
            let trunks = self.trunks.iter().zip(&types).map(|(&trunk, atoms)| (trunk, Element::Trunk(trunk, atoms)));
            let nominals = (!self.nominals.is_empty()).then_some((child(), Element::Nominals));
            for (constant, element) in trunks.chain(nominals) {
                tools.ticker.tick()?;
                lemmas.extend(self.graph.extend(element, &mut tools)?.map(|lemma| (constant, lemma)));
            }
            if !self.graph.take_turn(&mut tools)? && lemmas.is_empty() && self.graph.confirm() {
                return Ok(true);
            }
        }
        for (constant, lemma) in lemmas {
            ticker.tick()?;
            self.apply(record.bank, root, &lemma, constant);
        }
        Ok(false)
    }

    /// The template's atoms that are true of each trunk.
    fn types(&mut self, bank: &mut TermBank, root: &Theory, ticker: &mut Ticker<'_>) -> Result<Vec<Vec<u32>>, Stop> {
        for number in self.readings.len()..root.atom_count() {
            ticker.tick()?;
            self.readings.push(root.atom(number).and_then(|atom| self.read(bank, atom)));
        }
        let mut types = vec![Vec::new(); self.trunks.len()];
        for &number in root.solver.true_atoms() {
            ticker.tick()?;
            if let Some((trunk, atom)) = self.readings[number as usize] {
                types[trunk].push(atom);
            }
        }
        Ok(types)
    }

    fn read(&self, bank: &mut TermBank, atom: Term) -> Option<(usize, u32)> {
        let mut trunks = bank.args(atom).iter().copied().filter(|argument| !self.nominals.contains(argument));
        let trunk = trunks.next()?;
        if trunks.any(|other| other != trunk) {
            return None;
        }
        drop(trunks);
        let general = map_arguments(bank, atom, |argument| if argument == trunk { child() } else { argument });
        Some((*self.trunk_numbers.get(&trunk)?, self.elements.template.theory.number(general)? as u32))
    }

    fn apply(&self, bank: &mut TermBank, root: &mut Theory, lemma: &Lemma, constant: Term) {
        let instance = |lit: &Lit| {
            let atom = instantiate(bank, self.elements.template.theory.atom(lit.atom())?, &[constant]);
            Some(Lit::new(lit.is_positive(), root.intern(atom, true)))
        };
        let mut literals = lemma.literals.iter().filter_map(instance).collect();
        root.add_instance(&mut literals, lemma.premise, &[constant]);
    }
}
