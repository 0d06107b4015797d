//! The nodes of a forest, most in twelve bytes. Touching fresh memory takes much of a parse's time.

use alloc::vec::Vec;

use super::{Alt, Ref};
use crate::RuleId;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(super) alt: Alt,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

/// A node that is short, and whose parts are near it. For any other, `rule` is [`WIDE`] and `end` its
/// index in [`Nodes::wide`].
#[derive(Clone, Copy, Debug)]
struct Narrow {
    end: u32,
    width: u16,
    rule: u16,
    /// A node counts from this one's index, and a token from its end.
    parts: [i16; 2],
}

const WIDE: u16 = u16::MAX;

#[derive(Clone, Debug, Default)]
pub(crate) struct Nodes {
    narrow: Vec<Narrow>,
    wide: Vec<Node>,
}

impl Nodes {
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.narrow.len()
    }

    #[inline]
    pub(super) fn wide_len(&self) -> usize {
        self.wide.len()
    }

    /// Goes back to earlier lengths. No node that stays may have been set since.
    #[inline]
    pub(super) fn truncate(&mut self, length: usize, wide: usize) {
        self.narrow.truncate(length);
        self.wide.truncate(wide);
    }

    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> Node {
        let Narrow { end, width, rule, parts } = self.narrow[index];
        if rule == WIDE {
            return self.wide[end as usize];
        }
        let part = |distance: i16| {
            let bits = i32::from(distance).cast_unsigned();
            Ref(bits.wrapping_add(Ref(bits).origin(index, end)))
        };
        let alt =
            Alt { rule: RuleId::new(rule.into()), first: part(parts[0]), rest: part(parts[1]) };
        Node { alt, start: end.wrapping_sub(width.into()), end }
    }

    /// A node's record, if it is wide, as every packed one is.
    #[inline(always)]
    pub(super) fn wide(&self, index: usize) -> Option<&Node> {
        let Narrow { end, rule, .. } = self.narrow[index];
        (rule == WIDE).then(|| &self.wide[end as usize])
    }

    #[inline(always)]
    pub(super) fn push(&mut self, node: Node) -> usize {
        let index = self.len();
        let narrow = self.encode(index, node);
        super::push(&mut self.narrow, narrow);
        index
    }

    /// Adds a node in fewer steps, if it is narrow. Says whether it did. Each part is the bits of an
    /// earlier phrase less those of this one, or all ones if it is missing.
    #[inline(always)]
    pub(super) fn push_near(
        &mut self,
        rule: RuleId,
        parts: [u32; 2],
        start: u32,
        end: u32,
    ) -> bool {
        let (width, rule) = (end - start, rule.index() as u32);
        let fits = parts[0] & parts[1] >= 0xffff_8000 && width | rule < WIDE.into();
        if fits {
            let (width, rule, parts) = (width as u16, rule as u16, parts.map(|part| part as i16));
            super::push(&mut self.narrow, Narrow { end, width, rule, parts });
        }
        fits
    }

    pub(super) fn set_alt(&mut self, index: usize, alt: Alt) {
        self.narrow[index] = self.encode(index, Node { alt, ..self.get(index) });
    }

    #[inline(always)]
    fn encode(&mut self, index: usize, Node { alt, start, end }: Node) -> Narrow {
        let distance = |Ref(bits)| bits.wrapping_sub(Ref(bits).origin(index, end));
        let (first, rest, width) =
            (distance(alt.first), distance(alt.rest), end.wrapping_sub(start));
        let rule = alt.rule.index() as u32;
        let unsigned = |distance: u32| distance.wrapping_add(1 << 15);
        if (unsigned(first) | unsigned(rest) | width) <= u16::MAX.into() && rule < WIDE.into() {
            Narrow {
                end,
                width: width as u16,
                rule: rule as u16,
                parts: [first as i16, rest as i16],
            }
        } else {
            let end = self.add_wide(alt.rule, (alt.first, alt.rest), (start, end));
            Narrow { end, width: 0, rule: WIDE, parts: [0, 0] }
        }
    }

    /// It takes no [`Node`], which would then pass through memory where it is narrow too.
    #[cold]
    fn add_wide(
        &mut self,
        rule: RuleId,
        (first, rest): (Ref, Ref),
        (start, end): (u32, u32),
    ) -> u32 {
        super::push(&mut self.wide, Node { alt: Alt { rule, first, rest }, start, end });
        self.wide.len() as u32 - 1
    }
}
