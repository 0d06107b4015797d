//! Causes and fixes in a grammar whose rules are not all written out.

use super::{WORK, fix};
use crate::support::Folder;

#[test]
fn a_fix_is_written_on_the_users_own_text() {
    for (before, after) in [
        ("%%\ns: 'a'* 'a'* { f() } ;", "%%\ns: 'a'* 'a'* %merge <longest_first> { f() } ;"),
        ("%%\ne: e ('+' | '*') e | 'n' ;", "%left '+'\n%left '*'\n%%\ne: e ('+' | '*') e | 'n' ;"),
        (
            "%%\ne: e '-' e | ('-' | '!') e | 'n' ;",
            "%left '-'\n%right UNARY '!'\n%%\ne: e '-' e | ('-' | '!') e %prec UNARY | 'n' ;",
        ),
        (
            "%%\ns: 'x' (a | b) ;\na: 'a' ;\nb: 'a' ;",
            "%%\ns: 'x' (a %dprec 2 | b %dprec 1) ;\na: 'a' ;\nb: 'a' ;",
        ),
        ("%%\ns: 'a'+ | 'a'+ ;", "%%\ns: 'a'+ ;"),
        ("%%\ns: 'i' s ('e' s)? | 'x' ;", "%%\ns: 'i' s ('e' s)? %merge <longest_first> | 'x' ;"),
    ] {
        let (fixed, outcome) = fix(before, "");
        assert_eq!(fixed, after);
        outcome.exits(0);
    }
}

#[test]
fn what_has_no_text_of_its_own_is_left_alone() {
    for text in [
        "%%\ns: ('a'+)+ ;",
        "%%\ns: ('a'?)* ;",
        "%token N\n%soft N 'k'\n%%\ns: N? 'k'? | 'z' ('a'?)? ;",
    ] {
        let (fixed, outcome) = fix(text, "");
        assert_eq!(fixed.replace(" %merge <longest_first>", ""), text);
        outcome.exits(1);
    }
}

#[test]
fn an_alternative_with_an_action_in_a_group_is_no_repeat() {
    let (fixed, _) = fix("%%\ns: ('a' { one() }) 'b' | ('a' { two() }) 'b' ;", "");
    assert!(fixed.contains("one()") && fixed.contains("two()"), "{fixed}");
}

#[test]
fn a_rank_that_one_copy_of_a_rule_needs_is_not_idle() {
    let text = "%%\ns: ioption('a') 'b' %dprec 2 | t %dprec 1 ;\nt: 'b' ;";
    let outcome = Folder::new().with("g.y", text).run(&format!("check g.y {WORK}")).exits(0);
    assert!(!outcome.stdout.contains("never applies"), "{}", outcome.stdout);
}

#[test]
fn a_cause_is_shown_where_it_is_written() {
    let harmless = "%%\ns: '[' 'a'* ']'\n\n\n\n | t ;\n";
    for (rule, place) in [("t: 'a'* 'a'* ;", "g.y:7:4"), ("t: 'x' ('b'?)* ;", "g.y:7:8")] {
        let folder = Folder::new().with("g.y", format!("{harmless}{rule}"));
        let outcome = folder.run(&format!("check g.y {WORK}")).exits(1).prints(place);
        assert!(!outcome.stdout.contains("'['"), "{}", outcome.stdout);
    }
}
