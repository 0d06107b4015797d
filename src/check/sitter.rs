//! The check of a tree-sitter grammar, as a report like any other.

use std::collections::HashSet;
use std::sync::Arc;

use onetree_checker::audit::{self, Problem, Root, Severity};
use onetree_checker::{Settings, Target};
use onetree_generator::diagnostic::{self, Diagnostic};
use onetree_sitter::{Change, Checked, Tree};

use super::texts::{TextSource, Texts};
use super::{Allowance, Cause, Checker, Edit, Finding, Fix, Report};
use crate::language::sitter::{Atlas, Sitter};
use crate::render::{Exhibit, TreeNode, VisibleTree};
use crate::{Error, Language, Source};

impl Checker {
    pub(super) fn check_sitter<'a>(
        &self,
        (language, sitter): (&'a Language, &Sitter),
        budget: Allowance,
    ) -> Result<Report<'a>, Error> {
        let failure = |error| Error::within(&language.source, [error]);
        if self.target != Target::default() {
            return Err(failure(Diagnostic::error("a tree-sitter grammar has no other target")));
        } else if self.alarms.is_some() {
            return Err(failure(Diagnostic::error("a tree-sitter grammar has no alarm log")));
        }
        let settings = Settings {
            max_pairs: self.max_pairs,
            progress: self.progress.clone(),
            ..budget.settings()
        };
        let is_accepted = |id| self.baseline.as_ref().is_some_and(|baseline| baseline.has(id));
        let parts = (&language.grammar, &language.automaton, &sitter.forks);
        let Checked { analysis, causes } =
            sitter.language.check(parts, &settings, is_accepted).map_err(failure)?;

        let atlas = Atlas::new(&language.source, &sitter.scripts);
        let mut report = Report {
            language,
            analysis,
            findings: Vec::new(),
            causes: Vec::new(),
            target: self.target,
            accepted: self.baseline.as_ref().map(|_| Vec::new()),
            stale: Vec::new(),
            texts: Texts::new(TextSource::Unreadable),
        };
        for cause in causes {
            let all = cause.findings.into_iter().map(|it| finding(language, &atlas, it));
            let (accepted, new): (Vec<_>, Vec<_>) =
                all.partition(|it| is_accepted(it.facts.ids[0]));
            report.accepted.iter_mut().for_each(|known| known.extend(accepted.iter().cloned()));
            if let Some(lead) = new.first() {
                let fixes = cause.fixes.iter().map(|it| fix(&atlas, &lead.source, it)).collect();
                report.add_cause(new, fixes);
            }
        }
        let facts: Vec<_> = report.all_findings().map(|finding| finding.facts.clone()).collect();
        report.stale = self.baseline.iter().flat_map(|baseline| baseline.stale(&facts)).collect();
        Ok(report)
    }
}

impl Report<'_> {
    fn add_cause(&mut self, findings: Vec<Finding>, fixes: Arc<[Fix]>) {
        let (lead, first, group) = (&findings[0], self.findings.len(), Some(self.causes.len()));
        let sites: Vec<_> = findings.iter().flat_map(|it| it.facts.sites()).copied().collect();
        self.causes.push(Cause {
            diagnostic: lead.diagnostic.clone(),
            source: lead.source.clone(),
            code: lead.code(),
            severity: lead.severity(),
            sites: sites.iter().map(|&site| self.analysis.sites[site].id()).collect(),
            fixes: fixes.clone(),
            facts: audit::Cause {
                id: lead.facts.ids[0],
                root: Root::Finding(first),
                findings: (first..first + findings.len()).collect(),
                sites,
                fixes: Vec::new(),
            },
        });
        // Edits are places in the cause's file.
        let source = lead.source.name().to_owned();
        let own =
            |it: &Finding| if it.source.name() == source { fixes.clone() } else { Arc::default() };
        self.findings.extend(findings.into_iter().map(|it| Finding {
            group,
            fixes: own(&it),
            ..it
        }));
    }
}

