//! Recognises the C actions that need no C compiler.

use onetree_runtime::TokenKind;

use super::class::{Unit, read_unit};
use crate::Diagnostic;
use crate::lexer::names::{Names, quoted_length};
use crate::lexer::spec::Outcome;
use crate::lexer::text::Piece;

pub(super) enum Action {
    Gives(Outcome),
    /// `|`: the next rule's action.
    AsNext,
}

/// Reads the action that a text begins with, and gives what follows it.
pub(super) fn read<'a>(
    text: Piece<'a>,
    names: &Names<'_>,
) -> Result<(Action, Piece<'a>), Diagnostic> {
    let code = Code::read(text)?;
    let action = match code.texts()[..] {
        ["|"] => Action::AsNext,
        _ => Action::Gives(code.outcome(names)?),
    };
    Ok((action, code.rest))
}

/// Reads the action of an `<<EOF>>` rule, which may also just end the input.
pub(super) fn read_at_end<'a>(
    text: Piece<'a>,
    names: &Names<'_>,
) -> Result<(Option<TokenKind>, Piece<'a>), Diagnostic> {
    let code = Code::read(text)?;
    let token = match code.texts()[..] {
        ["yyterminate"] | ["return", "0" | "EOF" | "YYEOF" | "YY_NULL"] => None,
        ["return", name] if names.ends_input(name) => None,
        _ => match code.outcome(names)? {
            Outcome::Token(kind) => Some(kind),
            Outcome::Skip | Outcome::FirstCharacter => None,
        },
    };
    Ok((token, code.rest))
}

/// Passes over code between rules, if it holds only comments.
pub(super) fn skip_empty_code(text: Piece<'_>) -> Result<Piece<'_>, Diagnostic> {
    let code = Code::read(text)?;
    if code.words.is_empty() {
        return Ok(code.rest);
    }
    Err(text
        .first_line()
        .error("C code between rules cannot run here")
        .help("if this is a rule, begin it in the first column"))
}

/// C code up to the first line end outside braces.
struct Code<'a> {
    whole: Piece<'a>,
    /// Its tokens, but for those that only group, end a statement or cast a character.
    words: Vec<Piece<'a>>,
    rest: Piece<'a>,
}

impl<'a> Code<'a> {
    fn read(text: Piece<'a>) -> Result<Self, Diagnostic> {
        let in_name = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == ':';
        let mut words = Vec::new();
        let mut depth = 0_usize;
        let mut rest = text;
        while let Some(first) = rest.text.chars().next() {
            if depth == 0 && matches!(first, '\n' | '\r') {
                break;
            } else if rest.text.starts_with("/*") {
                rest = rest.past("*/")?;
                continue;
            } else if rest.text.starts_with("//") {
                rest = rest.after(rest.first_line());
                continue;
            }
            let length = if in_name(first) {
                rest.text.find(|c| !in_name(c)).unwrap_or(rest.text.len())
            } else if rest.text.starts_with("%{") || rest.text.starts_with("%}") {
                2
            } else {
                quoted_length(rest.text).unwrap_or(first.len_utf8())
            };
            let word = rest.slice(..length);
            match word.text {
                "{" | "%{" => depth += 1,
                "}" | "%}" if depth > 0 => depth -= 1,
                ";" | "(" | ")" | "int" | "unsigned" | "char" => {}
                _ if first.is_whitespace() => {}
                _ => words.push(word),
            }
            rest = rest.after(word);
        }
        if depth > 0 {
            return Err(text.first_line().error("no `}` closes this action"));
        }
        Ok(Self { whole: text.before(rest).trim(), words, rest })
    }

    fn texts(&self) -> Vec<&'a str> {
        self.words.iter().map(|word| word.text).collect()
    }

    fn outcome(&self, names: &Names<'_>) -> Result<Outcome, Diagnostic> {
        match self.texts()[..] {
            [] | ["break" | "continue"] => Ok(Outcome::Skip),
            ["return", "yytext", "[", "0", "]"] | ["return", "*", "yytext"] => {
                Ok(Outcome::FirstCharacter)
            }
            ["return", "YYerror"] => Ok(Outcome::Token(TokenKind::UNDEFINED)),
            ["return", literal] if literal.len() > 2 && literal.starts_with('\'') => {
                match read_unit(self.words[1].slice(1..))? {
                    (Unit::Character(character), rest) if rest.text == "'" => {
                        Ok(Outcome::Token(names.character(character)))
                    }
                    _ => Err(self.refusal()),
                }
            }
            ["return", path] if path.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') => {
                let name = self.words[1].slice(path.rfind(':').map_or(0, |colon| colon + 1)..);
                names.constant(name).map(Outcome::Token)
            }
            _ => Err(self.refusal()),
        }
    }

    fn refusal(&self) -> Diagnostic {
        let switches = ["BEGIN", "yy_push_state", "yy_pop_state"];
        let help = if self.words.iter().any(|word| switches.contains(&word.text)) {
            "to change the start state, use lrlex's format: `regex <+STATE>;`"
        } else {
            "write `return TOKEN;`, or `;` to skip the text; the parser gets each token's span"
        };
        self.whole.error("this action does more than return a token or skip").help(help)
    }
}
