//! A GLR parser that gives every input one tree or an alarm, and a checker that says which.
