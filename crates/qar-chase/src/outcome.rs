//! What a run has found.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::time::Duration;

use hashbrown::HashSet;
use qar_budget::{Budget, Stop};
use qar_eval::{Answers, Evaluation, Facts, Rows};
use qar_term::Constant;

use crate::chase::Compiled;
use crate::run::Run;
use crate::sketch::sketch;
use crate::{Model, Row, Rules, Trail};

/// The time for sorting the answers after a stop.
const GRACE: Duration = Duration::from_millis(50);

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// There is a model, and the answers are complete.
    Consistent,
    /// There is no model, and no rows are given.
    Inconsistent,
    /// The bound on work was reached. The rows that are given are certain, and some queries may be complete.
    Open,
    /// Likewise, when the budget ended.
    Stopped(Stop),
}

/// What cannot hold, if there is no model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// The index of a constraint, or of a rule that equates, which takes part, if one is known.
    pub statement: Option<usize>,
    /// Two constants that differ, and that this rule or else the facts' equations make equal, if that is the cause.
    pub values: Option<[Constant; 2]>,
}

/// The answers of a run, and what it left open. The [crate's page](crate) has an example.
#[derive(Debug)]
pub struct Outcome {
    evaluation: Evaluation,
    report: Report,
    model: Option<Model>,
    trail: Trail,
}

/// What an [`Outcome`] says besides its rows.
#[derive(Clone, Debug)]
pub struct Report {
    /// See [`Outcome::status`].
    pub status: Status,
    /// See [`Outcome::violation`].
    pub violation: Option<Violation>,
    /// See [`Outcome::open_rows`].
    pub open_rows: Option<Vec<usize>>,
    /// See [`Outcome::blamed`].
    pub blamed: Vec<usize>,
    /// How much there was of what, for statistics.
    pub counts: [(&'static str, usize); 3],
}

impl Outcome {
    pub(crate) fn new(Rules { mut store, compiled }: Rules, mut facts: Facts, budget: &Budget) -> Result<Self, Stop> {
        for (_, constant) in compiled.plan.program.constants() {
            facts.intern(constant.as_deref())?;
        }
        let mut run = Run::new(&compiled, &facts, budget)?;
        let status = match (run.decide(&mut store, budget), budget.check()) {
            _ if run.violation.is_some() => Status::Inconsistent,
            (Ok(()), _) => Status::Consistent,
            (Err(Stop::Timeout), Ok(())) => Status::Open,
            (Err(stop), _) => Status::Stopped(stop),
        };
        if let Status::Stopped(_) = status {
            run.horn.columns.wind_up();
        }
        let mut report = Report::new(status, &run, &compiled);
        let (stated, model) = (facts.merged_pairs().len(), run.bounds.model.take());
        let rows = (status != Status::Inconsistent).then(|| certain_rows(&run, &compiled, status));
        let (has_needs, levels) = (run.horn.needs().next().is_some(), run.attempts.map(|attempts| attempts.levels));
        let values = run.horn.into_values();

        for pair in &values.joined {
            if let [Some(left), Some(right)] = pair.map(|side| facts.value_at(side)) {
                facts.join(left, right);
            }
        }
        let found = rows.map(|rows| Vec::from_iter(rows.into_iter().enumerate().map(|it| report.judge(it, &facts))));
        let mut options = qar_eval::Options::default();
        options.threads = compiled.settings.threads();
        let budget = &if budget.check().is_ok() { budget.clone() } else { Budget::unlimited().with_timeout(GRACE) };
        let program = Arc::new(sketch(&compiled.plan, &facts));
        let evaluation = Evaluation::settled(program, facts, found, options, budget);
        if let (qar_eval::Status::Unknown(stop), Status::Consistent | Status::Open) = (evaluation.status(), status) {
            report.status = Status::Stopped(stop);
        }
        let trail = Trail { store, compiled, values, has_needs, levels, stated };
        Ok(Self { evaluation, report, model, trail })
    }

    /// How the run ended.
    pub fn status(&self) -> Status {
        self.report.status
    }

    /// The certain answers of each query, in order. Each says whether it is complete.
    pub fn answers(&self) -> impl ExactSizeIterator<Item = Answers<'_>> {
        self.evaluation.answers()
    }

    /// For each query, how many more rows may be answers. That is not known until a model is found.
    pub fn open_rows(&self) -> Option<&[usize]> {
        self.report.open_rows.as_deref()
    }

    /// If the run left something open, the indexes of the statements that were still inventing values.
    pub fn blamed(&self) -> &[usize] {
        &self.report.blamed
    }

    /// What cannot hold, if there is no model.
    pub fn violation(&self) -> Option<&Violation> {
        self.report.violation.as_ref()
    }

    /// A finite model, if one was [asked for](crate::Chase::with_model) and found.
    pub fn model(&self) -> Option<&Model> {
        self.model.as_ref()
    }

    /// The [model](Self::model), without a copy.
    #[doc(hidden)]
    pub fn into_model(self) -> Option<Model> {
        self.model
    }

    /// The rows, the rest of what it says, and what proofs are made from.
    #[doc(hidden)]
    pub fn into_parts(self) -> (Evaluation, Report, Trail) {
        (self.evaluation, self.report, self.trail)
    }
}

impl Report {
    fn new(status: Status, run: &Run, compiled: &Compiled) -> Self {
        let open_rows = run.bounds.open.as_ref().map(|open| {
            let mut counts = vec![0; compiled.queries.len()];
            open.iter().filter(|it| !run.bounds.is_certain(it, &run.horn)).for_each(|&(query, _)| counts[query] += 1);
            counts
        });
        let mut groups = BTreeSet::from_iter(run.attempts.iter().flat_map(|attempts| &attempts.blamed).copied());
        if groups.is_empty() {
            groups.extend(run.horn.needs().map(|(group, _)| group));
        }
        let is_open = !matches!(status, Status::Consistent | Status::Inconsistent);
        let blamed = groups.into_iter().filter(|_| is_open).filter_map(|group| compiled.flat.groups[group].statement);
        let counts = [
            ("derived rows", run.horn.columns.derived()),
            ("invented values", run.horn.values.invented()),
            ("rows that hold by cases", run.bounds.proved.len()),
        ];
        let blamed = Vec::from_iter(BTreeSet::from_iter(blamed));
        Self { status, violation: run.violation.clone(), open_rows, blamed, counts }
    }

