//! Parse tables as flat data, either built at run time or compiled in.

mod declaration;
mod linear;
mod rows;
mod units;

use alloc::borrow::Cow;
use alloc::sync::Arc;
use core::fmt;
use core::num::NonZeroU32;

pub use declaration::{Declarations, Handling, Merge};
pub use linear::{LinearAction, LinearTable};
pub(crate) use rows::Cell;
pub use rows::{Action, Rows};
pub use units::UnitChains;

use crate::{NonterminalId, RuleId, SiteId, StateId, Symbol, TokenKind};

/// The layout of the tables that are written today, and the contract with generated code. Format 1
/// has no [`UnitChains`].
pub const TABLE_FORMAT: u32 = 2;

/// Refuses generated code that was written for a later [`TABLE_FORMAT`].
#[doc(hidden)]
#[macro_export]
macro_rules! table_format {
    (1) => {};
    (2) => {};
    ($other:literal) => {
        ::core::compile_error!(::core::concat!(
            "this parser was generated with table format ",
            $other,
            ", but this onetree-runtime reads formats 1 and 2: generate it again with the same version of onetree"
        ));
    };
}

/// Everything that a parser needs to know about a grammar. Clones share the data, also between
/// threads.
///
/// ```
/// # use onetree::{Loader, Source, runtime::Symbol};
/// # let language = Loader::new().load(Source::new("", "%token N %% sum: N | sum '+' N ;"))?;
/// # let lexer = Loader::new().lexer(&language, &Source::new("", "%%\n[0-9]+ \"N\""))?;
/// # let tables = language.tables();
/// let (kind, _) = lexer.scan("+").next().unwrap();
/// assert_eq!(tables.spelling(Symbol::Token(kind)), "'+'");
/// assert_eq!(tables.token_named("'+'"), Some(kind));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Tables(Storage);

#[derive(Clone)]
enum Storage {
    Static(&'static TableData, &'static UnitChains),
    Shared(Arc<(TableData, UnitChains)>),
}

/// The arrays behind [`Tables`]. Code of format 1 names each field, so none can be added.
#[derive(Clone)]
pub struct TableData {
    /// For each state: the offsets of its rows in `actions` and `gotos`, its default action, and
    /// the code of the symbol that leads to it. Only an empty row of actions has offset 0.
    pub states: Cow<'static, [[u32; 4]]>,
    /// For a small grammar, in place of `actions` and `gotos`: a cell for each state and symbol code.
    pub dense: Cow<'static, [u16]>,
    /// The logarithm of the length of a row of `dense`.
    pub row_bits: u32,
    /// The token that a cell is for, and its action.
    pub actions: Cow<'static, [[u32; 2]]>,
    /// Target states.
    pub gotos: Cow<'static, [u32]>,
    /// Lists of actions, each after its length and a number that is no longer read.
    /// With [`RuleData::WEIGHED`], the bits of each rule's `%weight` come last.
    pub forks: Cow<'static, [u32]>,
    /// For each rule: its left side and its length.
    pub shapes: Cow<'static, [[u32; 2]]>,
    /// For each rule: what only forks and reports need.
    pub rules: Cow<'static, [RuleData]>,
    /// For each start symbol: its initial state and its nonterminal.
    pub starts: Cow<'static, [[u32; 2]]>,
    /// The spellings of all symbols by code, the labels of the tokens, then the text of each rule.
    pub text: Cow<'static, str>,
    /// Where each piece of `text` starts, and where the last ends.
    pub text_offsets: Cow<'static, [u32]>,
    /// How many tokens there are. A symbol's code is its index, plus this for a nonterminal.
    pub token_count: u32,
    /// How many nonterminals there are.
    pub nonterminal_count: u32,
}

/// A rule's fingerprint, line, `%dprec` rank or 0, merge code and flags. It is a tuple because
/// generated code writes thousands of them.
#[derive(Clone, Copy, Debug)]
pub struct RuleData(pub u64, pub u32, pub u32, pub u32, pub u8);

