//! Checks the grammar, and writes its parser to `$OUT_DIR/c.rs`.

fn main() -> Result<(), onetree::BuildError> {
    onetree::Build::new("../../grammars/c/c.y").run()
}
