//! Random grammars in EBNF, each with the plain grammar that a textbook would make of it.

use crate::Random;

const HEAD: &str = "%token a b c\n%start S\n";
const TEMPLATES: &str = "%rule pair(X, Y): X Y | Y ;
%rule nest(X): X | b nest(X) c ;
%rule %inline either(X, Y): X | ioption(Y) a ;
";

/// Writes each term twice: in EBNF, and as a fresh nonterminal with right-recursive rules.
struct Twins {
    random: Random,
    plain: String,
    helpers: usize,
    has_soft: bool,
}

impl Twins {
    fn helper(&mut self, alternatives: impl FnOnce(&str) -> String) -> String {
        self.helpers += 1;
        let name = format!("h{}", self.helpers);
        self.plain += &format!("{name}: {} ;\n", alternatives(&name));
        name
    }

    fn term(&mut self, depth: usize) -> (String, String) {
        if depth == 0 || self.random.percent(45) {
            let name = self.random.pick(&["a", "a", "b", "b", "c", "c", "A"]);
            let plain = if name == "a" && self.has_soft { "soft" } else { name };
            return (name.into(), plain.into());
        }
        if self.random.percent(25) {
            let (written, plain) = self.alternatives(depth - 1);
            return (format!("({written})"), self.helper(|_| plain));
        }
        let [(x, plain_x), (y, plain_y)] = [(); 2].map(|()| self.term(depth - 1));
        let (written, shape) = self.random.pick(&[
            ("X?", " | X"),
            ("X*", " | X H"),
            ("X+", "X | X H"),
            ("ioption(X)", " | X"),
            ("separated_nonempty_list(Y, X)", "X | X Y H"),
            ("separated_list(Y, X)", " | X T ; T: | Y X T"),
            ("delimited(Y, X Y, c)", "Y X Y c"),
            ("pair(X, Y)", "X Y | Y"),
            ("nest(X)", "X | b H c"),
            ("either(X, Y)", "X | Z | Y Z"),
        ]);
        let a = if self.has_soft { "soft" } else { "a" };
        let plain = self.helper(|name| {
            let shape = shape.replace('H', name).replace('T', &format!("{name}t")).replace('Z', a);
            shape.replace('X', &plain_x).replace('Y', &plain_y)
        });
        (written.replace('X', &x).replace('Y', &y), plain)
    }

    fn alternatives(&mut self, depth: usize) -> (String, String) {
        let sequence = |this: &mut Self| {
            let length = this.random.pick(&[0, 1, 1, 1, 2, 2, 2, 3]);
            let (written, plain): (Vec<_>, Vec<_>) = (0..length).map(|_| this.term(depth)).unzip();
            (written.join(" "), plain.join(" "))
        };
        let count = 1 + self.random.below(2);
        let (written, plain): (Vec<_>, Vec<_>) = (0..count).map(|_| sequence(self)).unzip();
        (written.join(" | "), plain.join(" | "))
    }
}

/// A random grammar in EBNF, and a plain one with as many trees for each string.
pub fn twins(seed: u64) -> (String, String) {
    let has_soft = seed.is_multiple_of(4);
    let mut twins = Twins { random: Random::new(seed), plain: String::new(), helpers: 0, has_soft };
    let [(s, plain_s), (a, plain_a)] = [(); 2].map(|()| twins.alternatives(2));
    let soft = if has_soft { "%soft a b\n" } else { "" };
    (
        format!("{HEAD}{soft}{TEMPLATES}%%\nS: {s} ;\nA: c | {a} ;\n"),
        format!("{HEAD}%%\nS: {plain_s} ;\nA: c | {plain_a} ;\nsoft: a | b ;\n{}", twins.plain),
    )
}
