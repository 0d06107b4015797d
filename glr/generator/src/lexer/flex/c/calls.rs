//! What expressions do to the scanner: flex's own macros, and calls of the file's functions.

use onetree_runtime::scan::Switch;

use super::program::UNKNOWN_CODE;
use super::words::{arguments, enclosed, is_in_capitals, is_name};
use super::{
    Follower, MAX_PATHS, Obstacle, Path, Run, TOO_INVOLVED, Value, borrowed, doubted, giving,
    joined,
};

/// What changes the start state or the match.
const FOLLOWED: [&str; 6] =
    ["BEGIN", "yybegin", "yy_push_state", "yy_pop_state", "yyless", "yymore"];
/// What reads or changes the input behind the rules' back.
const UNFOLLOWED: [&str; 15] = [
    "REJECT",
    "yyreject",
    "input",
    "yyinput",
    "unput",
    "yyunput",
    "yyrestart",
    "yy_set_bol",
    "yy_switch_to_buffer",
    "yypush_buffer_state",
    "yypop_buffer_state",
    "yy_scan_string",
    "yy_scan_bytes",
    "yy_scan_buffer",
    "YY_FLUSH_BUFFER",
];

/// What the names of macros hold that only log or assert.
const REPORTING: [&str; 9] =
    ["ASSERT", "DBG", "DEBUG", "LOG", "PRINT", "PRINTF", "TRACE", "UNUSED", "WARN"];

/// Whether a word is one of flex's that can change the tokens.
pub(super) fn steers(word: &str) -> bool {
    FOLLOWED.contains(&word) || UNFOLLOWED.contains(&word) || word == "yyterminate"
}

/// Whether a word keeps its meaning in flex, however the file defines it.
pub(super) fn is_flex_s(word: &str) -> bool {
    FOLLOWED.contains(&word)
        || UNFOLLOWED.contains(&word)
        || matches!(word, "yytext" | "yyleng" | "YY_NULL" | "EOF")
}

fn never_returns(name: &str) -> bool {
    matches!(name, "throw" | "exit" | "abort" | "longjmp" | "unreachable" | "YY_FATAL_ERROR")
        || is_in_capitals(name) && name.contains("THROW")
}

