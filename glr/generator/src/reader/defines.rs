//! Checks the `%define`s, and reads those that shape the automaton.

use hashbrown::HashMap;

use crate::Diagnostic;
use crate::grammar::{Define, LrType, Settings};

/// Any variable in these families is taken to be for a code generator.
const FAMILIES: [&str; 2] = ["api.", "parse."];

/// The other variables that Bison's skeletons know, obsolete ones included.
const VARIABLES: &str = "lr.type lr.default-reduction lr.default-reductions \
    lr.keep-unreachable-state lr.keep-unreachable-states cex.timeout tool.xsltproc abstract \
    annotations extends filename-type final global-tokens-and-yystype implements init-throws \
    lex-symbol lex-throws location-type locations namespace package parser-class-name \
    position-type public strictfp stype throws variant";

pub(super) fn apply(settings: &mut Settings, any_variable: bool) -> Result<(), Diagnostic> {
    let mut seen = HashMap::new();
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
            _ if any_variable || FAMILIES.iter().any(|family| name.starts_with(family)) => {}
            _ if VARIABLES.split(' ').any(|known| known == name) => {}
            _ => {
                let message = format!("`{}` is not a variable of `%define`", define.name);
                return Err(Diagnostic::error(message)
                    .at(define.span)
                    .suggest(&name, VARIABLES.split(' ')));
            }
        }
    }
    Ok(())
}

/// The position of a variable's value among those that it can have.
fn choice(define: &Define, values: &[&str]) -> Result<usize, Diagnostic> {
    values.iter().position(|value| *value == define.value).ok_or_else(|| {
        Diagnostic::error(format!("`{}` is not a value of `{}`", define.value, define.name))
            .at(define.span)
            .help(format!("its values are `{}`", values.join("`, `")))
    })
}
