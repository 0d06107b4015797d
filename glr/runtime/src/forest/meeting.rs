//! The sites that occur in a forest.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::cmp::Reverse;
use core::ops::Range;

use crate::forest::store::{Decision, Ref, Scope};
use crate::forest::tree::Source;
use crate::{Alarm, NonterminalId, RuleId, Tree};

/// Pairs are quadratic in the rules, so a phrase that hundreds of rules match lists only so many.
const PAIRS_AT_A_NODE: usize = 10_000;

/// One site at one range of the input.
#[derive(Clone, Debug)]
pub struct Meeting {
    /// The two rules, the lower first.
    pub rules: [RuleId; 2],
    /// The positions of the phrase's tokens.
    pub tokens: Range<usize>,
    /// Whether the phrase is part of a reading that survives.
    pub survives: bool,
    /// Whether it raises an alarm.
    pub alarms: bool,
    node: usize,
}

impl Source<'_> {
    /// The meetings under `roots` that raise an alarm.
    pub(crate) fn alarming(self, roots: &[Ref]) -> Vec<Meeting> {
        if self.store.may_alarm { self.meetings(roots, Scope::Kept) } else { Vec::new() }
    }

    /// All meetings, or for [`Scope::Kept`] those that raise an alarm.
    pub(super) fn meetings(self, roots: &[Ref], scope: Scope) -> Vec<Meeting> {
        let packed = |scope| self.store.packed_phrases(roots, scope);
        let nodes = packed(scope);
        let mut surviving = if scope == Scope::Kept { nodes.clone() } else { packed(Scope::Kept) };
        surviving.sort_unstable();

        let mut meetings = Vec::new();
        for node in nodes {
            let survives = surviving.binary_search(&node).is_ok();
            let decision = self.store.decision(node);
            let is_open = survives && matches!(decision, Decision::Open | Decision::Looping);
            if scope == Scope::Kept && !is_open {
                continue;
            }
            let kept = self.pairs(node, Scope::Kept);
            let mut others = if scope == Scope::All { self.pairs(node, scope) } else { Vec::new() };
            others.retain(|rules| kept.binary_search(rules).is_err());
            let tokens =
                self.store.nodes.get(node).start as usize..self.store.nodes.get(node).end as usize;
            for (index, &rules) in kept.iter().chain(&others).enumerate() {
                let [one, other] = rules.map(|rule| self.tables.data().declarations(rule));
                let unhandled = decision == Decision::Looping || one.against(other).is_none();
                let alarms = is_open && unhandled && index < kept.len();
                if alarms || scope == Scope::All {
                    meetings.push(Meeting {
                        rules,
                        tokens: tokens.clone(),
                        survives,
                        alarms,
                        node,
                    });
                }
            }
        }
        outermost_first(distinct(meetings))
    }

    /// The rules of a node's readings, each with whether it splits the phrase in several ways.
    pub(super) fn rules_at(self, node: usize, scope: Scope) -> BTreeMap<RuleId, bool> {
        let mut splits = BTreeMap::new();
        for alt in self.store.alts(node, scope).each() {
            let entry = splits.entry(alt.rule).and_modify(|splits| *splits = true);
            entry.or_insert_with(|| self.store.splits_again(alt, scope));
        }
        splits
    }

    /// The pairs of rules that meet at a node, sorted. It stops early only after those of the first
    /// rule, which include an unhandled pair if there is any.
    fn pairs(self, node: usize, scope: Scope) -> Vec<[RuleId; 2]> {
        let mut splits = self.rules_at(node, scope);
        let mut pairs = Vec::new();
        while let Some((rule, itself)) =
            splits.pop_first().filter(|_| pairs.len() < PAIRS_AT_A_NODE)
        {
            pairs.extend(itself.then_some([rule, rule]));
            pairs.extend(splits.keys().map(|&other| [rule, other]));
        }
        pairs
    }

    pub(super) fn readings(self, meeting: &Meeting) -> [Tree; 2] {
        let [one, other] = meeting.rules;
        let tokens = meeting.tokens.start as u32..meeting.tokens.end as u32;
        // An alarm shows two that tie, not a lighter split of one of their rules.
        let scope = if meeting.alarms { Scope::Kept } else { Scope::All };
        [(one, 0), (other, usize::from(one == other))].map(|(rule, split)| {
            let mut readings = self.store.readings(meeting.node, scope).by_rule(rule);
            let (_, children) = readings.nth(split).expect("a meeting has two readings");
            self.reading(tokens.clone(), rule, &children)
        })
    }

    pub(crate) fn alarm(self, meeting: &Meeting, start: NonterminalId) -> Alarm {
        Alarm {
            tables: self.tables.clone(),
            rules: meeting.rules,
            readings: self.readings(meeting),
            start,
            lookahead: self.store.token(meeting.tokens.end).kind,
        }
    }
}

/// Keeps the gravest meeting of each site and range, and the order. A phrase has a node for each
/// state in which it starts.
fn distinct(meetings: Vec<Meeting>) -> Vec<Meeting> {
    let key = |meeting: &Meeting| (meeting.tokens.start, meeting.tokens.end, meeting.rules);
    let mut numbered: Vec<(usize, Meeting)> = meetings.into_iter().enumerate().collect();
    numbered.sort_by_key(|(_, meeting)| (key(meeting), !meeting.alarms, !meeting.survives));
    numbered.dedup_by_key(|(_, meeting)| key(meeting));
    numbered.sort_unstable_by_key(|&(number, _)| number);
    numbered.into_iter().map(|(_, meeting)| meeting).collect()
}

/// Sorts by how deeply the ranges nest, then by place. Equal ranges keep their order.
fn outermost_first(mut meetings: Vec<Meeting>) -> Vec<Meeting> {
    meetings.sort_by_key(|meeting| (meeting.tokens.start, Reverse(meeting.tokens.end)));
    // The furthest end so far at each depth, which never rises with the depth.
    let mut ends: Vec<usize> = Vec::new();
    let mut nested: Vec<(usize, Meeting)> = Vec::with_capacity(meetings.len());
    for meeting in meetings {
        let depth = match nested.last() {
            Some((depth, last)) if last.tokens == meeting.tokens => *depth,
            _ => ends.partition_point(|&end| end >= meeting.tokens.end),
        };
        match ends.get_mut(depth) {
            Some(end) => *end = meeting.tokens.end,
            None => ends.push(meeting.tokens.end),
        }
        nested.push((depth, meeting));
    }
    nested.sort_by_key(|&(depth, _)| depth);
    nested.into_iter().map(|(_, meeting)| meeting).collect()
}
