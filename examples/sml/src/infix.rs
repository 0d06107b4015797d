//! Turns a run of atoms into a tree, by the fixities in scope.
//!
//! A file is read alone, so an operator that another file declares has no fixity here.

use example_support::Problem;
use onetree_runtime::Span;

use crate::ast::{Arena, Clause, Exp, Fixity, Name, Pat, Ty, Var};
use crate::builder::Builder;

/// An expression or a pattern.
pub(crate) trait Term<'a>: Sized {
    fn var(&self) -> Option<Var<'a>>;
    fn infix(arena: &'a Arena<'a>, left: &'a Self, operator: Name<'a>, right: &'a Self)
    -> &'a Self;
    fn apply(arena: &'a Arena<'a>, head: &'a Self, argument: &'a Self) -> Option<&'a Self>;

    /// The identifier that this is, if nothing keeps it from being infix.
    fn bare_name(&self) -> Option<Name<'a>> {
        self.var().filter(|var| !var.op).map(|var| var.name)
    }
}

impl<'a> Term<'a> for Exp<'a> {
    fn var(&self) -> Option<Var<'a>> {
        if let Self::Var(var) = self { Some(*var) } else { None }
    }

    fn infix(arena: &'a Arena<'a>, left: &'a Self, name: Name<'a>, right: &'a Self) -> &'a Self {
        arena.exps.alloc(Self::Infix(left, name, right))
    }

    fn apply(arena: &'a Arena<'a>, head: &'a Self, argument: &'a Self) -> Option<&'a Self> {
        Some(arena.exps.alloc(Self::Apply(head, argument)))
    }
}

impl<'a> Term<'a> for Pat<'a> {
    fn var(&self) -> Option<Var<'a>> {
        if let Self::Var(var) = self { Some(*var) } else { None }
    }

    fn infix(arena: &'a Arena<'a>, left: &'a Self, name: Name<'a>, right: &'a Self) -> &'a Self {
        arena.pats.alloc(Self::Infix(left, name, right))
    }

    fn apply(arena: &'a Arena<'a>, head: &'a Self, argument: &'a Self) -> Option<&'a Self> {
        Some(arena.pats.alloc(Self::Constructed(head.var()?.name, argument)))
    }
}

#[derive(Clone, Copy)]
struct Operator<'a> {
    name: Name<'a>,
    level: u8,
    to_the_right: bool,
}

impl<'a> Builder<'a> {
    fn operator<T: Term<'a>>(&self, atom: &T) -> Option<Operator<'a>> {
        let name = atom.bare_name()?;
        match self.fixities.of(name.text) {
            Some(Fixity::Left(level)) => Some(Operator { name, level, to_the_right: false }),
            Some(Fixity::Right(level)) => Some(Operator { name, level, to_the_right: true }),
            _ => None,
        }
    }

    /// The tree of some atoms, which stand at `span`.
    pub(crate) fn resolve<T: Term<'a>>(
        &self,
        atoms: &[&'a T],
        span: Span,
    ) -> Result<&'a T, Problem> {
        // Left operands whose right ones may still grow.
        let mut waiting: Vec<(&T, Operator<'_>)> = Vec::new();
        let mut operand = None;
        for &atom in atoms {
            operand = match (operand, self.operator(atom)) {
                (None, None) => Some(atom),
                (None, Some(operator)) => return Err(lacks_operand(operator.name, "left")),
                (Some(head), None) => Some(T::apply(self.arena, head, atom).ok_or_else(|| {
                    Problem::new(span, "only a constructor can take an argument here, and only one")
                })?),
                (Some(mut left), Some(next)) => {
                    while let Some(&(outer, last)) = waiting.last() {
                        if !last.binds_before(next)? {
                            break;
                        }
                        left = T::infix(self.arena, outer, last.name, left);
                        waiting.pop();
                    }
                    waiting.push((left, next));
                    None
                }
            };
        }
        let mut right =
            operand.ok_or_else(|| lacks_operand(waiting[waiting.len() - 1].1.name, "right"))?;
        for (left, operator) in waiting.into_iter().rev() {
            right = T::infix(self.arena, left, operator.name, right);
        }
        Ok(right)
    }

    /// One clause of a function: `f a b`, `a ++ b` or `(a ++ b) c`, then its result and its body.
    pub(crate) fn clause(
        &self,
        head: &[&'a Pat<'a>],
        span: Span,
        result: Option<&'a Ty<'a>>,
        body: &'a Exp<'a>,
    ) -> Result<Clause<'a>, Problem> {
        let pair = |left, right| Some(self.pat(Pat::Tuple(vec![left, right])));
        let (name, operands, rest) = match *head {
            [left, Pat::Var(middle), right] if self.operator(head[1]).is_some() => {
                (middle.name, pair(left, right), &[][..])
            }
            [&Pat::Infix(left, name, right), ..] => (name, pair(left, right), &head[1..]),
            [Pat::Var(var), _, ..] => (var.name, None, &head[1..]),
            _ => return Err(Problem::new(span, "expected a function's name and its arguments")),
        };
        let arguments: Vec<_> = operands.into_iter().chain(rest.iter().copied()).collect();
        if let Some(stray) = rest.iter().find_map(|&argument| self.operator(argument)) {
            let message =
                format!("an argument with the infix `{}` needs brackets", stray.name.text);
            return Err(Problem::new(stray.name.span, message));
        }
        Ok(Clause { name, arguments, result, body })
    }
}

impl Operator<'_> {
    /// Whether this operator takes the operand that stands between it and `next`.
    fn binds_before(self, next: Self) -> Result<bool, Problem> {
        if self.level == next.level && self.to_the_right != next.to_the_right {
            let (one, other) = (self.name.text, next.name.text);
            let message = format!("`{one}` and `{other}` have one level but associate differently");
            return Err(Problem::new(next.name.span, message));
        }
        Ok(self.level > next.level || self.level == next.level && !self.to_the_right)
    }
}

fn lacks_operand(Name { text, span }: Name<'_>, side: &str) -> Problem {
    Problem::new(span, format!("the infix `{text}` has no {side} operand; `op {text}` needs none"))
}
