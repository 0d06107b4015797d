//! Small random grammars, and their inputs.

use std::collections::BTreeSet;
use std::fmt::Write;

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::Automaton;
use onetree_runtime::{Symbol, TokenKind};

use crate::Chart;

/// How many random grammars a test tries. `ONETREE_SAMPLES` asks for a longer run.
pub fn sample_count(usual: usize) -> usize {
    std::env::var("ONETREE_SAMPLES").map_or(usual, |count| count.parse().expect("a number"))
}

/// SplitMix64, written out so that a seed means the same grammar for good.
#[derive(Clone, Debug)]
pub struct Random(u64);

impl Random {
    /// The sequence of a seed.
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// A number below `bound`.
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mut bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ (bits >> 31)) % bound as u64) as usize
    }

    /// True this many times in a hundred.
    pub fn percent(&mut self, times: usize) -> bool {
        self.below(100) < times
    }

    /// One of `items`.
    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

/// What a random grammar may declare.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// `%left`, `%right`, `%nonassoc`, `%precedence` and `%prec`.
    pub precedence: bool,
    /// `%dprec` and `%merge`.
    pub declarations: bool,
    /// `%weight`.
    pub weights: bool,
    /// `%not-before`.
    pub not_before: bool,
}

impl Style {
    /// Rules alone.
    pub const PLAIN: Self =
        Self { precedence: false, declarations: false, weights: false, not_before: false };
    /// Rules and precedence.
    pub const PRECEDENCE: Self = Self { precedence: true, ..Self::PLAIN };
    /// Rules, `%dprec` and `%merge`.
    pub const DECLARATIONS: Self = Self { declarations: true, ..Self::PLAIN };
    /// All that Bison knows.
    pub const BOTH: Self = Self { precedence: true, declarations: true, ..Self::PLAIN };
    /// Rules and `%weight`.
    pub const WEIGHTS: Self = Self { weights: true, ..Self::PLAIN };
    /// Rules and `%not-before`.
    pub const NOT_BEFORE: Self = Self { not_before: true, ..Self::PLAIN };
    /// Every declaration.
    pub const EXTENDED: Self = Self { weights: true, not_before: true, ..Self::BOTH };
    /// The four styles that Bison reads.
    pub const ALL: [Self; 4] = [Self::PLAIN, Self::PRECEDENCE, Self::DECLARATIONS, Self::BOTH];
}

/// The text of a grammar with 2 to 4 nonterminals and 2 or 3 tokens. It may have empty rules,
/// cycles and useless rules, and its language may be empty.
pub fn random_grammar(seed: u64, style: Style) -> String {
    let mut random = Random::new(seed);
    let nonterminals = &["S", "A", "B", "C"][..2 + random.below(3)];
    let tokens = &["a", "b", "c"][..2 + random.below(2)];
    let mut text = format!("%glr-parser\n%token {}\n", tokens.join(" "));
    if style.precedence {
        let first = random.below(tokens.len());
        for token in tokens.iter().cycle().skip(first).take(tokens.len()) {
            let directive =
                random.pick(&["left", "left", "right", "right", "nonassoc", "precedence"]);
            if random.percent(75) {
                let _ = writeln!(text, "%{directive} {token}");
            }
        }
    }
    text.push_str("%%\n");
    let empty_share = random.pick(&[0, 8, 20]);
    let token_share = random.pick(&[40, 55, 70]);
    for nonterminal in nonterminals {
        let usual_merge = random.pick(&MERGES);
        let (dprec_share, merge_share) = (random.pick(&[0, 50, 100]), random.pick(&[0, 70, 100]));
        for index in 0..random.pick(&[1, 2, 2, 3, 3, 4]) {
            let _ = write!(
                text,
                "{}",
                if index == 0 { format!("{nonterminal}:") } else { " |".into() }
            );
            let length = if random.percent(empty_share) {
                0
            } else {
                random.pick(&[1, 1, 2, 2, 2, 3, 3, 4])
            };
            for _ in 0..length {
                let symbols = if random.percent(token_share) { tokens } else { nonterminals };
                let _ = write!(text, " {}", random.pick(symbols));
            }
            text.push_str(if length == 0 { " %empty" } else { "" });
            if style.precedence && random.percent(25) {
                let _ = write!(text, " %prec {}", random.pick(tokens));
            }
            if style.declarations && random.percent(dprec_share) {
                let _ = write!(text, " %dprec {}", 1 + random.below(3));
            }
            if style.declarations && random.percent(merge_share) {
                let merge = if random.percent(90) { usual_merge } else { random.pick(&MERGES) };
                let _ = write!(text, " %merge <{merge}>");
            }
            if style.weights && random.percent(35) {
                let _ = write!(text, " %weight {}", random.pick(&[-2, -1, -1, 1, 1, 1, 2, 3]));
            }
            if style.not_before && random.percent(25) {
                let second = random.pick(&["", "", "", "a", "YYEOF"]);
                let _ = write!(text, " %not-before {} {second}", random.pick(tokens));
            }
        }
        text.push_str(" ;\n");
    }
    text
}

