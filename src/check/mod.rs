//! Checking a grammar for ambiguity.

mod advice;
mod allowance;
mod bison;
mod cause;
mod report;
#[cfg(feature = "tree-sitter")]
mod sitter;
pub(crate) mod texts;
pub(crate) mod wording;

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

pub(crate) use allowance::Allowance;
pub use cause::{Cause, Edit, Fix};
use onetree_checker::lost::{self, Losses};
use onetree_checker::{Effort, Method, Precision, Progress, Settings, Target, analyse, audit};
use onetree_generator::cancel::Cancel;
use onetree_generator::lr::Automaton;
pub use report::{Finding, Report, Site};

use self::texts::{TextSource, Texts};
use crate::{AlarmLog, Baseline, Error, Language, Lexer};

/// Options for checking a [`Language`].
///
/// ```
/// use onetree::{Checker, Code, Loader, Source, Verdict};
///
/// let sums = Loader::new().load(Source::new("sum.y", "%% sum: sum '+' sum | 'n' ;"))?;
/// let report = Checker::new().check(&sums)?;
/// assert_eq!(report.verdict(), Verdict::Unhandled);
/// assert_eq!(report.findings()[0].code(), Code::UnhandledAmbiguity);
///
/// let witness = report.sites().next().and_then(|site| site.witness());
/// assert_eq!(witness.unwrap().join(" "), "'n' '+' 'n' '+' 'n'");
/// # Ok::<(), onetree::Error>(())
/// ```
#[derive(Clone)]
pub struct Checker {
    pub(crate) effort: Effort,
    pub(crate) cancel: Cancel,
    max_pairs: usize,
    baseline: Option<Baseline>,
    alarms: Option<AlarmLog>,
    pub(crate) target: Target,
    pub(crate) texts: TextSource,
    pub(crate) method: Option<Method>,
    pub(crate) precision: Option<Precision>,
    pub(crate) progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Default for Checker {
    fn default() -> Self {
        Self {
            effort: Effort::Time(Duration::from_secs(10)),
            cancel: Cancel::default(),
            max_pairs: Settings::MAX_PAIRS,
            baseline: None,
            alarms: None,
            target: Target::default(),
            texts: TextSource::Grammar,
            method: None,
            precision: None,
            progress: None,
        }
    }
}

impl Checker {
    /// The default options: a budget of ten seconds, and no baseline.
    pub fn new() -> Self {
        Self::default()
    }

    /// Bounds the check by the clock. Running out leaves sites possible; it never drops one.
    #[must_use]
    pub fn budget(self, time: Duration) -> Self {
        Self { effort: Effort::Time(time), ..self }
    }

    /// Bounds the check by steps of work and not by the clock, so that its result is the same on
    /// every machine. Twenty million steps stand for a second of budget.
    #[must_use]
    pub fn work(self, steps: u64) -> Self {
        Self { effort: Effort::Work(steps), ..self }
    }

    /// Limits the pairs of rules that may be sites, once the cheap tests have run.
    #[must_use]
    pub fn max_pairs(self, limit: usize) -> Self {
        Self { max_pairs: limit, ..self }
    }

    /// Leaves out of the findings those that a baseline accepts.
    #[must_use]
    pub fn baseline(self, baseline: Baseline) -> Self {
        Self { baseline: Some(baseline), ..self }
    }

    /// Replays logged alarms first, which gives their sites a witness that a search might miss.
    #[must_use]
    pub fn alarms(self, log: AlarmLog) -> Self {
        Self { alarms: Some(log), ..self }
    }

    /// Writes witnesses [as text](Report::text_of) for this lexer, which must be that of the
    /// language to be checked. A witness that has no text is traded for one that has, if possible.
    #[must_use]
    pub fn lexer(self, lexer: Lexer) -> Self {
        Self { texts: TextSource::Lexer(Arc::new(lexer)), ..self }
    }

