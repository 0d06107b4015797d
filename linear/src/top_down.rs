//! The loop of the predictive parser.

use alloc::vec;

use onetree_runtime::internal::LinearAction;
use onetree_runtime::{RuleId, TokenKind};

use crate::derivation::{Derivation, Pass, Stop};

pub(crate) fn run(pass: &mut Pass<'_>, start: u32) -> Result<(), Stop> {
    let (chains, token_count) = (pass.tables.chains(), pass.token_count());
    let (root, mut last) = ([token_count + start], Derivation::HEAD);
    // Each open rule, with the symbols that it still needs.
    let mut stack = vec![(None, root.iter())];
    while let Some((rule, rest)) = stack.last_mut() {
        let next = pass.lookahead().index() as u32;
        match rest.next() {
            Some(&symbol) if symbol >= token_count => {
                let LinearAction::Expand(rule) = pass.action(symbol - token_count, next)? else {
                    unreachable!("the table is top-down")
                };
                stack.push((Some(rule), chains.right_side(RuleId::new(rule as usize)).iter()));
            }
            Some(&symbol) if symbol == next => {
                pass.position += 1;
                last = pass.derivation.insert_after(last, None);
            }
            Some(&symbol) => return Err(Stop::Stuck(vec![TokenKind::new(symbol as usize)])),
            None => {
                if rule.is_some() {
                    last = pass.derivation.insert_after(last, *rule);
                }
                stack.pop();
            }
        }
    }
    match pass.lookahead() {
        TokenKind::END => Ok(()),
        _ => Err(Stop::Stuck(vec![TokenKind::END])),
    }
}
