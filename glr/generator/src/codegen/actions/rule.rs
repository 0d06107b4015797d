//! The methods for one rule's action and predicate.
//!
//! `$n` becomes the variable `__n`, `@n` becomes `__at_n`, and `$$` and `@$` take the number 0.

use std::collections::BTreeSet;

use onetree_runtime::{RuleId, Symbol, TokenKind};

use crate::Diagnostic;
use crate::codegen::composition::{Composition, Notation, compose, gives_no_value, reaches_below};
use crate::codegen::inference::is_written_as_token;
use crate::codegen::{Context, emit};
use crate::grammar::{Action, Reference, Referent, Rule};

const RUNTIME: &str = "::onetree_runtime::internal";

/// Writes the method of a rule's action, if it needs one, and returns the rule's code in `reduce`.
pub(super) fn write_reduction(
    context: &Context<'_>,
    id: RuleId,
    out: &mut String,
) -> Result<String, Diagnostic> {
    let (rule, types) = (context.grammar.rule(id), &context.types);
    let lhs = Symbol::Nonterminal(rule.lhs);
    let notation = Notation::Rust(&context.source);
    let (visible, Composition { code: block, values, places }) = match &rule.action {
        Some(action) if rule.inlined.is_empty() => {
            (visible_symbols(context, rule, action), copied(context, action)?)
        }
        _ => match compose((context.grammar, types), notation, rule)? {
            Some(composed) => {
                let code = format!("{} {}", composed.code, context.source.mark(rule.span));
                (&rule.rhs[..], Composition { code, ..composed })
            }
            None => return default_reduction(context, rule),
        },
    };

    let text = types.code(lhs);
    let returned = types
        .error
        .as_ref()
        .map_or(text.clone(), |error| format!("::core::result::Result<{text}, {error}>"));
    let value = format!("__Value{}", types.value_lifetimes().declared());
    let arguments = format!("__stack: &mut {RUNTIME}::Operands<'_, {value}>");
    let number = id.index();
    emit!(
        out,
        "    #[inline]\n    fn rule_{number}(&mut self, {arguments}) -> {returned} {{ {}",
        context.source.mark(rule.span)
    );
    write_parameters(context, out);
    let place = |position: usize| {
        let (above, length) = (visible.len() - position, visible.len());
        match position.checked_sub(1).map(|index| visible[index]) {
            None => format!("__stack.phrase({})", rule.rhs.len()),
            Some(symbol) if is_input_token(symbol) => format!("__stack.token({above})"),
            Some(_) => format!("__stack.symbol({above}, {length})"),
        }
    };
    write_untyped(context, visible, &values, &places, place, out);
    let typed =
        |position: usize| types.of(visible[position - 1]).filter(|_| values.contains(&position));
    if rule.rhs.is_empty() {
        write_borrows(visible.len(), typed, out);
    } else {
        for (position, &symbol) in (1..).zip(visible) {
            let taken = format!("__stack.take({})", visible.len() - position);
            match (types.of(symbol), values.contains(&position)) {
                (Some(index), true) => {
                    emit!(out, "        let mut __{position} = {taken}.into_{index}();")
                }
                (Some(_), false) => emit!(out, "        {taken};"),
                (None, _) => {}
            }
        }
    }
    if values.contains(&0) {
        emit!(out, "        let mut __0: {text};\n        {block}\n        ;");
    } else {
        emit!(out, "        let __0: {text} = {block}\n        ;");
    }
    emit!(
        out,
        "        {}\n    }}\n",
        if types.error.is_some() { "::core::result::Result::Ok(__0)" } else { "__0" }
    );

    let call =
        format!("self.rule_{number}(__stack){}", if types.error.is_some() { "?" } else { "" });
    let code = match types.of(lhs) {
        Some(index) => format!(
            "let value = {call}; __stack.put_with({}, move || __Value::T{index}(value));",
            rule.rhs.len()
        ),
        None => format!("{call};"),
    };
    if super::is_inlined(context) {
        return Ok(code);
    }
    let (option, error) = ("::core::option::Option", types.error_text());
    emit!(
        out,
        "    #[inline(never)]
    fn reduce_{number}(&mut self, {arguments}) -> ::core::result::Result<{option}<(u32, u32)>, {error}> {{
        {code}
        ::core::result::Result::Ok({option}::None)
    }}\n"
    );
    Ok(format!("return self.reduce_{number}(__stack);"))
}

/// With no action, `$$` is `$1`, unless its type is `()`.
fn default_reduction(context: &Context<'_>, rule: &Rule) -> Result<String, Diagnostic> {
    let (types, lhs, length) = (&context.types, Symbol::Nonterminal(rule.lhs), rule.rhs.len());
    let first = rule.rhs.first().and_then(|&first| types.of(first));
    let passes_on = types.has_value(lhs) || first.is_some() && first == types.of(lhs);
    let dropped = rule.rhs.iter().rev().enumerate().take(length.saturating_sub(passes_on.into()));
    let dropped = dropped.filter(|&(_, &symbol)| types.of(symbol).is_some());
    let mut code: Vec<String> =
        dropped.map(|(above, _)| format!("__stack.take({above});")).collect();
    match (types.of(lhs), first) {
        (None, _) => {}
        (Some(unit), _) if !passes_on => {
            code.push(format!("__stack.put({length}, __Value::T{unit}(()));"));
        }
        (wanted, first) if wanted == first => {}
        // Two spellings may be one type, which only the compiler can tell.
        (Some(wanted), Some(first)) => {
            code.push(format!("let first = __stack.take({}).into_{first}();", length - 1));
            let mark = context.source.mark(rule.span);
            code.push(format!("__stack.put({length}, __Value::T{wanted}(first)); {mark}\n"));
        }
        (Some(_), None) => return Err(gives_no_value(context.grammar, types, rule)),
    }
    Ok(code.join(" "))
}

