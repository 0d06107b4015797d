//! The enum of tokens, and the ways from it to the parser's kinds and values.

use std::collections::BTreeSet;

use onetree_runtime::{Symbol, TokenKind};

use super::{ALLOW, Context, emit, identifier};
use crate::grammar::{Grammar, Token};

/// The variant of each token that an input can hold.
pub(super) struct Tokens(Vec<(TokenKind, String)>);

impl Tokens {
    pub(super) fn new(grammar: &Grammar) -> Self {
        // The user's own enum need not have the tokens that only name a precedence.
        let is_own = grammar.settings().define("api.token.type").is_some();
        let used: BTreeSet<&Symbol> = grammar.rules().iter().flat_map(|rule| &rule.rhs).collect();
        let is_wanted = |&kind: &TokenKind| {
            grammar.is_input_token(kind) && (!is_own || used.contains(&Symbol::Token(kind)))
        };
        let mut kinds: Vec<TokenKind> =
            (0..grammar.tokens().len()).map(TokenKind::new).filter(is_wanted).collect();

        // Names that the user chose come first, so that a literal never takes one.
        kinds.sort_by_key(|kind| is_literal(&grammar.tokens()[kind.index()]));
        let mut taken = BTreeSet::new();
        let mut variants = Vec::new();
        for kind in kinds {
            let variant = identifier(&variant_name(&grammar.tokens()[kind.index()]), |name| {
                taken.contains(name)
            });
            taken.insert(variant.clone());
            variants.push((kind, variant));
        }
        variants.sort();
        Self(variants)
    }
}

fn is_literal(token: &Token) -> bool {
    token.spelling.starts_with(['\'', '"'])
}

/// A token's name; or for a literal, its words and the names of its signs in camel case.
fn variant_name(token: &Token) -> String {
    let Some(literal) = token.literal.as_ref().filter(|_| is_literal(token)) else {
        return token.spelling.clone();
    };
    let mut name = String::new();
    let mut in_word = false;
    for character in literal.chars() {
        let is_word = character.is_ascii_alphanumeric();
        match sign_name(character) {
            Some(sign) => name.push_str(sign),
            None if is_word => {
                name.push(if in_word { character } else { character.to_ascii_uppercase() })
            }
            None => name.push_str(&format!("U{:04X}", character as u32)),
        }
        in_word = is_word;
    }
    name
}

pub(super) fn sign_name(character: char) -> Option<&'static str> {
    SIGNS.iter().find(|&&(sign, _)| sign == character).map(|&(_, name)| name)
}

#[rustfmt::skip]
const SIGNS: [(char, &str); 35] = [
    ('\t', "Tab"), ('\n', "Newline"), (' ', "Space"), ('!', "Bang"), ('"', "Quote"), ('#', "Hash"),
    ('$', "Dollar"), ('%', "Percent"), ('&', "Ampersand"), ('\'', "Apostrophe"), ('(', "LeftParen"),
    (')', "RightParen"), ('*', "Star"), ('+', "Plus"), (',', "Comma"), ('-', "Minus"), ('.', "Dot"),
    ('/', "Slash"), (':', "Colon"), (';', "Semicolon"), ('<', "Less"), ('=', "Equals"),
    ('>', "Greater"), ('?', "Question"), ('@', "At"), ('[', "LeftBracket"), ('\\', "Backslash"),
    (']', "RightBracket"), ('^', "Caret"), ('_', "Underscore"), ('`', "Backtick"),
    ('{', "LeftBrace"), ('|', "Bar"), ('}', "RightBrace"), ('~', "Tilde"),
];

pub(super) fn write(context: &Context<'_>, has_lexer: bool, out: &mut String) {
    let types = &context.types;
    let (lifetimes, token) = (types.token_lifetimes().declared(), types.token_text());
    if types.token.is_none() {
        write_enum(context, out);
    }
    emit!(out, "\n{ALLOW}\ntype __Token{lifetimes} = {token};");

    emit!(
        out,
        "\n/// A token's kind, as errors, forests and [`TABLES`] know it.\n{ALLOW}\n#[inline(always)]"
    );
    emit!(out, "pub fn token_kind{lifetimes}(token: &{token}) -> ::onetree_runtime::TokenKind {{");
    emit!(out, "    ::onetree_runtime::TokenKind::new(match *token {{");
    for (kind, variant) in &context.tokens.0 {
        let mark = context.source.mark(context.grammar.tokens()[kind.index()].span);
        emit!(out, "        __Token::{variant} {{ .. }} => {}, {mark}", kind.index());
    }
    emit!(out, "        _ => {},\n    }})\n}}", TokenKind::UNDEFINED.index());
    if has_lexer {
        write_scan(context, out);
    }
}

