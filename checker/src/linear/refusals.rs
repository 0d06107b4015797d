//! What a grammar may say that only the GLR parser obeys.

use onetree_generator::Diagnostic;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Cause, Move};
use onetree_runtime::{RuleId, Symbol, TokenKind};

use super::{Conflict, LinearParser};

/// Why no construction could give the GLR parser's trees.
pub(super) fn find(
    parser: LinearParser,
    grammar: &Grammar,
    automaton: &Automaton,
) -> Option<Conflict> {
    let lacks = |what: &str| {
        Diagnostic::error(format!(
            "the grammar needs {what}, which the {} parser lacks",
            parser.name()
        ))
    };
    if let Some(removal) = automaton.states().iter().flat_map(|state| &state.removals).next() {
        let rule = [removal.removed, removal.rival].into_iter().find_map(|made| match made {
            Move::Reduce(rule) => Some(rule),
            Move::Shift => None,
        })?;
        let what = match removal.cause {
            Cause::NotBefore => "`%not-before`",
            Cause::YaccDefault => "yacc's defaults",
            _ => "precedence",
        };
        let token = grammar.label(Symbol::Token(removal.token));
        let remark = format!("it decides whether this rule may end before {token}");
        let diagnostic = lacks(what).label(grammar.rule(rule).span, remark);
        return Some(refusal(rule, diagnostic.help("say it in the rules, or use the GLR parser")));
    }
    rules(grammar).find_map(|id| {
        let rule = grammar.rule(id);
        let diagnostic = match &rule.predicate {
            Some(predicate) => lacks("predicates").at(predicate.span),
            None if rule.rhs.contains(&Symbol::Token(TokenKind::END)) => {
                lacks("the end of the input inside a rule").at(rule.span)
            }
            None => return None,
        };
        Some(refusal(id, diagnostic))
    })
}

/// A declaration that a greedy choice might overrule.
pub(super) fn of_greed(grammar: &Grammar) -> Option<Conflict> {
    rules(grammar).find_map(|id| {
        let rule = grammar.rule(id);
        let span = rule.dprec_span.or(rule.merge_span).or(rule.weight_span)?;
        let diagnostic = Diagnostic::error("the predictive parser cannot obey this declaration")
            .at(span)
            .help("it always takes the greedy reading; remove the declaration if that is meant");
        Some(refusal(id, diagnostic))
    })
}

fn rules(grammar: &Grammar) -> impl Iterator<Item = RuleId> {
    (0..grammar.rules().len()).map(RuleId::new).filter(|&rule| !grammar.is_accept_rule(rule))
}

fn refusal(rule: RuleId, diagnostic: Diagnostic) -> Conflict {
    Conflict { diagnostic, rules: vec![rule], input: None, is_lost: false }
}
