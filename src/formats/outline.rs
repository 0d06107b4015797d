//! What the reports for people have in common.

use std::collections::HashSet;

use onetree_checker::audit::{Code, Problem, Severity, Verdict};
use onetree_checker::{Cutoff, Site, Status, Tally};
use onetree_generator::diagnostic::counted;

use super::sitter;
use crate::{Cause, Finding, Report};

/// What is said of fixes that need a declaration of Onetree's own.
pub(super) const NOT_IN_BISON: &str = "Bison lacks `%weight`, `%not-before` and the built-in merge \
                                       functions; `--target bison` gives fixes without them";

/// The findings of a cause, by the part that they play.
pub(super) struct Outline<'a> {
    /// The one that stands for the cause.
    pub(super) lead: &'a Finding,
    /// One for each of its other sites, or sentences.
    pub(super) alike: Vec<&'a Finding>,
    /// Those that have more to say, such as that a declaration is misplaced.
    pub(super) further: Vec<&'a Finding>,
}

impl Outline<'_> {
    pub(super) fn heading_of_alike(&self) -> String {
        if self.lead.exhibit.is_none() && matches!(self.lead.facts.problem, Problem::Foreign { .. })
        {
            return format!("{} left open", counted(self.alike.len(), "more conflict"));
        }
        let noun = if self.lead.facts.sites().is_empty() { "more sentence" } else { "more site" };
        format!("{} with the same cause", counted(self.alike.len(), noun))
    }
}

impl Report<'_> {
    pub(super) fn outline(&self, cause: &Cause) -> Outline<'_> {
        let mut findings = cause.findings().iter().map(|&position| &self.findings[position]);
        let lead = findings.next().expect("a cause has a finding");
        let (mut alike, further): (Vec<_>, Vec<_>) = findings.partition(|finding| {
            matches!(finding.facts.problem, Problem::Ambiguity { .. })
                || finding.code() == lead.code()
        });
        // For Bison, a masked site has a second finding.
        let mut seen = HashSet::<_>::from_iter(lead.facts.sites().first());
        alike.retain(|finding| finding.facts.sites().first().is_none_or(|site| seen.insert(site)));
        Outline { lead, alike, further }
    }

    /// The handled sites that are listed. Those of a tree-sitter grammar are between productions
    /// that its author never wrote.
    pub(super) fn handled(&self) -> impl Iterator<Item = &Site> {
        let is_listed =
            |site: &&Site| site.handled_by().is_some() && !self.language.is_tree_sitter();
        self.analysis.sites.iter().filter(is_listed)
    }

    /// What the verdict means for this grammar.
    pub(super) fn headline(&self) -> String {
        if self.language.is_tree_sitter() {
            return sitter::headline(self);
        }
        let sites = &self.analysis.sites;
        let unhandled = sites.iter().filter(|site| site.handled_by().is_none());
        let count = |status| unhandled.clone().filter(|site| site.status() == status).count();
        let parts = [
            (count(Status::Proven), "proven and unhandled"),
            (count(Status::Masked), "masked"),
            (count(Status::Possible), "possible"),
            (sites.len() - unhandled.clone().count(), "handled"),
        ];
        let parts: Vec<_> = parts.into_iter().filter(|&(count, _)| count > 0).collect();
        let total = counted(sites.len(), "site");
        match (self.verdict(), &parts[..]) {
            (Verdict::Unambiguous, _)
                if self.findings.iter().any(|it| it.code() == Code::Cycle) =>
            {
                "the tables give no input two readings, but the rules have a cycle".to_owned()
            }
            (Verdict::Unambiguous, _) => "no input has two readings".to_owned(),
            (_, [(_, state)]) => format!("{total}, {state}"),
            _ => {
                let parts = parts.iter().map(|(count, state)| format!("{count} {state}"));
                format!("{total}: {}", parts.collect::<Vec<_>>().join(", "))
            }
        }
    }

    /// How many causes are errors and how many warnings, if there are any.
    pub(super) fn totals(&self) -> Option<String> {
        let total = |severity: Severity| {
            let count = self.causes.iter().filter(|it| it.severity() == severity).count();
            (count > 0).then(|| counted(count, severity.name()))
        };
        let accepted = self.accepted.as_ref().map(|accepted| {
            format!("{} accepted by the baseline", counted(accepted.len(), "finding"))
        });
        let parts = [total(Severity::Error), total(Severity::Warning), accepted];
        let parts: Vec<_> = parts.into_iter().flatten().collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    /// What each method settled, and what ended the search.
    pub(super) fn remarks(&self) -> Vec<String> {
        let cutoff = self.analysis.cutoff.map(|cutoff| match cutoff {
            Cutoff::Clock => "the clock cut this run short, so another may give another result",
            _ => "the budget is spent; a larger one may settle the possible sites",
        });
        let remarks = self.analysis.tallies.iter().map(settled).chain(cutoff.map(str::to_owned));
        let uncovered = self.language.is_tree_sitter().then(|| sitter::NOT_COVERED.to_owned());
        remarks.chain(self.remark_on_bison()).chain(uncovered).collect()
    }
}

fn settled(tally: &Tally) -> String {
    let ruled_out = format!("ruled out {} of rules", counted(tally.ruled_out, "pair"));
    let shown = format!("showed {}", counted(tally.shown, "site"));
    let deeds = match (tally.ruled_out, tally.shown) {
        (_, 0) => ruled_out,
        (0, _) => shown,
        _ => format!("{ruled_out} and {shown}"),
    };
    format!("{} {deeds}", tally.method.title_with(tally.precision))
}
