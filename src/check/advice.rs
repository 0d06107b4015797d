//! The words for causes and their fixes. Nothing here is escaped.

use onetree_checker::audit::{Cause, Difference, Fix, Parting, Reason, Remedy, Role, Root};
use onetree_checker::{Status, Witness};
use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::{Severity, counted};
use onetree_generator::lr::{Conflict, Move};
use onetree_runtime::{RuleId, Span, TokenKind};

use super::wording::Wording;
use crate::render::clipped;

/// A tree in one line is cut to this many characters.
const LONGEST_SKETCH: usize = 160;

impl Wording<'_> {
    /// A cause, given what is said of its first finding and the grammar's conflicts.
    pub(crate) fn cause(
        &self,
        cause: &Cause,
        lead: &Diagnostic,
        conflicts: &[Conflict],
    ) -> Diagnostic {
        let mut diagnostic = lead.clone();
        let site = cause.sites.first().map(|&site| &self.sites[site]);
        let difference = site.and_then(|site| Some(Difference::of(site.witness()?)));
        let parting = difference.as_ref().and_then(Difference::parting);
        let is_doubt = lead.severity == Severity::Warning
            && site.is_some_and(|site| site.status() == Status::Possible);
        match (cause.root, parting) {
            (Root::Conflict(conflict), _) if is_doubt => {
                diagnostic = self.open(cause, lead, &conflicts[conflict])
            }
            (Root::Repeat(pair), _) => {
                let rule = self.language.grammar.rule_text(pair.rules()[0]);
                diagnostic.message = format!("`{rule}` is written twice, so it has two readings");
            }
            (Root::Operators(_) | Root::Ending(..) | Root::Rivals(_), Some(parting)) => {
                let used = Vec::from_iter(difference.iter().flat_map(Difference::rules));
                diagnostic = self.with_parting(diagnostic, &parting, &used);
                diagnostic.help.extend(self.inert_precedence(cause.root, &parting));
            }
            _ => {}
        }
        if is_doubt {
            diagnostic = diagnostic.help(
                "a larger `--budget` may settle this, and `--conflicts` shows inputs that reach \
                 the conflict; else remove the conflict, or accept this with `--write-baseline`",
            );
        }
        diagnostic
    }

    fn open(&self, cause: &Cause, lead: &Diagnostic, conflict: &Conflict) -> Diagnostic {
        let mut diagnostic = lead.clone();
        if cause.sites.len() > 1 {
            let sites = counted(cause.sites.len(), "site");
            diagnostic.message = format!("{sites} may be ambiguous, if one conflict leads to them");
            diagnostic.labels.clear();
        }
        let rival = if conflict.moves[0] == Move::Shift { "shifting" } else { "another rule" };
        let remark =
            format!("before {}, this is in conflict with {rival}", self.tokens(&[conflict.token]));
        conflict.moves.iter().fold(diagnostic, |diagnostic, made| match made {
            Move::Reduce(rule) => also_marking(diagnostic, self.place(*rule, &[]), &remark),
            Move::Shift => diagnostic,
        })
    }

    /// Marks the rules at which the readings part, where they are not the site's own.
    fn with_parting(
        &self,
        mut diagnostic: Diagnostic,
        parting: &Parting,
        used: &[RuleId],
    ) -> Diagnostic {
        let next = match parting.token {
            TokenKind::END => "the end of the input".to_owned(),
            token => self.tokens(&[token]),
        };
        for (reading, rule) in parting.rules().into_iter().enumerate() {
            let deed = match parting.moves[reading] {
                Move::Shift => "goes on with this at",
                Move::Reduce(_) => "ends this before",
            };
            if let Some(rule) = rule {
                let remark = format!("reading {} {deed} {next}", reading + 1);
                diagnostic = also_marking(diagnostic, self.place(rule, used), &remark);
            }
        }
        diagnostic
    }

    /// Where a rule is written. Terms that are alike share their rules, and then it is the term that
    /// stands in one of the `used` rules.
    fn place(&self, id: RuleId, used: &[RuleId]) -> Span {
        let grammar = &self.language.grammar;
        let rule = grammar.rule(id);
        let terms = &grammar.nonterminals()[rule.lhs.index()].uses;
        let users = used.iter().map(|&it| grammar.rule(it)).filter(|it| it.is_in_the_text());
        let holds =
            |outer: Span, inner: Span| outer.start() <= inner.start() && inner.end() <= outer.end();
        let is_a_term = terms.iter().any(|&term| holds(term, rule.span));
        let users = users.filter(|user| is_a_term && user.lhs != rule.lhs);
        let mut found = users.flat_map(|user| terms.iter().filter(|&&it| holds(user.span, it)));
        found.next().copied().filter(|&term| !holds(term, rule.span)).unwrap_or(rule.span)
    }

    /// Why precedence does not decide a parting, if the author gave one side a level.
    fn inert_precedence(&self, root: Root, parting: &Parting) -> Option<String> {
        let grammar = &self.language.grammar;
        let (rule, _) = parting.contest()?;
        let level = |token: TokenKind| grammar.tokens()[token.index()].precedence;
        let (number, next) = (rule.index(), self.tokens(&[parting.token]));
        let own = grammar.rule(rule).precedence_token.filter(|&token| level(token).is_some());
        let is_at_work = || {
            let states = self.language.automaton.states().iter();
            states.flat_map(|state| &state.removals).any(|removal| removal.token == parting.token)
        };
        Some(match (own, level(parting.token)) {
            (Some(own), None) => format!(
                "the precedence of {} has no effect here: it is compared with that of the \
                 lookahead, and {next} has no precedence",
                self.tokens(&[own])
            ),
            // The token may well have its level for the sake of other rules.
            (None, Some(_)) if !matches!(root, Root::Operators(_)) && is_at_work() => return None,
            (None, Some(_)) => format!(
                "the precedence of {next} has no effect here: it is compared with that of rule \
                 {number}, which has no precedence, by `%prec` or by its last token"
            ),
            (Some(_), Some(_)) => format!(
                "rule {number} and {next} have one level, and `%precedence` does not say how it groups"
            ),
            (None, None) => return None,
        })
    }

    /// What a fix does, as a clause that begins with "to".
    pub(crate) fn fix(&self, fix: &Fix) -> String {
        let purpose = match (&fix.remedy, fix.keeps) {
            (Remedy::Delete(_), _) => "to be rid of the repeat".to_owned(),
            (Remedy::Merge(name), None) if fix.reason == Reason::Function => {
                format!("to pass both readings to your function `{name}`")
            }
            (_, Some(reading)) => format!("to keep reading {}", reading + 1),
            (_, None) => "to decide between the readings".to_owned(),
        };
        if fix.sites > 1 { format!("{purpose}, at {} sites", fix.sites) } else { purpose }
    }

    /// The ground of a fix, with its reason.
    pub(crate) fn ground(&self, fix: &Fix) -> String {
        let reason = match fix.reason {
            Reason::Repeat => "the two are the same",
            Reason::Ranks => "your ranks prefer it",
            Reason::Function => "you named the function for these readings",
            Reason::Sibling => "you decided another site of this cause so",
            Reason::Precedence => "your lines of precedence say so",
            Reason::Yacc => "Bison's parser does this today",
            Reason::Operators => "operators usually bind so",
            Reason::Longest => "the nearest phrase takes all that it can",
            Reason::Default => "nothing says which is meant",
            Reason::Contrary => "it is the other reading",
        };
        format!("{}: {reason}", fix.reason.ground().name())
    }

    /// Each reading in a line, such as `e(e(e '-' e) '-' e)`.
    pub(crate) fn sketches(&self, witness: &Witness) -> [String; 2] {
        let [short, full] =
            [false, true].map(|it| [0, 1].map(|side| self.sketch(witness, side, it)));
        if short[0] == short[1] { full } else { short }
    }

    /// Unless it is `in_full`, it leaves out empty phrases, and all but the last of a chain of rules
    /// with one child.
    fn sketch(&self, witness: &Witness, reading: usize, in_full: bool) -> String {
        let difference = Difference::of(witness);
        let nodes = difference.nodes(reading).filter(|(_, role)| *role != Role::Inside);
        let nodes: Vec<_> = nodes
            .filter(|(node, _)| in_full || node.depth() == 0 || !node.tokens().is_empty())
            .collect();
        let (mut text, mut open) = (String::new(), Vec::new());
        for (position, &(node, role)) in nodes.iter().enumerate() {
            while open.pop_if(|depth| *depth >= node.depth()).is_some() {
                text.push(')');
            }
            let is_link = nodes.get(position + 1).is_some_and(|(child, role)| {
                child.tokens() == node.tokens() && *role == Role::Differing
            });
            if is_link && position > 0 && !in_full {
                continue;
            }
            text.extend((position > 0 && !text.ends_with('(')).then_some(' '));
            text += self.language.grammar.label(node.symbol());
            if role == Role::Differing {
                text.push('(');
                open.push(node.depth());
            }
        }
        clipped(&(text + &")".repeat(open.len())), LONGEST_SKETCH).into_owned()
    }
}

fn also_marking(diagnostic: Diagnostic, span: Span, remark: &str) -> Diagnostic {
    let is_marked = diagnostic.labels.iter().any(|label| label.span == span);
    if is_marked { diagnostic } else { diagnostic.label(span, remark) }
}
