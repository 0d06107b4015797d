//! Generates each grammar's GLR parser, and those that take linear time.

use onetree::{Build, BuildError, LinearParser, Response};

fn main() -> Result<(), BuildError> {
    let build = |name| Build::new(format!("grammars/{name}.y")).lexer("grammars/words.l");
    build("rules").run()?;
    build("rules").parser(LinearParser::ShiftResolve).output("shift_resolve.rs").run()?;
    build("rules").parser(LinearParser::Nlalr).output("nlalr.rs").run()?;
    build("branches").on_error(Response::Allow).run()?;
    build("branches").parser(LinearParser::Predictive).output("predictive.rs").run()
}
