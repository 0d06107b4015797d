//! A grammar with its lexer, and all that is known of their present texts.
//!
//! Any change starts a new [`Check`], so nothing that was found in an older text can be shown.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use onetree_generator::Diagnostic;
use onetree_generator::grammar::Grammar;
use onetree_generator::lexer;
use onetree_generator::outline::{Mention, Outline};
use serde_json::Value;

use super::document::{Document, Format, touches};
use super::findings::Findings;
use super::worker::{FixedAll, Loaded, Product, Stage};
use crate::Loader;

/// How long old diagnostics may wait for the new ones. Clearing them at once would make them
/// flicker at every key.
const GRACE: Duration = Duration::from_millis(250);

/// Tells one state of a project from all others. A later one is greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Revision(u64);

pub(super) struct Project {
    /// It is empty if there is only a lexer.
    pub(super) grammar: Document,
    pub(super) lexer: Option<Document>,
    pub(super) outline: Outline,
    /// A tree-sitter grammar is left to the worker, since to read it is to build its tables.
    pub(super) read: Result<Option<Grammar>, Vec<Diagnostic>>,
    pub(super) lexer_mentions: Vec<Mention>,
    pub(super) lexer_mistakes: Vec<Diagnostic>,
    pub(super) check: Check,
    /// When the diagnostics are to be sent.
    pub(super) due: Option<Instant>,
    /// What was last sent for each open document.
    pub(super) published: Vec<(PathBuf, Value)>,
}

/// How far the worker has come with one revision.
pub(super) struct Check {
    pub(super) revision: Revision,
    pub(super) loaded: Option<Arc<Loaded>>,
    pub(super) findings: Findings,
    pub(super) fixed: Option<FixedAll>,
    /// What is to run next.
    pub(super) stage: Option<Stage>,
    /// Whether the first pass left nothing open, so that the rest is likely to be short.
    pub(super) is_small: bool,
}

impl Project {
    pub(super) fn new(files: (Document, Option<Document>), loader: &Loader) -> Self {
        let mut this = Self {
            grammar: files.0.clone(),
            lexer: None,
            outline: Outline::default(),
            read: Err(Vec::new()),
            lexer_mentions: Vec::new(),
            lexer_mistakes: Vec::new(),
            check: Check::new(None),
            due: None,
            published: Vec::new(),
        };
        this.replace(files, loader);
        this
    }

    pub(super) fn replace(
        &mut self,
        (grammar, lexer): (Document, Option<Document>),
        loader: &Loader,
    ) {
        (self.outline, self.read) = if grammar.format == Format::TreeSitter {
            (super::json::outline(grammar.text()), Ok(None))
        } else {
            let (outline, read) = loader.survey(&grammar.source);
            (outline, read.map(Some))
        };
        let text = lexer.as_ref().map(Document::text);
        if text != self.lexer.as_ref().map(Document::text) {
            let mistakes = |text| lexer::mistakes(text, loader.max_lexer_size);
            self.lexer_mistakes = text.map(mistakes).unwrap_or_default();
        }
        let mentions = |text| lexer::mentions(text, &self.outline, grammar.text());
        self.lexer_mentions = text.map(mentions).unwrap_or_default();
        let has_new_mistakes =
            self.read.is_err() || lexer != self.lexer && !self.lexer_mistakes.is_empty();
        (self.grammar, self.lexer) = (grammar, lexer);
        self.published.retain(|(path, _)| {
            [Some(&self.grammar), self.lexer.as_ref()]
                .into_iter()
                .flatten()
                .any(|it| it.path == *path && it.version.is_some())
        });
        self.check = Check::new(self.read.is_ok().then_some(Stage::First));
        let due = Instant::now() + if has_new_mistakes { Duration::ZERO } else { GRACE };
        self.due = Some(self.due.map_or(due, |earlier| earlier.min(due)));
    }

    pub(super) fn enter(&mut self, stage: Stage, product: Product) {
        let check = &mut self.check;
        match product {
            Product::Fixed(fixed) => {
                check.fixed = Some(fixed);
                check.stage = check.stage.filter(|&next| next != stage);
            }
            Product::Checked(loaded, findings) => {
                check.is_small |= stage == Stage::First && findings.is_settled;
                check.stage = match stage {
                    Stage::First => loaded.is_some().then_some(Stage::Full),
                    _ => (check.is_small && findings.has_fixes() && check.fixed.is_none())
                        .then_some(Stage::FixAll),
                };
                (check.loaded, check.findings) = (loaded, findings);
                self.due = Some(Instant::now());
            }
        }
    }

    pub(super) fn documents(&self) -> impl Iterator<Item = &Document> {
        [&self.grammar].into_iter().chain(&self.lexer)
    }

    pub(super) fn document(&self, path: &Path) -> Option<&Document> {
        self.documents().find(|document| document.path == path)
    }

    pub(super) fn mentions_in(&self, document: &Document) -> &[Mention] {
        if document.format == Format::Lexer { &self.lexer_mentions } else { &self.outline.mentions }
    }

    /// Of two mentions that meet at an offset, this is the later.
    pub(super) fn mention_at(&self, document: &Document, offset: usize) -> Option<&Mention> {
        let cursor = onetree_runtime::Span::new(offset, offset);
        self.mentions_in(document).iter().rfind(|mention| touches(mention.span, cursor))
    }

    /// Every mention of a symbol, the grammar's first.
    pub(super) fn mentions_of(&self, symbol: &str) -> Vec<(&Document, &Mention)> {
        let all = self.documents().flat_map(|it| std::iter::repeat(it).zip(self.mentions_in(it)));
        all.filter(|(_, mention)| mention.symbol == symbol).collect()
    }
}

impl Check {
    fn new(stage: Option<Stage>) -> Self {
        static REVISIONS: AtomicU64 = AtomicU64::new(0);
        let revision = Revision(REVISIONS.fetch_add(1, Ordering::Relaxed));
        let findings = Findings::default();
        Self { revision, loaded: None, findings, fixed: None, stage, is_small: false }
    }
}
