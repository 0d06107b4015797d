//! A line on standard error that says how far a check has come, if that is a terminal.

use std::sync::Arc;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use onetree_checker::Progress;

use crate::render::escaped;

/// Dropping it clears the line.
pub(super) struct Spinner(ProgressBar);

impl Spinner {
    pub(super) fn start(file: &str) -> Self {
        let style = ProgressStyle::with_template("{spinner} {prefix} [{elapsed}] {wide_msg}");
        let bar = ProgressBar::new_spinner()
            .with_style(style.expect("the template is well formed"))
            .with_prefix(format!("checking {}", escaped(file)))
            .with_finish(ProgressFinish::AndClear);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(120));
        }
        Self(bar)
    }

    pub(super) fn listener(&self) -> Option<Arc<dyn Fn(Progress) + Send + Sync>> {
        let bar = self.0.clone();
        if bar.is_hidden() {
            return None;
        }
        Some(Arc::new(move |Progress { method, shown, open, .. }| {
            bar.set_message(format!("{shown} shown, {open} open, after {}", method.title()));
        }))
    }
}