    /// A query's rows on the representatives of the facts, and whether they are all.
    fn judge(&self, (query, mut rows): (usize, Rows), facts: &Facts) -> (Rows, bool) {
        let is_true = rows.iter().next().is_some_and(<[u32]>::is_empty);
        if facts.merged_pairs().len() > 0 {
            rows.map_values(|value| facts.value_at(value).map_or(value, |it| facts.representative(it).index() as u32));
        }
        (rows, is_true || self.open_rows.as_ref().is_some_and(|counts| counts[query] == 0))
    }
}

/// For each query, the distinct rows that are certain and have no invented value.
fn certain_rows(run: &Run, compiled: &Compiled, status: Status) -> Vec<Rows> {
    let (horn, queries) = (&run.horn, compiled.plan.program.queries());
    let mut found = Vec::from_iter(queries.iter().map(|query| Rows::new(query.variables().len())));
    let (mut seen, mut root) = (HashSet::new(), Row::new());
    let on_columns = queries
        .iter()
        .enumerate()
        .flat_map(|(number, query)| horn.columns.rows(query.predicate(), 0).map(move |row| (number, row, true)));
    let proved = run.bounds.proved.iter().map(|(number, row)| (*number, &row[..], false));
    // A run that is cut short may have merged values that its rows still have apart.
    let is_tidy = status == Status::Consistent;
    for (number, row, is_on_columns) in on_columns.chain(proved) {
        root.clear();
        root.extend(row.iter().map(|&value| horn.values.find(value)));
        let is_new = match is_on_columns && (is_tidy || root[..] == *row) {
            true => true,
            false => !horn.columns.contains(queries[number].predicate(), &root) && seen.insert((number, root.clone())),
        };
        if is_new && root.iter().all(|&value| horn.values.is_given(value)) {
            found[number].push(&root);
        }
    }
    found
}
