//! Gives every token and rule its symbol, as `intern_symbols.rs` and `extract_tokens.rs` do.

use std::mem;

use hashbrown::{HashMap, HashSet};
use onetree_generator::Diagnostic;
use onetree_runtime::{NonterminalId, Span, Symbol, TokenKind};

use crate::read::{Definition, Document, Expr, Kind, Marks, Mention, NameId, Names};
use crate::syntax::{PREDEFINED_TOKENS, Token, Variable};

pub(super) struct Symbols {
    pub(super) names: Names,
    pub(super) tokens: Vec<Token>,
    pub(super) variables: Vec<Variable>,
    /// The rule of each variable, with symbols in place of its tokens.
    pub(super) bodies: Vec<Expr>,
    by_name: HashMap<NameId, Symbol>,
    /// The token for each pattern, and how often it is written.
    by_pattern: HashMap<Expr, (TokenKind, usize)>,
}

/// The rules that the start rule or an option leads to. Tree-sitter drops the others unseen.
pub(super) fn used_rules(document: &Document) -> HashSet<NameId> {
    let options = document.extras.iter().chain(document.reserved.values().flatten());
    let mut pending: Vec<_> = document.rules.keys().take(1).copied().collect();
    let mentions = options.flat_map(|option| option.body.mentions()).chain(document.word);
    pending.extend(mentions.map(|mention| mention.name));
    let mut used = HashSet::new();
    while let Some(name) = pending.pop() {
        if let Some(rule) = document.rules.get(&name).filter(|_| used.insert(name)) {
            pending.extend(rule.body.mentions().map(|mention| mention.name));
        }
    }
    used.retain(|name| document.rules.contains_key(name));
    used
}

impl Symbols {
    pub(super) fn new(document: &Document, used: &HashSet<NameId>) -> Result<Self, Diagnostic> {
        let mut symbols = Self {
            names: document.names.clone(),
            tokens: Vec::new(),
            variables: Vec::new(),
            bodies: Vec::new(),
            by_name: HashMap::new(),
            by_pattern: HashMap::new(),
        };
        (0..PREDEFINED_TOKENS).for_each(|_| symbols.add_unwritten_token("EOF"));
        let accept = symbols.names.intern("$accept".to_owned());
        symbols.add_variable(accept, Span::default(), None, Expr::Choice(Vec::new()));
        for external in &document.externals {
            match external.body {
                Expr::Name(Mention { name, place }) if !used.contains(&name) => {
                    symbols.add_external(name, place.0);
                }
                _ => {}
            }
        }

        let rules = document.rules.iter().filter(|(name, _)| used.contains(*name));
        let mut rules: Vec<_> = rules.map(|(&name, rule)| (name, rule.clone())).collect();
        for (name, Definition { body, span }) in &mut rules {
            symbols.extract(body, (*name, *span), &mut 0)?;
        }
        let mut externals = document.externals.clone();
        for Definition { body, span } in &mut externals {
            symbols.extract(body, (rules[0].0, *span), &mut 0)?;
        }
        for (position, (name, rule)) in rules.into_iter().enumerate() {
            let is_supertype = document.supertypes.iter().any(|it| it.name == name);
            symbols.define(name, rule, position == 0, is_supertype)?;
        }
        for external in &externals {
            let kind = symbols.token_of(external, "an external token")?;
            symbols.tokens[kind.index()].is_external = true;
        }
        Ok(symbols)
    }

    /// The symbol that has a name.
    pub(super) fn resolve(&self, mention: Mention) -> Result<Symbol, Diagnostic> {
        self.by_name.get(&mention.name).copied().ok_or_else(|| {
            let name = self.names.get(mention.name);
            let known = self.by_name.keys().map(|&known| self.names.get(known));
            Diagnostic::error(format!("there is no rule `{name}`"))
                .at(mention.place.0)
                .suggest(name, known)
        })
    }

    /// The symbol that an option names or repeats, if there is one.
    pub(super) fn find(&self, expr: &Expr) -> Result<Option<Symbol>, Diagnostic> {
        Ok(match *expr {
            Expr::Name(mention) => Some(self.resolve(mention)?),
            Expr::Symbol(symbol) => Some(symbol),
            _ => self.by_pattern.get(expr).map(|&(kind, _)| Symbol::Token(kind)),
        })
    }

    /// The token that an option must be, to serve as `role`.
    pub(super) fn token_of(&self, rule: &Definition, role: &str) -> Result<TokenKind, Diagnostic> {
        match self.find(&rule.body)? {
            Some(Symbol::Token(kind)) => Ok(kind),
            _ => Err(Diagnostic::error(format!("this is no token, so it cannot be {role}"))
                .at(rule.span)
                .help("a rule is a token if it is one string, pattern or `token()` that no other rule repeats")),
        }
    }

