//! What can be said of a `.l` file with no sound grammar: its mistakes, and the tokens that it names.

use std::collections::HashMap;
use std::ops::Range;

use super::dialect::{self, Dialect};
use super::flex::{action_length, words};
use super::lrlex::named_token;
use super::names::{Names, quoted_length};
use super::spec::END_PATTERN;
use super::text::Piece;
use crate::Diagnostic;
use crate::grammar::Grammar;
use crate::outline::{Kind, Mention, Outline, Role};

/// Each mistake costs a reading of the file.
const MOST_MISTAKES: usize = 20;

/// The mistakes in a lexer's text. After each, the file is read again without the rule at fault.
pub fn mistakes(text: &str, limit: usize) -> Vec<Diagnostic> {
    let grammar = Grammar::parse("%% start: ;").expect("the grammar is right");
    let names = Names::new(&grammar);
    let vote = dialect::vote(Piece::whole(text));
    let rules = text.match_indices("%%").find(|&(at, _)| at == 0 || text[..at].ends_with('\n'));
    let (mut text, mut errors) = (text.to_owned(), Vec::new());
    while errors.len() < MOST_MISTAKES
        && let Err(error) = super::read(Piece::whole(&text), vote, &names, limit)
    {
        let place = error.span().filter(|_| error.limit.is_none());
        if errors.last().is_some_and(|last: &Diagnostic| last.span() >= error.span()) {
            break;
        }
        errors.push(error);
        // The rules depend on what stands before them, so a mistake there would be echoed.
        let Some(place) = place.filter(|it| rules.is_some_and(|(at, _)| at < it.start())) else {
            break;
        };
        let rule = rule_around(&text, place.start());
        if text[rule.clone()].contains(">{") || text[rule.clone()].starts_with("%") {
            break;
        }
        text.replace_range(rule.clone(), &"\n".repeat(rule.len()));
    }
    errors
}

/// The line with an offset, and those of its action if that is closed.
fn rule_around(text: &str, offset: usize) -> Range<usize> {
    let start = text[..offset].rfind('\n').map_or(0, |at| at + 1);
    let line = text[start..].split('\n').next().unwrap_or_default();
    let continues = |line: &&str| line.starts_with([' ', '\t', '}']);
    let more = text[start..].split('\n').skip(1).take_while(continues);
    let is_open = line.matches('{').count() > line.matches('}').count();
    let more: usize = more.take_while(|_| is_open).map(|line| line.len() + 1).sum();
    start..start + line.len() + more
}

/// The places where a lexer names the tokens of a grammar, in the order of the text.
pub fn mentions(text: &str, outline: &Outline, grammar_text: &str) -> Vec<Mention> {
    let file = Piece::whole(text);
    let spelled = |it: &Mention| &grammar_text[it.span.range()];
    let mut tokens: HashMap<_, _> = outline.mentions.iter().map(|it| (spelled(it), it)).collect();
    for mention in &outline.mentions {
        if mention.definition().is_some_and(|(kind, _)| kind != Kind::Token) {
            tokens.remove(spelled(mention));
        }
    }
    let mention = |piece: Piece<'_>, spelling: &str, role| {
        let symbol = tokens.get(spelling)?.symbol.clone();
        let role = if symbol == piece.text { role } else { Role::Alias };
        Some(Mention { symbol, span: piece.span(), role })
    };
    let vote = dialect::vote(file);
    if vote.winner == Dialect::Lrlex && !vote.leans_to_flex {
        let named = |name: Piece<'_>| {
            let spellings = ["", "'", "\""].map(|quote| format!("{quote}{}{quote}", name.text));
            spellings.iter().find_map(|spelling| mention(name, spelling, Role::Use))
        };
        return file.lines().filter_map(named_token).filter_map(named).collect();
    }
    let constant = |word: Piece<'_>| match word.text.as_bytes() {
        [b'"', ..] => None,
        [b'\'', ..] => mention(word, word.text, Role::Constant),
        _ => {
            let name = word.strip_prefix(&outline.token_prefix)?;
            mention(name, name.text, Role::Constant)
        }
    };
    code(file).into_iter().flat_map(all_words).filter_map(constant).collect()
}

/// The words of some C, also those of its macros.
fn all_words(code: Piece<'_>) -> Vec<Piece<'_>> {
    let inside = |word| match str::strip_prefix(word, '#') {
        Some(line) if line.trim_start().starts_with("define") => words(line),
        _ => vec![word],
    };
    words(code.text).into_iter().flat_map(inside).map(|word| code.locate(word)).collect()
}

/// All the C of a flex file. It never fails: an action that is not closed ends with its line.
fn code(file: Piece<'_>) -> Vec<Piece<'_>> {
    let (mut rest, mut found, mut in_rules) = (file, Vec::new(), false);
    while let Some(line) = rest.lines().next() {
        let here = rest.after(rest.before(line)).skip_blanks();
        let mut end = line;
        if line.text.starts_with("%%") {
            if std::mem::replace(&mut in_rules, true) {
                found.push(rest.after(line));
                break;
            }
        } else if here.text.starts_with("/*") {
            end = here.past("*/").map_or(line, |after| here.before(after));
        } else if here.text.starts_with("%{") {
            end = here.past("%}").map_or(line, |after| here.before(after));
            found.push(end);
        } else if in_rules {
            let (pattern, action) = split_pattern(here);
            let is_scope = pattern.ends_with('>') && !pattern.ends_with(END_PATTERN);
            if !(is_scope && action.first_line().trim().text == "{") {
                end =
                    action_length(action.text).map_or(action.first_line(), |it| action.slice(..it));
                found.push(end);
            }
        } else if line.text.starts_with([' ', '\t']) {
            found.push(line);
        }
        rest = rest.after(end);
    }
    found
}

/// The pattern that a rule begins with, and all that follows.
fn split_pattern(rule: Piece<'_>) -> (&str, Piece<'_>) {
    let line = rule.first_line().text;
    let (mut at, mut in_class) = (0, false);
    while let Some(rest) = line.as_bytes().get(at..) {
        at += match rest {
            [] => break,
            [b' ' | b'\t', ..] if !in_class => break,
            [b'\\', ..] => 2,
            [b'"', ..] if !in_class => quoted_length(&line[at..]).unwrap_or(1),
            [b'[', b':', ..] if in_class => line[at..].find(":]").map_or(1, |close| close + 2),
            [b'[', after @ ..] if !in_class => {
                in_class = true;
                [&b"^]"[..], b"]"]
                    .iter()
                    .find(|it| after.starts_with(it))
                    .map_or(1, |it| it.len() + 1)
            }
            [byte, ..] => {
                in_class &= *byte != b']';
                1
            }
        };
    }
    let end = at.min(line.len());
    (&line[..end], rule.slice(end..).skip_blanks())
}
