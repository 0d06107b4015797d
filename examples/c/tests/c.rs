//! The front end on programs of our own.

use std::process::Command;

use bumpalo::Bump;
use example_c::ast::{Expr, External, Parameter, Stmt};

/// A settled expression with all its brackets. A type is `type`.
fn shape(expr: &Expr<'_>) -> String {
    match expr {
        Expr::Name(name) => name.text.to_owned(),
        Expr::Type(_) => "type".to_owned(),
        Expr::Prefix(operator, operand) => format!("({operator} {})", shape(operand)),
        Expr::Binary(left, operator, right) => {
            format!("({} {operator} {})", shape(left), shape(right))
        }
        Expr::Cast(_, value) => format!("(cast {})", shape(value)),
        Expr::Call(function, arguments) => format!("{}({})", shape(function), shape(arguments[0])),
        Expr::LabelAddress(label) => format!("&&{}", label.text),
        Expr::Merge(merge) => shape(merge.settled().unwrap()),
        other => panic!("{other:?}"),
    }
}

/// What the very last statement is.
fn last(statement: &Stmt<'_>) -> String {
    match statement {
        Stmt::Declaration(_) => "declaration".to_owned(),
        Stmt::Expression(Some(expr)) => shape(expr),
        Stmt::Block(items) => last(items.last().unwrap()),
        Stmt::For(.., body) => last(body),
        Stmt::If(_, yes, no) => {
            format!("if{} {}", if no.is_some() { "-else" } else { "" }, last(yes))
        }
        Stmt::Merge(merge) => last(merge.settled().unwrap()),
        other => panic!("{other:?}"),
    }
}

/// The last statement of a source in which `T` is a type, or else its problems.
fn read(source: &str) -> String {
    let (source, arena) = (format!("typedef int T; {source}"), Bump::new());
    match example_c::parse(&source, &arena) {
        Ok(unit) => match unit.externals.last() {
            Some(External::Function(function)) => last(function.body),
            other => panic!("{other:?}"),
        },
        Err(problems) => {
            let each =
                problems.iter().map(|it| format!("{}: {}", &source[it.span().range()], it.text()));
            each.collect::<Vec<_>>().join("\n")
        }
    }
}

#[test]
fn a_name_decides_each_kind_of_merge() {
    for (statement, as_type, as_value) in [
        ("T * p;", "declaration", "(T * p)"),
        ("T (x);", "declaration", "T(x)"),
        ("(T)-a;", "(cast (- a))", "(T - a)"),
        ("(T)*a;", "(cast (* a))", "(T * a)"),
        ("(T)(a);", "(cast a)", "T(a)"),
        ("(T)&a + b;", "((cast (& a)) + b)", "(T & (a + b))"),
        ("(T)&&a;", "(cast &&a)", "(T && a)"),
        ("a * (T) - b;", "(a * (cast (- b)))", "((a * T) - b)"),
        ("a - (T) - (b) - c;", "((a - (cast (- b))) - c)", "(((a - T) - b) - c)"),
        ("sizeof (T) - a;", "((sizeof type) - a)", "((sizeof T) - a)"),
    ] {
        assert_eq!(read(&format!("void f(void) {{ {statement} }}")), as_type);
        assert_eq!(read(&format!("void f(int T) {{ {statement} }}")), as_value);
    }
}

