//! The one way to make a [`Grammar`].
//!
//! A front end adds symbols and rules, in the order that they are to be numbered in. The builder
//! notes the [`Origin`] of each, and [`Builder::finish`] does what every dialect has in common.

mod fingerprint;
mod finish;

use hashbrown::{HashMap, HashSet};
use onetree_runtime::{Declarations, Merge, NonterminalId, Span, Symbol, TokenKind};

use super::{Dialect, Expectations, Grammar, Nonterminal, Origin, Recipe, Rule, Settings, Token};
use crate::Diagnostic;

/// The merge functions that need no code of the user's.
const BUILT_IN_MERGES: [(&str, Merge); 2] =
    [("longest_first", Merge::LongestFirst), ("longest_last", Merge::LongestLast)];

/// The predefined tokens, in the order of their [`TokenKind`]s, each with its names.
const PREDEFINED: [&[&str]; 3] = [&["$end", "YYEOF"], &["error", "YYerror"], &["YYUNDEF"]];

/// The left side of the rules that accept.
const ACCEPT: NonterminalId = NonterminalId::new(0);

/// A grammar in the making.
pub(crate) struct Builder {
    /// Its rules are all that were added, useful or not, and nothing refers to them by number yet.
    grammar: Grammar,
    nonterminals_by_name: HashMap<String, NonterminalId>,
    merges: HashMap<String, Merge>,
    midrule_count: usize,
    /// Each start symbol, with the place that makes it one.
    starts: Vec<(NonterminalId, Span)>,
    started: HashSet<NonterminalId>,
    meant_useless: HashSet<NonterminalId>,
}

impl Builder {
    /// A grammar with only its predefined symbols. Every span given later indexes `source`.
    pub(crate) fn new(source: &str, settings: Settings) -> Self {
        let grammar = Grammar {
            tokens: Vec::new(),
            nonterminals: Vec::new(),
            rules: Vec::new(),
            useless_rules: Vec::new(),
            starts: Vec::new(),
            merge_functions: Vec::new(),
            settings,
            warnings: Vec::new(),
            source: source.to_owned(),
            tokens_by_name: HashMap::new(),
        };
        let mut builder = Self {
            grammar,
            nonterminals_by_name: HashMap::new(),
            merges: BUILT_IN_MERGES.map(|(name, merge)| (name.to_owned(), merge)).into(),
            midrule_count: 0,
            starts: Vec::new(),
            started: HashSet::new(),
            meant_useless: HashSet::new(),
        };
        for names in PREDEFINED {
            let kind = builder.push_token(names[0], Origin::Predefined, Span::default());
            // These are no keys of grmtools', so that it has no predefined tokens.
            let keys = names.iter().map(|&name| (name.to_owned(), kind));
            builder.grammar.tokens_by_name.extend(keys);
        }
        builder.push_nonterminal("$accept".to_owned(), Origin::Accept, Span::default());
        builder
    }

    pub(crate) fn dialect(&self) -> Dialect {
        self.grammar.settings.dialect
    }

    pub(crate) fn settings_mut(&mut self) -> &mut Settings {
        &mut self.grammar.settings
    }

    pub(crate) fn warn(&mut self, warning: Diagnostic) {
        self.grammar.warnings.push(warning);
    }

    /// Adds a token that the user wrote.
    pub(crate) fn add_token(&mut self, spelling: &str, span: Span) -> TokenKind {
        let kind = self.push_token(spelling, Origin::Written, span);
        self.name_token(spelling, kind);
        kind
    }

    /// Lets another spelling find a token.
    pub(crate) fn name_token(&mut self, spelling: &str, kind: TokenKind) {
        let key = self.dialect().token_key(spelling).into_owned();
        self.grammar.tokens_by_name.insert(key, kind);
    }

    /// Gives the end of the input the user's name, in place of `YYEOF`.
    pub(crate) fn name_end(&mut self, spelling: &str, span: Span) {
        self.grammar.tokens_by_name.remove("YYEOF");
        if self.token_named(spelling).is_none() {
            self.name_token(spelling, TokenKind::END);
        }
        let end = self.token_mut(TokenKind::END);
        (end.spelling, end.span) = (spelling.to_owned(), span);
    }

    pub(crate) fn token_named(&self, spelling: &str) -> Option<TokenKind> {
        self.grammar.tokens_by_name.get(&*self.dialect().token_key(spelling)).copied()
    }

    pub(crate) fn token(&self, kind: TokenKind) -> &Token {
        &self.grammar.tokens[kind.index()]
    }

    pub(crate) fn token_mut(&mut self, kind: TokenKind) -> &mut Token {
        &mut self.grammar.tokens[kind.index()]
    }