impl RuleData {
    /// The flag of a rule whose left side can derive itself.
    pub const CYCLIC: u8 = 1;
    /// The flag of a rule that is part of [`UnitChains`].
    pub const CHAINED: u8 = 4;
    /// The flag of a rule with a `%?{}`.
    pub const GUARDED: u8 = 2;
    /// The flag of rule 0 in a grammar that has a `%weight`.
    pub const WEIGHED: u8 = 8;

    /// Encodes a rule.
    pub fn new(fingerprint: u64, line: u32, declarations: Declarations, flags: u8) -> Self {
        let merge = match declarations.merge {
            None => 0,
            Some(Merge::LongestFirst) => 1,
            Some(Merge::LongestLast) => 2,
            Some(Merge::User(function)) => 3 + function,
        };
        Self(fingerprint, line, declarations.dprec.map_or(0, NonZeroU32::get), merge, flags)
    }

    fn fingerprint(self) -> u64 {
        self.0
    }

    fn line(self) -> usize {
        self.1 as usize
    }

    fn flags(self) -> u8 {
        self.4
    }
}

impl TableData {
    pub(crate) fn fork(&self, offset: u32) -> impl Iterator<Item = Action> {
        let list = &self.forks[offset as usize..];
        list[2..][..list[0] as usize].iter().map(|&bits| Action::decode(bits))
    }

    /// The state after shifting `error`, where that is possible.
    pub(crate) fn error_target(&self, state: StateId) -> Option<StateId> {
        let target = |action| if let Action::Shift(target) = action { Some(target) } else { None };
        match self.rows().action(state, TokenKind::ERROR) {
            Action::Fork(offset) => self.fork(offset).find_map(target),
            action => target(action),
        }
    }

    /// Whether a phrase of this nonterminal can begin in a state. Packed rows lie over each other, but
    /// at different offsets, so a cell of another row leads over another symbol.
    pub(crate) fn has_goto(&self, state: StateId, id: NonterminalId) -> bool {
        let cell = self.states[state.index()][1] as usize + id.index();
        (!self.dense.is_empty() || cell < self.gotos.len())
            && self.symbol_before(self.rows().goto(state, id)) == Symbol::Nonterminal(id)
    }

    /// The symbol that leads to a state.
    pub(crate) fn symbol_before(&self, state: StateId) -> Symbol {
        self.symbol(self.states[state.index()][3])
    }

    /// The symbol with a code.
    pub(crate) fn symbol(&self, code: u32) -> Symbol {
        match code.checked_sub(self.token_count) {
            Some(index) => Symbol::Nonterminal(NonterminalId::new(index as usize)),
            None => Symbol::Token(TokenKind::new(code as usize)),
        }
    }

    pub(crate) fn code(&self, symbol: Symbol) -> u32 {
        match symbol {
            Symbol::Token(kind) => kind.index() as u32,
            Symbol::Nonterminal(id) => self.token_count + id.index() as u32,
        }
    }

    pub(crate) fn declarations(&self, rule: RuleId) -> Declarations {
        let RuleData(_, _, rank, merge, _) = self.rules[rule.index()];
        let merge = match merge {
            0 => None,
            1 => Some(Merge::LongestFirst),
            2 => Some(Merge::LongestLast),
            _ => Some(Merge::User(merge - 3)),
        };
        Declarations { dprec: NonZeroU32::new(rank), merge }
    }

    #[inline]
    pub(crate) fn has_weights(&self) -> bool {
        self.has_flag(RuleId::new(0), RuleData::WEIGHED)
    }

    /// A rule's `%weight`, in a grammar that has some.
    pub(crate) fn weight(&self, rule: RuleId) -> i32 {
        self.forks[self.forks.len() - self.rules.len() + rule.index()].cast_signed()
    }

    pub(crate) fn has_cycles(&self) -> bool {
        self.rules.iter().any(|rule| rule.flags() & RuleData::CYCLIC != 0)
    }

    #[inline]
    pub(crate) fn has_flag(&self, rule: RuleId, flag: u8) -> bool {
        self.rules[rule.index()].flags() & flag != 0
    }

    fn piece(&self, index: usize) -> &str {
        &self.text[self.text_offsets[index] as usize..self.text_offsets[index + 1] as usize]
    }

