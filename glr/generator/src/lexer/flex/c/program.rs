//! The macros and functions that a flex file defines around its rules.

use std::collections::{HashMap, HashSet};

use super::words::{arguments, enclosed, is_name, with_conditions, words};
use super::{MAX_DEPTH, borrowed, calls};

/// Stands where the code is not known: a macro with rival definitions, or one too large.
pub(super) const UNKNOWN_CODE: &str = "\0";

#[derive(Default)]
pub(in crate::lexer) struct Program<'a> {
    macros: HashMap<&'a str, Routine<'a>>,
    functions: HashMap<&'a str, Routine<'a>>,
    /// Every word of the code.
    mentioned: HashSet<&'a str>,
    code: Vec<&'a str>,
}

/// A macro or a function.
pub(super) struct Routine<'a> {
    /// A macro without brackets has none.
    parameters: Option<Vec<&'a str>>,
    body: Vec<&'a str>,
}

impl<'a> Program<'a> {
    /// Takes the macros and functions of code that comes before the actions.
    pub(in crate::lexer) fn add(&mut self, code: &'a str) {
        for directive in words(code).into_iter().filter_map(|word| word.strip_prefix('#')) {
            if let Some(definition) = directive.trim_start().strip_prefix("define") {
                self.define(definition.trim_start());
            }
        }
        self.add_functions(code);
    }

    pub(in crate::lexer) fn add_functions(&mut self, code: &'a str) {
        let all = words(code);
        self.mentioned.extend(&all);
        self.code.push(code);
        let mut rest = &all[..];
        while let [name, after @ ..] = rest {
            rest = after;
            if !is_name(name) || after.first() != Some(&"(") {
                continue;
            }
            let (parameters, after) = enclosed(after);
            let qualifiers = after.iter().take_while(|word| matches!(**word, "const" | "noexcept"));
            rest = &after[qualifiers.count()..];
            if rest.first() == Some(&"{") {
                let (body, after) = enclosed(rest);
                let last_name = |it: &[&'a str]| it.iter().copied().rfind(|word| is_name(word));
                let parameters = arguments(parameters).into_iter().map(last_name);
                let kept =
                    |name: Option<_>| name.filter(|it| !assigns(body, it)).unwrap_or_default();
                let parameters = Some(parameters.map(kept).collect());
                self.functions.insert(name, Routine { parameters, body: with_conditions(body) });
                rest = after;
            }
        }
    }

    fn define(&mut self, definition: &'a str) {
        let [name, rest @ ..] = &words(definition)[..] else { return };
        let mut routine = Routine { parameters: None, body: rest.to_vec() };
        if definition.strip_prefix(name).is_some_and(|after| after.starts_with('(')) {
            let (parameters, body) = enclosed(rest);
            let parameters = parameters.iter().filter(|&&word| word != ",");
            let named = parameters.map(|&word| if word == "..." { "__VA_ARGS__" } else { word });
            routine = Routine { parameters: Some(named.collect()), body: body.to_vec() };
        }
        // Which of two definitions holds is up to an `#if`.
        if self.macros.get(name).is_some_and(|rival| rival.essence() != routine.essence()) {
            routine.body.insert(0, UNKNOWN_CODE);
        }
        self.macros.insert(name, routine);
    }

    pub(in crate::lexer) fn mentions(&self, word: &str) -> bool {
        self.mentioned.contains(word)
    }

    /// All the code that was added.
    pub(in crate::lexer) fn code(&self) -> impl Iterator<Item = &'a str> {
        self.code.iter().copied()
    }

    /// The name of a macro, as it stands in its definition.
    pub(in crate::lexer) fn macro_name(&self, name: &str) -> Option<&'a str> {
        self.macros.get_key_value(name).map(|(&name, _)| name)
    }

    /// The one word that a macro stands for.
    pub(super) fn synonym(&self, name: &str) -> Option<&'a str> {
        self.macros.get(name).and_then(|it| (it.body.len() == 1).then(|| it.body[0]))
    }

    pub(super) fn function(&self, name: &str) -> Option<&Routine<'a>> {
        self.functions.get(name)
    }

    /// Puts macros in place, but for the names that `is_fixed` picks.
    pub(super) fn expand(
        &self,
        code: &[&str],
        is_fixed: &dyn Fn(&str) -> bool,
        fuel: &mut usize,
    ) -> Vec<String> {
        let mut expansion =
            Expansion { program: self, is_fixed, fuel, active: Vec::new(), words: Vec::new() };
        expansion.add(code, 0);
        expansion.words
    }
}

/// A parameter that is given another value no longer stands for its argument.
fn assigns(body: &[&str], name: &&str) -> bool {
    (1..body.len()).any(|at| {
        let is_member = at > 1 && matches!(body[at - 2], "." | "->");
        body[at - 1] == *name
            && !is_member
            && matches!(body[at], "=" | "+=" | "-=" | "|=" | "++" | "--")
    })
}

struct Expansion<'e> {
    program: &'e Program<'e>,
    is_fixed: &'e dyn Fn(&str) -> bool,
    fuel: &'e mut usize,
    /// The macros being expanded.
    active: Vec<&'e str>,
    words: Vec<String>,
}

impl Expansion<'_> {
    fn add(&mut self, mut code: &[&str], depth: usize) {
        while let [word, rest @ ..] = code {
            code = rest;
            let found = self.program.macros.get_key_value(*word).filter(|(name, routine)| {
                let is_called = routine.parameters.is_none() || rest.first() == Some(&"(");
                is_called && !self.active.contains(name) && !(self.is_fixed)(name)
            });
            let Some((name, routine)) = found else {
                self.words.push((*word).to_owned());
                continue;
            };
            let mut given = &[][..];
            if routine.parameters.is_some() {
                (given, code) = enclosed(rest);
            }
            match routine.applied(given, self.fuel).filter(|_| depth < MAX_DEPTH) {
                Some(body) => {
                    self.active.push(name);
                    self.add(&borrowed(&body), depth + 1);
                    self.active.pop();
                }
                None => self.words.push(UNKNOWN_CODE.to_owned()),
            }
        }
    }
}

impl Routine<'_> {
    /// The body with these arguments in place of the parameters, if the fuel lasts.
    pub(super) fn applied(&self, given: &[&str], fuel: &mut usize) -> Option<Vec<String>> {
        let given = arguments(given);
        let mut body: Vec<String> = Vec::new();
        // Where the words begin that a `##` would add to.
        let mut joint = 0;
        for (index, word) in self.body.iter().enumerate().filter(|&(_, &word)| word != "##") {
            let place = self.parameters.iter().flatten().position(|name| name == word);
            let argument = place.map(|place| given.get(place).copied().unwrap_or_default());
            let mut new = argument.unwrap_or(&self.body[index..=index]);
            *fuel = fuel.checked_sub(1 + new.iter().map(|word| word.len()).sum::<usize>())?;
            if index == 0 || self.body[index - 1] != "##" {
                joint = body.len();
            } else if let (Some(last), [first, others @ ..]) = (body[joint..].last_mut(), new) {
                last.push_str(first);
                new = others;
            }
            body.extend(new.iter().map(|&word| word.to_owned()));
        }
        Some(body)
    }

    /// What it does from the first word that bears on the tokens, without punctuation.
    fn essence(&self) -> Vec<&str> {
        let bears = |word: &str| matches!(word, "return" | UNKNOWN_CODE) || calls::steers(word);
        let tail = self.body.iter().copied().skip_while(|word| !bears(word));
        tail.filter(|word| !matches!(*word, ";" | "(" | ")" | "{" | "}" | "while" | "0")).collect()
    }
}
