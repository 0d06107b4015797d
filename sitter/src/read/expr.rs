//! The right side of a rule, in the normal form in which tree-sitter compares two for equality.

use std::hash::{Hash, Hasher};

use hashbrown::HashSet;
use onetree_runtime::{Span, Symbol, index_type};

index_type! {
    /// The name of a rule, a token, an alias, a field or a precedence.
    pub(crate) struct NameId
}

/// A place that no comparison sees, so that equal rules are equal wherever they stand.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Place(pub(crate) Span);

impl PartialEq for Place {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Place {}

impl Hash for Place {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// One use of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mention {
    pub(crate) name: NameId,
    pub(crate) place: Place,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Expr {
    #[default]
    Blank,
    String(String),
    Pattern {
        regex: String,
        ignores_case: bool,
        place: Place,
    },
    Name(Mention),
    /// What stands for a token or a repetition, once that has a symbol of its own.
    Symbol(Symbol),
    /// No member is a choice, and no two are equal.
    Choice(Vec<Expr>),
    Seq(Vec<Expr>),
    /// One or more.
    Repeat(Box<Expr>),
    /// Wrappers that stand directly around each other are one, unless the inner one is a token.
    Marked(Marks, Box<Expr>),
    Reserved(Mention, Box<Expr>),
}

/// What `prec`, `alias`, `field` and `token` say of the rule inside them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Marks {
    pub(crate) rank: Rank,
    pub(crate) dynamic: Dynamic,
    pub(crate) alias: Option<Kind>,
    pub(crate) field: Option<NameId>,
    pub(crate) is_token: bool,
    pub(crate) is_immediate: bool,
}

/// Static precedence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Rank {
    pub(crate) level: Option<Level>,
    pub(crate) side: Option<Side>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Level {
    Number(i32),
    Name(NameId),
}

/// An associativity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Side {
    Left,
    Right,
}

/// A `prec.dynamic`, or zero for none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Dynamic {
    pub(crate) value: i32,
    pub(crate) place: Place,
}

/// The type of a visible node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Kind {
    pub(crate) name: NameId,
    pub(crate) is_named: bool,
}

impl Rank {
    /// This rank, with what it leaves open taken from another.
    pub(crate) fn or(self, other: Self) -> Self {
        Self { level: self.level.or(other.level), side: self.side.or(other.side) }
    }
}

impl Dynamic {
    /// A production keeps the first of those with the greatest magnitude.
    pub(crate) fn then(self, later: Self) -> Self {
        if later.value.unsigned_abs() > self.value.unsigned_abs() { later } else { self }
    }
}

impl Expr {
    pub(crate) fn choice(members: impl IntoIterator<Item = Self>) -> Self {
        let spread = |member| if let Self::Choice(inner) = member { inner } else { vec![member] };
        let members: Vec<_> = members.into_iter().flat_map(spread).collect();
        let mut seen = HashSet::new();
        let are_new: Vec<_> = members.iter().map(|member| seen.insert(member)).collect();
        drop(seen);
        Self::Choice(
            members.into_iter().zip(are_new).filter_map(|(it, new)| new.then_some(it)).collect(),
        )
    }

    /// This rule inside one more wrapper.
    pub(crate) fn marked(self, mark: impl FnOnce(&mut Marks)) -> Self {
        let (mut marks, inner) = match self {
            Self::Marked(marks, inner) if !marks.is_token => (marks, inner),
            other => (Marks::default(), Box::new(other)),
        };
        mark(&mut marks);
        Self::Marked(marks, inner)
    }

    /// The marks that stand around the whole rule.
    pub(crate) fn marks(&self) -> Marks {
        if let Self::Marked(marks, _) = self { *marks } else { Marks::default() }
    }

    pub(crate) fn children(&self) -> &[Self] {
        match self {
            Self::Choice(members) | Self::Seq(members) => members,
            Self::Repeat(inner) | Self::Marked(_, inner) | Self::Reserved(_, inner) => {
                std::slice::from_ref(inner)
            }
            _ => &[],
        }
    }

    pub(crate) fn children_mut(&mut self) -> &mut [Self] {
        match self {
            Self::Choice(members) | Self::Seq(members) => members,
            Self::Repeat(inner) | Self::Marked(_, inner) | Self::Reserved(_, inner) => {
                std::slice::from_mut(inner)
            }
            _ => &mut [],
        }
    }

    /// This rule and all inside it, in pre-order.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let part = pending.pop()?;
            pending.extend(part.children().iter().rev());
            Some(part)
        })
    }

    pub(crate) fn mentions(&self) -> impl Iterator<Item = Mention> {
        self.parts().filter_map(|part| if let Self::Name(it) = part { Some(*it) } else { None })
    }
}
