//! Witnesses as source text.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use onetree_checker::Lexicon;
use onetree_generator::grammar::Grammar;
use onetree_generator::lexer::{self, Speller, Spelling};
use onetree_runtime::{Symbol, TokenKind};

use crate::{Lexer, Report};

/// Where the texts of a check come from.
#[derive(Clone, Default)]
pub(crate) enum TextSource {
    /// No file: literals, aliases and names stand for themselves, as `onetree parse` reads them.
    #[default]
    Grammar,
    Lexer(Arc<Lexer>),
    /// A lexer exists and was not understood, so no text can be promised.
    Unreadable,
}

/// Why some tokens have no text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum NoText {
    UnreadableLexer,
    NeverGiven(TokenKind),
    /// Each token can be given, but no way was found to give them in this order.
    Order,
}

#[derive(Default)]
pub(crate) struct Texts {
    source: TextSource,
    /// Made when it is first needed, since most checks have no witness.
    speller: OnceLock<Option<Arc<SharedSpeller>>>,
}

struct SharedSpeller(Mutex<Speller>);

impl Texts {
    pub(super) fn new(source: TextSource) -> Self {
        Self { source, speller: OnceLock::new() }
    }

    pub(crate) fn has_lexer(&self) -> bool {
        matches!(self.source, TextSource::Lexer(_))
    }

    /// What the search for witnesses must know of the lexer's file, if there is one.
    pub(super) fn lexicon(&self, grammar: &Grammar) -> Option<Arc<dyn Lexicon>> {
        let speller = self.has_lexer().then(|| self.speller(grammar)).flatten();
        speller.map(|speller| Arc::clone(speller) as _)
    }

    fn speller(&self, grammar: &Grammar) -> Option<&Arc<SharedSpeller>> {
        let make = || {
            let speller = match &self.source {
                TextSource::Grammar => {
                    Speller::new(&lexer::Lexer::implicit(grammar).ok()?, grammar)
                }
                TextSource::Lexer(lexer) => Speller::new(&lexer.0, grammar),
                TextSource::Unreadable => return None,
            };
            Some(Arc::new(SharedSpeller(Mutex::new(speller))))
        };
        self.speller.get_or_init(make).as_ref()
    }
}

impl SharedSpeller {
    fn with<T>(&self, work: impl FnOnce(&mut Speller) -> T) -> T {
        work(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl Lexicon for SharedSpeller {
    fn can_give(&self, token: TokenKind) -> bool {
        self.with(|speller| speller.can_give(token))
    }

    fn name(&self) -> Option<TokenKind> {
        self.with(|speller| speller.name())
    }

    fn can_write(&self, tokens: &[TokenKind]) -> bool {
        self.with(|speller| speller.spell(tokens)).is_some()
    }
}

impl Report<'_> {
    /// Source text that the [lexer](crate::Checker::lexer) cuts into the tokens of a witness, if
    /// one is found. With no lexer, literals, aliases and names stand for themselves.
    pub fn text_of(&self, witness: &[impl AsRef<str>]) -> Option<String> {
        let is_meant =
            |own: &[String]| own.iter().map(String::as_str).eq(witness.iter().map(AsRef::as_ref));
        let mut shown = self.all_findings().filter(|it| it.witness().is_some_and(is_meant));
        if let Some(text) = shown.find_map(|finding| finding.exhibit.as_ref()?.text()) {
            return Some(text.to_owned());
        }
        let kind = |spelling: &_| self.language.grammar.token_named(AsRef::as_ref(spelling));
        let tokens: Vec<_> = witness.iter().map(kind).collect::<Option<_>>()?;
        self.spell(&tokens).ok().map(|spelling| spelling.text)
    }

    /// The text of some tokens, with the bytes of each.
    pub(crate) fn spell(&self, tokens: &[TokenKind]) -> Result<Spelling, NoText> {
        let speller = self.texts.speller(&self.language.grammar).ok_or(NoText::UnreadableLexer)?;
        if let Some(&token) = tokens.iter().find(|&&token| !speller.can_give(token)) {
            return Err(NoText::NeverGiven(token));
        }
        speller.with(|speller| speller.spell(tokens)).ok_or(NoText::Order)
    }
}

impl NoText {
    /// The reason, as a clause.
    pub(crate) fn reason(self, grammar: &Grammar) -> String {
        match self {
            Self::UnreadableLexer => "the lexer was not understood".to_owned(),
            Self::NeverGiven(token) => {
                format!("the lexer is not known to give {}", grammar.spelling(Symbol::Token(token)))
            }
            Self::Order => "no text was found that gives the tokens in this order".to_owned(),
        }
    }
}
