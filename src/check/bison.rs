//! Checking for the parser that Bison makes: its automaton, and the words for what goes wrong there.

use std::borrow::Cow;

use onetree_checker::Target;
use onetree_checker::audit::bison::{self, Trouble};
use onetree_checker::audit::{Finding, Problem};
use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::counted;
use onetree_generator::grammar::{Dialect, Grammar};
use onetree_generator::lr::{Automaton, Cause};
use onetree_runtime::Span;

use super::wording::{MOST_NAMED, Wording, quoted};
use crate::{Code, Error, Language, Report};

pub(super) fn automaton(language: &Language) -> Result<Cow<'_, Automaton>, Error> {
    let Language { grammar, automaton, source, .. } = language;
    let mut removals = automaton.states().iter().flat_map(|state| &state.removals);
    if bison::forks(grammar) && removals.any(|removal| removal.cause == Cause::YaccDefault) {
        let message =
            "yacc's defaults do not apply to Bison's parser for this grammar, which forks";
        return Err(Error::within(source, [Diagnostic::error(message)]));
    }
    Ok(bison::automaton(grammar, automaton))
}

impl Wording<'_> {
    pub(super) fn in_bison(&self, trouble: &Trouble, finding: &Finding) -> Diagnostic {
        let grammar = &self.language.grammar;
        let rules = Vec::from_iter(finding.rules.iter().map(|&rule| grammar.rule(rule).span));
        let name = finding.rules.first().map_or("", |&rule| self.name(grammar.rule(rule).lhs));
        let tokens = trouble.sentence().map(|sentence| &sentence.tokens[..]);
        let whole = tokens.map(|tokens| self.tokens(tokens));
        let input = whole.as_deref().map(quoted);
        let fails = |does: &str, may: &str| match &input {
            Some(input) => format!("Bison's parser {does} on {input}"),
            None => format!("Bison's parser may {may}"),
        };
        let (message, places, remark, help) = match trouble {
            Trouble::Lacking { name, places } => (
                format!("Bison lacks {name}"),
                places,
                "only Onetree takes this".to_owned(),
                "rewrite it, as `onetree expand` does for EBNF, or generate the parser with Onetree".to_owned(),
            ),
            Trouble::Ignored { places } => (
                format!("Bison ignores {} without `%glr-parser`", counted(places.len(), "declaration")),
                places,
                if bison::forks(grammar) {
                    "it forks, but does not merge".to_owned()
                } else {
                    "at a conflict it shifts, or else reduces the earlier rule".to_owned()
                },
                "add `%glr-parser`; or, to keep today's trees, remove what is ignored".to_owned(),
            ),
            Trouble::Unlinked { name, places } => (
                format!("Bison's parser does not link, since `{name}` is built into Onetree only"),
                places,
                "Bison calls a function of this name".to_owned(),
                "decide by precedence or `%dprec`, or name a function of your own".to_owned(),
            ),
            Trouble::Ambiguous { .. } => (
                fails("says \"syntax is ambiguous\"", "say \"syntax is ambiguous\"")
                    + &format!(": nothing decides between two readings of `{name}`"),
                &rules,
                "it compares readings as they arrive, and may meet these before a winner".to_owned(),
                "handle the site as if no higher `%dprec` hid it".to_owned(),
            ),
            Trouble::Loop { .. } => (
                fails("exhausts its stack", "exhaust its stack")
                    + &format!(": `{name}` has hidden left recursion"),
                &rules,
                format!("it pushes the empty phrase before `{name}` again and again"),
                "write the rule twice: without what can be empty, and with it not empty".to_owned(),
            ),
            Trouble::Overflow { sentence } => (
                fails("exhausts its stack", "")
                    + &format!(", which has only {}", counted(sentence.tokens.len(), "token")),
                &rules,
                "it splits here, and its stacks multiply".to_owned(),
                "settle the conflict by precedence or by rewriting: `%dprec` and `%merge` act only \
                 after the fork"
                    .to_owned(),
            ),
            Trouble::Unfinished { .. } => (
                fails("cannot finish", ""),
                &rules,
                "it reads the end of the input here, and again to accept".to_owned(),
                "take the end of the input out of the rule".to_owned(),
            ),
            Trouble::Nonassoc { token } => (
                format!(
                    "Bison may abort, or run reductions that `%nonassoc` forbids before `{}`",
                    self.tokens(&[*token])
                ),
                &rules,
                "it still counts these as a conflict".to_owned(),
                "use `%precedence`, `%left` or `%right` for the token".to_owned(),
            ),
        };
        let diagnostic = marked(message, places, remark).help(help);
        match whole.filter(|whole| input.is_some_and(|input| !input.contains(whole))) {
            Some(whole) => diagnostic.help(format!("the whole input is: {whole}")),
            None => diagnostic,
        }
    }
}

