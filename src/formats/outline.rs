//! What a report for people says, and in which order. The text and the page both follow it.

use std::collections::{HashMap, HashSet};

use onetree_checker::audit::{Code, Fix, Mender, Severity, Verdict};
use onetree_checker::{Cutoff, Status, Tally};
use onetree_generator::diagnostic::counted;

use crate::{Finding, Report};

/// One fix is offered for several sites while they have at most this many rules.
const MOST_RULES_IN_FIX: usize = 6;

/// The findings that are read together: those of one site, or one that has no site.
pub(super) struct Section<'a> {
    pub(super) findings: Vec<&'a Finding>,
    pub(super) site: Option<usize>,
    /// The sections of the other sites that have the same root cause.
    pub(super) related: Vec<Section<'a>>,
}

impl Report<'_> {
    /// The sections, one for each root cause. A misplaced declaration always gets one of its own
    /// sites as a heading, since only that site's witness shows why it is misplaced.
    pub(super) fn outline(&self) -> Vec<Section<'_>> {
        let mut flat: Vec<Section<'_>> = Vec::new();
        for finding in &self.findings {
            let site = finding.facts.sites().first().copied();
            match flat.last_mut() {
                Some(last) if site.is_some() && last.site == site => last.findings.push(finding),
                _ => flat.push(Section { findings: vec![finding], site, related: Vec::new() }),
            }
        }
        let mut sections: Vec<Section<'_>> = Vec::new();
        let mut leads = HashMap::new();
        for section in flat {
            let stands_alone = section.has(Code::MisplacedDeclaration);
            let group = section.findings[0].group;
            match group.map(|group| *leads.entry(group).or_insert(sections.len())) {
                Some(lead) if lead < sections.len() && !stands_alone => {
                    sections[lead].related.push(section);
                }
                _ => sections.push(section),
            }
        }
        sections
    }

    /// What the verdict means for this grammar.
    pub(super) fn headline(&self) -> String {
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
            (Verdict::Unambiguous, _) => "no input has two readings".to_owned(),
            (_, [(_, state)]) => format!("{total}, {state}"),
            _ => {
                let parts = parts.iter().map(|(count, state)| format!("{count} {state}"));
                format!("{total}: {}", parts.collect::<Vec<_>>().join(", "))
            }
        }
    }

    /// The numbers of errors and warnings, if there are any.
    pub(super) fn totals(&self) -> Option<String> {
        let total = |severity: Severity| {
            let count = self.findings.iter().filter(|it| it.severity() == severity).count();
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
        remarks.chain(self.remark_on_bison()).collect()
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

impl Section<'_> {
    fn has(&self, code: Code) -> bool {
        self.findings.iter().any(|finding| finding.code() == code)
    }

    /// The fixes to show, and how many sites each handles: the section's own, and the related
    /// ones of its nonterminal if they are few.
    pub(super) fn fixes(&self, report: &Report<'_>, mender: &Mender<'_>) -> (Vec<Fix>, usize) {
        let Some(own) = self.site else { return (Vec::new(), 0) };
        let sites = &report.analysis.sites;
        let related = self.related.iter().filter_map(|section| section.site);
        let siblings = related.filter(|&it| sites[it].nonterminal() == sites[own].nonterminal());
        let mut targets: Vec<_> = std::iter::once(own).chain(siblings).collect();
        let rules: HashSet<_> = targets.iter().flat_map(|&site| sites[site].rules()).collect();
        if rules.len() > MOST_RULES_IN_FIX {
            targets.truncate(1);
        }
        let mut fixes = mender.fixes(&targets);
        // A declaration says which kind of fix its author wants, but not which split to keep.
        let [one, other] = sites[own].rules();
        let is_declared = self.findings.len() > 1 && one != other;
        if is_declared || targets.len() > 1 || sites[own].witness().is_none() {
            fixes.truncate(1);
        }
        (fixes, targets.len())
    }
}
