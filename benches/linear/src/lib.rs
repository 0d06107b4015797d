//! The parsers that take linear time, generated beside the GLR parser. That this crate builds shows
//! that they need no `std`, and draw no warning.

#![no_std]
#![deny(warnings)]

use onetree_runtime::Span;

macro_rules! parsers {
    ($($name:ident)*) => {$(
        /// A generated parser.
        pub mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    )*};
}

parsers!(rules shift_resolve nlalr branches predictive);

/// A hash of the actions that have run, in their order and with their spans.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Trace(u64);

impl Trace {
    fn note(&mut self, action: usize, span: Span) {
        for number in [action, span.start(), span.end()] {
            self.0 = self.0.wrapping_mul(1_000_003).wrapping_add(number as u64);
        }
    }
}

/// Makes a function from a text to its value and its trace, or to its errors.
#[macro_export]
macro_rules! runner {
    ($module:ident) => {{
        let options = onetree_runtime::Options::new().on_ambiguity(onetree_runtime::Policy::Warn);
        let mut parser = $crate::$module::Parser::with_options(options);
        move |text: &str| {
            let mut trace = $crate::Trace::default();
            parser.parse_text(text, &mut trace).map(|value| (value, trace))
        }
    }};
}

#[cfg(test)]
mod tests {
    extern crate alloc;

    use alloc::string::{String, ToString};

    use onetree_runtime::Errors;

    use super::Trace;

    fn plain(result: Result<(usize, Trace), Errors>) -> Result<(usize, Trace), String> {
        result.map_err(|errors| errors.to_string())
    }

    #[test]
    fn actions_run_as_in_the_glr_parser() {
        let (mut glr, mut one, mut other) =
            (runner!(rules), runner!(shift_resolve), runner!(nlalr));
        assert_eq!(one("ab: c def  g: hi: j").unwrap().0, 2 * 4 + 2);
        for text in ["ab: c def  g: hi: j", " a : ", "", "a: b c : :", "a b:", "a: 1"] {
            assert_eq!(plain(one(text)), plain(glr(text)), "{text}");
            assert_eq!(plain(other(text)), plain(glr(text)), "{text}");
        }
        let (mut glr, mut greedy) = (runner!(branches), runner!(predictive));
        for text in ["? a bc : ? de f ; g ;", "? a ? b c : d : e;", "", "? a : b;", "a"] {
            assert_eq!(plain(greedy(text)), plain(glr(text)), "{text}");
        }
    }

    #[test]
    fn an_else_goes_with_the_nearest_if() {
        assert_eq!(runner!(predictive)("? a ? b c : ddd;").unwrap().0, 2 * (2 + 3));
    }

    #[test]
    fn no_action_runs_on_a_syntax_error() {
        let mut trace = Trace::default();
        assert!(crate::nlalr::Parser::new().parse_text("a: b c: d: :", &mut trace).is_err());
        assert_eq!(trace, Trace::default());
    }
}
