//! Decides what each name is, and numbers the symbols in the order that Bison does.

use hashbrown::{HashMap, HashSet};
use onetree_runtime::{NonterminalId, Span, Symbol, TokenKind};

use super::syntax::{
    Alternative, Declared, Entry, File, Group, Name, PartKind, Role, Term, TermKind, place_of,
};
use crate::Diagnostic;
use crate::grammar::{Builder, Dialect, Extension, Precedence, PrecedenceLine, literal};

/// The nonterminal for each mid-rule action, by the action's place.
pub(super) type Midrules = HashMap<Span, NonterminalId>;

/// Looking for a likely misspelling reads every name, so only the first faults get that help.
pub(super) const FAULTS_WITH_SUGGESTIONS: usize = 20;

struct Resolver<'a> {
    text: &'a str,
    builder: &'a mut Builder,
    midrules: Midrules,
    /// The token that each alias names. An alias may be used before it is declared.
    aliased: HashMap<&'a str, Name<'a>>,
    /// The alias of each token that has one.
    aliases: HashMap<&'a str, &'a str>,
    codes: HashMap<TokenKind, u32>,
    tokens_by_code: HashMap<u32, TokenKind>,
    /// The nonterminals whose first rule has been seen.
    defined: HashSet<NonterminalId>,
    errors: Vec<Diagnostic>,
}

pub(super) fn resolve(
    text: &str,
    file: &File<'_>,
    builder: &mut Builder,
) -> (Midrules, Vec<Diagnostic>) {
    let declarations = || {
        let lists = file.entries.iter().filter_map(|entry| match entry {
            Entry::Symbols(role, list, _) => {
                Some(list.iter().map(move |declared| (*role, declared)))
            }
            Entry::Rules(_) => None,
        });
        lists.flatten()
    };
    let mut resolver = Resolver::new(text, builder);
    declarations().for_each(|(role, declared)| resolver.foresee(role, declared));
    for entry in &file.entries {
        match entry {
            Entry::Symbols(role, list, span) => {
                if let Role::Precedence(associativity) = *role {
                    let line = PrecedenceLine { associativity, tokens: Vec::new(), span: *span };
                    resolver.builder.settings_mut().precedence_lines.push(line);
                }
                list.iter().for_each(|declared| resolver.declare(*role, declared));
            }
            Entry::Rules(group) => resolver.define(group),
        }
    }
    for template in &file.templates {
        template.alternatives.iter().for_each(|it| resolver.nested(it, &template.parameters));
    }
    for keyword in file.soft_keywords.iter().flat_map(|soft| &soft.keywords) {
        resolver.literal(*keyword);
    }
    declarations().for_each(|(role, declared)| resolver.annotate(role, declared));
    let templates: HashSet<_> = file.templates.iter().map(|it| it.name.text).collect();
    let typed = declarations().filter(|(_, it)| it.value_type.is_some()).map(|(_, it)| it.name);
    resolver.warn_of_unknown(typed.filter(|name| !templates.contains(name.text)));
    (resolver.midrules, resolver.errors)
}

impl<'a> Resolver<'a> {
    fn new(text: &'a str, builder: &'a mut Builder) -> Self {
        Self {
            text,
            builder,
            midrules: Midrules::new(),
            aliased: HashMap::new(),
            aliases: HashMap::new(),
            codes: HashMap::new(),
            tokens_by_code: HashMap::new(),
            defined: HashSet::new(),
            errors: Vec::new(),
        }
    }

    /// Notes what must be known of a token before its first use.
    fn foresee(&mut self, role: Role, declared: &Declared<'a>) {
        let end_is_unnamed = self.builder.token(TokenKind::END).span == Span::default();
        if declared.code == Some(0) && end_is_unnamed && !declared.name.is_literal() {
            self.builder.name_end(declared.name.text, declared.name.span);
        }
        if let (Role::Token, Some(alias), Dialect::Bison) =
            (role, declared.alias, self.builder.dialect())
        {
            let is_this_token = |owner: &Name| owner.text == declared.name.text;
            let taken = self.aliases.entry(declared.name.text).or_insert(alias.text) != &alias.text;
            let problem = if taken {
                format!("`{}` already has an alias", declared.name.text)
            } else if !is_this_token(self.aliased.entry(alias.text).or_insert(declared.name)) {
                format!("{} is already the alias of another token", alias.text)
            } else {
                return;
            };
            let warning = Diagnostic::warning(problem).label(alias.span, "this alias is ignored");
            self.builder.warn(warning);
        }
    }

