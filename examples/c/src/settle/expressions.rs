//! The walk through expressions, which only use names.

use super::{Fit, Node, Walk};
use crate::ast::{Association, Designator, Expr, Initializer, Misuse};

impl<'a> Node<'a> for Expr<'a> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        match self {
            Self::Name(name) if walk.scopes.is_type(name.text) => Err(Misuse::AsValue(*name)),
            Self::Name(_) | Self::Constant(_) | Self::Strings(_) | Self::LabelAddress(_) => Ok(()),
            Self::Prefix(_, operand)
            | Self::Postfix(operand, _)
            | Self::Member(operand, _)
            | Self::Arrow(operand, _) => walk.visit(operand),
            Self::Binary(left, _, right) | Self::Index(left, right) => {
                walk.visit(left).and_then(|()| walk.visit(right))
            }
            Self::Conditional(test, yes, no) => walk.all(&[test, yes, no]),
            Self::Call(function, arguments) => walk.all(&[function, arguments]),
            Self::Cast(to, value) | Self::Literal(to, value) => walk.all(&[to, value]),
            Self::Braced(items) => walk.visit(items),
            Self::Type(name) => walk.visit(name),
            Self::Generic(value, choices) => walk.all(&[value, choices]),
            Self::Block(block) => walk.visit(block),
            Self::VaArg(arguments, of) => walk.all(&[arguments, of]),
            Self::Offsetof(within, path) => walk.all(&[within, path]),
            Self::TypesCompatible(one, other) => walk.all(&[one, other]),
            Self::Merge(merge) => walk.visit(merge),
        }
    }
}

impl<'a> Node<'a> for Association<'a> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        walk.all(&[&self.of, &self.value])
    }
}

impl<'a> Node<'a> for Initializer<'a> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        walk.all(&[&self.path, &self.value])
    }
}

impl<'a> Node<'a> for Designator<'a> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        match self {
            Self::Member(_) => Ok(()),
            Self::Index(first, last) => walk.all(&[first, last]),
        }
    }
}
