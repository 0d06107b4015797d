//! The words for findings and sites, which all formats share. Nothing here is escaped.

use onetree_checker::audit::{
    Declaration, Difference, Directive, Finding, Flaw, Problem, Severity,
};
use onetree_checker::lost::LostSentence;
use onetree_checker::{Site, Status, Witness};
use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::{self, counted};
use onetree_generator::lr::{Cause, Move, Removal};
use onetree_runtime::{Handling, NonterminalId, RuleId, Symbol, TokenKind};

use crate::Language;
use crate::render::{TreeNode, clipped};

/// A phrase in a one-line message is cut to this many characters.
const LONGEST_PHRASE: usize = 100;
/// A message names or marks at most this many things of one kind.
pub(super) const MOST_NAMED: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct Wording<'a> {
    pub(crate) language: &'a Language,
    pub(crate) sites: &'a [Site],
}

impl<'a> Wording<'a> {
    pub(crate) fn finding(&self, finding: &Finding) -> Diagnostic {
        let diagnostic = match &finding.problem {
            Problem::Ambiguity { site } => self.site(&self.sites[*site]),
            Problem::Insufficient { site, flaw, declarations } => {
                self.insufficient(&self.sites[*site], *flaw, declarations)
            }
            Problem::Misplaced { declarations, sites, belongs_at } => {
                self.misplaced(declarations, sites, belongs_at)
            }
            Problem::Useless { declarations } => self.useless(declarations),
            Problem::Lost(lost) => self.lost(lost, finding),
            Problem::Cycle { nonterminals } => self.cycle(nonterminals, &finding.rules),
            Problem::Expectation(failure) => failure.clone(),
            Problem::Bison(trouble) => self.in_bison(trouble, finding),
            Problem::Foreign { about, .. } => Diagnostic::error(about).at(finding.span),
        };
        let severity = match finding.severity {
            Severity::Error => diagnostic::Severity::Error,
            _ => diagnostic::Severity::Warning,
        };
        Diagnostic { severity, ..diagnostic }
    }

    /// What a finding is about, in words that do not change when the file is reordered.
    pub(crate) fn subject(&self, finding: &Finding) -> String {
        let grammar = &self.language.grammar;
        match &finding.problem {
            Problem::Misplaced { declarations, .. } | Problem::Useless { declarations } => {
                self.declared(declarations)
            }
            Problem::Foreign { about, .. } => about.clone(),
            _ if finding.rules.is_empty() => grammar.source()[finding.span.range()].to_owned(),
            _ => {
                let mut rules: Vec<_> =
                    finding.rules.iter().map(|&rule| grammar.rule_text(rule)).collect();
                rules.sort();
                rules.dedup();
                rules.join("  /  ")
            }
        }
    }

    /// A site with its rules marked, whether it is handled or not.
    pub(crate) fn site(&self, site: &Site) -> Diagnostic {
        let name = self.name(site.nonterminal());
        let [one, other] = site.rules();
        let message = match (site.witness(), site.handled_by()) {
            (Some(witness), handling) => {
                let has_weights = self.language.grammar.has_weights();
                let ending = match handling {
                    Some(handling) => format!("`%{}` decides between them", directive(handling)),
                    None if site.status() == Status::Masked && has_weights => {
                        "no input was found on which they tie, nor a proof that there is none"
                            .to_owned()
                    }
                    None if site.status() == Status::Masked => {
                        "a higher `%dprec` hid them on every input found".to_owned()
                    }
                    None => "nothing decides between them".to_owned(),
                };
                format!("{}, and {ending}", self.overlap(site, witness))
            }
            (None, handling) => {
                let doubt = if one == other {
                    format!("rule {} may split one input in two ways", one.index())
                } else {
                    format!("{} may match the same input", rule_numbers(site))
                };
                let ending = handling.map(|by| format!("; `%{}` would decide", directive(by)));
                format!("`{name}` may be ambiguous: {doubt}{}", ending.unwrap_or_default())
            }
        };
        let span = |rule| self.language.grammar.rule(rule).span;
        let label = |rule: RuleId| format!("rule {}", rule.index());
        let diagnostic = Diagnostic::warning(message);
        if one == other {
            diagnostic.label(span(one), label(one) + ", against itself")
        } else {
            diagnostic.label(span(one), label(one)).label(span(other), label(other))
        }
    }

