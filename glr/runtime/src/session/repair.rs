//! A parse with [repair](crate::repair): the tokens wait until the input ends.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::{Phase, Progress, Session, Stop};
use crate::engine::actions::Actions;
use crate::engine::values::Value;
use crate::input::Lexeme;
use crate::repair::{Halt, Repairer};
use crate::{Error, Repair, Span, SpannedToken, StateId, SyntaxError, Tables, TokenKind};

/// The input so far.
pub(super) struct Waiting<V> {
    repairer: Repairer,
    values: Vec<V>,
    /// The reasons that the lexer gave, with their positions.
    lexer_errors: Vec<(usize, String)>,
}

impl<V> Waiting<V> {
    #[cold]
    pub(super) fn new(tables: &Tables, initial: StateId) -> Box<Self> {
        let repairer = Repairer::new(tables, initial);
        Box::new(Self { repairer, values: Vec::new(), lexer_errors: Vec::new() })
    }

    #[inline(never)]
    pub(super) fn extend<A: Actions<Value = V>>(
        &mut self,
        actions: &A,
        tokens: impl Iterator<Item: SpannedToken<A::Token>>,
    ) where
        V: Value,
    {
        for token in tokens {
            let position = self.values.len();
            self.lexer_errors.extend(token.lexer_error().map(|reason| (position, reason)));
            let (token, span) = token.into_parts(position);
            let (kind, value) = match token {
                Some(token) => actions.split(token),
                None => (TokenKind::UNDEFINED, V::NONE),
            };
            self.repairer.tokens.push(Lexeme { kind, span });
            self.values.push(value);
        }
    }
}

impl<A: Actions, T> Session<'_, A, T> {
    pub(super) fn progress_of_waiting(&mut self) -> Option<Progress> {
        Some(match self.waiting.as_mut()?.repairer.advance(&self.machine.options) {
            Halt::Complete => Progress::Complete,
            Halt::Incomplete => Progress::Incomplete,
            Halt::Refused | Halt::Exhausted => Progress::Wrong,
        })
    }

    /// Repairs the input, and parses the result up to its end.
    #[inline(never)]
    pub(super) fn feed_repaired(&mut self, waiting: Waiting<A::Value>) {
        let Waiting { mut repairer, values, mut lexer_errors } = waiting;
        let options = &self.machine.options;
        let mut errors = repairer.finish(options, &|kind| A::stand_in(kind).is_some());
        let mut tokens = repairer.tokens.into_iter().zip(values);
        let is_cut_short = errors.len() >= options.max_errors;
        if self.feed_edited(&mut tokens, &errors).is_err()
            || is_cut_short
            || tokens.try_for_each(|(token, value)| self.feed_one(token, value)).is_err()
            || self.feed_end().is_err()
        {
            self.phase = Phase::Failed;
        }

        // What an action says of a guess is no news.
        let is_guessed = |phrase: Span| {
            let mut places = errors.iter().filter_map(SyntaxError::repair).map(Repair::span);
            places.any(|place| place.start() <= phrase.end() && phrase.start() <= place.end())
        };
        self.errors.retain(|error| !matches!(error, Error::Action(_, span) if is_guessed(*span)));
        for error in &mut errors {
            let found = lexer_errors.binary_search_by_key(&error.position, |&(at, _)| at);
            let reason = found.ok().map(|index| core::mem::take(&mut lexer_errors[index].1));
            error.details.lexer_error = reason.map(|reason| (error.span, reason));
        }
        self.errors.extend(errors.into_iter().map(Error::Syntax));
        self.errors.sort_by_key(|error| error.span().start());
    }

    /// Takes the tokens up to the end of the last repair.
    fn feed_edited(
        &mut self,
        tokens: &mut impl Iterator<Item = (Lexeme, A::Value)>,
        errors: &[SyntaxError],
    ) -> Result<(), Stop> {
        let mut position = 0;
        for error in errors {
            let until = error.repair().map_or(error.position, Repair::position);
            for (token, value) in tokens.take(until - position) {
                self.feed_one(token, value)?;
            }
            let Repair { span, deleted, inserted, .. } = error.repair().ok_or(Stop)?;
            // A repair is a guess, and so is any ambiguity that follows from it.
            self.raises = false;
            let span = Span::new(span.start(), span.start());
            for &kind in inserted {
                self.feed_one(Lexeme { kind, span }, A::stand_in(kind).ok_or(Stop)?)?;
            }
            tokens.take(deleted.len()).for_each(drop);
            position = until + deleted.len();
        }
        Ok(())
    }
}