fn write_enum(context: &Context<'_>, out: &mut String) {
    let Context { grammar, types, tokens, source, .. } = context;
    let lifetimes = types.token_lifetimes().declared();
    let has_values = tokens.0.iter().any(|&(kind, _)| types.of(Symbol::Token(kind)).is_some());
    emit!(out, "\n/// The grammar's tokens.\n{ALLOW}\n#[allow(missing_docs)]");
    if !has_values {
        emit!(out, "#[derive(Clone, Copy, PartialEq, Eq, Hash)]");
    }
    emit!(out, "pub enum Token{lifetimes} {{");
    for &(kind, ref variant) in &tokens.0 {
        let value = types.of(Symbol::Token(kind)).map(|index| format!("({})", types.alias(index)));
        emit!(
            out,
            "    {variant}{}, {}",
            value.unwrap_or_default(),
            source.mark(grammar.tokens()[kind.index()].span)
        );
    }
    emit!(
        out,
        "}}

{ALLOW}
impl{lifetimes} ::core::fmt::Debug for Token{lifetimes} {{
    fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {{
        formatter.write_str(TABLES.spelling(::onetree_runtime::Symbol::Token(token_kind(self))))
    }}
}}"
    );
}

/// The declaration of some lifetimes and of one for the text, which outlives those of the tokens.
pub(super) fn with_text_lifetime(context: &Context<'_>, lifetimes: &[String]) -> String {
    let outlived = context.types.token_lifetimes().0.join(" + ");
    let text = if outlived.is_empty() { "'__text".into() } else { format!("'__text: {outlived}") };
    format!("<{}>", [lifetimes, &[text]].concat().join(", "))
}

fn write_scan(context: &Context<'_>, out: &mut String) {
    let types = &context.types;
    let (lifetimes, token) = (types.token_lifetimes().0, types.token_text());
    let generics = with_text_lifetime(context, &lifetimes);
    let captured = [&lifetimes[..], &["'__text".into()]].concat().join(", ");
    emit!(out, "
/// The tokens of a text, by the compiled-in lexer. Text that is no token comes as `None`.
{ALLOW}
#[inline]
pub fn scan{generics}(
    text: &'__text str,
) -> impl ::core::iter::Iterator<Item = (::core::option::Option<{token}>, ::onetree_runtime::Span)> + use<{captured}> {{
    use ::core::option::Option::{{None, Some}};
    __LEXER.scan(text).map(move |(kind, span)| {{
        let token = match kind.index() {{");
    for &(kind, ref variant) in &context.tokens.0 {
        let token = match types.of(Symbol::Token(kind)) {
            Some(_) => format!(
                "::onetree_runtime::FromText::from_text(&text[span.range()]).map(__Token::{variant})"
            ),
            None => format!("Some(__Token::{variant})"),
        };
        let mark = context.source.mark(context.grammar.tokens()[kind.index()].span);
        emit!(out, "            {} => {token}, {mark}", kind.index());
    }
    emit!(out, "            _ => None,\n        }};\n        (token, span)\n    }})\n}}");
}

/// The body of `Actions::split`.
pub(super) fn write_split(context: &Context<'_>, out: &mut String) {
    emit!(out, "        (token_kind(&token), match token {{");
    for &(kind, ref variant) in &context.tokens.0 {
        if let Some(index) = context.types.of(Symbol::Token(kind)) {
            let mark = context.source.mark(context.grammar.tokens()[kind.index()].span);
            emit!(out, "            __Token::{variant}(value) => __Value::T{index}(value), {mark}");
        }
    }
    emit!(out, "            _ => __Value::None,\n        }})");
}

/// `Actions::stand_in`.
pub(super) fn write_stand_in(context: &Context<'_>, out: &mut String) {
    emit!(
        out,
        "
    fn stand_in(kind: ::onetree_runtime::TokenKind) -> ::core::option::Option<Self::Value> {{
        #[allow(unused_imports)]
        use ::onetree_runtime::internal::{{HasDefault as _, LacksDefault as _}};
        match kind.index() {{"
    );
    for &(kind, _) in &context.tokens.0 {
        if let Some(index) = context.types.of(Symbol::Token(kind)) {
            let probe = format!(
                "::onetree_runtime::internal::Probe::<{}>::NEW",
                context.types.alias(index)
            );
            emit!(
                out,
                "            {} => (&{probe}).stand_in().map(__Value::T{index}),",
                kind.index()
            );
        }
    }
    emit!(out, "            _ => ::core::option::Option::Some(__Value::None),\n        }}\n    }}");
}
