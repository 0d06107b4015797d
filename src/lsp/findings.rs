//! What the server keeps of a report: its causes, and what each declaration decides, in words.

use onetree_checker::Site;
use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::counted;
use onetree_runtime::{Handling, RuleId, Span};

use crate::formats::text;
use crate::render::{self, clipped};
use crate::{Cause, Code, Edit, Fix, Report, Status};

/// How many of a cause's further findings are related to it, and how many sites a hover lists.
const MOST_LISTED: usize = 8;
/// The length of each part of a quick fix's title.
const LONGEST_PART: usize = 70;

#[derive(Default)]
pub(super) struct Findings {
    pub(super) problems: Vec<Problem>,
    /// Why there is no report.
    pub(super) failures: Vec<Diagnostic>,
    /// Each `%dprec`, `%merge` and `%weight`, with what it decides.
    pub(super) decisions: Vec<(Span, String)>,
    /// Whether no site is left that is only possible.
    pub(super) is_settled: bool,
    /// The line with the verdict, once the check is over.
    pub(super) summary: Option<String>,
}

/// A cause.
pub(super) struct Problem {
    pub(super) code: Code,
    pub(super) diagnostic: Diagnostic,
    /// The input and the trees, for a fixed-width font.
    pub(super) evidence: String,
    pub(super) offers: Vec<Offer>,
}

/// A fix.
pub(super) struct Offer {
    pub(super) title: String,
    pub(super) is_guess: bool,
    pub(super) edits: Vec<Edit>,
}

impl Findings {
    /// Unless the report `is_final`, what a longer check may well withdraw is left out.
    pub(super) fn new(report: &Report<'_>, is_final: bool) -> Self {
        let causes = report.causes().iter();
        let causes = causes.filter(|cause| is_final || cause.code() != Code::PossibleAmbiguity);
        Self {
            problems: causes.map(|cause| Problem::new(report, cause)).collect(),
            failures: Vec::new(),
            decisions: decisions(report),
            is_settled: report.sites().all(|site| site.status() != Status::Possible),
            summary: is_final.then(|| render::plain(text::summary(report).trim_end())),
        }
    }

    pub(super) fn has_fixes(&self) -> bool {
        self.problems.iter().any(|problem| !problem.offers.is_empty())
    }
}

impl Problem {
    fn new(report: &Report<'_>, cause: &Cause) -> Self {
        let findings = cause.findings().iter().map(|&position| &report.findings()[position]);
        let is_further = |it: &&crate::Finding| {
            ![cause.code(), Code::UnhandledAmbiguity, Code::PossibleAmbiguity].contains(&it.code())
        };
        let further = findings.filter(is_further).take(MOST_LISTED);
        // The fixes of a `grammar.json` belong in the script that it is made from.
        let (advice, fixes): (Vec<_>, Vec<_>) =
            cause.fixes().iter().partition(|it| it.edits().is_empty());
        let advice =
            advice.iter().map(|it| format!("{}: `{}`", it.purpose(), it.facts.lines.join("`, `")));
        let diagnostic = advice.fold(cause.diagnostic.clone(), Diagnostic::help);
        Self {
            code: cause.code(),
            diagnostic: further.fold(diagnostic, |all, it| all.label(it.facts.span, it.message())),
            evidence: render::plain(&text::evidence(report, cause)),
            offers: fixes.into_iter().map(|fix| Offer::new(report, fix)).collect(),
        }
    }

    pub(super) fn spans(&self) -> impl Iterator<Item = Span> {
        self.diagnostic.labels.iter().map(|label| label.span)
    }
}

impl Offer {
    fn new(report: &Report<'_>, fix: &Fix) -> Self {
        let mut title = fix.purpose().trim_start_matches("to ").to_owned();
        title[..1].make_ascii_uppercase();
        let witness = report.analysis.sites[fix.facts.example].witness();
        if let Some((witness, kept)) = witness.zip(fix.facts.keeps) {
            title +=
                &format!(": {}", clipped(&report.wording().sketches(witness)[kept], LONGEST_PART));
        }
        if !fix.facts.lines.is_empty() {
            title += &format!(", by {}", clipped(&fix.facts.lines.join("; "), LONGEST_PART));
        }
        Self { title, is_guess: fix.ground() == crate::Ground::Guess, edits: fix.edits().to_vec() }
    }
}

fn decisions(report: &Report<'_>) -> Vec<(Span, String)> {
    let rules = report.language.grammar.rules().iter().zip((0..).map(RuleId::new));
    let declarations = rules.flat_map(|(rule, id)| {
        let kinds = [
            (rule.dprec_span, Handling::Dprec),
            (rule.merge_span, Handling::Merge),
            (rule.weight_span, Handling::Weight),
        ];
        kinds.into_iter().filter_map(move |(span, kind)| Some((span?, id, kind)))
    });
    let describe = |(span, rule, kind)| {
        let sites = report.analysis.sites.iter().filter(|site| site.handled_by() == Some(kind));
        let lines: Vec<_> = sites.filter_map(|site| decision(report, site, rule, kind)).collect();
        let mut text = match lines.len() {
            0 if kind == Handling::Weight => "No site is known that this decides.".to_owned(),
            0 => "This decides no site.".to_owned(),
            count => format!("This decides {}:\n", counted(count, "site")),
        };
        text.extend(lines.iter().take(MOST_LISTED).map(|line| format!("\n- {line}")));
        text.extend((lines.len() > MOST_LISTED).then_some("\n- …"));
        (span, text)
    };
    declarations.map(describe).collect()
}

/// What a rule's declaration does at a site that its kind handles, if it has a part there.
fn decision(report: &Report<'_>, site: &Site, rule: RuleId, kind: Handling) -> Option<String> {
    let (grammar, wording) = (&report.language.grammar, report.wording());
    // A weight counts wherever its rule stands in a reading.
    let used = |side: usize| {
        let nodes = site.witness().into_iter().flat_map(move |it| it.readings()[side].nodes());
        nodes.filter_map(|node| node.rule())
    };
    let count = |side| used(side).filter(|&other| other == rule).count();
    let winner = match kind {
        Handling::Weight if count(0) == count(1) => return None,
        Handling::Weight => {
            let weight =
                |side| used(side).map(|it| i64::from(grammar.rule(it).weight)).sum::<i64>();
            Some(usize::from(weight(1) > weight(0)))
        }
        _ if !site.rules().contains(&rule) => return None,
        Handling::Dprec => {
            let [one, other] = site.rules().map(|it| grammar.rule(it).declarations.dprec);
            Some(usize::from(other > one))
        }
        _ => None,
    };
    let readings = match site.witness() {
        Some(witness) => wording.sketches(witness),
        None => site.rules().map(|rule| grammar.rule_text(rule)),
    };
    let outcome = match winner {
        Some(side) => format!("`{}` wins over `{}`", readings[side], readings[1 - side]),
        None => format!("`{}` and `{}` are merged", readings[0], readings[1]),
    };
    Some(format!("{}; {outcome}", wording.brief(site)))
}
