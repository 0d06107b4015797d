//! Turns a plan into edits that leave the rest of the file as it is.

use std::collections::BTreeSet;

use onetree_generator::grammar::{Associativity, Grammar, Origin, PrecedenceLine};
use onetree_runtime::{Merge, RuleId, Span, Symbol, TokenKind};

use super::Edit;
use super::ladder::{Name, Rung};
use super::plan::{Plan, any_rule};

const BLANKS: [char; 2] = [' ', '\t'];

/// What a directive of an alternative is to say, and where it stands today.
struct Annotation {
    text: Option<String>,
    place: Option<Span>,
    has_changed: bool,
}

/// A plan, with the grammar that it is for.
#[derive(Clone, Copy)]
pub(super) struct Spelling<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) plan: &'a Plan,
}

/// A text with some edits, which are in its order and do not overlap.
pub fn edited(text: &str, edits: &[Edit]) -> String {
    let (mut result, mut copied) = (String::new(), 0);
    for edit in edits {
        result.extend([&text[copied..edit.span.start()], &edit.text]);
        copied = edit.span.end();
    }
    result + &text[copied..]
}

pub(super) fn merge_name(grammar: &Grammar, merge: Merge) -> &str {
    match merge {
        Merge::LongestFirst => "longest_first",
        Merge::LongestLast => "longest_last",
        Merge::User(index) => &grammar.merge_functions()[index as usize],
    }
}

pub(super) fn have_same_rules(one: &Grammar, other: &Grammar) -> bool {
    let [one, other] = [one, other].map(|it| it.rules().iter().map(|rule| rule.fingerprint));
    one.eq(other)
}

fn insertion(at: usize, text: String) -> Edit {
    Edit { span: Span::new(at, at), text }
}

