//! Makes an [`Outline`] of the lexemes that the parser has seen, whether they made sense or not.

use std::ops::ControlFlow;

use hashbrown::{HashMap, HashSet};
use onetree_runtime::Span;

use super::code::{Block, is_word_byte, run};
use super::directives::{self, Operands};
use super::parser::Reading;
use super::recovery::is_annotation;
use super::scanner::{Lexeme, tag_length};
use super::syntax::{self, Name};
use crate::grammar::Dialect;
use crate::outline::{Kind, Mention, Outline, Role, is_in_name, is_name};

/// What the next name is a part of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Context {
    Declaration(Operands),
    Parameters,
    Rule,
}

const NOWHERE: Context = Context::Declaration(Operands::Other);

struct Walk<'a> {
    text: &'a str,
    is_bison: bool,
    outline: Outline,
    context: Context,
    /// The position among the mentions of the rule that is being read.
    rule: usize,
    parameters: Vec<&'a str>,
    /// The symbols that an action here can ask for by name, and how many are on the left side.
    visible: (Vec<&'a str>, usize),
    depth: usize,
    aliases: HashMap<&'a str, &'a str>,
    /// The positions of the mentions in lines of precedence, which define a token if nothing else does.
    levels: Vec<usize>,
}

pub(super) fn of(text: &str, reading: &Reading<'_>) -> Outline {
    let Reading { file, lexemes, stop, .. } = reading;
    let settings = &file.settings;
    let token_prefix = settings.define("api.token.prefix").map(|it| it.value.clone());
    let mut walk = Walk {
        text,
        is_bison: settings.dialect == Dialect::Bison,
        outline: Outline { token_prefix: token_prefix.unwrap_or_default(), ..Outline::default() },
        context: NOWHERE,
        rule: 0,
        parameters: Vec::new(),
        visible: Default::default(),
        depth: 0,
        aliases: HashMap::new(),
        levels: Vec::new(),
    };
    let mut before = (&Lexeme::End, Span::default());
    for (lexeme, span) in lexemes {
        walk.comments(Span::new(before.1.end().min(span.start()), span.start()));
        if walk.step(before.0, lexeme, *span).is_break() {
            break;
        }
        before = (lexeme, *span);
    }
    walk.outline.unread.extend(stop.map(|at| Span::new(at, text.len())));
    walk.finish()
}

impl<'a> Walk<'a> {
    fn step(&mut self, before: &Lexeme<'a>, lexeme: &Lexeme<'a>, span: Span) -> ControlFlow<()> {
        match *lexeme {
            Lexeme::End => return ControlFlow::Break(()),
            Lexeme::Separator if self.outline.rules_start.is_some() => {
                self.outline.foreign.push(Span::new(span.end(), self.text.len()));
                return ControlFlow::Break(());
            }
            Lexeme::Separator => {
                (self.outline.rules_start, self.context) = (Some(span.end()), NOWHERE);
            }
            Lexeme::Directive(word) if !(is_annotation(word) && self.context == Context::Rule) => {
                self.context = Context::Declaration(directives::operands(word));
            }
            Lexeme::LeftSide(name) | Lexeme::Name(name)
                if self.context == Context::Declaration(Operands::Template) =>
            {
                self.begin_rule(name, Kind::Template, Context::Parameters);
            }
            Lexeme::LeftSide(name) => self.begin_rule(name, Kind::Nonterminal, Context::Rule),
            Lexeme::Name(name) | Lexeme::Translated(name) => self.name(before, name),
            Lexeme::Colon if self.context == Context::Parameters => self.context = Context::Rule,
            Lexeme::Semicolon if self.context != Context::Rule => self.context = NOWHERE,
            Lexeme::Nickname(_) if matches!(before, Lexeme::Name(_) | Lexeme::LeftSide(_)) => {
                let (names, kept) = &mut self.visible;
                names.pop();
                *kept = names.len().min(*kept);
            }
            Lexeme::Open => self.depth += 1,
            Lexeme::Close => self.depth = self.depth.saturating_sub(1),
            Lexeme::Bar if self.depth == 0 => self.visible.0.truncate(self.visible.1),
            Lexeme::Braces(ref block) | Lexeme::Predicate(ref block) => self.code(block),
            Lexeme::Prologue(body) => self.outline.foreign.push(body),
            Lexeme::Broken => self.outline.unread.push(span),
            _ => {}
        }
        if matches!(self.context, Context::Rule | Context::Parameters)
            && let Role::Definition(_, whole) = &mut self.outline.mentions[self.rule].role
        {
            *whole = Span::new(whole.start(), span.end());
        }
        ControlFlow::Continue(())
    }