const MERGES: [&str; 4] = ["longest_first", "longest_last", "either", "both"];

/// A grammar with its automaton.
#[derive(Debug)]
pub struct Sample {
    /// The grammar, whose `source()` is the text to show when a test fails.
    pub grammar: Grammar,
    /// Its automaton.
    pub automaton: Automaton,
}

/// The random grammars of the seeds 0, 1, 2 and so on, without those whose language is empty.
pub fn samples(style: Style) -> impl Iterator<Item = Sample> {
    (0..).filter_map(move |seed| Sample::read(&random_grammar(seed, style)))
}

impl Sample {
    /// Reads a grammar, unless it has a mistake.
    pub fn read(text: &str) -> Option<Self> {
        let grammar = Grammar::parse(text).ok()?;
        let automaton = Automaton::new(&grammar).ok()?;
        Some(Self { grammar, automaton })
    }

    /// The tokens that an input can hold.
    pub fn alphabet(&self) -> Vec<TokenKind> {
        let tokens = (0..self.grammar.tokens().len()).map(TokenKind::new);
        tokens.filter(|&kind| self.grammar.is_input_token(kind)).collect()
    }

    /// Every string of at most `length` tokens, the shortest first.
    pub fn strings(&self, length: usize) -> Vec<Vec<TokenKind>> {
        let alphabet = self.alphabet();
        let mut strings = vec![Vec::new()];
        let mut next = 0;
        while let Some(prefix) = strings.get(next).filter(|prefix| prefix.len() < length).cloned() {
            strings.extend(alphabet.iter().map(|&token| [&prefix[..], &[token]].concat()));
            next += 1;
        }
        strings
    }

    /// Every sentence of at most `length` tokens that the rules derive, precedence aside, the
    /// shortest first.
    pub fn sentences(&self, length: usize) -> Vec<Vec<TokenKind>> {
        let mut phrases =
            vec![vec![BTreeSet::new(); length + 1]; self.grammar.nonterminals().len()];
        for total in 0..=length {
            let mut grew = true;
            while std::mem::take(&mut grew) {
                for rule in self.grammar.rules() {
                    for phrase in expand(&rule.rhs, total, &phrases) {
                        grew |= phrases[rule.lhs.index()][total].insert(phrase);
                    }
                }
            }
        }
        phrases
            .swap_remove(self.grammar.starts()[0].nonterminal.index())
            .into_iter()
            .flatten()
            .collect()
    }

    /// The brute-force parse of an input under the automaton.
    pub fn chart(&self, tokens: &[TokenKind]) -> Chart<'_> {
        Chart::new(&self.grammar, Some(&self.automaton), tokens)
    }

    /// An input as `--tokens` spells it.
    pub fn spell(&self, tokens: &[TokenKind]) -> String {
        let names: Vec<&str> =
            tokens.iter().map(|&kind| self.grammar.spelling(Symbol::Token(kind))).collect();
        names.join(" ")
    }
}

/// The strings of exactly `length` tokens that `symbols` derive, given those of each nonterminal.
fn expand(
    symbols: &[Symbol],
    length: usize,
    phrases: &[Vec<BTreeSet<Vec<TokenKind>>>],
) -> BTreeSet<Vec<TokenKind>> {
    let join = |head: &[TokenKind], tail: &[TokenKind]| [head, tail].concat();
    match *symbols {
        [] => (length == 0).then(Vec::new).into_iter().collect(),
        [Symbol::Token(TokenKind::END), ref rest @ ..] => expand(rest, length, phrases),
        [Symbol::Token(kind), ..] if length == 0 || kind == TokenKind::ERROR => BTreeSet::new(),
        [Symbol::Token(kind), ref rest @ ..] => {
            expand(rest, length - 1, phrases).iter().map(|tail| join(&[kind], tail)).collect()
        }
        [Symbol::Nonterminal(id), ref rest @ ..] => {
            let mut strings = BTreeSet::new();
            for (used, heads) in phrases[id.index()][..=length].iter().enumerate() {
                if !heads.is_empty() {
                    let tails = expand(rest, length - used, phrases);
                    strings.extend(
                        heads.iter().flat_map(|head| tails.iter().map(|tail| join(head, tail))),
                    );
                }
            }
            strings
        }
    }
}
