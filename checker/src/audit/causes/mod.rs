//! Gathers findings by what an author would change, so that a reader meets each cause once.

mod cover;
mod root;

use hashbrown::{HashMap, HashSet};
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Conflict, Move};
use onetree_runtime::{RuleId, SiteId};

use self::cover::greedy_cover;
pub use self::root::Root;
pub(super) use self::root::shared_operand;
use super::declarations::distinct;
use super::finding::hash;
use super::{Code, Difference, Finding, Fix, Problem};
use crate::{Site, Status};

/// Some findings that have one root.
#[derive(Clone, Debug)]
pub struct Cause {
    /// It depends on the text of the rules alone, and differs among a grammar's causes.
    pub id: SiteId,
    /// What the findings have in common.
    pub root: Root,
    /// Their positions in the list of findings. The first stands for them all.
    pub findings: Vec<usize>,
    /// The positions of its unhandled sites. The first has the example.
    pub sites: Vec<usize>,
    /// The ways to settle it, the best first.
    pub fixes: Vec<Fix>,
}

/// The causes of some findings, the worst first. They have no fixes yet.
pub fn causes(
    (grammar, automaton): (&Grammar, &Automaton),
    sites: &[Site],
    findings: &[Finding],
) -> Vec<Cause> {
    let own_site = |finding: &Finding| match finding.problem {
        Problem::Ambiguity { site } => Some(site),
        _ => None,
    };
    let unhandled = shortest_first(sites, findings.iter().filter_map(own_site));
    let has_open = unhandled.iter().any(|&site| sites[site].status == Status::Possible);
    let conflicts = if has_open { automaton.conflicts() } else { Vec::new() };
    let mut site_roots = shown_roots(grammar, sites, findings, &unhandled);
    site_roots.extend(open_roots(&conflicts, sites, &unhandled));
    let lost_roots = lost_roots(grammar, findings);

    let places: HashMap<_, _> = unhandled.iter().zip(0..).map(|(&site, at)| (site, at)).collect();
    let order = |&index: &usize| {
        let finding = &findings[index];
        let place = finding.sites().first().and_then(|site| places.get(site));
        let length = finding.sentence(sites).map(|sentence| sentence.tokens.len());
        let is_cycle = finding.code() == Code::Cycle;
        (!is_cycle, finding.severity, place.is_none(), place, finding.code(), length, finding.span)
    };
    let mut ordered = Vec::from_iter(0..findings.len());
    ordered.sort_by_cached_key(order);

    let (mut causes, mut positions) = (Vec::<Cause>::new(), HashMap::new());
    for index in ordered {
        let finding = &findings[index];
        let by_site = finding.sites().iter().find_map(|site| site_roots.get(site));
        let root = *by_site.or(lost_roots.get(&index)).unwrap_or(&Root::Finding(index));
        let position = *positions.entry(root).or_insert(causes.len());
        if position == causes.len() {
            let id = id(grammar, &conflicts, root, finding);
            causes.push(Cause { id, root, findings: vec![], sites: vec![], fixes: vec![] });
        }
        causes[position].findings.push(index);
        causes[position].sites.extend(own_site(finding));
    }
    // Among those that are equally grave, the order of the shortest witness breaks ties.
    causes.sort_by_key(|cause| {
        let lead = &findings[cause.findings[0]];
        let reach = std::cmp::Reverse(cause.sites.len().max(1));
        (lead.severity, lead.code() != Code::Cycle, cause.sites.is_empty(), lead.code(), reach)
    });
    make_ids_differ(&mut causes);
    causes
}

/// Some sites in the order of their status, and then of the length of their witness.
pub(super) fn shortest_first(
    sites: &[Site],
    chosen: impl IntoIterator<Item = usize>,
) -> Vec<usize> {
    let mut ordered = Vec::from_iter(chosen);
    ordered.sort_by_key(|&index| {
        let site = &sites[index];
        let witness = site.witness().map(|it| (it.stretch.len(), it.sentence.tokens.len()));
        (site.status, witness, index)
    });
    ordered
}

