//! Finds where the readings of a GLR grammar merge, and audits its declarations.
