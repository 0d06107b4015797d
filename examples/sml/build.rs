//! Checks the grammar, and writes its parser to `$OUT_DIR/sml.rs`.

use onetree::{Build, BuildError, Response};

fn main() -> Result<(), BuildError> {
    Build::new("../../grammars/sml/sml.y").on_undecided(Response::Deny).run()
}
