//! Knows a grmtools file that bears no mark, since its build script says what kind it is.

use super::syntax::{Entry, File, PartKind};

/// Whether a file quotes its tokens as only grmtools allows, and has nothing that only Bison reads.
///
/// A word in single quotes is enough. An operator such as `'->'` is the commonest slip in a Bison
/// file, so it counts only beside a quoted name such as `"INT"`.
pub(super) fn is_for_grmtools(text: &str, file: &File<'_>) -> bool {
    let (mut has_word, mut has_operator, mut has_name) = (false, false, false);
    let groups = file.entries.iter().filter_map(|entry| match entry {
        Entry::Rules(group) => Some(&group.alternatives),
        Entry::Symbols(..) => None,
    });
    for part in groups.flatten().flat_map(|alternative| &alternative.parts) {
        match &part.kind {
            PartKind::Symbol(name) if name.is_literal() => {
                let inside = &name.text[1..name.text.len() - 1];
                let is_long = inside.chars().nth(1).is_some();
                if is_long && inside.starts_with('\\') {
                    return false;
                } else if name.text.starts_with('"') {
                    has_name |=
                        is_long && inside.chars().all(|it| it.is_ascii_uppercase() || it == '_');
                } else if is_long {
                    has_word |= inside.starts_with(char::is_alphabetic);
                    has_operator = true;
                }
            }
            PartKind::Code(code) if text[code.body.range()].contains("$$") => return false,
            PartKind::Symbol(_) | PartKind::Code(_) | PartKind::Empty | PartKind::Prec(_) => {}
            _ => return false,
        }
    }
    !file.settings.glr_parser && (has_word || has_operator && has_name)
}
