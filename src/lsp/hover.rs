//! Tells of the cause, the declaration and the symbol at a place.

use onetree_generator::grammar::{Associativity, Grammar};
use onetree_generator::outline::{Kind, Mention};
use onetree_runtime::{Span, Symbol};
use serde_json::{Value, json};

use super::document::{Format, touches};
use super::navigation::Cursor;
use super::protocol::Client;
use crate::render::clipped;

const MOST_CAUSES: usize = 3;
const MOST_PATTERNS: usize = 5;
const LONGEST_PHRASE: usize = 400;

/// Paragraphs, in Markdown or as plain text.
struct Page {
    is_markdown: bool,
    paragraphs: Vec<String>,
}

impl Page {
    /// Prose, in which only code spans and lists are markup.
    fn say(&mut self, prose: impl Into<String>) {
        self.paragraphs.push(prose.into());
    }

    fn show(&mut self, code: &str) {
        let mut fence = "```".to_owned();
        while code.contains(&fence) {
            fence.push('`');
        }
        self.say(if self.is_markdown {
            format!("{fence}text\n{code}\n{fence}")
        } else {
            code.into()
        });
    }
}

pub(super) fn hover(cursor: Cursor<'_>, client: Client) -> Value {
    let mut page = Page { is_markdown: client.reads_markdown, paragraphs: Vec::new() };
    let here = Span::new(cursor.offset, cursor.offset);
    let (findings, mut place) = (&cursor.project.check.findings, None);
    if cursor.document.format != Format::Lexer {
        if let Some((span, text)) = findings.decisions.iter().find(|it| touches(it.0, here)) {
            page.say(text);
            place = Some(*span);
        }
        let marks = findings.problems.iter().filter_map(|problem| {
            let (rank, span) = problem.spans().enumerate().find(|it| touches(it.1, here))?;
            Some((rank > 0, span, problem))
        });
        let mut marks = Vec::from_iter(marks);
        marks.sort_by_key(|&(is_related, ..)| is_related);
        for (_, span, problem) in marks.into_iter().take(MOST_CAUSES) {
            page.say(format!("{}: {}", problem.code.name(), problem.diagnostic.message));
            if !problem.evidence.is_empty() {
                page.show(&problem.evidence);
            }
            problem.diagnostic.help.iter().for_each(|help| page.say(format!("help: {help}")));
            place.get_or_insert(span);
        }
    }
    if let Some(mention) = cursor.mention() {
        describe(cursor, mention, &mut page);
        place = Some(mention.span);
    }
    let Some(place) = place.filter(|_| !page.paragraphs.is_empty()) else { return Value::Null };
    let kind = if page.is_markdown { "markdown" } else { "plaintext" };
    json!({
        "contents": {"kind": kind, "value": page.paragraphs.join("\n\n")},
        "range": cursor.document.range(place),
    })
}

fn describe(cursor: Cursor<'_>, mention: &Mention, page: &mut Page) {
    let (name, mentions) = (&mention.symbol, cursor.mentions());
    let grammar = cursor.project.read.iter().flatten().next();
    let grammar = grammar.or_else(|| Some(&cursor.project.check.loaded.as_ref()?.language.grammar));
    let symbol = grammar.and_then(|grammar| {
        let nonterminal = grammar.nonterminal_named(name).map(Symbol::Nonterminal);
        Some((grammar, nonterminal.or_else(|| grammar.token_named(name).map(Symbol::Token))?))
    });
    let kind = mentions.iter().find_map(|(_, mention)| mention.definition()).map(|(kind, _)| kind);
    match (symbol, kind) {
        (Some((grammar, symbol)), _) => facts(grammar, symbol, page),
        (None, Some(Kind::Token)) => page.say(format!("token `{name}`")),
        (None, Some(Kind::Nonterminal)) => page.say(format!("nonterminal `{name}`")),
        (None, Some(Kind::Template)) => page.say(format!("parameterised rule `{name}`")),
        (None, None) => {}
    }
    let in_lexer = mentions.iter().filter(|it| it.0.format == Format::Lexer).take(MOST_PATTERNS);
    let lines = in_lexer.map(|(lexer, mention)| {
        let line = lexer.source.line_span(lexer.source.line(mention.span.start()));
        clipped(lexer.text()[line.range()].trim(), LONGEST_PHRASE)
    });
    let lines = Vec::from_iter(lines);
    if !lines.is_empty() && cursor.document.format != Format::Lexer {
        page.show(&lines.join("\n"));
    }
}

fn facts(grammar: &Grammar, symbol: Symbol, page: &mut Page) {
    let typed =
        |value_type: &Option<String>| value_type.as_ref().map(|it| format!("of type `{it}`"));
    let name = grammar.spelling(symbol);
    match symbol {
        Symbol::Token(kind) => {
            let token = &grammar.tokens()[kind.index()];
            let level = token.precedence.map(|precedence| {
                let directive = match precedence.associativity {
                    Associativity::Left => "%left",
                    Associativity::Right => "%right",
                    Associativity::Nonassoc => "%nonassoc",
                    Associativity::Unspecified => "%precedence",
                };
                format!("`{directive}` at level {}", precedence.level)
            });
            let alias = token.alias.as_ref().map(|alias| format!("also `{alias}`"));
            let parts = [Some(format!("token `{name}`")), alias, typed(&token.value_type), level];
            page.say(Vec::from_iter(parts.into_iter().flatten()).join(", "));
        }
        Symbol::Nonterminal(id) => {
            let nonterminal = &grammar.nonterminals()[id.index()];
            let parts = [Some(format!("nonterminal `{name}`")), typed(&nonterminal.value_type)];
            page.say(Vec::from_iter(parts.into_iter().flatten()).join(", "));
            match onetree_checker::shortest_phrase(grammar, id) {
                _ if nonterminal.rules.is_empty() => page.say("No sentence uses it."),
                None => page.say("Its shortest phrase is too long to show."),
                Some(tokens) if tokens.is_empty() => page.say("Its shortest phrase is empty."),
                Some(tokens) => {
                    let labels = tokens.iter().map(|&it| grammar.label(Symbol::Token(it)));
                    page.say("Its shortest phrase:");
                    page.show(&clipped(&Vec::from_iter(labels).join(" "), LONGEST_PHRASE));
                }
            }
        }
    }
}
