//! What the expression after a `return` stands for.

use onetree_runtime::TokenKind;

use super::words::{arguments, enclosed, is_in_capitals, is_name, outermost};
use super::{Follower, Path, Run, TOO_INVOLVED, Value, doubted, giving};
use crate::lexer::flex::class::{Unit, read_unit};
use crate::lexer::text::Piece;

/// The types that a token's number is converted to, as if by a call.
const CONVERSIONS: [&str; 7] =
    ["int", "char", "unsigned", "symbol_type", "token_type", "token_kind_type", "yytokentype"];

impl Follower<'_> {
    pub(super) fn value(&mut self, code: &[&str], live: Vec<Path>) -> Vec<Run> {
        if !self.may_descend(code.len()) {
            return giving(doubted(live, TOO_INVOLVED), &Value::Unknown);
        }
        self.depth += 1;
        let runs = self.operation(code, live);
        self.depth -= 1;
        runs
    }

    /// Takes the operators from the loosest to the tightest.
    fn operation(&mut self, code: &[&str], live: Vec<Path>) -> Vec<Run> {
        let place = |sign: &str| outermost(code).find(|&(_, it)| it == sign).map(|(at, _)| at);
        let question = place("?");
        let assignment = place("=").filter(|&at| question.is_none_or(|question| at < question));
        if let Some(at) = place(",").or(assignment) {
            let live = self.effects(&code[..at], live);
            return self.value(&code[at + 1..], live);
        }
        if let Some((question, colon)) = question.zip(matching_colon(code)) {
            let live = self.effects(&code[..question], live);
            let mut runs = self.value(&code[question + 1..colon], live.clone());
            runs.extend(self.value(&code[colon + 1..], live));
            return runs;
        }
        let is_type = |inside: &[&str]| inside.iter().all(|&word| is_name(word) || word == "::");
        match code {
            ["(", ..] => match enclosed(code) {
                (inside, []) => self.value(inside, live),
                (inside, operand) if is_type(inside) && is_operand(operand) => {
                    self.value(operand, live)
                }
                _ => giving(self.effects(code, live), &Value::Unknown),
            },
            ["static_cast", "<", ..] => {
                self.value(place(">").map_or(&[], |close| &code[close + 1..]), live)
            }
            ["::", rest @ ..] => self.value(rest, live),
            [scope, "::", rest @ ..] if is_name(scope) => self.value(rest, live),
            [name, after @ ..]
                if matches!(after.first(), Some(&("(" | "{"))) && enclosed(after).1.is_empty() =>
            {
                self.called(name, after, live)
            }
            _ => giving(self.effects(code, live), &self.operand(code)),
        }
    }

    fn called(&mut self, name: &str, after: &[&str], live: Vec<Path>) -> Vec<Run> {
        let given = enclosed(after).0;
        if CONVERSIONS.contains(&name) {
            return self.value(arguments(given)[0], live);
        }
        let live = self.effects(given, live);
        let made = name.strip_prefix("make_").map(|token| self.constant(token));
        if let Some(token @ (Value::Token(_) | Value::EndOfInput)) = &made {
            return giving(live, token);
        } else if name == "yyterminate" {
            return giving(live, &Value::EndOfInput);
        } else if let Some(mut runs) = self.call(name, after, &live) {
            for run in runs.iter_mut().filter(|run| run.value == Value::Nothing) {
                run.value = Value::Unknown;
            }
            return runs;
        }
        let wrapped = self.wrapped_token(given).filter(|_| is_in_capitals(name));
        giving(live, &wrapped.or(made).unwrap_or(Value::Unknown))
    }

    /// The token that is the only argument of a macro.
    pub(super) fn wrapped_token(&self, mut given: &[&str]) -> Option<Value> {
        while let [_, "::", rest @ ..] = given {
            given = rest;
        }
        let value = self.operand(given);
        matches!(value, Value::Token(_) | Value::FirstCharacter).then_some(value)
    }

    fn operand(&self, code: &[&str]) -> Value {
        match code {
            ["yytext", "[", "0", "]"]
            | ["*", "yytext"]
            | ["YYText", "(", ")", "[", "0", "]"]
            | ["*", "YYText", "(", ")"] => Value::FirstCharacter,
            ["0" | "'\\0'"] | ["-", "1"] => Value::EndOfInput,
            [name] if is_name(name) => self.constant(name),
            [literal] if literal.len() > 2 && literal.starts_with('\'') => {
                match read_unit(Piece::whole(&literal[1..])) {
                    Ok((Unit::Character(character), rest)) if rest.text == "'" => {
                        Value::Token(self.names.character(character))
                    }
                    _ => Value::Unknown,
                }
            }
            _ => Value::Unknown,
        }
    }

    fn constant(&self, name: &str) -> Value {
        match self.names.constant(name) {
            Some(TokenKind::END) => Value::EndOfInput,
            Some(kind) => Value::Token(kind),
            None if matches!(name, "EOF" | "YY_NULL") => Value::EndOfInput,
            None if name.starts_with(char::is_uppercase) => Value::Missing(name.to_owned()),
            None => Value::Unknown,
        }
    }
}

/// The `:` of the first `?` outside brackets.
fn matching_colon(code: &[&str]) -> Option<usize> {
    let mut open = 0;
    let closes = |&(_, word): &(usize, &str)| {
        open += i32::from(word == "?") - i32::from(word == ":" && open > 0);
        word == ":" && open == 0
    };
    outermost(code).skip_while(|&(_, word)| word != "?").find(closes).map(|(at, _)| at)
}

/// Whether what follows a name in brackets makes that a cast.
fn is_operand(code: &[&str]) -> bool {
    is_name(code[0]) || code[0].starts_with(['\'', '(']) || code == ["*", "yytext"]
}
