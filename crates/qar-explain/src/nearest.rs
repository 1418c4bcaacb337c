//! The name that the user probably meant.

use crate::names::last_part;

/// The first of the `candidates` that differ least from `name`, if the difference is small enough for a slip.
///
/// Letter case is ignored, and IRIs are compared by their last part.
///
/// ```
/// assert_eq!(qar_explain::nearest("studnet", ["Course", "Student"]), Some("Student"));
/// assert_eq!(qar_explain::nearest("Course", ["http://example.org/uni#Course"]), Some("http://example.org/uni#Course"));
/// assert_eq!(qar_explain::nearest("p", ["q"]), None);
/// ```
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    /// Comparing takes quadratic time, so longer names must be equal.
    const LONGEST: usize = 200;
    let name = last_part(name).to_lowercase();
    let allowed = if name.len() > LONGEST { 0 } else { (name.chars().count() / 3).min(3) };
    // A slip adds one letter to a name's set of letters, removes one, or both.
    let letters = |text: &str| text.bytes().fold(0u64, |set, byte| set | 1 << (byte.to_ascii_lowercase() % 64));
    let own = letters(&name);
    let distance = |candidate: &'a str| {
        let other = last_part(candidate);
        let differ =
            other.len().abs_diff(name.len()) > allowed || (letters(other) ^ own).count_ones() as usize > 2 * allowed;
        let distance = match allowed {
            _ if differ && other.is_ascii() && name.is_ascii() => return None,
            0 => usize::from(other.to_lowercase() != name),
            _ => strsim::osa_distance(&name, &other.to_lowercase()),
        };
        (distance <= allowed).then_some((distance, candidate))
    };
    candidates.into_iter().filter_map(distance).min_by_key(|&(distance, _)| distance).map(|(_, candidate)| candidate)
}
