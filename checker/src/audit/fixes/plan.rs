//! What some fixes change in a grammar, apart from how it is written.

use std::collections::{BTreeMap, BTreeSet};

use onetree_generator::grammar::{Grammar, Origin, Rule};
use onetree_generator::lr::Move;
use onetree_runtime::{Declarations, Merge, RuleId, TokenKind};

use super::Edit;
use super::ladder::{Ladder, Name};
use crate::audit::Directive;

/// How `%dprec` or `%merge` is to decide a site.
#[derive(Clone, Copy, Debug)]
pub(super) struct Want {
    /// The rule that is to win, and then the other.
    pub(super) rules: [RuleId; 2],
    /// The function to use if both rules can have it.
    pub(super) merge: Option<Merge>,
}

/// Rules and tokens have their numbers in the grammar as its author wrote it.
#[derive(Clone, Debug, Default)]
pub(super) struct Plan {
    /// The earlier ones prevail.
    pub(super) wants: Vec<Want>,
    /// What the wants come to.
    pub(super) declarations: BTreeMap<RuleId, Declarations>,
    /// Declarations that never apply, and go.
    pub(super) strays: BTreeSet<(RuleId, Directive)>,
    /// What is added to the weights of rules.
    pub(super) weights: BTreeMap<RuleId, i32>,
    pub(super) precs: BTreeMap<RuleId, Name>,
    /// The tokens that are added to the `%not-before` of rules.
    pub(super) not_before: BTreeMap<RuleId, BTreeSet<TokenKind>>,
    pub(super) ladder: Ladder,
    pub(super) deleted: BTreeSet<RuleId>,
    /// The `%expect`s that held, with their new numbers.
    pub(super) expectations: Vec<Edit>,
}

/// A rule, which may be one that no sentence uses.
pub(super) fn any_rule(grammar: &Grammar, id: RuleId) -> &Rule {
    let useless = || &grammar.useless_rules()[id.index() - grammar.rules().len()];
    grammar.rules().get(id.index()).unwrap_or_else(useless)
}

/// Whether a rule has a text of its own. Ranks are worked out for single rules, so one that is put
/// on a shared text would act on other rules unseen.
pub(super) fn stands_alone(grammar: &Grammar, id: RuleId) -> bool {
    any_rule(grammar, id).origin == Origin::Written
}

impl Plan {
    /// The plan that changes nothing.
    pub(super) fn new(ladder: Ladder) -> Self {
        Self {
            wants: Vec::new(),
            declarations: BTreeMap::new(),
            strays: BTreeSet::new(),
            weights: BTreeMap::new(),
            precs: BTreeMap::new(),
            not_before: BTreeMap::new(),
            ladder,
            deleted: BTreeSet::new(),
            expectations: Vec::new(),
        }
    }

    /// Takes out some declarations, but for those that other rules share.
    pub(super) fn discard(
        &mut self,
        grammar: &Grammar,
        strays: impl IntoIterator<Item = (RuleId, Directive)>,
    ) {
        self.strays.extend(strays.into_iter().filter(|&(rule, _)| stands_alone(grammar, rule)));
    }

    /// What the author declared on a rule, without the strays.
    pub(super) fn kept(&self, grammar: &Grammar, rule: RuleId) -> Declarations {
        let stays = |directive| !self.strays.contains(&(rule, directive));
        let Declarations { dprec, merge } = any_rule(grammar, rule).declarations;
        Declarations {
            dprec: dprec.filter(|_| stays(Directive::Dprec)),
            merge: merge.filter(|_| stays(Directive::Merge)),
        }
    }

    pub(super) fn declared(&self, grammar: &Grammar, rule: RuleId) -> Declarations {
        self.declarations.get(&rule).copied().unwrap_or_else(|| self.kept(grammar, rule))
    }

    /// What a rule takes its precedence from.
    pub(super) fn prec(&self, grammar: &Grammar, rule: RuleId) -> Option<Name> {
        self.precs.get(&rule).cloned().or(grammar.rule(rule).precedence_token.map(Name::Token))
    }

    pub(super) fn rule_level(&self, grammar: &Grammar, rule: RuleId) -> Option<usize> {
        self.ladder.level(grammar, &self.prec(grammar, rule)?)
    }

    pub(super) fn token_level(&self, grammar: &Grammar, token: TokenKind) -> Option<usize> {
        self.ladder.level(grammar, &Name::Token(token))
    }

    /// The move that precedence leaves of reducing a rule and shifting a token, if it leaves one.
    pub(super) fn ruling(&self, grammar: &Grammar, rule: RuleId, token: TokenKind) -> Option<Move> {
        let levels = [self.rule_level(grammar, rule)?, self.token_level(grammar, token)?];
        self.ladder.ruling(rule, levels)
    }

    /// The rules that it may change, in order.
    pub(super) fn rules(&self) -> BTreeSet<RuleId> {
        let annotated = self.declarations.keys().chain(self.weights.keys());
        let annotated = annotated.chain(self.precs.keys()).chain(self.not_before.keys());
        annotated.copied().chain(self.strays.iter().map(|&(rule, _)| rule)).collect()
    }
}
