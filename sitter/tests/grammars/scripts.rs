//! Places and edits in `grammar.js`.

use onetree_checker::audit::edited;
use onetree_sitter::script::Script;
use onetree_sitter::{Change, Subject, Wrapper};

const TEXT: &str = r#"const base = require('../base');
module.exports = grammar({
  word: $ => $.word,
  conflicts: ($, old) => old.concat([[$.b], [$.word, $.a,]]),
  rules: {
    // a: $ => 'decoy',
    a: $ => seq(/[/)]\/'/, ')', `,`),
    b: ($) => prec.left(PREC.b, choice($.a, prec.dynamic(2, $.b))),
    c: $ => choice(...list, $.a),
    word: _ => prec.right(/é/),
  },
});"#;

fn change(
    rule: &str,
    member: Option<(usize, usize)>,
    function: &'static str,
    keeps_level: bool,
) -> Change {
    let wrapper = Wrapper { function, level: "3".to_owned(), keeps_level };
    Change { rule: rule.to_owned(), member, phrase: String::new(), wrapper }
}

#[test]
fn things_are_found_by_their_names() {
    let script = Script::new(TEXT);
    let found =
        |subject| script.find(&subject).map(|span| TEXT[span.start()..].lines().next().unwrap());
    assert_eq!(found(Subject::Rule("word".into())), Some("word: _ => prec.right(/é/),"));
    assert!(found(Subject::Rule("a".into())).unwrap().starts_with("a: $ => seq"));
    assert_eq!(found(Subject::Rule("inherited".into())), None);
    assert_eq!(found(Subject::Dynamic("b".into(), 2)), Some("prec.dynamic(2, $.b))),"));
    assert_eq!(found(Subject::Entry(vec!["a".into(), "word".into()])), Some("[$.word, $.a,]]),"));
    assert_eq!(Vec::from_iter(script.imports()), ["../base"]);
}

#[test]
fn a_wrapper_replaces_one_of_its_kind() {
    let line = |change: Change| {
        let text = edited(TEXT, &Script::new(TEXT).edits(&change)?);
        text.lines().find(|line| !TEXT.contains(line)).map(|line| line.trim().to_owned())
    };
    let cases = [
        (
            change("a", None, "prec.dynamic", false),
            r"a: $ => prec.dynamic(3, seq(/[/)]\/'/, ')', `,`)),",
        ),
        (
            change("b", None, "prec.right", true),
            "b: ($) => prec.right(PREC.b, choice($.a, prec.dynamic(2, $.b))),",
        ),
        (
            change("b", Some((1, 2)), "prec.dynamic", false),
            "b: ($) => prec.left(PREC.b, choice($.a, prec.dynamic(3, $.b))),",
        ),
        (change("word", None, "prec.right", false), "word: _ => prec.right(3, /é/),"),
    ];
    cases.into_iter().for_each(|(change, expected)| assert_eq!(line(change).unwrap(), expected));
    assert_eq!(line(change("c", Some((1, 2)), "prec", false)), None);
}

#[test]
fn a_script_that_is_cut_short_gives_places_inside_it() {
    for (end, _) in TEXT.char_indices() {
        let script = Script::new(&TEXT[..end]);
        let subjects = [Subject::Dynamic("b".into(), 2), Subject::Entry(vec!["b".into()])];
        let edits = [None, Some((1, 2))].map(|it| script.edits(&change("b", it, "prec", false)));
        let edits = edits.into_iter().flatten().flatten().map(|edit| edit.span);
        assert!(
            subjects.iter().filter_map(|it| script.find(it)).chain(edits).all(|it| it.end() <= end)
        );
    }
}
