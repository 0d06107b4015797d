//! The endings by which a rule in lrlex's format leaves the tables: `=> function(TOKEN, …)` after its
//! action, and `!"message"` in place of one.

use onetree_runtime::TokenKind;
use onetree_runtime::scan;

use super::lrlex::ends_in_action;
use super::names::Names;
use super::text::Piece;
use crate::Diagnostic;

/// An ending as it is written.
#[derive(Clone, Copy)]
pub(super) enum Ending<'a> {
    /// What follows the `=>`.
    Call(Piece<'a>),
    /// The message, without its quotes.
    Refuse(Piece<'a>),
}

#[derive(Clone, Debug)]
pub(super) enum Handover {
    /// A Rust function, which gets these tokens after the match.
    Call {
        path: String,
        tokens: Vec<TokenKind>,
    },
    Refuse(String),
}

/// Splits a line into a rule and its ending, if it has one.
pub(super) fn split(line: Piece<'_>) -> Option<(Piece<'_>, Ending<'_>)> {
    let after_blank = |mark| {
        let offsets = line.text.rmatch_indices(mark).map(|(offset, _)| offset);
        offsets.filter(|&offset| line.text[..offset].ends_with([' ', '\t'])).take(8)
    };
    if line.text.ends_with('"') {
        let offset = after_blank("!\"").next().filter(|offset| offset + 3 < line.text.len())?;
        let message = line.slice(offset + 2..line.text.len() - 1);
        let is_one_string = !message.text.replace("\\\"", "").contains('"');
        return is_one_string.then(|| (line.slice(..offset), Ending::Refuse(message)));
    }
    let offset = after_blank("=>").find(|&offset| ends_in_action(line.slice(..offset).trim()));
    let offset = offset.filter(|_| !ends_in_action(line))?;
    Some((line.slice(..offset).trim(), Ending::Call(line.slice(offset + 2..).trim())))
}

impl Ending<'_> {
    pub(super) fn read(self, names: &Names<'_>) -> Result<Handover, Diagnostic> {
        let call = match self {
            Self::Refuse(message) => {
                return Ok(Handover::Refuse(message.text.replace("\\\"", "\"")));
            }
            Self::Call(call) => call,
        };
        let path = call.slice(..call.text.find('(').unwrap_or(call.text.len())).trim();
        let is_name = |name: &str| {
            name.starts_with(|first: char| first.is_alphabetic() || first == '_')
                && name.chars().all(|it| it.is_alphanumeric() || it == '_')
        };
        let list = call.after(path).trim();
        let is_list = list.text.is_empty() || list.text.ends_with(')');
        if !is_list || !path.text.trim_start_matches("::").split("::").all(is_name) {
            return Err(call
                .error("expected the path of a Rust function after `=>`")
                .help("write `=> function`, or `=> function(TOKEN, …)` to pass it tokens"));
        }
        let inside = if list.text.is_empty() { list } else { list.slice(1..list.text.len() - 1) };
        let words = inside.split(char::is_whitespace).flat_map(|word| {
            // A quoted token may hold a comma.
            let is_quoted = word.text.starts_with(['"', '\'']);
            let word = word.slice(..word.text.strip_suffix(',').unwrap_or(word.text).len());
            word.split(move |it| it == ',' && !is_quoted)
        });
        let tokens = words.map(|word| names.token(word)).collect::<Result<_, _>>()?;
        Ok(Handover::Call { path: path.text.to_owned(), tokens })
    }
}

impl Handover {
    /// As a lexer that is loaded at run time has it.
    pub(super) fn loaded(&self) -> scan::Handover {
        match self {
            Self::Call { .. } => scan::Handover::Absent,
            Self::Refuse(message) => scan::Handover::Refuse(message.clone().into()),
        }
    }
}
