//! The constants that a user means by some texts.

use qar_term::Constant;

use crate::{Options, Place, Warning};

/// For each text, the constant of that spelling, else the only IRI with that last part, else a new name.
/// That is most likely a slip, so it gets a warning.
pub(super) fn resolve<'a, I: Iterator<Item = Constant<&'a str>>>(
    texts: &[&str],
    constants: impl Fn() -> I,
    options: &Options,
) -> Vec<Constant> {
    let named = || constants().filter(|constant| !matches!(constant, Constant::Unknown(_)));
    let spelled = |text: &str| named().find(|constant| constant.text() == text);
    let abbreviated = |text: &str| {
        let is_last_part =
            |iri: &Constant<&str>| iri.text().strip_suffix(text).is_some_and(|start| start.ends_with(['#', '/']));
        let mut iris = named().filter(|constant| matches!(constant, Constant::Name(_))).filter(is_last_part);
        iris.next().filter(|_| iris.next().is_none())
    };
    let constant = |&text: &&str| {
        let bare = text.strip_prefix('<').and_then(|text| text.strip_suffix('>')).unwrap_or(text.trim());
        let known = spelled(text).or_else(|| spelled(bare)).or_else(|| abbreviated(bare));
        if known.is_none() {
            let message = format!("the value {text:?} is in no rule, and in no fact that the query can use");
            options.monitor.warning(&Warning::new(Place::new("the tuple", 0), message));
        }
        known.map_or_else(|| Constant::Name(bare.to_owned()), |constant| constant.owned())
    };
    texts.iter().map(constant).collect()
}
