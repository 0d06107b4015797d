//! The front end on programs of our own.

use std::process::Command;

use example_sml::ast::{Arena, Dec, Exp, MatchRule, Pat};

fn input(name: &str) -> String {
    format!("{}/../../grammars/sml/inputs/{name}", env!("CARGO_MANIFEST_DIR"))
}

/// An expression with all its brackets.
fn shape(exp: &Exp<'_>) -> String {
    let rules = |rules: &[MatchRule<'_>]| {
        let each = rules.iter().map(|rule| format!("{} => {}", pattern(rule.pat), shape(rule.exp)));
        each.collect::<Vec<_>>().join(" | ")
    };
    match exp {
        Exp::Var(var) => var.name.text.to_owned(),
        Exp::Apply(function, argument) => format!("({} {})", shape(function), shape(argument)),
        Exp::Infix(left, name, right) => {
            format!("({} {} {})", shape(left), name.text, shape(right))
        }
        Exp::Typed(inner, _) => format!("({} : ty)", shape(inner)),
        Exp::Andalso(left, right) => format!("({} andalso {})", shape(left), shape(right)),
        Exp::Orelse(left, right) => format!("({} orelse {})", shape(left), shape(right)),
        Exp::Handle(inner, all) => format!("({} handle {})", shape(inner), rules(all)),
        Exp::Raise(inner) => format!("(raise {})", shape(inner)),
        Exp::If(a, b, c) => format!("(if {} then {} else {})", shape(a), shape(b), shape(c)),
        Exp::Case(inner, all) => format!("(case {} of {})", shape(inner), rules(all)),
        Exp::Fn(all) => format!("(fn {})", rules(all)),
        Exp::Let(_, body) => shape(body[0]),
        other => panic!("{other:?}"),
    }
}

fn pattern(pat: &Pat<'_>) -> String {
    match pat {
        Pat::Var(var) => var.name.text.to_owned(),
        Pat::Tuple(parts) => format!("({}, {})", pattern(parts[0]), pattern(parts[1])),
        Pat::Constructed(name, argument) => format!("({} {})", name.text, pattern(argument)),
        Pat::Infix(left, name, right) => {
            format!("({} {} {})", pattern(left), name.text, pattern(right))
        }
        Pat::Layered(name, _, inner) => format!("({} as {})", name.text, pattern(inner)),
        other => panic!("{other:?}"),
    }
}

/// The last expression or function of a program, or the marked text and message of its mistake.
fn read(source: &str) -> String {
    let arena = Arena::default();
    match example_sml::parse(source, &arena).map(|program| program[program.len() - 1]) {
        Ok(Dec::It(exp)) => shape(exp),
        Ok(Dec::Fun(_, functions)) => {
            let clauses = functions[0].iter().map(|clause| {
                let arguments: Vec<_> = clause.arguments.iter().map(|it| pattern(it)).collect();
                format!("{} {} = {}", clause.name.text, arguments.join(" "), shape(clause.body))
            });
            clauses.collect::<Vec<_>>().join(" | ")
        }
        Ok(other) => panic!("{other:?}"),
        Err(problems) => format!("{}: {}", &source[problems[0].span().range()], problems[0]),
    }
}

#[test]
fn a_clause_may_follow_an_unbracketed_case() {
    assert_eq!(
        read("fun f a = case a of b => b | C c => c | f d = fn e => e | f g = g"),
        "f a = (case a of b => b | (C c) => c) | f d = (fn e => e) | f g = g"
    );
}

#[test]
fn the_innermost_match_takes_every_rule() {
    assert_eq!(
        read("case a of b => b | c => case c of d => d | e => e handle f => f | g => g"),
        "(case a of b => b | c => (case c of d => d | e => (e handle f => f | g => g)))"
    );
    assert_eq!(read("fn a => (fn b => b) | c => c"), "(fn a => (fn b => b) | c => c)");
}

