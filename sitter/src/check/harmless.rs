//! Proves of some sites that their readings differ only in hidden nodes.

use fixedbitset::FixedBitSet;
use hashbrown::HashSet;
use onetree_checker::Site;
use onetree_runtime::{NonterminalId, RuleId, Symbol};

use crate::language::Language;
use crate::syntax::{Child, Syntax, nonterminal};

/// The sites that are neither handled nor harmless.
pub(super) fn others<'a>(language: &Language, sites: &'a [Site]) -> Vec<&'a Site> {
    let syntax = &language.syntax;
    let judge =
        Judge { language, rules: syntax.rules_by_lhs(), are_flat: flat_nonterminals(syntax) };
    sites
        .iter()
        .filter(|site| site.handled_by().is_none() && !judge.is_harmless(site.rules()))
        .collect()
}

struct Judge<'a> {
    language: &'a Language,
    rules: Vec<Vec<RuleId>>,
    are_flat: FixedBitSet,
}

impl Judge<'_> {
    /// Each reading is a chain of hidden unit productions above some other production. The site is
    /// harmless if any two of those look the same, or never match the same tokens. What differs
    /// further down is a site of its own.
    fn is_harmless(&self, [one, other]: [RuleId; 2]) -> bool {
        let syntax = &self.language.syntax;
        let is_plain = |it: Child| {
            it.alias.is_none() && it.field.is_none() && syntax.kind(it.symbol).is_none()
        };
        let [ours, theirs] = [one, other].map(|rule| self.under_units(rule, is_plain));
        let look_same = |own: RuleId, rival: RuleId| {
            let [mine, yours] =
                [own, rival].map(|it| syntax.production(it).steps.iter().map(|it| it.child));
            let has_one_split = syntax.production(own).nonterminals().count() <= 1;
            (own == rival && one != other)
                || (has_one_split && mine.eq(yours))
                || [own, rival].iter().all(|&it| is_flat(syntax, it, &self.are_flat))
        };
        ours.iter()
            .all(|&own| theirs.iter().all(|&it| look_same(own, it) || !self.may_overlap([own, it])))
    }

    /// By their first tokens, and by whether they have more than one.
    fn may_overlap(&self, rules: [RuleId; 2]) -> bool {
        let Language { syntax, cores, .. } = self.language;
        let [Some(one), Some(other)] = rules.map(|it| syntax.production(it).symbols().next())
        else {
            return true;
        };
        let begin_alike = match one {
            Symbol::Token(kind) => cores.can_begin(other, kind),
            Symbol::Nonterminal(id) => cores.first(id).any(|kind| cores.can_begin(other, kind)),
        };
        let can_be = |rule, is_short: bool| {
            let bottoms = self.under_units(rule, |_| true);
            bottoms.into_iter().any(|it| (syntax.production(it).steps.len() == 1) == is_short)
        };
        begin_alike
            && [true, false]
                .into_iter()
                .any(|is_short| rules.iter().all(|&it| can_be(it, is_short)))
    }

    /// The productions at which the chains of unit productions from one end, passing some children.
    fn under_units(&self, top: RuleId, passes: impl Fn(Child) -> bool) -> Vec<RuleId> {
        let (mut bottoms, mut pending, mut seen) = (Vec::new(), vec![top], HashSet::new());
        while let Some(rule) = pending.pop() {
            let only = match &self.language.syntax.production(rule).steps[..] {
                [only] if passes(only.child) => nonterminal(only.child.symbol),
                _ => None,
            };
            match only {
                Some(id) if seen.insert(id) => pending.extend(&self.rules[id.index()]),
                Some(_) => {}
                None => bottoms.push(rule),
            }
        }
        bottoms
    }
}

/// Whether all that can be seen under a production is its tokens, under their own names.
fn is_flat(syntax: &Syntax, rule: RuleId, are_flat: &FixedBitSet) -> bool {
    syntax.production(rule).steps.iter().all(|step| {
        let is_seen =
            |id: NonterminalId| syntax.variable(id).kind.is_some() || !are_flat[id.index()];
        step.child.alias.is_none()
            && step.child.field.is_none()
            && !matches!(step.child.symbol, Symbol::Nonterminal(id) if is_seen(id))
    })
}

fn flat_nonterminals(syntax: &Syntax) -> FixedBitSet {
    let mut are_flat = FixedBitSet::with_capacity(syntax.variables.len());
    are_flat.insert_range(..);
    let mut users = vec![Vec::new(); syntax.variables.len()];
    for production in &syntax.productions {
        production.nonterminals().for_each(|id| users[id.index()].push(production.lhs));
    }
    let marked = syntax.rule_ids().filter(|&rule| !is_flat(syntax, rule, &are_flat));
    let mut pending: Vec<_> = marked.map(|rule| syntax.production(rule).lhs).collect();
    while let Some(id) = pending.pop() {
        are_flat.remove(id.index());
        pending.append(&mut users[id.index()]);
    }
    are_flat
}
