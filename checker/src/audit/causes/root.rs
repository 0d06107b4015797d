//! What a site comes from: the way in which its readings differ below the node where they merge.

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Item, Move};
use onetree_runtime::{NonterminalId, RuleId, SiteId, Symbol, TokenKind};

use crate::audit::finding::hash;
use crate::audit::{Difference, Parting};
use crate::{RulePair, Site};

/// The smallest thing that an author would change to be rid of some findings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Root {
    /// An alternative is written twice.
    Repeat(RulePair),
    /// Nothing says which of two rules takes an operand of this nonterminal.
    Operators(NonterminalId),
    /// A rule may end where a phrase of a nonterminal may go on.
    Ending(RuleId, NonterminalId),
    /// Two rules may end at one place.
    Rivals(RulePair),
    /// Sites are open, and hang from the conflicts that have the moves of this one. It is an index
    /// into `Automaton::conflicts`.
    Conflict(usize),
    /// The precedence of a token loses sentences.
    LostOn(TokenKind),
    /// The precedence of a rule loses sentences.
    LostBy(RuleId),
    /// The finding at this position is its own cause.
    Finding(usize),
}

impl Root {
    /// The root of a site that has a witness, and whose readings part.
    pub(in crate::audit) fn of(grammar: &Grammar, site: &Site) -> Option<(Self, Parting)> {
        let parting = Difference::of(site.witness()?).parting()?;
        let [one, other] = site.rules();
        let root = match (parting.moves, parting.contest()) {
            _ if one != other && grammar.rule(one).rhs == grammar.rule(other).rhs => {
                Self::Repeat(site.rules)
            }
            ([Move::Reduce(one), Move::Reduce(other)], _) => {
                Self::Rivals(RulePair::new(one, other))
            }
            (_, contest) => {
                let (rule, item) = contest?;
                match shared_operand(grammar, rule, item).filter(|_| parting.longer.is_some()) {
                    Some(operand) => Self::Operators(operand),
                    None => Self::Ending(rule, grammar.rule(item.rule).lhs),
                }
            }
        };
        Some((root, parting))
    }

    /// An id that depends on the text of the rules alone, where the root names any.
    pub(super) fn id(self, grammar: &Grammar) -> Option<SiteId> {
        let print = |rule| grammar.rule(rule).fingerprint;
        let named = |kind, symbol| hash([kind, grammar.spelling(symbol)].into_iter());
        let kind = |kind| hash([kind].into_iter());
        let both = |pair: RulePair| pair.rules().map(print).into_iter().fold(0, u64::wrapping_add);
        Some(match self {
            Self::Repeat(pair) => SiteId::of(kind("repeat"), both(pair)),
            Self::Rivals(pair) => SiteId::of(kind("rivals"), both(pair)),
            Self::Operators(id) => SiteId::of(named("operators", Symbol::Nonterminal(id)), 0),
            Self::Ending(rule, id) => {
                SiteId::of(named("ending", Symbol::Nonterminal(id)), print(rule))
            }
            Self::LostOn(token) => SiteId::of(named("lost", Symbol::Token(token)), 0),
            Self::LostBy(rule) => SiteId::of(kind("lost"), print(rule)),
            Self::Conflict(_) | Self::Finding(_) => return None,
        })
    }
}

/// The nonterminal that ends a rule and begins an item that has read no more, if both read as
/// operators: each has something else beside the operand.
pub(in crate::audit) fn shared_operand(
    grammar: &Grammar,
    rule: RuleId,
    item: Item,
) -> Option<NonterminalId> {
    match (&grammar.rule(rule).rhs[..], &grammar.rule(item.rule).rhs[..]) {
        (&[_, .., last], &[first @ Symbol::Nonterminal(operand), _, ..]) if item.dot == 1 => {
            (first == last).then_some(operand)
        }
        _ => None,
    }
}
