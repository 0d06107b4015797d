//! Code that earlier releases of `onetree generate` wrote must compile and run as it did.
//!
//! `stored/N` holds that of format N, beside the files that it came from. It is never generated
//! again. `dense.rs` and `packed.rs` have `sample.l` compiled in.

extern crate alloc;

use onetree_runtime::{Error, Options, Policy};

macro_rules! both_layouts {
    ($($layout:ident)*) => {$(
        mod $layout {
            use super::*;

            #[allow(unreachable_pub)]
            mod parser {
                use super::alloc;
                include!(concat!("../../stored/1/", stringify!($layout), ".rs"));
            }

            #[test]
            fn actions_ranks_and_merges() {
                let text = "t * p; (* a (* b *) *) let x = 1 + y * z; a + b + 7;";
                let lines = parser::Parser::new().parse_text_lines(text, "").unwrap();
                assert_eq!(lines, ["pointer p", "let x (#1+y*z)", "<(a+(b+#7))|((a+b)+#7)>"]);
                assert_eq!(parser::Parser::new().parse_text_sum("t * p", "").unwrap(), "t*p");
            }

            #[test]
            fn recovery() {
                let mut parser = parser::Parser::new();
                let mut session = parser.begin_lines("");
                session.extend(parser::scan("a; b + + c; d;"));
                let (lines, errors) = session.finish_recovering();
                assert_eq!(lines.unwrap(), ["a", "error 3..10", "d"]);
                let messages: Vec<_> = errors.iter().map(ToString::to_string).collect();
                assert_eq!(messages, ["unexpected '+', expected NAME or NUMBER"]);
            }

            #[test]
            fn each_kind_of_error() {
                let fail = |text| parser::Parser::new().parse_text_lines(text, "no").unwrap_err();
                assert!(matches!(fail("13;")[..], [Error::Action("unlucky", _)]));
                assert!(matches!(fail("let no = 1;")[..], [Error::Syntax(_)]));
                assert_eq!(fail("a; (* open")[0].span().start(), 3);
                let [Error::Ambiguity(alarm)] = &fail("? a|b|c;")[..] else { panic!() };
                assert_eq!(alarm.span().range(), 2..7);
                assert!(alarm.log_line().contains(r#""nonterminal":"choice""#));
            }
        }
    )*};
}

both_layouts!(dense packed);

#[allow(unreachable_pub)]
mod forest {
    include!("../../stored/1/forest.rs");
}

#[test]
fn a_forest_from_a_lexer_that_looks_behind() {
    let mut parser = forest::Parser::with_options(Options::new().on_ambiguity(Policy::Keep));
    let forest = parser.parse_text("# note\na + 1 + b + 2").unwrap();
    assert_eq!(forest.count().to_string(), "5");
    assert!(parser.parse_text("a # note").is_err());
}
