//! What a check has to say, in the author's names.

use std::ops::Range;

use onetree_checker::Sentence;
use onetree_checker::audit::{Code, Severity};
use onetree_generator::hash::Fnv;
use onetree_generator::lr::Item;
use onetree_runtime::{SiteId, Symbol, TokenKind};

use super::fixes::Fix;
use super::search::Sample;
use crate::language::{Anchor, Language, Subject};
use crate::syntax::{Entry, START, nonterminal};
use crate::tables::{Rivalry, Split};
use crate::tree::Tree;

/// How many interpretations of a conflict are listed.
const MOST_ITEMS: usize = 4;

/// Some findings with one root.
#[derive(Clone, Debug)]
pub struct Cause {
    /// The first stands for them all, and gives the cause its id.
    pub findings: Vec<Finding>,
    /// At most one for each reading, the likelier first.
    pub fixes: Vec<Fix>,
}

/// One thing that is wrong with a grammar.
#[derive(Clone, Debug)]
pub struct Finding {
    /// Its kind.
    pub code: Code,
    /// What a baseline must hold to accept it. It depends on names alone.
    pub id: SiteId,
    /// For a tie, the kinds of alarm that were found to have its cause.
    pub kinds: Vec<SiteId>,
    /// What a baseline says of it.
    pub about: String,
    /// What is wrong, in one line.
    pub message: String,
    /// What the author wrote that bears on it, the main thing first.
    pub anchors: Vec<Anchor>,
    /// Advice, a sentence each.
    pub help: Vec<String>,
    /// The position of its site.
    pub site: Option<usize>,
    /// An input that shows it.
    pub example: Option<Example>,
}

/// An input that shows a finding.
#[derive(Clone, Debug)]
pub struct Example {
    /// Its tokens.
    pub sentence: Sentence,
    /// Its text, if one is known, with the bytes that matter.
    pub text: Option<(String, Range<usize>)>,
    /// The smallest trees of the text that show a tie.
    pub trees: Option<[Tree; 2]>,
}

/// What a finding that is no tie is about. Baselines store ids made from these numbers.
#[derive(Clone, Copy)]
pub(super) enum Topic {
    Undeclared = 101,
    Open = 102,
    IdleEntry = 103,
    IdleDynamic = 104,
}

impl Finding {
    pub(super) fn new(code: Code, (topic, about): (Topic, String), message: String) -> Self {
        let id = SiteId::of(topic as u64, Fnv::EMPTY.with(about.as_bytes()).value());
        Self {
            code,
            id,
            kinds: vec![],
            about,
            message,
            anchors: vec![],
            help: vec![],
            site: None,
            example: None,
        }
    }

    /// How grave it is.
    pub fn severity(&self) -> Severity {
        match self.code {
            Code::UnhandledAmbiguity | Code::UndeclaredConflict => Severity::Error,
            _ => Severity::Warning,
        }
    }
}

impl Language {
    /// The finding for a tie. `entry` is the one that allows its fork.
    pub(super) fn tie(&self, cause: SiteId, sample: &Sample, entry: Option<usize>) -> Finding {
        let shown = sample.shown.as_ref();
        let difference =
            shown.map_or_else(|| self.difference(&sample.contrast), |it| it.1.difference.clone());
        let mut anchors =
            shown.map_or_else(|| self.anchors(&sample.contrast), |it| it.1.anchors.clone());
        anchors.extend(
            entry.map(|it| self.entry_anchor(&self.syntax.entries[it], "this allows the fork")),
        );
        let external = sample.tokens.iter().find(|&&kind| self.syntax.token(kind).needs_scanner());
        let (code, verb, help) = match (shown, external) {
            (Some(_), _) => (Code::UnhandledAmbiguity, "picks", None),
            (None, Some(&kind)) => {
                let name = self.syntax.label(Symbol::Token(kind));
                let why = format!(
                    "these tokens tie, but only the external scanner knows a text for `{name}`"
                );
                (Code::PossibleAmbiguity, "may pick", Some(why))
            }
            (None, None) => {
                let why = "these tokens tie, but no text was found that the lexer cuts into them";
                (Code::PossibleAmbiguity, "may pick", Some(why.to_owned()))
            }
        };
        let example = Example {
            sentence: Sentence { start: START, tokens: sample.tokens.clone() },
            text: shown.map(|(text, alarm)| (text.clone(), alarm.stretch.clone())),
            trees: shown.map(|(_, alarm)| alarm.trees.clone()),
        };
        Finding {
            code,
            id: cause,
            kinds: Vec::new(),
            message: format!("tree-sitter {verb} one of two trees, {difference}"),
            about: format!("two trees, {difference}"),
            anchors,
            help: Vec::from_iter(help),
            site: None,
            example: Some(example),
        }
    }

