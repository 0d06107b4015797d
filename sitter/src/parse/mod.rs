//! A GLR parser that lexes as tree-sitter does, and keeps every reading.
//!
//! Onetree's runtime takes one sequence of tokens, so it cannot serve here: in tree-sitter each
//! stack has a lexer of its own.

mod engine;
mod forest;
mod readings;
mod scanner;
mod stacks;

pub(crate) use engine::{Input, Parser};
pub(crate) use forest::{Forest, NodeId};
use onetree_runtime::{Limit, TokenKind};
pub(crate) use readings::{Readings, Tie};

use crate::lexer::Lexer;
use crate::syntax::Syntax;
use crate::tables::{Cores, Scores};

/// All that a parser reads.
#[derive(Clone, Copy)]
pub(crate) struct Machine<'a> {
    pub(crate) syntax: &'a Syntax,
    pub(crate) cores: &'a Cores,
    pub(crate) scores: &'a Scores,
    pub(crate) lexer: &'a Lexer,
}

impl Parser<'_> {
    /// The root of a text's forest, and the external token that had to be assumed at its end.
    ///
    /// Many scanners end the last statement of a file with a hidden token that has no text.
    pub(crate) fn parse_text(
        &mut self,
        text: &str,
    ) -> Result<Option<(NodeId, Option<TokenKind>)>, Limit> {
        if let Some(root) = self.parse(Input::Text(text, None))? {
            return Ok(Some((root, None)));
        }
        let log = std::mem::take(&mut self.log);
        let at_end = log.stuck.iter().filter(|(at, _)| *at == text.len());
        for &kind in at_end.flat_map(|(_, expected)| expected) {
            let token = self.machine.syntax.token(kind);
            if token.needs_scanner()
                && token.kind.is_none()
                && let Some(root) = self.parse(Input::Text(text, Some(kind)))?
            {
                return Ok(Some((root, Some(kind))));
            }
        }
        self.log = log;
        Ok(None)
    }

    pub(crate) fn readings(&self, root: NodeId) -> Readings<'_> {
        Readings::new(self.machine.syntax, &self.forest, root)
    }

    /// The ties in the last forest, outermost first, one for each site and stretch.
    pub(crate) fn ties(&mut self, root: NodeId) -> Result<Vec<Tie>, Limit> {
        if !self.forest.is_packed {
            return Ok(Vec::new());
        }
        let (readings, room) = (self.readings(root), self.steps_left());
        let (mut ties, mut steps, mut seen) =
            (Vec::new(), self.forest.size(), hashbrown::HashSet::new());
        let mut pay = |more: usize| {
            steps += more;
            if steps as u64 > room { Err(()) } else { Ok(()) }
        };
        for &node in &readings.meetings {
            let Ok(tie) = readings.tie(node, &mut pay) else { break };
            ties.extend(
                tie.filter(|tie| seen.insert((tie.contrast.site, tie.contrast.stretch.clone()))),
            );
        }
        self.spend(steps)?;
        Ok(ties)
    }
}
