//! Fixing a grammar: checks it, settles each cause, and checks again until nothing is left to fix.

mod decision;
mod revision;

use std::collections::HashSet;
use std::iter::repeat;

pub use decision::Decision;
use onetree_checker::audit::{self, History, Mender, Problem, Side};
use onetree_checker::{Effort, Settings};
use onetree_runtime::SiteId;

use self::revision::Revision;
use crate::{Cause, Checker, Edit, Error, Fix, Loader, Report, Source, Verdict};

/// A search may find more sites once those that it knows are settled, but not for ever.
const MOST_ROUNDS: usize = 12;
/// The steps for the trials of one round, however small the budget of a check is.
const LEAST_STEPS: u64 = 20_000_000;

/// Options for fixing a grammar.
///
/// ```
/// use onetree::{Fixer, Source, Verdict};
///
/// let rules = "%%\ne: e '-' e | e '*' e | 'n' ;\n";
/// let fixed = Fixer::new().fix(&Source::new("e.y", rules))?;
/// assert_eq!(fixed.source().text(), format!("%left '-'\n%left '*'\n{rules}"));
/// assert_eq!(fixed.verdict(), Verdict::Unambiguous);
/// # Ok::<(), onetree::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Fixer {
    checker: Checker,
    loader: Loader,
    lexer: Option<Source>,
}

/// A grammar after [`Fixer::fix`].
#[derive(Clone, Debug)]
pub struct Fixed {
    source: Source,
    edits: Vec<Edit>,
    decisions: Vec<Decision>,
    causes: Vec<Cause>,
    verdict: Verdict,
    /// The last line of the report on it, in colour.
    pub(crate) summary: String,
    /// Whether it stopped at the limit on rounds.
    pub(crate) is_cut_short: bool,
}

/// Chooses among the fixes for a cause, which are the likeliest first, or leaves the cause alone.
pub(crate) type Chooser<'a> = dyn FnMut(&Report<'_>, &Cause, &[Fix]) -> Option<usize> + 'a;

/// What one run keeps from round to round.
struct Run<'a, 'c> {
    chooser: Option<&'a mut Chooser<'c>>,
    settings: Settings,
    history: Option<History>,
    /// The declarations that never applied even before any fix. They are not ours to remove.
    idle: HashSet<SiteId>,
    declined: HashSet<SiteId>,
    decisions: Vec<Decision>,
}

impl Fixer {
    /// The default options, which are those of a [`Checker`] and a [`Loader`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Checks with these options, each round anew. What their baseline accepts is left alone, and
    /// their target says which declarations a fix may use.
    #[must_use]
    pub fn checker(self, checker: Checker) -> Self {
        Self { checker, ..self }
    }

    /// Loads each version of the grammar with these options.
    #[must_use]
    pub fn loader(self, loader: Loader) -> Self {
        Self { loader, ..self }
    }

    /// Writes examples as text for the lexer in this `.l` file, if it is understood.
    #[must_use]
    pub fn lexer(self, lexer: Source) -> Self {
        Self { lexer: Some(lexer), ..self }
    }

    /// Applies the likeliest fix of every cause that has one.
    ///
    /// # Errors
    ///
    /// If the grammar does not load, or a check fails.
    pub fn fix(&self, grammar: &Source) -> Result<Fixed, Error> {
        self.fix_with(grammar, None)
    }