fn finding(language: &Language, atlas: &Atlas, found: onetree_sitter::Finding) -> Finding {
    let (source, labels) = atlas.locate(&found.anchors);
    let (severity, sentence) =
        (found.severity(), found.example.as_ref().map(|it| it.sentence.clone()));
    let spelling =
        |&kind| language.grammar.spelling(onetree_runtime::Symbol::Token(kind)).to_owned();
    let witness = sentence.as_ref().map(|it| Vec::from_iter(it.tokens.iter().map(spelling)));
    let mut diagnostic =
        Diagnostic { labels, help: found.help, ..Diagnostic::error(found.message) };
    if severity != Severity::Error {
        diagnostic.severity = diagnostic::Severity::Warning;
    }
    let exhibit = found.example.map(|it| match it.text {
        Some((text, marked)) => exhibit(&text, marked, it.trees.as_ref()),
        None => Exhibit::of_tokens(witness.as_deref().unwrap_or_default()),
    });
    Finding {
        facts: audit::Finding {
            problem: Problem::Foreign {
                code: found.code,
                site: found.site,
                sentence,
                about: found.about,
            },
            severity,
            rules: Vec::new(),
            span: diagnostic.span().unwrap_or_default(),
            ids: [found.id]
                .into_iter()
                .chain(found.kinds.into_iter().filter(|&it| it != found.id))
                .collect(),
        },
        diagnostic,
        group: None,
        fixes: Arc::default(),
        belongs_at: Vec::new(),
        witness,
        source: source.clone(),
        exhibit,
    }
}

fn exhibit(text: &str, marked: std::ops::Range<usize>, trees: Option<&[Tree; 2]>) -> Exhibit {
    let mut kinds = Vec::new();
    let mut outline = |tree: &Tree| {
        let (mut nodes, mut all) = (Vec::new(), tree.nodes().peekable());
        while let Some(node) = all.next() {
            let is_leaf = all.peek().is_none_or(|next| next.depth <= node.depth);
            let label = node.field.map(|it| format!("{it}: ")).unwrap_or_default() + node.kind;
            if node.is_named || !is_leaf {
                let known = kinds.iter().position(|it| *it == label).unwrap_or(kinds.len());
                kinds.extend((known == kinds.len()).then(|| label.clone()));
                nodes.push(TreeNode { label, rule: Some(known), depth: node.depth });
            }
            let depth = node.depth + usize::from(node.is_named);
            nodes.extend(is_leaf.then(|| TreeNode {
                label: text[node.range].to_owned(),
                rule: None,
                depth,
            }));
        }
        nodes
    };
    let trees = trees.map(|trees| {
        let [one, other] = Tree::contrasted(trees);
        [(one, &trees[0]), (other, &trees[1])]
            .map(|(written, tree)| VisibleTree { written, nodes: outline(tree) })
    });
    Exhibit { input: text.to_owned(), is_text: true, marked, trees }
}

/// Its edits are for `source`, and there are none unless every change can be placed there.
fn fix(atlas: &Atlas, source: &Source, fix: &onetree_sitter::Fix) -> Fix {
    let placed = |change: &Change| atlas.script(source)?.edits(change);
    let edits = fix.changes.iter().map(placed).collect::<Option<Vec<_>>>();
    let mut edits = edits.unwrap_or_default().concat();
    edits.sort_by_key(|edit| edit.span);
    let mut seen = HashSet::new();
    let lines = fix.changes.iter().map(ToString::to_string).filter(|it| seen.insert(it.clone()));
    Fix {
        purpose: format!(
            "to keep tree {}{}",
            fix.keeps + 1,
            if fix.is_whole { "" } else { ", though some ties of this cause stay" }
        ),
        edits: edits.iter().cloned().map(Edit).collect(),
        facts: audit::Fix::foreign(fix.reason, fix.keeps, lines.collect(), edits),
    }
}
