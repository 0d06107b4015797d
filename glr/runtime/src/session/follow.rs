//! Builds the result of a tree that another parser has found.

use alloc::vec::Vec;

use super::{Phase, Session};
use crate::engine::actions::{Actions, Product};
use crate::engine::values::Value;
use crate::input::Lexeme;
use crate::{Errors, RuleId, Span, TokenKind};

impl<A: Actions, T> Session<'_, A, T> {
    /// Goes through a tree in post-order: it reduces each rule, and shifts a token for each `None`.
    /// No state of the tables is entered. `values` is empty unless tokens have values.
    #[doc(hidden)]
    pub fn follow(
        mut self,
        steps: impl Iterator<Item = Option<RuleId>>,
        tokens: &[(TokenKind, Span)],
        values: Vec<A::Value>,
    ) -> Result<T, Errors<A::Error>> {
        self.waiting = None;
        let tables = self.machine.forest.tables.clone();
        let (rows, mut top) = (tables.data().rows(), self.machine.top);
        let (state, mut values) = (top.state, values.into_iter());
        let end = tokens.last().map_or(0, |token| token.1.end());
        let end = (TokenKind::END, Span::new(end, end));
        for step in steps {
            let (kind, span) = tokens.get(top.position as usize).copied().unwrap_or(end);
            let Some(rule) = step else {
                let value = values.next().unwrap_or(Value::NONE);
                self.shift(&mut top, state, Lexeme { kind, span }, value);
                continue;
            };
            if self.reduce(&rows, &mut top, rule, span, 0, None).is_err() {
                return Err(Errors(self.errors));
            }
        }
        if A::PRODUCT == Product::Forest {
            self.machine.forest.store.set_token(top.position, Lexeme { kind: end.0, span: end.1 });
        }
        (self.machine.top, self.phase) = (top, Phase::Accepted);
        self.finish()
    }
}
