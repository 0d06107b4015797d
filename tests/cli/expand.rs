//! `onetree expand`, and what the other commands say of a grammar in EBNF.

use crate::support::Folder;

const CALLS: &str = "%token NAME ASYNC \"async\"\n%soft NAME \"async\"\n%%\n\
    program: call* ;\ncall: NAME '(' separated_list(',', NAME) ')' ('!' '!')? ;\n";

#[test]
fn the_expansion_has_the_same_tables_and_expands_to_itself() {
    let folder = Folder::new().with("calls.y", CALLS);
    let plain = folder.run("expand calls.y").exits(0).prints("| call_list call\n").stdout;
    let folder = folder.with("plain.y", &plain);
    let summary =
        |name: &str| folder.run(&format!("tables --summary {name}")).stdout.replace(name, "");
    assert_eq!(summary("plain.y"), summary("calls.y"));
    assert_eq!(folder.run("expand plain.y").exits(0).stdout, plain);
}

#[test]
fn what_bison_lacks_is_named_at_its_place() {
    let folder = Folder::new().with("g.y", "%%\ns: 'a'* %weight 2\n | 'b' %not-before 'a' ;\n");
    let outcome = folder.run("expand g.y").exits(1).says("`%weight` has no form in Bison");
    assert_eq!(outcome.says("g.y:2:9").says("g.y:3:8").stdout, "");
}

#[test]
fn a_tree_has_the_items_of_a_list_side_by_side() {
    let folder = Folder::new().with("calls.y", CALLS);
    let input = "NAME ( NAME , async , NAME ) async ( )";
    let tree = folder.pipe(input, "parse calls.y - --tokens").exits(0).stdout;
    let shape: Vec<_> = tree.lines().map(|line| line.split(" (rule").next().unwrap()).collect();
    let expected = "\
program
  call*
    call
      NAME
      '('
      separated_list(',', NAME)
        NAME
        ','
        NAME
          \"async\"
        ','
        NAME
      ')'
      ('!' '!')?
    call
      NAME
        \"async\"
      '('
      separated_list(',', NAME)
      ')'
      ('!' '!')?";
    assert_eq!(shape.join("\n"), expected);
}

#[test]
fn check_finds_the_clash_that_a_soft_keyword_makes() {
    let rules = "%%\ne: NAME | e '(' e ')' %prec '(' | '(' e ')' | \"await\" e ;\n";
    let head = "%token NAME\n%precedence \"await\"\n%precedence '('\n";
    let folder = Folder::new()
        .with("hard.y", format!("{head}{rules}"))
        .with("soft.y", format!("{head}%soft NAME \"await\"\n{rules}"));
    folder.run("check hard.y").exits(0);
    let report = folder.run("check soft.y --format json").exits(1).json();
    let tokens = report["sites"][0]["witness"]["tokens"].as_array().unwrap();
    assert_eq!((tokens.len(), tokens[0].as_str()), (4, Some("\"await\"")));
}