/// The roots of the sites that have a witness. One whose readings differ by a rule of a cycle
/// belongs to that cycle.
fn shown_roots(
    grammar: &Grammar,
    sites: &[Site],
    findings: &[Finding],
    chosen: &[usize],
) -> HashMap<usize, Root> {
    let cycles = findings.iter().enumerate().filter(|(_, finding)| finding.code() == Code::Cycle);
    let cycle_of: HashMap<RuleId, usize> =
        cycles.flat_map(|(index, it)| it.rules.iter().map(move |&rule| (rule, index))).collect();
    let root = |&index: &usize| {
        let site = &sites[index];
        let cycle = site.rules().iter().find_map(|rule| cycle_of.get(rule));
        let parted = Root::of(grammar, site).map(|(root, _)| root);
        let deeper =
            || Difference::of(site.witness()?).rules().find_map(|rule| cycle_of.get(&rule));
        let on_cycle = |&finding: &usize| Root::Finding(finding);
        site.witness()?;
        Some((index, cycle.map(on_cycle).or(parted).or_else(|| deeper().map(on_cycle))?))
    };
    chosen.iter().filter_map(root).collect()
}

/// The roots of the open sites. Conflicts with the same moves count as one.
fn open_roots(conflicts: &[Conflict], sites: &[Site], chosen: &[usize]) -> HashMap<usize, Root> {
    let mut firsts = HashMap::new();
    let alike: Vec<usize> =
        conflicts.iter().zip(0..).map(|(it, at)| *firsts.entry(&it.moves).or_insert(at)).collect();
    // Many sites share one list of conflicts, so each list is read once.
    let (mut groups, mut by_list) = (Vec::<Vec<usize>>::new(), HashMap::new());
    let mut memberships = Vec::new();
    for &site in chosen.iter().filter(|&&site| sites[site].status == Status::Possible) {
        let list = sites[site].conflicts();
        let group = *by_list.entry(std::ptr::from_ref(list)).or_insert(groups.len());
        if group == groups.len() {
            groups.push(Vec::new());
            let kinds = distinct(list.iter().map(|&conflict| alike[conflict]));
            memberships.extend(kinds.into_iter().map(|kind| (group, kind)));
        }
        groups[group].push(site);
    }
    let roots = spread(greedy_cover(memberships, |group| groups[group].len()), Root::Conflict);
    let of_group = |(group, root): (usize, Root)| groups[group].iter().map(move |&it| (it, root));
    roots.into_iter().flat_map(of_group).collect()
}

/// The roots of the lost sentences, by the positions of their findings.
fn lost_roots(grammar: &Grammar, findings: &[Finding]) -> HashMap<usize, Root> {
    let mut memberships = Vec::new();
    for (index, finding) in findings.iter().enumerate() {
        if let Problem::Lost(lost) = &finding.problem {
            let of_rules = finding.rules.iter().filter_map(|&it| grammar.rule(it).precedence_token);
            let tokens = distinct(of_rules.chain([lost.removal.token]));
            memberships.extend(tokens.into_iter().map(|token| (index, Root::LostOn(token))));
            memberships.extend(finding.rules.iter().map(|&rule| (index, Root::LostBy(rule))));
        }
    }
    spread(greedy_cover(memberships, |_| 1), |root| root)
}

fn spread<K: Copy>(cover: Vec<(K, Vec<usize>)>, root: impl Fn(K) -> Root) -> HashMap<usize, Root> {
    let members = |(key, members): (K, Vec<usize>)| members.into_iter().map(move |it| (it, key));
    cover.into_iter().flat_map(members).map(|(member, key)| (member, root(key))).collect()
}

fn id(grammar: &Grammar, conflicts: &[Conflict], root: Root, lead: &Finding) -> SiteId {
    if let Root::Conflict(conflict) = root {
        let print = |&made: &Move| match made {
            Move::Shift => 1,
            Move::Reduce(rule) => grammar.rule(rule).fingerprint,
        };
        let moves = conflicts[conflict].moves.iter().map(print).fold(0, u64::wrapping_add);
        return SiteId::of(hash(["conflict"].into_iter()), moves);
    }
    root.id(grammar).unwrap_or_else(|| {
        let own = lead.ids.iter().min().map(SiteId::to_string).unwrap_or_default();
        SiteId::of(hash([lead.code().name(), &own].into_iter()), 0)
    })
}

/// Code scanning shows only one of two results that have the same fingerprint.
fn make_ids_differ(causes: &mut [Cause]) {
    let mut seen = HashSet::new();
    for cause in causes {
        while !seen.insert(cause.id) {
            cause.id = SiteId::of(hash([&*cause.id.to_string()].into_iter()), 0);
        }
    }
}
