//! Syntax errors and alarms, shown in the input.

use std::collections::BTreeSet;

use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::{Label, Severity};
use onetree_runtime::{Alarm, RuleId, Span, Symbol, SyntaxError, TokenKind, Tree};

use crate::render::{Message, TreeNode, clipped, two_readings};
use crate::{Language, Source};

/// Up to so many expected tokens are listed as the grammar spells them.
const MOST_EXPECTED: usize = 12;
const LONGEST_TOKEN: usize = 40;
const MOST_NODES_COMPARED: usize = 10_000;

pub(crate) fn syntax_error(language: &Language, input: &Source, error: &SyntaxError) -> Diagnostic {
    if let Some((span, reason)) = error.lexer_error() {
        return Diagnostic::error(format!("syntax error: {reason}")).at(within(input, span));
    }
    let name = |kind| match kind {
        TokenKind::END => "the end of the input",
        _ => language.grammar.label(Symbol::Token(kind)),
    };
    let (found, span) = (error.found(), within(input, error.span()));
    let text = clipped(&input.text()[span.range()], LONGEST_TOKEN);
    let literal =
        language.grammar.tokens().get(found.index()).and_then(|token| token.literal.as_deref());
    let message = match found {
        TokenKind::END => "syntax error: unexpected end of input".to_owned(),
        TokenKind::UNDEFINED => format!("syntax error: `{text}` is no token"),
        _ if text == name(found) || literal == Some(&text) => {
            format!("syntax error: unexpected {}", name(found))
        }
        _ => format!("syntax error: unexpected {} `{text}`", name(found)),
    };
    let names: Vec<_> = error.expected().iter().copied().map(name).collect();
    let remark = if names.len() > MOST_EXPECTED {
        format!("expected {}", error.expectation())
    } else {
        expectation(&names)
    };
    let diagnostic = Diagnostic::error(message).label(span, remark);
    let notes = error.message(input.text());
    notes.notes().fold(diagnostic, |all, (span, note)| all.label(within(input, span), note))
}

/// Says which tokens could have come.
pub(crate) fn expectation(names: &[&str]) -> String {
    match names {
        [] => "no token can come here".to_owned(),
        [only] => format!("expected {only}"),
        [others @ .., last] if others.len() < MOST_EXPECTED => {
            format!("expected {} or {last}", others.join(", "))
        }
        all => format!(
            "expected {} or {} more",
            all[..MOST_EXPECTED].join(", "),
            all.len() - MOST_EXPECTED
        ),
    }
}

/// The place, the nonterminal, both rules in the grammar, and both readings.
pub(crate) fn alarm(
    language: &Language,
    input: &Source,
    alarm: &Alarm,
    severity: Severity,
) -> String {
    let Language { grammar, source, .. } = language;
    let name = grammar.label(Symbol::Nonterminal(alarm.nonterminal()));
    let rules = alarm.rules();
    let spans = rules.map(|rule| grammar.rule(rule).span);
    let label = |side: usize, text: String| Label { span: spans[side], text };
    let labels = if rules[0] == rules[1] {
        vec![label(0, format!("rule {} splits it in two ways", rules[0].index()))]
    } else {
        [0, 1]
            .map(|side| {
                label(side, format!("reading {} is by rule {}", side + 1, rules[side].index()))
            })
            .into()
    };
    let headings = [0, 1].map(|side| {
        let line = source.line(spans[side].start());
        format!("reading {}: rule {}, line {line}", side + 1, rules[side].index())
    });
    let [one, other] = labelled(language, input, alarm.readings());
    let picture = two_readings([&headings[0], &headings[1]], [&one, &other]);

    let mut diagnostic =
        Diagnostic::error(format!("ambiguous input: this `{name}` has more than one reading"))
            .label(within(input, alarm.span()), "no `%dprec` or `%merge` decides between them")
            .help(format!(
                "this is site {}; `onetree check` suggests how to handle it",
                alarm.site()
            ));
    diagnostic.severity = severity;
    Message::new(Some(input), &diagnostic)
        .elsewhere(source, &labels)
        .note(format!("`*` marks where the readings differ\n{picture}"))
        .render()
}

/// The two readings as plain trees. Of large ones only the tops are kept, over leaves that hold
/// the text between one boundary of a kept node and the next.
fn labelled(language: &Language, input: &Source, readings: &[Tree; 2]) -> [Vec<TreeNode>; 2] {
    let tops = readings.each_ref().map(|tree| {
        let floor = floor(tree);
        (floor, Vec::from_iter(tree.nodes().filter(|&(depth, _)| depth <= floor)))
    });
    let spans = tops.iter().flat_map(|(_, nodes)| nodes).map(|(_, node)| node.span());
    let boundaries: BTreeSet<_> = spans.flat_map(|span| [span.start(), span.end()]).collect();
    let text = |start, end| {
        let text = &input.text()[within(input, Span::new(start, end)).range()];
        Some(clipped(text.trim(), LONGEST_TOKEN).into_owned()).filter(|text| !text.is_empty())
    };
    tops.map(|(floor, nodes)| {
        let mut plain = Vec::new();
        for (depth, node) in nodes {
            let (span, rule) = (node.span(), node.rule().map(RuleId::index));
            let token_text = rule.is_none().then(|| text(span.start(), span.end())).flatten();
            let label =
                token_text.unwrap_or_else(|| language.grammar.label(node.symbol()).to_owned());
            plain.push(TreeNode { label, rule, depth });
            if depth == floor && rule.is_some() {
                let cuts = boundaries.range(span.start()..=span.end());
                let pieces =
                    cuts.clone().zip(cuts.skip(1)).filter_map(|(&start, &end)| text(start, end));
                plain.extend(pieces.map(|label| TreeNode { label, rule: None, depth: depth + 1 }));
            }
        }
        plain
    })
}

/// The greatest depth down to which a tree has few enough nodes to compare.
fn floor(tree: &Tree) -> usize {
    let (mut level, mut depth, mut count) = (vec![tree.root()], 0, 0);
    loop {
        level = level.iter().flat_map(|node| node.children()).collect();
        count += level.len();
        if level.is_empty() || depth > 0 && count > MOST_NODES_COMPARED {
            return depth;
        }
        depth += 1;
    }
}

/// A caller's own lexer may give spans that do not fit the text.
pub(crate) fn within(input: &Source, span: Span) -> Span {
    let end = input.text().len();
    if input.text().get(span.range()).is_some() { span } else { Span::new(end, end) }
}
