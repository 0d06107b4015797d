//! Finds the `%dprec` and `%merge` that decide some sites, and leave the handled ones as they are.
//!
//! Only the two top rules of a site matter to these declarations, so no trial is needed.

use std::collections::BTreeMap;
use std::num::NonZeroU32;

use fixedbitset::FixedBitSet;
use onetree_generator::grammar::Grammar;
use onetree_runtime::{Declarations, Handling, Merge, NonterminalId, RuleId};

use super::plan::{Plan, Want, stands_alone};
use super::spelling::Spelling;
use crate::Site;
use crate::audit::declarations::distinct;

/// The highest rank that Bison reads.
const MAX_RANK: u32 = i32::MAX as u32;

/// How the ranks of some rules of one nonterminal compare. Rules that merge have equal ranks.
struct Order {
    rules: Vec<RuleId>,
    /// For each rule, those whose rank is at most its own.
    at_most: Vec<FixedBitSet>,
    functions: Vec<Option<Merge>>,
}

/// Works out a plan's declarations anew from its wants.
pub(super) fn solve(grammar: &Grammar, sites: &[Site], plan: &mut Plan) -> Option<()> {
    let mut wants = BTreeMap::<NonterminalId, (Vec<Want>, Vec<&Site>)>::new();
    for &want in &plan.wants {
        wants.entry(grammar.rule(want.rules[0]).lhs).or_default().0.push(want);
    }
    for site in sites {
        if let Some((_, handled)) = wants.get_mut(&site.nonterminal)
            && matches!(site.handled_by, Some(Handling::Dprec | Handling::Merge))
        {
            handled.push(site);
        }
    }
    plan.declarations.clear();
    for (wants, handled) in wants.values() {
        let pairs = wants.iter().map(|want| want.rules).chain(handled.iter().map(|it| it.rules()));
        let mut order = Order::new(distinct(pairs.flatten()));
        for site in handled {
            let mut rules = site.rules();
            rules.sort_by_key(|&rule| std::cmp::Reverse(grammar.rule(rule).declarations.dprec));
            let merge = grammar.rule(rules[0]).declarations.merge;
            let merge = merge.filter(|_| site.handled_by == Some(Handling::Merge));
            order.grant(Want { rules, merge });
        }
        wants.iter().for_each(|&want| order.grant(want));
        let declarations = order.declarations(|rule| plan.kept(grammar, rule))?;
        let can_be_written = |&(rule, new): &(RuleId, Declarations)| {
            stands_alone(grammar, rule) || new == grammar.rule(rule).declarations
        };
        declarations.iter().all(can_be_written).then_some(())?;
        plan.declarations.extend(declarations);
    }
    Spelling { grammar, plan }.keeps_the_rules().then_some(())
}

impl Order {
    fn new(rules: Vec<RuleId>) -> Self {
        let only = |position| {
            let mut set = FixedBitSet::with_capacity(rules.len());
            set.insert(position);
            set
        };
        let at_most = (0..rules.len()).map(only).collect();
        Self { at_most, functions: vec![None; rules.len()], rules }
    }

    /// Decides a pair as it is wanted, unless what is granted already decides it otherwise.
    fn grant(&mut self, want: Want) {
        let position = |rule| self.rules.binary_search(&rule).expect("every rule is listed");
        let [winner, loser] = want.rules.map(position);
        let is_ordered = self.at_most[winner][loser] != self.at_most[loser][winner];
        let functions = [self.functions[winner], self.functions[loser]];
        let agree = functions[0] == functions[1] || functions.contains(&None);
        match want.merge.filter(|_| agree && !is_ordered) {
            Some(function) => {
                self.put_below(loser, winner);
                self.put_below(winner, loser);
                let function = functions[0].or(functions[1]).unwrap_or(function);
                for peer in self.at_most[winner].ones().filter(|&it| self.at_most[it][winner]) {
                    self.functions[peer] = Some(function);
                }
            }
            None if self.at_most[loser][winner] => {}
            None => self.put_below(loser, winner),
        }
    }

    fn put_below(&mut self, lower: usize, higher: usize) {
        if !self.at_most[higher][lower] {
            let below = self.at_most[lower].clone();
            self.at_most
                .iter_mut()
                .filter(|set| set[higher])
                .for_each(|set| set.union_with(&below));
        }
    }

    /// The least ranks that fit, where a rank that is `written` is not lowered.
    fn declarations(
        &self,
        written: impl Fn(RuleId) -> Declarations,
    ) -> Option<Vec<(RuleId, Declarations)>> {
        let count = self.rules.len();
        let is_below = |lower: usize, higher: usize| !self.at_most[lower][higher];
        let mut lowest_first = Vec::from_iter(0..count);
        lowest_first.sort_by_key(|&rule| self.at_most[rule].count_ones(..));
        let mut ranks = vec![0; count];
        for rule in lowest_first {
            let floor = |other: usize| match is_below(other, rule) {
                true => ranks[other] + 1,
                false => written(self.rules[other]).dprec.map_or(0, NonZeroU32::get),
            };
            let has_higher = (0..count).any(|it| self.at_most[it][rule] && is_below(rule, it));
            let rank = self.at_most[rule].ones().map(floor).fold(u32::from(has_higher), u32::max);
            ranks[rule] = Some(rank).filter(|&rank| rank <= MAX_RANK)?;
        }
        let declare = |(position, &rule): (usize, &RuleId)| {
            let merge = self.functions[position].or(written(rule).merge);
            (rule, Declarations { dprec: NonZeroU32::new(ranks[position]), merge })
        };
        Some(self.rules.iter().enumerate().map(declare).collect())
    }
}
