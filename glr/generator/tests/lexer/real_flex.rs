//! Random files, with options, definitions, start states and actions, against flex itself.

use std::fmt::Write;
use std::process::Command;
use std::{env, fs};

use fastrand::Rng;

use super::*;

const ATOMS: &str = r#"a b c B \n @ "ab" "a" "B@" . [ab] [^a] [^\n] [a-c] [@-B] [A-c] [B-b] []a] [^]b]
    [a\-c] [[:upper:]] [[:^lower:]] [[:alpha:]@] [^[:lower:]] [a-c]{-}[b] [^a]{-}[\n] [a]{+}[B]
    [^a]{+}[b] \141 \x62 \$ \^ a^ $a [$^] \@"#;
const BYTES: [&str; 4] = [r"\xc3\xa9", r"[\xc2-\xdf][\x80-\xff]", r"[\200-\377]{2}", r"\xc3."];
const OPTIONS: [&str; 9] = [
    "",
    "",
    "",
    "caseless",
    "CASE-Insensitive",
    "caseless nocaseless",
    "nocaseful",
    "posix-compat",
    "lex-compat",
];
const MODES: [&str; 3] = ["INITIAL", "S", "X"];
/// Prints each token's name and text. Popping an empty stack stays in `INITIAL`.
const DRIVER: &str = r#"
void refill(void) {
  yy_start_stack_ptr = 0;
  yy_push_state(INITIAL);
  yy_start_stack[yy_start_stack_ptr = 0] = INITIAL;
}
int main(int count, char **texts) {
  for (int n = 1; n < count; n++) {
    yy_scan_string(texts[n]);
    BEGIN(INITIAL);
    at_end = 0;
    for (int kind; !at_end && (kind = yylex());) printf(" %c:%s", kind, at_end ? "" : yytext);
    putchar('~');
    yylex_destroy();
  }
}
"#;
const PROLOGUE: &str = "%option noyywrap stack\n%s S\n%x X\n%{\nenum { A = 'A', B, C, YYUNDEF = '?' };\n\
    int at_end;\n#define YY_FATAL_ERROR(message) refill()\nvoid refill(void);\n\
    #define GIVE(kind) return kind\n%}\n";

struct Writer {
    random: Rng,
    is_posix: bool,
    has_bytes: bool,
    /// Whether it uses `yymore`, after which `yyless` could make flex loop.
    grows: bool,
    definitions: usize,
}