impl Spelling<'_> {
    /// The edits, in the order of the text.
    pub(super) fn edits(self) -> Vec<Edit> {
        let mut edits = self.ladder_edits();
        for rule in self.changed_rules().filter(|rule| !self.plan.deleted.contains(rule)) {
            edits.extend(self.rule_edits(rule));
        }
        let extents = self.plan.deleted.iter().filter_map(|&rule| self.grammar.rule(rule).extent);
        edits.extend(extents.map(|extent| self.deletion(extent)));
        edits.extend(self.plan.expectations.iter().cloned());
        edits.sort_by_key(|edit| edit.span);
        // Neighbours may both claim the blanks between them.
        let mut reached = 0;
        for edit in &mut edits {
            edit.span = Span::new(edit.span.start().max(reached), edit.span.end().max(reached));
            reached = edit.span.end();
        }
        edits
    }

    /// The lines of precedence and the rules that gain something, as they would then read.
    pub(super) fn lines(self) -> Vec<String> {
        let rungs = self.plan.ladder.rungs().iter().filter(|rung| !rung.added.is_empty());
        let gains = |it: &Annotation| it.has_changed && it.text.is_some();
        let rules = self.changed_rules();
        let rules = rules.filter(|&rule| self.annotations(rule).iter().any(gains));
        rungs.map(|rung| self.rung(rung)).chain(rules.map(|rule| self.rule(rule))).collect()
    }

    /// Whether the edited text has the same rules. Groups that are alike share theirs, so a
    /// directive that comes or goes in one can split them, join them, or have them inlined.
    pub(super) fn keeps_the_rules(self) -> bool {
        let grammar = self.grammar;
        let is_nested = |rule| {
            grammar.nonterminals()[any_rule(grammar, rule).lhs.index()].origin == Origin::Instance
        };
        if !self.changed_rules().any(is_nested) {
            return true;
        }
        let plan = &Plan { deleted: BTreeSet::new(), ..self.plan.clone() };
        let text = edited(grammar.source(), &Spelling { grammar, plan }.edits());
        Grammar::parse_within(&text, usize::MAX).is_ok_and(|new| have_same_rules(&new, grammar))
    }

    /// Of those that share a text, the first speaks for all. A trial sees what that does to the rest.
    fn changed_rules(self) -> impl Iterator<Item = RuleId> {
        let mut texts = BTreeSet::new();
        self.plan.rules().into_iter().filter(move |&id| {
            let has_changed = self.annotations(id).iter().any(|it| it.has_changed);
            has_changed && texts.insert(any_rule(self.grammar, id).span)
        })
    }

    fn rule(self, id: RuleId) -> String {
        let rule = any_rule(self.grammar, id);
        let mut words = vec![format!("{}:", self.grammar.spelling(Symbol::Nonterminal(rule.lhs)))];
        let written = rule.operands();
        words.extend(written.iter().map(|it| self.grammar.spelling(it.symbol).to_owned()));
        words.extend(written.is_empty().then(|| "%empty".to_owned()));
        words.extend(self.annotations(id).into_iter().filter_map(|it| it.text));
        words.join(" ")
    }

    fn annotations(self, id: RuleId) -> [Annotation; 5] {
        let (rule, plan) = (any_rule(self.grammar, id), self.plan);
        let (old, new) = (rule.declarations, plan.declared(self.grammar, id));
        let written_prec = rule.prec_span.and(rule.precedence_token).map(Name::Token);
        let prec = plan.precs.get(&id).or(written_prec.as_ref());
        let weight = rule.weight.saturating_add(plan.weights.get(&id).copied().unwrap_or(0));
        let followers =
            rule.not_before.iter().chain(plan.not_before.get(&id).into_iter().flatten());
        let followers: Vec<_> = followers.map(|&token| self.token(token)).collect();
        let annotation = |text, place, has_changed| Annotation { text, place, has_changed };
        [
            annotation(
                prec.map(|name| format!("%prec {}", self.name(name))),
                rule.prec_span,
                plan.precs.contains_key(&id),
            ),
            annotation(
                new.dprec.map(|rank| format!("%dprec {rank}")),
                rule.dprec_span,
                new.dprec != old.dprec,
            ),
            annotation(
                new.merge.map(|merge| format!("%merge <{}>", merge_name(self.grammar, merge))),
                rule.merge_span,
                new.merge != old.merge,
            ),
            annotation(
                (weight != 0).then(|| format!("%weight {weight}")),
                rule.weight_span,
                weight != rule.weight,
            ),
            annotation(
                (!followers.is_empty()).then(|| format!("%not-before {}", followers.join(" "))),
                rule.not_before_span,
                plan.not_before.contains_key(&id),
            ),
        ]
    }

    fn rule_edits(self, id: RuleId) -> Vec<Edit> {
        let rule = any_rule(self.grammar, id);
        let (mut edits, mut added, mut vacant) = (Vec::new(), Vec::new(), Vec::new());
        // What is new goes after the directives that stay, unless they follow the action.
        let action = rule.action.as_ref().map_or(usize::MAX, |action| action.span.start());
        let mut end = rule.span.end();
        for Annotation { text, place, has_changed } in self.annotations(id) {
            let stays = place.filter(|place| text.is_some() && place.start() < action);
            end = end.max(stays.map_or(0, Span::end));
            match (text, place) {
                _ if !has_changed => {}
                (Some(text), Some(span)) => edits.push(Edit { span, text }),
                (Some(text), None) => added.push(text),
                (None, place) => vacant.extend(place),
            }
        }
        if !added.is_empty() {
            let text = added.join(" ");
            match vacant.pop_if(|place| place.start() >= rule.span.end()) {
                Some(span) => edits.push(Edit { span, text }),
                None => {
                    let next = self.grammar.source()[end..].chars().next();
                    let is_glued =
                        next.is_some_and(|it| it.is_alphanumeric() || "_.-".contains(it));
                    edits.push(insertion(
                        end,
                        format!(" {text}{}", if is_glued { " " } else { "" }),
                    ));
                }
            }
        }
        edits.extend(vacant.into_iter().map(|place| self.deletion(place)));
        edits
    }

    /// Takes out some text with the blanks before it, and with its line if it has one to itself.
    fn deletion(self, span: Span) -> Edit {
        let source = self.grammar.source();
        let before = source[..span.start()].trim_end_matches(BLANKS);
        let after = &source[span.end()..];
        let line_end = after.trim_start_matches(BLANKS).strip_prefix('\n');
        let span = match line_end.filter(|_| before.ends_with('\n')) {
            Some(rest) => Span::new(before.len(), source.len() - rest.len()),
            // The blanks stay if they indent, or if they alone would part two words.
            None if before.ends_with('\n') => {
                Span::new(span.start(), source.len() - after.trim_start_matches(BLANKS).len())
            }
            None if after.starts_with(|it: char| it.is_whitespace() || ";|".contains(it)) => {
                Span::new(before.len(), span.end())
            }
            None => span,
        };
        Edit { span, text: String::new() }
    }

    fn ladder_edits(self) -> Vec<Edit> {
        let lines = &self.grammar.settings().precedence_lines;
        let mut edits = Vec::new();
        let mut below: Option<&PrecedenceLine> = None;
        for run in self.plan.ladder.rungs().chunk_by(|one, next| one.line.or(next.line).is_none()) {
            let Some(line) = run[0].line.map(|position| &lines[position]) else {
                let texts: Vec<_> = run.iter().map(|rung| self.rung(rung)).collect();
                edits.push(self.new_lines(&texts, below, lines.first()));
                continue;
            };
            let names = run[0].added.iter().map(|name| format!(" {}", self.name(name)));
            let added: String = names.collect();
            edits.extend((!added.is_empty()).then(|| insertion(line.span.end(), added)));
            below = Some(line);
        }
        edits
    }

    /// Writes lines of precedence after one that there is, else before the first, else as the last
    /// declarations.
    fn new_lines(
        self,
        texts: &[String],
        below: Option<&PrecedenceLine>,
        first: Option<&PrecedenceLine>,
    ) -> Edit {
        let (source, separator) = (self.grammar.source(), self.grammar.settings().separator);
        // Among the rules, a declaration ends with a semicolon.
        let is_among_rules = below.or(first).is_some_and(|line| line.span.start() > separator);
        let line_end = if is_among_rules { ";\n" } else { "\n" };
        let before = |at| insertion(at, texts.join(line_end) + line_end);
        let after = |at| insertion(at, line_end.to_owned() + &texts.join(line_end));
        match (below, first) {
            (Some(line), _) => {
                let rest = source[line.span.end()..].split('\n').next().unwrap_or_default();
                let remark = rest.trim().trim_start_matches(';').trim_start();
                let is_one_comment = remark.starts_with("/*")
                    && remark.find("*/").is_some_and(|at| at + 2 == remark.len());
                let is_idle = remark.is_empty() || remark.starts_with("//") || is_one_comment;
                after(line.span.end() + if is_idle && !is_among_rules { rest.len() } else { 0 })
            }
            (None, Some(line)) => before(line.span.start()),
            (None, None) => match source[..separator].trim_end().len() {
                0 => before(separator),
                end => after(end),
            },
        }
    }

    fn rung(self, rung: &Rung) -> String {
        let directive = match rung.associativity {
            Associativity::Left => "%left",
            Associativity::Right => "%right",
            Associativity::Nonassoc => "%nonassoc",
            Associativity::Unspecified => "%precedence",
        };
        let line = rung.line.map(|line| &self.grammar.settings().precedence_lines[line]);
        let written = line.into_iter().flat_map(|line| &line.tokens).map(|&it| self.token(it));
        let names = written.chain(rung.added.iter().map(|name| self.name(name)));
        [directive.to_owned()].into_iter().chain(names).collect::<Vec<_>>().join(" ")
    }

    fn name(self, name: &Name) -> String {
        match name {
            Name::Token(token) => self.token(*token),
            Name::New(name) => name.clone(),
        }
    }

    /// A token as the author writes it.
    fn token(self, kind: TokenKind) -> String {
        let token = &self.grammar.tokens()[kind.index()];
        match &self.grammar.source()[token.span.range()] {
            "" if kind == TokenKind::END => "YYEOF".to_owned(),
            "" => token.spelling.clone(),
            written => written.to_owned(),
        }
    }
}
