//! `onetree lsp`.

use super::Exit;
use super::bounds::Bounds;
use crate::Error;
use crate::lsp::{Options, serve};

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// Settle conflicts as a deterministic yacc does: shift, else reduce the earlier rule
    #[arg(long)]
    yacc_defaults: bool,
    /// Editors pass this by convention. The server uses no other channel
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    bounds: Bounds,
}

pub(super) fn run(arguments: &Arguments) -> Result<Exit, Error> {
    let bounds = &arguments.bounds;
    let options = Options {
        loader: bounds.limits.loader().yacc_defaults(arguments.yacc_defaults),
        checker: bounds.start()?,
        baseline: bounds.baseline.clone(),
    };
    // The protocol asks for status 1 if the client leaves without `shutdown`.
    Ok(if serve(options) { Exit::Success } else { Exit::Rejected })
}
