//! What the grammar's actions and its lexer call.

use example_support::Problem;
use onetree_runtime::{Match, Span};

use crate::ast::{Arena, Attribute, Block, Exp, Function, Local, Name, Stat};
use crate::escapes;

pub(crate) struct Builder<'a> {
    pub(crate) source: &'a str,
    pub(crate) arena: &'a Arena<'a>,
}

impl<'a> Builder<'a> {
    pub(crate) fn name(&self, span: Span) -> Name<'a> {
        Name { text: &self.source[span.range()], span }
    }

    pub(crate) fn exp(&self, node: Exp<'a>) -> &'a Exp<'a> {
        self.arena.exps.alloc(node)
    }

    pub(crate) fn block(
        &self,
        stats: Vec<Stat<'a>>,
        returned: Option<Vec<&'a Exp<'a>>>,
    ) -> &'a Block<'a> {
        self.arena.blocks.alloc(Block { stats, returned })
    }

    pub(crate) fn string(&self, span: Span) -> Result<&'a Exp<'a>, Problem> {
        Ok(self.exp(Exp::String(escapes::value(self.name(span))?)))
    }

    pub(crate) fn local(
        &self,
        name: Name<'a>,
        attribute: Option<Name<'a>>,
    ) -> Result<Local<'a>, Problem> {
        let known = |Name { text, span }| match text {
            "const" => Ok(Attribute::Const),
            "close" => Ok(Attribute::Close),
            _ => Err(Problem::new(span, "an attribute is `const` or `close`")),
        };
        Ok(Local { name, attribute: attribute.map(known).transpose()? })
    }
}

/// Takes the lexer's `[==[`, or `--[==[`, on to the `]==]` with as many signs.
pub(crate) fn long_bracket(found: &mut Match<'_>) -> Result<(), &'static str> {
    let close = found.text().trim_start_matches('-').replace('[', "]");
    let inside = found.rest().find(&close);
    found.set_length(inside.map_or(usize::MAX, |inside| found.text().len() + inside + close.len()));
    inside.map(drop).ok_or("this long bracket is never closed")
}

impl<'a> Function<'a> {
    pub(crate) fn new(parameters: Vec<Name<'a>>, is_variadic: bool, body: &'a Block<'a>) -> Self {
        Self { parameters, is_variadic, body }
    }
}
