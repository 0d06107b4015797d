//! Resolves the `$` and `@` references in an action.

use onetree_runtime::Span;

use super::code::{is_word_byte, run};
use super::scanner::tag_length;
use super::syntax::Code;
use crate::Diagnostic;
use crate::diagnostic::counted;
use crate::grammar::{Action, Reference, Referent};

/// What an action can see.
pub(super) struct Scope<'a> {
    /// The name by which it can ask for its own value.
    pub(super) result: Option<&'a str>,
    /// The names of the symbols before it.
    pub(super) before: &'a [Option<&'a str>],
}

pub(super) fn resolve(
    text: &str,
    code: &Code<'_>,
    scope: &Scope<'_>,
) -> Result<Action, Diagnostic> {
    let text = &text[..code.body.end()];
    let mut references: Vec<Reference> = Vec::new();
    for &sigil in &code.sigils {
        if references.last().is_none_or(|last| last.span.end() <= sigil) {
            references.extend(reference(text, sigil, scope)?);
        }
    }
    Ok(Action { span: code.body, references, symbols_before: scope.before.len() })
}

/// The reference at a `$` or `@`, unless that is the action's own language speaking.
fn reference(text: &str, start: usize, scope: &Scope<'_>) -> Result<Option<Reference>, Diagnostic> {
    let bytes = text.as_bytes();
    let location = bytes[start] == b'@';
    let mut at = start + 1;
    if !location && bytes.get(at) == Some(&b'<') {
        let unclosed = || Diagnostic::error("this `<` is never closed").at(Span::new(at, at + 1));
        let up_to_first = || bytes[at..].iter().position(|&byte| byte == b'>').map(|end| end + 1);
        at += tag_length(&bytes[at..]).or_else(up_to_first).ok_or_else(unclosed)?;
    }
    let rest = &bytes[at..];
    let (length, found) = match rest {
        [b'$', ..] => (1, Ok(Referent::Result)),
        [b'0'..=b'9', ..] | [b'-', b'0'..=b'9', ..] => {
            let length = 1 + run(&rest[1..], |byte| byte.is_ascii_digit());
            (length, scope.by_position(&text[at..at + length]))
        }
        [b'[', inside @ ..] => {
            let length = run(inside, |byte| is_word_byte(byte) || matches!(byte, b'.' | b'-'));
            if length == 0 || inside.get(length) != Some(&b']') {
                return Ok(None);
            }
            (length + 2, scope.by_name(&text[at + 1..at + 1 + length]))
        }
        _ => match run(rest, is_word_byte) {
            0 => return Ok(None),
            length => (length, scope.by_name(&text[at..at + length])),
        },
    };
    let span = Span::new(start, at + length);
    match found {
        Ok(referent) => Ok(Some(Reference { span, location, referent })),
        // Rust binds patterns with `@`, and Java writes annotations with it.
        Err(Fault::Unknown) if location => Ok(None),
        Err(fault) => Err(scope.explain(fault, &text[span.range()]).at(span)),
    }
}

enum Fault {
    OutOfRange,
    Unknown,
    Ambiguous,
}

impl Scope<'_> {
    fn by_position(&self, digits: &str) -> Result<Referent, Fault> {
        let in_range = |&position: &i32| i64::from(position) <= self.before.len() as i64;
        digits.parse().ok().filter(in_range).map(Referent::Position).ok_or(Fault::OutOfRange)
    }

    fn by_name(&self, name: &str) -> Result<Referent, Fault> {
        let symbols = (1..).map(Referent::Position).zip(self.before);
        let mut named = symbols
            .chain([(Referent::Result, &self.result)])
            .filter(|(_, other)| **other == Some(name));
        match (named.next(), named.next()) {
            (Some((referent, _)), None) => Ok(referent),
            (Some(_), Some(_)) => Err(Fault::Ambiguous),
            (None, _) => Err(Fault::Unknown),
        }
    }

    fn explain(&self, fault: Fault, written: &str) -> Diagnostic {
        match fault {
            Fault::OutOfRange => Diagnostic::error(format!(
                "`{written}` is out of range: the action comes after {}",
                counted(self.before.len(), "symbol")
            )),
            Fault::Unknown => {
                Diagnostic::error(format!("`{written}` names no symbol that the action can see"))
                    .suggest(
                        &written[1..],
                        self.before.iter().chain([&self.result]).flatten().copied(),
                    )
            }
            Fault::Ambiguous => {
                Diagnostic::error(format!("`{written}` names more than one symbol"))
                    .help("give each a name of its own, as in `exp[left]`")
            }
        }
    }
}
