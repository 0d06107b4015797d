//! Finding a lexer, and what the commands do with a guess at one.

use crate::support::Folder;

const LIST: &str = "%token NAME TYPE\n%%\nlist: NAME | list ',' NAME | TYPE ;\n";

#[test]
fn a_lexer_of_another_name_is_pointed_out() {
    let lexer = "%%\n[a-z]+ { yylval = strdup(yytext); return NAME; }\n";
    let folder = Folder::new().with("parser.y", LIST).with("lexer.l", lexer);
    folder.pipe("a,b", "parse parser.y -").exits(1).says("no lexer was found").says("`lexer.l`");
    folder.pipe("a,b", "parse parser.y - --lexer lexer.l").exits(0);
    assert_eq!(folder.pipe("NAME", "parse parser.y -").exits(0).stderr, "");
}

#[test]
fn a_guess_is_a_warning_to_parse_and_an_error_to_generate() {
    let lexer = "%%\n[a-z]+ return is_type(yytext) ? TYPE : NAME;\n";
    let folder = Folder::new().with("g.y", LIST).with("g.l", lexer);
    folder.pipe("a,b", "parse g.y -").exits(0).says("assumed to give NAME").says("g.l:2:8");
    folder.run("generate g.y").exits(2).says("error: this may give TYPE or NAME").says("g.l:2:8");
    folder.run("generate g.y --no-lexer").exits(0);
}
