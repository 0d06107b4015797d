//! What parsers allocate. There is one test, since the allocator counts for every thread.

use std::alloc::System;

use logos::Logos;
use onetree_benches::{Arena, CToken, c_like, inputs, json, json_kinds};
use onetree_runtime::Parser;
use stats_alloc::{INSTRUMENTED_SYSTEM, Region, StatsAlloc};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

/// How often some work asks for memory, and how many more bytes are held after it.
fn allocated(work: impl FnOnce()) -> (usize, usize) {
    let region = Region::new(ALLOCATOR);
    work();
    let change = region.change();
    (change.allocations + change.reallocations, change.bytes_allocated - change.bytes_deallocated)
}

/// What a new parser with actions holds after a text, its tree aside.
fn held_by_typed_parser(text: &str) -> usize {
    let mut arena = Arena::default();
    let mut parse = |parser: &mut c_like::Parser| {
        parser.parse(CToken::lexer(text).spanned(), arena.cleared()).unwrap();
    };
    parse(&mut c_like::Parser::new());
    let mut parser = c_like::Parser::new();
    let (_, held) = allocated(|| parse(&mut parser));
    assert_eq!(allocated(|| parse(&mut parser)), (0, 0), "a second parse allocates nothing");
    held
}

#[test]
fn memory_is_flat_and_reused() {
    for bytes in [500_000, 5_000_000] {
        assert!(held_by_typed_parser(&inputs::c_like(bytes)) < 64 * 1024);
    }
    let [short, long] =
        [20_000, 200_000].map(|size| held_by_typed_parser(&inputs::long_fork(size)) / size);
    assert!(long < 2 * short, "{short} and {long} bytes a bracket");

    for bytes in [1_000_000, 1_500_000, 10_000_000] {
        let text = inputs::json(bytes);
        let mut parser = Parser::new(&json::TABLES);
        let mut parse = || assert!(parser.parse(json_kinds(&text)).is_ok());
        let (_, held) = allocated(&mut parse);
        let tokens = json_kinds(&text).count();
        assert!(held <= 48 * tokens, "{held} bytes for {tokens} tokens");
        assert_eq!(allocated(&mut parse), (0, 0));
    }
}
