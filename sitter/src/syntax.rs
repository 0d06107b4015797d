//! A grammar as tree-sitter's table builder sees it: tokens, and productions of steps.
//!
//! Symbols and productions have the numbers that they have in the lowered [`Grammar`].

use std::sync::Arc;

use onetree_generator::grammar::{Grammar, Plain};
use onetree_generator::{Diagnostic, TokenSet};
use onetree_runtime::{NonterminalId, RuleId, Span, Symbol, TokenKind};

use crate::read::{Dynamic, Expr, Kind, NameId, Names, Rank, Ranked};

/// How many tokens every [`Grammar`] has before those of its file.
pub(crate) const PREDEFINED_TOKENS: usize = TokenKind::UNDEFINED.index() + 1;

/// The first rule of the file.
pub(crate) const START: NonterminalId = NonterminalId::new(1);

#[derive(Clone, Debug)]
pub(crate) struct Syntax {
    pub(crate) names: Arc<Names>,
    /// The external tokens come before the others, as in tree-sitter.
    pub(crate) tokens: Vec<Token>,
    pub(crate) variables: Vec<Variable>,
    pub(crate) productions: Vec<Production>,
    /// How many productions it had with those that no sentence uses.
    pub(crate) written_count: usize,
    /// The extras that are no tokens, which the lexer skips.
    pub(crate) separators: Vec<Expr>,
    pub(crate) extra_tokens: Vec<TokenKind>,
    /// If some extras are rules, the second start symbol, which derives each of them.
    pub(crate) extra_start: Option<NonterminalId>,
    pub(crate) word: Option<TokenKind>,
    pub(crate) reserved: Vec<Vec<TokenKind>>,
    pub(crate) precedences: Vec<Vec<Ranked>>,
    pub(crate) entries: Vec<Entry>,
    /// Each `prec.dynamic` in a rule that is used.
    pub(crate) dynamics: Vec<WrittenDynamic>,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub(crate) name: NameId,
    /// What it is in a tree, unless it is hidden.
    pub(crate) kind: Option<Kind>,
    /// `None` where only an external scanner knows its text.
    pub(crate) pattern: Option<Expr>,
    /// Whether an external scanner may supply it.
    pub(crate) is_external: bool,
    /// The rule that it is, or else the first that uses it.
    pub(crate) rule: NameId,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Variable {
    pub(crate) name: NameId,
    /// What it is in a tree, unless it is hidden.
    pub(crate) kind: Option<Kind>,
    pub(crate) is_repetition: bool,
    pub(crate) is_supertype: bool,
    /// The rule that it is, or for a repetition the first that uses it.
    pub(crate) rule: NameId,
    pub(crate) span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub(crate) lhs: NonterminalId,
    pub(crate) steps: Vec<Step>,
    pub(crate) dynamic: Dynamic,
    /// Where its rule is a choice, the member that it comes from.
    pub(crate) alternative: Option<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Step {
    pub(crate) child: Child,
    /// The precedence just after it. Productions that differ in nothing else build the same node,
    /// so they are one production with several ranks.
    pub(crate) ranks: Vec<Rank>,
    /// An index into [`Syntax::reserved`].
    pub(crate) reserved: usize,
}

/// What a step puts into a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Child {
    pub(crate) symbol: Symbol,
    pub(crate) alias: Option<Kind>,
    pub(crate) field: Option<NameId>,
}

/// A member of `conflicts`.
#[derive(Clone, Debug)]
pub(crate) struct Entry {
    /// Sorted.
    pub(crate) symbols: Vec<Symbol>,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct WrittenDynamic {
    pub(crate) dynamic: Dynamic,
    pub(crate) rule: NameId,
    pub(crate) is_in_token: bool,
    /// Whether a production has it, and not only an equal one that stands elsewhere.
    pub(crate) is_reached: bool,
}

impl Token {
    /// Whether only an external scanner can supply it.
    pub(crate) fn needs_scanner(&self) -> bool {
        self.is_external && self.pattern.is_none()
    }
}

impl Production {
    /// The precedence with which it is reduced; of several, the first.
    pub(crate) fn last_rank(&self) -> Rank {
        self.steps.last().map_or_else(Rank::default, |step| step.ranks[0])
    }

