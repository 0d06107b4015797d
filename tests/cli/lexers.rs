//! Finding a lexer, what the commands do with a guess at one, and witnesses as text.

use onetree::{Checker, Loader, Site, Source};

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

#[test]
fn only_a_lexer_that_is_named_can_fail_a_check() {
    let folder = Folder::new().with("g.y", LIST).with("g.l", "%%\n[a-z return NAME;\n");
    folder.run("check g.y").exits(0).says("note: witnesses have no text").says("g.l:2:1");
    folder.run("check g.y --lexer g.l").exits(2).says("no `]` closes this class");
}

/// The first lexer never gives `TYPE` or `HIDDEN`. The second gives `NAME` only inside brackets.
#[test]
fn a_witness_that_has_no_text_is_traded_for_one_that_has() {
    let grammar = "%token TYPE NAME HIDDEN\n%%\ns: e | '[' e ']' ;\n\
        e: e '+' e | TYPE | '(' NAME ')' | e HIDDEN e ;\n";
    let scoped = "%x IN\n%%\n\"[\" { BEGIN(IN); return '['; }\n<IN>[a-z] return NAME;\n\
        <IN>[]+()] return *yytext;\n";
    let language = Loader::new().load(Source::new("g.y", grammar)).unwrap();
    let unaided = Checker::new().check(&language).unwrap();
    for (lexer, text) in
        [("%%\n[a-z] return NAME;\n\" \" ;\n", "(a)+(b)+(c)"), (scoped, "[(a)+(b)+(c)]")]
    {
        let lexer = Loader::new().lexer(&language, &Source::new("g.l", lexer)).unwrap();
        let report = Checker::new().lexer(lexer).check(&language).unwrap();
        let texts: Vec<_> =
            report.sites().map(|it| report.text_of(&it.witness().unwrap())).collect();
        assert_eq!(texts, [Some(text.to_owned()), None, None]);
        let facts = |site: Site<'_>| (site.id(), site.status());
        assert!(report.sites().map(facts).eq(unaided.sites().map(facts)));
    }
}

#[test]
fn a_keyword_that_stands_for_a_name_gives_way_to_one() {
    let words: Vec<_> = (0..20).map(|n| format!("\"word{n}\"")).collect();
    let grammar = format!(
        "%token NAME\n%%\ne: e '+' e | soft | name ;\nsoft: {} ;\nname: NAME ;",
        words.join("|")
    );
    let language = Loader::new().load(Source::new("g.y", grammar)).unwrap();
    let lexer = Source::new("g.l", "%%\n[a-z]+ return NAME;\n\" \" ;\n");
    let checker = Checker::new().lexer(Loader::new().lexer(&language, &lexer).unwrap());
    let report = checker.check(&language).unwrap();
    assert_eq!(report.text_of(report.findings()[0].witness().unwrap()).unwrap(), "a + b + c");
}

#[test]
fn every_format_gives_a_witness_as_text_that_raises_the_alarm() {
    let grammar = "%token LET NAME EQ MINUS NL\n%%\ns: LET NAME NL EQ e ;\ne: e MINUS e | NAME ;";
    let lexer = "%%\nlet return LET;\n[a-z]+ { yylval = strdup(yytext); return NAME; }\n\
        \"=\" return EQ;\n\"-\" return MINUS;\n\\n return NL;\n\" \" ;\n";
    let folder = Folder::new().with("g.y", grammar).with("g.l", lexer);
    let report = folder.run("check g.y --format json").exits(1).json();
    let text = report["sites"][0]["witness"]["text"].as_str().unwrap();
    assert_eq!(report["findings"][0]["witness"]["text"], text);
    folder.pipe(text, "parse g.y -").exits(1).says("ambiguous");

    let (first, second) = text.split_once('\n').unwrap();
    assert_eq!(first, "let a");
    let (start, indent) = (second.find('b').unwrap(), " ".repeat("  = note: input: ".len()));
    let marks = " ".repeat(start) + &"~".repeat(second.len() - start);
    folder.run("check g.y").prints(&format!("input: let a\n{indent}{second}\n{indent}{marks}\n"));
    let marked = format!("{first}\n{}<mark>{}</mark>", &second[..start], &second[start..]);
    folder.run("check g.y --format html").prints(&marked);
    folder.run("check g.y --format sarif").prints(second);
}

#[test]
fn a_witness_with_no_text_is_given_as_tokens_with_the_reason() {
    let grammar = "%token NAME HIDDEN\n%%\ne: e HIDDEN e | NAME ;";
    let folder = Folder::new().with("g.y", grammar).with("g.l", "%%\n[a-z] return NAME;\n");
    let report = folder.run("check g.y --format json").json();
    assert!(report["sites"][0]["witness"].get("text").unwrap().is_null());
    for format in ["human", "html"] {
        let run = folder.run(&format!("check g.y --format {format}"));
        run.prints("NAME HIDDEN NAME HIDDEN NAME").prints("the lexer is not known to give HIDDEN");
    }
}
