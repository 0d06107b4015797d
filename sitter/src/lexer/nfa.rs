//! One automaton for all the tokens. Each has states of its own, also for the separators before it.

use indexmap::IndexSet;
use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::Limit;
use onetree_runtime::{Span, TokenKind, index_type};
use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use crate::read::{Expr, Level};
use crate::syntax::Syntax;

/// What a state is taken to cost, against the limit on a lexer's bytes.
const BYTES_A_STATE: usize = 64;

/// Tree-sitter keeps these classes to ASCII, by replacing their text.
const ASCII_CLASSES: [(&str, &str); 6] = [
    (r"\w", "[0-9A-Za-z_]"),
    (r"\s", r"[\t-\r ]"),
    (r"\d", "[0-9]"),
    (r"\W", "[^0-9A-Za-z_]"),
    (r"\S", r"[^\t-\r ]"),
    (r"\D", "[^0-9]"),
];

index_type! {
    /// A state of the [`Nfa`].
    pub(crate) struct NfaState
}

/// Sorted ranges of characters, each with its first and its last.
pub(super) type Ranges = Vec<(char, char)>;

#[derive(Clone, Debug)]
pub(super) enum Move {
    Read { set: usize, next: NfaState, precedence: i32, is_separator: bool },
    Fork(Vec<NfaState>),
    Accept { precedence: i32 },
}

/// Where a token's states begin.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entrance {
    pub(super) with_separators: NfaState,
    pub(super) bare: NfaState,
    /// Among tokens of one precedence, a string goes first, and then one that is immediate.
    pub(super) specificity: u8,
}

#[derive(Debug, Default)]
pub(super) struct Nfa {
    /// Each with the token that it belongs to.
    pub(super) states: Vec<(Move, TokenKind)>,
    pub(super) sets: IndexSet<Ranges>,
    /// For each token that has a pattern.
    pub(super) entrances: Vec<Option<Entrance>>,
    /// The state that reads separators, and no token after them.
    pub(super) blank: Option<NfaState>,
}

impl Nfa {
    pub(super) fn new(syntax: &Syntax, max_bytes: usize) -> Result<Self, Diagnostic> {
        let mut builder = Builder {
            nfa: Self::default(),
            max_bytes,
            token: TokenKind::END,
            span: Span::default(),
            is_separator: true,
            visits: 0,
        };
        let separators = Expr::Repeat(Expr::Choice(syntax.separators.clone()).into());
        let separators = Expr::Choice(vec![separators, Expr::Blank]);
        let nothing = builder.push(Move::Fork(Vec::new()))?;
        builder.nfa.blank = Some(builder.expr(&separators, 0, nothing)?);
        for kind in syntax.token_kinds() {
            let token = syntax.token(kind);
            (builder.token, builder.span) = (kind, token.span);
            if token.pattern.as_ref().is_some_and(is_empty_string) {
                let name = syntax.names.get(token.rule);
                let message = format!("the rule `{name}` has a token that is the empty string");
                return Err(Diagnostic::error(message).at(token.span));
            }
            let entrance = token.pattern.as_ref().map(|it| builder.token(it, &separators));
            builder.nfa.entrances.push(entrance.transpose()?);
        }
        Ok(builder.nfa)
    }
}

/// A pattern may match the empty string, but no string may be it.
fn is_empty_string(expr: &Expr) -> bool {
    match expr {
        Expr::String(text) => text.is_empty(),
        Expr::Seq(members) => members.iter().all(is_empty_string),
        _ => expr.children().iter().any(is_empty_string),
    }
}

/// Builds each part from its end: it is given the state after the part, and gives the one before.
struct Builder {
    nfa: Nfa,
    max_bytes: usize,
    token: TokenKind,
    span: Span,
    is_separator: bool,
    /// Also counts the parts that need no state, since those can be repeated too.
    visits: usize,
}

impl Builder {
    fn token(&mut self, pattern: &Expr, separators: &Expr) -> Result<Entrance, Diagnostic> {
        let accept = self.push(Move::Accept { precedence: number(pattern).unwrap_or(0) })?;
        self.is_separator = false;
        let bare = self.expr(pattern, 0, accept)?;
        self.is_separator = true;
        let is_immediate = pattern.marks().is_immediate;
        let with_separators = if is_immediate { bare } else { self.expr(separators, 0, bare)? };
        let (mut inner, mut specificity) = (pattern, 0);
        while let Expr::Marked(marks, content) = inner {
            (inner, specificity) = (content, specificity + u8::from(marks.is_immediate));
        }
        specificity += if matches!(inner, Expr::String(_)) { 2 } else { 0 };
        Ok(Entrance { with_separators, bare, specificity })
    }

    fn expr(&mut self, expr: &Expr, level: i32, next: NfaState) -> Result<NfaState, Diagnostic> {
        match expr {
            Expr::String(text) => self.text(text, level, next),
            Expr::Pattern { regex, ignores_case, place } => {
                let hir = parse(regex, *ignores_case).map_err(|error| error.at(place.0))?;
                self.span = place.0;
                self.regex(&hir, level, next)
            }
            Expr::Choice(members) => {
                let starts = members.iter().map(|member| self.expr(member, level, next));
                let fork = Move::Fork(starts.collect::<Result<_, _>>()?);
                self.push(fork)
            }
            Expr::Repeat(inner) => self.cycle(next, |this, back| this.expr(inner, level, back)),
            _ => {
                let level = number(expr).unwrap_or(level);
                expr.children().iter().try_rfold(next, |next, part| self.expr(part, level, next))
            }
        }
    }