#[test]
fn a_name_means_what_its_scope_says() {
    let (declares, multiplies) = ("declaration", "(T * p)");
    for (source, expected) in [
        ("void f() { { int T; } T * p; }", declares),
        ("void f() { unsigned T; T * p; }", multiplies),
        ("void f() { T T; T * p; }", multiplies),
        ("void f() { T (T); T * p; }", multiplies),
        ("void f() { int T; { typedef char T; T * p; } }", declares),
        ("void f() { enum { T }; T * p; }", multiplies),
        ("void f() { (enum { T })0; T * p; }", multiplies),
        ("void f() { if (sizeof (enum { T })); T * p; }", declares),
        ("void f() { struct T { int T; }; T: ; T * p; }", declares),
        ("void f() { for (T * T;;) { T * p; } }", multiplies),
        ("void f() { for (int T;;); T * p; }", declares),
        ("void g(int T); void f() { T * p; }", declares),
        ("void g(int T) {} void f() { T * p; }", declares),
        ("int (*f(int T))(int) { T * p; }", multiplies),
        ("int (*f(int a))(int T) { T * p; }", declares),
        ("void f(int (T)) { T * p; }", declares),
        ("void f(int (*T)) { T * p; }", multiplies),
        ("void f(a, p) T a; { a * p; }", "(a * p)"),
    ] {
        assert_eq!(read(source), expected, "{source}");
    }
}

#[test]
fn the_tree_keeps_both_readings() {
    let arena = Bump::new();
    let unit = example_c::parse("void f(int (x)) {}", &arena).unwrap();
    let External::Function(function) = unit.externals[0] else { panic!() };
    let Parameter::Merge(merge) = function.parameters[0] else { panic!() };
    let name = |reading: &Parameter<'_>| match reading {
        Parameter::One(_, declared) => declared.declarator.name().is_some(),
        Parameter::Merge(_) => panic!(),
    };
    assert_eq!(merge.readings.map(name), [false, true]);
    assert!(name(merge.settled().unwrap()));
}

#[test]
fn an_else_belongs_to_the_nearest_if() {
    assert_eq!(read("void f() { if (a) if (b) c; else d; }"), "if if-else c");
}

#[test]
fn mistakes_are_explained() {
    for (source, expected) in [
        ("U x;", "U: `U` does not name a type here"),
        ("int x = T + 1;", "T: `T` names a type here, and a value is expected"),
        ("int x = (a) - T;", "T: `T` names a type here, and a value is expected"),
        ("int x = (static int)1;", "static: `static` cannot be part of a type or a member"),
        ("int *x {}", "*x: only a function can have a body"),
        ("#include <stdio.h>", "#: this is for the preprocessor: run `cc -E` first"),
        ("int x = ;", ";: unexpected `;`, expected an expression or `{`"),
        ("int x = f(1;", ";: unexpected `;`, expected an operator, `)` or `,`"),
        ("int x; /* open", "/*: this comment is never closed"),
    ] {
        assert_eq!(read(source), expected);
    }
}

#[test]
fn one_parse_reports_several_errors() {
    let problems = read("void f() { a = ; b = 1; T * ]; c = 2; }\nvoid g() { return 1 }");
    let marked: Vec<_> = problems.lines().map(|line| &line[..1]).collect();
    assert_eq!(marked, [";", "]", "}"], "{problems}");
}

#[test]
fn deep_and_very_ambiguous_input_is_settled() {
    let nested = format!("int x = {}1{};", "-(".repeat(200_000), ")".repeat(200_000));
    assert_eq!(example_c::parse(&nested, &Bump::new()).unwrap().merges, 0);
    // Each term doubles the number of trees.
    let chain = read(&format!("void f() {{ {}a; }}", "(T) - (b) - ".repeat(30)));
    assert_eq!(chain.matches("(cast (- b))").count(), 30);
}

#[test]
fn the_command_exits_0_or_1() {
    let run = |name| {
        let path = format!("{}/../../grammars/c/inputs/{name}", env!("CARGO_MANIFEST_DIR"));
        Command::new(env!("CARGO_BIN_EXE_example-c")).arg(path).output().unwrap()
    };
    assert!(run("tour.c").status.success(), "{:?}", run("tour.c"));
    assert!(run("merges.c").stdout.ends_with(b"external declarations: 3, merges settled: 4\n"));
    let failed = run("../c.l");
    assert_eq!(failed.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&failed.stderr).contains("c.l:1:1"));
}
