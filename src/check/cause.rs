//! Causes and their fixes, as the library gives them.

use std::ops::Range;
use std::sync::Arc;

use onetree_checker::audit::{self, Code, Ground, Severity};
use onetree_generator::Diagnostic;
use onetree_runtime::SiteId;

use super::wording::Wording;
use crate::Source;

/// The smallest thing that an author would change to be rid of some findings: two phrases that
/// overlap, operators without precedence, a repeated alternative.
///
/// ```
/// use onetree::{Checker, Ground, Loader, Source};
///
/// let text = "%%\ne: e '+' e | e '*' e | 'n' ;\n";
/// let language = Loader::new().load(Source::new("e.y", text))?;
/// let report = Checker::new().check(&language)?;
/// let [cause] = report.causes() else { panic!("three sites have one cause") };
/// assert_eq!(cause.sites().len(), 3);
///
/// let fix = &cause.fixes()[0];
/// assert_eq!(fix.ground(), Ground::Conventional);
/// assert_eq!(fix.apply(text), format!("%left '+'\n%left '*'\n{text}"));
/// # Ok::<(), onetree::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Cause {
    /// Its findings are positions in the report's.
    pub(crate) facts: audit::Cause,
    pub(crate) diagnostic: Diagnostic,
    pub(crate) source: Source,
    pub(super) code: Code,
    pub(super) severity: Severity,
    pub(super) sites: Vec<SiteId>,
    pub(super) fixes: Arc<[Fix]>,
}

/// A change to a grammar's text that settles a [`Cause`].
#[derive(Clone, Debug)]
pub struct Fix {
    pub(crate) facts: audit::Fix,
    pub(super) purpose: String,
    pub(super) edits: Vec<Edit>,
}

/// Text to put in the place of other text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit(pub(crate) audit::Edit);

impl Cause {
    /// An id that depends on the text of the rules alone.
    pub fn id(&self) -> SiteId {
        self.facts.id
    }

    /// The kind of its gravest finding.
    pub fn code(&self) -> Code {
        self.code
    }

    /// How grave that finding is.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        &self.diagnostic.message
    }

    /// The file that its spans and the edits of its fixes are in. That is the grammar, or the
    /// `grammar.js` of a tree-sitter grammar that was [read from its files](crate::Loader::read).
    pub fn source(&self) -> &Source {
        &self.source
    }

    /// The bytes of the grammar that are at fault, the main place first.
    pub fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        self.diagnostic.labels.iter().map(|label| label.span.range())
    }

    /// Its positions in [`Report::findings`](crate::Report::findings). The first has its example.
    pub fn findings(&self) -> &[usize] {
        &self.facts.findings
    }

    /// The ids of its unhandled sites.
    pub fn sites(&self) -> &[SiteId] {
        &self.sites
    }

    /// A fix for each reading that can be kept, the likeliest first. A site that is only possible
    /// gets none.
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
    }
}

impl Fix {
    pub(crate) fn new(wording: Wording<'_>, facts: audit::Fix) -> Self {
        let edits = facts.edits.iter().cloned().map(Edit).collect();
        Self { purpose: wording.fix(&facts), edits, facts }
    }

    /// What it does, as a clause that begins with "to".
    pub fn purpose(&self) -> &str {
        &self.purpose
    }

    /// The lines that gain something, as they would then read.
    pub fn lines(&self) -> &[String] {
        &self.facts.lines
    }

    /// How sure it is to give the tree that the author wants.
    pub fn ground(&self) -> Ground {
        self.facts.reason.ground()
    }

    /// The changes, in the order of the text. They do not overlap. A fix for a tree-sitter grammar
    /// has none unless its rules are found in `grammar.js`.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// The text that was checked, with the changes.
    ///
    /// # Panics
    ///
    /// It may, for another text.
    pub fn apply(&self, text: &str) -> String {
        audit::edited(text, &self.facts.edits)
    }
}

impl Edit {
    /// The bytes to replace; empty for an insertion.
    pub fn span(&self) -> Range<usize> {
        self.0.span.range()
    }

    /// What to write there; empty for a removal.
    pub fn text(&self) -> &str {
        &self.0.text
    }
}
