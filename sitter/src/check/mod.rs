//! Finds the ties of a grammar, rules them out, and fixes them.
//!
//! The checker's proofs run on the lowered grammar, and say which forks may lead to a tie. Its
//! sites are pairs of productions, of which a real grammar has far too many to show one by one. So
//! [`search`] looks for ties by their visible difference, and parses the text of each.

mod budget;
mod corpus;
mod findings;
mod fixes;
mod harmless;
mod idle;
mod open;
mod phrases;
mod routes;
mod search;
mod spelling;

use indexmap::IndexMap;
use onetree_checker::audit::Code;
use onetree_checker::{Analysis, Cutoff, RulePair, Settings, Site, analyse};
use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::Limit;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;
use onetree_runtime::{RuleId, SiteId};

use self::budget::Budget;
pub use self::findings::{Cause, Example, Finding};
pub use self::fixes::{Change, Fix, Wrapper};
use self::fixes::{Mender, Patient};
use self::open::Owners;
use self::phrases::Phrases;
use self::routes::Routes;
use self::search::{Sample, Search};
use self::spelling::Speller;
use crate::language::Language;
use crate::syntax::START;
use crate::tables::{Counts, Entries, Rivalry, Split};

/// The proofs are not begun unless they have this many steps for each transition of the automaton,
/// and for each pair of rules. Their first passes take that long, and cannot be cut short.
const STEPS_A_TRANSITION: u64 = 100;
const STEPS_A_PAIR: u64 = 500;
/// Those passes, and the fixes, get this many steps whatever the budget.
const LEAST_STEPS: u64 = 2_000_000;

/// A grammar in Onetree's own model.
#[derive(Debug)]
pub struct Lowered {
    /// Its productions, with their scores as weights.
    pub grammar: Grammar,
    /// Tables that act as tree-sitter's do.
    pub automaton: Automaton,
    /// What a check needs beside them.
    pub forks: Forks,
}

/// Where the parser of a grammar forks.
#[derive(Debug)]
pub struct Forks {
    split: Split,
    entries: Entries,
}

/// The result of a check.
#[derive(Debug)]
pub struct Checked {
    /// The sites of the findings, and one for each rule in which scores decide.
    pub analysis: Analysis,
    /// The worst first.
    pub causes: Vec<Cause>,
}

impl Language {
    /// Builds the whole automaton. `source` is the text that the grammar was read from.
    pub fn lower(&self, source: &str) -> Result<Lowered, Diagnostic> {
        let Self { syntax, cores, scores, .. } = self;
        let split = Split::new(syntax, cores, self.limits.states, self.limits.cancel)?;
        // A proof with weights that the runtime may not use would be wrong.
        let are_known = !scores.counts.contains(&Counts::Sometimes);
        let weights = syntax.productions.iter().zip(&scores.counts).map(|(production, &counts)| {
            if are_known && counts == Counts::Always { production.dynamic.value } else { 0 }
        });
        Ok(Lowered {
            grammar: syntax.lower(source, &Vec::from_iter(weights))?,
            automaton: split.automaton(cores),
            forks: Forks { entries: Entries::new(syntax, cores, &split, &split.rulings), split },
        })
    }

    /// The conflicts for which tree-sitter generates no parser, with no examples.
    pub fn refusals(&self, forks: &Forks) -> Vec<Finding> {
        forks.entries.undeclared().map(|rivalry| self.undeclared(&forks.split, rivalry)).collect()
    }

