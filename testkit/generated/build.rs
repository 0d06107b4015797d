//! Generates the parsers of `grammars/`.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    onetree_testkit::generate_parsers()
}
