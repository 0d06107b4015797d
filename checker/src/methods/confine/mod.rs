//! Confines the conflicts: follows the two branches of each, together, until one dies or they meet.
//!
//! The other proofs start from pairs of rules, whose number is quadratic. This one starts from the
//! few places where the tables are in doubt, and lists a superset of the sites that those lead to.
//!
//! # Facts
//!
//! A *frame* is two states, one on each run's stack. A *branch* is what one run has above its
//! state of the frame, once it has made all the reductions that it can make there: it is *ready* to
//! shift, or it *owes* some pops for a rule. A *fact* is a frame, two branches, and the next tokens
//! that allow both. Facts follow from each other, until none is new:
//!
//! 1. Each two moves of a conflict are a fact, in the frame that has the conflict's state twice.
//!    Such a frame is *shared*: the runs are taken to be the same up to it.
//! 2. Two ready branches shift one token, and *call* the frame of their two new states.
//! 3. A branch that owes pops *exits* its frame, with the other. Both go on in every caller.
//! 4. An exit of a shared frame also goes on in the shared frame of each state before it.
//! 5. In a shared frame, two branches that owe no more pops stand on the same state. If their
//!    rules have one left side, they *meet*, and stop. Else the one of lower rank takes its goto.
//!
//! A caller of a shared frame also gets the exits of two runs that never part in it.
//!
//! # Soundness
//!
//! A site is two runs from one state, over the same tokens, that end in reductions to one
//! nonterminal and differ in its rule or its split. Below those two roots, give all nodes with the
//! same first state, nonterminal and tokens one subtree. The tables allow that, and the site stays.
//! Now the runs part at a conflict, and have no node in common around any place where they part
//! but the site's. This needs only that the site's nonterminal is on no cycle.
//!
//! **Invariant.** Until they meet, each pair of configurations of those runs in which neither can
//! reduce any further within its frame is covered by a fact: the frame has their states, each
//! branch stands for its run's stack, and the tokens hold the next one.
//!
//! Rule 1 sets that up. Rules 2 and 3 keep it by induction on the tokens read, since what happens
//! above two states does not depend on what lies under them. If those two are one state, the runs
//! agree up to some conflict, which rules 1 and 4 follow down to that state. A meeting on the way
//! is a common node, which they do not have. Rule 4 goes no lower than a run pops, so it never
//! passes the site's first state. There, a run that has reduced to the site's nonterminal waits for
//! the other, whose reductions still to come have lower ranks. So rule 5 sees the site.
//!
//! Three things lose precision, and each only adds runs: states that act alike are one
//! ([`quotient`]), the middle of a tall stack is a set of states ([`gaps`]), and facts that differ
//! only in those sets are joined ([`facts`]). The lookaheads are the tables' own, so a reduction
//! that is gone for one token is gone here too.
//!
//! Pairs of rules of a nonterminal on a cycle are left alone. A pass that is cut short speaks only
//! for the conflicts from which nothing unfinished can be reached ([`conclusion`]).

mod branch;
mod conclusion;
mod exploration;
mod facts;
mod frames;
mod gaps;
mod job;
mod links;
mod quotient;
mod trail;

pub(super) use self::job::jobs;
