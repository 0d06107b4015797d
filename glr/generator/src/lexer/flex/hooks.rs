//! The code that flex runs besides the actions: that before the first rule, which runs before each
//! token, and the macros `YY_USER_INIT`, `YY_USER_ACTION`, `YY_BREAK` and `yyterminate`.

use onetree_runtime::scan::Switch;
use onetree_runtime::{Symbol, TokenKind};
use regex_syntax::hir::{Dot, Hir};

use super::c::{Follower, Obstacle, Run, Value};
use super::meaning::Meaning;
use super::sections::File;
use crate::Diagnostic;
use crate::grammar::Grammar;
use crate::lexer::names::Names;
use crate::lexer::spec::{Outcome, Rule, Spec};
use crate::lexer::text::Piece;

/// What such code does to the tokens, or is assumed to do.
#[derive(Default)]
pub(super) struct Hooks {
    /// A token that comes before any text.
    pub(super) first_token: Option<TokenKind>,
    /// The switches that are made before any text.
    first_switches: Vec<Switch>,
    /// The token for the end of the text, where no `<<EOF>>` rule applies.
    last_token: Option<TokenKind>,
    assumptions: Vec<Diagnostic>,
}

impl Hooks {
    /// `free` holds the tokens that no action gives.
    pub(super) fn new(
        file: &File<'_>,
        follower: &mut Follower<'_>,
        free: &[TokenKind],
        names: &Names<'_>,
    ) -> Self {
        let mut hooks = Self::default();
        for &code in &file.preambles {
            hooks.guess(code, &follower.follow(code.text).0, free, names.grammar);
        }
        let defined = |name| file.program.macro_name(name).map(|name| file.text.locate(name));
        if let Some(name) = defined("YY_USER_INIT") {
            match &follower.follow(name.text).0[..] {
                [Run { path, value: Value::Nothing }]
                    if path.doubt.is_none()
                        && path.switches.iter().all(|it| it.entered().is_some()) =>
                {
                    hooks.first_switches.clone_from(&path.switches);
                }
                runs => hooks.guess(name, runs, &[], names.grammar),
            }
        }
        for name in ["YY_USER_ACTION", "YY_BREAK"].into_iter().filter_map(defined) {
            hooks.guess(name, &follower.follow(name.text).0, &[], names.grammar);
        }
        if let Some(name) = defined("yyterminate") {
            let (runs, code) = follower.follow("yyterminate();");
            let meaning = Meaning::new(&runs, &code, true, names);
            if let Outcome::Token(kind) = meaning.outcome
                && kind != TokenKind::UNDEFINED
            {
                hooks.last_token = Some(kind);
                hooks.assumptions.extend(meaning.assumption(name, names));
            }
        }
        hooks
    }

    /// Code that returns before each token most often tells the parser which start symbol is wanted.
    /// That takes one of the `free` tokens that begins a rule of the start symbol.
    fn guess(&mut self, code: Piece<'_>, runs: &[Run], free: &[TokenKind], grammar: &Grammar) {
        let returns = runs.iter().any(|run| run.value != Value::Nothing);
        let steers = |run: &Run| {
            !run.path.switches.is_empty()
                || !matches!(run.path.doubt, None | Some(Obstacle::Macro(_)))
        };
        if !returns && !runs.iter().any(steers) {
            return;
        }
        let top = grammar.rules().iter().filter(|rule| rule.lhs == grammar.starts()[0].nonterminal);
        let first_token = top.filter(|_| returns).find_map(|rule| match rule.rhs.first() {
            Some(Symbol::Token(kind)) if free.contains(kind) => Some(*kind),
            _ => None,
        });
        let assumed = first_token.map_or("to do neither".to_owned(), |kind| {
            format!("to give {} before the text", grammar.spelling(Symbol::Token(kind)))
        });
        let message = format!("this code may return or steer the scanner; it is assumed {assumed}");
        self.assumptions.push(Diagnostic::warning(message).at(code.first_line().trim().span()));
        self.first_token = self.first_token.or(first_token);
    }

    /// Adds them to a spec that has all its rules. Each of the `handovers` is an `<<EOF>>` rule that
    /// leaves its modes for another, where the end is met again.
    pub(super) fn apply(self, spec: &mut Spec, handovers: &[(Vec<u32>, u32)]) {
        spec.assumptions.extend(self.assumptions);
        spec.assumptions.sort_by_key(Diagnostic::span);
        spec.set_first_end(&[], self.last_token);
        for (modes, next) in handovers {
            let token = spec.modes[*next as usize].at_end;
            modes.iter().for_each(|&mode| spec.modes[mode as usize].at_end = token);
        }
        if self.first_token.is_some()
            || self.first_switches.iter().any(|&it| it != Switch::Begin(0))
        {
            begin_with(spec, self.first_token, &self.first_switches);
        }
    }
}

/// Makes the lexer begin in a new mode, which gives a token, goes on to `INITIAL` with no text taken,
/// and makes some switches. The first mode is where a scanner begins, so the two change places.
fn begin_with(spec: &mut Spec, token: Option<TokenKind>, first_switches: &[Switch]) {
    let entered = first_switches.last().and_then(|switch| switch.entered()).unwrap_or(0);
    let at_end = token.or(spec.modes[entered as usize].at_end);
    let initial = spec.add_mode_for(Hir::dot(Dot::AnyChar));
    let swapped = |mode: &mut u32| {
        if *mode == 0 || *mode == initial {
            *mode = initial - *mode;
        }
    };
    if let Some(Rule { outcome, switches, .. }) = spec.rules.last_mut() {
        *outcome = token.map_or(Outcome::Skip, Outcome::Token);
        *switches = [&[Switch::Keep(0), Switch::Begin(0)], first_switches].concat();
    }
    spec.modes.swap(0, initial as usize);
    spec.modes[0].at_end = at_end;
    for rule in &mut spec.rules {
        rule.modes.iter_mut().for_each(swapped);
        for switch in &mut rule.switches {
            if let Switch::Push(mode) | Switch::Begin(mode) = switch {
                swapped(mode);
            }
        }
    }
}
