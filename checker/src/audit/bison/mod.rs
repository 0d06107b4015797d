//! What goes wrong in the parser that Bison makes of a grammar.
//!
//! `glr.c` compares the readings of a phrase two at a time, and any two are a site. So it never
//! says "syntax is ambiguous" if every site is handled, masked ones included. That, the
//! declarations and the loops are decided for every input. How far its stacks multiply is only
//! searched, on a model of it.

mod choice;
mod declarations;
mod loops;
mod machine;
mod search;
mod tables;

use std::borrow::Cow;

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Automaton, Cause, Move};
use onetree_runtime::{RuleId, Span, TokenKind};

pub use self::machine::Failure;
use self::machine::Machine;
use self::search::Failures;
use self::tables::Tables;
use super::finding::{Topic, hash};
use super::{Code, Finding, Problem, Severity};
pub use crate::tuning::bison::{MOST_STEPS, ORDINARY_LENGTH};
use crate::util::meter::Meter;
use crate::{Sentence, Settings, Site, Status};

/// Why Bison's parser cannot be trusted, or built.
#[derive(Clone, Debug)]
pub enum Trouble {
    /// The file uses something that Bison cannot read, or compile.
    Lacking {
        /// What it is, as a sentence would name it.
        name: &'static str,
        /// Its uses.
        places: Vec<Span>,
    },
    /// Declarations do nothing without `%glr-parser`.
    Ignored {
        /// The declarations.
        places: Vec<Span>,
    },
    /// A `%merge` names a built-in function, which the grammar's code does not define.
    Unlinked {
        /// The function.
        name: &'static str,
        /// The declarations.
        places: Vec<Span>,
    },
    /// A site that raised no alarm is open to Bison's order of comparing readings.
    Ambiguous {
        /// The site.
        site: usize,
        /// A sentence on which Bison stops there.
        sentence: Option<Sentence>,
    },
    /// A rule is left-recursive behind symbols that can be empty.
    Loop {
        /// A sentence on which Bison reduces them without end.
        sentence: Option<Sentence>,
    },
    /// The stacks of a fork multiply until they fill Bison's memory.
    Overflow {
        /// A sentence that does it. Beyond [`ORDINARY_LENGTH`], the finding is a warning.
        sentence: Sentence,
    },
    /// A rule that names the end of the input keeps Bison from accepting.
    Unfinished {
        /// A sentence that shows it.
        sentence: Sentence,
    },
    /// `%nonassoc` overrides two reductions, which Bison may run all the same.
    Nonassoc {
        /// The lookahead.
        token: TokenKind,
    },
}

impl Trouble {
    pub(super) fn code(&self) -> Code {
        match self {
            Self::Lacking { .. } | Self::Ignored { .. } | Self::Unlinked { .. } => {
                Code::UnsupportedInBison
            }
            _ => Code::FailsInBison,
        }
    }

    /// The sentence on which Bison's parser fails, if one was found.
    pub fn sentence(&self) -> Option<&Sentence> {
        match self {
            Self::Ambiguous { sentence, .. } | Self::Loop { sentence } => sentence.as_ref(),
            Self::Overflow { sentence } | Self::Unfinished { sentence } => Some(sentence),
            _ => None,
        }
    }

    /// A baseline knows it by `kind` and the rules, so those words can never change.
    fn finding(self, grammar: &Grammar, kind: &str, rules: Vec<RuleId>, span: Span) -> Finding {
        let kind = hash([kind].into_iter());
        let id = |rule: &RuleId| Topic::Bison.id(kind ^ grammar.rule(*rule).fingerprint);
        let ids = match self {
            // Their rules are those of whichever sentence the search came upon.
            Self::Overflow { .. } | Self::Unfinished { .. } => vec![Topic::Bison.id(kind)],
            _ if rules.is_empty() => vec![Topic::Bison.id(kind)],
            _ => rules.iter().map(id).collect(),
        };
        Finding { problem: Problem::Bison(self), severity: Severity::Error, rules, span, ids }
    }

    fn at_rules(self, grammar: &Grammar, kind: &str, rules: Vec<RuleId>) -> Finding {
        let span = grammar.rule(rules[0]).span;
        self.finding(grammar, kind, rules, span)
    }
}

/// Whether Bison's parser forks at a conflict. If not, it settles each as yacc does.
pub fn forks(grammar: &Grammar) -> bool {
    grammar.settings().glr_parser || grammar.settings().nondeterministic_parser
}