    /// Checks the parts of a [`Lowered`]. A cause that `is_accepted` gets no fixes.
    pub fn check(
        &self,
        (grammar, automaton, forks): (&Grammar, &Automaton, &Forks),
        settings: &Settings,
        is_accepted: impl Fn(SiteId) -> bool,
    ) -> Result<Checked, Diagnostic> {
        let (mut budget, rivalries) = (Budget::of(settings), &forks.entries.rivalries[..]);
        let speller = Speller::new(self);
        let phrases = Phrases::new(&self.syntax, &speller);
        let mut routes = Routes::new(self, &forks.split, &phrases);
        let mut search = Search::new(self, &speller, &phrases, rivalries.len());
        let mut finding = budget.take(2, 3);
        let mut part = finding.take(1, 5);
        search.seed(&mut routes, rivalries, &mut part);
        finding.settle(part);
        let mut part = finding.take(1, 2);
        let analysis = prove((grammar, automaton), &part.within(settings))?;
        if let Some(analysis) = &analysis {
            finding.note(analysis.cutoff);
            part.spend(if analysis.cutoff.is_some() { u64::MAX } else { 0 });
        }
        finding.settle(part);
        let visible = analysis.as_ref().map(|it| harmless::others(self, &it.sites));
        let mut part = finding.take(1, 3);
        for witness in visible.iter().flatten().filter_map(|site| site.witness()) {
            if witness.sentence().start == START && !part.is_spent() {
                search.try_seed(
                    &witness.sentence().tokens,
                    (rivalries.len(), witness.found_by()),
                    &mut part,
                );
            }
        }
        finding.settle(part);
        if visible.as_ref().is_none_or(|sites| !sites.is_empty()) {
            search.vary(&mut finding);
        }

        let owners = Owners::new(rivalries);
        let open = visible.map(|sites| {
            open::sites(
                (self, automaton, &mut search.parser),
                (rivalries, &owners),
                &sites,
                &search.shown_pairs,
            )
        });
        let mut gathering =
            Gathering { language: self, forks, sites: Vec::new(), causes: IndexMap::new() };
        gathering.add_refusals(&mut routes, &mut search);
        budget.raise_to(LEAST_STEPS);
        let ties = gathering.add_ties(&search, &owners);
        let ties: Vec<_> = ties.into_iter().filter(|it| !is_accepted(it.reported_as)).collect();
        for (tie, fixes) in
            ties.iter().zip(Mender::new(self, forks, &search.corpus).fixes(&ties, &mut budget))
        {
            let known = &mut gathering.causes[&tie.reported_as].fixes;
            if known.is_empty() {
                *known = fixes;
            }
        }
        gathering.add_open(open.as_deref());
        budget.note(finding.cutoff);
        Ok(gathering.finish(analysis, budget.cutoff))
    }
}

/// The checker's sites, unless the grammar is too large for the budget.
fn prove(
    (grammar, automaton): (&Grammar, &Automaton),
    settings: &Settings,
) -> Result<Option<Analysis>, Diagnostic> {
    let steps = settings.effort.steps().max(LEAST_STEPS);
    let transitions: usize = automaton.states().iter().map(|state| state.transitions.len()).sum();
    if automaton.conflict_counts() != Default::default()
        && transitions as u64 > steps / STEPS_A_TRANSITION
    {
        return Ok(None);
    }
    let max_pairs = settings.max_pairs.min((steps / STEPS_A_PAIR).try_into().unwrap_or(usize::MAX));
    match analyse(grammar, automaton, &Settings { max_pairs, ..settings.clone() }) {
        Err(error) if error.limit == Some(Limit::Pairs) => Ok(None),
        other => other.map(Some),
    }
}

/// Puts findings together by cause.
struct Gathering<'a> {
    language: &'a Language,
    forks: &'a Forks,
    sites: Vec<Site>,
    causes: IndexMap<SiteId, Cause>,
}