    fn insufficient(&self, site: &Site, flaw: Flaw, declarations: &[Declaration]) -> Diagnostic {
        let (cause, advice) = match flaw {
            Flaw::AgainstItself => {
                ("`%dprec` cannot rank a rule against itself", "only `%merge` can decide this")
            }
            Flaw::EqualRanks => ("their `%dprec` ranks are equal", "the ranks must differ"),
            Flaw::OneSided(Directive::Dprec) => {
                ("only one has a `%dprec`", "a rank counts only against another rank")
            }
            Flaw::OneSided(Directive::Merge) => {
                ("only one has a `%merge`", "both must name the function")
            }
            Flaw::DifferentFunctions => {
                ("they name different merge functions", "both must name the same function")
            }
        };
        let (name, rules) = (self.name(site.nonterminal()), rule_numbers(site));
        let message = format!("the declarations on `{name}` cannot decide {rules}: {cause}");
        let diagnostic = marked(message, declarations, advice);
        let is_bare = |rule: &RuleId| declarations.iter().all(|it| it.rule != *rule);
        site.rules().into_iter().filter(is_bare).fold(diagnostic, |diagnostic, rule| {
            diagnostic.label(self.language.grammar.rule(rule).span, "this rule has none")
        })
    }

    fn misplaced(
        &self,
        declarations: &[Declaration],
        sites: &[usize],
        belongs_at: &[NonterminalId],
    ) -> Diagnostic {
        let (subject, homes) = (self.declared(declarations), self.names(belongs_at));
        let message = format!("{subject} never applies: it belongs at {homes}");
        let own = self.name(declarations[0].nonterminal);
        let remark = format!("these readings do not merge at `{own}`");
        let site = &self.sites[sites[0]];
        let home = self.language.grammar.rule(site.rules()[0]).span;
        marked(message, declarations, &remark)
            .label(home, format!("they merge at `{}`", self.name(site.nonterminal())))
    }

    fn useless(&self, declarations: &[Declaration]) -> Diagnostic {
        let message = format!("{} never applies", self.declared(declarations));
        marked(message, declarations, "there are no two readings for it to decide")
            .help("remove it: no sentence will parse differently")
    }

    fn lost(&self, lost: &LostSentence, finding: &Finding) -> Diagnostic {
        let grammar = &self.language.grammar;
        let Removal { token, removed, rival, cause } = lost.removal;
        let [removed, rival] = [removed, rival].map(|choice| match choice {
            Move::Shift => "shift".to_owned(),
            Move::Reduce(rule) => format!("reduce rule {}", rule.index()),
        });
        let token = self.tokens(&[token]);
        let remark =
            format!("on {token}, the parser must {rival}, and this input needs to {removed}");
        let culprit = if cause == Cause::YaccDefault { "a yacc default" } else { "precedence" };
        let sentence = quoted(&self.tokens(&lost.sentence.tokens));
        let message = format!("{culprit} rejects {sentence}, which is a sentence of the grammar");
        let mut diagnostic = Diagnostic::warning(message).label(finding.span, remark);
        for &id in &finding.rules {
            let (rule, name) = (grammar.rule(id), format!("rule {}", id.index()));
            let level =
                rule.precedence_token.and_then(|it| grammar.tokens()[it.index()].precedence);
            let level = level.filter(|_| cause != Cause::YaccDefault);
            let level = level.map(|level| (level.span, format!("{name} has this precedence")));
            for (span, text) in level.into_iter().chain([(rule.span, name)]) {
                if span != finding.span {
                    diagnostic = diagnostic.label(span, text);
                }
            }
        }
        diagnostic
            .help("if it should parse, let the parser fork here, and use `%dprec` or `%merge`")
    }

    fn cycle(&self, nonterminals: &[NonterminalId], rules: &[RuleId]) -> Diagnostic {
        let verb = if nonterminals.len() == 1 { "derives itself" } else { "derive each other" };
        let names = self.names(nonterminals);
        let is_followed = self.sites.iter().any(|site| nonterminals.contains(&site.nonterminal()));
        let message = match is_followed {
            true => format!("{names} {verb}, which gives an input infinitely many trees"),
            false => format!("{names} {verb}, though the tables keep the parser off that cycle"),
        };
        let spans = rules.iter().take(MOST_NAMED).map(|&id| self.language.grammar.rule(id).span);
        spans
            .fold(Diagnostic::error(message), |it, span| it.label(span, "this may add no token"))
            .help("remove a rule of the cycle, or make it need a token")
    }

    /// Such as "`%merge <pick>` on `B`".
    fn declared(&self, declarations: &[Declaration]) -> String {
        let first = &declarations[0];
        let text = |it: &Declaration| &self.language.source.text()[it.span.range()];
        let has = |directive| declarations.iter().any(|it| it.directive == directive);
        let what = match (has(Directive::Dprec), has(Directive::Merge)) {
            _ if declarations.iter().all(|it| text(it) == text(first)) => {
                format!("`{}`", text(first).split_whitespace().collect::<Vec<_>>().join(" "))
            }
            (true, false) => "`%dprec`".to_owned(),
            (false, true) => "`%merge`".to_owned(),
            _ => "each `%dprec` and `%merge` marked".to_owned(),
        };
        format!("{what} on `{}`", self.name(first.nonterminal))
    }

