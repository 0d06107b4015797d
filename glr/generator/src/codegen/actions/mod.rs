//! The value stack's type, and the implementation of the runtime's `Actions`.

mod rule;

use std::collections::{BTreeMap, BTreeSet};

use onetree_runtime::{Merge, RuleId, Symbol, Tables};

use super::tokens::{write_split, write_stand_in};
use super::{ALLOW, Context, emit};
use crate::Diagnostic;
use crate::grammar::Rule;

/// Up to this many rules, the actions are inlined into the parser's loops. Beyond it that costs
/// more time to compile than it saves to run.
const INLINED_RULES: usize = 150;

/// With no more unit rules to skip than this, a small parser is faster without the cache of moves.
const FEW_SILENT_RULES: usize = 8;

/// The arms of a `match` on a rule's number, by their code.
#[derive(Default)]
struct Arms(BTreeMap<String, Vec<String>>);

impl Arms {
    fn add(&mut self, rule: RuleId, code: String) {
        self.0.entry(code).or_default().push(rule.index().to_string());
    }

    fn write(&self, fallback: &str, out: &mut String) {
        let mut arms: Vec<_> = self.0.iter().collect();
        arms.sort_by_key(|(_, rules)| (rules[0].len(), &rules[0]));
        emit!(out, "        match __rule.index() {{");
        for (code, rules) in arms {
            emit!(out, "            {} => {code}", rules.join(" | "));
        }
        emit!(out, "            _ => {fallback},\n        }}");
    }
}