/// Writes the method of a rule's predicate, if it has one, and returns the rule's arm in `allows`.
pub(super) fn write_predicate(
    context: &Context<'_>,
    id: RuleId,
    out: &mut String,
) -> Result<Option<String>, Diagnostic> {
    let (rule, types) = (context.grammar.rule(id), &context.types);
    let Some(predicate) = &rule.predicate else { return Ok(None) };
    let visible = visible_symbols(context, rule, predicate);
    let Composition { code, values, places } = copied(context, predicate)?;
    let hidden =
        visible.len() - visible.iter().rev().take_while(|&&symbol| is_input_token(symbol)).count();
    if let Some(reference) =
        predicate.references.iter().find(|reference| position(reference) <= hidden)
    {
        return Err(Diagnostic::error(
            "a predicate can refer only to the tokens directly before it",
        )
        .at(reference.span)
        .help("it runs while the parser is forked, when phrases have no value yet"));
    }

    let value = format!("__Value{}", types.value_lifetimes().declared());
    emit!(
        out,
        "    fn allows_{}(&mut self, __recent: {RUNTIME}::Recent<'_, {value}>) -> bool {{",
        id.index()
    );
    write_parameters(context, out);
    write_untyped(
        context,
        visible,
        &values,
        &places,
        |position| format!("__recent.span({})", visible.len() - position),
        out,
    );
    for &position in &values {
        if let Some(index) = types.of(visible[position - 1]) {
            let value = format!("__recent.value({})", visible.len() - position);
            emit!(
                out,
                "        let __Value::T{index}(__{position}) = {value} else {{ {RUNTIME}::mistyped(()) }};"
            );
        }
    }
    emit!(out, "        {code}\n    }}\n");
    Ok(Some(format!("self.allows_{}(__recent),", id.index())))
}

/// The symbols that stand before some code: those of its rule, or for mid-rule code, of the host.
fn visible_symbols<'g>(context: &Context<'g>, rule: &'g Rule, code: &Action) -> &'g [Symbol] {
    let host = context.grammar.nonterminals()[rule.lhs.index()].host;
    host.map_or(&rule.rhs, |host| &context.grammar.rule(host).rhs[..code.symbols_before])
}

fn position(reference: &Reference) -> usize {
    match reference.referent {
        Referent::Result => 0,
        Referent::Position(position) => position as usize,
    }
}

/// Code whose references are to symbols on the stack.
fn copied(context: &Context<'_>, code: &Action) -> Result<Composition, Diagnostic> {
    let (mut values, mut places, mut variables) = (BTreeSet::new(), BTreeSet::new(), Vec::new());
    for reference in &code.references {
        if matches!(reference.referent, Referent::Position(..=0)) {
            return Err(reaches_below(reference));
        }
        if reference.location { &mut places } else { &mut values }.insert(position(reference));
        variables.push(
            Notation::Rust(&context.source).variable(position(reference), reference.location),
        );
    }
    Ok(Composition { code: context.source.block(code, &variables), values, places })
}

fn write_parameters(context: &Context<'_>, out: &mut String) {
    for parameter in &context.types.parameters {
        emit!(out, "        let {} = {};", parameter.name, parameter.borrowed());
    }
}

/// Binds the places, and the values of symbols with no type: a token's span, or `()`.
fn write_untyped(
    context: &Context<'_>,
    visible: &[Symbol],
    values: &BTreeSet<usize>,
    places: &BTreeSet<usize>,
    place: impl Fn(usize) -> String,
    out: &mut String,
) {
    for &position in places {
        emit!(out, "        let __at_{position} = {};", place(position));
    }
    for &position in values.range(1..) {
        match visible[position - 1] {
            symbol if context.types.of(symbol).is_some() => {}
            symbol if is_written_as_token(context.grammar, symbol) => {
                emit!(out, "        let __{position} = {};", place(position))
            }
            _ => emit!(out, "        let __{position} = ();"),
        }
    }
}

/// Binds a mid-rule action's values, which stay on the stack for the rest of the host.
fn write_borrows(count: usize, typed: impl Fn(usize) -> Option<usize>, out: &mut String) {
    if (1..=count).any(|position| typed(position).is_some()) {
        let pattern = |position| {
            typed(position).map_or("_".into(), |index| format!("__Value::T{index}(__{position})"))
        };
        let patterns: Vec<String> = (1..=count).map(pattern).collect();
        emit!(
            out,
            "        let [.., {}] = __stack.all() else {{ {RUNTIME}::mistyped(()) }};",
            patterns.join(", ")
        );
    }
}

/// Whether a symbol is a token with a width.
fn is_input_token(symbol: Symbol) -> bool {
    matches!(symbol, Symbol::Token(kind) if kind > TokenKind::UNDEFINED)
}
