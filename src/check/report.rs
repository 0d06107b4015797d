//! The result of a check, as the library gives it.

use std::fmt;

use onetree_checker::audit::{self, Code, Mender, Problem, Severity, Verdict};
use onetree_checker::{Analysis, Cutoff, Status, Target};
use onetree_generator::Diagnostic;
use onetree_runtime::{Handling, RuleId, SiteId, Symbol};

use super::texts::Texts;
use super::wording::Wording;
use crate::stored::{Baseline, Entry};
use crate::{Language, Position, Source, render};

/// What a [`Checker`](crate::Checker) found.
///
/// It prints as `onetree check` prints it, without colour.
pub struct Report<'a> {
    pub(crate) language: &'a Language,
    pub(crate) analysis: Analysis,
    pub(crate) findings: Vec<Finding>,
    /// The findings that the baseline holds, if there is one.
    pub(crate) accepted: Option<Vec<Finding>>,
    pub(crate) stale: Vec<Entry>,
    pub(crate) target: Target,
    pub(crate) texts: Texts,
}

/// One thing that is wrong with a grammar.
///
/// It prints as one line: `file:line:column: severity[code]: message`.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(crate) facts: audit::Finding,
    pub(crate) diagnostic: Diagnostic,
    /// The number of its first site's root cause.
    pub(crate) group: Option<usize>,
    belongs_at: Vec<String>,
    witness: Option<Vec<String>>,
    source: Source,
}

/// A nonterminal and two of its rules that can be the top rules of two readings of one input.
#[derive(Clone, Copy, Debug)]
pub struct Site<'a> {
    language: &'a Language,
    pub(crate) facts: &'a onetree_checker::Site,
}

impl<'a> Report<'a> {
    pub(crate) fn new(
        language: &'a Language,
        analysis: Analysis,
        facts: Vec<audit::Finding>,
        baseline: Option<&Baseline>,
    ) -> Self {
        let wording = Wording { language, sites: &analysis.sites };
        let stale = baseline.map(|baseline| baseline.stale(&facts)).unwrap_or_default();
        let (accepted, mut findings): (Vec<_>, Vec<_>) = (facts.into_iter())
            .map(|facts| Finding::new(wording, facts))
            .partition(|finding| baseline.is_some_and(|it| it.accepts(&finding.facts)));
        arrange(&mut findings, &analysis.sites);
        let (accepted, texts) = (baseline.map(|_| accepted), Texts::default());
        Self { language, analysis, findings, accepted, stale, target: Target::default(), texts }
    }

    /// The verdict on the grammar. A baseline does not change it.
    pub fn verdict(&self) -> Verdict {
        Verdict::of(&self.analysis.sites)
    }

    /// The parser that the verdict and the findings are for.
    pub fn target(&self) -> Target {
        self.target
    }

    /// The sites, in the order of their rules. One that is not here never occurs.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = Site<'_>> {
        self.analysis.sites.iter().map(|facts| Site { language: self.language, facts })
    }

    /// The findings that no baseline accepts: errors first, and by root cause.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// Whether one of the [findings](Self::findings) is an error.
    pub fn has_errors(&self) -> bool {
        self.findings.iter().any(|finding| finding.severity() == Severity::Error)
    }

    /// Whether one of the [findings](Self::findings) is a possible ambiguity.
    pub fn is_undecided(&self) -> bool {
        self.findings.iter().any(|finding| finding.code() == Code::PossibleAmbiguity)
    }

    /// Whether the clock cut the check short, so that another run may give another result.
    pub fn ran_out_of_time(&self) -> bool {
        self.analysis.cutoff == Some(Cutoff::Clock)
    }

    /// A baseline that accepts all that this check found, and has no stale entry.
    pub fn to_baseline(&self) -> Baseline {
        Baseline::of(self.baseline_entries())
    }

    pub(crate) fn baseline_entries(&self) -> impl Iterator<Item = Entry> {
        self.all_findings().flat_map(|finding| {
            let (code, about) = (finding.code().name(), self.wording().subject(&finding.facts));
            let entry = move |&id| Entry { id, code: code.to_owned(), about: about.clone() };
            finding.facts.ids.iter().map(entry)
        })
    }

    /// The ids in the baseline that match no finding.
    pub fn stale_entries(&self) -> impl Iterator<Item = SiteId> {
        self.stale.iter().map(|entry| entry.id)
    }

    /// Notes what ended other parts of the run.
    pub(crate) fn note_cutoff(&mut self, cutoffs: impl IntoIterator<Item = Cutoff>) {
        if cutoffs.into_iter().any(|cutoff| cutoff == Cutoff::Clock) {
            self.analysis.cutoff = Some(Cutoff::Clock);
        }
    }

    pub(crate) fn all_findings(&self) -> impl Iterator<Item = &Finding> {
        self.findings.iter().chain(self.accepted.iter().flatten())
    }

    pub(crate) fn wording(&self) -> Wording<'_> {
        Wording { language: self.language, sites: &self.analysis.sites }
    }

    pub(crate) fn mender(&self) -> Mender<'_> {
        let facts = self.all_findings().map(|finding| &finding.facts);
        Mender::new(&self.language.grammar, &self.analysis.sites, facts)
    }
}

