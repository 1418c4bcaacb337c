//! From concepts to clauses, with as few disjunctions as can be.
//!
//! A concept `C` gets up to two atoms. Its *upper* atom implies `C`, and stands in heads. Its *lower* atom follows from
//! `C` by rules without disjunction, and stands in bodies. Where such rules cannot recognise `C`, as with `A ⊓ ∀r.B`,
//! the lower atom stands for the part that they can, and only keeps a disjunction from the nodes that need none.
//!
//! So `A ⊓ ∃r.B ⊑ C` becomes `B ⊑ ∀r⁻.X` and `A ⊓ X ⊑ C`, where `X` is the lower atom of `∃r.B`. And `∃s.(A ⊓ ∀r.B) ⊑ C`
//! becomes `A ⊑ ∀s⁻.Y` and `Y ⊑ C ⊔ Z`, where `Z` is the upper atom of `∀s.(¬A ⊔ ∃r.¬B)`.

use hashbrown::{HashMap, HashSet};
use qar_budget::{Budget, Stop};

use super::told::{Told, is_range, told};
use super::{Bound, Kind, Lit, Roles, Rules, Theory, Universal};
use crate::names::Names;
use crate::syntax::Shape;
use crate::{Concept, Ontology, Role};

enum Task {
    /// A node with all these atoms is in one of these concepts, or has one of these literals.
    Clause(Vec<Lit>, Vec<Concept>, Option<Lit>),
    Lower(Concept, Lit),
    /// The filler and the rules of an upper atom.
    Upper(Concept, Lit),
}

pub(crate) struct Normalizer<'a, 'f> {
    pub theory: Theory,
    pub ontology: &'a Ontology,
    pub names: &'a mut Names<'f>,
    told: Vec<Told>,
    upper: Vec<Option<Lit>>,
    lower: Vec<Option<Lit>>,
    /// For each filler that rules cannot recognise: the atom that stands for it, and the one that decides that.
    choices: HashMap<Concept, [Lit; 2]>,
    /// The roles whose loops are asked for, or forbidden.
    looped: Vec<Role>,
    todo: Vec<Task>,
}

impl Theory {
    /// The clauses of the ontology, and the upper atoms of its classes and of the concepts that it asserts.
    pub fn new(
        ontology: &Ontology,
        names: &mut Names<'_>,
        budget: &Budget,
    ) -> Result<(Self, HashMap<Concept, Lit>), Stop> {
        let (entries, clauses, loops, steps) = Default::default();
        let (roles, ranges) =
            (Roles::new(ontology, budget)?, ontology.ranges.iter().map(|range| range.0.clone()).collect());
        let mut theory = Self { entries, clauses, roles, ranges, loops, rules: Rules::default(), steps };
        let mut upper = vec![None; 2 * ontology.shapes.len()];
        for (concept, kind) in [Concept::TOP, Concept::THING, Concept::NAMED, Concept::LITERAL].into_iter().zip([
            Kind::Plain,
            Kind::Plain,
            Kind::Plain,
            Kind::Range(0),
        ]) {
            let atom = theory.fresh(kind);
            (upper[concept.index()], upper[(!concept).index()]) = (Some(atom), Some(!atom));
        }
        [Lit::STATED, Lit::INVENTED].iter().for_each(|_| _ = theory.fresh(Kind::Plain));
        let (told, lower) = (told(ontology), vec![None; upper.len()]);
        let todo = ontology.unions.iter().rev().map(|union| Task::Clause(Vec::new(), union.clone(), None)).collect();
        let mut normalizer = Normalizer {
            theory,
            ontology,
            names,
            told,
            upper,
            lower,
            choices: HashMap::new(),
            looped: Vec::new(),
            todo,
        };
        normalizer.add_definitions();
        let wanted = ontology.all_classes().chain(ontology.assertions.iter().map(|assertion| assertion.1));
        let wanted = wanted.map(|concept| (concept, normalizer.upper(concept))).collect();
        ontology.rules.iter().for_each(|rule| normalizer.add_rule(rule));
        let mut ticker = budget.ticker();
        while let Some(task) = normalizer.todo.pop() {
            ticker.tick()?;
            match task {
                Task::Clause(body, union, also) => normalizer.clause(body, union, also),
                Task::Lower(concept, atom) => normalizer.define_lower(concept, atom),
                Task::Upper(concept, atom) => normalizer.define_upper(concept, atom),
            }
        }
        normalizer.theory.add_chains(normalizer.looped, ontology);
        normalizer.theory.shorten_ranges(budget)?;
        Ok((normalizer.theory, wanted))
    }
}