    pub(crate) fn fix_with(
        &self,
        grammar: &Source,
        chooser: Option<&mut Chooser<'_>>,
    ) -> Result<Fixed, Error> {
        // The trials go by steps alone, so that a slow machine gives the same edits.
        let settings = Settings::new(Effort::Work(self.checker.effort.steps().max(LEAST_STEPS)));
        let settings = Settings { cancel: self.checker.cancel, ..settings };
        let (idle, declined) = Default::default();
        let mut run = Run { chooser, settings, history: None, idle, declined, decisions: vec![] };
        let (mut source, mut revision) = (grammar.clone(), Revision::of(grammar.text()));
        for round in 0.. {
            let language = self.loader.load(source.clone())?;
            language.expect_yacc("rewritten")?;
            let lexer =
                self.lexer.as_ref().and_then(|file| self.loader.lexer(&language, file).ok());
            let checker =
                lexer.into_iter().fold(self.checker.clone().without_lexer(), Checker::lexer);
            let report = checker.examine(&language, checker.allowance())?;
            let is_cut_short = round == MOST_ROUNDS;
            let edits = if is_cut_short { Vec::new() } else { run.round(&report) };
            if edits.is_empty() {
                return Ok(Fixed {
                    edits: revision.edits().into_iter().map(Edit).collect(),
                    decisions: run.decisions,
                    verdict: report.verdict(),
                    summary: crate::formats::text::summary(&report),
                    causes: report.causes,
                    source,
                    is_cut_short,
                });
            }
            revision.apply(&edits);
            source = Source::new(grammar.name(), revision.text());
        }
        unreachable!("the last round makes no edit")
    }
}

impl Run<'_, '_> {
    /// The edits for all that one check has found.
    fn round(&mut self, report: &Report<'_>) -> Vec<audit::Edit> {
        let findings = report.facts();
        let patient = report.patient(&findings);
        let useless = findings.iter().filter(|it| matches!(it.problem, Problem::Useless { .. }));
        let history = self.history.take().unwrap_or_else(|| {
            self.idle = useless.clone().flat_map(|finding| finding.ids.clone()).collect();
            History::of(patient.grammar, patient.sites)
        });
        let mut mender = Mender::new(patient, history, &self.settings);
        if let Some(fix) = mender.yacc_defaults() {
            self.decisions.push(Decision::for_yacc(report, &fix));
            mender.adopt(fix);
        }

        let agenda = Mender::agenda(report.causes.iter().map(|cause| &cause.facts));
        let turns = [Side::LikelyInTables, Side::Likely].map(|it| agenda.iter().zip(repeat(it)));
        let mut has_deleted = false;
        for (&position, side) in turns.into_iter().flatten() {
            let cause = &report.causes[position];
            // Without a repeat, the other causes may look different.
            if has_deleted && !matches!(cause.facts.root, audit::Root::Repeat(_)) {
                continue;
            }
            if let Some(fix) = self.choose(report, (cause, side), &mut mender, has_deleted) {
                has_deleted |= matches!(fix.facts.remedy, audit::Remedy::Delete(_));
                self.decisions.push(Decision::new(report, cause, &fix));
                mender.adopt(fix.facts);
            }
        }
        let outdated = useless.filter(|it| !it.ids.iter().all(|id| self.idle.contains(id)));
        mender.discard(outdated.flat_map(|finding| finding.declarations()).copied());

        let (edits, history) = mender.finish();
        self.history = Some(history);
        edits
    }

    fn choose(
        &mut self,
        report: &Report<'_>,
        (cause, side): (&Cause, Side),
        mender: &mut Mender<'_>,
        only_deletions: bool,
    ) -> Option<Fix> {
        let is_allowed = |fix: &audit::Fix| {
            !self.declined.contains(&cause.id())
                && (!only_deletions || matches!(fix.remedy, audit::Remedy::Delete(_)))
        };
        let likely = mender.fix(&cause.facts, side).filter(is_allowed)?;
        let worded = |fix| Fix::new(report.wording(), fix);
        let Some(chooser) = &mut self.chooser else { return Some(worded(likely)) };
        let contrary =
            mender.fix(&cause.facts, Side::Contrary).filter(|it| it.differs_from(&likely));
        let mut fixes: Vec<_> = [likely].into_iter().chain(contrary).map(worded).collect();
        let chosen = chooser(report, cause, &fixes);
        self.declined.extend(chosen.is_none().then(|| cause.id()));
        Some(fixes.swap_remove(chosen?))
    }
}

impl Fixed {
    /// The new text, under the old name.
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// What makes the new text of the old, in order. There is none if nothing could be fixed.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// What was chosen for each cause.
    pub fn decisions(&self) -> &[Decision] {
        &self.decisions
    }

    /// The causes that a check of the new text finds.
    pub fn causes(&self) -> &[Cause] {
        &self.causes
    }

    /// The verdict on the new text.
    pub fn verdict(&self) -> Verdict {
        self.verdict
    }
}
