//! The declarations to write for unhandled sites.
//!
//! A fix is offered only if `Declarations::against` says that it handles the sites that it is for,
//! and that every site which was handled is still decided the same way.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::num::NonZeroU32;

use hashbrown::{HashMap, HashSet};
use onetree_generator::grammar::{Grammar, Rule};
use onetree_generator::graph::UnionFind;
use onetree_runtime::{Declarations, Handling, Merge, NonterminalId, RuleId, Span, Symbol};

use super::declarations::distinct;
use super::{Declaration, Difference, Directive, Finding, Problem, cycles};
use crate::Site;

/// The highest rank that Bison reads.
const MAX_RANK: u32 = i32::MAX as u32;
const BUILT_IN: [Merge; 2] = [Merge::LongestFirst, Merge::LongestLast];
const DIRECTIVES: [Directive; 2] = [Directive::Dprec, Directive::Merge];

/// A change to the grammar's text that handles some sites.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// How it decides them.
    pub remedy: Remedy,
    /// Which reading of the first site's witness it keeps, where that is known.
    pub keeps: Option<usize>,
    /// The rules that get new declarations, as they would then read, without their actions.
    pub lines: Vec<String>,
    /// The changes, in the order of the text. They also take out misplaced declarations.
    pub edits: Vec<Edit>,
}

/// How a [`Fix`] decides between readings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Remedy {
    /// Ranks. Of the first site's two rules, this one wins.
    Rank(RuleId),
    /// The merge function of this name.
    Merge(String),
}

/// Text to put in the place of other text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    /// What to replace; empty for an insertion.
    pub span: Span,
    /// What to write there; empty for a removal.
    pub text: String,
}

/// New declarations for some rules of one nonterminal.
type Plan = BTreeMap<RuleId, Declarations>;

/// Works out fixes for one grammar.
#[derive(Debug)]
pub struct Mender<'a> {
    grammar: &'a Grammar,
    sites: &'a [Site],
    classes: Vec<usize>,
    handled: HashMap<NonterminalId, Vec<[RuleId; 2]>>,
    misplaced: HashMap<usize, Vec<Declaration>>,
    cyclic: HashSet<RuleId>,
    /// A name for a merge function that the user has yet to write.
    new_function: String,
}

/// For each rule, a number that it shares with the rules that it merges with, however indirectly.
/// They all have the same declarations, and must keep them the same.
pub(super) fn merge_classes(grammar: &Grammar, sites: &[Site]) -> Vec<usize> {
    let mut classes = UnionFind::new(grammar.rules().len());
    for site in sites.iter().filter(|site| site.handled_by == Some(Handling::Merge)) {
        classes.union(site.rules()[0].index(), site.rules()[1].index());
    }
    classes.into_labeling()
}

