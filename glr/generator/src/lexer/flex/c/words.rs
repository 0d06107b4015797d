//! Cuts C into words: names, numbers, literals, operators and whole preprocessor lines.

use crate::lexer::names::quoted_length;

const OPERATORS: [&str; 17] = [
    "...", "::", "##", "==", "!=", "<=", ">=", "&&", "||", "++", "--", "->", "+=", "-=", "|=",
    "%{", "%}",
];

/// The words of some code, without its comments.
pub(in crate::lexer) fn words(code: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let (mut rest, mut starts_line) = (code, true);
    while !rest.is_empty() {
        let is_directive = starts_line && rest.starts_with('#');
        let (word, after) = rest.split_at(if is_directive { line(rest) } else { length(rest) });
        if word.starts_with(char::is_whitespace) {
            starts_line |= word == "\n";
        } else if !word.starts_with("/*") && !word.starts_with("//") && word != "\\" {
            words.push(if matches!(word, "%{" | "%}") { &word[1..] } else { word });
            starts_line = false;
        }
        rest = after;
    }
    words
}

/// The length of the action that a text begins with: up to the first line end outside braces.
/// There is none if a brace stays open.
pub(in crate::lexer) fn action_length(text: &str) -> Option<usize> {
    let (mut end, mut depth) = (0, 0_usize);
    while end < text.len() {
        let word = &text[end..end + length(&text[end..])];
        match word {
            "\n" | "\r" if depth == 0 => break,
            "{" | "%{" => depth += 1,
            "}" | "%}" => depth = depth.saturating_sub(1),
            _ if word.starts_with("/*") && !word[2..].ends_with("*/") => return None,
            _ => {}
        }
        end += word.len();
    }
    (depth == 0).then_some(end)
}

/// The length of the word, comment or blank that a text begins with.
fn length(text: &str) -> usize {
    let name = text.find(|next| !is_in_name(next)).unwrap_or(text.len());
    if name > 0 {
        name
    } else if let Some(comment) = text.strip_prefix("/*") {
        comment.find("*/").map_or(text.len(), |close| close + 4)
    } else if text.starts_with("//") {
        text.find(['\n', '\r']).unwrap_or(text.len())
    } else if let Some(operator) = OPERATORS.iter().find(|&it| text.starts_with(it)) {
        operator.len()
    } else {
        quoted_length(text).unwrap_or_else(|| text.chars().next().map_or(0, char::len_utf8))
    }
}

/// The length of a line, with those that a backslash or a comment joins to it.
fn line(text: &str) -> usize {
    let mut end = 0;
    while end < text.len() {
        if text[end..].starts_with('\n') && !text[..end].trim_end_matches('\r').ends_with('\\') {
            break;
        }
        end += length(&text[end..]);
    }
    end
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_'
}

pub(super) fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
}

/// Whether a name is written as constants and macros are.
pub(super) fn is_in_capitals(word: &str) -> bool {
    is_name(word) && !word.contains(char::is_lowercase)
}

/// Rewrites `#if` and its kin as statements, so that each branch is one way through the code.
pub(super) fn with_conditions<'a>(code: &[&'a str]) -> Vec<&'a str> {
    let mut rewritten = Vec::new();
    for &word in code {
        let Some(directive) = word.strip_prefix('#') else {
            rewritten.push(word);
            continue;
        };
        match words(directive)[..] {
            ["if", constant] => rewritten.extend(["if", "(", constant, ")", "{"]),
            ["if" | "ifdef" | "ifndef", ..] => rewritten.extend(["if", "(", ")", "{"]),
            ["elif", ..] => rewritten.extend(["}", "else", "if", "(", ")", "{"]),
            ["else", ..] => rewritten.extend(["}", "else", "{"]),
            ["endif", ..] => rewritten.push("}"),
            _ => {}
        }
    }
    rewritten
}

/// Splits words that begin with a bracket into what it encloses and what follows.
pub(super) fn enclosed<'c, 'w>(code: &'c [&'w str]) -> (&'c [&'w str], &'c [&'w str]) {
    let mut depth = 0;
    for (index, word) in code.iter().enumerate() {
        depth += nesting(word);
        if depth <= 0 {
            return (&code[index.min(1)..index], &code[index + 1..]);
        }
    }
    (code.get(1..).unwrap_or_default(), &[])
}

/// The words outside brackets, and the outermost opening brackets, with their places.
pub(super) fn outermost<'w>(code: &[&'w str]) -> impl Iterator<Item = (usize, &'w str)> {
    let mut depth = 0;
    code.iter().copied().enumerate().filter(move |(_, word)| {
        let is_outside = depth <= 0;
        depth += nesting(word);
        is_outside
    })
}

/// The parts between the commas outside brackets.
pub(super) fn arguments<'c, 'w>(code: &'c [&'w str]) -> Vec<&'c [&'w str]> {
    let commas = outermost(code).filter(|&(_, word)| word == ",").map(|(index, _)| index);
    let mut start = 0;
    let part = |end: usize| &code[std::mem::replace(&mut start, end + 1)..end];
    commas.chain([code.len()]).map(part).collect()
}

fn nesting(word: &str) -> isize {
    match word {
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}
