//! Turns a story into steps that speak of the user's statements only.

use hashbrown::{HashMap, HashSet};
use qar_budget::{Budget, Stop};
use qar_formula::Statement;
use qar_term::{Symbol, Term, TermBank, Var};

use crate::names::Names;
use crate::rules::{Case, Rule, instance};
use crate::story::Story;
use crate::story::proof::{InferenceId, Kind};
use crate::{Explanation, Finding, Question, Reason, SourceKind, Step};

const CONTRADICTION: &str = "contradiction";

/// `story` refutes the statements of the `units`, followed by the question's denial with the marker `asked`.
pub(crate) fn narrate(
    bank: &mut TermBank,
    question: &Question,
    asked: Option<Symbol>,
    units: &[&[&Statement]],
    story: Option<&Story>,
    budget: &Budget,
) -> Result<Explanation, Stop> {
    let queries = question.queries.iter().map(|query| vec![query]);
    let units = Vec::from_iter(units.iter().map(|unit| unit.to_vec()).filter(|unit| !unit.is_empty()).chain(queries));
    let mut names = Names::new(bank, units.iter().flatten().copied(), &question.tuple);
    let finding = if question.queries.is_empty() { Finding::Inconsistent } else { Finding::Follows };
    let mut explanation = Explanation::new(finding, names.subject(bank, question));
    explanation.sources = units.iter().map(|unit| names.source(bank, unit[0])).collect();
    explanation.abbreviations = names.abbreviations();
    let Some(story) = story else { return Ok(explanation) };
    names.invent(story.anything, "Something");
    let sourced = units.iter().enumerate().flat_map(|(source, unit)| unit.iter().map(move |&part| (part, source)));
    let statements = sourced.collect();
    let mut narrator = Narrator { bank, story, statements, asked, names, told: HashMap::new(), explanation };
    for &id in &story.used {
        budget.check()?;
        narrator.tell(id);
    }
    Ok(narrator.explanation)
}

struct Narrator<'a> {
    bank: &'a mut TermBank,
    story: &'a Story,
    /// The story's statements, each with its source. Only the marker's fact has none.
    statements: Vec<(&'a Statement, usize)>,
    asked: Option<Symbol>,
    names: Names,
    /// The step of each inference that has one.
    told: HashMap<InferenceId, usize>,
    explanation: Explanation,
}

impl<'a> Narrator<'a> {
    fn tell(&mut self, id: InferenceId) {
        let inference = &self.story.proof[id];
        let step = match &inference.kind {
            Kind::Fired { values, .. } => self.fired(id, values),
            Kind::Case { .. } => {
                self.name_values(id);
                None
            }
            &Kind::Atom(atom) => self.atom(atom, inference.premises[0]),
            &Kind::Rewritten(atom) => Some(self.rewritten(atom, id)),
            Kind::Split => self.split(&inference.premises),
        };
        if let Some(step) = step {
            let index = self.push(step);
            self.told.insert(id, index);
        }
    }

    fn push(&mut self, step: Step) -> usize {
        self.explanation.steps.push(step);
        self.explanation.steps.len() - 1
    }