impl Gathering<'_> {
    fn add(&mut self, cause: SiteId, mut finding: Finding, site: Option<Site>) -> &mut Cause {
        finding.site = site.is_some().then_some(self.sites.len());
        self.sites.extend(site);
        let cause = self.causes.entry(cause).or_insert(Cause { findings: vec![], fixes: vec![] });
        cause.findings.push(finding);
        cause
    }

    fn add_refusals(&mut self, routes: &mut Routes, search: &mut Search) {
        for rivalry in self.forks.entries.undeclared() {
            let example = search.example(routes, rivalry);
            let finding =
                Finding { example, ..self.language.undeclared(&self.forks.split, rivalry) };
            self.add(finding.id, finding, None);
        }
    }

    /// Gives the causes that have a text. One whose fork tree-sitter refuses goes with that conflict.
    fn add_ties<'s>(&mut self, search: &'s Search, owners: &Owners) -> Vec<Patient<'s>> {
        let mut causes = Vec::new();
        for (&cause, sites) in &search.samples {
            let mut samples: Vec<_> = sites.values().collect();
            samples.sort_by_key(|sample| sample.grade());
            let shown = samples.iter().take_while(|sample| sample.shown.is_some()).count();
            samples.truncate(shown.max(1));
            causes.push((cause, samples));
        }
        causes.sort_by_key(|(_, samples)| samples[0].grade());
        let rivalries = &self.forks.entries.rivalries;
        let rivalry = |sample: &Sample| Some(&rivalries[*owners.of(sample.parting?.cell).first()?]);
        let mut patients = Vec::new();
        for (cause, samples) in causes {
            let refusal = rivalry(samples[0]).filter(|it| it.is_undeclared());
            let reported_as =
                refusal.map_or(cause, |it| self.language.undeclared(&self.forks.split, it).id);
            let kinds: Vec<_> =
                search.causes.iter().filter(|it| *it.1 == cause).map(|it| *it.0).collect();
            for &sample in &samples {
                let finding =
                    self.language.tie(cause, sample, rivalry(sample).and_then(|it| it.entry));
                self.add(
                    reported_as,
                    Finding { kinds: kinds.clone(), ..finding },
                    Some(sample.site.clone()),
                );
            }
            if samples[0].shown.is_some() {
                patients.push(Patient {
                    reported_as,
                    kinds,
                    samples,
                    is_refused: refusal.is_some(),
                });
            }
        }
        patients
    }

    /// With no list of sites, every fork is open.
    fn add_open(&mut self, open: Option<&[Option<&Site>]>) {
        let mut first = None;
        for (index, rivalry) in self.forks.entries.rivalries.iter().enumerate() {
            let rules = match open.map(|open| open[index]) {
                Some(None) => continue,
                Some(Some(site)) => site.rules(),
                None => [self.reduced(rivalry); 2],
            };
            let finding = self.language.open(rivalry);
            let lhs = self.language.syntax.production(rules[0]).lhs;
            let site = Site::unhandled(finding.id, lhs, RulePair::new(rules[0], rules[1]), None);
            self.add(*first.get_or_insert(finding.id), finding, Some(site));
        }
    }

    fn reduced(&self, rivalry: &Rivalry) -> RuleId {
        self.forks.split.rulings.get(rivalry.forks[0].ruling).reductions[0]
    }

    fn finish(mut self, analysis: Option<Analysis>, cutoff: Option<Cutoff>) -> Checked {
        let all = analysis.as_ref().map(|analysis| &analysis.sites[..]);
        let mut idle = idle::dynamics(self.language, all);
        // Until every conflict is settled, the author is not done with the list.
        if self.forks.entries.undeclared().next().is_none() {
            idle.extend(idle::entries(self.language, &self.forks.entries));
        }
        idle.into_iter().for_each(|finding| _ = self.add(finding.id, finding, None));

        let is_open = self.causes.values().any(|it| it.findings[0].code == Code::PossibleAmbiguity);
        let cutoff = if analysis.is_none() { cutoff.or(Some(Cutoff::Work)) } else { cutoff };
        let cutoff = cutoff.filter(|&cutoff| is_open || cutoff == Cutoff::Clock);
        let Analysis { sites: mut handled, tallies, .. } =
            analysis.unwrap_or(Analysis::of_sites(vec![], vec![], cutoff));
        handled.retain(|site| site.handled_by().is_some());
        handled.dedup_by_key(|site| site.nonterminal());
        self.sites.extend(handled);
        let mut causes: Vec<_> = self.causes.into_values().collect();
        causes.sort_by_key(|cause| {
            let lead = &cause.findings[0];
            (
                lead.severity(),
                lead.code != Code::UndeclaredConflict,
                lead.code,
                lead.example.is_some(),
            )
        });
        Checked { analysis: Analysis::of_sites(self.sites, tallies, cutoff), causes }
    }
}
