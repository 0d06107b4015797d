//! Settles the merges of a tree by a symbol table.
//!
//! One walk follows the order of the text. A reading fits if each identifier that it takes for a
//! type is a typedef name there, and each that it takes for a value is not. At a merge the walk
//! tries the readings in turn, and undoes what a failed one declared. The verdict is kept, so a
//! merge that many readings share is tried once.

mod declarations;
mod expressions;
mod statements;

use example_support::Problem;

use crate::ast::{External, List, Merge, Misuse, Name};
use crate::scope::Scopes;

/// Settles every merge, and counts them.
pub(crate) fn settle<'a>(unit: &[External<'a>]) -> Result<usize, Problem> {
    let mut walk = Walk { scopes: Scopes::new(), merges: 0, depth: 0 };
    for external in unit {
        walk.visit(external).map_err(Misuse::problem)?;
    }
    Ok(walk.merges)
}

/// How deep the walk goes between two looks at the stack that is left.
const LEVELS_PER_CHECK: usize = 64;

type Fit<'a> = Result<(), Misuse<'a>>;

/// A part of the tree.
trait Node<'a> {
    /// Checks its names against those in scope, and declares its own.
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a>;
}

struct Walk<'a> {
    scopes: Scopes<'a>,
    merges: usize,
    depth: usize,
}

impl<'a> Walk<'a> {
    /// A tree is as deep as its source likes, so the stack grows on the heap when it must.
    fn visit(&mut self, node: &(impl Node<'a> + ?Sized)) -> Fit<'a> {
        self.depth += 1;
        let fit = if self.depth.is_multiple_of(LEVELS_PER_CHECK) {
            stacker::maybe_grow(256 << 10, 4 << 20, || node.fit(self))
        } else {
            node.fit(self)
        };
        self.depth -= 1;
        fit
    }

    fn all(&mut self, nodes: &[&dyn Node<'a>]) -> Fit<'a> {
        nodes.iter().try_for_each(|&node| self.visit(node))
    }

    fn scoped(&mut self, inside: impl FnOnce(&mut Self) -> Fit<'a>) -> Fit<'a> {
        let outside = self.scopes.mark();
        let fit = inside(self);
        self.scopes.restore(outside);
        fit
    }

    fn attempt<T: Node<'a>>(&mut self, reading: &'a T) -> Result<&'a T, Misuse<'a>> {
        let before = self.scopes.mark();
        self.visit(reading).map(|()| reading).inspect_err(|_| self.scopes.restore(before))
    }
}

impl<'a, T: Node<'a>> Node<'a> for Merge<'a, T> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        if let Some(&verdict) = self.verdict.get() {
            return walk.visit(verdict?);
        }
        let [first, second] = self.readings;
        // If neither fits, the one that gets further is the one that was meant.
        let verdict = walk.attempt(first).or_else(|one| {
            walk.attempt(second)
                .map_err(|other| std::cmp::max_by_key(one, other, |m| m.name().span))
        });
        walk.merges += usize::from(verdict.is_ok());
        self.verdict.get_or_init(|| verdict).map(drop)
    }
}

impl<'a, T: Node<'a> + ?Sized> Node<'a> for &T {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        T::fit(self, walk)
    }
}

impl<'a, T: Node<'a>> Node<'a> for Option<T> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        self.iter().try_for_each(|node| node.fit(walk))
    }
}

impl<'a, T: Node<'a>> Node<'a> for List<'a, T> {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        self[..].fit(walk)
    }
}

impl<'a, T: Node<'a>> Node<'a> for [T] {
    fn fit(&self, walk: &mut Walk<'a>) -> Fit<'a> {
        self.iter().try_for_each(|node| node.fit(walk))
    }
}

impl<'a> Misuse<'a> {
    fn name(self) -> Name<'a> {
        let (Self::AsType(name) | Self::AsValue(name)) = self;
        name
    }

    fn problem(self) -> Problem {
        let Name { text, span } = self.name();
        let message = match self {
            Self::AsType(_) => format!("`{text}` does not name a type here"),
            Self::AsValue(_) => format!("`{text}` names a type here, and a value is expected"),
        };
        Problem::new(span, message)
    }
}
