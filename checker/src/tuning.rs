//! The numbers that trade time and memory against how much gets settled.
//!
//! None can make a result wrong: a proof that meets a limit proves less, and a search finds less.
//! Changing one changes what a given `--work` settles, so run `tools/corpus` afterwards.

/// What some work costs in steps. A step is about one probe of a hash table, and may keep 32 bytes.
pub(crate) mod cost {
    /// Looking up a key that has to be put together first.
    pub(crate) const LOOKUP: usize = 2;
    /// Adding to a list and to the table that keeps it free of repeats.
    pub(crate) const ENTRY: usize = 3;
    /// Keeping a new record of a few words, and queueing it.
    pub(crate) const RECORD: usize = 4;
    /// Making something that allocates.
    pub(crate) const ALLOCATION: usize = 8;
    /// Making something that has tables of its own.
    pub(crate) const TABLES: usize = 16;
    /// Putting a sentence together, or starting the parser on it, whatever its length.
    pub(crate) const SENTENCE: usize = 10;
    /// Finding the text of a sentence, for each of its tokens.
    pub(crate) const SPELLING_A_TOKEN: usize = 40;

    /// Keeping some bytes.
    pub(crate) const fn bytes(count: usize) -> usize {
        count / 32
    }

    /// Copying some elements, or sorting them.
    pub(crate) const fn copy(count: usize) -> usize {
        count / 2
    }

    /// Testing some elements, each against a set.
    pub(crate) const fn test(count: usize) -> usize {
        count / 4
    }

    /// Reading some elements in a row.
    pub(crate) const fn scan(count: usize) -> usize {
        count / 8
    }
}

/// What a step is.
pub(crate) mod steps {
    /// A second of budget stands for 20 million steps.
    pub(crate) const NANOSECONDS_A_STEP: u128 = 50;
    /// Reading the clock costs about a step, and this many take a fifth of a millisecond.
    pub(crate) const STEPS_BETWEEN_GLANCES: u64 = 4096;
}

/// How the pipeline shares out its budget.
pub(crate) mod rounds {
    /// Enough to settle a textbook grammar, in five milliseconds.
    pub(crate) const FIRST_ROUND: u64 = 100_000;
    /// Each round has this many times the steps of the last, so that starting afresh wastes a third.
    pub(crate) const GROWTH: u64 = 3;
    /// The steps of a round bound the memory of the jobs that start afresh.
    pub(crate) const LARGEST_ROUND: u64 = 32_000_000;
    /// What the searches may spend on sites that no proof is left to settle, such as masked ones.
    pub(crate) const LAST_RESORT: u64 = 4_000_000;
    /// The weight of a search that `--method` names: more than all the proofs together.
    pub(crate) const FAVOURED_WEIGHT: u64 = 72;
    /// What it may cost, on top of the budget, to say which conflicts the open sites hang from.
    pub(crate) const ATTRIBUTION: u64 = 2_000_000;
    /// What it may cost, on top of a budget, to trade witnesses for some that have a text.
    pub(crate) fn steps_for_texts(budget: u64) -> u64 {
        (budget / 20).clamp(FIRST_ROUND, 10_000_000)
    }
    /// For each pair that may be kept, how many instances may be looked at.
    pub(crate) const INSTANCES_A_PAIR: usize = 50;
}

/// The jobs' weights in a round. The last sites of a large grammar fall to the excerpts, the
/// families and the horizontal and vertical test; the others finish early or not at all.
pub(crate) mod shares {
    pub(crate) const SMALL: u64 = 1;
    pub(crate) const BOUNDED: u64 = 2;
    pub(crate) const CONFINE: u64 = 3;
    pub(crate) const CONFINE_ON_ITS_WAY: u64 = 12;
    pub(crate) const WALK_PROOF: u64 = 4;
    pub(crate) const WALK_SEARCH: u64 = 3;
    pub(crate) const EXCERPTS: u64 = 24;
    pub(crate) const HV: u64 = 12;
    pub(crate) const HV_ON_ITS_WAY: u64 = 36;
    pub(crate) const FAMILIES: u64 = 9;
    pub(crate) const WEIGHTS: u64 = 12;
}

