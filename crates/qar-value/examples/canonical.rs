//! Prints the one spelling of each number's value: `cargo run -p qar-value --example canonical -- 1.50 +007`.

use qar_term::Constant;

fn main() {
    for text in std::env::args().skip(1) {
        let literal =
            Constant::Literal { lexical: text.as_str(), datatype: "http://www.w3.org/2001/XMLSchema#decimal" };
        println!("{text} is {}", qar_value::canonical(literal).unwrap_or_else(|| literal.owned()));
    }
}
