//! Questions about a grammar that several passes ask.

use fixedbitset::FixedBitSet;
use onetree_runtime::{NonterminalId, RuleId, Symbol, TokenKind};

use super::{Grammar, Origin, Rule, Start};

impl Grammar {
    /// The token with a name, a literal or an alias, written as in the grammar: `ELSE`, `'+'` or
    /// `"water"`.
    pub fn token_named(&self, spelling: &str) -> Option<TokenKind> {
        let key = self.settings.dialect.token_key(spelling);
        self.tokens_by_name.get(&*key).or_else(|| self.tokens_by_name.get(spelling)).copied()
    }

    /// The nonterminal with a name.
    pub fn nonterminal_named(&self, name: &str) -> Option<NonterminalId> {
        self.nonterminals.iter().position(|other| other.name == name).map(NonterminalId::new)
    }

    /// The start symbol with a name.
    #[doc(hidden)]
    pub fn start_named(&self, name: &str) -> Option<&Start> {
        self.starts.iter().find(|start| self.nonterminals[start.nonterminal.index()].name == name)
    }

    /// Whether a token can stand in an input: it is neither predefined nor a selector.
    #[doc(hidden)]
    pub fn is_input_token(&self, kind: TokenKind) -> bool {
        !matches!(self.tokens[kind.index()].origin, Origin::Predefined | Origin::Selector)
    }

    /// Whether a rule is one of `$accept`'s.
    #[doc(hidden)]
    pub fn is_accept_rule(&self, rule: RuleId) -> bool {
        self.rule(rule).origin == Origin::Accept
    }

    /// Whether `%weight` can make one reading heavier than another.
    #[doc(hidden)]
    pub fn has_weights(&self) -> bool {
        self.rules.iter().any(|rule| rule.weight != 0)
    }

    /// The number of useful rules, without `$accept`'s.
    pub fn rule_count(&self) -> usize {
        self.rules.len() - self.starts.len()
    }

    /// A rule as people read it: `exp: exp '+' exp`, or `list: %empty`.
    pub fn rule_text(&self, rule: RuleId) -> String {
        let rule = self.rule(rule);
        let mut text = format!("{}:", self.label(Symbol::Nonterminal(rule.lhs)));
        for &symbol in &rule.rhs {
            text.push(' ');
            text.push_str(self.label(symbol));
        }
        if rule.rhs.is_empty() {
            text.push_str(" %empty");
        }
        text
    }

    /// The nonterminals that derive the empty phrase, by index.
    #[doc(hidden)]
    pub fn nullable(&self) -> FixedBitSet {
        let is_token = |symbol: &Symbol| matches!(symbol, Symbol::Token(_));
        let tokenless = self.rules.iter().filter(|rule| !rule.rhs.iter().any(is_token));
        productive(tokenless, self.nonterminals.len())
    }
}

/// The nonterminals that derive a string of tokens by the given rules. Takes linear time.
pub(crate) fn productive<'a>(
    rules: impl Iterator<Item = &'a Rule>,
    nonterminal_count: usize,
) -> FixedBitSet {
    let mut users = vec![Vec::new(); nonterminal_count];
    let mut waiting = Vec::new();
    let mut ready = Vec::new();
    for (position, rule) in rules.enumerate() {
        let mut missing = 0;
        for symbol in &rule.rhs {
            if let Symbol::Nonterminal(id) = symbol {
                users[id.index()].push(position);
                missing += 1;
            }
        }
        waiting.push((rule.lhs, missing));
        if missing == 0 {
            ready.push(rule.lhs);
        }
    }
    let mut found = FixedBitSet::with_capacity(nonterminal_count);
    while let Some(id) = ready.pop() {
        if found.put(id.index()) {
            continue;
        }
        for &position in &users[id.index()] {
            let (lhs, missing) = &mut waiting[position];
            *missing -= 1;
            if *missing == 0 {
                ready.push(*lhs);
            }
        }
    }
    found
}