    fn regex(&mut self, hir: &Hir, level: i32, mut next: NfaState) -> Result<NfaState, Diagnostic> {
        self.pay()?;
        let unsupported =
            |what| Diagnostic::error(format!("a token cannot have {what}")).at(self.span);
        match hir.kind() {
            HirKind::Empty => Ok(next),
            HirKind::Look(_) => Err(unsupported("an assertion, such as `^` or `\\b`")),
            HirKind::Literal(bytes) => self.text(
                str::from_utf8(&bytes.0).map_err(|_| unsupported("raw bytes"))?,
                level,
                next,
            ),
            HirKind::Class(Class::Unicode(class)) => self.read(ranges(class), level, next),
            HirKind::Class(Class::Bytes(class)) => {
                let class = class.to_unicode_class().ok_or_else(|| unsupported("raw bytes"))?;
                self.read(ranges(&class), level, next)
            }
            HirKind::Capture(group) => self.regex(&group.sub, level, next),
            HirKind::Concat(parts) => {
                parts.iter().try_rfold(next, |next, part| self.regex(part, level, next))
            }
            HirKind::Alternation(members) => {
                let starts = members.iter().map(|member| self.regex(member, level, next));
                let fork = Move::Fork(starts.collect::<Result<_, _>>()?);
                self.push(fork)
            }
            HirKind::Repetition(repetition) => {
                let (end, sub) = (next, &repetition.sub);
                let mut copies = repetition.min;
                if let Some(most) = repetition.max {
                    for _ in repetition.min..most {
                        let one_more = self.regex(sub, level, next)?;
                        next = self.push(Move::Fork(vec![one_more, end]))?;
                    }
                } else {
                    next = self.cycle(end, |this, back| this.regex(sub, level, back))?;
                    match copies.checked_sub(1) {
                        Some(others) => copies = others,
                        None => next = self.push(Move::Fork(vec![next, end]))?,
                    }
                }
                (0..copies).try_fold(next, |next, _| self.regex(sub, level, next))
            }
        }
    }

    /// One or more of a part.
    fn cycle(
        &mut self,
        next: NfaState,
        part: impl FnOnce(&mut Self, NfaState) -> Result<NfaState, Diagnostic>,
    ) -> Result<NfaState, Diagnostic> {
        let back = self.push(Move::Fork(Vec::new()))?;
        let start = part(self, back)?;
        self.nfa.states[back.index()].0 = Move::Fork(vec![start, next]);
        Ok(start)
    }

    fn text(&mut self, text: &str, level: i32, next: NfaState) -> Result<NfaState, Diagnostic> {
        text.chars().try_rfold(next, |next, letter| self.read(vec![(letter, letter)], level, next))
    }

    fn read(
        &mut self,
        set: Ranges,
        precedence: i32,
        next: NfaState,
    ) -> Result<NfaState, Diagnostic> {
        let set = self.nfa.sets.insert_full(set).0;
        self.push(Move::Read { set, next, precedence, is_separator: self.is_separator })
    }

    fn push(&mut self, state: Move) -> Result<NfaState, Diagnostic> {
        self.pay()?;
        self.nfa.states.push((state, self.token));
        Ok(NfaState::new(self.nfa.states.len() - 1))
    }

    fn pay(&mut self) -> Result<(), Diagnostic> {
        self.visits += 1;
        if self.visits > self.max_bytes / BYTES_A_STATE {
            let message = format!("the lexer takes more than {} bytes", self.max_bytes);
            return Err(Diagnostic::past(Limit::LexerSize, message).at(self.span));
        }
        Ok(())
    }
}

/// The precedence that stands around a part of a token, if it is a number.
fn number(expr: &Expr) -> Option<i32> {
    if let Some(Level::Number(level)) = expr.marks().rank.level { Some(level) } else { None }
}

fn parse(regex: &str, ignores_case: bool) -> Result<Hir, Diagnostic> {
    let regex = ASCII_CLASSES
        .iter()
        .fold(regex.to_owned(), |text, (name, class)| text.replace(name, class));
    let mut parser = ParserBuilder::new().case_insensitive(ignores_case).utf8(false).build();
    parser.parse(&regex).map_err(|error| {
        let cause = match error {
            regex_syntax::Error::Parse(error) => error.kind().to_string(),
            regex_syntax::Error::Translate(error) => error.kind().to_string(),
            other => other.to_string(),
        };
        Diagnostic::error(format!("this pattern is not valid: {cause}"))
    })
}

/// Unicode folds `s` with the long s, and `k` with the Kelvin sign, but tree-sitter does not. A class
/// that has one of these with its two letters, and not its neighbour, got it by folding.
fn ranges(class: &ClassUnicode) -> Ranges {
    let has = |it: char| class.iter().any(|range| (range.start()..=range.end()).contains(&it));
    let mut kept = class.clone();
    for (folded, neighbour, letters) in
        [('\u{17f}', '\u{17e}', "sS"), ('\u{212a}', '\u{212b}', "kK")]
    {
        if has(folded) && !has(neighbour) && letters.chars().all(has) {
            kept.difference(&ClassUnicode::new([ClassUnicodeRange::new(folded, folded)]));
        }
    }
    kept.iter().map(|range| (range.start(), range.end())).collect()
}
