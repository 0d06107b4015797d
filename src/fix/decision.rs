//! What was chosen for one cause, in words.

use std::fmt;

use onetree_checker::audit::{self, Ground, Remedy};
use onetree_generator::diagnostic::counted;

use crate::render::{clipped, escaped};
use crate::{Cause, Fix, Report};

/// A decision lists at most this many of the lines that it writes.
const MOST_LINES: usize = 4;
const LONGEST_LINE: usize = 160;

/// Which reading a [`Fixer`](crate::Fixer) kept for a cause, on what example and on what ground.
///
/// It prints as `onetree fix` tells it.
#[derive(Clone, Debug)]
pub struct Decision {
    ground: Ground,
    heading: String,
    details: Vec<(&'static str, String)>,
}

impl Decision {
    pub(super) fn new(report: &Report<'_>, cause: &Cause, Fix { facts: fix, .. }: &Fix) -> Self {
        let wording = report.wording();
        let site = &report.analysis.sites[fix.example];
        let witness = site.witness().expect("only a site with a witness gets a fix");
        let tokens = &witness.sentence().tokens;
        let example = report.example(tokens).text().to_owned();
        let mut details = vec![("example", example)];
        match (&fix.remedy, fix.keeps) {
            (Remedy::Delete(_), _) => {
                details.push(("kept", "the first, and took out the other".into()))
            }
            (_, Some(kept)) => {
                let sketches = wording.sketches(witness);
                let [kept, dropped] = [kept, 1 - kept].map(|side| sketches[side].clone());
                details.extend([("kept", kept), ("dropped", dropped)]);
            }
            (Remedy::Merge(name), None) => details.push(("kept", format!("both, for `{name}`"))),
            (_, None) => {}
        }
        let subject = match cause.facts.root {
            audit::Root::Repeat(_) => cause.message().to_owned(),
            _ => wording.overlap(site, witness),
        };
        Self::of(report, fix, format!("{subject} ({})", counted(fix.sites, "site")), details)
    }

    pub(super) fn for_yacc(report: &Report<'_>, fix: &audit::Fix) -> Self {
        let subject = "without `%glr-parser`, Bison's parser never forks".to_owned();
        let kept = "the shift at each conflict, and else the earlier rule";
        let mut details = vec![("kept", kept.to_owned())];
        if fix.edits.iter().any(|edit| edit.text.is_empty()) {
            details.push(("removed", "each `%dprec` and `%merge`, which it ignores".into()));
        }
        Self::of(report, fix, subject, details)
    }

    fn of(
        report: &Report<'_>,
        fix: &audit::Fix,
        subject: String,
        mut details: Vec<(&'static str, String)>,
    ) -> Self {
        details.push(("ground", report.wording().ground(fix)));
        details.extend(fix.lines.iter().take(MOST_LINES).map(|line| ("wrote", line.clone())));
        let more = fix.lines.len().saturating_sub(MOST_LINES);
        details.extend((more > 0).then(|| ("wrote", counted(more, "more line"))));
        let heading = format!("{}: {subject}", report.language.source.name());
        Self { ground: fix.reason.ground(), heading, details }
    }

    /// How sure it is to be what the author wants.
    pub fn ground(&self) -> Ground {
        self.ground
    }
}

impl fmt::Display for Decision {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&escaped(&self.heading))?;
        self.details.iter().try_for_each(|(name, text)| {
            write!(formatter, "\n  {name:<8} {}", escaped(&clipped(text, LONGEST_LINE)))
        })
    }
}
