//! Finds rules in a `grammar.js` by their names. The script is never run, so what it computes
//! cannot be found.

mod tokens;

use std::ops::Range;

use onetree_checker::audit::Edit;
use onetree_runtime::Span;

use crate::check::{Change, Wrapper};
use crate::language::Subject;

/// The text of a script.
#[derive(Debug)]
pub struct Script<'a> {
    text: &'a str,
    tokens: Vec<Span>,
}

/// The positions of some tokens.
type Part = Range<usize>;

impl<'a> Script<'a> {
    /// Takes any text.
    pub fn new(text: &'a str) -> Self {
        Self { text, tokens: tokens::tokens(text) }
    }

    /// The relative paths that it imports.
    pub fn imports(&self) -> impl Iterator<Item = &'a str> {
        let is_import =
            |&at: &usize| self.reads(at, &["require", "("]) || self.word(at + 1) == "from";
        let named = (0..self.tokens.len()).filter(is_import).map(|at| unquoted(self.word(at + 2)));
        named.filter(|path| path.starts_with("./") || path.starts_with("../"))
    }

    /// Where something is written.
    pub fn find(&self, subject: &Subject) -> Option<Span> {
        match subject {
            Subject::Rule(name) => self.rule(name).map(|key| self.tokens[key]),
            Subject::Dynamic(name, value) => {
                let key = self.rule(name)?;
                let calls =
                    self.value(key + 2).filter(|&at| self.reads(at, &["prec", ".", "dynamic"]));
                let calls = Vec::from_iter(calls);
                let has_value = |at: &&usize| self.slice(self.value(**at + 4)) == value.to_string();
                let call =
                    calls.iter().find(has_value).or(calls.first().filter(|_| calls.len() == 1));
                Some(call.map_or(self.tokens[key], |&at| self.span(at..at + 3)))
            }
            Subject::Entry(rules) => {
                let keys = (0..self.tokens.len()).filter(|&at| self.reads(at, &["conflicts", ":"]));
                let mut lists = keys
                    .flat_map(|key| self.value(key + 2))
                    .filter(|&at| self.reads(at, &["[", "$", "."]));
                lists.find_map(|open| {
                    let (items, close) = self.items(open);
                    let mut names: Vec<_> =
                        items.iter().map(|item| self.word(item.end - 1)).collect();
                    names.sort_unstable();
                    names.dedup();
                    (names == *rules).then(|| self.span(open..close + 1))
                })
            }
        }
    }

    /// The edits that make a change, if the rule is written plainly enough.
    pub fn edits(&self, change: &Change) -> Option<Vec<Edit>> {
        let whole = self.value(self.rule(&change.rule)? + 2);
        let arrow = whole.clone().find(|&at| self.word(at) == "=>")?;
        let mut part = arrow + 1..whole.end;
        if part.is_empty() || self.word(part.start) == "{" || self.word(whole.start) == "function" {
            return None;
        }
        if let Some((member, count)) = change.member {
            while let Some((_, arguments)) = self.call(&part).filter(|it| it.0.starts_with("prec"))
            {
                part = arguments.last()?.clone();
            }
            let (_, members) =
                self.call(&part).filter(|it| it.0 == "choice" && it.1.len() == count)?;
            let is_several =
                |it: &Part| ["...", "choice", "optional", "repeat"].contains(&self.word(it.start));
            part = members.iter().all(|it| !is_several(it)).then(|| members[member].clone())?;
        }
        Some(self.wrap(part, &change.wrapper))
    }

    fn wrap(&self, part: Part, Wrapper { function, level, keeps_level }: &Wrapper) -> Vec<Edit> {
        let edit = |span, text: &str| Edit { span, text: text.to_owned() };
        let at = |offset| Span::new(offset, offset);
        let is_dynamic = *function == "prec.dynamic";
        let is_alike = |name: &str| {
            name.split('.').next() == Some("prec") && (name == "prec.dynamic") == is_dynamic
        };
        let level_first =
            if *keeps_level && level == "0" { String::new() } else { format!("{level}, ") };
        let Some((name, arguments)) =
            self.call(&part).filter(|it| is_alike(it.0) && !it.1.is_empty())
        else {
            let span = self.span(part);
            return vec![
                edit(at(span.start()), &format!("{function}({level_first}")),
                edit(at(span.end()), ")"),
            ];
        };
        let (start, first) = (self.tokens[part.start].start(), self.span(arguments[0].clone()));
        let renamed =
            (name != *function).then(|| edit(Span::new(start, start + name.len()), function));
        let relevelled = match arguments.len() {
            _ if *keeps_level => None,
            1 => Some(edit(at(first.start()), &level_first)),
            _ => Some(edit(first, level)),
        };
        renamed.into_iter().chain(relevelled).collect()
    }

    /// The key of a rule. Options such as `word` have the same form, so those in `rules` go first.
    fn rule(&self, name: &str) -> Option<usize> {
        let all = 0..self.tokens.len();
        let is_key = |&at: &usize| {
            unquoted(self.word(at)) == name
                && self.word(at + 1) == ":"
                && ["{", ","].contains(&self.word(at.wrapping_sub(1)))
        };
        let is_function = |&at: &usize| {
            ["(", "function"].contains(&self.word(at + 2)) || self.word(at + 3) == "=>"
        };
        let rules = all.clone().filter(|&at| self.reads(at, &["rules", ":", "{"]));
        let mut listed = rules.flat_map(|at| self.items(at + 2).0).map(|item| item.start);
        listed.find(is_key).or_else(|| all.filter(is_key).find(is_function))
    }

    /// The function and the arguments of a part that is one call.
    fn call(&self, part: &Part) -> Option<(&'a str, Vec<Part>)> {
        let open = [1, 3].map(|it| part.start + it).into_iter().find(|&at| self.word(at) == "(")?;
        let (arguments, close) = self.items(open);
        let is_name = open == part.start + 1 || self.word(part.start + 1) == ".";
        (is_name && close + 1 == part.end).then(|| (self.slice(part.start..open), arguments))
    }

    /// What commas separate inside a bracket, and where that closes.
    fn items(&self, open: usize) -> (Vec<Part>, usize) {
        let (mut items, mut at) = (Vec::new(), open);
        loop {
            let item = self.value(at + 1);
            at = item.end;
            items.extend((!item.is_empty()).then_some(item));
            if self.word(at) != "," {
                return (items, at.min(self.tokens.len() - 1));
            }
        }
    }

    /// The tokens from one on, up to a comma or a closing bracket at its own depth.
    fn value(&self, start: usize) -> Part {
        let mut depth = 0;
        let ends = |&at: &usize| {
            let word = self.word(at);
            depth += i32::from(["(", "[", "{"].contains(&word))
                - i32::from([")", "]", "}"].contains(&word));
            depth < 0 || (depth == 0 && word == ",")
        };
        start..(start..self.tokens.len()).find(ends).unwrap_or(self.tokens.len().max(start))
    }

    fn word(&self, at: usize) -> &'a str {
        self.tokens.get(at).map_or("", |span| &self.text[span.range()])
    }

    fn reads(&self, at: usize, words: &[&str]) -> bool {
        words.iter().zip(at..).all(|(word, at)| self.word(at) == *word)
    }

    fn span(&self, part: Part) -> Span {
        Span::new(self.tokens[part.start].start(), self.tokens[part.end - 1].end())
    }

    fn slice(&self, part: Part) -> &'a str {
        if part.is_empty() { "" } else { &self.text[self.span(part).range()] }
    }
}

fn unquoted(word: &str) -> &str {
    word.trim_matches(['"', '\''])
}
