//! What the grammar's actions call.
//!
//! Actions run once, in order, and only for the reading that survives. So they can keep the
//! fixities in scope as they go, although the parser forks.

use example_support::Problem;
use onetree_runtime::Span;

use crate::ast::{Arena, Clause, Dec, Exp, Fixity, Name, Pat, SigExp, StrExp, Ty, TypeName, Var};
use crate::fixity::Fixities;

pub(crate) struct Builder<'a> {
    source: &'a str,
    pub(crate) arena: &'a Arena<'a>,
    pub(crate) fixities: Fixities<'a>,
}

pub(crate) fn list<T>(mut items: Vec<T>, last: T) -> Vec<T> {
    items.push(last);
    items
}

/// Adds a clause to a function.
pub(crate) fn next_clause<'a>(
    clauses: Vec<Clause<'a>>,
    next: Clause<'a>,
) -> Result<Vec<Clause<'a>>, Problem> {
    let (name, count) = (clauses[0].name.text, clauses[0].arguments.len());
    let message = if next.name.text != name {
        format!("this clause does not define `{name}`, as the first one does")
    } else if next.arguments.len() != count {
        format!("this clause of `{name}` has another number of arguments than the first")
    } else {
        return Ok(list(clauses, next));
    };
    Err(Problem::new(next.name.span, message))
}

impl<'a> Builder<'a> {
    pub(crate) fn new(source: &'a str, arena: &'a Arena<'a>) -> Self {
        Self { source, arena, fixities: Fixities::basis() }
    }

    pub(crate) fn text(&self, span: Span) -> &'a str {
        &self.source[span.range()]
    }

    pub(crate) fn name(&self, span: Span) -> Name<'a> {
        Name { text: self.text(span), span }
    }

    pub(crate) fn exp(&self, node: Exp<'a>) -> &'a Exp<'a> {
        self.arena.exps.alloc(node)
    }

    pub(crate) fn pat(&self, node: Pat<'a>) -> &'a Pat<'a> {
        self.arena.pats.alloc(node)
    }

    pub(crate) fn ty(&self, node: Ty<'a>) -> &'a Ty<'a> {
        self.arena.tys.alloc(node)
    }

    pub(crate) fn dec(&self, node: Dec<'a>) -> &'a Dec<'a> {
        self.arena.decs.alloc(node)
    }

    pub(crate) fn strexp(&self, node: StrExp<'a>) -> &'a StrExp<'a> {
        self.arena.strexps.alloc(node)
    }

    pub(crate) fn sigexp(&self, node: SigExp<'a>) -> &'a SigExp<'a> {
        self.arena.sigexps.alloc(node)
    }

    pub(crate) fn numeric_label(&self, span: Span) -> Result<Name<'a>, Problem> {
        if self.text(span).starts_with(['~', '0']) {
            return Err(Problem::new(span, "a numeric label begins with a digit from 1 to 9"));
        }
        Ok(self.name(span))
    }

    pub(crate) fn level(&self, span: Span) -> Result<u8, Problem> {
        match self.text(span).as_bytes() {
            [digit] => Ok(digit - b'0'),
            _ => Err(Problem::new(span, "a level of precedence is one digit")),
        }
    }

    pub(crate) fn fixity(&mut self, fixity: Fixity, names: Vec<Name<'a>>) -> &'a Dec<'a> {
        for name in &names {
            self.fixities.declare(name.text, fixity);
        }
        self.dec(Dec::Fixity(fixity, names))
    }

    pub(crate) fn local(
        &mut self,
        private: Vec<&'a Dec<'a>>,
        public: Vec<&'a Dec<'a>>,
    ) -> &'a Dec<'a> {
        self.fixities.leave_local();
        self.dec(Dec::Local(private, public))
    }

    pub(crate) fn structure(&mut self, body: Vec<&'a Dec<'a>>) -> &'a StrExp<'a> {
        self.fixities.leave();
        self.strexp(StrExp::Struct(body))
    }

    /// `left as right`. In `a :: b as c`, only `b` is layered.
    pub(crate) fn layered(
        &self,
        left: &'a Pat<'a>,
        right: &'a Pat<'a>,
        span: Span,
    ) -> Result<&'a Pat<'a>, Problem> {
        let (mut last, ty) = match *left {
            Pat::Typed(inner, ty) => (inner, Some(ty)),
            _ => (left, None),
        };
        let mut spine = Vec::new();
        while let &Pat::Infix(operand, operator, rest) = last {
            spine.push((operand, operator));
            last = rest;
        }
        let Pat::Var(var) = last else {
            return Err(Problem::new(span, "only a variable can stand before `as`"));
        };
        let layered = self.pat(Pat::Layered(var.name, ty, right));
        let rejoin = |rest, (operand, operator)| self.pat(Pat::Infix(operand, operator, rest));
        Ok(spine.into_iter().rfold(layered, rejoin))
    }

    /// The pattern of a field such as `{x : int as p}`, whose label is also its variable.
    pub(crate) fn pun(
        &self,
        name: Name<'a>,
        ty: Option<&'a Ty<'a>>,
        layer: Option<&'a Pat<'a>>,
    ) -> &'a Pat<'a> {
        let var = Pat::Var(Var { name, op: false });
        self.pat(match (ty, layer) {
            (_, Some(layer)) => Pat::Layered(name, ty, layer),
            (Some(ty), None) => Pat::Typed(self.pat(var), ty),
            (None, None) => var,
        })
    }
}

impl<'a> TypeName<'a> {
    /// The name of a replicated datatype.
    pub(crate) fn alone(self) -> Result<Name<'a>, Problem> {
        match self.parameters.first() {
            Some(extra) => Err(Problem::new(extra.span, "a replicated datatype has no parameters")),
            None => Ok(self.name),
        }
    }
}
