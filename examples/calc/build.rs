//! Checks the grammar, and writes its parser to `$OUT_DIR/calc.rs`.

fn main() -> Result<(), onetree::BuildError> {
    onetree::Build::new("src/calc.y").run()
}
