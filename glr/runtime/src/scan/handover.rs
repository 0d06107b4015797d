//! Rules that hand their match over to a Rust function, or refuse it with a message.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::collections::VecDeque;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::Any;
use core::fmt;
use core::panic::{RefUnwindSafe, UnwindSafe};

use crate::{Span, TokenKind};

/// What becomes of a match after its rule.
#[derive(Clone, Debug)]
pub enum Handover {
    /// It is a syntax error, with this message.
    Refuse(Cow<'static, str>),
    /// A function decides.
    Call(fn(&mut Match<'_>) -> Result<(), String>),
    /// A function should decide, but only generated code has it. The match stands.
    Absent,
}

/// Puts the error of a rule's function into words.
pub fn worded<E: fmt::Display>(result: Result<(), E>) -> Result<(), String> {
    result.map_err(|error| error.to_string())
}

/// A match that a rule of a `.l` file hands to a function, by `=> function`.
///
/// Unless the function changes it, the rule gives its token for the matched text. An `Err` makes the
/// text a syntax error with that message. A failed parse scans its text again to find the message,
/// so a function keeps what it remembers in [`Self::state`].
///
/// ```
/// use onetree_runtime::Match;
///
/// /// For the rule `r#*" "STRING" => raw_string`.
/// fn raw_string(found: &mut Match<'_>) -> Result<(), &'static str> {
///     let close = format!("\"{}", found.text().trim_matches(['r', '"']));
///     let inside = found.rest().find(&close).ok_or("this string is never closed")?;
///     found.set_length(found.text().len() + inside + close.len());
///     Ok(())
/// }
/// ```
#[derive(Debug)]
pub struct Match<'m> {
    source: &'m str,
    span: Span,
    token: Option<TokenKind>,
    memory: &'m mut Memory,
}

impl<'m> Match<'m> {
    /// The matched text. For an `<<EOF>>` rule it is empty.
    pub fn text(&self) -> &'m str {
        &self.source[self.span.range()]
    }

    /// The input after the match.
    pub fn rest(&self) -> &'m str {
        &self.source[self.span.end()..]
    }

    /// The match together with the input after it.
    pub fn text_onward(&self) -> &'m str {
        &self.source[self.span.start()..]
    }

    /// The place of the match.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The last token before the match.
    pub fn previous(&self) -> Option<TokenKind> {
        self.memory.previous
    }

    /// Makes the match so many bytes long, rounded up to a whole character and down to the end of
    /// the input. Scanning goes on after it.
    pub fn set_length(&mut self, bytes: usize) {
        let text = self.text_onward();
        let length = (bytes..text.len()).find(|&length| text.is_char_boundary(length));
        self.span = Span::new(self.span.start(), self.span.start() + length.unwrap_or(text.len()));
    }

    /// Gives this token in place of the rule's.
    pub fn give(&mut self, token: TokenKind) {
        self.token = Some(token);
    }

    /// Gives no token for the text.
    pub fn skip(&mut self) {
        self.token = None;
    }

    /// Adds a token with no text after the match.
    pub fn add(&mut self, token: TokenKind) {
        self.memory.added.push_back(token);
    }

    /// A value that lasts until the end of the input, such as a stack of indentations. All functions
    /// share one of each type, which starts as its default.
    pub fn state<T>(&mut self) -> &mut T
    where
        T: Default + Clone + Send + Sync + UnwindSafe + RefUnwindSafe + 'static,
    {
        let states = &mut self.memory.states;
        let known = states.iter().position(|state| (&*state.0 as &dyn Any).is::<T>());
        let index = known.unwrap_or_else(|| {
            states.push(State(Box::new(T::default())));
            states.len() - 1
        });
        (&mut *states[index].0 as &mut dyn Any).downcast_mut().expect("it was found by its type")
    }
}

/// What the hand-overs of one scan leave behind.
#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    pub(super) previous: Option<TokenKind>,
    /// The tokens with no text that come next.
    pub(super) added: VecDeque<TokenKind>,
    /// Why the latest refused match was refused.
    pub(super) refusal: Option<String>,
    /// The first match whose function is absent.
    pub(super) first_guess: Option<Span>,
    states: Vec<State>,
}

impl Memory {
    /// What a match is after its hand-over.
    #[cold]
    pub(super) fn hand_over(
        &mut self,
        handover: &Handover,
        source: &str,
        (token, span): (Option<TokenKind>, Span),
    ) -> (Option<TokenKind>, Span) {
        let mut found = Match { source, span, token, memory: self };
        let verdict = match handover {
            Handover::Refuse(message) => Err(message.to_string()),
            Handover::Call(function) => function(&mut found),
            Handover::Absent => {
                found.memory.first_guess.get_or_insert(span);
                Ok(())
            }
        };
        let Match { token, span, .. } = found;
        match verdict {
            Ok(()) => (token, span),
            Err(message) => {
                self.refusal = Some(message);
                (Some(TokenKind::UNDEFINED), span)
            }
        }
    }
}

/// The bounds are those that a scanner has without any state.
trait Storable: Any + Send + Sync + UnwindSafe + RefUnwindSafe {
    fn copy(&self) -> Box<dyn Storable>;
}

impl<T: Any + Clone + Send + Sync + UnwindSafe + RefUnwindSafe> Storable for T {
    fn copy(&self) -> Box<dyn Storable> {
        Box::new(self.clone())
    }
}

struct State(Box<dyn Storable>);

impl Clone for State {
    fn clone(&self) -> Self {
        Self((*self.0).copy())
    }
}

impl fmt::Debug for State {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("State").finish_non_exhaustive()
    }
}
