//! The walk through declarations. A name is in scope from the end of its declarator.

use super::{Fit, Node, Walk};
use crate::ast::*;

/// What a declaration makes of its names.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Type,
    Value,
    /// Members have a name space of their own.
    Member,
}

impl<'a> Walk<'a> {
    fn declaration(&mut self, declaration: &Declaration<'a>, role: Role) -> Fit<'a> {
        match declaration {
            Declaration::Names(specifiers, names) => {
                let typedef =
                    |it: &_| matches!(it, Specifier::Storage(word) if word.text == "typedef");
                let role = if specifiers.iter().any(typedef) { Role::Type } else { role };
                self.visit(specifiers)?;
                names.iter().try_for_each(|declared| self.declared(declared, role))
            }
            Declaration::Assertion(test, _) => self.visit(test),
        }
    }

    fn declared(&mut self, declared: &Declared<'a>, role: Role) -> Fit<'a> {
        self.all(&[&declared.declarator, &declared.attributes])?;
        self.declare(declared.declarator, role);
        self.visit(&declared.value)
    }

    fn declare(&mut self, declarator: &'a Declarator<'a>, role: Role) {
        if let Some(name) = declarator.name().filter(|_| role != Role::Member) {
            self.scopes.declare(name.text, role == Role::Type);
        }
    }

    /// The parameters next to a function's name are in scope in its body. Those of a function
    /// that it returns are not.
    fn function(&mut self, function: &Function<'a>) -> Fit<'a> {
        let Function { specifiers, declarator, parameters, old_parameters, body } = function;
        self.visit(specifiers)?;
        let outer_layers = declarator.layers().count() - 2;
        declarator.layers().take(outer_layers).try_for_each(|layer| self.layer(layer))?;
        self.declare(declarator, Role::Value);
        self.scoped(|walk| {
            if !parameters.iter().all(|parameter| walk.is_old_style(parameter)) {
                walk.visit(parameters)?;
            }
            walk.all(&[old_parameters, body])
        })
    }

    fn is_old_style(&self, parameter: &Parameter<'a>) -> bool {
        let Parameter::One(specifiers, declared) = parameter else { return false };
        matches!(declared.declarator, Declarator::Abstract)
            && matches!(specifiers[..], [Specifier::TypedefName(name)] if !self.scopes.is_type(name.text))
    }

    /// Checks one layer of a declarator, without those inside it.
    fn layer(&mut self, declarator: &Declarator<'a>) -> Fit<'a> {
        match declarator {
            Declarator::Name(_) | Declarator::Abstract => Ok(()),
            Declarator::Pointer(qualifiers, _) => self.visit(qualifiers),
            Declarator::Suffixed(_, Suffix::Array(_, bound)) => self.visit(bound),
            Declarator::Suffixed(_, Suffix::Function { parameters, .. }) => {
                self.scoped(|walk| walk.visit(parameters))
            }
        }
    }
}

impl<'a> Node<'a> for External<'a> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        match self {
            Self::Declaration(declaration) => walk.visit(declaration),
            Self::Function(function) => walk.function(function),
            Self::Asm(_) => Ok(()),
        }
    }
}

impl<'a> Node<'a> for Declaration<'a> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        walk.declaration(self, Role::Value)
    }
}

impl<'a> Node<'a> for Declarator<'a> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        if let Self::Pointer(_, inner) | Self::Suffixed(inner, _) = self {
            walk.visit(inner)?;
        }
        walk.layer(self)
    }
}

impl<'a> Node<'a> for Parameter<'a> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        match self {
            Self::One(specifiers, declared) => {
                walk.visit(specifiers)?;
                walk.declared(declared, Role::Value)
            }
            Self::Merge(merge) => walk.visit(merge),
        }
    }
}

impl<'a> Node<'a> for TypeName<'a> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        walk.all(&[&self.specifiers, &self.declarator])
    }
}

impl<'a> Node<'a> for Specifier<'a> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        match self {
            Self::TypedefName(name) if !walk.scopes.is_type(name.text) => {
                Err(Misuse::AsType(*name))
            }
            Self::TypedefName(_) | Self::Storage(_) | Self::Qualifier(_) | Self::Basic(_) => Ok(()),
            Self::Tagged(tagged) => walk.all(&[&tagged.attributes, &tagged.body]),
            Self::Atomic(of) => walk.visit(of),
            Self::Typeof(operand) | Self::Alignas(operand) => walk.visit(operand),
            Self::Attributes(attributes) => {
                // A bare word, as in `mode(byte)`, is the attribute's own.
                let arguments = attributes.iter().flat_map(|attribute| &attribute.arguments);
                let mut values = arguments.filter(|argument| !matches!(argument, Expr::Name(_)));
                values.try_for_each(|value| walk.visit(value))
            }
        }
    }
}

impl<'a> Node<'a> for Body<'a> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        match self {
            Self::Elsewhere => Ok(()),
            Self::Members(members) => {
                members.iter().try_for_each(|member| walk.declaration(member, Role::Member))
            }
            Self::Enumerators(enumerators) => enumerators.iter().try_for_each(|enumerator| {
                walk.all(&[&enumerator.attributes, &enumerator.value])?;
                walk.scopes.declare(enumerator.name.text, false);
                Ok(())
            }),
        }
    }
}
