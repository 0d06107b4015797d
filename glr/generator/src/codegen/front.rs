//! The `Parser` that users call.

use onetree_runtime::Symbol;

use super::tokens::with_text_lifetime;
use super::{ALLOW, Context, emit, identifier};

pub(super) fn write(context: &Context<'_>, has_lexer: bool, out: &mut String) {
    let statics = context.types.value_lifetimes().as_static();
    let (machine, tables) = match context.is_linear {
        true => ("::onetree_linear::Driver", "&TABLES, ::core::clone::Clone::clone(&__LINEAR)"),
        false => ("::onetree_runtime::internal::Machine", "&TABLES"),
    };
    emit!(
        out,
        "
/// The grammar's parser. It keeps its memory from one input to the next.
{ALLOW}
pub struct Parser {{
    machine: {machine},
    spare: ::onetree_runtime::internal::Spare<__Value{statics}>,
}}

{ALLOW}
impl ::core::default::Default for Parser {{
    fn default() -> Self {{
        Self::new()
    }}
}}

{ALLOW}
impl ::core::fmt::Debug for Parser {{
    fn fmt(&self, formatter: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {{
        formatter.debug_struct(\"Parser\").finish_non_exhaustive()
    }}
}}

{ALLOW}
impl Parser {{
    /// A parser with the default options.
    pub fn new() -> Self {{
        Self::with_options(::onetree_runtime::Options::new())
    }}

    /// A parser with these options.
    pub fn with_options(options: ::onetree_runtime::Options) -> Self {{
        let machine = {machine}::new({tables}, options);
        Self {{ machine, spare: ::core::default::Default::default() }}
    }}"
    );
    if has_lexer {
        emit!(
            out,
            "
    /// The comments and white space of a text, by the compiled-in lexer.
    #[inline]
    pub fn trivia(text: &str) -> ::onetree_runtime::Trivia<'_> {{
        __LEXER.scan(text).trivia()
    }}"
        );
    }
    write_entry(context, 0, "", has_lexer, out);
    let starts = context.grammar.starts();
    let mut suffixes: Vec<String> = Vec::new();
    for (index, start) in starts.iter().enumerate().filter(|_| starts.len() > 1) {
        let name = format!("_{}", context.grammar.spelling(Symbol::Nonterminal(start.nonterminal)));
        let is_taken = |suffix: &str| {
            let clashes = |one: &str, other: &str| {
                one == other || has_lexer && one.strip_prefix("_text") == Some(other)
            };
            clashes(suffix, "")
                || suffixes.iter().any(|other| clashes(suffix, other) || clashes(other, suffix))
        };
        suffixes.push(identifier(&name, is_taken));
        write_entry(context, index, &suffixes[index], has_lexer, out);
    }
    emit!(out, "}}");
}

/// The methods for one start symbol.
fn write_entry(
    context: &Context<'_>,
    start: usize,
    suffix: &str,
    has_lexer: bool,
    out: &mut String,
) {
    let types = &context.types;
    let symbol = Symbol::Nonterminal(context.grammar.starts()[start].nonterminal);
    let name = context.grammar.spelling(symbol);
    let (result, extract) = match types.of(symbol) {
        _ if types.builds_forest => {
            ("&'__parser ::onetree_runtime::Forest".into(), "|forest, _| forest".into())
        }
        Some(index) => (types.alias(index), format!("|_, value| value.into_{index}()")),
        None => ("()".into(), "|_, _| ()".into()),
    };
    let lifetimes = [&["'__parser".into()], &types.all_lifetimes().0[..]].concat();
    let (generics, captured) = (lifetimes.join(", "), lifetimes[1..].join(", "));
    let (token, error) = (types.token_text(), types.error_text());
    let declared: String = types
        .parameters
        .iter()
        .map(|one| format!("        {}: {},\n", one.name, one.text))
        .collect();
    let passed: String = types.parameters.iter().map(|one| format!("{}, ", one.name)).collect();
    let input = identifier("input", |name| types.parameters.iter().any(|one| one.name == name));
    let returned = format!("::core::result::Result<{result}, ::onetree_runtime::Errors<{error}>>");

    let actions = format!("__Actions {{ {passed}__types: ::core::marker::PhantomData }}");
    let body = match context.is_linear {
        true => {
            format!("self.machine.parse(&mut self.spare, {start}, {actions}, {extract}, {input})")
        }
        false => format!("self.begin{suffix}({passed}).run({input})"),
    };

    emit!(
        out,
        "
    /// Parses tokens as `{name}`.
    pub fn parse{suffix}<{generics}>(
        &'__parser mut self,
        {input}: impl ::core::iter::IntoIterator<Item: ::onetree_runtime::SpannedToken<{token}>>,
{declared}    ) -> {returned} {{
        {body}
    }}"
    );
    if !context.is_linear {
        emit!(out, "
    /// Starts a parse of `{name}` that takes its tokens as they come.
    pub fn begin{suffix}<{generics}>(
        &'__parser mut self,
{declared}    ) -> ::onetree_runtime::Session<
        '__parser,
        impl ::onetree_runtime::internal::Actions<Token = {token}, Error = {error}> + use<{captured}>,
        {result},
    > {{
        let __actions = {actions};
        ::onetree_runtime::Session::new(&mut self.machine, &mut self.spare, {start}, __actions, {extract})
    }}");
    }
    if has_lexer {
        let generics = with_text_lifetime(context, &lifetimes);
        emit!(
            out,
            "
    /// Parses a text as `{name}`, with the compiled-in lexer.
    pub fn parse_text{suffix}{generics}(
        &'__parser mut self,
        {input}: &'__text str,
{declared}    ) -> {returned} {{
        self.parse{suffix}(self::scan({input}), {passed})
            .map_err(|__errors| __LEXER.scan({input}).explain(__errors))
    }}"
        );
    }
}