fn marked(message: String, places: &[Span], remark: String) -> Diagnostic {
    let mut places = places[..places.len().min(MOST_NAMED)].to_vec();
    places.dedup();
    let last = places.pop().unwrap_or_default();
    places.into_iter().fold(Diagnostic::error(message), Diagnostic::at).label(last, remark)
}

impl Report<'_> {
    /// One line on how the verdict relates to Bison's parser, if its author is likely to ship that.
    pub(crate) fn remark_on_bison(&self) -> Option<String> {
        let Language { grammar, automaton, .. } = self.language;
        let is_settled_by_default =
            !bison::forks(grammar) && automaton.conflict_counts() != Default::default();
        if self.target == Target::Bison {
            let remark = "without `%glr-parser`, Bison settles the conflicts as yacc does, and the \
                          verdict is for that parser";
            return is_settled_by_default.then(|| remark.to_owned());
        }
        let host = Host::of(grammar);
        if host == Host::Rust {
            return None;
        }
        let findings = bison::at_a_glance((grammar, automaton), &self.analysis.sites);
        let troubles = findings.iter().filter_map(|finding| match &finding.problem {
            Problem::Bison(Trouble::Ignored { .. }) if self.analysis.sites.is_empty() => None,
            Problem::Bison(trouble) => Some(trouble),
            _ => None,
        });
        let is_onetrees =
            |it: &Trouble| matches!(it, Trouble::Lacking { .. } | Trouble::Unlinked { .. });
        if host == Host::Unknown && troubles.clone().any(is_onetrees) {
            return None;
        }
        let has_cycle = self.all_findings().any(|finding| finding.code() == Code::Cycle);
        let by_default = "it does not fork without `%glr-parser`".to_owned();
        let reason = (troubles.map(in_brief).next().filter(|_| !has_cycle))
            .or((host == Host::C && is_settled_by_default).then_some(by_default))?;
        Some(format!("Bison's parser differs: {reason}; `--target bison` checks that one"))
    }
}

fn in_brief(trouble: &Trouble) -> String {
    match trouble {
        Trouble::Lacking { name, .. } => format!("Bison lacks {name}"),
        Trouble::Ignored { .. } => "it ignores `%dprec` and `%merge` without `%glr-parser`".into(),
        Trouble::Unlinked { name, .. } => format!("it has no `{name}`"),
        Trouble::Ambiguous { .. } => "it may stop at a masked site".into(),
        Trouble::Loop { .. } => "it loops on hidden left recursion".into(),
        Trouble::Nonassoc { .. } => "it may run what `%nonassoc` forbids".into(),
        Trouble::Overflow { .. } | Trouble::Unfinished { .. } => "it fails on a sentence".into(),
    }
}

/// The language of a grammar's code, by its looks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Host {
    C,
    Rust,
    /// It has no code.
    Unknown,
}

impl Host {
    fn of(grammar: &Grammar) -> Self {
        let (settings, text) =
            (grammar.settings(), |span: Span| grammar.source()[span.range()].trim());
        let blocks = settings.code.iter().map(|block| block.span).chain(settings.epilogue);
        let actions =
            grammar.rules().iter().filter_map(|rule| Some(text(rule.action.as_ref()?.span)));
        let lines = blocks.map(text).chain(actions.clone()).flat_map(str::lines).map(str::trim);
        let begins =
            |words: &[&str]| lines.clone().any(|line| words.iter().any(|it| line.starts_with(it)));
        // An action in Rust ends with its value, and one in C with a statement.
        let has_value = |action: &str| {
            !action.is_empty() && !action.ends_with([';', '}', '/']) && !action.contains("//")
        };
        if begins(&["#include", "#define"]) {
            Self::C
        } else if settings.dialect == Dialect::Grmtools
            || begins(&["use ", "fn ", "pub ", "let "])
            || actions.clone().any(has_value)
        {
            Self::Rust
        } else if lines.clone().any(|line| !line.is_empty()) {
            Self::C
        } else {
            Self::Unknown
        }
    }
}