impl Normalizer<'_, '_> {
    /// What meets a definition is in the class, and needs none of the neighbours that the definition would invent. So if
    /// rules can recognise it, the class gets a lower atom of its own. A filler does not: it is looked for by its upper one.
    fn add_definitions(&mut self) {
        let fillers = self
            .ontology
            .shapes
            .iter()
            .filter_map(|it| if let Shape::AtLeast(.., filler) = it { Some(*filler) } else { None });
        let mut taken = HashSet::<Concept>::from_iter(fillers);
        let (split, others): (Vec<_>, Vec<_>) = (self.ontology.definitions.iter()).partition(|&&[class, concept]| {
            self.told[concept.index()] == Told::All && concept != Concept::TOP && taken.insert(class)
        });
        let atoms = Vec::from_iter(split.iter().map(|&&[class, _]| {
            let [upper, lower] = [(); 2].map(|()| self.theory.fresh(Kind::Class));
            self.theory[upper].recognised = Some(lower);
            self.theory.add_clause(&[upper], &[lower]);
            (self.upper[class.index()], self.upper[(!class).index()]) = (Some(upper), Some(!lower));
            [upper, lower]
        }));
        for (&[_, concept], [upper, lower]) in split.into_iter().zip(atoms) {
            self.todo.push(Task::Clause(vec![upper], vec![concept], None));
            self.todo.push(Task::Clause(Vec::new(), vec![!concept], Some(lower)));
        }
        for &[class, concept] in others {
            self.todo.extend(
                [[!class, concept], [!concept, class]].map(|union| Task::Clause(Vec::new(), union.into(), None)),
            );
        }
    }

    pub fn upper(&mut self, concept: Concept) -> Lit {
        if concept.is_negated() {
            self.note_loop(concept);
        }
        if let Some(lit) = self.upper[concept.index()] {
            return lit;
        }
        let kind = match self.ontology.shape(concept) {
            Shape::Class(_) | Shape::Top => Kind::Class,
            Shape::Nominal(individual) => Kind::Nominal(self.names.of(individual.as_deref())),
            &Shape::Loop(role) => Kind::Loop(self.theory.roles.canonical(role)),
            &Shape::Range(range) => Kind::Range(range),
            Shape::And(_) | Shape::AtLeast(..) => {
                let atom = self.theory.fresh(Kind::Plain);
                self.todo.push(Task::Upper(concept, atom));
                return *self.upper[concept.index()].insert(atom);
            }
        };
        let atom = match kind {
            Kind::Loop(role) if let Some(&atom) = self.theory.loops.get(&role) => atom,
            _ => self.theory.fresh(kind),
        };
        if let Kind::Loop(role) = kind {
            self.theory.loops.extend([(role, atom), (self.theory.roles.inverse(role), atom)]);
        }
        let lit = if concept.is_negated() { !atom } else { atom };
        (self.upper[concept.index()], self.upper[(!concept).index()]) = (Some(lit), Some(!lit));
        lit
    }

    fn define_upper(&mut self, concept: Concept, atom: Lit) {
        match (self.ontology.shape(concept), concept.is_negated()) {
            (&Shape::AtLeast(count, role, filler), false) => {
                let (role, filler) = (self.theory.roles.canonical(role), self.upper(filler));
                self.theory[atom].kind = Kind::AtLeast(Bound { count, role, filler });
            }
            (&Shape::AtLeast(count @ 2.., role, filler), true) => {
                let (role, filler) = (self.theory.roles.canonical(role), self.recognise(filler, atom, role));
                self.theory[filler].is_counted = filler != Lit::TOP;
                self.theory[atom].kind = Kind::AtMost(Bound { count: count - 1, role, filler });
            }
            _ => self.clause(vec![atom], vec![concept], None),
        }
    }

    fn note_loop(&mut self, concept: Concept) {
        if let &Shape::Loop(role) = self.ontology.shape(concept) {
            self.looped.push(self.theory.roles.canonical(role));
        }
    }

    fn lower(&mut self, concept: Concept) -> Lit {
        if !concept.is_negated() {
            self.note_loop(concept);
        }
        match (self.told[concept.index()], self.ontology.shape(concept)) {
            (Told::Nothing, _) => Lit::TOP,
            (_, Shape::And(_) | Shape::AtLeast(..)) => self.lower[concept.index()].unwrap_or_else(|| {
                let atom = self.theory.fresh(Kind::Plain);
                self.todo.push(Task::Lower(concept, atom));
                *self.lower[concept.index()].insert(atom)
            }),
            _ => {
                let atom = self.upper(concept);
                self.theory.recognised(atom)
            }
        }
    }

