//! `onetree expand`.

use std::path::PathBuf;

use onetree_generator::codegen;

use super::loading::{self, GrammarLimits};
use super::{Exit, streams};
use crate::Error;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The .y file, or - for standard input
    grammar: PathBuf,
    #[command(flatten)]
    limits: GrammarLimits,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let language = loading::load(&arguments.grammar, &arguments.limits.loader())?;
    match codegen::plain_bison(&language.grammar) {
        Ok(text) => {
            streams::print(|stream| stream.write_all(text.as_bytes())).map(|()| Exit::Success)
        }
        Err(errors) => {
            streams::tell(&Error::within(&language.source, errors).styled());
            Ok(Exit::Rejected)
        }
    }
}
