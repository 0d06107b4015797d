//! The constants that trade time against memory. None of them changes the result of a parse.

/// The most actions that one stack of a trial takes on one token. A grammar can ask for
/// exponentially many, and only the graph-structured stack counts them as work.
pub(crate) const TRIAL_ACTIONS_PER_TOKEN: usize = 1000;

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
