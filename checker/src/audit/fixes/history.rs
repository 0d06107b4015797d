//! What fixing a grammar knows from before it began to change it.

use hashbrown::{HashMap, HashSet};
use onetree_generator::grammar::{Grammar, Rule};
use onetree_runtime::{Handling, SiteId};

use super::choice::Choice;
use super::weights;
use crate::Site;

/// What the author declared, and what was chosen in earlier rounds. It names rules and sites by
/// their text, so it outlasts the edits.
#[derive(Clone, Debug)]
pub struct History {
    pub(super) handled: HashSet<SiteId>,
    /// The sites where the author's merge functions or weights decide. A new weight would overrule
    /// the one, and a new rank the other.
    pub(super) protected: HashSet<SiteId>,
    /// The ranks, by the fingerprints of their rules.
    pub(super) ranks: HashMap<u64, u32>,
    /// By the ids of their causes.
    pub(super) choices: HashMap<SiteId, Choice>,
}

impl History {
    /// The history of a grammar as its author wrote it.
    pub fn of(grammar: &Grammar, sites: &[Site]) -> Self {
        let weighed = weights::holders(grammar, weights::weighted(grammar));
        let is_protected = |site: &&Site| match site.handled_by {
            Some(Handling::Dprec) => false,
            Some(_) => true,
            None => weights::is_reached(site, &weighed),
        };
        let rank = |rule: &Rule| Some((rule.fingerprint, rule.declarations.dprec?.get()));
        Self {
            handled: sites.iter().filter(|it| it.handled_by.is_some()).map(Site::id).collect(),
            protected: sites.iter().filter(is_protected).map(Site::id).collect(),
            ranks: grammar.rules().iter().filter_map(rank).collect(),
            choices: HashMap::new(),
        }
    }
}
