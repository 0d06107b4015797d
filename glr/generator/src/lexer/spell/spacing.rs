//! Where a person would put spaces between tokens, judged by their texts alone.

/// The signs that can stand before an operand.
const PREFIXES: [&str; 10] = ["-", "+", "!", "~", "*", "&", "@", "$", "#", "\\"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Word {
    /// A name, a number or a string.
    Operand,
    Keyword,
    /// `(` or `[`.
    Open,
    Close,
    OpenBrace,
    CloseBrace,
    /// `,` or `;`.
    Separator,
    /// `.` or `::`.
    Dot,
    Question,
    Colon,
    /// An operator that may be a prefix.
    Sign,
    Operator,
    Blank,
}

impl Word {
    /// `varies` says that the token has other texts, as a name has.
    pub(super) fn new(text: &str, varies: bool) -> Self {
        match text {
            "(" | "[" => Self::Open,
            ")" | "]" => Self::Close,
            "{" => Self::OpenBrace,
            "}" => Self::CloseBrace,
            "," | ";" => Self::Separator,
            "." | "::" => Self::Dot,
            "?" => Self::Question,
            ":" => Self::Colon,
            _ if PREFIXES.contains(&text) => Self::Sign,
            _ if text.trim().is_empty() => Self::Blank,
            _ if varies || text.starts_with(|it: char| it.is_ascii_digit()) => Self::Operand,
            _ if text.len() > 1 && text.ends_with(['"', '\'', '`']) => Self::Operand,
            _ if text.contains(char::is_alphanumeric) => Self::Keyword,
            _ => Self::Operator,
        }
    }
}

/// Whether each word but the last has a space after it.
pub(super) fn spaces(words: &[Word]) -> Vec<bool> {
    use Word::*;
    let mut questions = 0;
    let space = |(index, pair): (usize, &[Word])| {
        let (before, after) = (index.checked_sub(1).map(|it| words[it]), words.get(index + 2));
        questions += usize::from(pair[0] == Question);
        match (pair[0], pair[1]) {
            (OpenBrace, Separator) => true,
            (Blank | Open, _) | (_, Blank | Close | Separator) => false,
            // A dot joins a member to its owner, or else is an operand itself.
            (Operand | Close, Dot) | (Dot, Operand | Open) => false,
            (Keyword, Dot) => after != Some(&Operand),
            (Dot, _) => !matches!(before, Some(Operand | Close)),
            (Operand | Close, Open) | (OpenBrace, CloseBrace) => false,
            (_, Colon) if questions > 0 => {
                questions -= 1;
                true
            }
            (_, Colon) => false,
            // A sign that links two brackets, as in `(a)-[b]`.
            (Close, Sign | Operator) => after != Some(&Open),
            (Sign | Operator, Open) if before == Some(Close) => false,
            (Sign, Operand | Open) => {
                matches!(before, Some(Operand | Close | CloseBrace | Keyword))
            }
            _ => true,
        }
    };
    words.windows(2).enumerate().map(space).collect()
}
