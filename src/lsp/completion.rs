//! Completes symbols and directives.

use std::collections::BTreeMap;

use onetree_generator::grammar::Grammar;
use onetree_generator::outline::{Kind, Role, is_in_name, is_name};
use onetree_runtime::Span;
use serde_json::{Value, json};

use super::document::{Format, touches};
use super::navigation::Cursor;

const FUNCTION: u8 = 3;
const KEYWORD: u8 = 14;
const CONSTANT: u8 = 21;

const LEXER_DIRECTIVES: [&str; 4] = ["%option", "%s", "%top", "%x"];

pub(super) fn complete(Cursor { project, document, offset }: Cursor<'_>) -> Value {
    let (outline, is_lexer) = (&project.outline, document.format == Format::Lexer);
    let is_foreign = outline.foreign.iter().any(|&span| touches(span, Span::new(offset, offset)));
    if is_foreign && !is_lexer {
        return json!([]);
    }
    let before = document.text()[..offset]
        .trim_end_matches(|it| is_in_name(it) && !(is_lexer && ".-".contains(it)));
    let item = |start, label: &str, kind, detail: &str| {
        let edit = document.edit(Span::new(start, offset), label);
        json!({"label": label, "kind": kind, "detail": detail, "textEdit": edit})
    };
    if let Some(before) = before.strip_suffix('%').filter(|_| document.format != Format::TreeSitter)
    {
        let in_rules = outline.rules_start.is_some_and(|start| start <= offset);
        let directives = match is_lexer {
            _ if before.ends_with(['%', '\'', '"']) => Vec::new(),
            true => LEXER_DIRECTIVES
                .into_iter()
                .filter(|_| before.is_empty() || before.ends_with('\n'))
                .collect(),
            false => Grammar::directives(in_rules),
        };
        return directives.iter().map(|it| item(before.len(), it, KEYWORD, "directive")).collect();
    }

    let mut symbols = BTreeMap::new();
    for mention in outline.mentions.iter().filter(|it| is_name(&it.symbol)) {
        if let Role::Definition(kind, _) = mention.role {
            symbols.insert(&*mention.symbol, kind);
        } else if project.grammar.text()[..mention.span.start()].ends_with(['"', '\''])
            && project.grammar.format == Format::Grammar
        {
            // grmtools declares a token by quoting it.
            symbols.entry(&mention.symbol).or_insert(Kind::Token);
        }
    }
    if document.format == Format::Grammar {
        symbols.insert("error", Kind::Token);
    }
    let is_constant = is_lexer && !before.ends_with(['"', '\'']);
    let prefix = if is_constant { &*outline.token_prefix } else { "" };
    let symbol = |(name, kind)| match kind {
        Kind::Token => Some(item(before.len(), &format!("{prefix}{name}"), CONSTANT, "token")),
        _ if is_lexer => None,
        Kind::Nonterminal => Some(item(before.len(), name, FUNCTION, "nonterminal")),
        Kind::Template => Some(item(before.len(), name, FUNCTION, "parameterised rule")),
    };
    symbols.into_iter().filter_map(symbol).collect()
}
