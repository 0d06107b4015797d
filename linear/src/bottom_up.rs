//! The loop of the shift-resolve and noncanonical LALR parsers, whose input can hold nonterminals.

use alloc::vec;
use alloc::vec::Vec;

use onetree_runtime::internal::LinearAction;

use crate::derivation::{Derivation, NodeId, Pass, Stop};

#[derive(Clone, Copy)]
struct Phrase {
    symbol: u32,
    /// Its root, which is the last of its nodes.
    node: NodeId,
}

pub(crate) fn run(pass: &mut Pass<'_>, first_state: u32) -> Result<(), Stop> {
    let (shapes, token_count) = (&pass.tables.data().shapes[..], pass.token_count());
    let mut stack = vec![(Phrase { symbol: 0, node: Derivation::HEAD }, first_state)];
    // What stands before the tokens that are left, the nearest last.
    let mut input: Vec<Phrase> = Vec::new();
    loop {
        let (top, state) = stack[stack.len() - 1];
        let symbol = input.last().map_or_else(|| pass.lookahead().index() as u32, |it| it.symbol);
        match pass.action(state, symbol)? {
            LinearAction::Shift(target) => {
                let phrase = input.pop().unwrap_or_else(|| {
                    pass.position += 1;
                    Phrase { symbol, node: pass.derivation.insert_after(top.node, None) }
                });
                stack.push((phrase, target));
            }
            LinearAction::Resolve(rule, pushback) => {
                for _ in 0..pushback {
                    input.extend(stack.pop().map(|(phrase, _)| phrase));
                }
                let node = pass.derivation.insert_after(stack[stack.len() - 1].0.node, Some(rule));
                let [lhs, length] = shapes[rule as usize];
                stack.truncate(stack.len() - length as usize);
                input.push(Phrase { symbol: token_count + lhs, node });
            }
            LinearAction::Accept => return Ok(()),
            LinearAction::Expand(_) => unreachable!("the table is bottom-up"),
        }
    }
}
