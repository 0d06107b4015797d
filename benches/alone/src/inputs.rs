//! Seeded inputs.

use fastrand::Rng;

/// A JSON array of small objects, of about this many bytes.
pub fn json(bytes: usize) -> String {
    let mut writer = Writer::new(3000);
    let mut objects = Vec::new();
    let mut length = 0;
    while length < bytes {
        let object = writer.object(0);
        length += object.len() + 2;
        objects.push(object);
    }
    format!("[{}]\n", objects.join(",\n"))
}

/// A C-like program of about this many bytes. One statement in ten is ambiguous, and another forks
/// for a few tokens.
pub fn c_like(bytes: usize) -> String {
    let mut writer = Writer::new(500);
    let mut text = String::new();
    while text.len() < bytes {
        text += &writer.statement(0);
    }
    text
}

/// One C-like statement that has two readings from its first token to its last.
pub fn long_fork(brackets: usize) -> String {
    format!("a {}b{};", "(".repeat(brackets), ")".repeat(brackets))
}

/// `n+n+…+n`.
pub fn sum(operands: usize) -> String {
    vec!["n"; operands].join("+")
}

struct Writer {
    random: Rng,
    words: Vec<String>,
}

impl Writer {
    fn new(vocabulary: usize) -> Self {
        let mut random = Rng::with_seed(1);
        let word = || (0..random.u32(2..=9)).map(|_| random.lowercase()).collect();
        let is_free = |word: &String| !["if", "else", "while", "return", "int"].contains(&&**word);
        let words = std::iter::repeat_with(word).filter(is_free).take(vocabulary).collect();
        Self { random, words }
    }

    fn percent(&mut self) -> u32 {
        self.random.u32(..100)
    }

    fn word(&mut self) -> String {
        self.words[self.random.usize(..self.words.len())].clone()
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.random.usize(..choices.len())]
    }

    fn list(
        &mut self,
        least: u32,
        most: u32,
        separator: &str,
        item: impl Fn(&mut Self) -> String,
    ) -> String {
        let items: Vec<String> = (0..self.random.u32(least..=most)).map(|_| item(self)).collect();
        items.join(separator)
    }

    fn object(&mut self, depth: u32) -> String {
        let member = |this: &mut Self| format!("\"{}\": {}", this.word(), this.value(depth));
        format!("{{{}}}", self.list(1, 7, ", ", member))
    }

    fn value(&mut self, depth: u32) -> String {
        match (self.percent(), self.percent()) {
            (..14, _) if depth < 5 => self.object(depth + 1),
            (..24, _) if depth < 5 => {
                format!("[{}]", self.list(0, 6, ", ", |this| this.value(depth + 1)))
            }
            (_, 0) => format!("\"{}\\n\"", self.list(1, 3, " ", Self::word)),
            (_, ..45) => format!("\"{}\"", self.list(1, 3, " ", Self::word)),
            (_, ..70) => self.random.i32(-1000..=100_000).to_string(),
            (_, ..85) => format!("{:.4}", self.random.f64() * 360.0 - 180.0),
            _ => self.pick(&["true", "false", "null"]).into(),
        }
    }

    fn expression(&mut self, depth: u32) -> String {
        let is_leaf = depth > 3 || self.percent() < 30 + 12 * depth;
        let inner = |this: &mut Self| this.expression(depth + 1);
        match self.percent() {
            ..65 if is_leaf => self.word(),
            _ if is_leaf => self.random.u32(..1000).to_string(),
            ..72 => {
                let operator = self.pick(&["+", "+", "-", "*", "*", "/", "<", "=="]);
                format!("{} {operator} {}", inner(self), inner(self))
            }
            72..82 => format!("({})", inner(self)),
            82..88 => format!("{}{}", self.pick(&["-", "*"]), self.expression(4)),
            _ => format!("{}({})", self.word(), self.list(0, 3, ", ", inner)),
        }
    }

    fn block(&mut self, depth: usize) -> String {
        format!(
            "{{\n{}{}}}",
            self.list(1, 5, "", |this| this.statement(depth + 1)),
            "  ".repeat(depth)
        )
    }

    fn statement(&mut self, depth: usize) -> String {
        let (name, other, value) = (self.word(), self.word(), self.expression(0));
        let statement = match self.percent() {
            ..5 => format!("{name} * {other};"),
            5..10 => format!("{name} ({other});"),
            10..20 => format!("{name}({}, {});", self.expression(1), self.expression(1)),
            20..30 => format!("int {}{name} = {value};", self.pick(&["", "", "*"])),
            30..37 => format!("{name} {other} = {value};"),
            37..42 => format!("return {value};"),
            42..45 if depth < 4 => {
                format!("if ({value}) {} else {}", self.block(depth), self.block(depth))
            }
            45..50 if depth < 4 => format!("if ({value}) {}", self.block(depth)),
            50..54 if depth < 4 => format!("while ({value}) {}", self.block(depth)),
            _ => format!("{name} = {value};"),
        };
        format!("{}{statement}\n", "  ".repeat(depth))
    }
}