    pub(crate) fn symbols(&self) -> impl DoubleEndedIterator<Item = Symbol> + ExactSizeIterator {
        self.steps.iter().map(|step| step.child.symbol)
    }

    pub(crate) fn nonterminals(&self) -> impl Iterator<Item = NonterminalId> {
        self.symbols().filter_map(nonterminal)
    }
}

pub(crate) fn nonterminal(symbol: Symbol) -> Option<NonterminalId> {
    if let Symbol::Nonterminal(id) = symbol { Some(id) } else { None }
}

impl Syntax {
    pub(crate) fn token(&self, kind: TokenKind) -> &Token {
        &self.tokens[kind.index()]
    }

    pub(crate) fn variable(&self, id: NonterminalId) -> &Variable {
        &self.variables[id.index()]
    }

    pub(crate) fn production(&self, id: RuleId) -> &Production {
        &self.productions[id.index()]
    }

    pub(crate) fn token_kinds(&self) -> impl Iterator<Item = TokenKind> + use<> {
        (0..self.tokens.len()).map(TokenKind::new)
    }

    pub(crate) fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.productions.len()).map(RuleId::new)
    }

    /// The productions of each nonterminal.
    pub(crate) fn rules_by_lhs(&self) -> Vec<Vec<RuleId>> {
        let mut rules = vec![Vec::new(); self.variables.len()];
        self.rule_ids().for_each(|rule| rules[self.production(rule).lhs.index()].push(rule));
        rules
    }

    /// The rule that a production was written in.
    pub(crate) fn owner(&self, id: RuleId) -> NameId {
        self.variable(self.production(id).lhs).rule
    }

    pub(crate) fn no_tokens(&self) -> TokenSet {
        TokenSet::with_capacity(self.tokens.len())
    }

    /// What a symbol is in a tree where it has no alias.
    pub(crate) fn kind(&self, symbol: Symbol) -> Option<Kind> {
        match symbol {
            Symbol::Token(kind) => self.token(kind).kind,
            Symbol::Nonterminal(id) => self.variable(id).kind,
        }
    }

    /// A symbol as tree-sitter's messages write it: `expression` or `'+'`.
    pub(crate) fn label(&self, symbol: Symbol) -> String {
        let name = self.names.get(match symbol {
            Symbol::Token(kind) => self.token(kind).name,
            Symbol::Nonterminal(id) => self.variable(id).name,
        });
        match self.kind(symbol) {
            Some(Kind { is_named: false, .. }) => format!("'{name}'"),
            _ => name.to_owned(),
        }
    }

    pub(crate) fn labels(&self, symbols: impl IntoIterator<Item = Symbol>) -> String {
        symbols.into_iter().map(|symbol| self.label(symbol)).collect::<Vec<_>>().join(" ")
    }

    /// The grammar in Onetree's own model, with a weight for each production.
    pub(crate) fn lower(&self, source: &str, weights: &[i32]) -> Result<Grammar, Diagnostic> {
        let mut taken = hashbrown::HashSet::new();
        let variable = |variable: &Variable| {
            let mut name = self.names.get(variable.name).to_owned();
            while !taken.insert(name.clone()) {
                name.push('\'');
            }
            (name, variable.span)
        };
        let token = |kind| (self.label(Symbol::Token(kind)), self.token(kind).span);
        let written = self.productions.iter().zip(weights).filter(|(it, _)| it.lhs.index() > 0);
        let own = self.token_kinds().filter(|&kind| kind.index() >= PREDEFINED_TOKENS);
        let is_written =
            |&kind: &TokenKind| self.token(kind).is_external || self.token(kind).pattern.is_some();
        let plain = Plain {
            tokens: own.filter(is_written).map(token).collect(),
            nonterminals: self.variables[1..].iter().map(variable).collect(),
            rules: written.map(|(it, &weight)| (it.lhs, it.symbols().collect(), weight)).collect(),
            starts: [START].into_iter().chain(self.extra_start).collect(),
        };
        plain.finish(source)
    }
}