    pub(super) fn add_variable(
        &mut self,
        name: NameId,
        span: Span,
        kind: Option<Kind>,
        body: Expr,
    ) -> NonterminalId {
        let (is_repetition, is_supertype) = (false, false);
        self.variables.push(Variable { name, kind, is_repetition, is_supertype, rule: name, span });
        self.bodies.push(body);
        NonterminalId::new(self.variables.len() - 1)
    }

    /// Adds a token that stands in no text.
    pub(super) fn add_unwritten_token(&mut self, name: &str) {
        let (name, span) = (self.names.intern(name.to_owned()), Span::default());
        let token = Token { name, kind: None, pattern: None, is_external: false, rule: name, span };
        self.tokens.push(token);
    }

    fn add_external(&mut self, name: NameId, span: Span) {
        if !self.by_name.contains_key(&name) {
            self.by_name.insert(name, Symbol::Token(TokenKind::new(self.tokens.len())));
            let kind = self.kind_by_name(name);
            self.tokens.push(Token {
                name,
                kind,
                pattern: None,
                is_external: true,
                rule: name,
                span,
            });
        }
    }

    fn kind_by_name(&self, name: NameId) -> Option<Kind> {
        (!self.names.get(name).starts_with('_')).then_some(Kind { name, is_named: true })
    }

    /// Replaces each token in a rule by its symbol. `unnamed` counts those that are no string.
    fn extract(
        &mut self,
        expr: &mut Expr,
        (rule, span): (NameId, Span),
        unnamed: &mut usize,
    ) -> Result<(), Diagnostic> {
        let only_token = Marks { is_token: true, ..Marks::default() };
        let (text, pattern) = match &*expr {
            Expr::String(_) | Expr::Pattern { .. } => (&*expr, &*expr),
            Expr::Marked(marks, inner) if *marks == only_token => (&**inner, &**inner),
            Expr::Marked(marks, inner) if marks.is_token => (&**inner, &*expr),
            _ => {
                let mut children = expr.children_mut().iter_mut();
                return children.try_for_each(|child| self.extract(child, (rule, span), unnamed));
            }
        };
        if let Some(mention) = pattern.mentions().next() {
            return Err(Diagnostic::error("a token cannot use a rule").at(mention.place.0));
        }
        if !self.by_pattern.contains_key(pattern) {
            let (name, kind) = if let Expr::String(text) = text {
                let name = self.names.intern(text.clone());
                (name, Some(Kind { name, is_named: false }))
            } else {
                *unnamed += 1;
                (self.names.intern(format!("{}_token{unnamed}", self.names.get(rule))), None)
            };
            self.by_pattern.insert(pattern.clone(), (TokenKind::new(self.tokens.len()), 0));
            let pattern = Some(pattern.clone());
            self.tokens.push(Token { name, kind, pattern, is_external: false, rule, span });
        }
        let (kind, uses) = self.by_pattern.get_mut(pattern).expect("it was just added");
        *uses += 1;
        *expr = Expr::Symbol(Symbol::Token(*kind));
        Ok(())
    }

    /// A rule that is one token, which is used nowhere else, becomes that token.
    fn define(
        &mut self,
        name: NameId,
        mut rule: Definition,
        is_start: bool,
        is_supertype: bool,
    ) -> Result<(), Diagnostic> {
        if is_start && self.kind_by_name(name).is_none() {
            return Err(Diagnostic::error("the start rule must be visible")
                .label(rule.span, "a name that begins with `_` is hidden"));
        }
        let kind = self.kind_by_name(name).filter(|_| !is_supertype);
        if let Expr::Symbol(Symbol::Token(only)) = rule.body {
            let token = &mut self.tokens[only.index()];
            let is_alone = token.pattern.as_ref().is_some_and(|it| self.by_pattern[it].1 == 1);
            if !is_start && is_alone && (kind.is_some() || token.kind.is_none()) {
                if is_supertype {
                    return Err(Diagnostic::error("a token cannot be a supertype").at(rule.span));
                }
                (token.name, token.kind) = (name, kind);
                self.by_name.insert(name, Symbol::Token(only));
                return Ok(());
            }
        }
        let id = self.add_variable(name, rule.span, kind, mem::take(&mut rule.body));
        self.variables[id.index()].is_supertype = is_supertype;
        self.by_name.insert(name, Symbol::Nonterminal(id));
        Ok(())
    }
}
