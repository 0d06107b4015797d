//! `onetree completions`.

use clap::CommandFactory;

use super::{Cli, Exit, streams};
use crate::Error;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The shell for which to print the script
    shell: clap_complete::Shell,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    // The generator panics if it cannot write, as to a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "onetree", &mut script);
    streams::print(|output| output.write_all(&script))?;
    Ok(Exit::Success)
}
