//! Checks the grammar, and writes its parser to `$OUT_DIR/lua.rs`.

use onetree::{Build, BuildError, Response};

fn main() -> Result<(), BuildError> {
    Build::new("../../grammars/lua/lua.y").on_undecided(Response::Deny).run()
}
