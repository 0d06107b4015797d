//! The front end on programs of our own, and beside `luac`.

mod luac;
mod print;

use example_lua::ast::Arena;

/// A program with its structure spelt out, or the marked text of its first mistake.
fn read(source: &str) -> Result<String, &str> {
    let arena = Arena::default();
    let chunk = example_lua::parse(source, &arena);
    chunk.map(print::block).map_err(|problems| &source[problems[0].span().range()])
}

const PROGRAMS: &[(&str, &str)] = &[
    ("x = a or b and c < d", "x = (a or (b and (c < d)));"),
    ("x = a | b ~ c & d << e .. f", "x = (a | (b ~ (c & (d << (e .. f)))));"),
    ("x = a .. b .. c + d - e * f", "x = (a .. (b .. ((c + d) - (e * f))));"),
    ("x = -a ^ -b ^ c * not d", "x = ((- (a ^ (- (b ^ c)))) * (not d));"),
    ("a = f\n(g).x(1) b = 2", "a = f(g).x(1); b = 2;"),
    ("f()\n(g)() ;(h)()", "f()(g)(); ; (h)();"),
    ("o:m 's' {1; k = 2, [3] = 4,}", "o:m(\"s\")({1, k = 2, [3] = 4});"),
    (r"x = '\65\x41\u{20AC}\z   !' .. [==[\n]]]==]", r#"x = ("AA\xe2\x82\xac!" .. "\\n]]");"#),
    ("--[=[ ]] ]=] x = 0x1e+5 --[ [", "x = (0x1e + 5);"),
    ("do goto l local a ::l:: end", "do goto l; local a; ::l::; end;"),
];

const MISTAKES: &[(&str, &str)] = &[
    ("a = f\n(g).x = 1", "="),
    ("return 1 x = 2", "x"),
    ("x = {,}", ","),
    ("x = 3y = 4", "3y"),
    ("x = [=[ ]]", "[=[ ]]"),
    (r"x = 'a\qb'", r"\q"),
    (r"x = '\256'", r"\2"),
    ("local a <static> = 1", "static"),
    ("local a <const> = 1 function f() a = 2 end", "a"),
    ("local a <close>, b <close>", "b"),
    ("while x do function f() break end end", "break"),
    ("function f() return ... end", "..."),
    ("do ::inner:: end goto inner", "inner"),
    ("goto on local a ::on:: a = 1", "on"),
    ("::twice:: do ::twice:: end", "twice"),
];

#[test]
fn programs_have_the_structure_that_the_manual_gives() {
    for (source, structure) in PROGRAMS {
        assert_eq!(read(source), Ok((*structure).to_owned()));
    }
}

#[test]
fn mistakes_are_refused_at_their_places() {
    for (source, place) in MISTAKES {
        assert_eq!(read(source), Err(*place), "{source}");
    }
}

#[test]
fn no_depth_overflows_the_stack() {
    let sum = format!("x = 1{}", " + 1".repeat(100_000));
    assert!(example_lua::parse(&sum, &Arena::default()).is_ok());
    assert!(read(&format!("{}{}", "do ".repeat(100_000), "end ".repeat(100_000))).is_err());
}

#[test]
fn one_parse_explains_every_slip() {
    let source =
        "local a = f(1, 2\nlocal b = a +\nwhile a do end\nif a == b print(a) end\nprint('done)";
    let problems = example_lua::parse(source, &Arena::default()).map(drop).unwrap_err();
    let expected = [
        "unexpected `local`, expected an operator, `)` or `,`",
        "unexpected `while`, expected an expression",
        "unexpected `print`, expected",
        "this string is never closed",
    ];
    assert_eq!(problems.len(), expected.len(), "{problems:#?}");
    for (problem, start) in problems.iter().zip(expected) {
        assert!(problem.text().starts_with(start), "{problems:#?}");
    }
}
