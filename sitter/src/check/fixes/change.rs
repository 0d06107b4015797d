//! One wrapper around a rule, or around one member of its `choice`.

use std::{fmt, mem};

use onetree_runtime::RuleId;

use crate::language::Language;
use crate::read::{Document, Dynamic, Expr, Level, NameId, Rank, Side};

/// A change to `grammar.js`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    /// The rule.
    pub rule: String,
    /// If it is for one member of the rule's `choice`: its position, and how many there are.
    pub member: Option<(usize, usize)>,
    /// The symbols of a production of that member.
    pub phrase: String,
    /// What to put around it, in place of a wrapper of the same kind.
    pub wrapper: Wrapper,
}

/// A call such as `prec.left(2, …)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Wrapper {
    /// `prec`, `prec.left`, `prec.right` or `prec.dynamic`.
    pub function: &'static str,
    /// A number, or a name in quotes.
    pub level: String,
    /// Whether the rule has that level already.
    pub keeps_level: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Rank(Rank),
    Dynamic(i32),
}

/// A change to a [`Document`].
#[derive(Clone, Copy)]
pub(super) struct Edit {
    pub(super) rule: NameId,
    pub(super) member: Option<usize>,
    pub(super) mark: Mark,
    /// A production that it is meant for.
    pub(super) production: RuleId,
}

impl Edit {
    pub(super) fn key(&self) -> (NameId, Option<usize>, Mark) {
        (self.rule, self.member, self.mark)
    }

    pub(super) fn apply(&self, document: &mut Document) {
        let mut part = &mut document.rules[&self.rule].body;
        if let Some(member) = self.member {
            while !matches!(part, Expr::Choice(_)) {
                part = &mut part.children_mut()[0];
            }
            part = &mut part.children_mut()[member];
        }
        *part = mem::take(part).marked(|marks| match self.mark {
            Mark::Rank(rank) => marks.rank = rank.or(marks.rank),
            Mark::Dynamic(value) => marks.dynamic = Dynamic { value, ..marks.dynamic },
        });
    }

    pub(super) fn in_words(&self, language: &Language) -> Change {
        let (syntax, production) = (&language.syntax, language.syntax.production(self.production));
        let wrapper = match self.mark {
            Mark::Dynamic(value) => {
                Wrapper { function: "prec.dynamic", level: value.to_string(), keeps_level: false }
            }
            Mark::Rank(rank) => Wrapper {
                function: match rank.side {
                    None => "prec",
                    Some(Side::Left) => "prec.left",
                    Some(Side::Right) => "prec.right",
                },
                level: match rank.level.unwrap_or(Level::Number(0)) {
                    Level::Number(number) => number.to_string(),
                    Level::Name(name) => format!("{:?}", syntax.names.get(name)),
                },
                keeps_level: production.last_rank().level.or(Some(Level::Number(0))) == rank.level,
            },
        };
        let count = members(&language.document.rules[&self.rule].body).len();
        Change {
            rule: syntax.names.get(self.rule).to_owned(),
            member: self.member.map(|member| (member, count)),
            phrase: syntax.labels(production.symbols()),
            wrapper,
        }
    }
}

/// The members of a rule that is a choice, whatever stands around that.
pub(super) fn members(mut body: &Expr) -> &[Expr] {
    while let Expr::Marked(_, inner) | Expr::Reserved(_, inner) = body {
        body = inner;
    }
    if let Expr::Choice(members) = body { members } else { &[] }
}

/// It prints as a line of `grammar.js`, with `…` for what stays.
impl fmt::Display for Change {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rule, phrase, wrapper: Wrapper { function, level, .. }, .. } = self;
        match self.member {
            None => write!(formatter, "{rule}: $ => {function}({level}, …)"),
            Some(_) => write!(
                formatter,
                "{rule}: $ => choice(…, {function}({level}, /* {phrase} */ …), …)"
            ),
        }
    }
}
