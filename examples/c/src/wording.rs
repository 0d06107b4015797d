//! The words of syntax errors.

use example_support::Wording;

pub(crate) static WORDING: Wording = Wording {
    tables: &crate::grammar::TABLES,
    bad_token,
    landmarks: &[
        ("return", "a statement"),
        ("typedef", "a declaration or a type"),
        ("sizeof", "an expression"),
        ("%", "an operator"),
        ("=", "`=`"),
        (",", "`,`"),
        (":", "`:`"),
        (";", "`;`"),
        (")", "`)`"),
        ("]", "`]`"),
        ("}", "`}`"),
    ],
};

fn bad_token(rest: &str) -> &str {
    match rest.as_bytes() {
        [b'/', b'*', ..] => "this comment is never closed",
        [b'"', ..] => "this string is not closed on its line",
        [b'\'', ..] => "this character constant is empty, or not closed on its line",
        [b'#', ..] => "this is for the preprocessor: run `cc -E` first",
        _ => "no token begins with this character",
    }
}
