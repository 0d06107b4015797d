//! The `%` declarations of a `.y` file.

use onetree_runtime::Span;

use super::parser::{Parsed, Parser};
use super::scanner::Lexeme;
use super::syntax::{Declared, Entry, Role, SoftKeywords};
use crate::Diagnostic;
use crate::grammar::{Associativity, CodeBlock, Define, Extension, Grammar};

/// The directives that can stand in an alternative.
pub(super) const IN_RULES: [&str; 8] =
    ["%prec", "%dprec", "%merge", "%weight", "%not-before", "%empty", "%expect", "%expect-rr"];

/// What a directive takes and does.
#[derive(Clone, Copy)]
enum Form {
    Symbols(Role),
    DefaultPrecedence(bool),
    Code,
    Union,
    /// Code for some symbols or types.
    Handler,
    Define,
    Expect,
    ExpectRr,
    Params {
        for_parser: bool,
    },
    Skeleton,
    GlrParser,
    NondeterministicParser,
    Flag,
    Text,
    OptionalText,
    Braces,
    /// `%rule`, or `%inline` alone.
    Template,
    Soft,
    NoLibrary,
    /// One of Lrama's that names a function.
    Hook,
    /// Lrama's `%error-token`.
    TokenMaker,
    /// One of grmtools' own, which takes braces or the rest of the line.
    Grmtools,
    GrmtoolsSymbols(Role),
}

const FORMS: &[(&str, Form)] = &[
    ("%token", Form::Symbols(Role::Token)),
    ("%term", Form::Symbols(Role::Token)),
    ("%nterm", Form::Symbols(Role::Nonterminal)),
    ("%type", Form::Symbols(Role::Mention)),
    ("%start", Form::Symbols(Role::Start)),
    ("%left", Form::Symbols(Role::Precedence(Associativity::Left))),
    ("%right", Form::Symbols(Role::Precedence(Associativity::Right))),
    ("%nonassoc", Form::Symbols(Role::Precedence(Associativity::Nonassoc))),
    ("%binary", Form::Symbols(Role::Precedence(Associativity::Nonassoc))),
    ("%precedence", Form::Symbols(Role::Precedence(Associativity::Unspecified))),
    ("%default-prec", Form::DefaultPrecedence(true)),
    ("%no-default-prec", Form::DefaultPrecedence(false)),
    ("%code", Form::Code),
    ("%union", Form::Union),
    ("%destructor", Form::Handler),
    ("%printer", Form::Handler),
    ("%define", Form::Define),
    ("%expect", Form::Expect),
    ("%expect-rr", Form::ExpectRr),
    ("%param", Form::Params { for_parser: true }),
    ("%parse-param", Form::Params { for_parser: true }),
    ("%lex-param", Form::Params { for_parser: false }),
    ("%skeleton", Form::Skeleton),
    ("%debug", Form::Flag),
    ("%error-verbose", Form::Flag),
    ("%fixed-output-files", Form::Flag),
    ("%glr-parser", Form::GlrParser),
    ("%locations", Form::Flag),
    ("%no-lines", Form::Flag),
    ("%nondeterministic-parser", Form::NondeterministicParser),
    ("%pure-parser", Form::Flag),
    ("%token-table", Form::Flag),
    ("%verbose", Form::Flag),
    ("%yacc", Form::Flag),
    ("%file-prefix", Form::Text),
    ("%language", Form::Text),
    ("%name-prefix", Form::Text),
    ("%output", Form::Text),
    ("%require", Form::Text),
    ("%defines", Form::OptionalText),
    ("%header", Form::OptionalText),
    ("%initial-action", Form::Braces),
    ("%rule", Form::Template),
    ("%inline", Form::Template),
    ("%soft", Form::Soft),
    ("%no-stdlib", Form::NoLibrary),
    ("%after-shift", Form::Hook),
    ("%before-reduce", Form::Hook),
    ("%after-reduce", Form::Hook),
    ("%after-shift-error-token", Form::Hook),
    ("%after-pop-stack", Form::Hook),
    ("%error-token", Form::TokenMaker),
    ("%grmtools", Form::Grmtools),
    ("%actiontype", Form::Grmtools),
    ("%parse-generics", Form::Grmtools),
    ("%avoid-insert", Form::GrmtoolsSymbols(Role::Token)),
    ("%implicit-tokens", Form::GrmtoolsSymbols(Role::Token)),
    ("%expect-unused", Form::GrmtoolsSymbols(Role::Unused)),
    ("%epp", Form::GrmtoolsSymbols(Role::Label)),
];

