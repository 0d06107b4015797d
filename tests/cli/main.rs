//! Runs the `onetree` command as a user does.

#![cfg(feature = "cli")]

#[cfg(unix)]
mod manual;
mod support;
mod tables;
