//! Random lexers against a matcher that tries every rule at every place.

use fastrand::Rng;

use super::*;

const ALPHABET: [char; 4] = ['a', 'b', 'é', '\n'];

enum Pattern {
    /// One of these characters.
    Set(Vec<char>),
    Then(Box<Pattern>, Box<Pattern>),
    Or(Box<Pattern>, Box<Pattern>),
    /// Any number of copies of something that is never empty.
    Star {
        body: Box<Pattern>,
        lazy: bool,
    },
    Optional(Box<Pattern>),
}

impl Pattern {
    fn random(random: &mut Rng, depth: u32, may_be_lazy: bool) -> Self {
        let part = |random: &mut Rng| Box::new(Self::random(random, depth - 1, may_be_lazy));
        match if depth == 0 { 0 } else { random.u8(..7) } {
            0 | 1 => Self::Set((0..random.u8(1..4)).map(|_| letter(random)).collect()),
            2 | 3 => Self::Then(part(random), part(random)),
            4 => Self::Or(part(random), part(random)),
            5 => Self::Optional(part(random)),
            _ => {
                let first = Box::new(Self::random(random, 0, false));
                let body =
                    if random.bool() { first } else { Self::Then(first, part(random)).into() };
                Self::Star { body, lazy: may_be_lazy && random.bool() }
            }
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Set(set) => format!("[{}]", String::from_iter(set).replace('\n', "\\n")),
            Self::Then(first, second) => first.text() + &second.text(),
            Self::Or(first, second) => format!("(({})|({}))", first.text(), second.text()),
            Self::Star { body, lazy } => {
                format!("({})*{}", body.text(), if *lazy { "?" } else { "" })
            }
            Self::Optional(body) => format!("({})?", body.text()),
        }
    }

    /// Where matches from `start` end, in the order that a backtracking matcher finds them.
    fn ends(&self, text: &str, start: usize) -> Vec<usize> {
        let then = |first: &Self, second: &Self| -> Vec<usize> {
            first.ends(text, start).into_iter().flat_map(|end| second.ends(text, end)).collect()
        };
        let mut ends = match self {
            Self::Set(set) => {
                let next = text[start..].chars().next().filter(|next| set.contains(next));
                Vec::from_iter(next.map(|next| start + next.len_utf8()))
            }
            Self::Then(first, second) => then(first, second),
            Self::Or(first, second) => [first.ends(text, start), second.ends(text, start)].concat(),
            Self::Star { body, lazy: true } => [vec![start], then(body, self)].concat(),
            Self::Star { body, lazy: false } => [then(body, self), vec![start]].concat(),
            Self::Optional(body) => [body.ends(text, start), vec![start]].concat(),
        };
        let mut seen = std::collections::HashSet::new();
        ends.retain(|&end| seen.insert(end));
        ends
    }
}

fn letter(random: &mut Rng) -> char {
    ALPHABET[random.usize(..ALPHABET.len())]
}

/// Mode 0 is `INITIAL`, 1 is inclusive and 2 is exclusive.
const MODES: [&str; 3] = ["INITIAL", "S", "X"];

struct Rule {
    flex: bool,
    pattern: Pattern,
    at_line_start: bool,
    at_line_end: bool,
    mode: Option<usize>,
    switch: Option<(&'static str, usize)>,
    token: Option<&'static str>,
}

impl Rule {
    fn random(random: &mut Rng, flex: bool) -> Self {
        let may_be_lazy = !flex && random.bool();
        let switch = (["+", "-", ""][random.usize(..3)], random.usize(..3));
        let pattern = Pattern::random(random, 3, may_be_lazy);
        // flex would take no text before the line end, for ever.
        let may_end_line = !flex || pattern.ends("", 0).is_empty();
        Self {
            flex,
            pattern,
            at_line_start: random.u8(..20) == 0,
            at_line_end: random.u8(..8) == 0 && may_end_line,
            mode: (random.u8(..4) == 0).then(|| random.usize(..3)),
            switch: (!flex && random.u8(..4) == 0).then_some(switch),
            token: ["A", "B", "C"].get(random.usize(..4)).copied(),
        }
    }

    fn line(&self) -> String {
        let mode = self.mode.map_or(String::new(), |mode| format!("<{}>", MODES[mode]));
        let start = if self.at_line_start { "^" } else { "" };
        let end = if self.at_line_end { "$" } else { "" };
        let switch = self.switch.map_or(String::new(), |(how, to)| format!("<{how}{}>", MODES[to]));
        let action = match self.token {
            Some(token) if self.flex => format!("return {token};"),
            Some(token) => format!("\"{token}\""),
            None => ";".to_owned(),
        };
        format!("{mode}{start}{}{end} {switch}{action}\n", self.pattern.text())
    }