impl Writer {
    fn pick<'a>(&mut self, choices: &[&'a str]) -> &'a str {
        choices[self.random.usize(..choices.len())]
    }

    /// A pattern that never matches the empty text, on which flex would loop.
    fn pattern(&mut self, depth: u32) -> String {
        let deeper = depth.saturating_sub(1);
        match if depth == 0 { 0 } else { self.random.u8(..12) } {
            0..=2 if self.has_bytes && self.random.bool() => self.pick(&BYTES).to_owned(),
            0..=2 => {
                let atoms: Vec<_> = ATOMS.split_whitespace().collect();
                // A token may not end inside a character.
                let is_narrow = |atom: &&str| !self.has_bytes || !atom.contains(['.', '^']);
                let atoms: Vec<_> = atoms.into_iter().filter(is_narrow).collect();
                self.pick(&atoms).to_owned()
            }
            3..=4 => self.pattern(deeper) + &self.pattern(deeper),
            5 => format!("{}|{}", self.pattern(deeper), self.pattern(deeper)),
            6 => format!("({}){}", self.pattern(deeper), self.pick(&["+", "{2}", "{1,2}", "{2,}"])),
            7 => format!("{}({}){}", self.pattern(0), self.pattern(deeper), self.pick(&["*", "?"])),
            8 if self.definitions > 0 => {
                format!("{{D{}}}{}", self.random.usize(..self.definitions), self.pick(&["", "+"]))
            }
            9 if !self.is_posix => {
                let flags = self.pick(&["i:", "-i:", "s:", "is:", "i-s:"]);
                format!("(?{flags}{})", self.pattern(deeper))
            }
            10 if !self.is_posix => {
                self.pick(&["(?x: a /* | */ b + | c )", "a(?# c )+"]).to_owned()
            }
            _ => self.pattern(deeper),
        }
    }

    fn action(&mut self) -> String {
        let mode = self.pick(&MODES);
        let switch = match self.random.u8(..14) {
            0 => format!("BEGIN({mode});"),
            1 => format!("yy_push_state({mode});"),
            2 => "yy_pop_state();".to_owned(),
            3 => format!("yy_pop_state(); yy_push_state({mode}); BEGIN {};", self.pick(&MODES)),
            4 | 5 if !self.has_bytes && !self.grows => "yyless(1);".to_owned(),
            6 if self.grows => "yymore();".to_owned(),
            _ => String::new(),
        };
        let end = self.pick(&["return A;", "return (B);", "GIVE(C);", "return C;", "", "break;"]);
        if self.random.u8(..60) == 0 { "return 0;".into() } else { format!("{{ {switch} {end} }}") }
    }

    fn rule(&mut self) -> String {
        let modes = self.pick(&["", "", "", "", "<S>", "<X>", "<*>", "<INITIAL,X>"]);
        let start = self.pick(&["", "", "", "", "", "", "^"]);
        let pattern = self.pattern(3);
        let context = match self.random.u8(..8) {
            0 => "$".to_owned(),
            1 => format!("/{}", self.pattern(1)),
            _ => String::new(),
        };
        let action = if self.random.u8(..8) == 0 { "|".into() } else { self.action() };
        let rule = format!("{start}{pattern}{context}  {action}\n");
        if !modes.is_empty() && self.random.u8(..4) == 0 && action != "|" {
            return format!("{modes}{{\n  {rule}}}\n");
        }
        format!("{modes}{rule}")
    }

    fn file(seed: u64) -> (String, Vec<String>) {
        let mut random = Rng::with_seed(seed);
        let option = OPTIONS[random.usize(..OPTIONS.len())];
        let (is_posix, has_bytes) = (option.ends_with("compat"), random.u8(..5) == 0);
        let mut writer = Self { grows: random.bool(), random, is_posix, has_bytes, definitions: 0 };
        let mut file = format!("{PROLOGUE}%option 8bit {option}\n");
        for number in 0..writer.random.usize(..4) {
            writeln!(file, "D{number}  {}", writer.pattern(2)).unwrap();
            writer.definitions += 1;
        }
        file += "%%\n";
        (0..writer.random.u8(3..10)).for_each(|_| file += &writer.rule());
        let any = if has_bytes { r"\xc3\xa9|" } else { "" };
        writeln!(file, "<*>{any}.|\\n  return YYUNDEF;").unwrap();
        writeln!(file, "{}<<EOF>>  {{ at_end = 1; return B; }}", writer.pick(&["", "<X>", "<S>"]))
            .unwrap();
        let letters = ["a", "a", "b", "b", "c", "A", "B", "@", "\n", "$", "^", "]", "é"];
        let letters = &letters[..letters.len() - usize::from(!has_bytes)];
        let mut text = |length| (0..length).map(|_| writer.pick(letters)).collect();
        (file + "%%" + DRIVER, (0..60).map(|number| text(1 + number / 2)).collect())
    }
}

#[test]
#[ignore = "needs flex and a C compiler"]
fn random_files_give_the_tokens_that_flex_gives() {
    let (grammar, folder) = (grammar("A B C"), tempfile::tempdir().unwrap());
    let samples = env::var("ONETREE_SAMPLES").map_or(150, |count| count.parse().unwrap());
    let mut compared = 0;
    for seed in 0..samples {
        let (file, texts) = Writer::file(seed);
        fs::write(folder.path().join("lexer.l"), &file).unwrap();
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"flex lexer.l && cc -w lex.yy.c && timeout 10 ./a.out "$@""#, "sh"]);
        let output = shell.args(&texts).current_dir(&folder).output().unwrap();
        // flex refuses a few, and says where it knows that it gets the context wrong.
        if !output.status.success() || String::from_utf8_lossy(&output.stderr).contains("dangerous")
        {
            continue;
        }
        let lexer = Lexer::parse(&grammar, &file).unwrap_or_else(|error| panic!("{file}{error:?}"));
        assert_eq!(lexer.assumptions(), [], "{file}");
        for (text, theirs) in texts.iter().zip(String::from_utf8_lossy(&output.stdout).split('~')) {
            let ours = show(&grammar, text, lexer.scan(text));
            assert_eq!(
                ours,
                theirs.strip_prefix(' ').unwrap_or(theirs),
                "seed {seed}: {file}{text:?}"
            );
        }
        compared += 1;
    }
    assert!(compared * 4 > samples * 3, "flex ran only {compared} files");
}