impl Follower<'_> {
    /// Gives the ways that go on, and those that a macro returns from.
    pub(super) fn expression_statement(
        &mut self,
        code: &[&str],
        live: Vec<Path>,
    ) -> (Vec<Path>, Vec<Run>) {
        let code = code.strip_prefix(&["std", "::"]).unwrap_or(code);
        let is_alone =
            |rest: &[&str]| rest.is_empty() || rest[0] == "(" && enclosed(rest).1.is_empty();
        match code {
            ["yyterminate", ..] => (Vec::new(), giving(live, &Value::EndOfInput)),
            ["goto", ..] => (doubted(live, &Obstacle::Code("goto".into())), Vec::new()),
            [name, ..] if never_returns(name) => (Vec::new(), Vec::new()),
            [name, rest @ ..] if self.is_foreign_macro(name) && is_alone(rest) => {
                let live = self.effects(rest, live);
                match self.wrapped_token(enclosed(rest).0) {
                    Some(token) if name.contains("RET") || name.contains("TOK") => {
                        (Vec::new(), giving(live, &token))
                    }
                    _ => (doubted(live, &Obstacle::Macro((*name).to_owned())), Vec::new()),
                }
            }
            _ => (self.effects(code, live), Vec::new()),
        }
    }

    /// Whether a name looks like a macro of a header, which may hide a `return`.
    fn is_foreign_macro(&self, name: &str) -> bool {
        let only_reports =
            name.split('_').any(|part| REPORTING.contains(&part)) && !name.contains("RET");
        is_in_capitals(name)
            && !only_reports
            && !is_flex_s(name)
            && name != "ECHO"
            && self.program.function(name).is_none()
    }

    /// Follows an expression whose value does not matter.
    pub(super) fn effects(&mut self, code: &[&str], mut live: Vec<Path>) -> Vec<Path> {
        if !self.may_descend(code.len()) {
            return doubted(live, TOO_INVOLVED);
        }
        let branch = code.iter().position(|word| matches!(*word, "?" | "&&" | "||"));
        for (index, &word) in code.iter().enumerate() {
            let after = &code[index + 1..];
            let is_member = index > 0 && matches!(code[index - 1], "." | "->" | "::");
            let is_called = after.first() == Some(&"(");
            let passed_by = branch.filter(|&branch| branch < index).map(|_| live.clone());
            if word == UNKNOWN_CODE {
                live = doubted(live, &Obstacle::RivalMacros);
            } else if !is_name(word) || !is_called && self.is_value(word, after) {
                continue;
            } else if FOLLOWED.contains(&word) {
                let given =
                    if is_called { enclosed(after).0 } else { &after[..after.len().min(1)] };
                live = self.steer(word, arguments(given)[0], live);
            } else if UNFOLLOWED.contains(&word) && (!is_member || word.starts_with("yy")) {
                if word.ends_with("unput") && is_of_the_match(arguments(enclosed(after).0)[0]) {
                    live = switched(live, &[Switch::GiveBack(1)]);
                }
                live = doubted(live, &Obstacle::Code(word.to_owned()));
            } else if let Some(runs) = self.call(word, after, &live) {
                live = joined(Vec::new(), runs.into_iter().map(|run| run.path).collect());
            }
            live = joined(live, passed_by.unwrap_or_default());
        }
        live
    }

    /// Whether a name with no brackets after it only stands for a value.
    fn is_value(&self, word: &str, after: &[&str]) -> bool {
        match word {
            "BEGIN" => !after.first().is_some_and(|it| it.starts_with(char::is_alphanumeric)),
            "REJECT" | "YY_FLUSH_BUFFER" => self.names.constant(word).is_some(),
            _ => true,
        }
    }

    /// Follows a function of the file, if `after` calls it.
    pub(super) fn call(&mut self, name: &str, after: &[&str], live: &[Path]) -> Option<Vec<Run>> {
        let function = self.program.function(name).filter(|_| after.first() == Some(&"("))?;
        if self.calling.iter().any(|caller| caller == name) {
            return None;
        }
        let Some(body) = function.applied(enclosed(after).0, &mut self.fuel) else {
            return Some(giving(doubted(live.to_vec(), TOO_INVOLVED), &Value::Unknown));
        };
        let body = self.expand(&borrowed(&body));
        self.calling.push(name.to_owned());
        let runs = self.body(&borrowed(&body), live.to_vec());
        self.calling.pop();
        Some(runs)
    }

    /// Follows one of flex's macros, with its first argument.
    fn steer(&self, name: &str, mut argument: &[&str], live: Vec<Path>) -> Vec<Path> {
        while argument.first() == Some(&"(") {
            argument = match enclosed(argument) {
                (inside, []) | (["int"], inside) => inside,
                _ => break,
            };
        }
        let mode = match argument {
            ["0"] => Some(0),
            [name] => self.spec.mode(name),
            _ => None,
        };
        let cut = match argument {
            [kept] => decimal(kept).map(Switch::Keep),
            ["yyleng", "-", given] => decimal(given).map(Switch::GiveBack),
            _ => None,
        };
        // A state that is not known is most often the one that was left: `INITIAL`.
        let (switches, is_known) = match name {
            "BEGIN" | "yybegin" => (vec![Switch::Begin(mode.unwrap_or(0))], mode.is_some()),
            "yy_push_state" => (vec![Switch::Push(mode.unwrap_or(0))], mode.is_some()),
            "yy_pop_state" => (vec![Switch::Pop], true),
            "yymore" => (vec![Switch::More], true),
            _ => cut.map_or((Vec::new(), false), |cut| (vec![Switch::KeepNeighbour, cut], true)),
        };
        let live = switched(live, &switches);
        if is_known {
            return live;
        }
        doubted(live, &Obstacle::Code(format!("{name}({})", argument.concat())))
    }
}

/// A leading zero makes a number octal.
fn decimal(word: &str) -> Option<u32> {
    word.parse().ok().filter(|&number: &u32| number < 8 || !word.starts_with('0'))
}

fn switched(mut live: Vec<Path>, switches: &[Switch]) -> Vec<Path> {
    if live.iter().any(|path| path.switches.len() > MAX_PATHS) {
        return doubted(live, TOO_INVOLVED);
    }
    live.iter_mut().for_each(|path| path.switches.extend(switches));
    live
}

/// Whether an expression is what one writes for the last character that was matched.
fn is_of_the_match(code: &[&str]) -> bool {
    matches!(
        code,
        ["*", "yytext"] | ["yytext", "[", "0", "]"] | ["yytext", "[", "yyleng", "-", "1", "]"]
    )
}