/// Replaying and shrinking.
pub(crate) mod witness {
    /// No witness has more tokens than this.
    pub(crate) const LONGEST_WITNESS: usize = 100_000;
    /// Bounds one replay, which the clock cannot interrupt.
    pub(crate) const MOST_WORK: u64 = 2_000_000;
    /// Witnesses outlast their round, so their trees have a bound of their own: about 160 MB.
    pub(crate) const MOST_NODES: usize = 4_000_000;
    /// How far one sentence's witnesses may run over the budget. It can show a site for every rule.
    pub(crate) const GRACE: u64 = 20_000;
    /// The most tokens that are cut out at once without regard to the trees.
    pub(crate) const LONGEST_CUT: usize = 3;
    /// A nonterminal with so many alternatives of one token lists keywords. C has fewer types.
    pub(crate) const SHORTEST_KEYWORD_LIST: usize = 20;
}

/// The filter on token counts.
pub(crate) mod counts {
    /// A large grammar has too many differences of two tokens, and they seldom settle anything there.
    pub(crate) const MOST_MEASURES: usize = 500;
    /// A bound that has moved this often is given up, which ends the search for it.
    pub(crate) const MOST_MOVES: u32 = 12;
}

/// Confining the conflicts.
pub(crate) mod confine {
    /// A pass in which more of the facts wait than this is far from its end, and gets fewer steps.
    pub(crate) const MOST_PERCENT_WAITING: usize = 65;
    /// A pass that would keep more is given up. It lasts from round to round, beside the others.
    pub(crate) const MOST_BYTES: usize = 400 << 20;
    /// So is one in which a run has this many ways to reduce before one token.
    pub(crate) const LARGEST_SETTLING: usize = 50_000;
    /// How many of the first ways to a meeting are tried as witnesses. Later ones are sampled.
    pub(crate) const GUIDES_A_MEETING: usize = 6;
    /// How many sentences are tried around each.
    pub(crate) const CONTEXTS_A_GUIDE: usize = 2;
    /// The most symbols that such a way may have.
    pub(crate) const LONGEST_GUIDE: usize = 400;
}

/// The rooted walk.
pub(crate) mod walk {
    /// Folding recurses this deep, and costs as much for each frame.
    pub(crate) const DEEPEST: u32 = 200;
    /// The most steps for building the automata, which comes on top of the budget.
    pub(crate) const LARGEST_NETWORK: u64 = 20_000_000;
    /// A search starts afresh after this many steps, which bounds its memory.
    pub(crate) const LARGEST_SEARCH: u64 = 32_000_000;
}

/// The walk on excerpts of the grammar.
pub(crate) mod excerpts {
    /// The steps of most trials. Every fourth has twice as many, every sixteenth four times.
    pub(crate) const SHORTEST_TRIAL: u64 = 125_000;
    /// Past this, another alphabet is the better bet.
    pub(crate) const MOST_DOUBLINGS: u32 = 3;
    /// A walk that runs dry at this depth seldom finds more at the next.
    pub(crate) const DEEPEST: u32 = 2;
    /// How many known witnesses lend their tokens.
    pub(crate) const MOST_TRICKS: u32 = 3;
    /// Each is the one of so many that adds the fewest tokens.
    pub(crate) const DRAWS_A_TRICK: usize = 3;
    /// How many parts of a site's production give way to a random production of theirs.
    pub(crate) const MOST_EXPANSIONS: u32 = 2;
    /// How many of its tokens get a way to hide in the other production.
    pub(crate) const MOST_HIDDEN: u32 = 2;
}

