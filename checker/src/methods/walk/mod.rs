//! The rooted walk: two walkers start at the left of a site's productions, read the same input,
//! and try to reach the right ends together.
//!
//! With folded stacks the walk is finite and covers every input, so a root that it never
//! finishes is no site. With whole stacks every arrival is a true common phrase. A greater depth
//! makes the first more exact, and lets the second tell more positions apart.

mod dots;
mod excerpts;
mod flatten;
mod folded;
mod job;
mod machine;
mod network;
mod product;
mod proof;
mod search;
mod stacks;
mod whole;

pub(super) use job::jobs;