    fn mention(&mut self, name: Name<'_>, role: Role) {
        self.outline.mentions.push(Mention { symbol: name.text.to_owned(), span: name.span, role });
    }

    fn begin_rule(&mut self, name: Name<'a>, kind: Kind, context: Context) {
        (self.rule, self.context, self.depth) = (self.outline.mentions.len(), context, 0);
        (self.parameters, self.visible) = (Vec::new(), (vec![name.text], 1));
        self.mention(name, Role::Definition(kind, name.span));
    }

    fn name(&mut self, before: &Lexeme<'a>, name: Name<'a>) {
        use syntax::Role::{Label, Precedence, Token};

        let role = match self.context {
            Context::Parameters => return self.parameters.push(name.text),
            Context::Rule => {
                self.visible.0.push(name.text);
                if self.parameters.contains(&name.text) {
                    return;
                }
                Role::Use
            }
            Context::Declaration(Operands::Symbols(Token)) => match self.owner(before, name) {
                Some(owner) => {
                    self.aliases.entry(name.text).or_insert(owner);
                    Role::Use
                }
                None => Role::Definition(Kind::Token, name.span),
            },
            Context::Declaration(Operands::Symbols(Precedence(_))) => {
                self.levels.push(self.outline.mentions.len());
                Role::Use
            }
            Context::Declaration(Operands::Symbols(Label)) => {
                self.context = NOWHERE;
                Role::Use
            }
            Context::Declaration(Operands::Symbols(_)) => Role::Use,
            Context::Declaration(_) => return,
        };
        self.mention(name, role);
    }

    /// The token of which a name in `%token` is the alias.
    fn owner(&self, before: &Lexeme<'a>, name: Name<'a>) -> Option<&'a str> {
        let owner = &self.text[self.outline.mentions.last()?.span.range()];
        let follows = matches!(before, Lexeme::Name(_) | Lexeme::Number(_));
        (self.is_bison && follows && name.text.starts_with('"') && !owner.starts_with('"'))
            .then_some(owner)
    }

    /// Notes each `$name` and `@name` that asks for a symbol by its own name.
    fn code(&mut self, block: &Block) {
        self.outline.foreign.push(block.body);
        if self.context != Context::Rule || !self.is_bison {
            return;
        }
        let code = &self.text.as_bytes()[..block.body.end()];
        for &sigil in &block.sigils {
            let mut at = sigil + 1;
            if code.get(at) == Some(&b'<') {
                at += tag_length(&code[at..]).unwrap_or(0);
            }
            let (start, length, role) = match &code[at..] {
                [b'[', rest @ ..] => (at + 1, run(rest, |it| is_in_name(it.into())), Role::Use),
                rest => (at, run(rest, is_word_byte), Role::Value),
            };
            let span = Span::new(start, start + length);
            let text = &self.text[span.range()];
            if self.visible.0.contains(&text) && !self.parameters.contains(&text) {
                self.mention(Name { text, span }, role);
            }
        }
    }

    /// Between two lexemes, all but blanks is comment.
    fn comments(&mut self, gap: Span) {
        let text = self.text[gap.range()].trim_end();
        if let Some(start) = text.find('/') {
            let end = text.strip_suffix("*/").unwrap_or(text).len().max(start + 1);
            self.outline.foreign.push(Span::new(gap.start() + start + 1, gap.start() + end));
        }
    }

    fn finish(mut self) -> Outline {
        let mentions = &mut self.outline.mentions;
        let text = |mention: &Mention| &self.text[mention.span.range()];
        let is_rule = |it: &&Mention| it.definition().is_some_and(|(kind, _)| kind != Kind::Token);
        let rules: HashSet<_> = mentions.iter().filter(is_rule).map(text).collect();
        for mention in mentions.iter_mut().filter(|it| it.symbol.starts_with(['"', '\''])) {
            let inside = Span::new(mention.span.start() + 1, mention.span.end() - 1);
            let name = &self.text[inside.range()];
            if let Some(&owner) = self.aliases.get(&*mention.symbol) {
                (mention.symbol, mention.role) = (owner.to_owned(), Role::Alias);
            } else if !self.is_bison && is_name(name) && !rules.contains(name) {
                // grmtools quotes the names of its tokens.
                (mention.symbol, mention.span) = (name.to_owned(), inside);
            }
        }
        let definitions = mentions.iter().filter(|it| it.definition().is_some());
        let mut defined: HashSet<_> = definitions.map(text).collect();
        for &position in &self.levels {
            let mention = &mut mentions[position];
            if mention.role == Role::Use && defined.insert(text(mention)) {
                mention.role = Role::Definition(Kind::Token, mention.span);
            }
        }
        self.outline
    }
}
