//! Compares all routes of all layouts of a case.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::case::{Case, LAYOUTS};
use super::finding::{Finding, cell};
use super::layout::Layout;
use super::plain;
use super::routes::{Miss, Route, Runner};
use super::statement::{Atom, EQUAL, Statement, Term};

/// How one run of a route ended, if not in a disagreement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum End {
    /// It agrees with the plain problem.
    Expected,
    /// The plain problem has no result, and it agrees with another route.
    Alike,
    /// There was nothing to compare it with.
    Alone,
    /// An export differs, and had warned that it might.
    Warned,
    Refused,
    Unfinished,
}

pub type Tally = BTreeMap<(Route, End), u64>;

#[derive(Debug)]
pub struct Disagreement {
    pub route: Route,
    pub layout: usize,
    pub why: String,
}

/// A result that others must agree with.
struct Standard {
    finding: Finding,
    /// The route and layout that gave it, unless the plain problem did.
    source: Option<(Route, usize)>,
}

struct Judge<'a> {
    case: &'a Case,
    answers: Option<Standard>,
    spellings: Option<Standard>,
    claim: Option<Standard>,
}

/// The first disagreement, if there is one.
pub fn judge(case: &Case, tally: &mut Tally, on_refusal: impl Fn(Route, &str)) -> Result<(), Disagreement> {
    let plain = |result: Result<Finding, qar::Error>| match result.map_err(Miss::from) {
        Err(Miss::Fault(why)) => {
            Err(Disagreement { route: Route::Answer, layout: 0, why: format!("the plain problem fails: {why}") })
        }
        result => Ok(result.ok().map(|finding| Standard { finding, source: None })),
    };
    let (answers, claim) = (plain(plain::answers(case))?, plain(plain::claim_follows(case).map(Finding::Refuted))?);
    let mut judge = Judge { case, answers, spellings: None, claim };
    for number in 0..LAYOUTS {
        let layout = Layout::new(case, number);
        let fault = |route, why| Disagreement { route, layout: number, why };
        let runner = catch_unwind(|| Runner::new(case, &layout));
        let runner = runner.map_err(|_| fault(Route::Eval, "loading or compiling panicked".into()))?;
        for route in Route::all(case) {
            let result = catch_unwind(AssertUnwindSafe(|| runner.run(route)));
            let end = match result.unwrap_or_else(|_| Err(Miss::Fault("it panicked".into()))) {
                Ok(finding) => match judge.compare(finding, route, number) {
                    Err(_) if route.is_export() && runner.has_caveat(route) => End::Warned,
                    // Its first lines say that it is only for consistent data.
                    Err(_) if route == Route::ToUcq && judge.is_inconsistent() => End::Warned,
                    end => end.map_err(|why| fault(route, why))?,
                },
                Err(Miss::Refused(why)) => {
                    on_refusal(route, &why);
                    End::Refused
                }
                Err(Miss::Unfinished) => End::Unfinished,
                Err(Miss::Fault(why)) => return Err(fault(route, why)),
            };
            let kind = if let Route::Solve(_) = route { Route::Solve(None) } else { route };
            *tally.entry((kind, end)).or_default() += 1;
        }
    }
    Ok(())
}

impl Judge<'_> {
    fn is_inconsistent(&self) -> bool {
        self.answers.as_ref().is_some_and(|standard| standard.finding == Finding::Inconsistent)
    }

    fn compare(&mut self, finding: Finding, route: Route, layout: usize) -> Result<End, String> {
        let source = Some((route, layout));
        match route {
            Route::Entails | Route::ChaseEntails => agree(&mut self.claim, Standard { finding, source }),
            Route::Solve(query) => {
                let expected = |it: &Standard| Standard { finding: Finding::Refuted(it.finding.entails(query)), ..*it };
                agree(&mut self.answers.as_ref().map(expected), Standard { finding, source })
            }
            // An export may have a caveat, so it is no standard for the others.
            _ if route.is_export() && self.answers.is_none() => Ok(End::Alone),
            _ => {
                let end = agree(&mut self.answers, Standard { finding: finding.by_value(), source })?;
                if !route.is_export() {
                    self.check_spellings(Standard { finding, source })?;
                }
                Ok(end)
            }
        }
    }

    /// A literal is printed as it was stored.
    fn check_spellings(&mut self, found: Standard) -> Result<(), String> {
        // Where equality is derived, `?(V) :- d(X, V), V = 1` prints the value in the query's spelling.
        let is_equated = |atom: &Atom| matches!(atom.terms[..], [_, Term::Literal(_)]) && atom.predicate == EQUAL;
        if self.case.queries().any(|query| query.columns.contains(&"V") && query.parts.concat().iter().any(is_equated))
        {
            return Ok(());
        }
        let writer = self.case.styles[0].writer;
        let mut stored = Vec::new();
        for term in self.case.statements().filter(|it| !matches!(it, Statement::Query(_))).flat_map(Statement::terms) {
            if let Term::Literal(literal) = term {
                stored.push(cell(writer.literal(literal).as_deref(), writer));
            }
        }
        if let Some(other) = found.finding.cells().into_iter().find(|it| it.contains(' ') && !stored.contains(it)) {
            return Err(format!("it prints the value {other}, which no fact or rule spells so"));
        }
        // Of two heads that spell one value, either may be printed.
        if self.case.has_literal_in_a_head() {
            return Ok(());
        }
        agree(&mut self.spellings, found).map(drop)
    }
}

/// Holds what was `found` to the standard, or makes it the standard if there is none.
fn agree(standard: &mut Option<Standard>, found: Standard) -> Result<End, String> {
    let Some(Standard { finding, source }) = standard else {
        *standard = Some(found);
        return Ok(End::Alone);
    };
    if *finding == found.finding {
        return Ok(if source.is_none() { End::Expected } else { End::Alike });
    }
    let source = source.map_or("the plain problem".into(), |(route, layout)| format!("{route:?} of layout {layout}"));
    Err(format!("it gives {:?}\nbut {source} gives {finding:?}", found.finding))
}