    /// The finding for forks that may lead to a tie.
    pub(super) fn open(&self, rivalry: &Rivalry) -> Finding {
        let about = self.listed(&rivalry.rules);
        let message = format!("the conflict `{about}` may lead to a tie that is not shown");
        let anchors = match rivalry.entry {
            Some(entry) => vec![self.entry_anchor(&self.syntax.entries[entry], "")],
            None => self.rule_anchors(rivalry),
        };
        Finding { anchors, ..Finding::new(Code::PossibleAmbiguity, (Topic::Open, about), message) }
    }

    /// The finding for a conflict that the generator refuses, with the symbols that it prints.
    pub(super) fn undeclared(&self, split: &Split, rivalry: &Rivalry) -> Finding {
        let (syntax, fork) = (&self.syntax, rivalry.forks[0]);
        let path =
            split.ancestry(fork.state).filter_map(|state| state.parent).map(|(_, symbol)| symbol);
        let selector =
            self.cores.grammar.starts().iter().filter_map(|it| it.selector.map(Symbol::Token));
        let mut path: Vec<_> =
            path.filter(|&it| selector.clone().all(|other| it != other)).collect();
        path.reverse();
        let token = syntax.label(Symbol::Token(fork.token));
        let message =
            format!("tree-sitter refuses the conflict at `{} • {token}`", syntax.labels(path));

        let ruling = split.rulings.get(fork.ruling);
        let contends =
            |item: &&Item| match syntax.production(item.rule).steps.get(item.dot as usize) {
                None => ruling.reductions.contains(&item.rule),
                Some(next) => ruling.shifts && self.cores.can_begin(next.child.symbol, fork.token),
            };
        let items = self.cores.state(fork.core).kernel.iter().filter(contends).take(MOST_ITEMS);
        let interpretation = |item: &Item| {
            let production = syntax.production(item.rule);
            let before = syntax.labels(production.symbols().take(item.dot as usize));
            let after = syntax.labels(production.symbols().skip(item.dot as usize));
            let lhs = syntax.label(Symbol::Nonterminal(production.lhs));
            format!("it can be `({lhs} {})`", format!("{before} • {after}").trim())
        };
        let about = self.listed(&rivalry.rules);
        let advice =
            format!("decide it by `prec`, or let the parser fork: add `{about}` to `conflicts`");
        Finding {
            anchors: self.rule_anchors(rivalry),
            help: items.map(interpretation).chain([advice]).collect(),
            ..Finding::new(Code::UndeclaredConflict, (Topic::Undeclared, about), message)
        }
    }

    fn rule_anchors(&self, rivalry: &Rivalry) -> Vec<Anchor> {
        let rules = rivalry.rules.iter().filter_map(|&it| nonterminal(it));
        rules.filter_map(|id| self.anchor(self.syntax.variable(id).rule, "")).collect()
    }

    pub(super) fn entry_anchor(&self, entry: &Entry, remark: &str) -> Anchor {
        let subject = Subject::Entry(self.sorted_names(&entry.symbols));
        Anchor { subject, span: entry.span, remark: remark.to_owned() }
    }

    /// Some rules as an entry of `conflicts` lists them.
    pub(super) fn listed(&self, rules: &[Symbol]) -> String {
        let names = self.sorted_names(rules).into_iter().map(|name| format!("$.{name}"));
        format!("[{}]", Vec::from_iter(names).join(", "))
    }

    fn sorted_names(&self, rules: &[Symbol]) -> Vec<String> {
        let mut names: Vec<_> = rules.iter().map(|&rule| self.syntax.label(rule)).collect();
        names.sort_unstable();
        names
    }
}

impl Example {
    /// A sentence with no text.
    pub(super) fn of(tokens: Vec<TokenKind>) -> Self {
        Self { sentence: Sentence { start: START, tokens }, text: None, trees: None }
    }
}