    fn define_lower(&mut self, concept: Concept, atom: Lit) {
        match self.ontology.shape(concept) {
            Shape::And(parts) if concept.is_negated() => parts.iter().for_each(|&part| {
                let case = self.lower(!part);
                self.theory.add_clause(&[case], &[atom]);
            }),
            Shape::And(parts) => {
                let body = Vec::from_iter(parts.iter().map(|&part| self.lower(part)).filter(|&lit| lit != Lit::TOP));
                self.theory.add_clause(&body, &[atom]);
            }
            &Shape::AtLeast(_, role, filler) => {
                let is_data = is_range(self.ontology, filler);
                let end = if is_data { self.recognise(filler, Lit::TOP, role) } else { self.lower(filler) };
                self.add_universal(end, role.inverse(), atom);
            }
            _ => {}
        }
    }

    /// An atom that each member of `filler` has, if it is the role's value for a node with `source`.
    fn recognise(&mut self, filler: Concept, source: Lit, role: Role) -> Lit {
        if self.told[filler.index()] == Told::All {
            return self.lower(filler);
        }
        let [member, choice] = *self.choices.entry(filler).or_insert_with(|| {
            let [member, choice] = [(); 2].map(|()| self.theory.fresh(Kind::Plain));
            self.todo.push(Task::Clause(vec![choice], vec![!filler], Some(member)));
            [member, choice]
        });
        self.add_universal(source, role, choice);
        member
    }

    /// An atom that each individual in the concept has.
    pub fn test(&mut self, concept: Concept) -> Lit {
        if self.told[concept.index()] == Told::All {
            return self.lower(concept);
        }
        let member = self.theory.fresh(Kind::Plain);
        self.todo.push(Task::Clause(vec![Lit::NAMED], vec![!concept], Some(member)));
        member
    }

    fn add_universal(&mut self, source: Lit, role: Role, target: Lit) {
        let role = self.theory.roles.canonical(role);
        self.theory[source].universals.push(Universal::new(role, target));
    }

    fn clause(&mut self, mut body: Vec<Lit>, mut union: Vec<Concept>, also: Option<Lit>) {
        let (mut head, mut about_data) = (Vec::new(), Vec::new());
        while let Some(case) = union.pop() {
            match self.ontology.shape(case) {
                Shape::Top if case == Concept::TOP => return,
                Shape::Top => {}
                Shape::And(parts) if case.is_negated() => union.extend(parts.iter().map(|&part| !part)),
                &Shape::AtLeast(1, _, filler)
                    if case.is_negated() && filler != Concept::LITERAL && is_range(self.ontology, filler) =>
                {
                    about_data.push(case);
                }
                _ if self.told[(!case).index()] == Told::All => body.push(self.lower(!case)),
                _ => head.push(case),
            }
        }
        // To recognise a data range takes a decision for each invented value, and to impose one takes none.
        head.extend(about_data.pop_if(|_| head.is_empty() && also.is_none()));
        body.extend(about_data.into_iter().map(|case| self.lower(!case)));
        head.sort_unstable();
        head.dedup();
        match (head.as_slice(), also) {
            (&[only], None) if let Shape::And(parts) = self.ontology.shape(only) => {
                let body = Vec::from_iter((!body.is_empty()).then(|| self.conjunction(body)));
                self.todo.extend(parts.iter().map(|&part| Task::Clause(body.clone(), vec![part], None)));
            }
            (&[only], None)
                if let (&Shape::AtLeast(1, role, other), true) = (self.ontology.shape(only), only.is_negated()) =>
            {
                let (source, target) = (self.conjunction(body), self.upper(!other));
                self.add_universal(source, role, target);
            }
            _ => {
                if body.is_empty() || head.len() + usize::from(also.is_some()) > 1 {
                    body.extend(head.iter().map(|&case| self.lower(!case)).filter(|&lit| lit != Lit::TOP));
                }
                let head = Vec::from_iter(head.into_iter().map(|case| self.upper(case)).chain(also));
                self.theory.add_clause(&tidied(body), &head);
            }
        }
    }

    /// One atom for all of these.
    fn conjunction(&mut self, body: Vec<Lit>) -> Lit {
        let body = tidied(body);
        if let [only] = *body {
            return only;
        }
        let all = self.theory.fresh(Kind::Plain);
        self.theory.add_clause(&body, &[all]);
        all
    }
}

/// A body without repeats. An empty one is about every individual.
fn tidied(mut body: Vec<Lit>) -> Vec<Lit> {
    body.sort_unstable();
    body.dedup();
    if body.is_empty() { vec![Lit::THING] } else { body }
}