#[test]
fn keywords_bind_as_the_definition_says() {
    assert_eq!(
        read("a orelse b andalso c : t handle d => if e then f else raise g orelse h"),
        "((a orelse (b andalso (c : ty))) handle d => (if e then f else (raise (g orelse h))))"
    );
}

#[test]
fn operators_follow_their_fixities() {
    assert_eq!(read("f a b - c * d - e :: g :: h"), "(((((f a) b) - (c * d)) - e) :: (g :: h))");
    assert_eq!(read("op + a = b"), "((+ a) = b)");
    assert_eq!(read("fn C a :: b as c :: d => a"), "(fn ((C a) :: (b as (c :: d))) => a)");
    assert_eq!(read("infix f fun a f b = a"), "f (a, b) = a");
    assert_eq!(read("infix f fun (a f b) c = a"), "f (a, b) c = a");
}

#[test]
fn a_fixity_ends_with_its_scope() {
    let (infix, nonfix) = ("(a f b)", "((a f) b)");
    assert_eq!(read("let infix f in a f b end"), infix);
    assert_eq!(read("let infix f in a end; a f b"), nonfix);
    assert_eq!(read("local infix f in end; a f b"), nonfix);
    assert_eq!(read("local in infix f end; a f b"), infix);
    assert_eq!(read("structure S = struct infix f end; a f b"), nonfix);
    assert_eq!(read("infix f structure S = F (nonfix f); a f b"), infix);
    // Here the actions wait until the fork at `|` has ended.
    assert_eq!(
        read("fn a => fn b => b | c => let infix f in a f b end | d => a f b"),
        format!("(fn a => (fn b => b | c => {infix} | d => {nonfix}))")
    );
}

#[test]
fn mistakes_are_explained() {
    for (source, expected) in [
        ("val x = 1 +", "+: the infix `+` has no right operand; `op +` needs none"),
        ("infixr 6 ++; a + b ++ c", "++: `+` and `++` have one level but associate differently"),
        ("fun f = 1", "f: expected a function's name and its arguments"),
        ("fun f x :: y = 1", "::: an argument with the infix `::` needs brackets"),
        ("fun f x = x | g x = x", "g: this clause does not define `f`, as the first one does"),
        ("fun f x = x | f x y = x", "f: this clause of `f` has another number of arguments"),
        ("val 1 as x = y", "1: only a variable can stand before `as`"),
        ("val x = if a then b val", "val: unexpected `val`, expected an expression, an operator"),
        ("infix 10 f", "10: a level of precedence is one digit"),
        ("#0 x", "0: a numeric label begins with a digit from 1 to 9"),
        ("val x = 1 (* (* *)", "(*: this comment is never closed"),
        ("val x = \"\\q\"", "\": this string has the unknown escape `\\q`"),
        ("structure S = end", "end: unexpected `end`, expected an identifier, a qualified"),
    ] {
        assert!(read(source).starts_with(expected), "{}", read(source));
    }
}

#[test]
fn depth_overflows_nothing() {
    let source = format!("{}{}", "[a :: ".repeat(200_000), "a]".repeat(200_000));
    assert_eq!(example_sml::parse(&source, &Arena::default()).unwrap().len(), 1);
}

#[test]
fn the_command_exits_0_or_1() {
    let run =
        |name| Command::new(env!("CARGO_BIN_EXE_example-sml")).arg(input(name)).output().unwrap();
    for name in ["tour.sml", "filter.sml"] {
        assert!(run(name).status.success(), "{:?}", run(name));
    }
    let failed = run("../sml.l");
    assert_eq!(failed.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&failed.stderr).contains("sml.l:1:"));
    assert_eq!(run("missing").status.code(), Some(1));
}

#[test]
#[ignore = "needs Poly/ML"]
fn poly_ml_compiles_the_tour_and_rejects_the_filter() {
    let compiles = |name| {
        let mut poly = Command::new("poly");
        poly.arg("--script").arg(input(name)).output().unwrap().status.success()
    };
    assert!(compiles("tour.sml"));
    assert!(!compiles("filter.sml"));
}
