//! The walk through statements. Each selection and loop is a scope, and so is each of its arms.

use super::{Fit, Node, Walk};
use crate::ast::{AsmOperand, Stmt};

/// The body of a selection or a loop.
struct Arm<T>(T);

impl<'a, T: Node<'a>> Node<'a> for Arm<T> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        walk.scoped(|walk| walk.visit(&self.0))
    }
}

impl<'a> Node<'a> for Stmt<'a> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        let mut scope = |parts: &[&dyn Node<'a>]| walk.scoped(|walk| walk.all(parts));
        match self {
            Self::Block(items) => scope(&[items]),
            Self::If(test, yes, no) => scope(&[test, &Arm(yes), &Arm(no)]),
            Self::Switch(test, body) | Self::While(test, body) => scope(&[test, body]),
            Self::Do(body, test) => scope(&[&Arm(body), test]),
            Self::For(start, test, step, body) => scope(&[start, test, step, body]),
            Self::Declaration(declaration) => walk.visit(declaration),
            Self::Expression(value) | Self::Return(value) => walk.visit(value),
            Self::Labelled(_, next) | Self::Default(next) => walk.visit(next),
            Self::Case(first, last, next) => walk.all(&[first, last, next]),
            Self::ComputedGoto(target) => walk.visit(target),
            Self::Attribute(attribute) => walk.visit(attribute),
            Self::Asm(_, operands) => walk.visit(operands),
            Self::Goto(_) | Self::Continue | Self::Break | Self::LocalLabels(_) => Ok(()),
            Self::Merge(merge) => walk.visit(merge),
        }
    }
}

impl<'a> Node<'a> for AsmOperand<'a> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        match self {
            Self::Value(_, _, value) => walk.visit(value),
            Self::Clobber(_) | Self::Label(_) => Ok(()),
        }
    }
}