/// The automaton of Bison's parser, given Onetree's.
pub fn automaton<'a>(grammar: &Grammar, own: &'a Automaton) -> Cow<'a, Automaton> {
    if forks(grammar) { Cow::Borrowed(own) } else { Cow::Owned(own.clone().with_yacc_defaults()) }
}

/// What Bison's parser does with some tokens, given its [`automaton`]. The grammar must have no
/// cycle.
pub fn outcome(
    grammar: &Grammar,
    automaton: &Automaton,
    tokens: &[TokenKind],
) -> Result<(), Failure> {
    Machine::new(&Tables::new(grammar, automaton)).run(tokens)
}

/// Turns the findings for Bison's [`automaton`] into those for its parser.
pub fn review(
    (grammar, automaton): (&Grammar, &Automaton),
    sites: &[Site],
    findings: &mut Vec<Finding>,
    settings: &Settings,
) {
    // Where nothing forks every declaration is idle, for one reason that has its own finding.
    findings.retain(|finding| forks(grammar) || finding.code() != Code::UselessDeclaration);
    let is_enforced =
        grammar.settings().glr_parser || grammar.settings().expectations.reduce_reduce.is_none();
    for finding in findings.iter_mut().filter(|it| it.code() == Code::UnmetExpectation) {
        finding.severity = if is_enforced { Severity::Error } else { finding.severity };
    }
    let (tables, mut meter) = (Tables::new(grammar, automaton), Meter::of(settings));
    let has_cycle = findings.iter().any(|finding| finding.code() == Code::Cycle);
    let failures = if has_cycle || grammar.starts().len() > 1 {
        Failures::default()
    } else {
        Failures::find(&tables, sites, &mut meter)
    };
    findings.extend(troubles(&tables, sites, failures));
}

/// The findings for Bison's parser that take no search, given Onetree's automaton and sites.
pub fn at_a_glance((grammar, own): (&Grammar, &Automaton), sites: &[Site]) -> Vec<Finding> {
    let sites = if forks(grammar) { sites } else { &[] };
    troubles(&Tables::new(grammar, &automaton(grammar, own)), sites, Failures::default())
}

fn troubles(tables: &Tables, sites: &[Site], mut failures: Failures) -> Vec<Finding> {
    let grammar = tables.grammar;
    let mut findings = declarations::findings(grammar);
    for (index, site) in sites.iter().enumerate().filter(|(_, site)| site.handled_by.is_none()) {
        let sentence = failures.ambiguous.remove(&site.rules);
        if site.status == Status::Masked || (site.status == Status::Possible && sentence.is_some())
        {
            findings.push(Finding {
                problem: Problem::Bison(Trouble::Ambiguous { site: index, sentence }),
                severity: Severity::Error,
                ..Finding::ambiguity(grammar, index, site)
            });
        }
    }
    for rule in loops::hidden_left_recursion(tables) {
        let sentence = failures.loops.remove(&rule);
        findings.push(Trouble::Loop { sentence }.at_rules(grammar, "loop", vec![rule]));
    }
    if let Some((rule, sentence)) = failures.overflow {
        let is_ordinary = sentence.tokens.len() <= ORDINARY_LENGTH;
        findings.push(Finding {
            severity: if is_ordinary { Severity::Error } else { Severity::Warning },
            ..Trouble::Overflow { sentence }.at_rules(grammar, "overflow", vec![rule])
        });
    }
    if let Some((rule, sentence)) = failures.unfinished {
        findings.push(Trouble::Unfinished { sentence }.at_rules(grammar, "end", vec![rule]));
    }
    if forks(grammar) {
        findings.extend(overridden_reductions(tables));
    }
    findings
}

/// Bison takes the shift and one reduction out of such a state, but still lists the others as a
/// conflict.
fn overridden_reductions(tables: &Tables) -> Vec<Finding> {
    let mut found = std::collections::BTreeMap::new();
    for state in tables.automaton.states() {
        let overridden = state.removals.iter().filter_map(|it| match (it.removed, it.rival) {
            (Move::Reduce(rule), Move::Reduce(_)) if it.cause == Cause::Nonassoc => {
                Some((it.token, rule))
            }
            _ => None,
        });
        for rivals in Vec::from_iter(overridden).chunk_by(|one, other| one.0 == other.0) {
            if let [(token, _), _, ..] = *rivals {
                found.entry(Vec::from_iter(rivals.iter().map(|it| it.1))).or_insert(token);
            }
        }
    }
    let finding =
        |(rules, token)| Trouble::Nonassoc { token }.at_rules(tables.grammar, "nonassoc", rules);
    found.into_iter().map(finding).collect()
}
