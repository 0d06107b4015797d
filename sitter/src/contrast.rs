//! Names the way in which two readings differ, so that ties of one kind get one id.
//!
//! The readings part where the first node ends that only one of them has. There each has a phrase
//! that the other lacks, and those two phrases are the *site*. If the readings have the same nodes,
//! nested in another way, then the *kind* is the phrase that ends there, whatever follows it: an
//! operator without precedence. Otherwise each site is a kind of its own.

use std::cmp::Reverse;
use std::ops::Range;

use hashbrown::HashSet;
use onetree_generator::hash::Fnv;
use onetree_runtime::SiteId;

use crate::read::{Kind, NameId, Names};
use crate::tree::{Entry, Shape, Tree};

/// A node that one reading has.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Phrase {
    pub(crate) kind: Kind,
    pub(crate) rule: NameId,
}

#[derive(Clone, Debug)]
pub(crate) struct Contrast {
    /// What each reading has and the other lacks, where they part.
    pub(crate) phrases: [Option<Phrase>; 2],
    /// If they differ only in how far a phrase reaches, the reading in which it ends sooner.
    pub(crate) shorter: Option<usize>,
    /// What the nodes that differ cover.
    pub(crate) stretch: Range<usize>,
    /// These ids are stored in baselines. They depend on the types of the nodes alone.
    pub(crate) site: SiteId,
    pub(crate) kind: SiteId,
}

impl Contrast {
    /// The contrast of two trees that are not equal.
    pub(crate) fn of(trees: [&Tree; 2]) -> Self {
        let views: [fn(Shape) -> Shape; 3] =
            [|it| Shape { field: None, depth: 0, ..it }, |it| Shape { depth: 0, ..it }, |it| it];
        let mut own = views
            .into_iter()
            .map(|view| [0, 1].map(|side| lacking(trees[side], trees[1 - side], view)));
        let own = own.find(|own| own.iter().any(|entries| !entries.is_empty()));
        let own = own.unwrap_or_else(|| trees.map(|tree| tree.entries.iter().collect()));
        let shapes = || own.iter().flatten().map(|entry| entry.shape);
        let parting = shapes().map(|shape| shape.end).min().unwrap_or(0);
        let start = shapes().map(|shape| shape.start).min().unwrap_or(0);
        let stretch = start..shapes().map(|shape| shape.end).max().unwrap_or(0);

        let leading = own.each_ref().map(|entries| leading(entries, parting));
        let [kinds, other_kinds] = own.each_ref().map(|entries| {
            let mut kinds: Vec<_> = entries.iter().map(|entry| entry.shape.kind).collect();
            kinds.sort_unstable();
            kinds
        });
        let ends = leading.map(|entry| entry.map(|entry| entry.shape.end));
        let goes_on = |&side: &usize| {
            let is_longer = |own: Shape, it: Shape| {
                (it.kind, it.start) == (own.kind, own.start) && it.end > own.end
            };
            leading[side]
                .is_some_and(|own| trees[1 - side].shapes().any(|it| is_longer(own.shape, it)))
        };
        let shorter =
            (kinds == other_kinds && ends[0] != ends[1]).then(|| usize::from(ends[1] < ends[0]));
        let shorter = shorter.filter(goes_on);
        let phrases =
            leading.map(|it| it.map(|entry| Phrase { kind: entry.shape.kind, rule: entry.rule }));
        let [one, other] = phrases.map(|phrase| hash(&trees[0].names, phrase));
        let (site, kind) =
            match shorter.map(|side| if side == 0 { (one, other) } else { (other, one) }) {
                Some((short, long)) => (SiteId::of(!short, long), SiteId::of(!short, 0)),
                None => (SiteId::of(one, other), SiteId::of(one, other)),
            };
        Self { phrases, shorter, stretch, site, kind }
    }
}

/// The nodes of one tree that another has not, as far as `view` shows them.
fn lacking<'a>(tree: &'a Tree, other: &Tree, view: fn(Shape) -> Shape) -> Vec<&'a Entry> {
    let shapes: HashSet<_> = other.shapes().map(view).collect();
    tree.entries.iter().filter(|entry| !shapes.contains(&view(entry.shape))).collect()
}

/// The innermost phrase of several tokens that reaches the parting; else the outermost node.
fn leading<'a>(entries: &[&'a Entry], parting: usize) -> Option<&'a Entry> {
    let across = entries.iter().filter(|entry| !entry.has_one_token && entry.shape.start < parting);
    let innermost = across.min_by_key(|entry| (entry.shape.end, Reverse(entry.shape.depth)));
    innermost.or(entries.first()).copied()
}

fn hash(names: &Names, phrase: Option<Phrase>) -> u64 {
    let with = |Phrase { kind, .. }| {
        Fnv::EMPTY.with(&[kind.is_named.into()]).with(names.get(kind.name).as_bytes())
    };
    phrase.map_or(Fnv::EMPTY, with).value()
}
