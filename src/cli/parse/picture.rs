//! The forest as SVG, or in the dot language.

use onetree_generator::Diagnostic;
use onetree_runtime::Forest;

use super::{Arguments, Format};
use crate::cli::{raised_by, streams};
use crate::draw::dot::Dot;
use crate::draw::forest;
use crate::draw::svg::Svg;
use crate::{Error, ErrorKind, Source};

pub(super) fn print(arguments: &Arguments, input: &Source, forest: &Forest) -> Result<(), Error> {
    let most = arguments.max_picture_size;
    let picture = forest::picture(forest, input.text(), most).ok_or_else(|| {
        let error = Diagnostic::error(format!("the picture would have more than {most} edges"));
        Error::placeless(ErrorKind::Limit, error.help(raised_by("--max-picture-size")))
    })?;
    streams::print(|output| match arguments.format {
        Format::Dot => write!(output, "{}", Dot(&picture)),
        _ => write!(output, "{}", Svg::document(&picture, input.name())),
    })
}
