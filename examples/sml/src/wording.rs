//! The words of syntax errors.

use example_support::Wording;

pub(crate) static WORDING: Wording = Wording {
    tables: &crate::grammar::TABLES,
    bad_token,
    landmarks: &[
        ("fn", "an expression"),
        ("handle", "more of the expression"),
        ("_", "a pattern"),
        ("type variable", "a type"),
        ("fun", "a declaration"),
        ("eqtype", "a specification"),
        ("then", "`then`"),
        ("else", "`else`"),
        ("do", "`do`"),
        ("of", "`of`"),
        ("in", "`in`"),
        ("with", "`with`"),
        ("end", "`end`"),
        ("=>", "`=>`"),
        ("=", "`=`"),
        (",", "`,`"),
        (")", "`)`"),
        ("]", "`]`"),
        ("}", "`}`"),
    ],
};

fn bad_token(rest: &str) -> &str {
    match rest.as_bytes() {
        [b'(', b'*', ..] => "this comment is never closed",
        [b'"', ..] => "this string is not closed on its line, or has an unknown escape",
        _ => "no token begins with this character",
    }
}