/// Groups the sites of some findings, and sorts the findings to match.
fn arrange(findings: &mut [Finding], sites: &[onetree_checker::Site]) {
    let mut chosen: Vec<_> = findings.iter().flat_map(|it| it.facts.sites()).copied().collect();
    chosen.sort_unstable();
    chosen.dedup();
    let groups = audit::group_by_cause(sites, &chosen);
    let mut places = vec![(0, 0); sites.len()];
    for (group, members) in groups.iter().enumerate() {
        members.iter().enumerate().for_each(|(rank, &site)| places[site] = (group, rank));
    }
    let place = |finding: &Finding| finding.facts.sites().first().map(|&site| places[site]);
    findings.iter_mut().for_each(|it| it.group = place(it).map(|(group, _)| group));
    findings.sort_by_cached_key(|finding| {
        // A cycle causes sites, so it goes before them.
        let stage = (finding.code() != Code::Cycle, finding.group.is_none());
        let length = finding.facts.sentence(sites).map(|sentence| sentence.tokens.len());
        (finding.severity(), stage, place(finding), finding.code(), length, finding.facts.span)
    });
}

impl fmt::Debug for Report<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Report");
        fields.field("verdict", &self.verdict()).field("findings", &self.findings);
        fields.finish_non_exhaustive()
    }
}

impl Finding {
    fn new(wording: Wording<'_>, facts: audit::Finding) -> Self {
        let belongs_at = match &facts.problem {
            Problem::Misplaced { belongs_at, .. } => {
                belongs_at.iter().map(|&id| wording.name(id).to_owned()).collect()
            }
            _ => Vec::new(),
        };
        let (diagnostic, source) = (wording.finding(&facts), wording.language.source.clone());
        let spelling = |&kind| wording.language.grammar.spelling(Symbol::Token(kind)).to_owned();
        let witness =
            facts.sentence(wording.sites).map(|it| it.tokens.iter().map(spelling).collect());
        Self { facts, diagnostic, group: None, belongs_at, witness, source }
    }

    /// Its kind.
    pub fn code(&self) -> Code {
        self.facts.code()
    }

    /// How grave it is.
    pub fn severity(&self) -> Severity {
        self.facts.severity
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.diagnostic.message
    }

    /// The place at fault in the grammar.
    pub fn position(&self) -> Position {
        self.source.position(self.facts.span.start())
    }

    /// The rules that it is about, in order.
    pub fn rules(&self) -> &[RuleId] {
        &self.facts.rules
    }

    /// The spellings of the tokens of the input that shows it, if there is one.
    pub fn witness(&self) -> Option<&[String]> {
        self.witness.as_deref()
    }

    /// For a misplaced declaration, the nonterminals at which the readings merge.
    pub fn belongs_at(&self) -> &[String] {
        &self.belongs_at
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (severity, code) = (self.severity().name(), self.code().name());
        let (file, position, message) = (self.source.name(), self.position(), self.message());
        let line = format!("{file}:{position}: {severity}[{code}]: {message}");
        formatter.write_str(&render::escaped(&line))
    }
}

impl<'a> Site<'a> {
    /// The id that alarms and baselines know it by.
    pub fn id(&self) -> SiteId {
        self.facts.id()
    }

    /// The name of the nonterminal at which the readings merge.
    pub fn nonterminal(&self) -> &'a str {
        self.language.grammar.spelling(Symbol::Nonterminal(self.facts.nonterminal()))
    }

    /// The rules, the lower number first. They are equal where one rule splits a stretch two ways.
    pub fn rules(&self) -> [RuleId; 2] {
        self.facts.rules()
    }

    /// How much is known of it.
    pub fn status(&self) -> Status {
        self.facts.status()
    }

    /// The declaration that decides between the readings, if one does.
    pub fn handled_by(&self) -> Option<Handling> {
        self.facts.handled_by()
    }

    /// The spellings of the tokens of a sentence that shows it, unless it is only possible.
    pub fn witness(&self) -> Option<Vec<&'a str>> {
        let tokens = self.facts.witness()?.sentence().tokens.iter();
        Some(tokens.map(|&kind| self.language.grammar.spelling(Symbol::Token(kind))).collect())
    }
}
