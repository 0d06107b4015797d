//! JSON, for RustyLR.

#![allow(clippy::all, reason = "the macro's code")]

use std::ops::Range;

use onetree_benches::{Arena, Id, JsonToken, NOTHING, leaf};

/// A token and its first byte.
#[derive(Clone, Copy, Debug)]
pub struct Placed(JsonToken, usize);

rusty_lr::lr1! {
    %tokentype Placed;
    %userdata Arena;
    %start Value;
    %token string Placed(JsonToken::String, _);
    %token number Placed(JsonToken::Number, _);
    %token yes Placed(JsonToken::True, _);
    %token no Placed(JsonToken::False, _);
    %token null Placed(JsonToken::Null, _);
    %token left_brace Placed(JsonToken::LeftBrace, _);
    %token right_brace Placed(JsonToken::RightBrace, _);
    %token left_bracket Placed(JsonToken::LeftBracket, _);
    %token right_bracket Placed(JsonToken::RightBracket, _);
    %token comma Placed(JsonToken::Comma, _);
    %token colon Placed(JsonToken::Colon, _);

    Value(Id): Object
        | Array
        | string { data.node(1, leaf(string.1), NOTHING, NOTHING) }
        | number { data.node(2, leaf(number.1), NOTHING, NOTHING) }
        | yes { data.node(3, leaf(yes.1), NOTHING, NOTHING) }
        | no { data.node(4, leaf(no.1), NOTHING, NOTHING) }
        | null { data.node(5, leaf(null.1), NOTHING, NOTHING) };
    Object(Id): left_brace right_brace { data.node(6, NOTHING, NOTHING, NOTHING) }
        | left_brace Members right_brace { data.node(7, Members, NOTHING, NOTHING) };
    Members(Id): Pair | Members comma Pair { data.node(8, Members, Pair, NOTHING) };
    Pair(Id): string colon Value { data.node(9, leaf(string.1), Value, NOTHING) };
    Array(Id): left_bracket right_bracket { data.node(10, NOTHING, NOTHING, NOTHING) }
        | left_bracket Elements right_bracket { data.node(11, Elements, NOTHING, NOTHING) };
    Elements(Id): Value | Elements comma Value { data.node(12, Elements, Value, NOTHING) };
}

/// Parses valid JSON into an arena.
pub fn parse(
    tokens: impl Iterator<Item = (Result<JsonToken, ()>, Range<usize>)>,
    arena: &mut Arena,
) -> Id {
    let mut context = ValueContext::new(std::mem::take(arena));
    for (token, span) in tokens {
        assert!(context.feed(Placed(token.unwrap(), span.start)).is_ok());
    }
    let Ok((root, filled)) = context.accept() else { panic!("the text is cut short") };
    *arena = filled;
    root
}
