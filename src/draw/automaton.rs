//! An LR automaton in the dot language: a box for each state, red where it has a conflict.

use std::fmt::{self, Display, Formatter};

use onetree_generator::grammar::Grammar;
use onetree_generator::lr::{Conflict, State};
use onetree_runtime::{Symbol, TokenKind};

use super::Look;
use super::dot::Text;
use crate::Language;
use crate::render::{self, clipped};

/// A longer line of a state's box loses its middle.
const LONGEST_LINE: usize = 120;

/// Prints as a `digraph`.
pub(crate) struct AutomatonDot<'a>(pub(crate) &'a Language);

impl Display for AutomatonDot<'_> {
    fn fmt(&self, output: &mut Formatter<'_>) -> fmt::Result {
        let Language { grammar, automaton, .. } = self.0;
        writeln!(output, "digraph automaton {{\n  rankdir=LR;")?;
        writeln!(output, "  node [shape=box, fontname=monospace];\n  edge [fontname=monospace];")?;
        let conflicts = automaton.conflicts();
        let mut by_state = conflicts.chunk_by(|one, next| one.state == next.state).peekable();
        for (number, state) in automaton.states().iter().enumerate() {
            let conflicts = by_state.next_if(|it| it[0].state.index() == number).unwrap_or(&[]);
            write!(output, r#"  s{number} [label="State {number}\n"#)?;
            for line in lines(grammar, state, conflicts) {
                write!(output, r"{}\l", Text(&clipped(&line, LONGEST_LINE)))?;
            }
            let (fill, outline) = Look::Alarm.colours();
            match conflicts {
                [] => writeln!(output, r#""];"#)?,
                _ => {
                    writeln!(output, r#"", style=filled, fillcolor="{fill}", color="{outline}"];"#)?
                }
            }
            for &(symbol, target) in &state.transitions {
                let style = if matches!(symbol, Symbol::Token(_)) { "" } else { ", style=dashed" };
                let (target, label) = (target.index(), Text(grammar.label(symbol)));
                writeln!(output, r#"  s{number} -> s{target} [label="{label}"{style}];"#)?;
            }
        }
        writeln!(output, "}}")
    }
}

fn lines(grammar: &Grammar, state: &State, conflicts: &[Conflict]) -> Vec<String> {
    let label = |kind: TokenKind| grammar.label(Symbol::Token(kind));
    let mut lines: Vec<_> = state.kernel.iter().map(|&item| render::item(grammar, item)).collect();
    for reduction in &state.reductions {
        let tokens: Vec<_> = reduction.lookahead.ones().map(TokenKind::new).map(label).collect();
        if !tokens.is_empty() {
            lines.push(format!("reduce {} on {}", reduction.rule.index(), tokens.join(", ")));
        }
    }
    if !conflicts.is_empty() {
        let tokens: Vec<_> = conflicts.iter().map(|conflict| label(conflict.token)).collect();
        lines.push(format!("conflict on {}", tokens.join(", ")));
    }
    lines
}