impl Form {
    /// What it is called, if it is Lrama's or Onetree's.
    fn extension(self) -> Option<&'static str> {
        match self {
            Self::Template => Some(Extension::TEMPLATE),
            Self::Soft => Some(Extension::SOFT),
            Self::NoLibrary => Some(Extension::NO_LIBRARY),
            Self::Hook | Self::TokenMaker => Some("a hook of Lrama's parser"),
            _ => None,
        }
    }
}

/// What the names after a directive are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operands {
    Symbols(Role),
    /// The head of a parameterised rule.
    Template,
    Other,
}

pub(super) fn operands(word: &str) -> Operands {
    let name = canonical(word);
    match FORMS.iter().find(|(known, _)| *known == name).map(|&(_, form)| form) {
        Some(Form::Symbols(role)) => Operands::Symbols(role),
        Some(Form::GrmtoolsSymbols(Role::Label)) => Operands::Symbols(Role::Label),
        Some(Form::GrmtoolsSymbols(_) | Form::Handler | Form::TokenMaker | Form::Soft) => {
            Operands::Symbols(Role::Mention)
        }
        Some(Form::Template) => Operands::Template,
        _ => Operands::Other,
    }
}

impl Grammar {
    /// The directives that can stand before the first `%%` of a `.y` file, or after it.
    #[doc(hidden)]
    pub fn directives(in_rules: bool) -> Vec<&'static str> {
        let is_free = |form| {
            matches!(
                form,
                Form::Symbols(_) | Form::Template | Form::Soft | Form::Code | Form::Handler
            )
        };
        let declarations = FORMS.iter().filter(|&&(_, form)| !in_rules || is_free(form));
        let annotations = IN_RULES.into_iter().filter(|_| in_rules);
        annotations.chain(declarations.map(|&(name, _)| name)).collect()
    }
}

/// Old files write `_` for `-`.
pub(super) fn canonical(word: &str) -> String {
    word.replace('_', "-")
}

impl<'a> Parser<'a> {
    fn form(&self, word: &str) -> Parsed<Form> {
        let name = canonical(word);
        if let Some(&(_, form)) = FORMS.iter().find(|(known, _)| *known == name) {
            return Ok(form);
        }
        Err(if IN_RULES.contains(&&*name) {
            Diagnostic::error(format!("`{word}` belongs inside an alternative of a rule"))
        } else {
            let known = FORMS.iter().map(|&(known, _)| known).chain(IN_RULES);
            Diagnostic::error(format!("`{word}` is not a directive")).suggest(&name, known)
        }
        .at(self.span))
    }

    pub(super) fn directive_among_rules(&mut self, word: &str) -> Parsed<()> {
        let start = self.span;
        match self.form(word)? {
            Form::Template => return self.directive(word),
            Form::Soft | Form::Hook | Form::TokenMaker => self.directive(word)?,
            Form::Symbols(_)
            | Form::DefaultPrecedence(_)
            | Form::Code
            | Form::Union
            | Form::Handler => {
                self.directive(word)?;
                let span = self.since(start);
                self.file.settings.late_declarations.push(span);
            }
            _ => {
                let message = format!("`{word}` belongs before the first `%%`");
                return Err(Diagnostic::error(message).at(start));
            }
        }
        let semicolon = |lexeme: &Lexeme| matches!(lexeme, Lexeme::Semicolon).then_some(());
        self.expect("`;` after a declaration among the rules", semicolon)
    }