    fn symbol_count(&self) -> usize {
        (self.token_count + self.nonterminal_count) as usize
    }
}

impl Tables {
    #[doc(hidden)]
    pub const fn from_static(data: &'static TableData) -> Self {
        Self::from_static_parts(data, &units::NO_CHAINS)
    }

    #[doc(hidden)]
    pub const fn from_static_parts(data: &'static TableData, chains: &'static UnitChains) -> Self {
        Self(Storage::Static(data, chains))
    }

    #[doc(hidden)]
    pub fn from_parts(data: TableData, chains: UnitChains) -> Self {
        Self(Storage::Shared(Arc::new((data, chains))))
    }

    #[doc(hidden)]
    #[inline]
    pub fn data(&self) -> &TableData {
        match &self.0 {
            Storage::Static(data, _) => data,
            Storage::Shared(parts) => &parts.0,
        }
    }

    #[doc(hidden)]
    #[inline]
    pub fn chains(&self) -> &UnitChains {
        match &self.0 {
            Storage::Static(_, chains) => chains,
            Storage::Shared(parts) => &parts.1,
        }
    }

    /// The unit rules between two symbols, from the top down, each with its right side.
    pub(crate) fn chain(
        &self,
        top: Symbol,
        bottom: Symbol,
    ) -> impl Iterator<Item = (RuleId, Symbol)> {
        let (data, chains) = (self.data(), self.chains());
        let below = move |symbol| {
            let Symbol::Nonterminal(id) = symbol else { return None };
            let rule =
                (symbol != bottom).then(|| chains.top_rule(id.index(), data.code(bottom)))?;
            Some((rule, data.symbol(chains.right_side(rule)[0])))
        };
        core::iter::successors(below(top), move |&(_, symbol)| below(symbol))
    }

    /// A symbol as scripts spell it: its name, else its literal.
    pub fn spelling(&self, symbol: Symbol) -> &str {
        let data = self.data();
        match symbol {
            Symbol::Token(kind) => data.piece(kind.index()),
            Symbol::Nonterminal(id) => data.piece(data.token_count as usize + id.index()),
        }
    }

    /// A symbol as people read it: its alias, else its spelling.
    pub fn label(&self, symbol: Symbol) -> &str {
        let data = self.data();
        match symbol {
            Symbol::Token(kind) => data.piece(data.symbol_count() + kind.index()),
            Symbol::Nonterminal(_) => self.spelling(symbol),
        }
    }

    /// The token with this spelling or label.
    pub fn token_named(&self, name: &str) -> Option<TokenKind> {
        let mut spelled = self.tokens().filter(|&kind| self.spelling(Symbol::Token(kind)) == name);
        spelled
            .next()
            .or_else(|| self.tokens().find(|&kind| self.label(Symbol::Token(kind)) == name))
    }

    /// The start symbols, the default first.
    pub fn starts(&self) -> impl ExactSizeIterator<Item = NonterminalId> {
        self.data().starts.iter().map(|&[_, id]| NonterminalId::new(id as usize))
    }

    /// A rule's left side.
    pub fn rule_nonterminal(&self, rule: RuleId) -> NonterminalId {
        self.data().rows().shape(rule).0
    }

    /// A rule as text, such as `exp: exp '+' exp`.
    pub fn rule_text(&self, rule: RuleId) -> &str {
        let data = self.data();
        data.piece(data.symbol_count() + data.token_count as usize + rule.index())
    }

    /// The line of the grammar file on which a rule starts, counted from 1.
    pub fn rule_line(&self, rule: RuleId) -> usize {
        self.data().rules[rule.index()].line()
    }

    pub(crate) fn site_id(&self, rules: [RuleId; 2]) -> SiteId {
        let [one, other] = rules.map(|rule| self.data().rules[rule.index()].fingerprint());
        SiteId::of(one, other)
    }

    pub(crate) fn tokens(&self) -> impl Iterator<Item = TokenKind> + use<> {
        (0..self.data().token_count as usize).map(TokenKind::new)
    }
}

impl fmt::Debug for Tables {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Tables")
            .field("states", &self.data().states.len())
            .field("rules", &self.data().rules.len())
            .finish_non_exhaustive()
    }
}
