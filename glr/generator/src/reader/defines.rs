//! Checks the `%define`s, and reads those that shape the automaton.

use hashbrown::HashMap;

use crate::Diagnostic;
use crate::grammar::{Define, LrType, Settings};

/// An unknown variable in these families may be for a newer code generator, so it is no error.
const FAMILIES: [&str; 2] = ["api.", "parse."];

/// Those that Bison 3.8.2 or Onetree knows.
const IN_FAMILIES: &str = "api.error.type api.filename.type api.header.include api.location.file \
    api.location.include api.location.type api.namespace api.package api.parser.abstract \
    api.parser.annotations api.parser.class api.parser.extends api.parser.final \
    api.parser.implements api.parser.public api.parser.strictfp api.position.type api.prefix \
    api.pure api.push-pull api.symbol.prefix api.token.constructor api.token.prefix api.token.raw \
    api.token.type api.tokens.prefix api.value.automove api.value.type api.value.union.name \
    parse.assert parse.error parse.lac parse.lac.es-capacity-initial parse.lac.memory-trace \
    parse.trace";

/// The other variables that Bison's skeletons know, obsolete ones included.
const VARIABLES: &str = "lr.type lr.default-reduction lr.default-reductions \
    lr.keep-unreachable-state lr.keep-unreachable-states cex.timeout tool.xsltproc abstract \
    annotations extends filename-type final global-tokens-and-yystype implements init-throws \
    lex-symbol lex-throws location-type locations namespace package parser-class-name \
    position-type public strictfp stype throws variant";

/// Gives the warnings.
pub(super) fn apply(
    settings: &mut Settings,
    any_variable: bool,
) -> Result<Vec<Diagnostic>, Diagnostic> {
    let (mut seen, mut warnings) = (HashMap::new(), Vec::new());
    let known = || VARIABLES.split(' ').chain(IN_FAMILIES.split(' '));
    for define in &settings.defines {
        let name = define.name.replace('_', "-");
        let first = *seen.entry(name.clone()).or_insert(define);
        if first.value != define.value {
            return Err(Diagnostic::error(format!("`{}` is defined twice", define.name))
                .at(define.span)
                .label(first.span, "first defined here"));
        }
        match &*name {
            "lr.type" => {
                let types = [LrType::Lalr, LrType::Ielr, LrType::Canonical];
                settings.lr_type = types[choice(define, &types.map(LrType::keyword))?];
            }
            "lr.default-reduction" | "lr.default-reductions" => {
                choice(define, &["most", "consistent", "accepting"])?;
            }
            "lr.keep-unreachable-state" | "lr.keep-unreachable-states" => {
                settings.keep_unreachable_states =
                    define.value.is_empty() || choice(define, &["true", "false"])? == 0;
            }
            _ if any_variable || known().any(|known| known == name) => {}
            _ if FAMILIES.iter().any(|family| name.starts_with(family)) => {
                let message =
                    format!("`{}` is not a variable of `%define`, so it is ignored", define.name);
                warnings.push(Diagnostic::warning(message).at(define.span).suggest(&name, known()));
            }
            _ => {
                let message = format!("`{}` is not a variable of `%define`", define.name);
                return Err(Diagnostic::error(message).at(define.span).suggest(&name, known()));
            }
        }
    }
    Ok(warnings)
}

/// The position of a variable's value among those that it can have.
fn choice(define: &Define, values: &[&str]) -> Result<usize, Diagnostic> {
    values.iter().position(|value| *value == define.value).ok_or_else(|| {
        Diagnostic::error(format!("`{}` is not a value of `{}`", define.value, define.name))
            .at(define.span)
            .help(format!("its values are `{}`", values.join("`, `")))
    })
}
