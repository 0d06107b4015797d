//! `onetree explain`.

use clap::builder::PossibleValuesParser;

use super::{Exit, streams};
use crate::formats::lessons;
use crate::{Code, Error};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// The code of a finding. Without one, all are listed
    #[arg(value_parser = PossibleValuesParser::new(Code::ALL.iter().map(|code| code.name())))]
    code: Option<String>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let chosen = Code::ALL.iter().find(|code| arguments.code.as_deref() == Some(code.name()));
    streams::print(|output| match chosen {
        Some(&code) => write!(output, "{}\n\n{}", code.name(), lessons::plain(code)),
        None => (Code::ALL.iter()).try_for_each(|&code| {
            writeln!(output, "{:<26}{}", code.name(), lessons::summary(code))
        }),
    })?;
    Ok(Exit::Success)
}
