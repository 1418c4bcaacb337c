//! An ontology with its facts, ready for questions.

use hashbrown::HashMap;
use qar_budget::{Budget, Stop};
use qar_eval::{Facts, Value};
use qar_term::Constant;

use crate::names::{Name, Names};
use crate::syntax::Shape;
use crate::tableau::{Doubt, Found, Graph, Halt, Reach, Tableau, Why};
use crate::theory::{Kind, Lit, Theory};
use crate::{Concept, Ontology, Role};

/// What is stated of individuals, beside the ontology's own assertions.
#[derive(Clone, Copy, Debug)]
pub struct Stated<'a> {
    /// Those of the ontology's classes and properties are read.
    pub facts: &'a Facts,
    /// The individuals, also those that are in no such fact.
    pub individuals: &'a [Value],
    /// Pairs that are one individual.
    pub equations: &'a [[Value; 2]],
    /// Further individuals, which only queries name.
    pub asked: &'a [Constant],
    /// Whether different names denote different things.
    pub unique_names: bool,
}

/// Answers one kind of question about an ontology. The [crate's page](crate) has an example.
#[derive(Debug)]
pub struct Reasoner<'a> {
    pub(crate) tableau: Tableau<'a>,
    ontology: &'a Ontology,
    stated: Stated<'a>,
    pub(crate) lits: HashMap<Concept, Lit>,
    /// Whether there may be a model, once the facts are loaded.
    is_possible: Option<bool>,
    /// The graph without any decision, while the tableau has a model of the facts.
    pub(crate) bare: Option<Graph>,
    pub(crate) doubt: Option<Doubt>,
}

impl<'a> Reasoner<'a> {
    /// Prepares the axioms.
    ///
    /// # Errors
    ///
    /// If the budget ends.
    pub fn new(ontology: &'a Ontology, stated: Stated<'a>, budget: &Budget) -> Result<Self, Stop> {
        let mut names = Names::new(stated.facts);
        names.only_asked = stated.asked.iter().map(|constant| names.of(constant.as_deref())).collect();
        let (theory, lits) = Theory::new(ontology, &mut names, budget)?;
        let tableau = Tableau::new(theory, names, budget);
        Ok(Self { tableau, ontology, stated, lits, is_possible: None, bare: None, doubt: None })
    }

    /// What the names in rows stand for.
    pub fn names(&mut self) -> &mut Names<'a> {
        &mut self.tableau.names
    }

    /// Whether the hierarchy of roles has one below the other.
    pub fn is_below(&self, below: Role, above: Role) -> bool {
        let roles = &self.tableau.theory.roles;
        roles.is_below(roles.canonical(below), roles.canonical(above))
    }

    /// Whether a model was one of several to choose from. If not, it maps into all models.
    pub fn has_chosen(&self) -> bool {
        self.tableau.decided > 0 || self.tableau.has_open_values
    }

    /// How much work was done, for statistics.
    pub fn counts(&self) -> [(&'static str, u64); 3] {
        let Tableau { graph, decided, steps, .. } = &self.tableau;
        [("nodes", graph.nodes.len() as u64), ("decisions", *decided), ("steps", *steps)]
    }

    /// Why a graph that was taken for a model may be none. What was found certain is so all the same.
    pub fn doubt(&self) -> Option<String> {
        Some(match self.doubt? {
            Doubt::Range(range) => format!("which values are in {} cannot be told", self.ontology.ranges[range].1),
            Doubt::Rule(rule) => format!("{} cannot be evaluated", self.tableau.doubted_rules[rule]),
            Doubt::Chain(role) => format!(
                "paths of {} run through individuals without a name, and OWL 2 DL does not allow its use",
                self.ontology.property_texts[role.index() / 2]
            ),
            Doubt::MixedMerge => "a literal and an individual would be one thing".to_owned(),
        })
    }

    /// Loads the facts and draws the consequences that need no decision. Says whether there may be a model.
    pub(crate) fn begin(&mut self) -> Result<bool, Stop> {
        if self.is_possible.is_none() {
            self.is_possible = Some(match self.load() {
                Ok(()) => self.tableau.search(&[], Reach::Certain)? == Found::Model,
                Err(Halt::Clash) => false,
                Err(Halt::Stopped(stop)) => return Err(stop),
            });
        }
        Ok(self.is_possible == Some(true))
    }

    fn load(&mut self) -> Result<(), Halt> {
        let Self { tableau, ontology, stated, lits, .. } = self;
        let mut individuals = Vec::from_iter(stated.individuals.iter().map(|&value| tableau.names.of_value(value)));
        let nominals =
            ontology.shapes.iter().filter_map(|it| if let Shape::Nominal(name) = it { Some(name) } else { None });
        let others = nominals.chain(stated.asked).cloned().chain([Ontology::world()]);
        individuals.extend(others.map(|constant| tableau.names.of(constant.as_deref())));
        individuals.extend(&tableau.theory.rules.constants);
        individuals.into_iter().try_for_each(|name| tableau.node(name).map(drop))?;
        for lit in tableau.theory.atoms() {
            if let Kind::Nominal(name) = tableau.theory[lit].kind {
                tableau.assert(name, lit)?;
            }
        }
        for (individual, concept) in &ontology.assertions {
            let name = tableau.names.of(individual.as_deref());
            tableau.assert(name, lits[concept])?;
        }
        for members in &ontology.different {
            let names = Vec::from_iter(members.iter().map(|member| tableau.names.of(member.as_deref())));
            separate(tableau, names)?;
        }
        self.load_facts()?;
        let Self { tableau, stated, .. } = self;
        if stated.unique_names {
            let named = tableau.graph.nodes.iter().filter(|node| node.has(Lit::NAMED).is_some());
            let named = named.filter_map(|node| node.name).collect();
            separate(tableau, named)?;
        }
        for sides in stated.equations {
            let [left, right] = sides.map(|side| tableau.names.of_value(side));
            let (left, right) = (tableau.certain_node(left)?, tableau.certain_node(right)?);
            tableau.merge(left, right, &[Why::CERTAIN])?;
        }
        tableau.match_unconditional()
    }

    fn load_facts(&mut self) -> Result<(), Halt> {
        let Self { tableau, ontology, stated, lits, .. } = self;
        for table in stated.facts.tables() {
            let class = ontology.classes.get(table.name()).filter(|_| table.arity() == 1);
            let role = ontology.properties.get(table.name()).filter(|_| table.arity() == 2);
            for row in table.rows().take_while(|_| class.is_some() || role.is_some()) {
                tableau.spend(4)?;
                let mut ends = [None; 2];
                for (end, value) in ends.iter_mut().zip(row) {
                    let name = tableau.names.of_value(value);
                    let is_literal = stated.facts.is_literal(value);
                    *end = Some(if is_literal { tableau.node(name)? } else { tableau.annotated_node(name)? });
                }
                match (ends, class, role) {
                    ([Some(member), _], Some(class), _) => tableau.add(member, lits[class], &[Why::CERTAIN])?,
                    ([Some(from), Some(to)], _, Some(&role)) => tableau.state_edge(from, role, to),
                    _ => {}
                }
            }
        }
        Ok(())
    }
}

fn separate(tableau: &mut Tableau<'_>, names: Vec<Name>) -> Result<(), Halt> {
    let nodes: Vec<_> = names.into_iter().map(|name| tableau.node(name)).collect::<Result<_, _>>()?;
    tableau.separate(&nodes, Why::CERTAIN)
}
