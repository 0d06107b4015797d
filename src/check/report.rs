//! The result of a check, as the library gives it.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use onetree_checker::audit::{
    self, Code, History, Mender, Patient, Problem, Root, Severity, Verdict,
};
use onetree_checker::{Analysis, Cutoff, Settings, Status, Target};
use onetree_generator::Diagnostic;
use onetree_runtime::{Handling, RuleId, SiteId, Symbol};

use super::texts::Texts;
use super::wording::Wording;
use crate::stored::{Baseline, Entry};
use crate::{Cause, Fix, Language, Position, Source, render};

/// What a [`Checker`](crate::Checker) found.
///
/// It prints as `onetree check` prints it, without colour.
pub struct Report<'a> {
    pub(crate) language: &'a Language,
    pub(crate) analysis: Analysis,
    pub(crate) findings: Vec<Finding>,
    pub(crate) causes: Vec<Cause>,
    pub(crate) target: Target,
    /// The findings that the baseline holds, if there is one.
    pub(crate) accepted: Option<Vec<Finding>>,
    pub(crate) stale: Vec<Entry>,
    pub(crate) texts: Texts,
}

/// One thing that is wrong with a grammar.
///
/// It prints as one line: `file:line:column: severity[code]: message`.
#[derive(Clone, Debug)]
pub struct Finding {
    pub(crate) facts: audit::Finding,
    pub(crate) diagnostic: Diagnostic,
    /// The position of its cause, unless a baseline accepts it.
    pub(crate) group: Option<usize>,
    pub(super) fixes: Arc<[Fix]>,
    pub(super) belongs_at: Vec<String>,
    pub(super) witness: Option<Vec<String>>,
    pub(crate) source: Source,
    /// For a tree-sitter grammar, its witness as people see it.
    pub(crate) exhibit: Option<render::Exhibit>,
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
        let (accepted, facts): (Vec<_>, Vec<_>) =
            facts.into_iter().partition(|facts| baseline.is_some_and(|it| it.accepts(facts)));
        let worded = |facts| Finding::new(wording, facts);
        let accepted = baseline.map(|_| accepted.into_iter().map(worded).collect());
        let causes =
            audit::causes((&language.grammar, &language.automaton), &analysis.sites, &facts);
        let (findings, causes) = arrange(wording, facts.into_iter().map(worded).collect(), causes);
        let (target, texts) = Default::default();
        Self { language, analysis, findings, causes, target, accepted, stale, texts }
    }

    /// Gives each cause its fixes, and each of its findings that is about a site the same.
    pub(crate) fn offer_fixes(&mut self, settings: &Settings) {
        let (facts, mut causes) =
            (self.facts(), Vec::from_iter(self.causes.iter().map(|it| it.facts.clone())));
        let patient = self.patient(&facts);
        if causes.iter().all(|cause| cause.sites.is_empty()) {
            return;
        }
        let history = History::of(patient.grammar, patient.sites);
        let cutoff = Mender::new(patient, history, settings).offer(&mut causes);
        self.note_cutoff(cutoff);
        for (position, cause) in causes.into_iter().enumerate() {
            let fixes: Arc<[_]> =
                cause.fixes.into_iter().map(|it| Fix::new(self.wording(), it)).collect();
            cause.findings.iter().for_each(|&finding| self.findings[finding].fixes = fixes.clone());
            self.causes[position].fixes = fixes;
        }
    }

    /// The findings that no baseline accepts, as the checker has them.
    pub(crate) fn facts(&self) -> Vec<audit::Finding> {
        self.findings.iter().map(|finding| finding.facts.clone()).collect()
    }

    pub(crate) fn patient<'p>(&'p self, findings: &'p [audit::Finding]) -> Patient<'p> {
        let Language { grammar, automaton, .. } = self.language;
        Patient { grammar, automaton, sites: &self.analysis.sites, findings, target: self.target }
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
    ///
    /// A tree-sitter grammar has a few for each cause, and one for all that a conflict leaves open.
    pub fn sites(&self) -> impl ExactSizeIterator<Item = Site<'_>> {
        self.analysis.sites.iter().map(|facts| Site { language: self.language, facts })
    }

    /// What the findings come from, the worst first.
    pub fn causes(&self) -> &[Cause] {
        &self.causes
    }

    /// The findings that no baseline accepts: errors first, and by cause.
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
}

/// Sorts the findings by their causes, and puts those into words.
fn arrange(
    wording: Wording<'_>,
    mut findings: Vec<Finding>,
    mut causes: Vec<audit::Cause>,
) -> (Vec<Finding>, Vec<Cause>) {
    let mut ranks = vec![0; findings.len()];
    for (group, cause) in causes.iter().enumerate() {
        for (rank, &finding) in cause.findings.iter().enumerate() {
            (findings[finding].group, ranks[finding]) = (Some(group), rank);
        }
    }
    let mut ranked: Vec<_> = findings.into_iter().zip(ranks).collect();
    ranked.sort_by_key(|(finding, rank)| (finding.severity(), finding.group, *rank));
    for (position, (finding, rank)) in ranked.iter().enumerate() {
        finding.group.into_iter().for_each(|group| causes[group].findings[*rank] = position);
    }
    let findings: Vec<_> = ranked.into_iter().map(|(finding, _)| finding).collect();

    let has_open = causes.iter().any(|cause| matches!(cause.root, Root::Conflict(_)));
    let conflicts = if has_open { wording.language.automaton.conflicts() } else { Vec::new() };
    let worded = |facts: audit::Cause| {
        let lead = &findings[facts.findings[0]];
        Cause {
            diagnostic: wording.cause(&facts, &lead.diagnostic, &conflicts),
            source: lead.source.clone(),
            code: lead.code(),
            severity: lead.severity(),
            sites: facts.sites.iter().map(|&site| wording.sites[site].id()).collect(),
            fixes: Arc::default(),
            facts,
        }
    };
    let causes = causes.into_iter().map(worded).collect();
    (findings, causes)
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
        let (group, fixes, exhibit) = Default::default();
        Self { facts, diagnostic, group, fixes, belongs_at, witness, source, exhibit }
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

    /// The bytes of the grammar that it marks, the place at fault first.
    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        self.diagnostic.labels.iter().map(|label| label.span.range())
    }

    /// The fixes of its [cause](Report::causes), the likeliest first.
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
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