    /// Where the match ends, and where its token does. For flex a `$` is a line end to give back.
    fn end(&self, text: &str, start: usize, mode: usize) -> Option<(usize, usize)> {
        let applies = self.mode.map_or(mode != 2, |own| own == mode)
            && (!self.at_line_start || start == 0 || text[..start].ends_with('\n'));
        let ends_line =
            |end: usize| text[end..].starts_with('\n') || !self.flex && end == text.len();
        let ends = self.pattern.ends(text, start).into_iter();
        let mut ends = ends.filter(|&end| applies && (!self.at_line_end || ends_line(end)));
        let end = if self.pattern.text().contains("*?") { ends.next() } else { ends.max() };
        let context = usize::from(self.flex && self.at_line_end);
        end.filter(|&end| end > start).map(|end| (end + context, end))
    }
}

/// The tokens of a text. Notes the rules that matched.
fn scan_slowly(rules: &[Rule], text: &str, used: &mut [bool]) -> String {
    let (mut start, mut stack, mut tokens) = (0, Vec::new(), Vec::new());
    while let Some(next) = text[start..].chars().next() {
        let mode = stack.last().copied().unwrap_or(0);
        let matches =
            (0..rules.len()).rev().filter_map(|n| Some((n, rules[n].end(text, start, mode)?)));
        let Some((number, (_, end))) = matches.max_by_key(|&(_, (end, _))| end) else {
            tokens.push(format!("?:{next}"));
            start += next.len_utf8();
            continue;
        };
        used[number] = true;
        tokens.extend(rules[number].token.map(|token| format!("{token}:{}", &text[start..end])));
        match rules[number].switch {
            Some(("+", mode)) => stack.push(mode),
            Some(("-", _)) => drop(stack.pop()),
            Some((_, mode)) => stack = vec![mode],
            None => {}
        }
        start = end;
    }
    tokens.join(" ")
}

#[test]
fn random_lexers_agree_with_the_reference() {
    let grammar = grammar("A B C");
    for seed in 0..1500 {
        let (random, flex) = (&mut Rng::with_seed(seed), seed % 3 == 0);
        let rules: Vec<_> = (0..random.u8(1..7)).map(|_| Rule::random(random, flex)).collect();
        let header = if flex { "%option noyywrap" } else { "" };
        let lines: String = rules.iter().map(|rule| rule.line()).collect();
        let file = format!("{header}\n%s S\n%x X\n%%\n{lines}");
        let lexer = Lexer::parse(&grammar, &file).unwrap();
        let mut used = vec![false; rules.len()];
        for _ in 0..12 {
            let text: String = (0..random.u8(..12)).map(|_| letter(random)).collect();
            let tokens = show(&grammar, &text, lexer.scan(&text));
            assert_eq!(tokens, scan_slowly(&rules, &text, &mut used), "{file}{text:?}");
        }
        for warning in lexer.warnings().iter().filter(|it| it.message.contains("never match")) {
            let rule = file[..warning.span().unwrap().start()].matches('\n').count() - 4;
            assert!(!used[rule], "{file}rule {rule} is not dead");
        }
    }
}

/// Long failed matches make the scanner remember dead ends.
#[test]
fn dead_ends_do_not_change_the_tokens() {
    let set = |set: &str| Box::new(Pattern::Set(set.chars().collect()));
    let star = |body| Box::new(Pattern::Star { body, lazy: false });
    let pairs = star(Box::new(Pattern::Then(set("a"), set("a"))));
    let patterns = [(Pattern::Then(pairs, set("b")), "A"), (*set("a"), "B")];
    let rules = patterns.map(|(pattern, token)| Rule {
        flex: false,
        pattern,
        at_line_start: false,
        at_line_end: false,
        mode: None,
        switch: None,
        token: Some(token),
    });
    let file = format!("%%\n{}{}", rules[0].line(), rules[1].line());
    let random = &mut Rng::with_seed(0);
    for _ in 0..10 {
        let runs = (0..3).map(|_| format!("{}{}", "a".repeat(random.usize(..200)), letter(random)));
        let text: String = runs.collect();
        assert_eq!(lex("A B", &file, &text), scan_slowly(&rules, &text, &mut [false; 2]));
    }
}
