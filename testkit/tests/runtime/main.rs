//! The runtime against the brute-force parser, and on the inputs that are hard for a GLR parser.

mod properties;