    /// Such as "`e '-' e '-' e` has two readings as `e`".
    pub(crate) fn overlap(&self, site: &Site, witness: &Witness) -> String {
        format!(
            "{} has two readings as `{}`",
            self.short_form(witness),
            self.name(site.nonterminal())
        )
    }

    /// Where the parser gives up on a lost sentence.
    pub(crate) fn rejection(&self, lost: &LostSentence) -> String {
        match lost.rejected_at {
            at if at < lost.sentence.tokens.len() => {
                format!("the parser gives up at token {}", at + 1)
            }
            _ => "the parser gives up at the end of the input".to_owned(),
        }
    }

    /// What is known of a site that has no witness.
    pub(crate) fn absence(&self, site: &Site) -> String {
        match site.absent_up_to() {
            Some(length @ 1..) => {
                format!("it does not occur in any phrase of up to {}", counted(length, "token"))
            }
            _ => "no example was found, and no proof that there is none".to_owned(),
        }
    }

    /// A site in one line, such as "`E`, rules 1 and 2: `E '+' E '*' E`".
    pub(crate) fn brief(&self, site: &Site) -> String {
        let place = format!("`{}`, {}", self.name(site.nonterminal()), rule_numbers(site));
        match (site.witness(), site.absent_up_to()) {
            (Some(witness), _) => format!("{place}: {}", self.short_form(witness)),
            (None, Some(length @ 1..)) => {
                format!("{place}: possible, not within {}", counted(length, "token"))
            }
            (None, _) => format!("{place}: possible"),
        }
    }

    fn short_form(&self, witness: &Witness) -> String {
        quoted(&self.phrase(Difference::of(witness).short_form()))
    }

    /// The heading and the tree of each reading.
    pub(crate) fn readings(&self, site: &Site, witness: &Witness) -> [(String, Vec<TreeNode>); 2] {
        [0, 1].map(|side| {
            let rule = site.rules()[side];
            let nodes = witness.readings()[side].nodes().iter().map(|node| TreeNode {
                label: self.language.grammar.label(node.symbol()).to_owned(),
                rule: node.rule().map(RuleId::index),
                depth: node.depth(),
            });
            let (number, line) = (rule.index(), self.line(rule));
            (format!("reading {}: rule {number}, line {line}", side + 1), nodes.collect())
        })
    }

    pub(crate) fn phrase(&self, symbols: impl IntoIterator<Item = Symbol>) -> String {
        let labels = symbols.into_iter().map(|symbol| self.language.grammar.label(symbol));
        labels.collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn tokens(&self, tokens: &[TokenKind]) -> String {
        self.phrase(tokens.iter().copied().map(Symbol::Token))
    }

    pub(crate) fn line(&self, rule: RuleId) -> usize {
        self.language.source.line(self.language.grammar.rule(rule).span.start())
    }

    pub(crate) fn name(&self, nonterminal: NonterminalId) -> &'a str {
        self.language.grammar.spelling(Symbol::Nonterminal(nonterminal))
    }

    /// Such as "`A`, `B` and `C`".
    fn names(&self, nonterminals: &[NonterminalId]) -> String {
        let (named, rest) = nonterminals.split_at(nonterminals.len().min(MOST_NAMED));
        let mut names: Vec<_> = named.iter().map(|&id| format!("`{}`", self.name(id))).collect();
        names.extend((!rest.is_empty()).then(|| format!("{} more", rest.len())));
        let last = names.pop().unwrap_or_default();
        if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
    }
}

/// A message that marks some declarations, with a remark on the last.
fn marked(message: String, declarations: &[Declaration], remark: &str) -> Diagnostic {
    let shown = &declarations[..declarations.len().min(MOST_NAMED)];
    shown.iter().enumerate().fold(Diagnostic::error(message), |diagnostic, (index, it)| {
        diagnostic.label(it.span, if index + 1 == shown.len() { remark } else { "" })
    })
}

pub(super) fn quoted(phrase: &str) -> String {
    match phrase {
        "" => "the empty phrase".to_owned(),
        _ => format!("`{}`", clipped(phrase, LONGEST_PHRASE)),
    }
}

fn rule_numbers(site: &Site) -> String {
    match site.rules().map(RuleId::index) {
        [one, other] if one == other => format!("rule {one}"),
        [one, other] => format!("rules {one} and {other}"),
    }
}

/// The directive, without its `%`.
pub(crate) fn directive(handling: Handling) -> &'static str {
    match handling {
        Handling::Dprec => "dprec",
        Handling::Weight => "weight",
        _ => "merge",
    }
}
