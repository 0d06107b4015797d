//! What a check has to say, before it is put into words.

use onetree_generator::Diagnostic;
use onetree_generator::grammar::Grammar;
use onetree_generator::hash::Fnv;
use onetree_runtime::{NonterminalId, RuleId, SiteId, Span};

use super::bison::Trouble;
use super::{Declaration, Flaw};
use crate::audit::lost::LostSentence;
use crate::{Sentence, Site, Status};

/// The kind of a finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Code {
    /// A proven site that no declaration decides.
    UnhandledAmbiguity,
    /// A possible or masked site that no declaration decides.
    PossibleAmbiguity,
    /// A declaration that never applies, on a rule involved in another nonterminal's ambiguity.
    MisplacedDeclaration,
    /// A declaration on the right nonterminal that cannot decide the site.
    InsufficientDeclaration,
    /// A declaration that provably never applies.
    UselessDeclaration,
    /// Static precedence rejects a sentence of the grammar.
    LostSentence,
    /// A nonterminal derives itself.
    Cycle,
    /// A `%expect` or `%expect-rr` does not hold.
    UnmetExpectation,
    /// Bison's parser can fail on a sentence that has one tree.
    FailsInBison,
    /// The grammar relies on something that Bison lacks or ignores.
    UnsupportedInBison,
    /// Tree-sitter refuses the grammar, since `conflicts` lacks an entry.
    UndeclaredConflict,
}

impl Code {
    /// Every code.
    pub const ALL: &[Self] = &[
        Self::UnhandledAmbiguity,
        Self::PossibleAmbiguity,
        Self::MisplacedDeclaration,
        Self::InsufficientDeclaration,
        Self::UselessDeclaration,
        Self::LostSentence,
        Self::Cycle,
        Self::UnmetExpectation,
        Self::FailsInBison,
        Self::UnsupportedInBison,
        Self::UndeclaredConflict,
    ];

    /// Its name in reports, such as `unhandled-ambiguity`.
    pub fn name(self) -> &'static str {
        match self {
            Self::UnhandledAmbiguity => "unhandled-ambiguity",
            Self::PossibleAmbiguity => "possible-ambiguity",
            Self::MisplacedDeclaration => "misplaced-declaration",
            Self::InsufficientDeclaration => "insufficient-declaration",
            Self::UselessDeclaration => "useless-declaration",
            Self::LostSentence => "lost-sentence",
            Self::Cycle => "cycle",
            Self::UnmetExpectation => "unmet-expectation",
            Self::FailsInBison => "fails-in-bison",
            Self::UnsupportedInBison => "unsupported-in-bison",
            Self::UndeclaredConflict => "undeclared-conflict",
        }
    }
}

/// How grave a finding is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The grammar is not safe to ship.
    Error,
    /// The grammar may not do what its author meant.
    Warning,
}

impl Severity {
    /// Its name in reports: `error` or `warning`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }

    pub(super) fn of(site: &Site) -> Self {
        if site.status == Status::Proven { Self::Error } else { Self::Warning }
    }
}

/// One thing that is wrong with a grammar.
#[derive(Clone, Debug)]
pub struct Finding {
    /// What it is.
    pub problem: Problem,
    /// How grave it is.
    pub severity: Severity,
    /// The rules that it is about, in order.
    pub rules: Vec<RuleId>,
    /// The place at fault.
    pub span: Span,
    /// What a baseline must hold to accept it. Like site ids, these survive reordering the file.
    pub ids: Vec<SiteId>,
}

/// The facts of a [`Finding`]. A site is given by its position in the list of sites.
#[derive(Clone, Debug)]
pub enum Problem {
    /// Nothing handles a site.
    Ambiguity {
        /// The site.
        site: usize,
    },
    /// The declarations on a site's rules do not handle it.
    Insufficient {
        /// The site.
        site: usize,
        /// Why they do not.
        flaw: Flaw,
        /// The declarations.
        declarations: Vec<Declaration>,
    },
    /// Declarations of one nonterminal never apply, and the readings merge at others.
    Misplaced {
        /// The declarations.
        declarations: Vec<Declaration>,
        /// The proven, unhandled sites that their rules are involved in, shortest witness first.
        sites: Vec<usize>,
        /// The nonterminals of those sites.
        belongs_at: Vec<NonterminalId>,
    },
    /// Declarations of one nonterminal never apply.
    Useless {
        /// The declarations.
        declarations: Vec<Declaration>,
    },
    /// The tables reject a sentence of the grammar.
    Lost(LostSentence),
    /// Nonterminals derive themselves and each other.
    Cycle {
        /// The nonterminals.
        nonterminals: Vec<NonterminalId>,
    },
    /// The tables have other conflicts than the grammar expects.
    Expectation(Diagnostic),
    /// Something goes wrong only in Bison.
    Bison(Trouble),
    /// A front end with a check of its own has found it, and puts it into words.
    Foreign {
        /// Its kind.
        code: Code,
        /// Its site.
        site: Option<usize>,
        /// An input that shows it.
        sentence: Option<Sentence>,
        /// What a baseline says of it.
        about: String,
    },
}