    /// Finds or adds a nonterminal that the user wrote.
    pub(crate) fn add_nonterminal(&mut self, name: &str, span: Span) -> NonterminalId {
        self.nonterminal_named(name).unwrap_or_else(|| {
            let id = self.push_nonterminal(name.to_owned(), Origin::Written, span);
            self.nonterminals_by_name.insert(name.to_owned(), id);
            id
        })
    }

    /// Adds the nonterminal for a mid-rule action. It is to get one empty rule, and one use.
    pub(crate) fn add_midrule(&mut self, span: Span) -> NonterminalId {
        self.midrule_count += 1;
        self.push_nonterminal(format!("$@{}", self.midrule_count), Origin::Midrule, span)
    }

    /// Adds a nonterminal that no name finds.
    pub(crate) fn add_made(&mut self, name: String, origin: Origin, span: Span) -> NonterminalId {
        self.push_nonterminal(name, origin, span)
    }

    /// The nonterminal that the user gave a name.
    pub(crate) fn nonterminal_named(&self, name: &str) -> Option<NonterminalId> {
        self.nonterminals_by_name.get(name).copied()
    }

    pub(crate) fn nonterminal(&self, id: NonterminalId) -> &Nonterminal {
        &self.grammar.nonterminals[id.index()]
    }

    pub(crate) fn nonterminal_mut(&mut self, id: NonterminalId) -> &mut Nonterminal {
        &mut self.grammar.nonterminals[id.index()]
    }

    /// The nonterminal with a name, else the token.
    pub(crate) fn symbol_named(&self, name: &str) -> Option<Symbol> {
        let nonterminal = self.nonterminal_named(name).map(Symbol::Nonterminal);
        nonterminal.or_else(|| self.token_named(name).map(Symbol::Token))
    }

    /// The spelling of every symbol so far.
    pub(crate) fn spellings(&self) -> impl Iterator<Item = &str> {
        let tokens = self.grammar.tokens.iter().map(|token| &*token.spelling);
        tokens.chain(self.grammar.nonterminals.iter().map(|nonterminal| &*nonterminal.name))
    }

    /// Makes a nonterminal a start symbol. With none, that of the first written rule is taken.
    pub(crate) fn add_start(&mut self, id: NonterminalId, span: Span) {
        if self.started.insert(id) {
            self.starts.push((id, span));
        }
    }

    pub(crate) fn has_start(&self) -> bool {
        !self.starts.is_empty()
    }

    /// Spares a nonterminal the warning that it is useless.
    pub(crate) fn allow_useless(&mut self, id: NonterminalId) {
        self.meant_useless.insert(id);
    }

    /// The merge function with a name: a built-in one, or else the user's.
    pub(crate) fn merge_function(&mut self, name: &str) -> Merge {
        let functions = &mut self.grammar.merge_functions;
        *self.merges.entry_ref(name).or_insert_with(|| {
            functions.push(name.to_owned());
            Merge::User(functions.len() as u32 - 1)
        })
    }

    /// An empty rule with the origin of its left side, to fill in and give to [`Self::add_rule`].
    pub(crate) fn new_rule(&self, lhs: NonterminalId, span: Span) -> Rule {
        Rule {
            lhs,
            rhs: Vec::new(),
            origin: self.nonterminal(lhs).origin,
            precedence_token: None,
            declarations: Declarations::default(),
            dprec_span: None,
            merge_span: None,
            prec_span: None,
            weight: 0,
            weight_span: None,
            not_before: Vec::new(),
            not_before_span: None,
            expectations: Expectations::default(),
            action: None,
            recipe: Recipe::First,
            inlined: Vec::new(),
            predicate: None,
            span,
            extent: None,
            fingerprint: 0,
        }
    }

    pub(crate) fn add_rule(&mut self, rule: Rule) {
        debug_assert!(rule.lhs != ACCEPT, "only `finish` adds the rules that accept");
        debug_assert!(
            rule.origin != Origin::Midrule || rule.rhs.is_empty(),
            "an action reads nothing"
        );
        self.grammar.rules.push(rule);
    }

    fn push_token(&mut self, spelling: &str, origin: Origin, span: Span) -> TokenKind {
        self.grammar.tokens.push(Token {
            spelling: spelling.to_owned(),
            origin,
            alias: None,
            literal: None,
            precedence: None,
            value_type: None,
            type_span: span,
            span,
        });
        TokenKind::new(self.grammar.tokens.len() - 1)
    }

    fn push_nonterminal(&mut self, name: String, origin: Origin, span: Span) -> NonterminalId {
        let nonterminals = &mut self.grammar.nonterminals;
        nonterminals.push(Nonterminal {
            name,
            origin,
            rules: Vec::new(),
            value_type: None,
            type_span: span,
            type_arguments: Vec::new(),
            uses: Vec::new(),
            host: None,
            span,
        });
        NonterminalId::new(nonterminals.len() - 1)
    }
}
