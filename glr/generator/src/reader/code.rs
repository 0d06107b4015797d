//! Finds the end of a block of the user's code, in C, Rust or a language that looks like them.

use onetree_runtime::Span;

use crate::Diagnostic;

/// The rules for comments, which is where C and Rust cannot both be served.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comments {
    /// They do not nest, and a backslash continues a line.
    C,
    /// They nest, and a line ends where it ends.
    Rust,
}

/// What closes a block.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Closer {
    /// The matching `}`.
    Brace,
    /// `%}`.
    Prologue,
}

#[derive(Clone)]
pub(super) struct Block {
    /// The text between the delimiters.
    pub(super) body: Span,
    /// The offset of each `$` and `@` outside strings and comments.
    pub(super) sigils: Vec<usize>,
    /// The offset after the closer.
    pub(super) end: usize,
}

/// Reads the block that follows `opener`.
pub(super) fn block(
    text: &str,
    opener: Span,
    closer: Closer,
    comments: Comments,
) -> Result<Block, Diagnostic> {
    let bytes = text.as_bytes();
    let (mut at, mut depth, mut sigils) = (opener.end(), 0isize, Vec::new());
    let unclosed = |what: &str, start: usize, length: usize| {
        Diagnostic::error(format!("this {what} is never closed"))
            .label(Span::new(start, start + length), "it runs to the end of the file")
    };
    while at < bytes.len() {
        let rest = &bytes[at..];
        let closing = match (closer, rest) {
            (Closer::Prologue, [b'%', b'}', ..]) => 2,
            (Closer::Brace, [b'}', ..]) if depth <= 0 => 1,
            _ => 0,
        };
        if closing > 0 {
            return Ok(Block { body: Span::new(opener.end(), at), sigils, end: at + closing });
        }
        match rest {
            [b'{', ..] | [b'<', b'%', ..] => depth += 1,
            [b'}', ..] | [b'%', b'>', ..] => depth -= 1,
            [b'$' | b'@', ..] => sigils.push(at),
            _ => {}
        }
        at += match rest {
            [b'<', b'<' | b'%', ..] => 2,
            [b'/', b'/', ..] => line_comment(rest, comments),
            [b'/', b'*', ..] => {
                block_comment(rest, comments).ok_or_else(|| unclosed("comment", at, 2))?
            }
            [b'"', ..] => quoted(rest, usize::MAX).ok_or_else(|| unclosed("string", at, 1))?,
            [b'\'', ..] => apostrophe(&text[..at], rest),
            [first, ..] if is_word_byte(*first) => word(&text[at..]),
            _ => 1,
        };
    }
    let (what, closer) = match closer {
        Closer::Brace => ("block of code", "}"),
        Closer::Prologue => ("prologue", "%}"),
    };
    Err(unclosed(what, opener.start(), opener.range().len())
        .help(format!("a `{closer}` is missing; those in strings and comments do not count")))
}

pub(super) fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// How many bytes at the start of `bytes` pass a test.
pub(super) fn run(bytes: &[u8], test: impl Fn(u8) -> bool) -> usize {
    bytes.iter().take_while(|&&byte| test(byte)).count()
}

/// The length of a word, with the raw string of Rust or C++ that it opens, if it opens one.
fn word(text: &str) -> usize {
    let bytes = text.as_bytes();
    let word = run(bytes, is_word_byte);
    let (opener, closer) = match (&text[..word], &bytes[word..]) {
        ("r" | "br" | "cr", rest) => {
            let hashes = run(rest, |byte| byte == b'#');
            if rest.get(hashes) != Some(&b'"') {
                return word;
            }
            (word + hashes + 1, format!("\"{}", "#".repeat(hashes)))
        }
        ("R" | "LR" | "uR" | "UR" | "u8R", [b'"', rest @ ..]) => {
            let delimiter = run(rest, is_word_byte);
            if rest.get(delimiter) != Some(&b'(') {
                return word;
            }
            (word + delimiter + 2, format!("){}\"", &text[word + 1..][..delimiter]))
        }
        _ => return word,
    };
    // One that is never closed takes the rest, so that no text is searched twice.
    text[opener..].find(&closer).map_or(text.len(), |body| opener + body + closer.len())
}

fn line_comment(bytes: &[u8], comments: Comments) -> usize {
    let ends_here = |&at: &usize| {
        bytes[at] == b'\n' && {
            let line = &bytes[..at];
            let last = line.iter().rfind(|byte| !matches!(byte, b' ' | b'\t' | b'\r'));
            comments == Comments::Rust || last != Some(&b'\\')
        }
    };
    (0..bytes.len()).find(ends_here).unwrap_or(bytes.len())
}

pub(super) fn block_comment(bytes: &[u8], comments: Comments) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        at += match bytes.get(at..at + 2)? {
            b"*/" => {
                depth -= 1;
                2
            }
            b"/*" if comments == Comments::Rust => {
                depth += 1;
                2
            }
            _ => 1,
        };
    }
    Some(at)
}

/// The length of the literal that opens `bytes`, if it closes within `lines` lines.
pub(super) fn quoted(bytes: &[u8], mut lines: usize) -> Option<usize> {
    let mut at = 1;
    while lines > 0 {
        match *bytes.get(at)? {
            b'\\' => at += 1,
            b'\n' => lines -= 1,
            byte if byte == bytes[0] => return Some(at + 1),
            _ => {}
        }
        at += 1;
    }
    None
}

/// How much to skip at an apostrophe: a whole literal, or only the mark of a lifetime or a label.
fn apostrophe(before: &str, bytes: &[u8]) -> usize {
    /// No character constant is longer, and the bound keeps a line of apostrophes linear.
    const LONGEST_LITERAL: usize = 1024;

    let name = run(&bytes[1..], is_word_byte);
    let after = bytes.get(1 + name);
    let before = before.trim_end();
    let is_lifetime = name > 0
        && after != Some(&b'\'')
        && (after == Some(&b':')
            || before.ends_with(['&', '<', ',', '+', ':'])
            || ["break", "continue", "dyn", "impl", "where"].iter().any(|k| before.ends_with(k)));
    if is_lifetime { 1 } else { quoted(&bytes[..bytes.len().min(LONGEST_LITERAL)], 1).unwrap_or(1) }
}
