//! Conditions as lists of words, which a saved rewriting holds. They are part of its format.

use qar_formats::{ErrorKind, ReadError};
use qar_term::Constant;

use super::Conditions;

impl Conditions {
    /// Each condition as its kind and its arguments. There is always one: that literals are well typed.
    pub fn to_words(&self) -> Vec<Vec<String>> {
        let flags = [
            ("well-typed", true),
            ("respelled", self.joins_literals),
            ("joins-values", self.joins_values),
            ("individuals", self.individuals),
            ("named", self.named),
            ("literals", self.literals),
            ("only-individuals", self.only_individuals),
        ];
        let mut lines = Vec::from_iter(flags.into_iter().filter(|flag| flag.1).map(|(kind, _)| vec![kind]));
        for literal in &self.compared {
            if let Constant::Literal { lexical, datatype } = literal {
                lines.push(vec!["compared", lexical, datatype]);
            }
        }
        for (property, values) in &self.properties {
            lines.extend(values.ranges.iter().map(|(datatype, blame)| vec!["range", property, datatype, blame]));
            lines.extend(values.objects.as_ref().map(|blame| vec!["objects", property, blame]));
            lines.extend(values.joined.then(|| vec!["joined", property]));
            lines.extend(values.annotation.then(|| vec!["annotation", property]));
            lines.extend(values.by_facts.then(|| vec!["by-facts", property]));
        }
        lines.into_iter().map(|words| words.into_iter().map(str::to_owned).collect()).collect()
    }

    /// Adds what [`Self::to_words`] gave. A condition that is not known cannot be checked, and is an error.
    pub fn add_words(&mut self, lines: &[Vec<String>]) -> Result<(), ReadError> {
        for words in lines {
            match *Vec::from_iter(words.iter().map(String::as_str)) {
                ["well-typed"] => {}
                ["respelled"] => self.joins_literals = true,
                ["joins-values"] => self.joins_values = true,
                ["individuals"] => self.individuals = true,
                ["named"] => self.named = true,
                ["by-facts", predicate] => self.of_mut(predicate).by_facts = true,
                ["literals"] => self.literals = true,
                ["only-individuals"] => self.only_individuals = true,
                ["compared", lexical, datatype] => {
                    self.compared.insert(Constant::Literal { lexical, datatype }.owned());
                }
                ["range", property, datatype, blame] => {
                    self.of_mut(property).ranges.insert(datatype.to_owned(), blame.into());
                }
                ["objects", property, blame] => self.of_mut(property).objects = Some(blame.into()),
                ["joined", property] => self.of_mut(property).joined = true,
                ["annotation", property] => self.of_mut(property).annotation = true,
                ref other => {
                    let kind = other.first().unwrap_or(&"");
                    let cause = format!("the rewriting has an unknown condition `{kind:.60}`; use a newer qar");
                    return Err(ReadError::new(ErrorKind::Malformed, cause));
                }
            }
        }
        Ok(())
    }
}
