//! `onetree generate`.

use std::path::{Path, PathBuf};

use onetree_generator::Diagnostic;

use super::linear::ParserFlag;
use super::loading::{self, GrammarLimits, LexerFile};
use super::{Exit, streams};
use crate::build::code::Code;
use crate::files::LineEnds;
use crate::{Error, ErrorKind};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .y file, or - for standard input
    grammar: PathBuf,
    /// Where to write the Rust code, or - for standard output
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    lexer: LexerFile,
    /// Compile in no lexer, even if a .l file stands beside the grammar
    #[arg(long, conflicts_with = "lexer")]
    no_lexer: bool,
    /// Settle the conflicts that precedence leaves as a deterministic yacc does
    #[arg(long)]
    yacc_defaults: bool,
    #[command(flatten)]
    parser: ParserFlag,
    #[command(flatten)]
    limits: GrammarLimits,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let Arguments { grammar, output, lexer, .. } = arguments;
    let lexer_path = lexer.path(grammar).filter(|_| !arguments.no_lexer);
    if [grammar].into_iter().chain(&lexer_path).any(|input| is_same_file(input, output)) {
        let message = format!("the output would replace the input `{}`", output.display());
        return Err(Error::placeless(ErrorKind::Invalid, Diagnostic::error(message)));
    }
    let loader = lexer.limit(arguments.limits.loader()).yacc_defaults(arguments.yacc_defaults);
    let language = loading::load(grammar, &loader)?;
    let lexer_file = lexer_path.map(|path| streams::read(&path, LineEnds::Unify)).transpose()?;
    let code = Code::new(&language, lexer_file, &loader, arguments.parser.linear())?;
    for (file, warnings) in &code.warnings {
        streams::warn(file, warnings);
    }
    if streams::is_standard(output) {
        streams::print(|stream| stream.write_all(code.text.as_bytes()))?;
    } else {
        code.write(output)?;
    }
    Ok(Exit::Success)
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    one.canonicalize().is_ok_and(|one| other.canonicalize().is_ok_and(|other| one == other))
}
