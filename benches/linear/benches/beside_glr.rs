//! Each parser that takes linear time beside the GLR parser, at two sizes of two inputs: an ordinary
//! one, and one that keeps the GLR parser's forks open. A time is the best of runs made in turns.

use std::time::{Duration, Instant};

use onetree_linear_benches::{Trace, runner};
use onetree_runtime::Errors;

const RUNS: usize = 5;

type Run<'a> = &'a mut dyn FnMut(&str) -> Result<(usize, Trace), Errors>;

fn compare(job: &str, sizes: [usize; 2], input: fn(usize) -> String, mut parsers: [Run; 2]) {
    for size in sizes {
        let (text, mut best) = (input(size), [Duration::MAX; 2]);
        for _ in 0..RUNS {
            let [own, glr] = [0, 1].map(|side| {
                let begun = Instant::now();
                let result = parsers[side](&text).expect("the input is a sentence");
                best[side] = best[side].min(begun.elapsed());
                result
            });
            assert_eq!(own, glr, "{job}");
        }
        let [own, glr] = best.map(|time| time.as_secs_f64() * 1000.0);
        println!("{job:<34}{size:>9}{own:>10.2}{glr:>10.2}{:>15.2}", glr / own);
    }
}

fn main() {
    println!("{:<34}{:>9}{:>10}{:>10}{:>15}", "", "size", "ms", "GLR, ms", "times as fast");
    let short_rules = |count| "name: one two three\n".repeat(count);
    let long_rule = |count| "name:".to_owned() + &" one".repeat(count);
    let parsers: [(_, Run); 2] =
        [("shift-resolve", &mut runner!(shift_resolve)), ("nlalr", &mut runner!(nlalr))];
    let glr = &mut runner!(rules);
    for (name, parser) in parsers {
        compare(&format!("{name}, short rules"), [20_000, 200_000], short_rules, [parser, glr]);
        compare(&format!("{name}, one long rule"), [1000, 4000], long_rule, [parser, glr]);
    }
    let flat = |count| "? test one : two;\n".repeat(count);
    let nested = |depth| "? test ".repeat(depth) + "one" + &" : two".repeat(depth) + ";";
    let (parser, glr) = (&mut runner!(predictive), &mut runner!(branches));
    compare("predictive, flat branches", [20_000, 200_000], flat, [parser, glr]);
    compare("predictive, nested branches", [100, 400], nested, [parser, glr]);
}