impl Finding {
    pub(super) fn ambiguity(grammar: &Grammar, index: usize, site: &Site) -> Self {
        Self {
            problem: Problem::Ambiguity { site: index },
            severity: Severity::of(site),
            rules: site.rules().to_vec(),
            span: grammar.rule(site.rules()[0]).span,
            ids: vec![site.id],
        }
    }

    pub(super) fn expectation(grammar: &Grammar, failure: Diagnostic) -> Self {
        let span = failure.span().unwrap_or_default();
        let id = Topic::Expectation.id(hash(grammar.source()[span.range()].split_whitespace()));
        let problem = Problem::Expectation(failure);
        Self { problem, severity: Severity::Warning, rules: vec![], span, ids: vec![id] }
    }

    /// Its kind.
    pub fn code(&self) -> Code {
        match (&self.problem, self.severity) {
            (Problem::Ambiguity { .. }, Severity::Error) => Code::UnhandledAmbiguity,
            (Problem::Ambiguity { .. }, Severity::Warning) => Code::PossibleAmbiguity,
            (Problem::Insufficient { .. }, _) => Code::InsufficientDeclaration,
            (Problem::Misplaced { .. }, _) => Code::MisplacedDeclaration,
            (Problem::Useless { .. }, _) => Code::UselessDeclaration,
            (Problem::Lost(_), _) => Code::LostSentence,
            (Problem::Cycle { .. }, _) => Code::Cycle,
            (Problem::Expectation(_), _) => Code::UnmetExpectation,
            (Problem::Bison(trouble), _) => trouble.code(),
            (Problem::Foreign { code, .. }, _) => *code,
        }
    }

    /// The input that shows it, if there is one.
    pub fn sentence<'a>(&'a self, sites: &'a [Site]) -> Option<&'a Sentence> {
        match &self.problem {
            Problem::Lost(lost) => Some(&lost.sentence),
            Problem::Bison(trouble) => trouble.sentence(),
            Problem::Foreign { sentence, .. } => sentence.as_ref(),
            _ => Some(sites[*self.sites().first()?].witness()?.sentence()),
        }
    }

    /// The declarations that it is about.
    pub fn declarations(&self) -> &[Declaration] {
        match &self.problem {
            Problem::Insufficient { declarations, .. }
            | Problem::Misplaced { declarations, .. }
            | Problem::Useless { declarations } => declarations,
            _ => &[],
        }
    }

    /// The sites that it is about.
    pub fn sites(&self) -> &[usize] {
        match &self.problem {
            Problem::Ambiguity { site }
            | Problem::Insufficient { site, .. }
            | Problem::Bison(Trouble::Ambiguous { site, .. }) => std::slice::from_ref(site),
            Problem::Misplaced { sites, .. } => sites,
            Problem::Foreign { site, .. } => site.as_slice(),
            _ => &[],
        }
    }
}

/// What a finding that has no site is about. Baselines store ids made from these numbers, so they
/// can never change.
#[derive(Clone, Copy)]
pub(super) enum Topic {
    Dprec = 1,
    Merge = 2,
    Cycle = 3,
    Expectation = 4,
    Loss = 5,
    Bison = 6,
}

impl Topic {
    pub(super) fn id(self, fingerprint: u64) -> SiteId {
        SiteId::of(self as u64, fingerprint)
    }
}

/// FNV-1a of some words. Baselines store ids made from it, so it can never change.
pub(super) fn hash<'a>(words: impl Iterator<Item = &'a str>) -> u64 {
    words.fold(Fnv::EMPTY, |hash, word| hash.with(word.as_bytes()).with(&[0])).value()
}
