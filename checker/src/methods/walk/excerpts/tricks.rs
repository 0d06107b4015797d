//! What the known witnesses need of an alphabet.

use fastrand::Rng;
use onetree_generator::TokenSet;
use onetree_runtime::{NonterminalId, Symbol, TokenKind};

use crate::Witness;
use crate::util::collections::{Interner, recent};

pub(super) struct Tricks {
    /// The tokens that two readings take differently.
    cores: Interner<TokenSet>,
    /// By core, the phrases that both readings have between those tokens.
    fillers: Vec<Vec<Filler>>,
    /// By token, the cores that have it.
    cores_with: Vec<Vec<u32>>,
    /// Those for which there are some.
    tokens: Vec<usize>,
}

pub(super) type Filler = (NonterminalId, Vec<TokenKind>);

impl Tricks {
    pub(super) fn new(token_count: usize) -> Self {
        let cores_with = vec![vec![]; token_count];
        Self { cores: Interner::default(), fillers: vec![], cores_with, tokens: vec![] }
    }

    pub(super) fn learn(&mut self, witness: &Witness) {
        let ([own, other], sentence) = (&witness.readings, &witness.sentence.tokens);
        let is_shared = other.shares();
        let (mut core, mut fillers) = (TokenSet::with_capacity(self.cores_with.len()), vec![]);
        let mut index = 1;
        while let Some(node) = own.nodes.get(index) {
            match node.symbol {
                Symbol::Token(token) => core.insert(token.index()),
                Symbol::Nonterminal(id) if is_shared(node) => {
                    fillers.push((id, sentence[node.tokens.clone()].to_vec()));
                    index += own.subtree(index).len() - 1;
                }
                Symbol::Nonterminal(_) => {}
            }
            index += 1;
        }
        let id = self.cores.intern(core);
        if id as usize == self.fillers.len() {
            self.fillers.push(fillers);
            for token in self.cores[id].ones() {
                self.tokens.extend(self.cores_with[token].is_empty().then_some(token));
                self.cores_with[token].push(id);
            }
        }
    }

    /// A common trick, one with a rare token, or one that was learnt late.
    pub(super) fn any(&self, random: &mut Rng) -> Option<(&TokenSet, &[Filler])> {
        let id = match random.u32(..3) {
            0 => random.choice(0..self.cores.len())?,
            1 => {
                let token = *random.choice(&self.tokens)?;
                *random.choice(&self.cores_with[token])? as usize
            }
            _ => recent(self.cores.len(), random)?,
        };
        Some((&self.cores[id as u32], &self.fillers[id]))
    }
}