pub(super) fn write(
    context: &Context<'_>,
    tables: &Tables,
    out: &mut String,
) -> Result<(), Vec<Diagnostic>> {
    let types = &context.types;
    let (all, values) = (types.all_lifetimes().declared(), types.value_lifetimes());
    let (value, token, error) =
        (format!("__Value{}", values.declared()), types.token_text(), types.error_text());
    write_value(context, &value, out);

    emit!(out, "\n{ALLOW}\nstruct __Actions{all} {{");
    for parameter in &types.parameters {
        emit!(
            out,
            "    {}: {}, {}",
            parameter.name,
            parameter.text,
            context.source.mark(parameter.span)
        );
    }
    emit!(
        out,
        "    __types: ::core::marker::PhantomData<fn() -> ({value}, {token}, {error})>,\n}}"
    );

    let is_inlined = is_inlined(context);
    let (mut reductions, mut predicates, mut errors) =
        (Arms::default(), Arms::default(), Vec::new());
    let mut silent = Arms::default();
    emit!(out, "\n{ALLOW}\nimpl{all} __Actions{all} {{");
    for (id, rule) in rules(context).filter(|_| !types.builds_forest) {
        let reduction = rule::write_reduction(context, id, out);
        if rule.rhs.len() == 1 && reduction.as_ref().is_ok_and(String::is_empty) {
            silent.add(id, "true,".into());
        }
        match reduction {
            Ok(code) if is_inlined => reductions
                .add(id, format!("{{ {code} ({}, {}) }}", rule.lhs.index(), rule.rhs.len())),
            Ok(code) => reductions.add(id, format!("{{ {code} }}")),
            Err(error) => errors.push(error),
        }
        match rule::write_predicate(context, id, out) {
            Ok(arm) => arm.into_iter().for_each(|arm| predicates.add(id, arm)),
            Err(error) => errors.push(error),
        }
    }
    let product = if types.builds_forest { "Forest" } else { "Value" };
    let tokens_have_values = types.tokens_have_values();
    let silent_rules = silent.0.values().flatten().count();
    let caches_moves = types.builds_forest
        || !is_inlined
        || tables.data().dense.is_empty()
        || silent_rules > FEW_SILENT_RULES;
    let inline = if is_inlined { "always" } else { "never" };
    emit!(out, "}}

{ALLOW}
impl{all} ::onetree_runtime::internal::Actions for __Actions{all} {{
    type Token = {token};
    type Value = {value};
    type Spare = __Value{statics};
    type Error = {error};

    const PRODUCT: ::onetree_runtime::internal::Product = ::onetree_runtime::internal::Product::{product};
    const TOKENS_HAVE_VALUES: bool = {tokens_have_values};
    const CACHES_MOVES: bool = {caches_moves};
    const ROWS: ::core::option::Option<::onetree_runtime::internal::Rows<'static>> =
        ::core::option::Option::Some(__TABLES.rows());

    #[inline(always)]
    fn split(&self, token: Self::Token) -> (::onetree_runtime::TokenKind, Self::Value) {{", statics = values.as_static());
    write_split(context, out);
    emit!(
        out,
        "    }}

    #[inline({inline})]
    fn reduce(
        &mut self,
        __rule: ::onetree_runtime::RuleId,
        __stack: &mut ::onetree_runtime::internal::Operands<'_, Self::Value>,
    ) -> ::core::result::Result<::core::option::Option<(u32, u32)>, Self::Error> {{
        let __shape ="
    );
    reductions.write(if is_inlined { "(0, 0)" } else { "()" }, out);
    let shape = if is_inlined { "Some(__shape)" } else { "None" };
    emit!(
        out,
        "        ;
        ::core::result::Result::Ok(::core::option::Option::{shape})
    }}

    fn allows(
        &mut self,
        __rule: ::onetree_runtime::RuleId,
        __recent: ::onetree_runtime::internal::Recent<'_, Self::Value>,
    ) -> bool {{"
    );
    predicates.write("true", out);
    emit!(out, "    }}\n\n    fn is_silent(__rule: ::onetree_runtime::RuleId) -> bool {{");
    silent.write(if types.builds_forest { "true" } else { "false" }, out);
    emit!(out, "    }}");
    if tokens_have_values && !types.builds_forest {
        write_stand_in(context, out);
    }
    write_merges(context, out);
    emit!(out, "}}");
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

fn is_inlined(context: &Context<'_>) -> bool {
    context.grammar.rules().len() <= INLINED_RULES
}

/// The rules that can be reduced.
fn rules<'g>(context: &Context<'g>) -> impl Iterator<Item = (RuleId, &'g Rule)> {
    let grammar = context.grammar;
    let all = grammar.rules().iter().enumerate().map(|(index, rule)| (RuleId::new(index), rule));
    all.filter(|&(id, _)| !grammar.is_accept_rule(id))
}

fn write_value(context: &Context<'_>, value: &str, out: &mut String) {
    let types = &context.types;
    emit!(out, "\n{ALLOW}\nenum {value} {{\n    None,");
    for (index, value) in types.values.iter().enumerate() {
        emit!(out, "    T{index}({}), {}", types.alias(index), context.source.mark(value.span));
    }
    let lifetimes = types.value_lifetimes().declared();
    emit!(out, "}}\n\n{ALLOW}\nimpl{lifetimes} ::onetree_runtime::internal::Value for {value} {{");
    emit!(out, "    const NONE: Self = Self::None;\n}}\n\n{ALLOW}\nimpl{lifetimes} {value} {{");
    for index in 0..types.values.len() {
        emit!(out, "    #[inline(always)]\n    fn into_{index}(self) -> {} {{", types.alias(index));
        emit!(
            out,
            "        match self {{ Self::T{index}(value) => value, other => ::onetree_runtime::internal::mistyped(other) }}\n    }}"
        );
    }
    emit!(out, "}}");
}

/// `Actions::merge` and `Actions::duplicate`. Only the values under a merged rule are ever copied,
/// so only their types need `Clone`.
fn write_merges(context: &Context<'_>, out: &mut String) {
    let Context { grammar, types, source, .. } = context;
    let parameters: String =
        types.parameters.iter().map(|one| format!(", {}", one.borrowed())).collect();
    let mut arms = Arms::default();
    let mut pending: Vec<(Symbol, &Rule)> = Vec::new();
    for (id, rule) in rules(context).filter(|_| !types.builds_forest) {
        let Some(Merge::User(function)) = rule.declarations.merge else { continue };
        pending.extend(rule.rhs.iter().map(|&symbol| (symbol, rule)));
        if let Some(index) = types.of(Symbol::Nonterminal(rule.lhs)) {
            let function = &grammar.merge_functions()[function as usize];
            let call =
                format!("{function}(__one.into_{index}(), __other.into_{index}(){parameters})");
            arms.add(
                id,
                format!(
                    "__Value::T{index}({call}), {}",
                    source.mark(rule.merge_span.unwrap_or(rule.span))
                ),
            );
        }
    }
    emit!(
        out,
        "\n    fn merge(&mut self, __rule: ::onetree_runtime::RuleId, __one: Self::Value, __other: Self::Value) -> Self::Value {{"
    );
    arms.write("__one", out);
    emit!(
        out,
        "    }}\n\n    fn duplicate(value: &Self::Value) -> Self::Value {{\n        match value {{"
    );
    let (mut seen, mut cloned) = (BTreeSet::new(), BTreeSet::new());
    while let Some((symbol, merged)) = pending.pop() {
        if let Some(index) = types.of(symbol).filter(|&index| cloned.insert(index)) {
            let mark = source.mark(merged.merge_span.unwrap_or(merged.span));
            emit!(
                out,
                "            __Value::T{index}(under_merge) => __Value::T{index}(::core::clone::Clone::clone(under_merge)), {mark}"
            );
        }
        if let Symbol::Nonterminal(id) = symbol
            && seen.insert(id)
        {
            let below = grammar.nonterminals()[id.index()]
                .rules
                .iter()
                .flat_map(|&rule| &grammar.rule(rule).rhs);
            pending.extend(below.map(|&symbol| (symbol, merged)));
        }
    }
    emit!(out, "            _ => __Value::None,\n        }}\n    }}");
}
