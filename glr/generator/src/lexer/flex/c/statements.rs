//! The control flow of C. Each function takes the ways that reach some code, and gives those that
//! go on after it.

use super::words::{enclosed, is_name, outermost};
use super::{Follower, Obstacle, Path, Run, TOO_INVOLVED, Value, doubted, giving, joined};

/// The ways that leave by a jump.
#[derive(Default)]
struct Jumps {
    returned: Vec<Run>,
    broken: Vec<Path>,
    continued: Vec<Path>,
    /// The ways into the innermost `switch`, and whether it has a `default`.
    switch: (Vec<Path>, bool),
}

impl Follower<'_> {
    /// Follows an action or a function to its ends.
    pub(super) fn body(&mut self, mut code: &[&str], mut live: Vec<Path>) -> Vec<Run> {
        let mut jumps = Jumps::default();
        while !code.is_empty() {
            live = self.statement(&mut code, live, &mut jumps);
        }
        let fallen = joined(joined(jumps.broken, jumps.continued), live);
        jumps.returned.extend(giving(fallen, &Value::Nothing));
        jumps.returned
    }

    /// Takes one statement from the code, or at least one word.
    fn statement(&mut self, code: &mut &[&str], live: Vec<Path>, jumps: &mut Jumps) -> Vec<Path> {
        if !self.may_descend(jumps.returned.len()) {
            *code = &[];
            return doubted(live, TOO_INVOLVED);
        }
        self.depth += 1;
        let live = self.dispatch(code, live, jumps);
        self.depth -= 1;
        live
    }

    fn dispatch(
        &mut self,
        code: &mut &[&str],
        mut live: Vec<Path>,
        jumps: &mut Jumps,
    ) -> Vec<Path> {
        let whole = *code;
        let [first, rest @ ..] = whole else { return live };
        *code = rest;
        match (*first, rest.first().copied()) {
            ("{", _) => {
                let mut inside;
                (inside, *code) = enclosed(whole);
                while !inside.is_empty() {
                    live = self.statement(&mut inside, live, jumps);
                }
                live
            }
            (";" | "}" | "else", _) => live,
            ("if", Some("(")) => self.choice(code, live, jumps),
            ("while" | "for", Some("(")) => {
                let (live, truth) = self.condition(code, live);
                let skipped = if truth == Some(true) { Vec::new() } else { live.clone() };
                let turned = self.looped(code, live.clone(), jumps);
                joined(skipped, repeated(&live, turned))
            }
            ("do", _) => {
                let turned = self.looped(code, live.clone(), jumps);
                let ["while", after @ ..] = *code else { return turned };
                *code = after;
                let (turned, truth) = self.condition(code, turned);
                *code = code.strip_prefix(&[";"]).unwrap_or(code);
                if truth == Some(false) { turned } else { repeated(&live, turned) }
            }
            ("switch", Some("(")) => self.switch(code, live, jumps),
            ("case" | "default", _) => {
                *code = rest.iter().position(|&it| it == ":").map_or(&[], |at| &rest[at + 1..]);
                jumps.switch.1 |= *first == "default";
                joined(live, jumps.switch.0.clone())
            }
            ("try", Some("{")) => {
                let mut after = self.statement(code, live.clone(), jumps);
                while let ["catch", handler @ ..] = *code {
                    *code = enclosed(handler).1;
                    after = joined(after, self.statement(code, live.clone(), jumps));
                }
                after
            }
            ("break" | "YY_BREAK" | "continue", _) => {
                take_expression(code);
                let target =
                    if *first == "continue" { &mut jumps.continued } else { &mut jumps.broken };
                *target = joined(std::mem::take(target), live);
                Vec::new()
            }
            ("return", _) => {
                for run in self.value(take_expression(code), live) {
                    if !jumps.returned.contains(&run) {
                        jumps.returned.push(run);
                    }
                }
                Vec::new()
            }
            (label, Some(":")) if is_name(label) => {
                *code = &rest[1..];
                live
            }
            _ => {
                *code = whole;
                let expression = take_expression(code);
                let (live, returned) = self.expression_statement(expression, live);
                jumps.returned.extend(returned);
                if code.len() == whole.len() {
                    *code = rest;
                } else if whole.get(expression.len()) == Some(&"{") {
                    // A macro that stands for the head of a loop.
                    return joined(live.clone(), self.looped(code, live, jumps));
                }
                live
            }
        }
    }

    /// Takes a condition in brackets, and says whether it holds if it is a constant.
    fn condition(&mut self, code: &mut &[&str], live: Vec<Path>) -> (Vec<Path>, Option<bool>) {
        let (condition, rest) = enclosed(code);
        *code = rest;
        let truth = match condition {
            ["0" | "false"] => Some(false),
            ["1" | "true"] | [";", ";"] => Some(true),
            _ => None,
        };
        (self.effects(condition, live), truth)
    }

    fn choice(&mut self, code: &mut &[&str], mut live: Vec<Path>, jumps: &mut Jumps) -> Vec<Path> {
        let mut after = Vec::new();
        // A ladder of `else if` is not deep.
        loop {
            let truth;
            (live, truth) = self.condition(code, live);
            let taken = if truth == Some(false) { Vec::new() } else { live.clone() };
            after = joined(after, self.statement(code, taken, jumps));
            if truth == Some(true) {
                live.clear();
            }
            match *code {
                ["else", "if", "(", ..] => *code = &code[2..],
                ["else", rest @ ..] => {
                    *code = rest;
                    return joined(after, self.statement(code, live, jumps));
                }
                _ => return joined(after, live),
            }
        }
    }

    /// One turn of a loop. That shows all that more turns could do, but for how often.
    fn looped(&mut self, code: &mut &[&str], live: Vec<Path>, jumps: &mut Jumps) -> Vec<Path> {
        let outer = (std::mem::take(&mut jumps.broken), std::mem::take(&mut jumps.continued));
        let live = self.statement(code, live, jumps);
        let broken = std::mem::replace(&mut jumps.broken, outer.0);
        joined(joined(live, broken), std::mem::replace(&mut jumps.continued, outer.1))
    }

    fn switch(&mut self, code: &mut &[&str], live: Vec<Path>, jumps: &mut Jumps) -> Vec<Path> {
        let live = self.condition(code, live).0;
        let outer_switch = std::mem::replace(&mut jumps.switch, (live, false));
        let outer_broken = std::mem::take(&mut jumps.broken);
        let fallen = self.statement(code, Vec::new(), jumps);
        let after = joined(fallen, std::mem::replace(&mut jumps.broken, outer_broken));
        let (entered, has_default) = std::mem::replace(&mut jumps.switch, outer_switch);
        if has_default { after } else { joined(after, entered) }
    }
}

/// The ways after a loop. If one turn makes a switch, more may make it again.
fn repeated(before: &[Path], after: Vec<Path>) -> Vec<Path> {
    let is_known = |path: &Path| before.iter().any(|it| it.switches == path.switches);
    if after.iter().all(is_known) { after } else { doubted(after, &Obstacle::Loop) }
}

/// Takes an expression and its `;`. A macro may have made that needless.
fn take_expression<'c, 'w>(code: &mut &'c [&'w str]) -> &'c [&'w str] {
    let whole = *code;
    let mut is_call = true;
    let ends = |&(index, word): &(usize, &str)| {
        is_call &= index == 0 || matches!(word, "(" | "{");
        matches!(word, ";" | "}" | "return" | "if" | "else")
            || word == "{" && is_call && index > 0 && whole[index - 1] == ")"
    };
    let end = outermost(whole).find(ends).map_or(whole.len(), |(index, _)| index);
    *code = whole[end..].strip_prefix(&[";"]).unwrap_or(&whole[end..]);
    &whole[..end]
}
