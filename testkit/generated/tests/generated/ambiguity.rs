//! Actions in forks, merge functions and alarms.

use std::cell::RefCell;
use std::sync::mpsc;

use onetree_generated_tests::{merged, statements, weighted};
use onetree_runtime::{Error, Limit, Options, Policy};

fn actions(text: &str, options: Options) -> Vec<String> {
    let log = RefCell::default();
    statements::Parser::with_options(options).parse_text(text, &log).unwrap();
    log.into_inner()
}

#[test]
fn actions_run_once_in_order_for_the_reading_that_survives() {
    let expected = ["type t", "declaration", "name a", "product", "expression"];
    assert_eq!(actions("t * p; a * 1;", Options::new()), expected);
}

#[test]
fn a_merge_function_gets_each_reading_once_in_order() {
    let mut count = 0;
    let merged::Whole(text) = merged::Parser::new().parse_text("a+b+c+d", &mut count).unwrap();
    assert_eq!(text, "<<(a+<(b+(c+d))|((b+c)+d)>)|((a+b)+(c+d))>|(<(a+(b+c))|((a+b)+c)>+d)>");
    // Four merges. Four letters, and ten splits of the six sums.
    assert_eq!(count, 400 + 4 + 10);
}

#[test]
fn weights_and_forbidden_followers_choose_the_tree() {
    let parse = |text| weighted::Parser::new().parse_text(text).unwrap();
    assert_eq!(parse("(n)(n)(n)"), "cast(cast(n))");
    assert_eq!(parse("n((n)(n))(n)"), "call(call(n, cast(n)), n)");
    assert_eq!(parse("i i (n)(n) e n"), "if(if(cast(n), n))");
}

#[test]
fn an_alarm_is_an_error_before_its_actions_run() {
    let log = RefCell::default();
    let errors = statements::Parser::new().parse_text("? secret|b|c; a;", &log).unwrap_err();
    let [Error::Ambiguity(alarm)] = &errors[..] else { panic!("{errors}") };
    assert_eq!((alarm.span().range(), alarm.tokens()), (2..12, 1..6));
    assert_eq!(
        alarm.readings().each_ref().map(ToString::to_string),
        [
            "choice(choice '|' choice(choice '|' choice(NAME)))",
            "choice(choice(choice '|' choice) '|' choice(NAME))"
        ]
    );
    let phrase = r#""phrase":["choice","'|'","choice","'|'","NAME"],"lookahead":"';'""#;
    let site = alarm.site();
    assert_eq!(
        alarm.log_line(),
        format!(
            r#"{{"schema":1,"site":"{site}","nonterminal":"choice","start":"program",{phrase}}}"#
        )
    );
    assert!(
        alarm
            .to_string()
            .ends_with("`choice: choice '|' choice` (grammar line 16) splits it in two ways")
    );
    assert!(log.borrow().is_empty());
}

#[test]
fn a_warning_goes_to_the_callback_and_the_first_reading_is_taken() {
    let (sender, alarms) = mpsc::channel();
    let options = Options::new()
        .on_ambiguity(Policy::Warn)
        .on_alarm(move |alarm| sender.send(alarm.span().range()).unwrap());
    assert_eq!(actions("?a|b|c;", options), ["choice 3..6", "choice 1..6"]);
    assert_eq!(alarms.iter().map(|span| (span.start, span.end)).collect::<Vec<_>>(), [(1, 6)]);
}

#[test]
fn the_forest_is_freed_behind_each_fork() {
    let options = || Options::new().max_forest_size(50);
    assert_eq!(actions(&"t * p;".repeat(10_000), options()).len(), 20_000);
    let text = format!("? a{};", "|a".repeat(20));
    let errors = statements::Parser::with_options(options())
        .parse_text(&text, &RefCell::default())
        .unwrap_err();
    assert!(matches!(errors[..], [Error::Limit(Limit::ForestSize(50), _)]));
}
