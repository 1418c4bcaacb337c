//! Prints the format that each path would be read in: `cargo run -p qar-load --example formats -- people.CSV.gz`.

fn main() {
    for path in std::env::args().skip(1) {
        let format = qar_load::Input::path(&path).format();
        println!("{path}: {}", format.map_or("unknown", qar_load::Format::name));
    }
}
