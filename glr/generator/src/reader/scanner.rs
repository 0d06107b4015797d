//! Cuts a `.y` file into lexemes.

use onetree_runtime::Span;

use super::code::{self, Closer, Comments, is_word_byte, run};
use super::recovery::broken_length;
use super::syntax::Name;
use crate::Diagnostic;

const HOW_TO_WRITE_A_RULE: &str = "a rule is written `name: symbols`, or `name -> Type: symbols`";

#[derive(Clone)]
pub(super) enum Lexeme<'a> {
    /// An identifier or a literal.
    Name(Name<'a>),
    /// The identifier that begins a rule.
    LeftSide(Name<'a>),
    /// `_("text")`.
    Translated(Name<'a>),
    /// `%word`, with the percent sign.
    Directive(&'a str),
    Number(u32),
    /// The inside of `<type>`.
    Tag(&'a str),
    /// The inside of `[name]`.
    Nickname(&'a str),
    /// The type in grmtools' `-> Type`.
    Arrow(&'a str),
    Braces(code::Block),
    Predicate(code::Block),
    Prologue(Span),
    Colon,
    Bar,
    Semicolon,
    Equals,
    Open,
    Close,
    /// `?`, `*` or `+`.
    Suffix(char),
    /// `%%`.
    Separator,
    /// Text that is no lexeme. What is wrong with it has been said.
    Broken,
    End,
}

#[derive(Clone)]
pub(super) struct Scanner<'a> {
    text: &'a str,
    at: usize,
    comments: Comments,
    /// In grmtools' dialect a literal has no escapes.
    pub(super) has_escapes: bool,
    /// Whether a comma stands before the last lexeme. Except between arguments, it is a blank.
    pub(super) follows_comma: bool,
}

fn starts_identifier(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'_' | b'.')
}

fn continues_identifier(byte: u8) -> bool {
    is_word_byte(byte) || matches!(byte, b'.' | b'-')
}

impl<'a> Scanner<'a> {
    pub(super) fn new(text: &'a str, comments: Comments) -> Self {
        let at = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
        Self { text, at, comments, has_escapes: true, follows_comma: false }
    }

    pub(super) fn next(&mut self) -> Result<(Lexeme<'a>, Span), Diagnostic> {
        self.follows_comma = false;
        self.skip_blanks()?;
        let start = self.at;
        let lexeme = self.lexeme().inspect_err(|_| self.at = start)?;
        Ok((lexeme, Span::new(start, self.at)))
    }

    /// Skips the text at which [`Self::next`] has failed.
    pub(super) fn skip_broken(&mut self) -> Span {
        self.take(broken_length(&self.text[self.at..])).span
    }

    /// Skips the rest of the line, unless a brace comes next. Says whether it did.
    pub(super) fn skip_unbraced_line(&mut self) -> bool {
        let mut ahead = self.clone();
        let braced = ahead.skip_blanks().is_ok() && ahead.rest().starts_with(b"{");
        if !braced {
            self.take(run(self.rest(), |byte| byte != b'\n'));
        }
        !braced
    }

    /// Takes a `+` or a `-`, if one comes next.
    pub(super) fn sign(&mut self) -> Result<Option<u8>, Diagnostic> {
        self.skip_blanks()?;
        Ok([b'+', b'-'].into_iter().find(|&sign| self.expect(sign)))
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn take(&mut self, length: usize) -> Name<'a> {
        let span = Span::new(self.at, self.at + length);
        self.at += length;
        Name { text: &self.text[span.range()], span }
    }

    fn error(&self, length: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(message).at(Span::new(self.at, self.at + length))
    }

    fn skip_blanks(&mut self) -> Result<(), Diagnostic> {
        loop {
            let rest = self.rest();
            self.follows_comma |= rest.starts_with(b",");
            self.at += match rest {
                [b' ' | b'\t'..=b'\r' | b',', ..] => 1,
                // A no-break space, as text pasted from a web page has.
                [0xc2, 0xa0, ..] => 2,
                [b'/', b'/', ..] | [b'#', b'l', b'i', b'n', b'e', b' ', ..] => {
                    run(rest, |byte| byte != b'\n')
                }
                [b'/', b'*', ..] => code::block_comment(rest, Comments::C)
                    .ok_or_else(|| self.error(2, "this comment is never closed"))?,
                _ => return Ok(()),
            };
        }
    }

    fn lexeme(&mut self) -> Result<Lexeme<'a>, Diagnostic> {
        let rest = self.rest();
        let (length, lexeme) = match rest {
            [] => (0, Lexeme::End),
            [b':', b':', b'=', ..] => {
                return Err(self.error(3, "`::=` is not Bison's syntax").help(HOW_TO_WRITE_A_RULE));
            }
            [b':', ..] => (1, Lexeme::Colon),
            [b'|', ..] => (1, Lexeme::Bar),
            [b';', ..] => (1, Lexeme::Semicolon),
            [b'=', ..] => (1, Lexeme::Equals),
            [b'(', ..] => (1, Lexeme::Open),
            [b')', ..] => (1, Lexeme::Close),
            [sign @ (b'?' | b'*' | b'+'), ..] => (1, Lexeme::Suffix(char::from(*sign))),
            [b'%', b'%', ..] => (2, Lexeme::Separator),
            [b'%', b'{', ..] => return Ok(Lexeme::Prologue(self.block(2, Closer::Prologue)?.body)),
            [b'%', b'?', after @ ..] if after.trim_ascii_start().starts_with(b"{") => {
                let opener = rest.len() - after.trim_ascii_start().len() + 1;
                return Ok(Lexeme::Predicate(self.block(opener, Closer::Brace)?));
            }
            [b'%', first, ..] if starts_identifier(*first) => {
                let length = 1 + run(&rest[1..], continues_identifier);
                return Ok(Lexeme::Directive(self.take(length).text));
            }
            [b'{', ..] => return Ok(Lexeme::Braces(self.block(1, Closer::Brace)?)),
            [b'\'' | b'"', ..] => return self.literal().map(Lexeme::Name),
            [b'_', b'(', b'"', ..] => return self.translated(),
            [b'<', ..] => return self.tag(),
            [b'[', ..] => return self.nickname().map(Lexeme::Nickname),
            [b'-', b'>', ..] => return self.arrow(),
            [b'0'..=b'9', ..] => return self.number(),
            [first, ..] if starts_identifier(*first) => {
                let name = self.identifier();
                let begins_rule = self.clone().colon_follows();
                return Ok(if begins_rule { Lexeme::LeftSide(name) } else { Lexeme::Name(name) });
            }
            _ => return Err(self.stray_character()),
        };
        self.at += length;
        Ok(lexeme)
    }

    fn stray_character(&self) -> Diagnostic {
        let character = self.text[self.at..].chars().next().unwrap_or_default();
        let shown = character.escape_debug();
        let error = self.error(character.len_utf8(), format!("unexpected character `{shown}`"));
        match character {
            '‘' | '’' | '“' | '”' => error.help("write straight quotes: `'` or `\"`"),
            _ if character.is_alphabetic() => {
                error.help("a name is made of ASCII letters, digits, `_`, `.` and `-`")
            }
            _ => error,
        }
    }

    fn identifier(&mut self) -> Name<'a> {
        let length = run(self.rest(), continues_identifier);
        let runs_into_arrow = length > 0 && self.rest()[length - 1..].starts_with(b"->");
        self.take(length - usize::from(runs_into_arrow))
    }

    fn colon_follows(mut self) -> bool {
        let skipped = self.skip_blanks().and_then(|()| {
            if self.rest().starts_with(b"[") {
                self.nickname()?;
            }
            self.skip_blanks()
        });
        skipped.is_ok() && matches!(self.rest(), [b':', ..] | [b'-', b'>', ..])
    }

    fn block(&mut self, opener: usize, closer: Closer) -> Result<code::Block, Diagnostic> {
        let block = code::block(self.text, self.take(opener).span, closer, self.comments)?;
        self.at = block.end;
        Ok(block)
    }

    fn literal(&mut self) -> Result<Name<'a>, Diagnostic> {
        let rest = self.rest();
        let unescaped = || {
            let line = rest.iter().take_while(|&&byte| byte != b'\n');
            line.skip(2).position(|&byte| byte == rest[0]).map(|inside| inside + 3)
        };
        match if self.has_escapes { code::quoted(rest, 1) } else { unescaped() } {
            Some(length) => Ok(self.take(length)),
            None => Err(self.error(1, "this quote is not closed on its line")),
        }
    }

    fn translated(&mut self) -> Result<Lexeme<'a>, Diagnostic> {
        let unclosed = self.error(2, "this `_(` is not closed after its string");
        self.at += 2;
        let name = self.literal()?;
        self.expect(b')').then_some(Lexeme::Translated(name)).ok_or(unclosed)
    }

    fn expect(&mut self, byte: u8) -> bool {
        let found = self.rest().first() == Some(&byte);
        self.at += usize::from(found);
        found
    }

    fn tag(&mut self) -> Result<Lexeme<'a>, Diagnostic> {
        let length =
            tag_length(self.rest()).ok_or_else(|| self.error(1, "this `<` is never closed"))?;
        Ok(Lexeme::Tag(self.take(length).text[1..length - 1].trim()))
    }

    fn nickname(&mut self) -> Result<&'a str, Diagnostic> {
        let malformed = self.error(1, "expected one name and then `]` after this `[`");
        self.at += 1;
        self.skip_blanks()?;
        let name = self.identifier().text;
        self.skip_blanks()?;
        let well_formed = name.bytes().next().is_some_and(starts_identifier) && self.expect(b']');
        well_formed.then_some(name).ok_or(malformed)
    }

    /// The type runs up to the first colon that is not half of a `::`.
    fn arrow(&mut self) -> Result<Lexeme<'a>, Diagnostic> {
        let rest = self.rest();
        let mut length = 2;
        loop {
            length += match rest[length..] {
                [b':', b':', ..] => 2,
                [b':', ..] => return Ok(Lexeme::Arrow(self.take(length).text[2..].trim())),
                [] | [b'|' | b'{' | b'"', ..] => {
                    return Err(self
                        .error(2, "expected a type and then `:` after this `->`")
                        .help(HOW_TO_WRITE_A_RULE));
                }
                _ => 1,
            };
        }
    }

    fn number(&mut self) -> Result<Lexeme<'a>, Diagnostic> {
        let Name { text, span } = self.take(run(self.rest(), continues_identifier));
        let (digits, radix) = match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
            Some(digits) => (digits, 16),
            None => (text, 10),
        };
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
            let message = format!("`{text}` is no number, and a name cannot begin with a digit");
            return Err(Diagnostic::error(message).at(span));
        }
        i32::from_str_radix(digits, radix)
            .map(|number| Lexeme::Number(number.unsigned_abs()))
            .map_err(|_| Diagnostic::error(format!("the number {text} is too large")).at(span))
    }
}

/// The length of the `<type>` that opens `bytes`. Angle brackets nest, and `->` is not one.
pub(super) fn tag_length(bytes: &[u8]) -> Option<usize> {
    let mut depth = 0;
    for (at, &byte) in bytes.iter().enumerate() {
        match byte {
            b'<' => depth += 1,
            b'>' if bytes[at - 1] != b'-' => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return Some(at + 1);
        }
    }
    None
}
