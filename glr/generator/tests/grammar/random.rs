//! Seeded grammars in which many contexts share phrases, so that the LR types differ.

use std::fmt::Write;

use fastrand::Rng;
use onetree_generator::grammar::Grammar;

/// Texts of valid grammars, whose precedence lines use the given directives.
pub(crate) fn grammars(count: usize, directives: &[&str]) -> impl Iterator<Item = String> {
    let texts = (0..).map(|seed| text(&mut Rng::with_seed(seed), directives));
    texts.filter(|text| Grammar::parse(text).is_ok()).take(count)
}

fn text(rng: &mut Rng, directives: &[&str]) -> String {
    let mut tokens = ["'a'", "'b'", "'c'", "'d'", "'e'"][..rng.usize(2..=5)].to_vec();
    let nonterminals = &["s", "t", "u", "v", "w", "x"][..rng.usize(2..=6)];
    let pick = |rng: &mut Rng, from: &[&'static str]| from[rng.usize(..from.len())];
    let mut text = String::new();
    rng.shuffle(&mut tokens);
    for level in tokens.chunks(rng.usize(1..=2)).take(rng.usize(..=5)) {
        writeln!(text, "{} {}", directives[rng.usize(..directives.len())], level.join(" "))
            .unwrap();
    }
    text += "%%\n";
    for name in nonterminals {
        for _ in 0..rng.usize(1..=4) {
            write!(text, "{name}:").unwrap();
            for _ in 0..rng.usize(..=3) {
                let symbol = match rng.u8(..20) {
                    0 => "{}",
                    1..=10 => pick(rng, &tokens),
                    _ => pick(rng, nonterminals),
                };
                write!(text, " {symbol}").unwrap();
            }
            if rng.u8(..4) == 0 {
                write!(text, " %prec {}", pick(rng, &tokens)).unwrap();
            }
            text += " ;\n";
        }
    }
    text
}
