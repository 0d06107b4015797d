//! From a grammar's sites to its verdict, its findings and their fixes, all as data.
//!
//! The list of sites is conservative, so a declaration that decides none of them never applies.

pub mod bison;
mod causes;
pub mod conflicts;
mod cycles;
mod declarations;
mod difference;
mod finding;
mod fixes;
mod losses;
pub mod lost;

pub use causes::{Cause, Root, causes};
pub use declarations::{Declaration, Directive, Flaw};
pub use difference::{Difference, Parting, Role};
pub use finding::{Code, Finding, Problem, Severity};
pub use fixes::{
    Edit, Fix, Fixity, Ground, History, Mender, Patient, Reason, Remedy, Side, edited,
};
use onetree_generator::Diagnostic;
use onetree_generator::grammar::Grammar;

use crate::audit::lost::LostSentence;
use crate::{Site, Status};

/// What a check says of a grammar as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// There is no site: no input has two readings.
    Unambiguous,
    /// A declaration handles every site: no input raises an alarm.
    Covered,
    /// An unhandled site is proven: its witness raises an alarm.
    Unhandled,
    /// An unhandled site is neither proven nor ruled out.
    Undecided,
}

impl Verdict {
    /// The verdict on a grammar with these sites.
    #[doc(hidden)]
    pub fn of(sites: &[Site]) -> Self {
        let unhandled = sites.iter().filter(|site| site.handled_by.is_none());
        match unhandled.map(Site::status).min() {
            Some(Status::Proven) => Self::Unhandled,
            Some(Status::Masked | Status::Possible) => Self::Undecided,
            None if sites.is_empty() => Self::Unambiguous,
            None => Self::Covered,
        }
    }

    /// Its name in reports, such as `covered`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unambiguous => "unambiguous",
            Self::Covered => "covered",
            Self::Unhandled => "unhandled",
            Self::Undecided => "undecided",
        }
    }
}

/// Every finding that follows from a grammar, its sites, its lost sentences, and its `%expect`s
/// that do not hold.
pub fn findings(
    grammar: &Grammar,
    sites: &[Site],
    lost: Vec<LostSentence>,
    unmet: &[Diagnostic],
) -> Vec<Finding> {
    let mut findings = cycles::findings(grammar);
    for (index, site) in sites.iter().enumerate().filter(|(_, site)| site.handled_by.is_none()) {
        findings.push(Finding::ambiguity(grammar, index, site));
        findings.extend(declarations::insufficient(grammar, index, site));
    }
    findings.extend(declarations::idle(grammar, sites));
    findings.extend(lost.into_iter().map(|lost| losses::finding(grammar, lost)));
    findings.extend(unmet.iter().map(|failure| Finding::expectation(grammar, failure.clone())));
    findings
}