/// The horizontal and vertical test.
pub(crate) mod hv {
    /// How many tokens are tried as the partner of one.
    pub(crate) const MOST_PARTNERS: usize = 4;
    /// How many tokens may share the roles of one pair, as `[` and `@[` share `]`.
    pub(crate) const MOST_BRACKETS: usize = 8;
    /// What it may cost to make an automaton deterministic.
    pub(crate) const MOST_STEPS_FOR_SUBSETS: u64 = 150_000;
    /// An automaton that costs more gives way to a coarser one.
    pub(crate) const MOST_STEPS_AN_AUTOMATON: u64 = 600_000;
    /// So does one whose ingredients have more states.
    pub(crate) const LARGEST_ASSEMBLY: usize = 4000;
    /// Each member of a family needs an automaton of the whole family's size.
    pub(crate) const LARGEST_FAMILY: usize = 48;
    /// The automata of whole lines are dropped when they take about 64 MB.
    pub(crate) const MOST_KEPT: usize = 1 << 20;
    /// A product that costs more is given up, as if it had found the empty string.
    pub(crate) const MOST_STEPS_A_PRODUCT: usize = 400_000;
    /// How many sentences are tried around a string on which the test failed.
    pub(crate) const CONTEXTS_A_PHRASE: usize = 2;
}

/// The outward search.
pub(crate) mod outward {
    /// A token costs as much as this many moves.
    pub(crate) const TOKEN_COST: u32 = 8;
    /// Entering a nonterminal that the other parse could read whole seldom helps.
    pub(crate) const NEEDLESS_DESCENT_COST: u32 = 2 * TOKEN_COST;
    /// How many sentences are tried around one phrase.
    pub(crate) const CONTEXTS_A_PHRASE: usize = 3;
}

/// The random searches.
pub(crate) mod random {
    /// Longer phrases are slow to replay, and each witness that is found is spliced again.
    pub(crate) const LONGEST_PHRASE: usize = 48;
    /// How many productions may lie between an open site's and a cutting.
    pub(crate) const DEEPEST: u32 = 2;
    /// How many spellings of one crossing are kept, the shortest first.
    pub(crate) const CROSSINGS_A_KIND: usize = 3;
    /// What a token beside an embedded phrase costs, where a production on the way costs 1.
    pub(crate) const PADDING_COST: u32 = 16;
    /// The same, on the side where the phrase should touch its neighbour.
    pub(crate) const PADDING_COST_AT_THE_END: u32 = 3 * PADDING_COST;
    /// How much dearer than the cheapest a random embedding may be.
    pub(crate) const MOST_SLACK: u32 = 6 * PADDING_COST;
    /// The costs of embeddings are forgotten when they take 64 MB.
    pub(crate) const MOST_DISTANCES: usize = 16 << 20;
    /// So are the phrases that have been tried, at about 100 MB.
    pub(crate) const MOST_REMEMBERED: usize = 800_000;
    /// How many random surroundings are tried for a phrase that the shortest ones mask.
    pub(crate) const SURROUNDINGS_A_PHRASE: usize = 50;
}

/// The proof that weights never tie.
pub(crate) mod weights {
    /// A set of weights that has grown this often loses the bounds that still move.
    pub(crate) const EXACT_GROWTHS: u32 = 4;
    /// Deeper stacks arise only where the phrases of two readings cross, and are folded.
    pub(crate) const DEEPEST_STACK: usize = 5;
    /// The most productions that end at one position on one left edge: a ladder of unit rules.
    pub(crate) const LONGEST_MOVE: usize = 500;
    /// A simulation recurses this deep.
    pub(crate) const LONGEST_PLAY: usize = 200;
    /// A simulation that costs more is taken to have failed.
    pub(crate) const MOST_STEPS_A_SIMULATION: u64 = 2_000_000;
}

