//! Judges each `%dprec` and `%merge` against the sites.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use onetree_generator::grammar::{Grammar, Rule};
use onetree_generator::graph::UnionFind;
use onetree_runtime::{Declarations, Handling, NonterminalId, RuleId, SiteId, Span};

use super::causes::shortest_first;
use super::finding::Topic;
use super::{Difference, Finding, Problem, Severity};
use crate::{Site, Status};

/// The two kinds of declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Directive {
    /// `%dprec N`.
    Dprec,
    /// `%merge <f>`.
    Merge,
}

/// One `%dprec` or `%merge` in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Declaration {
    /// Its rule, which may be one that no sentence uses.
    pub rule: RuleId,
    /// The left side of its rule.
    pub nonterminal: NonterminalId,
    /// Which of the two it is.
    pub directive: Directive,
    /// Where it stands.
    pub span: Span,
    /// What a baseline knows it by.
    id: SiteId,
}

/// Why the declarations on a site's rules do not decide it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// A rule meets itself, and has a `%dprec` but no `%merge`.
    AgainstItself,
    /// The ranks are equal, and there is no `%merge`.
    EqualRanks,
    /// Only one of the rules has this declaration.
    OneSided(Directive),
    /// The rules name different merge functions.
    DifferentFunctions,
}

impl Flaw {
    /// The flaw of two different rules that do not handle each other, if either declares anything.
    fn between(one: Declarations, other: Declarations) -> Option<Self> {
        Some(match (one.merge, other.merge) {
            _ if one.dprec != other.dprec => Self::OneSided(Directive::Dprec),
            (Some(_), Some(_)) => Self::DifferentFunctions,
            (Some(_), None) | (None, Some(_)) => Self::OneSided(Directive::Merge),
            (None, None) => one.dprec.map(|_| Self::EqualRanks)?,
        })
    }
}

fn declared(id: RuleId, rule: &Rule) -> impl Iterator<Item = Declaration> {
    let kinds = [
        (Directive::Dprec, Topic::Dprec, rule.dprec_span),
        (Directive::Merge, Topic::Merge, rule.merge_span),
    ];
    kinds.into_iter().filter_map(move |(directive, topic, span)| {
        let (nonterminal, span) = (rule.lhs, span?);
        Some(Declaration { rule: id, nonterminal, directive, span, id: topic.id(rule.fingerprint) })
    })
}

/// The finding for an unhandled site whose rules declare something.
pub(super) fn insufficient(grammar: &Grammar, index: usize, site: &Site) -> Option<Finding> {
    let [one, other] = site.rules();
    let mut declarations: Vec<_> = declared(one, grammar.rule(one)).collect();
    let flaw = if one == other {
        Flaw::AgainstItself
    } else {
        declarations.extend(declared(other, grammar.rule(other)));
        Flaw::between(grammar.rule(one).declarations, grammar.rule(other).declarations)?
    };
    Some(Finding {
        span: declarations.first()?.span,
        problem: Problem::Insufficient { site: index, flaw, declarations },
        ..Finding::ambiguity(grammar, index, site)
    })
}

/// The findings for declarations that never apply: misplaced where their rule is involved in an
/// ambiguity elsewhere, and else useless, unless they are already known to be insufficient.
pub(super) fn idle(grammar: &Grammar, sites: &[Site]) -> Vec<Finding> {
    let involvements = involvements(grammar, sites);
    let unhandled = sites.iter().filter(|site| site.handled_by.is_none());
    let attempted: HashSet<_> = unhandled.clone().flat_map(Site::rules).collect();
    let shown = unhandled.filter(|site| site.status != Status::Possible);
    let rightly_placed: HashSet<_> = shown.flat_map(Site::rules).collect();
    let uses = uses(grammar, sites, &attempted);

    let mut batches = BTreeMap::<_, (Vec<Declaration>, Vec<usize>)>::new();
    let rules = grammar.rules().iter().chain(grammar.useless_rules()).enumerate();
    let all = Vec::from_iter(rules.flat_map(|(index, rule)| declared(RuleId::new(index), rule)));
    // In EBNF one text may stand for several rules, and is idle only if it is so on each.
    let is_at_work = |it: &&Declaration| {
        let is_needed = matches!(uses.get(&(it.rule, it.directive)), Some(Use::Needed));
        is_needed || rightly_placed.contains(&it.rule)
    };
    let at_work: HashSet<_> = all.iter().filter(is_at_work).map(|it| it.span).collect();
    let in_doubt = all.iter().filter(|it| attempted.contains(&it.rule));
    let in_doubt: HashSet<_> = in_doubt.map(|it| it.span).collect();
    for &declaration in all.iter().filter(|it| !at_work.contains(&it.span)) {
        let Declaration { rule, directive, nonterminal, span, .. } = declaration;
        let involved = match uses.get(&(rule, directive)) {
            Some(_) => &[],
            None => involvements.get(&rule).map_or(&[][..], Vec::as_slice),
        };
        if !involved.is_empty() || !in_doubt.contains(&span) {
            let homes = distinct(involved.iter().map(|&index| sites[index].nonterminal));
            let (declarations, sites) = batches.entry((nonterminal, homes)).or_default();
            declarations.push(declaration);
            sites.extend(involved);
        }
    }
    let finding = |(declarations, involved)| batch(declarations, involved, sites);
    batches.into_values().map(finding).collect()
}