    /// Chooses the parser that the verdict and the findings are for. The default is Onetree's.
    #[must_use]
    pub fn target(self, target: Target) -> Self {
        Self { target, ..self }
    }

    /// A check that is cancelled ends soon, and its result means nothing.
    pub(crate) fn until(self, cancel: Cancel) -> Self {
        Self { cancel, ..self }
    }

    /// Its budget, starting now.
    pub(crate) fn allowance(&self) -> Allowance {
        Allowance::starting_now(self.effort).until(self.cancel)
    }

    pub(crate) fn without_lexer(self) -> Self {
        Self { texts: TextSource::Grammar, ..self }
    }

    /// Finds the sites of a grammar, and audits its declarations.
    ///
    /// # Errors
    ///
    /// Past the limit of [`Self::max_pairs`], since a report leaves out no site. And for
    /// [`Target::Bison`], if yacc's defaults have settled conflicts at which Bison forks.
    pub fn check<'a>(&self, language: &'a Language) -> Result<Report<'a>, Error> {
        self.check_within(language, self.allowance())
    }

    pub(crate) fn check_within<'a>(
        &self,
        language: &'a Language,
        budget: Allowance,
    ) -> Result<Report<'a>, Error> {
        #[cfg(feature = "tree-sitter")]
        if let Some(sitter) = &language.sitter {
            return self.check_sitter((language, sitter), budget);
        }
        let (search, fixes) = budget.with_fixes();
        let mut report = self.examine(language, search)?;
        report.offer_fixes(&fixes.settings());
        Ok(report)
    }

    /// A check whose causes have no fixes yet.
    pub(crate) fn examine<'a>(
        &self,
        language: &'a Language,
        mut budget: Allowance,
    ) -> Result<Report<'a>, Error> {
        let Language { grammar, broken_expectations, .. } = language;
        let automaton = &*self.automaton(language)?;
        let is_for_bison = self.target == Target::Bison;
        let for_bison = is_for_bison.then(|| budget.take_a_little(audit::bison::MOST_STEPS));
        // This goes first since it is short, and the search for sites may take all the time.
        let has_removals = automaton.states().iter().any(|state| !state.removals.is_empty());
        let share = budget.take_a_little(if has_removals { lost::MOST_STEPS } else { 0 });
        let losses = Losses::find(grammar, automaton, &share.settings());
        let texts = Texts::new(self.texts.clone());
        let has_conflicts = automaton.conflict_counts() != Default::default();
        let settings = Settings {
            lexicon: has_conflicts.then(|| texts.lexicon(grammar)).flatten(),
            max_pairs: self.max_pairs,
            method: self.method,
            precision: self.precision,
            given: self.alarms.as_ref().map(|log| log.phrases(grammar)).unwrap_or_default(),
            progress: self.progress.clone(),
            ..budget.settings()
        };
        let analysis = analyse(grammar, automaton, &settings)
            .map_err(|error| Error::within(&language.source, [error]))?;
        let mut findings =
            audit::findings(grammar, &analysis.sites, losses.sentences, broken_expectations);
        if let Some(share) = for_bison {
            // Its steps are few, and the search for sites may have taken all the time.
            let settings = Settings { deadline: None, ..share.settings() };
            audit::bison::review((grammar, automaton), &analysis.sites, &mut findings, &settings);
        }
        let mut report = Report::new(language, analysis, findings, self.baseline.as_ref());
        (report.texts, report.target) = (texts, self.target);
        report.note_cutoff(losses.cutoff);
        Ok(report)
    }

    /// The automaton of the target's parser.
    pub(crate) fn automaton<'a>(
        &self,
        language: &'a Language,
    ) -> Result<Cow<'a, Automaton>, Error> {
        match self.target {
            Target::Bison => bison::automaton(language),
            _ => Ok(Cow::Borrowed(&language.automaton)),
        }
    }
}

impl fmt::Debug for Checker {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Checker").field("effort", &self.effort).finish_non_exhaustive()
    }
}
