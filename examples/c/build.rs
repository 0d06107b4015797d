//! Checks the grammar, and writes its parser to `$OUT_DIR/c.rs`.

use onetree::{Build, BuildError, Response};

fn main() -> Result<(), BuildError> {
    Build::new("../../grammars/c/c.y").on_undecided(Response::Deny).run()
}
