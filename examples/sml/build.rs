//! Checks the grammar, and writes its parser to `$OUT_DIR/sml.rs`.

fn main() -> Result<(), onetree::BuildError> {
    onetree::Build::new("../../grammars/sml/sml.y").run()
}
