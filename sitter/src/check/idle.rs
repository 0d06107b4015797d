//! Declarations that provably do nothing.

use hashbrown::{HashMap, HashSet};
use onetree_checker::Site;
use onetree_checker::audit::Code;
use onetree_runtime::{RuleId, Symbol};

use super::findings::{Finding, Topic};
use crate::language::{Anchor, Language, Subject};
use crate::syntax::{Entry, START, Syntax, WrittenDynamic};
use crate::tables::{Counts, Entries};

const STILL_RANKS: &str = "it can still rank the stacks when tree-sitter has more than six, or \
                           recovers from an error";

/// The entries of `conflicts` that no fork needs.
pub(super) fn entries(language: &Language, entries: &Entries) -> Vec<Finding> {
    let all = language.syntax.entries.iter().zip(&entries.are_needed);
    let finding = |(entry, _): (&Entry, _)| {
        let about = language.listed(&entry.symbols);
        let message = format!("the entry `{about}` of `conflicts` is not needed");
        Finding {
            anchors: vec![language.entry_anchor(entry, "no conflict is between just these rules")],
            help: vec![
                "remove it, so that it does not hide a conflict that comes later".to_owned(),
            ],
            ..Finding::new(Code::UselessDeclaration, (Topic::IdleEntry, about), message)
        }
    };
    all.filter(|(_, is_needed)| !**is_needed).map(finding).collect()
}

/// Each `prec.dynamic` that is ignored or decides nothing. `sites` are all that can occur, if the
/// checker could list them.
pub(super) fn dynamics(language: &Language, sites: Option<&[Site]>) -> Vec<Finding> {
    let syntax = &language.syntax;
    let at_stake = sites.map(|sites| under(syntax, sites.iter().flat_map(Site::rules)));
    let mut holders = HashMap::<_, Vec<RuleId>>::new();
    for rule in syntax.rule_ids().filter(|&it| syntax.production(it).dynamic.value != 0) {
        holders.entry(syntax.production(rule).dynamic.place.0).or_default().push(rule);
    }
    let finding = |written: &WrittenDynamic| {
        let own = holders.get(&written.dynamic.place.0).map_or(&[][..], Vec::as_slice);
        let ignored = why_ignored(language, written, own);
        let idle = || why_idle(syntax, own, at_stake.as_ref());
        let (fault, reason) =
            ignored.map(|it| ("is ignored", it)).or_else(|| Some(("decides nothing", idle()?)))?;
        let (rule, value) = (syntax.names.get(written.rule), written.dynamic.value);
        let subject = Subject::Dynamic(rule.to_owned(), value);
        let about = format!("`prec.dynamic({value})` in `{rule}`");
        let message = format!("{about} {fault}");
        Some(Finding {
            anchors: vec![Anchor {
                subject,
                span: written.dynamic.place.0,
                remark: reason.to_owned(),
            }],
            help: Vec::from_iter(ignored.is_none().then(|| STILL_RANKS.to_owned())),
            ..Finding::new(Code::UselessDeclaration, (Topic::IdleDynamic, about), message)
        })
    };
    let mut seen = HashSet::new();
    syntax.dynamics.iter().filter_map(finding).filter(|it| seen.insert(it.id)).collect()
}

fn why_ignored(
    language: &Language,
    written: &WrittenDynamic,
    own: &[RuleId],
) -> Option<&'static str> {
    let syntax = &language.syntax;
    if written.is_in_token {
        return Some("it has no effect inside a token");
    }
    if own.is_empty() {
        // Equal productions are one, which keeps the place of the first.
        let has_twin = syntax.dynamics.iter().any(|it| {
            it.dynamic == written.dynamic
                && it.dynamic.place.0 != written.dynamic.place.0
                && it.rule == written.rule
        });
        let is_outdone = syntax.rule_ids().any(|rule| {
            syntax.owner(rule) == written.rule
                && syntax.production(rule).dynamic.value.unsigned_abs()
                    > written.dynamic.value.unsigned_abs()
        });
        return (written.is_reached && is_outdone && !has_twin)
            .then_some("a production keeps only its `prec.dynamic` of greatest magnitude");
    }
    own.iter().all(|rule| language.scores.counts[rule.index()] == Counts::Never).then(|| {
        match syntax.production(own[0]).lhs {
            START => "tree-sitter builds the root anew, without its score",
            _ => "tree-sitter skips a hidden rule with one child, and its score with it",
        }
    })
}

fn why_idle(
    syntax: &Syntax,
    own: &[RuleId],
    at_stake: Option<&HashSet<RuleId>>,
) -> Option<&'static str> {
    let first = syntax.production(*own.first()?);
    if at_stake.is_some_and(|rules| !own.iter().any(|rule| rules.contains(rule))) {
        return Some("no phrase with two readings can hold it");
    }
    // A token that stands once in each of these productions, and nowhere else, counts their uses.
    let counts_them = |token: Symbol| {
        let uses = |rule| syntax.production(rule).symbols().filter(|&it| it == token).count();
        syntax.rule_ids().all(|rule| uses(rule) == usize::from(own.contains(&rule)))
    };
    // A keyword can also be read as the word, and any token as several shorter ones.
    let is_word = |kind| syntax.names.get(syntax.token(kind).name).starts_with(char::is_alphabetic);
    let mut tokens =
        first.symbols().filter(|it| matches!(*it, Symbol::Token(kind) if !is_word(kind)));
    tokens.any(counts_them).then_some("all readings of the same tokens use it equally often")
}

/// Some productions, and all that can stand under them.
fn under(syntax: &Syntax, tops: impl Iterator<Item = RuleId>) -> HashSet<RuleId> {
    let mut rules = syntax.rules_by_lhs();
    let mut found: HashSet<_> = tops.collect();
    let mut pending: Vec<_> = found.iter().copied().collect();
    while let Some(rule) = pending.pop() {
        found.insert(rule);
        syntax
            .production(rule)
            .nonterminals()
            .for_each(|id| pending.append(&mut rules[id.index()]));
    }
    found
}
