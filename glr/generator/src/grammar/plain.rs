//! The way into the builder for a front end in another crate, whose symbols are numbered already.

use onetree_runtime::{NonterminalId, Span, Symbol};

use super::{Builder, Grammar, Settings};
use crate::Diagnostic;

/// A grammar that declares nothing but weights.
#[derive(Clone, Debug, Default)]
pub struct Plain {
    /// The names and places of the tokens, which are numbered after the predefined ones.
    pub tokens: Vec<(String, Span)>,
    /// The distinct names and the places of the nonterminals, which are numbered after `$accept`.
    pub nonterminals: Vec<(String, Span)>,
    /// The left side, the right side and the weight of each rule.
    pub rules: Vec<(NonterminalId, Vec<Symbol>, i32)>,
    /// The start symbols, the default first.
    pub starts: Vec<NonterminalId>,
}

impl Plain {
    /// The grammar, whose spans index `source`. Its useful rules keep their order.
    pub fn finish(self, source: &str) -> Result<Grammar, Diagnostic> {
        let mut builder = Builder::new(source, Settings::default());
        for (name, span) in &self.tokens {
            builder.add_token(name, *span);
        }
        for (position, (name, span)) in self.nonterminals.iter().enumerate() {
            let id = builder.add_nonterminal(name, *span);
            assert_eq!(id.index(), position + 1, "two nonterminals have one name");
            builder.allow_useless(id);
        }
        for (lhs, rhs, weight) in self.rules {
            let mut rule = builder.new_rule(lhs, builder.nonterminal(lhs).span);
            (rule.rhs, rule.weight) = (rhs, weight);
            builder.add_rule(rule);
        }
        for id in self.starts {
            builder.add_start(id, builder.nonterminal(id).span);
        }
        builder.finish()
    }
}