    pub(super) fn directive(&mut self, word: &str) -> Parsed<()> {
        let (form, start) = (self.form(word)?, self.span);
        // What grmtools puts on such a line is Rust, which the scanner must not see.
        if matches!(form, Form::Grmtools) || word == "%parse-param" && self.names_a_parameter() {
            self.select_grmtools();
            if !self.scanner.skip_unbraced_line() {
                self.advance()?;
            }
            return self.advance().map(drop);
        }
        self.advance()?;
        match form {
            Form::Symbols(role) => self.symbols(word, role, start)?,
            Form::GrmtoolsSymbols(role) => {
                self.select_grmtools();
                self.symbols(word, role, start)?;
            }
            Form::DefaultPrecedence(on) => self.file.default_precedence = on,
            Form::Code => {
                let qualifier = self.accept(Lexeme::identifier)?.map(|name| name.text.to_owned());
                let span = self.braces()?;
                self.file.settings.code.push(CodeBlock { qualifier, span });
            }
            Form::Union => {
                self.file.settings.has_union = true;
                self.accept(Lexeme::identifier)?;
                self.braces()?;
            }
            Form::Handler | Form::TokenMaker => {
                self.braces()?;
                while self.accept(Lexeme::tag)?.is_some() || self.accept(Lexeme::name)?.is_some() {}
            }
            Form::Define => self.define(start)?,
            Form::Expect => {
                let promise = (self.conflict_count()?, self.since(start));
                self.file.settings.expectations.shift_reduce = Some(promise);
            }
            Form::ExpectRr => {
                let promise = (self.conflict_count()?, self.since(start));
                self.file.settings.expectations.reduce_reduce = Some(promise);
            }
            Form::Params { for_parser } => {
                let mut parameter = Some(self.braces()?);
                while parameter.is_some() {
                    self.file.settings.parse_params.extend(parameter.filter(|_| for_parser));
                    parameter = self.accept(Lexeme::braces)?;
                }
            }
            Form::Skeleton => {
                let name = self.expect("a string", Lexeme::string)?.text;
                let own = ["\"yacc.c\"", "\"glr.c\"", "\"glr.cc\"", "\"glr2.cc\"", "\"lalr1.cc\""];
                self.has_own_skeleton = !own.contains(&name);
                self.has_deterministic_skeleton =
                    name == "\"yacc.c\"" || name.starts_with("\"lalr1.");
            }
            Form::GlrParser => self.file.settings.glr_parser = true,
            Form::NondeterministicParser => self.file.settings.nondeterministic_parser = true,
            Form::Text => {
                self.accept(|lexeme| matches!(lexeme, Lexeme::Equals).then_some(()))?;
                self.expect("a string", Lexeme::string)?;
            }
            Form::OptionalText => drop(self.accept(Lexeme::string)?),
            Form::Braces => drop(self.braces()?),
            Form::Template => self.template(word == "%inline")?,
            Form::Soft => self.soft_keywords()?,
            Form::NoLibrary => self.file.has_library = false,
            Form::Hook => drop(self.expect("the name of a function", Lexeme::identifier)?),
            Form::Flag | Form::Grmtools => {}
        }
        if let Some(name) = form.extension() {
            let span = self.since(start);
            self.note_extension(name, start);
            self.file.settings.foreign_declarations.push(span);
        }
        Ok(())
    }

    fn soft_keywords(&mut self) -> Parsed<()> {
        let name = self.expect("a token after `%soft`", Lexeme::name)?;
        let wanted = format!("the keywords that may stand for `{}`", name.text);
        let mut keywords = vec![self.expect(&wanted, Lexeme::name)?];
        while let Some(keyword) = self.accept(Lexeme::name)? {
            self.grow()?;
            keywords.push(keyword);
        }
        self.file.soft_keywords.push(SoftKeywords { name, keywords });
        Ok(())
    }

    /// Whether `name:` follows, as in grmtools' `%parse-param name: Type`.
    fn names_a_parameter(&self) -> bool {
        matches!(self.scanner.clone().next(), Ok((Lexeme::LeftSide(_), _)))
    }

    fn braces(&mut self) -> Parsed<Span> {
        self.expect("code in braces", Lexeme::braces)
    }

    fn define(&mut self, start: Span) -> Parsed<()> {
        let name = self.expect("a variable after `%define`", Lexeme::name)?.text.trim_matches('"');
        let text = self.text;
        let value = self.accept(|lexeme| match lexeme {
            Lexeme::Name(value) if value.is_literal() => Some(&value.text[1..value.text.len() - 1]),
            Lexeme::Name(value) => Some(value.text),
            _ => lexeme.braces().map(|body| &text[body.range()]),
        })?;
        let value = value.unwrap_or_default().trim().to_owned();
        self.grow()?;
        let define = Define { name: name.to_owned(), value, span: self.since(start) };
        self.file.settings.defines.push(define);
        Ok(())
    }

    fn symbols(&mut self, word: &str, role: Role, start: Span) -> Parsed<()> {
        let mut list: Vec<Declared<'a>> = Vec::new();
        let mut value_type = None;
        loop {
            let tag = self.accept(Lexeme::tag)?;
            value_type = tag.or(value_type);
            let Some(name) = self.accept(Lexeme::name)? else {
                if list.is_empty() || tag.is_some() {
                    return Err(self.unexpected(&format!("a symbol after `{word}`")));
                }
                self.file.entries.push(Entry::Symbols(role, list, self.since(start)));
                return Ok(());
            };
            self.grow()?;
            let code = match role {
                Role::Token | Role::Precedence(_) => self.accept(Lexeme::number)?,
                _ => None,
            };
            let alias = match role {
                Role::Token if !name.text.starts_with('"') => self.accept(Lexeme::alias)?,
                Role::Label => Some(self.expect("the token's label", Lexeme::name)?),
                _ => None,
            };
            self.is_surely_bison |= value_type.is_some() || alias.is_some();
            list.push(Declared { name, value_type, code, alias });
        }
    }
}
