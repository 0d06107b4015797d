//! What the grammar's actions and merges call. Nothing here knows which names are types.

use std::cell::OnceCell;

use bumpalo::Bump;
use example_support::Problem;
use onetree_runtime::Span;

use crate::ast::*;

pub(crate) struct Builder<'a> {
    pub(crate) source: &'a str,
    pub(crate) arena: &'a Bump,
}

impl<'a> Builder<'a> {
    pub(crate) fn text(&self, span: Span) -> &'a str {
        &self.source[span.range()]
    }

    pub(crate) fn name(&self, span: Span) -> Name<'a> {
        Name { text: self.text(span), span }
    }

    pub(crate) fn node<T>(&self, node: T) -> &'a T {
        self.arena.alloc(node)
    }

    pub(crate) fn none<T>(&self) -> List<'a, T> {
        List::new_in(self.arena)
    }

    pub(crate) fn one<T>(&self, item: T) -> List<'a, T> {
        list(self.none(), item)
    }

    pub(crate) fn or_none<T>(&self, items: Option<List<'a, T>>) -> List<'a, T> {
        items.unwrap_or_else(|| self.none())
    }

    pub(crate) fn binary(
        &self,
        left: &'a Expr<'a>,
        operator: Span,
        right: &'a Expr<'a>,
    ) -> &'a Expr<'a> {
        self.node(Expr::Binary(left, self.text(operator), right))
    }

    pub(crate) fn tagged(
        &self,
        keyword: Span,
        attributes: List<'a, Specifier<'a>>,
        tag: Option<Name<'a>>,
        body: Body<'a>,
    ) -> Specifier<'a> {
        Specifier::Tagged(self.node(Tagged { keyword: self.text(keyword), attributes, tag, body }))
    }
}

pub(crate) fn list<T>(mut items: List<'_, T>, last: T) -> List<'_, T> {
    items.push(last);
    items
}

/// A list that is complete.
pub(crate) fn done<T>(items: List<'_, T>) -> &[T] {
    items.into_bump_slice()
}

/// The parameters of a function that is being defined, whose declarator stands at `span`.
pub(crate) fn own_parameters<'a>(
    declarator: &'a Declarator<'a>,
    span: Span,
) -> Result<&'a List<'a, &'a Parameter<'a>>, Problem> {
    let found = declarator.layers().find_map(|layer| match layer {
        Declarator::Suffixed(Declarator::Name(_), Suffix::Function { parameters, .. }) => {
            Some(parameters)
        }
        _ => None,
    });
    found.ok_or_else(|| Problem::new(span, "only a function can have a body"))
}

/// The specifiers of a type name or a member, which may not say how it is stored.
pub(crate) fn of_type<'a>(
    specifiers: List<'a, Specifier<'a>>,
) -> Result<&'a [Specifier<'a>], Problem> {
    for specifier in &specifiers {
        if let Specifier::Storage(Name { text, span }) = specifier {
            return Err(Problem::new(
                *span,
                format!("`{text}` cannot be part of a type or a member"),
            ));
        }
    }
    Ok(done(specifiers))
}

pub(crate) fn expressions<'a>(
    one: &'a Expr<'a>,
    other: &'a Expr<'a>,
    cx: &Builder<'a>,
) -> &'a Expr<'a> {
    cx.node(Expr::Merge(cx.node(Merge::new(one, other))))
}

pub(crate) fn statements<'a>(
    one: &'a Stmt<'a>,
    other: &'a Stmt<'a>,
    cx: &Builder<'a>,
) -> &'a Stmt<'a> {
    cx.node(Stmt::Merge(cx.node(Merge::new(one, other))))
}

pub(crate) fn parameters<'a>(
    one: &'a Parameter<'a>,
    other: &'a Parameter<'a>,
    cx: &Builder<'a>,
) -> &'a Parameter<'a> {
    cx.node(Parameter::Merge(cx.node(Merge::new(one, other))))
}

impl<'a, T> Merge<'a, T> {
    fn new(one: &'a T, other: &'a T) -> Self {
        Self { readings: [one, other], verdict: OnceCell::new() }
    }
}

impl<'a> Declared<'a> {
    pub(crate) fn new(declarator: &'a Declarator<'a>, attributes: List<'a, Specifier<'a>>) -> Self {
        Self { declarator, attributes: done(attributes), symbol: None, value: None }
    }

    pub(crate) fn with(self, mut attributes: List<'a, Specifier<'a>>) -> Self {
        attributes.splice(..0, self.attributes.iter().cloned());
        Self { attributes: done(attributes), ..self }
    }
}
