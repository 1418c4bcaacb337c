//! The size of a peer's class hierarchy, counted as `qar classify --indirect` lists it.

use std::collections::{BTreeMap, BTreeSet};

use regex::Regex;

use super::task::Summary;
use crate::Outcome;

const THING: &str = "http://www.w3.org/2002/07/owl#Thing";
const NOTHING: &str = "http://www.w3.org/2002/07/owl#Nothing";

/// Reads Konclude's OWL/XML, or HermiT's functional syntax.
pub fn summary(text: &str) -> Outcome<Summary> {
    let axioms = Regex::new(
        r"(?m)<(SubClassOf|EquivalentClasses)>((?:\s*<Class [^>]*>)*)|^(SubClassOf|EquivalentClasses)\((.*)",
    )?;
    let names = Regex::new(r#"<(?:Class IRI="([^"]*)"/|([^ >]*))>"#)?;
    let mut above = BTreeMap::<&str, Vec<&str>>::new();
    for (_, [keyword, arguments]) in axioms.captures_iter(text).map(|axiom| axiom.extract()) {
        let mut classes = Vec::from_iter(names.captures_iter(arguments).map(|name| name.extract::<1>().1[0]));
        // Equivalent classes are a cycle of subclasses.
        classes.extend(classes.first().copied().filter(|_| keyword == "EquivalentClasses"));
        for &class in &classes {
            above.entry(class).or_insert_with(|| vec![THING]);
        }
        for pair in classes.windows(2) {
            above.entry(pair[0]).or_default().push(pair[1]);
        }
    }
    let (mut pairs, mut unsatisfiable) = (0, 0);
    for &class in above.keys().filter(|class| ![THING, NOTHING].contains(class)) {
        let (mut seen, mut pending) = (BTreeSet::from([class]), vec![class]);
        while let Some(next) = pending.pop() {
            pending.extend(above.get(next).into_iter().flatten().filter(|higher| seen.insert(higher)));
        }
        match seen.contains(NOTHING) {
            true => unsatisfiable += 1,
            false => pairs += seen.iter().filter(|higher| ![class, THING].contains(higher)).count(),
        }
    }
    Ok(Summary::Rows([("subclass_of".into(), pairs), ("unsatisfiable".into(), unsatisfiable)].into()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_indirect_pairs_in_both_syntaxes() {
        let axioms = [
            ("SubClassOf", ["a", "b"]),
            ("EquivalentClasses", ["b", "c"]),
            ("SubClassOf", ["b", THING]),
            ("EquivalentClasses", [NOTHING, "d"]),
        ];
        let functional = axioms.map(|(keyword, [x, y])| format!("{keyword}( <{x}> <{y}> )\n"));
        let xml = axioms
            .map(|(keyword, [x, y])| format!("<{keyword}>\n<Class IRI=\"{x}\"/><Class IRI=\"{y}\"/></{keyword}>"));
        let expected = Summary::Rows([("subclass_of".into(), 4), ("unsatisfiable".into(), 1)].into());
        assert_eq!(summary(&functional.concat()).unwrap(), expected);
        assert_eq!(summary(&xml.concat()).unwrap(), expected);
    }
}