/// The search for sentences that Bison's parser fails on.
pub(crate) mod bison {
    /// The search is a small part of a check, whatever its budget.
    pub const MOST_STEPS: u64 = 10_000_000;
    /// A sentence of this many tokens must fit Bison's stack. Any fork fills it if it lasts, and a
    /// dozen nested ones often do.
    pub const ORDINARY_LENGTH: usize = 24;
    /// One of this many that does not fit is worth a warning.
    pub(crate) const NOTABLE_LENGTH: usize = 64;
    /// How many trees of each length are kept to breed from.
    pub(crate) const BREEDING_TREES: usize = 6;
    /// It gives up after this many trees in a row that set no record for their length.
    pub(crate) const FRUITLESS_TRIES: usize = 2_000;
}

/// The explanations of conflicts.
pub(crate) mod conflicts {
    /// What one search from one conflict may spend, in each round.
    pub(crate) const ROUNDS: [u64; 4] = [20_000, 150_000, 1_000_000, 6_000_000];
    /// How many sentences are tried around two trees, until the parser meets their site.
    pub(crate) const CONTEXTS_A_PHRASE: usize = 8;
    /// How many of a conflict's leads are varied for the conflicts near it.
    pub(crate) const LEADS_VARIED: usize = 8;
    /// How many ambiguous phrases of one variation are looked at.
    pub(crate) const MEETINGS_A_SENTENCE: usize = 6;
}

/// The fixes.
pub(crate) mod fixes {
    /// Building a state of a copy's tables, and packing it.
    pub(crate) const STEPS_A_STATE: usize = 300;
    /// Precedence may change how a copy's states are split.
    pub(crate) const SPARE_STATES: usize = 1000;
    /// What one trial spends on making each kind of sentence. Replaying costs twenty times as much.
    pub(crate) const PROBES: u64 = 100_000;
    /// Even a fix with no trial reads all rules and findings. This bounds that, over all causes.
    pub(crate) const MOST_READ_FOR_OFFERS: usize = 2_000_000;
    /// How many rules are tried for a `%weight`.
    pub(crate) const WEIGHTS_TRIED: usize = 5;
    /// How many of those get a check for ties, and its steps: a floor, and more for each state.
    pub(crate) const WEIGHTS_CHECKED: usize = 3;
    pub(crate) const CHECK_FOR_TIES: (u64, u64) = (300_000, 5_000);
    /// How many witnesses of a cause are stretched, to see where weights tie.
    pub(crate) const WITNESSES_STRETCHED: usize = 4;
    /// The most tokens that a stretched witness repeats.
    pub(crate) const LONGEST_REPEAT: usize = 64;
    /// Ranks on so few rules are as short as any other fix, and need no trial.
    pub(crate) const FEW_RANKS: usize = 2;
    /// Ranks on up to so many rules are better than a weight that may tie.
    pub(crate) const SOME_RANKS: usize = 6;
}

/// The constructions of parsers that take linear time.
pub(crate) mod linear {
    /// A few huge states cost as much as many small ones, so the limit on states also bounds steps.
    pub(crate) const STEPS_A_STATE: u64 = 400;
    /// A low limit must not refuse a small table for the size of its states.
    pub(crate) const FEWEST_STEPS: u64 = 20_000_000;
    /// What `check` spends on each construction, on top of its budget.
    pub(crate) const QUICK_STEPS: u64 = 300_000;
    /// A construction with a conflict often explodes, so it looks for more in only so many states.
    pub(crate) const STATES_AFTER_A_CLASH: usize = 500;
    /// How many cells with a conflict are kept, as candidates for examples.
    pub(crate) const MOST_CLASHES: usize = 200;
    /// How many different conflicts are explained.
    pub(crate) const MOST_CONFLICTS: usize = 10;
    /// What the search for one conflict's example may spend.
    pub(crate) const STEPS_AN_EXAMPLE: u64 = 400_000;
    /// The most tokens that an example shows on each side of the choice.
    pub(crate) const LONGEST_SHOWN: usize = 40;
}
