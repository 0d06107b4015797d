//! A tree-sitter grammar with its tables, ready to parse with or to check.

use std::ops::Range;

use onetree_generator::Diagnostic;
use onetree_generator::cancel::Cancel;
use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;
use onetree_runtime::{Limit, SiteId, Span, Symbol, TokenKind};

use crate::contrast::{Contrast, Phrase};
use crate::lexer::Lexer;
use crate::parse::{Machine, NodeId, Parser};
use crate::prepare::prepare;
use crate::read::{Document, NameId};
use crate::syntax::Syntax;
use crate::tables::{Cores, Scores};
use crate::tree::Tree;

/// How many nodes the trees of the alarms of one parse may have, beyond those of the first.
const MOST_NODES_IN_ALARMS: usize = 2_000_000;

/// Bounds on what a grammar may take.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// Productions plus their steps, once every choice is multiplied out.
    pub grammar_size: usize,
    /// States of an LR automaton.
    pub states: usize,
    /// Bytes of the lexer.
    pub lexer_size: usize,
    /// Makes the building of tables fail soon.
    pub cancel: Cancel,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            grammar_size: Grammar::MAX_SIZE,
            states: Automaton::MAX_STATES,
            lexer_size: onetree_generator::lexer::Lexer::DEFAULT_SIZE_LIMIT,
            cancel: Cancel::default(),
        }
    }
}

/// A grammar that has been read. Its parser forks even where `conflicts` lacks the entry.
#[derive(Debug)]
pub struct Language {
    pub(crate) limits: Limits,
    pub(crate) document: Document,
    pub(crate) syntax: Syntax,
    pub(crate) cores: Cores,
    pub(crate) scores: Scores,
    pub(crate) lexer: Lexer,
}

/// Something that an author wrote.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Anchor {
    /// What it is, by which it can be found in `grammar.js`.
    pub subject: Subject,
    /// Its place in the JSON.
    pub span: Span,
    /// What it has to do with the matter.
    pub remark: String,
}

/// What an [`Anchor`] points to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    /// The rule with this name.
    Rule(String),
    /// A `prec.dynamic` with this value, in the rule with this name.
    Dynamic(String, i32),
    /// The entry of `conflicts` with these rules.
    Entry(Vec<String>),
}

/// How a text came out.
#[derive(Debug)]
pub enum Outcome {
    /// It is a sentence.
    Parsed(Parsed),
    /// No stack got past a place.
    Stuck(Stuck),
}

/// What is known of a sentence.
#[derive(Debug)]
pub struct Parsed {
    /// A tree with the best score. With no alarm, it is the only one.
    pub tree: Tree,
    /// The first alarms, outermost first.
    pub alarms: Vec<Alarm>,
    /// How many there are in all.
    pub alarm_count: usize,
    /// The external token without which it would be no sentence. It was put at the very end.
    pub assumed: Option<String>,
    /// The first byte where an external scanner could have supplied a token, and such a token.
    pub unscanned: Option<(usize, String)>,
}

/// Where a text stops being the beginning of a sentence.
#[derive(Debug)]
pub struct Stuck {
    /// The byte.
    pub at: usize,
    /// The tokens that could stand there.
    pub expected: Vec<String>,
    /// Those of them that an external scanner may supply.
    pub externals: Vec<String>,
    /// As [`Parsed::unscanned`].
    pub unscanned: Option<(usize, String)>,
}

/// Two readings that tie, of which tree-sitter would pick one.
#[derive(Clone, Debug)]
pub struct Alarm {
    /// The id of the two phrases in which the readings part.
    pub site: SiteId,
    /// The id that it shares with ties that differ only in what follows. A check lists the kinds
    /// of each cause.
    pub kind: SiteId,
    /// The bytes whose nodes differ.
    pub stretch: Range<usize>,
    /// How the trees differ, as a clause.
    pub difference: String,
    /// The rules of the two phrases.
    pub anchors: Vec<Anchor>,
    /// The smallest trees that show the difference.
    pub trees: [Tree; 2],
}

impl Language {
    /// Reads the text of a `grammar.json`.
    pub fn read(source: &str, limits: Limits) -> Result<Self, Diagnostic> {
        let document = Document::read(source)?;
        let (syntax, grammar) = prepare(&document, source, limits.grammar_size)?;
        let cores = Cores::new(&syntax, grammar, limits.states, limits.cancel)?;
        let lexer = Lexer::new(&syntax, &cores, limits.lexer_size)?;
        let scores = Scores::new(&syntax, &cores);
        Ok(Self { limits, document, syntax, cores, scores, lexer })
    }

