//! Says on standard error how far a check has come, if that is a terminal.

use std::sync::{Arc, mpsc};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use onetree_checker::Progress;
use onetree_checker::audit::Code;
use onetree_generator::Diagnostic;
use onetree_generator::diagnostic::Severity;

use crate::check::wording::Wording;
use crate::render::{self, Message, escaped};
use crate::{Checker, Language};

/// Runs a check under a spinner, with the first proven cause above it. The report takes their place.
pub(super) fn showing<T>(
    language: &Language,
    mut checker: Checker,
    check: impl FnOnce(Checker) -> T,
) -> T {
    let bar = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    if bar.is_hidden() {
        return check(checker);
    }
    let style = ProgressStyle::with_template("{prefix}{spinner} [{elapsed}] {wide_msg}");
    bar.set_style(style.expect("the template is well formed"));
    let heading = format!("checking {}", escaped(language.source.name()));
    bar.set_message(heading.clone());
    bar.enable_steady_tick(Duration::from_millis(120));
    let (sender, news) = mpsc::channel();
    checker.progress = Some(Arc::new(move |progress| _ = sender.send(progress)));
    std::thread::scope(|scope| {
        // The news end when the checker is dropped.
        scope.spawn(move || {
            for Progress { method, shown, open, first_alarm, .. } in news {
                let method = method.title();
                bar.set_message(format!("{heading}: {shown} shown, {open} open, after {method}"));
                if let Some(site) = first_alarm {
                    let diagnostic = Wording { language, sites: &[] }.site(&site);
                    let diagnostic = Diagnostic { severity: Severity::Error, ..diagnostic };
                    let message = Message::new(Some(&language.source), &diagnostic);
                    let text = message.code(Code::UnhandledAmbiguity.name()).render();
                    bar.set_prefix(render::plain(&text));
                }
            }
        });
        check(checker)
    })
}