impl<'a> Mender<'a> {
    /// Prepares to mend a grammar with these sites and findings.
    pub fn new<'f>(
        grammar: &'a Grammar,
        sites: &'a [Site],
        findings: impl IntoIterator<Item = &'f Finding>,
    ) -> Self {
        let mut handled = HashMap::<_, Vec<_>>::new();
        for site in sites.iter().filter(|site| site.handled_by.is_some()) {
            handled.entry(site.nonterminal).or_default().push(site.rules());
        }
        let mut misplaced = HashMap::<_, Vec<_>>::new();
        for finding in findings {
            if let Problem::Misplaced { declarations, sites, .. } = &finding.problem {
                for &site in sites {
                    misplaced.entry(site).or_default().extend(declarations.iter().copied());
                }
            }
        }
        let cyclic = cycles::cycles(grammar).into_iter().flatten().collect();
        let mut new_function = "both".to_owned();
        while grammar.merge_functions().contains(&new_function) {
            new_function.push('_');
        }
        let classes = merge_classes(grammar, sites);
        Self { grammar, sites, classes, handled, misplaced, cyclic, new_function }
    }

    /// Ways to handle all of some unhandled sites of one nonterminal. The first is nearest to what
    /// the author has written. There is none where a rule lies on a cycle, which has to go.
    pub fn fixes(&self, targets: &[usize]) -> Vec<Fix> {
        let pairs: Vec<_> = targets.iter().map(|&index| self.sites[index].rules()).collect();
        if pairs.is_empty() || pairs.iter().flatten().any(|rule| self.cyclic.contains(rule)) {
            return Vec::new();
        }
        let mut strays: Vec<Declaration> = targets
            .iter()
            .filter_map(|index| self.misplaced.get(index))
            .flatten()
            .copied()
            .collect();
        strays.sort_by_key(|stray| stray.span);
        strays.dedup();
        let own = pairs.iter().flatten().find_map(|&rule| self.declarations(rule).merge);
        let written = own.or_else(|| self.movable_function(&strays, pairs[0][0]));
        let function = written.unwrap_or_else(|| self.usual_function(targets));

        let ranking = self.ranking(&pairs, function);
        let plans = if written.is_some() {
            [self.merging(&pairs, function), ranking]
        } else if pairs.iter().all(|[one, other]| one == other) {
            let other = BUILT_IN[usize::from(function == BUILT_IN[0])];
            [ranking, self.merging(&pairs, other)]
        } else {
            let unwritten = Merge::User(self.grammar.merge_functions().len() as u32);
            [ranking, self.merging(&pairs, unwritten)]
        };
        let mut fixes: Vec<_> = (plans.into_iter().flatten())
            .filter(|plan| self.holds(plan, &pairs))
            .map(|plan| self.spell(&plan, &self.sites[targets[0]], &strays))
            .collect();
        fixes.dedup_by(|one, other| one.edits == other.edits);
        fixes
    }

    /// The function of a misplaced `%merge`, unless it must go on serving values of another type.
    fn movable_function(&self, strays: &[Declaration], home: RuleId) -> Option<Merge> {
        let function = strays.iter().find_map(|stray| self.declarations(stray.rule).merge)?;
        let value_type = |rule: &Rule| &self.grammar.nonterminals()[rule.lhs.index()].value_type;
        let clashes = |rule: &Rule| {
            rule.declarations.merge == Some(function)
                && value_type(rule) != value_type(self.grammar.rule(home))
                && strays.iter().all(|stray| Some(stray.span) != rule.merge_span)
        };
        (BUILT_IN.contains(&function) || !self.grammar.rules().iter().any(clashes))
            .then_some(function)
    }

    /// The built-in function that does what is usual: an operator groups to the left, and
    /// anything else belongs to the nearest phrase.
    fn usual_function(&self, targets: &[usize]) -> Merge {
        let sites = targets.iter().map(|&index| &self.sites[index]);
        let site = sites.min_by_key(|site| site.rules()[0] != site.rules()[1]);
        let nearest = |site: &Site| {
            let rule = self.grammar.rule(site.rules()[0]);
            let own = Some(&Symbol::Nonterminal(rule.lhs));
            let is_operator = rule.rhs.first() == own && rule.rhs.last() == own;
            let difference = Difference::of(site.witness().filter(|_| !is_operator)?);
            BUILT_IN.into_iter().find(|&it| difference.kept_by(it) == difference.shifting())
        };
        site.and_then(nearest).unwrap_or(Merge::LongestFirst)
    }

    fn declarations(&self, rule: RuleId) -> Declarations {
        self.grammar.rule(rule).declarations
    }

    fn siblings(&self, rule: RuleId) -> &[RuleId] {
        &self.grammar.nonterminals()[self.grammar.rule(rule).lhs.index()].rules
    }

    /// Gives the rules one merge function and one rank.
    fn merging(&self, pairs: &[[RuleId; 2]], function: Merge) -> Option<Plan> {
        let rules = distinct(pairs.iter().flatten().copied());
        let classes: HashSet<_> = rules.iter().map(|rule| self.classes[rule.index()]).collect();
        let dprec = rules.iter().find_map(|&rule| self.declarations(rule).dprec);
        let siblings = self.siblings(*rules.first()?).iter();
        let members = siblings.filter(|rule| classes.contains(&self.classes[rule.index()]));
        Some(members.map(|&rule| (rule, Declarations { dprec, merge: Some(function) })).collect())
    }

    /// Gives rivals different ranks, and a merge function to a rule that meets itself. Ranks that
    /// are there keep their order; below them, and in a tie, the earlier rule wins.
    fn ranking(&self, pairs: &[[RuleId; 2]], function: Merge) -> Option<Plan> {
        let rank = |rule| self.declarations(rule).dprec.map_or(0, NonZeroU32::get);
        let mut plan = Plan::new();
        let mut moving = HashMap::new();
        for &[one, other] in pairs {
            if one == other {
                plan.insert(one, Declarations { merge: Some(function), ..self.declarations(one) });
                continue;
            }
            for rule in [one, other] {
                if rank(rule) == 0 || rank(one) == rank(other) {
                    moving.entry(self.classes[rule.index()]).or_insert(Reverse(rule));
                }
            }
        }
        let mut levels = BTreeMap::<_, Vec<RuleId>>::new();
        for &rule in self.siblings(pairs.first()?[0]) {
            let place = moving.get(&self.classes[rule.index()]).copied();
            if rank(rule) > 0 || place.is_some() {
                levels.entry((rank(rule), place)).or_default().push(rule);
            }
        }
        let mut last = 0;
        for ((written, _), rules) in levels {
            last = Some(written.max(last + 1)).filter(|&rank| rank <= MAX_RANK)?;
            for rule in rules.into_iter().filter(|_| last != written) {
                plan.entry(rule).or_insert(self.declarations(rule)).dprec = NonZeroU32::new(last);
            }
        }
        Some(plan)
    }

    fn planned(&self, plan: &Plan, rule: RuleId) -> Declarations {
        plan.get(&rule).copied().unwrap_or(self.declarations(rule))
    }

    fn holds(&self, plan: &Plan, pairs: &[[RuleId; 2]]) -> bool {
        let outcome = |[one, other]: [Declarations; 2]| {
            let function = one.merge.filter(|_| one.dprec == other.dprec);
            one.against(other).map(|_| (one.dprec.cmp(&other.dprec), function))
        };
        let before = |pair: &[RuleId; 2]| outcome(pair.map(|rule| self.declarations(rule)));
        let after = |pair: &[RuleId; 2]| outcome(pair.map(|rule| self.planned(plan, rule)));
        let handled = self.handled.get(&self.grammar.rule(pairs[0][0]).lhs);
        pairs.iter().all(|pair| after(pair).is_some())
            && handled.into_iter().flatten().all(|pair| before(pair) == after(pair))
    }

    fn spell(&self, plan: &Plan, first: &Site, strays: &[Declaration]) -> Fix {
        let removal = |stray: &Declaration| {
            let before = self.grammar.source()[..stray.span.start()].trim_end_matches([' ', '\t']);
            let after = &self.grammar.source()[stray.span.end()..];
            // The blanks before it go too, unless they alone would then part two words.
            let spaced = after.starts_with(char::is_whitespace) || after.starts_with([';', '|']);
            let start = if spaced { before.len() } else { stray.span.start() };
            Edit { span: Span::new(start, stray.span.end()), text: String::new() }
        };
        let mut edits: Vec<_> = strays.iter().map(removal).collect();
        let mut lines = Vec::new();
        for (&rule, &wanted) in plan.iter().filter(|&(&rule, &it)| it != self.declarations(rule)) {
            lines.push(self.line(rule, wanted));
            edits.extend(self.edits(rule, wanted));
        }
        edits.sort_by_key(|edit| edit.span);
        let [one, other] = first.rules().map(|rule| self.planned(plan, rule));
        let difference = first.witness().map(Difference::of);
        let (remedy, keeps) = match one.merge {
            Some(merge) if one.dprec == other.dprec => {
                let name = self.name(merge).to_owned();
                (Remedy::Merge(name), difference.and_then(|it| it.kept_by(merge)))
            }
            _ => {
                let winner = usize::from(one.dprec < other.dprec);
                (Remedy::Rank(first.rules()[winner]), difference.map(|_| winner))
            }
        };
        Fix { remedy, keeps, lines, edits }
    }

    fn line(&self, id: RuleId, wanted: Declarations) -> String {
        let rule = self.grammar.rule(id);
        let mut words = vec![format!("{}:", self.grammar.spelling(Symbol::Nonterminal(rule.lhs)))];
        words.extend(rule.rhs.iter().map(|&symbol| self.grammar.spelling(symbol).to_owned()));
        words.extend(rule.rhs.is_empty().then(|| "%empty".to_owned()));
        words.extend(DIRECTIVES.into_iter().filter_map(|directive| self.text(wanted, directive)));
        words.join(" ")
    }

    fn edits(&self, id: RuleId, wanted: Declarations) -> Vec<Edit> {
        let rule = self.grammar.rule(id);
        let mut edits = Vec::new();
        let mut added = String::new();
        for (directive, place) in DIRECTIVES.into_iter().zip([rule.dprec_span, rule.merge_span]) {
            let text = self.text(wanted, directive);
            match (
                text.filter(|new| Some(new) != self.text(rule.declarations, directive).as_ref()),
                place,
            ) {
                (Some(text), Some(span)) => edits.push(Edit { span, text }),
                (Some(text), None) => added = format!("{added} {text}"),
                (None, _) => {}
            }
        }
        if !added.is_empty() {
            let end = rule.dprec_span.map_or(0, Span::end).max(rule.span.end());
            edits.push(Edit { span: Span::new(end, end), text: added });
        }
        edits
    }

    fn text(&self, declarations: Declarations, directive: Directive) -> Option<String> {
        match directive {
            Directive::Dprec => declarations.dprec.map(|rank| format!("%dprec {rank}")),
            Directive::Merge => declarations.merge.map(|it| format!("%merge <{}>", self.name(it))),
        }
    }

    fn name(&self, merge: Merge) -> &str {
        match merge {
            Merge::LongestFirst => "longest_first",
            Merge::LongestLast => "longest_last",
            Merge::User(index) => {
                self.grammar.merge_functions().get(index as usize).unwrap_or(&self.new_function)
            }
        }
    }
}