fn batch(mut declarations: Vec<Declaration>, involved: Vec<usize>, all: &[Site]) -> Finding {
    declarations.sort_by_key(|declaration| declaration.span);
    let rules = distinct(declarations.iter().map(|declaration| declaration.rule));
    let ids = declarations.iter().map(|declaration| declaration.id).collect();
    let span = declarations[0].span;
    let (problem, severity) = if involved.is_empty() {
        (Problem::Useless { declarations }, Severity::Warning)
    } else {
        let sites = shortest_first(all, distinct(involved));
        let mut seen = HashSet::new();
        let homes = sites.iter().map(|&index| all[index].nonterminal);
        let belongs_at = homes.filter(|&home| seen.insert(home)).collect();
        (Problem::Misplaced { declarations, sites, belongs_at }, Severity::Error)
    };
    Finding { problem, severity, rules, span, ids }
}

/// How handled sites depend on a declaration.
enum Use {
    Needed,
    /// A rank that decides nothing, but that can go only with those of the rules it merges with.
    Tied,
}

fn uses(
    grammar: &Grammar,
    sites: &[Site],
    attempted: &HashSet<RuleId>,
) -> HashMap<(RuleId, Directive), Use> {
    let handled = |by| sites.iter().filter(move |site| site.handled_by == Some(by));
    let ranked = || handled(Handling::Dprec).flat_map(Site::rules);
    // Only rules of equal rank merge, so a rank that stays on one of them is needed by all.
    let classes = merge_classes(grammar, sites);
    let staying = ranked().chain(attempted.iter().copied());
    let staying: HashSet<_> = staying.map(|rule| classes[rule.index()]).collect();
    let mut uses = HashMap::new();
    for rules @ [one, other] in handled(Handling::Merge).map(Site::rules) {
        for rule in rules {
            uses.insert((rule, Directive::Merge), Use::Needed);
            if one != other {
                let stays = staying.contains(&classes[rule.index()]);
                uses.insert((rule, Directive::Dprec), if stays { Use::Needed } else { Use::Tied });
            }
        }
    }
    uses.extend(ranked().map(|rule| ((rule, Directive::Dprec), Use::Needed)));
    uses
}

/// For each rule, a number that it shares with the rules that it merges with, however indirectly.
/// They all have the same declarations, and must keep them the same.
fn merge_classes(grammar: &Grammar, sites: &[Site]) -> Vec<usize> {
    let mut classes = UnionFind::new(grammar.rules().len());
    for site in sites.iter().filter(|site| site.handled_by == Some(Handling::Merge)) {
        classes.union(site.rules()[0].index(), site.rules()[1].index());
    }
    classes.into_labeling()
}

/// For each rule, the proven, unhandled sites of other nonterminals in whose witness it builds a
/// phrase that only one reading has.
fn involvements(grammar: &Grammar, sites: &[Site]) -> HashMap<RuleId, Vec<usize>> {
    let mut involvements = HashMap::<_, Vec<_>>::new();
    for (index, site) in sites.iter().enumerate() {
        if let (Status::Proven, None, Some(witness)) = (site.status, site.handled_by, &site.witness)
        {
            for rule in distinct(Difference::of(witness).rules()) {
                if grammar.rule(rule).lhs != site.nonterminal {
                    involvements.entry(rule).or_default().push(index);
                }
            }
        }
    }
    involvements
}

pub(super) fn distinct<T: Ord>(values: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_unstable();
    values.dedup();
    values
}
