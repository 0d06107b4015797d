//! The push interface, and reuse.

use std::cell::RefCell;

use onetree_generated_tests::{context, statements};
use onetree_runtime::{Error, Progress};

#[test]
fn a_session_tells_incomplete_from_wrong() {
    use Progress::{Complete, Incomplete, Wrong};
    let (mut parser, log) = (statements::Parser::new(), RefCell::default());
    let mut session = parser.begin(&log);
    assert_eq!(session.progress(), Complete);
    let mut seen = Vec::new();
    for token in statements::scan("t * p ; 1 ; ; 1") {
        session.push(token);
        seen.push((session.progress(), log.borrow().len()));
    }
    // An action that needs no lookahead does not wait for one.
    let expected = [
        (Incomplete, 0),
        (Incomplete, 0),
        (Incomplete, 0),
        (Complete, 0),
        (Incomplete, 2),
        (Complete, 3),
        (Wrong, 3),
        (Wrong, 3),
    ];
    assert_eq!(seen, expected);
    assert_eq!(session.finish().unwrap_err().len(), 1);

    let errors = parser.parse_text("t *", &log).unwrap_err();
    assert!(matches!(&errors[0], Error::Syntax(error) if error.is_incomplete()));
}

#[test]
fn parsers_on_several_threads_share_the_tables() {
    let parsers = [statements::Parser::new(), statements::Parser::new()];
    let threads = parsers.map(|mut parser| {
        std::thread::spawn(move || parser.parse_text("t * p;", &RefCell::default()))
    });
    assert!(threads.into_iter().all(|thread| thread.join().unwrap().is_ok()));
}

#[test]
fn a_compiled_lexer_gives_text_back_joins_matches_and_stops() {
    let texts = context::Parser::new().parse_text("1..2.{a 1}3#4").unwrap();
    assert_eq!(texts, ["1", "2.", "{a 1}", "3"]);
}
