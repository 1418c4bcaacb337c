//! Konclude's verdicts, through a file of OWLlink requests.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use super::generate::{CLASSES, Case, INDIVIDUALS, PROPERTIES, declarations};
use super::syntax::{NAMESPACE, Tree, apply, class, individual, property};
use super::{Verdict, in_folder};
use crate::Outcome;

/// Konclude sometimes hangs. It is ended when it has logged nothing for so long.
const PATIENCE: Duration = Duration::from_secs(4);

/// The classes to ask for, each with the words around an instance. `∃r.{b}` stands for the pairs that end in `b`.
fn probes() -> Vec<(Tree, [String; 2])> {
    let classes = CLASSES.map(|name| (class(name), [format!("{name} "), String::new()]));
    let values = PROPERTIES.into_iter().flat_map(|name| {
        INDIVIDUALS.map(|value| {
            (apply("ObjectHasValue", [property(name), individual(value)]), [format!("{name} "), format!(" {value}")])
        })
    });
    classes.into_iter().chain(values).collect()
}

/// A verdict for each case, unless Konclude fails on it.
pub fn judge(cases: &[Case], folder: &Path) -> Outcome<Vec<Option<Verdict>>> {
    let requests: String = cases.iter().map(request).collect();
    let namespaces = r#"xmlns="http://www.owllink.org/owllink#" xmlns:owl="http://www.w3.org/2002/07/owl#""#;
    fs::write(folder.join("request.xml"), format!("<RequestMessage {namespaces}>\n{requests}</RequestMessage>\n"))?;
    // It fails by chance too, so a single case gets a second try.
    for _ in 0..if cases.len() == 1 { 2 } else { 1 } {
        let verdicts: Vec<_> = run(folder)?.split("<KB ").skip(1).map(verdict).collect();
        if verdicts.len() == cases.len() {
            return Ok(verdicts);
        }
    }
    if cases.len() == 1 {
        return Ok(vec![None]);
    }
    cases.chunks(1).map(|case| Ok(judge(case, folder)?.pop().flatten())).collect()
}

fn request(case: &Case) -> String {
    let kb = format!("kb=\"urn:case:{}\"", case.seed);
    let name = |number: usize| class(&format!("Probe{number}"));
    let definitions =
        probes().into_iter().enumerate().map(|(number, probe)| apply("EquivalentClasses", [name(number), probe.0]));
    let goal = apply("SubClassOf", [class("Goal"), case.counterexamples.clone()]);
    let axioms = declarations().into_iter().chain(case.axioms.iter().cloned()).chain(definitions).chain([goal]);
    let instances = |number| {
        format!("<GetFlattenedInstances {kb} direct=\"false\">{}</GetFlattenedInstances>\n", name(number).xml())
    };
    format!(
        "<CreateKB {kb}/><Tell {kb}>\n{}</Tell><IsKBSatisfiable {kb}/>\n<IsClassSatisfiable {kb}>{}</IsClassSatisfiable>\n{}<ReleaseKB {kb}/>\n",
        axioms.map(|axiom| axiom.xml() + "\n").collect::<String>(),
        class("Goal").xml(),
        (0..probes().len()).map(instances).collect::<String>(),
    )
}

/// The responses, or nothing if Konclude crashed or took too long.
fn run(folder: &Path) -> Outcome<String> {
    fs::write(folder.join("response.xml"), "")?;
    let log = fs::File::create(folder.join("log"))?;
    let mut command = in_folder("Konclude", folder);
    command
        .args("owllinkfile -w 2 -i request.xml -o response.xml".split(' '))
        .stdout(log.try_clone()?)
        .stderr(Stdio::null());
    let mut child = command.spawn().map_err(|error| format!("cannot run Konclude: {error}"))?;
    while child.try_wait()?.is_none() {
        if log.metadata()?.modified()?.elapsed().is_ok_and(|silence| silence > PATIENCE) {
            child.kill()?;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    Ok(fs::read_to_string(folder.join("response.xml"))?)
}

fn verdict(responses: &str) -> Option<Verdict> {
    let mut truths = responses.split("<BooleanResponse result=\"").skip(1).map(|rest| rest.starts_with("true"));
    if !truths.next()? {
        return Some(Verdict::Inconsistent);
    }
    let (follows, sets) = (!truths.next()?, Vec::from_iter(responses.split("<SetOfIndividuals").skip(1)));
    let mut assertions = BTreeSet::new();
    for (set, (_, [before, after])) in sets.iter().zip(probes()) {
        let members = INDIVIDUALS.into_iter().filter(|name| set.contains(&format!("\"{NAMESPACE}{name}\"")));
        assertions.extend(members.map(|name| format!("{before}{name}{after}")));
    }
    (sets.len() == probes().len() && !responses.contains("<Error")).then_some(Verdict::Consistent(assertions, follows))
}