    fn declare(&mut self, role: Role, declared: &Declared<'a>) {
        let name = declared.name;
        let kind = match role {
            Role::Nonterminal => {
                self.nonterminal(name);
                return;
            }
            Role::Start | Role::Unused | Role::Mention if !name.is_literal() => return,
            _ => self.token(name),
        };
        let Some(kind) = kind else { return };
        if let Some(code) = declared.code {
            self.give_code(kind, code, name.span);
        }
        if let Role::Precedence(associativity) = role {
            let lines = &mut self.builder.settings_mut().precedence_lines;
            let level = lines.len() as u32;
            lines.last_mut().expect("its line has been added").tokens.push(kind);
            let precedence = Precedence { level, associativity, span: name.span };
            if let Some(first) = self.builder.token_mut(kind).precedence.replace(precedence) {
                let message = format!("`{}` is given a precedence twice", name.text);
                let error = Diagnostic::error(message).at(name.span);
                self.errors.push(error.label(first.span, "first given here"));
            }
        }
        match (declared.alias, role, self.builder.dialect()) {
            (Some(label), Role::Label, _) => {
                self.builder.token_mut(kind).alias = Some(label.text.to_owned());
            }
            (Some(other), _, Dialect::Grmtools) => _ = self.token(other),
            (Some(alias), ..)
                if self.aliased.get(alias.text).is_some_and(|n| n.text == name.text) =>
            {
                let value = self.value(alias).filter(|_| kind > TokenKind::UNDEFINED);
                self.builder.name_token(alias.text, kind);
                let token = self.builder.token_mut(kind);
                token.alias = Some(alias.text.to_owned());
                token.literal = token.literal.take().or(value);
            }
            _ => {}
        }
    }

    fn define(&mut self, group: &Group<'a>) {
        if let Some(id) = self.nonterminal(group.lhs) {
            let nonterminal = self.builder.nonterminal_mut(id);
            if self.defined.insert(id) {
                nonterminal.span = group.lhs.span;
            }
            if let Some(value_type) = group.value_type {
                nonterminal.value_type = Some(value_type.to_owned());
                nonterminal.type_span = place_of(value_type, self.text);
            }
        }
        for alternative in &group.alternatives {
            let final_code = alternative.final_code();
            for (position, part) in alternative.parts.iter().enumerate() {
                match &part.kind {
                    PartKind::Code(_) if Some(position) != final_code => {
                        self.midrules.insert(part.span, self.builder.add_midrule(part.span));
                    }
                    kind => self.part(kind, &[]),
                }
            }
        }
    }

