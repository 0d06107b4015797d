//! Onetree alone, at two sizes of each workload: equal throughput means flat cost a token.

use std::time::Duration;

use criterion::{BenchmarkId, Criterion, SamplingMode, Throughput};
use logos::Logos;
use onetree_benches::{
    Arena, CToken, JsonToken, c_like, inputs, json, json_kinds, keep, right_list, sums, triples,
};
use onetree_runtime::Parser;

fn scale(
    criterion: &mut Criterion,
    name: &str,
    sizes: [usize; 2],
    input: fn(usize) -> String,
    mut parse: impl FnMut(&str) -> bool,
) {
    let mut group = criterion.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat);
    for size in sizes {
        let text = std::cell::LazyCell::new(|| input(size));
        group.throughput(Throughput::Elements(size as u64));
        group.bench_function(BenchmarkId::from_parameter(size), |bencher| {
            let text: &str = &text;
            bencher.iter(|| assert!(parse(text)));
        });
    }
}

fn main() {
    let brief = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500));
    let criterion = &mut brief.measurement_time(Duration::from_secs(2)).configure_from_args();
    let mut arena = Arena::default();

    let mut parser = json::Parser::new();
    scale(criterion, "json to tree", [10_000_000, 100_000_000], inputs::json, |text| {
        parser.parse(JsonToken::lexer(text).spanned(), arena.cleared()).is_ok()
    });
    let mut parser = Parser::new(&json::TABLES);
    scale(criterion, "json to forest", [10_000_000, 100_000_000], inputs::json, |text| {
        parser.parse(json_kinds(text)).is_ok()
    });

    let mut parser = c_like::Parser::new();
    let mut to_tree =
        |text: &str| parser.parse(CToken::lexer(text).spanned(), arena.cleared()).is_ok();
    scale(criterion, "c-like to tree", [5_000_000, 50_000_000], inputs::c_like, &mut to_tree);
    scale(criterion, "one long fork", [100_000, 1_000_000], inputs::long_fork, &mut to_tree);

    let mut parser = right_list::Parser::new();
    scale(
        criterion,
        "right recursion",
        [1_000_000, 10_000_000],
        |size| "x".repeat(size),
        |text| parser.parse_text(text).is_ok(),
    );
    let mut parser = sums::Parser::with_options(keep());
    scale(criterion, "sums", [100, 200], inputs::sum, |text| parser.parse_text(text).is_ok());
    let mut parser = triples::Parser::with_options(keep());
    scale(
        criterion,
        "triples",
        [200, 400],
        |size| "b".repeat(size),
        |text| parser.parse_text(text).is_ok(),
    );
    criterion.final_summary();
}
