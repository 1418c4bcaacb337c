//! Konclude's verdicts, through a file of OWLlink requests with a test of consistency for each point.

use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use super::case::denial;
use super::syntax::Tree;
use crate::Outcome;
use crate::measure::measure;

/// What each point adds to the time limit.
const TIME_FOR_A_POINT: Duration = Duration::from_millis(30);

/// Whether each point follows, where Konclude can say.
pub fn ask(ontology: &[Tree], points: &[Tree], folder: &Path, limit: Duration) -> Outcome<Vec<Option<bool>>> {
    // Konclude ignores keys. What follows without them still follows, but its "no" is then worth nothing.
    let (keys, axioms): (Vec<_>, Vec<_>) = ontology.iter().partition(|axiom| axiom.parts().0 == "HasKey");
    // It takes no datatype definition either, so it gets the range wherever the datatype is used.
    let (definitions, axioms): (Vec<_>, Vec<_>) =
        axioms.into_iter().partition(|it| it.parts().0 == "DatatypeDefinition");
    let xml = |axiom: &Tree| match definitions.first().map(|definition| definition.parts().1) {
        Some([name, range]) if axiom.parts().0 != "Declaration" => axiom.xml().replace(&name.xml(), &range.xml()),
        _ => axiom.xml(),
    };
    let axioms: String = axioms.into_iter().map(xml).collect();
    let request = |(number, point)| {
        let (kb, denial) = (format!("kb=\"urn:point:{number}\""), String::from_iter(denial(point).iter().map(xml)));
        format!("<CreateKB {kb}/><Tell {kb}>{axioms}{denial}</Tell><IsKBSatisfiable {kb}/>\n")
    };
    let requests: String = points.iter().enumerate().map(request).collect();
    let namespaces = r#"xmlns="http://www.owllink.org/owllink#" xmlns:owl="http://www.w3.org/2002/07/owl#""#;
    fs::write(folder.join("request.xml"), format!("<RequestMessage {namespaces}>\n{requests}</RequestMessage>\n"))?;
    fs::write(folder.join("response.xml"), "")?;
    let mut command = Command::new("Konclude");
    command.current_dir(folder).args("owllinkfile -w 2 -i request.xml -o response.xml".split(' '));
    measure(&command, limit + TIME_FOR_A_POINT * points.len().try_into()?, &folder.join("log"))?;

    let responses = fs::read_to_string(folder.join("response.xml"))?;
    let verdicts = Vec::from_iter(responses.split("<KB ").skip(1).map(|response| {
        let (_, result) = response.split_once("<BooleanResponse result=\"").filter(|_| !response.contains("Error"))?;
        Some(result.starts_with("false")).filter(|&follows| follows || keys.is_empty())
    }));
    Ok(if verdicts.len() == points.len() { verdicts } else { vec![None; points.len()] })
}
