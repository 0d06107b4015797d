//! Text for terminals.
//!
//! Everything is rendered with colour codes, which [`plain`] or the output stream strips. So that
//! those are the only codes, every name and text from a file goes through [`escaped`] first.

mod exhibit;
mod item;
mod patch;
mod readings;
mod snippet;

use std::borrow::Cow;

pub(crate) use exhibit::{Exhibit, VisibleTree, two_trees};
pub(crate) use item::item;
pub(crate) use patch::patch;
pub(crate) use readings::{Difference, TreeNode, differences, two_readings};
pub(crate) use snippet::{Message, diagnostics};

/// Whether a character would move the cursor, start a control sequence or reorder the line.
fn is_active(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A text in which control characters are spelled out, as in `\u{1b}`.
pub(crate) fn escaped(text: &str) -> Cow<'_, str> {
    if !text.contains(is_active) {
        return text.into();
    }
    let mut safe = String::new();
    for character in text.chars() {
        if is_active(character) {
            safe.extend(character.escape_default());
        } else {
            safe.push(character);
        }
    }
    safe.into()
}

/// A text of at most `width` characters: its middle gives way to an ellipsis.
pub(crate) fn clipped(text: &str, width: usize) -> Cow<'_, str> {
    if text.chars().nth(width).is_none() {
        return text.into();
    }
    let head = text.char_indices().nth(width / 2).map_or(0, |(at, _)| at);
    let tail = text.char_indices().nth_back(width.div_ceil(2) - 2).map_or(0, |(at, _)| at);
    format!("{}…{}", &text[..head], &text[tail..]).into()
}

/// A rendered text without its colour codes.
pub(crate) fn plain(styled: &str) -> String {
    let mut pieces = styled.split('\x1b');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| text + piece.split_once('m').map_or(piece, |(_, rest)| rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_spelled_out() {
        assert_eq!(escaped("é\x1b[2J\n\u{9b}\u{202e}"), r"é\u{1b}[2J\n\u{9b}\u{202e}");
    }

    #[test]
    fn clipping_keeps_both_ends() {
        assert_eq!(clipped("àbcdefghî", 9), "àbcdefghî");
        assert_eq!(clipped("àbcdefghî", 6), "àbc…hî");
        assert_eq!(clipped("àbcdefghî", 5), "àb…hî");
    }
}