    /// Makes the tokens that a part of an alternative declares by using them.
    fn part(&mut self, kind: &PartKind<'a>, parameters: &[Name<'a>]) {
        match kind {
            PartKind::Symbol(name) => self.literal(*name),
            PartKind::Prec(name) if parameters.iter().all(|it| it.text != name.text) => {
                self.token(*name);
            }
            PartKind::Compound(term) => self.term(term, parameters),
            _ => {}
        }
    }

    fn nested(&mut self, alternative: &Alternative<'a>, parameters: &[Name<'a>]) {
        alternative.parts.iter().for_each(|part| self.part(&part.kind, parameters));
    }

    fn term(&mut self, term: &Term<'a>, parameters: &[Name<'a>]) {
        match &term.kind {
            TermKind::Name(name) => self.literal(*name),
            TermKind::Call(_, terms) => terms.iter().for_each(|it| self.term(it, parameters)),
            TermKind::Suffixed(inner, _) => self.term(inner, parameters),
            TermKind::Choice(choices) => choices.iter().for_each(|it| self.nested(it, parameters)),
        }
    }

    fn literal(&mut self, name: Name<'a>) {
        if name.is_literal() {
            self.token(name);
        }
    }

    /// A `%type` for no symbol is most likely a slip, which leaves some symbol without its type.
    fn warn_of_unknown(&mut self, typed: impl Iterator<Item = Name<'a>>) {
        let unknown: Vec<_> =
            typed.filter(|name| self.builder.symbol_named(name.text).is_none()).collect();
        for (count, Name { text, span }) in unknown.into_iter().enumerate() {
            let known = self.builder.spellings().take_while(|_| count < FAULTS_WITH_SUGGESTIONS);
            let message = format!("`{text}` is given a type, but is not a token and has no rules");
            let warning = Diagnostic::warning(message).at(span).suggest(text, known);
            self.builder.warn(warning);
        }
    }

    /// Applies what may be said of a symbol before it is known to be a token or a nonterminal.
    fn annotate(&mut self, role: Role, declared: &Declared<'a>) {
        let name = declared.name;
        let (slot, place) = match (self.builder.symbol_named(name.text), role) {
            (Some(Symbol::Nonterminal(id)), Role::Start) => {
                return self.builder.add_start(id, name.span);
            }
            (Some(Symbol::Nonterminal(id)), Role::Unused) => {
                return self.builder.allow_useless(id);
            }
            (found, Role::Start) => {
                let fault = if found.is_some() { "is a token" } else { "has no rules" };
                let message = format!("the start symbol `{}` {fault}", name.text);
                return self.errors.push(Diagnostic::error(message).at(name.span));
            }
            (Some(Symbol::Token(kind)), _) => {
                let token = self.builder.token_mut(kind);
                (&mut token.value_type, &mut token.type_span)
            }
            (Some(Symbol::Nonterminal(id)), _) => {
                let nonterminal = self.builder.nonterminal_mut(id);
                (&mut nonterminal.value_type, &mut nonterminal.type_span)
            }
            (None, _) => return,
        };
        let Some(value_type) = declared.value_type else { return };
        *place = place_of(value_type, self.text);
        if let Some(first) = slot.replace(value_type.to_owned()).filter(|old| old != value_type) {
            let message = format!("`{}` has two types, `{first}` and `{value_type}`", name.text);
            self.errors.push(Diagnostic::error(message).at(name.span));
        }
    }

    /// Finds or makes the token for a name.
    fn token(&mut self, written: Name<'a>) -> Option<TokenKind> {
        let name = self.aliased.get(written.text).copied().unwrap_or(written);
        if let Some(id) = self.builder.nonterminal_named(name.text) {
            let message = format!("`{}` is a nonterminal, so it cannot be a token", name.text);
            let defined = self.builder.nonterminal(id).span;
            self.errors
                .push(Diagnostic::error(message).at(name.span).label(defined, "defined here"));
            return None;
        }
        if let Some(kind) = self.builder.token_named(name.text) {
            let token = self.builder.token_mut(kind);
            if !name.is_literal() && token.spelling.starts_with(['\'', '"']) {
                token.spelling = name.text.to_owned();
            }
            return Some(kind);
        }
        let kind = self.builder.add_token(name.text, name.span);
        self.builder.token_mut(kind).literal = match self.builder.dialect() {
            _ if !name.is_literal() => None,
            Dialect::Grmtools => Some(literal::grmtools_name(name.text).to_owned()),
            Dialect::Bison if name.text.starts_with('"') => self.value(name),
            Dialect::Bison => self.character(name).map(|character| {
                if character.is_ascii() {
                    self.give_code(kind, character.into(), name.span);
                } else if !name.text.is_ascii() {
                    let extension =
                        Extension { name: "a character literal outside ASCII", span: name.span };
                    self.builder.settings_mut().extensions.push(extension);
                }
                character.to_string()
            }),
        };
        Some(kind)
    }

    fn value(&mut self, name: Name<'_>) -> Option<String> {
        let invalid = |escape| Diagnostic::error(format!("`{escape}` is not a valid escape"));
        literal::value(name.text)
            .map_err(|escape| self.errors.push(invalid(escape).at(name.span)))
            .ok()
    }

    fn character(&mut self, name: Name<'_>) -> Option<char> {
        let value = self.value(name)?;
        let character = value.parse().ok();
        if character.is_none() {
            let message =
                format!("single quotes hold one character, not {}", value.chars().count());
            let inside = &name.text[1..name.text.len() - 1];
            let error = Diagnostic::error(message)
                .at(name.span)
                .help(format!("write the string `\"{inside}\"`, or declare a token with `%token`"))
                .help("if the grammar is for grmtools, begin it with a `%grmtools{…}` header");
            self.errors.push(error);
        }
        character
    }

    fn give_code(&mut self, kind: TokenKind, code: u32, span: Span) {
        let owner = *self.tokens_by_code.entry(code).or_insert(kind);
        let first_code = *self.codes.entry(kind).or_insert(code);
        let [one, other] = [owner, kind].map(|kind| self.builder.token(kind));
        if owner != kind {
            let message =
                format!("`{}` and `{}` both have the code {code}", one.spelling, other.spelling);
            self.errors
                .push(Diagnostic::error(message).at(span).label(one.span, "the other token"));
        } else if first_code != code {
            let message = format!("`{}` has two codes, {first_code} and {code}", one.spelling);
            self.errors.push(Diagnostic::error(message).at(span));
        }
    }

    /// Finds or makes the nonterminal for a name.
    fn nonterminal(&mut self, name: Name<'a>) -> Option<NonterminalId> {
        let token = self.builder.token_named(name.text).map(|kind| self.builder.token(kind));
        // grmtools lets a quoted token share its name with a rule.
        let token = token.filter(|token| !token.spelling.starts_with(['\'', '"']));
        if token.is_some() || name.is_literal() {
            let message = format!("`{}` is a token, so it cannot have rules", name.text);
            let error = Diagnostic::error(message).at(name.span);
            self.errors.push(match token.filter(|token| token.span != Span::default()) {
                Some(token) => error.label(token.span, "made a token here"),
                None => error,
            });
            return None;
        }
        Some(self.builder.add_nonterminal(name.text, name.span))
    }
}
