//! The smallest tree of each nonterminal, and the smallest that begins with a given token.
//!
//! Precedence plays no part here, since some callers look for what it forbids.

use std::cell::OnceCell;

use onetree_generator::TokenSet;
use onetree_generator::grammar::Grammar;
use onetree_runtime::{NonterminalId, RuleId, Symbol, TokenKind};

use super::Step;
use crate::tuning::witness::LONGEST_WITNESS;
use crate::util::collections::Worklist;

/// The size of a tree: its tokens first, then its inner nodes. It saturates at [`NO_TREE`].
pub(crate) type Size = u64;

const TOKEN: Size = 1 << 24;
pub(super) const NO_TREE: Size = Size::MAX;

/// The top of a smallest tree.
#[derive(Clone, Copy, Debug)]
struct Choice {
    size: Size,
    rule: RuleId,
}

const NO_CHOICE: Choice = Choice { size: NO_TREE, rule: RuleId::new(0) };

pub(crate) struct Yields<'a> {
    pub(super) grammar: &'a Grammar,
    /// For each nonterminal, the rules that name it.
    uses: Vec<Vec<usize>>,
    smallest: Vec<Choice>,
    /// For each token, the smallest trees that begin with it.
    beginning: Vec<OnceCell<Vec<Choice>>>,
}

impl<'a> Yields<'a> {
    pub(crate) fn new(grammar: &'a Grammar) -> Self {
        let mut uses = vec![vec![]; grammar.nonterminals().len()];
        for (index, rule) in grammar.rules().iter().enumerate() {
            for symbol in &rule.rhs {
                if let Symbol::Nonterminal(child) = symbol {
                    uses[child.index()].push(index);
                }
            }
        }
        let beginning = vec![OnceCell::new(); grammar.tokens().len()];
        let mut this = Self { grammar, uses, smallest: vec![], beginning };
        this.smallest = this.settle(total);
        this
    }

    /// The size of the smallest trees of some symbols.
    pub(crate) fn size(&self, symbols: &[Symbol]) -> Size {
        total(&self.smallest, symbols)
    }

    /// How many tokens those trees have.
    pub(crate) fn len(&self, symbols: &[Symbol]) -> u32 {
        (self.size(symbols) / TOKEN).min(LONGEST_WITNESS as Size) as u32
    }

    pub(crate) fn can_be_empty(&self, symbols: &[Symbol]) -> bool {
        self.size(symbols) < TOKEN
    }

    /// Which of some symbols best supplies a first token, and the size of them all if it does.
    pub(crate) fn opening(&self, symbols: &[Symbol], token: TokenKind) -> Option<(Size, usize)> {
        self.open(self.beginning(token), symbols, token)
    }

    /// Appends the smallest trees of some symbols, which begin with `first` if that is given.
    pub(crate) fn write(
        &self,
        symbols: &[Symbol],
        first: Option<TokenKind>,
        steps: &mut Vec<Step>,
    ) -> Option<()> {
        enum Task {
            Tree(Symbol, Option<TokenKind>),
            Close(RuleId),
        }
        let plan = |symbols: &[Symbol], first: Option<TokenKind>, tasks: &mut Vec<Task>| {
            let opener = match first {
                Some(token) => Some(self.opening(symbols, token)?.1),
                None => None,
            };
            let task =
                |(index, &symbol)| Task::Tree(symbol, first.filter(|_| opener == Some(index)));
            tasks.extend(symbols.iter().enumerate().rev().map(task));
            (self.size(symbols) != NO_TREE).then_some(())
        };
        let mut tasks = vec![];
        plan(symbols, first, &mut tasks)?;
        while let Some(task) = tasks.pop() {
            match task {
                _ if steps.len() > 4 * LONGEST_WITNESS => return None,
                Task::Close(rule) => steps.push(Step::Reduce(rule)),
                Task::Tree(Symbol::Token(token), _) => steps.push(Step::Shift(token)),
                Task::Tree(Symbol::Nonterminal(id), first) => {
                    let choices = first.map_or(&*self.smallest, |token| self.beginning(token));
                    let rule = choices[id.index()].rule;
                    tasks.push(Task::Close(rule));
                    plan(&self.grammar.rule(rule).rhs, first, &mut tasks)?;
                }
            }
        }
        Some(())
    }

