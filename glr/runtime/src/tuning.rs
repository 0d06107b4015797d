//! The constants that trade time against memory. None of them changes the result of a parse.

/// How many nodes of one vertex can be searched in the time of one step. Thousands of nonterminals
/// can start at a vertex, and then the search is the work.
pub(crate) const NODES_SEARCHED_PER_STEP: u64 = 32;

/// The steps that one position may take, given the room left in the forest. A step adds at most one
/// entry, but some add none: hence the margin.
pub(crate) const fn steps_for_room(entries: usize) -> u64 {
    4 * entries as u64 + 1024
}

/// How much a full array of the forest grows. Doubling would reserve up to twice the memory.
pub(crate) const fn forest_growth(length: usize) -> usize {
    length / 4 + 64
}

/// How many steps of deferred actions are planned before they run.
pub(crate) const STEPS_PER_BATCH: usize = 2048;

// The caches start empty and grow with use, so that a short input does not pay for them.

/// Fibonacci hashing, for tables of up to 2²⁰ slots.
#[inline(always)]
pub(crate) const fn hash(key: u64) -> usize {
    (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 44) as usize
}

/// The first size of a cache.
pub(crate) const FEWEST_SLOTS: usize = 64;

/// Where a row of the cache of moves starts.
#[inline(always)]
pub(crate) const fn move_row(tag: u32) -> usize {
    (tag.wrapping_mul(0x9e37_79b1) >> 16) as usize
}

/// That cache grows once it has missed one time for this many slots.
pub(crate) const SLOTS_PER_MISS: usize = 2;

/// Its next size: at most 64 slots for each state, and as many as 16 bits can index.
pub(crate) fn move_slots(slots: usize, states: usize) -> usize {
    (2 * slots).max(FEWEST_SLOTS).min((64 * states).next_power_of_two()).min(1 << u16::BITS)
}

/// The most tokens and stack symbols that a remembered fork depends on.
pub(crate) const LONGEST_MEMO_PATH: usize = 256;

/// The most work, and the most entries of the forest, that a remembered fork took.
pub(crate) const MOST_MEMO_WORK: u64 = 1 << 13;

/// A fork adds only so many edges to the memo, so a long one is remembered only if it recurs.
pub(crate) const NEW_EDGES_PER_FORK: usize = 12;

/// How many steps or nodes of the memo count as one of its edges.
pub(crate) const ITEMS_PER_EDGE: usize = 2;

/// The edges beyond which the memo starts afresh: a few megabytes at most.
pub(crate) fn memo_edges(states: usize) -> usize {
    (128 * states).min(1 << 16)
}

/// How far down the stack a message looks for an open bracket.
pub(crate) const DEEPEST_BRACKET: usize = 64;

/// These do change which repair is found, though never whether an input has an error.
pub(crate) mod repair {
    /// How many tokens the parser must take after an error and its edit, for that edit to pass.
    pub(crate) const TO_PASS: usize = 3;
    /// How far before an error one token may be inserted, deleted or replaced.
    pub(crate) const BACKING_UP: usize = 48;
    /// How much more than the cheapest that passes an edit may cost, if it gets further.
    pub(crate) const DEARER: usize = 1;
    /// How far after an error two edits are compared.
    pub(crate) const HORIZON: usize = 1000;
    /// Whether two edits have led to the same stacks is asked after each of their first tokens, and
    /// then once in so many.
    pub(crate) const STRIDE: usize = 8;
    /// The most tokens that are deleted along with a long insertion, unless the rest of the input is.
    pub(crate) const LONGEST_SKIP: usize = 8;
}
