//! Counts alarms without listing them, since a phrase that many rules match has one for each pair.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::forest::store::{Decision, Ref, Scope};
use crate::forest::tree::Source;
use crate::{Declarations, RuleId};

/// How a rule takes part in the nodes of one range of the input.
#[derive(Default)]
struct Membership {
    nodes: Vec<usize>,
    alarms_alone: bool,
}

impl Source<'_> {
    /// One for each site and range.
    pub(super) fn alarm_count(self, root: Ref) -> usize {
        if !self.store.may_alarm {
            return 0;
        }
        // A phrase has a node for each state in which it starts, and those may share rules.
        let mut ranges: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for node in self.store.packed_phrases(&[root], Scope::Kept) {
            if matches!(self.store.decision(node), Decision::Open | Decision::Looping) {
                let phrase = self.store.nodes.get(node);
                ranges.entry((phrase.start, phrase.end)).or_default().push(node);
            }
        }
        ranges.values().map(|nodes| self.alarms_among(nodes)).fold(0, usize::saturating_add)
    }

    fn alarms_among(self, nodes: &[usize]) -> usize {
        let declarations = |rule: RuleId| self.tables.data().declarations(rule);
        let alarms = |node: usize, one: Declarations, other: Declarations| {
            self.store.decision(node) == Decision::Looping || one.against(other).is_none()
        };
        let mut rules: BTreeMap<RuleId, Membership> = BTreeMap::new();
        for &node in nodes {
            for (rule, splits) in self.rules_at(node, Scope::Kept) {
                let (member, own) = (rules.entry(rule).or_default(), declarations(rule));
                member.nodes.push(node);
                member.alarms_alone |= splits && alarms(node, own, own);
            }
        }
        let mut total = rules.values().filter(|member| member.alarms_alone).count();
        // Rules with the same nodes and declarations are alike to every other, and are counted together.
        let mut classes: Vec<(&[usize], Declarations, usize)> = Vec::new();
        for (&rule, Membership { nodes, .. }) in &rules {
            let own = declarations(rule);
            for &(others, theirs, size) in &classes {
                let meets = |node: &usize| others.contains(node) && alarms(*node, own, theirs);
                total = total.saturating_add(if nodes.iter().any(meets) { size } else { 0 });
            }
            match classes.iter_mut().find(|class| (class.0, class.1) == (nodes, own)) {
                Some((.., size)) => *size += 1,
                None => classes.push((nodes, own, 1)),
            }
        }
        total
    }
}