    /// Rewrites the front of some symbols until they begin with a token.
    pub(crate) fn unfold(&self, symbols: &[Symbol], token: TokenKind) -> Option<Vec<Symbol>> {
        let mut form = symbols.to_vec();
        let mut front = form.len();
        loop {
            let (_, opener) = self.opening(&form[..front], token)?;
            form.drain(..opener);
            let Symbol::Nonterminal(id) = form[0] else { return Some(form) };
            let rhs = &self.grammar.rule(self.beginning(token)[id.index()].rule).rhs;
            form.splice(..1, rhs.iter().copied());
            front = rhs.len();
        }
    }

    /// A small tree of a symbol, which begins with one of some tokens if those are given.
    pub(crate) fn tree_from(&self, symbol: Symbol, first: Option<&TokenSet>) -> Option<Vec<Step>> {
        let mut steps = vec![];
        self.write(&[symbol], None, &mut steps)?;
        let own = super::tokens(&steps).next();
        if let Some(allowed) = first.filter(|set| own.is_none_or(|token| !set[token.index()])) {
            let mut tokens = allowed.ones().map(TokenKind::new);
            let token = tokens.find(|&token| self.opening(&[symbol], token).is_some())?;
            steps.clear();
            self.write(&[symbol], Some(token), &mut steps)?;
        }
        Some(steps)
    }

    /// The smallest tree that has a given rule at its top.
    pub(crate) fn tree_by(&self, rule: RuleId) -> Option<Vec<Step>> {
        let mut steps = vec![];
        self.write(&self.grammar.rule(rule).rhs, None, &mut steps)?;
        steps.push(Step::Reduce(rule));
        Some(steps)
    }

    /// The rule at the top of a nonterminal's smallest tree.
    pub(crate) fn smallest_rule(&self, id: NonterminalId) -> RuleId {
        self.smallest[id.index()].rule
    }

    fn beginning(&self, token: TokenKind) -> &[Choice] {
        self.beginning[token.index()].get_or_init(|| {
            self.settle(|known, rhs| self.open(known, rhs, token).map_or(NO_TREE, |found| found.0))
        })
    }

    fn open(
        &self,
        known: &[Choice],
        symbols: &[Symbol],
        token: TokenKind,
    ) -> Option<(Size, usize)> {
        let mut best = None;
        for (index, &symbol) in symbols.iter().enumerate() {
            let own = match symbol {
                Symbol::Token(other) if other == token => TOKEN,
                Symbol::Token(_) => NO_TREE,
                Symbol::Nonterminal(id) => known[id.index()].size,
            };
            if own != NO_TREE {
                let others =
                    self.size(&symbols[..index]).saturating_add(self.size(&symbols[index + 1..]));
                let found = (own.saturating_add(others), index);
                best = Some(best.map_or(found, |best| found.min(best)));
            }
            if !self.can_be_empty(&[symbol]) {
                break;
            }
        }
        best.filter(|&(size, _)| size != NO_TREE)
    }

    /// The least solution, given the size of a right side in terms of its nonterminals'.
    fn settle(&self, measure: impl Fn(&[Choice], &[Symbol]) -> Size) -> Vec<Choice> {
        let rules = self.grammar.rules();
        let mut choices = vec![NO_CHOICE; self.uses.len()];
        let mut stale = Worklist::full(rules.len());
        while let Some(index) = stale.pop() {
            let size = measure(&choices, &rules[index].rhs).saturating_add(1);
            let lhs = rules[index].lhs.index();
            if size < choices[lhs].size {
                choices[lhs] = Choice { size, rule: RuleId::new(index) };
                stale.extend(self.uses[lhs].iter().copied());
            }
        }
        choices
    }
}

fn total(choices: &[Choice], symbols: &[Symbol]) -> Size {
    let size = |symbol: &Symbol| match *symbol {
        Symbol::Token(TokenKind::ERROR) => NO_TREE,
        Symbol::Token(_) => TOKEN,
        Symbol::Nonterminal(id) => choices[id.index()].size,
    };
    symbols.iter().map(size).fold(0, Size::saturating_add)
}
