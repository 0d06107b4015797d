//! Gives each repetition a rule `R: R R | body`. Equal bodies share one.

use std::mem;

use hashbrown::HashMap;
use onetree_runtime::{NonterminalId, Symbol};

use super::symbols::Symbols;
use crate::read::Expr;

pub(super) fn expand(symbols: &mut Symbols) {
    let mut known = HashMap::new();
    for owner in (1..symbols.variables.len()).map(NonterminalId::new) {
        let mut body = mem::take(&mut symbols.bodies[owner.index()]);
        let is_hidden = symbols.variables[owner.index()].kind.is_none();
        let mut expander = Expander { symbols, known: &mut known, owner, count: 0 };
        match body {
            Expr::Repeat(mut content) if is_hidden => {
                expander.replace_within(&mut content);
                symbols.variables[owner.index()].is_repetition = true;
                body = doubling(owner, *content);
            }
            _ => expander.replace_within(&mut body),
        }
        symbols.bodies[owner.index()] = body;
    }
}

fn doubling(id: NonterminalId, content: Expr) -> Expr {
    Expr::choice([Expr::Seq(vec![Expr::Symbol(Symbol::Nonterminal(id)); 2]), content])
}

struct Expander<'a> {
    symbols: &'a mut Symbols,
    known: &'a mut HashMap<Expr, NonterminalId>,
    owner: NonterminalId,
    /// How many repetitions are named after the owner.
    count: usize,
}

impl Expander<'_> {
    fn replace_within(&mut self, expr: &mut Expr) {
        expr.children_mut().iter_mut().for_each(|child| self.replace_within(child));
        let Expr::Repeat(content) = expr else { return };
        let id = *self.known.entry(mem::take(content)).or_insert_with_key(|content| {
            self.count += 1;
            let symbols = &mut *self.symbols;
            let owner = symbols.variables[self.owner.index()].clone();
            let name = format!("{}_repeat{}", symbols.names.get(owner.name), self.count);
            let name = symbols.names.intern(name);
            let body = doubling(NonterminalId::new(symbols.variables.len()), content.clone());
            let id = symbols.add_variable(name, owner.span, None, body);
            let variable = &mut symbols.variables[id.index()];
            (variable.is_repetition, variable.rule) = (true, owner.name);
            id
        });
        *expr = Expr::Symbol(Symbol::Nonterminal(id));
    }
}