    /// Parses a text of less than 4 GiB, and lists at most `most_alarms` alarms.
    pub fn parse(
        &self,
        text: &str,
        most_alarms: usize,
        (max_work, max_forest_size): (u64, usize),
    ) -> Result<Outcome, Limit> {
        let mut parser = Parser::new(self.machine(), max_work, max_forest_size);
        let parsed = parser.parse_text(text)?;
        let label = |kind: TokenKind| self.syntax.label(Symbol::Token(kind));
        let unscanned = parser.log.external.map(|(at, kind)| (at, label(kind)));
        let Some((root, assumed)) = parsed else {
            let (at, expected) = parser.log.stuck.unwrap_or((text.len(), Vec::new()));
            let externals =
                expected.iter().filter(|&&kind| self.syntax.token(kind).needs_scanner());
            let externals = externals.copied().map(label).collect();
            let expected = expected.into_iter().map(label).collect();
            return Ok(Outcome::Stuck(Stuck { at, expected, externals, unscanned }));
        };
        let (alarms, alarm_count) = self.alarms(&mut parser, root, most_alarms)?;
        let (tree, assumed) = (parser.readings(root).tree(), assumed.map(label));
        Ok(Outcome::Parsed(Parsed { tree, alarms, alarm_count, assumed, unscanned }))
    }

    pub(crate) fn alarms(
        &self,
        parser: &mut Parser,
        root: NodeId,
        most: usize,
    ) -> Result<(Vec<Alarm>, usize), Limit> {
        let ties = parser.ties(root)?;
        let (readings, mut alarms, mut nodes) = (parser.readings(root), Vec::new(), 0);
        for tie in ties.iter().take(most) {
            let (trees, contrast) = (readings.near_trees(tie), &tie.contrast);
            alarms.push(Alarm {
                site: contrast.site,
                kind: contrast.kind,
                stretch: contrast.stretch.clone(),
                difference: self.difference(contrast),
                anchors: self.anchors(contrast),
                trees: Tree::differing(&trees),
            });
            nodes += trees[0].entries.len();
            if nodes > MOST_NODES_IN_ALARMS {
                break;
            }
        }
        Ok((alarms, ties.len()))
    }

    pub(crate) fn machine(&self) -> Machine<'_> {
        Machine {
            syntax: &self.syntax,
            cores: &self.cores,
            scores: &self.scores,
            lexer: &self.lexer,
        }
    }

    /// How two trees differ, to follow "two trees, ".
    pub(crate) fn difference(&self, contrast: &Contrast) -> String {
        let name = |Phrase { kind, .. }| match self.syntax.names.get(kind.name) {
            name if kind.is_named => format!("`{name}`"),
            text => format!("`{text:?}`"),
        };
        let names = contrast.phrases.map(|phrase| phrase.map(name));
        match (contrast.shorter.and_then(|side| names[side].as_ref()), &names) {
            (Some(shorter), _) => format!("which differ in where {shorter} ends"),
            (_, [Some(one), Some(other)]) if one == other => format!("which differ in {one}"),
            (_, [Some(one), Some(other)]) => format!("one with {one} and one with {other}"),
            (_, [Some(only), None] | [None, Some(only)]) => format!("with and without {only}"),
            (_, [None, None]) => "which differ".to_owned(),
        }
    }

    /// The rules in which two trees differ. That of a phrase that may end sooner is the first.
    pub(crate) fn anchors(&self, contrast: &Contrast) -> Vec<Anchor> {
        let rules = contrast.phrases.map(|phrase| phrase.map(|phrase| phrase.rule));
        if let Some(rule) = rules[0].filter(|_| rules[0] == rules[1]) {
            return Vec::from_iter(self.anchor(rule, "in both trees"));
        }
        let first = contrast.shorter.unwrap_or(0);
        let anchor = |side: usize| self.anchor(rules[side]?, &format!("in tree {}", side + 1));
        [first, 1 - first].into_iter().filter_map(anchor).collect()
    }

    /// The anchor of a rule. An external token has none.
    pub(crate) fn anchor(&self, rule: NameId, remark: &str) -> Option<Anchor> {
        let span = self.document.rules.get(&rule)?.span;
        let subject = Subject::Rule(self.syntax.names.get(rule).to_owned());
        Some(Anchor { subject, span, remark: remark.to_owned() })
    }
}
