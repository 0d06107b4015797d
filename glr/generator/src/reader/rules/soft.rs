//! Soft keywords. Wherever a rule has the token of a `%soft`, it gets a nonterminal of the same
//! name, which is that token or one of its keywords. So `check` sees every clash that they make.

use hashbrown::HashMap;
use indexmap::IndexMap;
use onetree_runtime::{NonterminalId, Span, Symbol, TokenKind};

use crate::Diagnostic;
use crate::grammar::{Builder, Origin, Recipe};
use crate::reader::symbols::FAULTS_WITH_SUGGESTIONS;
use crate::reader::syntax::{File, Name};

#[derive(Default)]
pub(super) struct SoftTokens {
    nonterminals: HashMap<TokenKind, NonterminalId>,
    tokens: HashMap<NonterminalId, TokenKind>,
    /// The rules of those nonterminals, each with its place.
    rules: IndexMap<(NonterminalId, TokenKind), Span>,
}

impl SoftTokens {
    pub(super) fn new(
        file: &File<'_>,
        builder: &mut Builder,
        errors: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut this = Self::default();
        let mut lines = Vec::new();
        for soft in &file.soft_keywords {
            let Some(kind) = input_token(soft.name, builder, errors) else { continue };
            let id = *this.nonterminals.entry(kind).or_insert_with(|| {
                builder.add_made(soft.name.text.to_owned(), Origin::Soft, soft.name.span)
            });
            this.tokens.insert(id, kind);
            this.rules.entry((id, kind)).or_insert(soft.name.span);
            lines.push((id, &soft.keywords));
        }
        for (id, keywords) in lines {
            for &keyword in keywords {
                let Some(kind) = input_token(keyword, builder, errors) else { continue };
                if this.nonterminals.contains_key(&kind) {
                    let message =
                        format!("`{}` has soft keywords, so it cannot be one", keyword.text);
                    errors.push(Diagnostic::error(message).at(keyword.span));
                }
                this.rules.entry((id, kind)).or_insert(keyword.span);
            }
        }
        this
    }

    /// What stands in a rule for a symbol that is written there.
    pub(super) fn widened(&self, symbol: Symbol) -> Symbol {
        let Symbol::Token(kind) = symbol else { return symbol };
        self.nonterminals.get(&kind).map_or(symbol, |&id| Symbol::Nonterminal(id))
    }

    /// The token that was written for a symbol of a rule, if it was a token.
    pub(super) fn token(&self, symbol: Symbol) -> Option<TokenKind> {
        match symbol {
            Symbol::Token(kind) => Some(kind),
            Symbol::Nonterminal(id) => self.tokens.get(&id).copied(),
        }
    }

    /// The rules have no precedence: that of a keyword is meant for its use as a keyword, and would
    /// choose between its two uses in silence.
    pub(super) fn add_rules(&self, builder: &mut Builder) {
        for (&(id, kind), &span) in &self.rules {
            let mut rule = builder.new_rule(id, span);
            rule.rhs.push(Symbol::Token(kind));
            rule.recipe = if self.tokens[&id] == kind { Recipe::Pick(0) } else { Recipe::Keyword };
            builder.add_rule(rule);
        }
    }
}

fn input_token(
    name: Name<'_>,
    builder: &Builder,
    errors: &mut Vec<Diagnostic>,
) -> Option<TokenKind> {
    let text = name.text;
    let error = match builder.symbol_named(text) {
        Some(Symbol::Token(kind)) if kind > TokenKind::UNDEFINED => return Some(kind),
        Some(Symbol::Token(_)) => {
            Diagnostic::error(format!("`{text}` is never a token of an input"))
        }
        Some(Symbol::Nonterminal(_)) => {
            Diagnostic::error(format!("`%soft` takes tokens, and `{text}` is a nonterminal"))
        }
        None => Diagnostic::error(format!("`{text}` is no token of this grammar")).suggest(
            text,
            builder.spellings().take_while(|_| errors.len() < FAULTS_WITH_SUGGESTIONS),
        ),
    };
    errors.push(error.at(name.span));
    None
}
