//! Warnings about a lexer that builds but cannot be what its author meant.

use std::collections::HashSet;

use onetree_runtime::scan::ScanTables;
use onetree_runtime::{Symbol, TokenKind};

use super::dfa::Fate;
use super::implied::named_tokens;
use super::names::{Names, input_tokens};
use super::spec::{Outcome, Spec};
use crate::Diagnostic;
use crate::grammar::{Dialect, Grammar};

/// The file's patterns that can never match.
pub(super) fn dead_patterns(spec: &Spec, fates: &[Fate], grammar: &Grammar) -> Vec<Diagnostic> {
    let mut idle_modes = HashSet::new();
    let warnings = spec.rules.iter().zip(fates).filter_map(|(rule, &fate)| {
        let span = rule.span?;
        let in_code =
            rule.modes.iter().map(|&mode| &spec.modes[mode as usize]).find(|it| it.is_in_code);
        if let Some(mode) = in_code.filter(|_| fate == Fate::NeverTried) {
            let message =
                format!("only code that does not run here enters the start state `{}`", mode.name);
            let warning = Diagnostic::warning(message).label(span, "so its rules never match");
            return idle_modes.insert(&mode.name).then_some(warning);
        }
        let never =
            |cause| Diagnostic::warning(format!("this pattern can never match: {cause}")).at(span);
        Some(match fate {
            Fate::Wins => return None,
            Fate::HiddenBy(_) if rule.is_guess => return None,
            Fate::NeverTried => never("no rule enters its start state".to_owned()),
            Fate::MatchesNothing => never("it takes no text".to_owned()),
            Fate::HiddenBy(winner) => match (spec.rules[winner].span, spec.rules[winner].outcome) {
                (None, Outcome::Token(kind)) => {
                    let token = grammar.label(Symbol::Token(kind));
                    never(format!("the grammar's {token} matches itself first"))
                        .help(format!("write a rule for {token}, or remove this one"))
                }
                (rival, _) => never("earlier rules take all its text".to_owned())
                    .label(rival.unwrap_or(span), "this one wins the tie")
                    .help("of two matches of one length the earlier wins: move this rule up"),
            },
        })
    });
    warnings.collect()
}

/// The tokens that the grammar's rules use and the lexer never gives. One whose pattern is dead is
/// reported there.
pub(super) fn tokens_without_pattern(
    spec: &Spec,
    tables: &ScanTables,
    names: &Names<'_>,
) -> Vec<Diagnostic> {
    let grammar = names.grammar;
    let mut given: HashSet<TokenKind> = named_tokens(spec);
    let tokens = tables.rules.iter().filter_map(|rule| rule.token);
    given.extend(tokens.filter(|&kind| !is_quoted_name(spec, grammar, kind)));
    let missing =
        input_tokens(grammar).filter(|&(kind, _)| names.is_used(kind) && !given.contains(&kind));
    let warnings = missing.map(|(_, token)| {
        let message = format!("token {} has no pattern", token.spelling);
        let action = spec.dialect.action(token.spelling.trim_matches(['\'', '"']));
        Diagnostic::warning(message)
            .at(token.span)
            .help(format!("give it a rule in the `.l` file, such as `regex {action}`"))
    });
    warnings.collect()
}

/// grmtools puts every name in quotes. `"INT"` then matches itself, but a file should name it.
fn is_quoted_name(spec: &Spec, grammar: &Grammar, kind: TokenKind) -> bool {
    let text = grammar.tokens()[kind.index()].literal.as_deref().unwrap_or_default();
    grammar.settings().dialect == Dialect::Grmtools
        && text.starts_with(|first: char| first.is_ascii_uppercase())
        && spec.rules.iter().any(|rule| rule.span.is_some())
}
