//! The outline of a tree-sitter `grammar.json`, which need not be well formed.

use onetree_generator::outline::{Kind, Mention, Outline, Role};
use onetree_runtime::Span;

/// The members of the grammar whose strings are the names of rules.
const LISTS_OF_NAMES: [&str; 4] = ["conflicts", "inline", "supertypes", "word"];

/// An object or an array that is open.
#[derive(Default)]
struct Frame<'a> {
    /// That of the member being read.
    key: &'a str,
    is_symbol: bool,
    name: Option<Span>,
}

pub(super) fn outline(text: &str) -> Outline {
    let mention = |span: Span, role| Mention { symbol: text[span.range()].to_owned(), span, role };
    let (mut mentions, mut open) = (Vec::new(), Vec::<Frame<'_>>::new());
    let (mut at, mut rule) = (0, None);
    while let Some(skipped) = text[at..].find(['"', '{', '}', '[', ']']) {
        let section = open.first().map_or("", |root| root.key);
        at += skipped + 1;
        match text.as_bytes()[at - 1] {
            b'{' | b'[' => open.push(Frame::default()),
            b'"' => {
                let span = Span::new(at, at + string_length(&text[at..]));
                at = text.len().min(span.end() + 1);
                let is_in_rules = section == "rules" && open.len() == 2;
                let Some(frame) = open.last_mut() else { continue };
                if text[at..].trim_start().starts_with(':') {
                    frame.key = &text[span.range()];
                    if is_in_rules {
                        rule = Some(mentions.len());
                        mentions.push(mention(span, Role::Definition(Kind::Nonterminal, span)));
                    }
                } else if LISTS_OF_NAMES.contains(&section) {
                    mentions.push(mention(span, Role::Use));
                } else if frame.key == "type" {
                    frame.is_symbol = &text[span.range()] == "SYMBOL";
                } else if frame.key == "name" {
                    frame.name = Some(span);
                }
                if let Some(name) = frame.name.take_if(|_| frame.is_symbol) {
                    let is_external = section == "externals";
                    let role =
                        if is_external { Role::Definition(Kind::Token, name) } else { Role::Use };
                    mentions.push(mention(name, role));
                }
            }
            _ => {
                open.pop();
                if let Some(position) = rule.take_if(|_| open.len() == 2) {
                    let whole = Span::new(mentions[position].span.start() - 1, at);
                    mentions[position].role = Role::Definition(Kind::Nonterminal, whole);
                }
            }
        }
    }
    Outline { mentions, ..Outline::default() }
}

/// A string that is not closed ends with its line.
fn string_length(text: &str) -> usize {
    let mut is_escaped = false;
    let end = text.bytes().position(|byte| {
        let ends = byte == b'\n' || byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        ends
    });
    end.unwrap_or(text.len())
}