    fn rule(&self, fired: InferenceId) -> Option<&'a Rule> {
        let Kind::Fired { rule, .. } = self.story.proof[fired].kind else { return None };
        self.story.rules.rules.get(rule)
    }

    /// A case, the values of its rule's variables, and the firing that it belongs to.
    fn case(&self, id: InferenceId) -> Option<(&'a Case, &'a [Term], InferenceId)> {
        let inference = &self.story.proof[id];
        let Kind::Case { index, values } = &inference.kind else { return None };
        Some((&self.rule(inference.premises[0])?.cases[*index], values, inference.premises[0]))
    }

    fn statement(&self, rule: &Rule) -> Option<(&'a Statement, usize)> {
        self.statements.get(rule.statement).copied()
    }

    fn variable_name(&self, rule: &Rule, var: Var) -> String {
        self.statement(rule).map_or_else(|| var.to_string(), |(statement, _)| statement.variable_name(var))
    }

    fn name_values(&mut self, id: InferenceId) -> Option<()> {
        let (case, values, fired) = self.case(id)?;
        for &(copy, var) in &case.invents {
            let variable = self.variable_name(self.rule(fired)?, var);
            self.names.invent(values[copy.index()], &variable);
        }
        Some(())
    }

    /// The steps of those of its premises that have one.
    fn premises(&self, id: InferenceId) -> Vec<usize> {
        let mut seen = HashSet::new();
        let steps = self.story.proof[id].premises.iter().filter_map(|premise| self.told.get(premise).copied());
        steps.filter(|&step| seen.insert(step)).collect()
    }

    /// A step by a fired rule.
    fn apply(&self, fired: InferenceId, claim: String) -> Option<Step> {
        let rule = self.rule(fired)?;
        let (_, source) = self.statement(rule)?;
        let is_query = self.explanation.sources[source].kind == SourceKind::Query;
        let is_nested = rule.body.first().is_some_and(|&atom| self.is_compound(atom));
        let reason = match (is_query, rule.cases.is_empty()) {
            (true, true) if !is_nested => Reason::Match,
            (true, _) => Reason::Supposition,
            (false, true) => Reason::Violation,
            (false, false) => Reason::Statement,
        };
        Some(Step { claim, reason, source: Some(source), invented: Vec::new(), premises: self.premises(fired) })
    }

    fn rewritten(&self, atom: Term, id: InferenceId) -> Step {
        let claim = self.claim(atom, &|var| var.to_string());
        Step { claim, reason: Reason::Equality, source: None, invented: Vec::new(), premises: self.premises(id) }
    }

    /// A closure or a disjunction. A rule with one case is told by its atoms.
    fn fired(&mut self, id: InferenceId, values: &[Term]) -> Option<Step> {
        let rule = self.rule(id).filter(|rule| rule.cases.len() != 1)?;
        let cases = Vec::from_iter(rule.cases.iter().map(|case| {
            let text = self.conjunction(rule, case, values);
            let variables = Vec::from_iter(case.invents.iter().map(|&(_, var)| self.variable_name(rule, var)));
            match (&variables[..], &case.atoms[..]) {
                ([], [atom]) if !self.is_compound(*atom) => text,
                ([], _) => format!("({text})"),
                _ => format!("(for some {}: {text})", variables.join(", ")),
            }
        }));
        let mut step = self.apply(id, cases.join(" or "))?;
        match step.reason {
            Reason::Match => step.claim.clone_from(&self.explanation.subject),
            _ if cases.is_empty() => step.claim = CONTRADICTION.to_owned(),
            _ => {}
        }
        Some(step)
    }

    fn atom(&mut self, atom: Term, case: InferenceId) -> Option<Step> {
        let (case, values, fired) = self.case(case)?;
        let claim = self.claim(atom, &|var| var.to_string());
        if self.rule(fired)?.cases.len() > 1 {
            return Some(Step { claim, reason: Reason::Assumption, source: None, invented: vec![], premises: vec![] });
        }
        let invented = case.invents.iter().map(|(copy, _)| values[copy.index()]);
        let invented = invented.filter(|value| self.bank.args(atom).contains(value));
        let invented = invented.map(|value| self.names.ground(self.bank, value)).collect();
        Some(Step { invented, ..self.apply(fired, claim)? })
    }

    fn split(&mut self, inferences: &[InferenceId]) -> Option<Step> {
        let mut premises = vec![*self.told.get(inferences.first()?)?];
        let mut claim = CONTRADICTION.to_owned();
        for &[entered, closure] in inferences[1..].as_chunks().0 {
            let (case, values, fired) = self.case(entered)?;
            let (rule, closure) = (self.rule(fired)?, *self.told.get(&closure)?);
            if self.explanation.steps[closure].claim != CONTRADICTION {
                claim.clone_from(&self.explanation.subject);
            }
            let invented = case.invents.iter().map(|(copy, _)| self.names.ground(self.bank, values[copy.index()]));
            let (invented, source) = (invented.collect(), self.statement(rule).map(|(_, source)| source));
            let claim = self.conjunction(rule, case, values);
            premises.push(self.push(Step { claim, reason: Reason::Case, source, invented, premises: vec![closure] }));
        }
        Some(Step { claim, reason: Reason::Cases, source: None, invented: Vec::new(), premises })
    }

    fn conjunction(&mut self, rule: &Rule, case: &Case, values: &[Term]) -> String {
        let atoms = Vec::from_iter(case.atoms.iter().map(|&atom| instance(self.bank, atom, values)));
        let original = |copy| case.invents.iter().find(|pair| pair.0 == copy).map_or(copy, |pair| pair.1);
        let claims = atoms.iter().map(|&atom| {
            let claim = self.claim(atom, &|copy| self.variable_name(rule, original(copy)));
            if atoms.len() > 1 && self.is_compound(atom) { format!("({claim})") } else { claim }
        });
        Vec::from_iter(claims).join(" and ")
    }

    fn is_compound(&self, atom: Term) -> bool {
        self.bank.head(atom).is_some_and(|predicate| self.story.rules.subformulas.contains_key(&predicate))
    }

    /// An atom of a rule as what it stands for.
    fn claim(&self, atom: Term, variable: &dyn Fn(Var) -> String) -> String {
        let (predicate, arguments) = (self.bank.head(atom), self.bank.args(atom));
        let spell = |&term: &Term| self.names.term(self.bank, term, variable);
        if let Some(subformula) = predicate.and_then(|predicate| self.story.rules.subformulas.get(&predicate)) {
            let values = subformula.variables.iter().copied().zip(arguments.iter().map(spell)).collect();
            return self.names.formula(self.bank, self.statements[subformula.statement].0, subformula.signed, &values);
        }
        if predicate == self.asked {
            return format!("{} is the tuple in question", self.names.tuple(self.bank, arguments));
        }
        spell(&atom)
    }
}
