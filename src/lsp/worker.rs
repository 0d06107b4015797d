//! The thread that checks and fixes, one job at a time, so that requests never wait for it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Sender, channel};

use onetree_generator::Diagnostic;
use onetree_generator::cancel::{Cancel, Canceller};

use super::findings::Findings;
use super::project::{Project, Revision};
use super::workspace::Workspace;
use crate::{Checker, Edit, Error, Fixer, Ground, Language, Lexer, Loader, Source};

/// The budget of the first pass: enough for the short witnesses of a real grammar.
const FIRST_STEPS: u64 = 1_500_000;

static CANCELLER: Canceller = Canceller::new();

/// The most urgent first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    /// The tables, and a short check.
    First,
    /// The check with its whole budget.
    Full,
    /// `onetree fix`.
    FixAll,
}

pub(super) type Task = (Stage, Revision);

pub(super) struct Loaded {
    pub(super) language: Language,
    pub(super) lexer: Option<Result<Lexer, Error>>,
}

pub(super) type FixedAll = Result<AllFixes, String>;

pub(super) struct AllFixes {
    pub(super) edits: Vec<Edit>,
    pub(super) causes: usize,
    pub(super) guesses: usize,
}

pub(super) enum Product {
    Checked(Option<Arc<Loaded>>, Findings),
    Fixed(FixedAll),
}

struct Job {
    task: Task,
    cancel: Cancel,
    grammar: Source,
    lexer: Option<Source>,
    loaded: Option<Arc<Loaded>>,
    loader: Loader,
    checker: Checker,
}

pub(super) struct Worker {
    jobs: Sender<Job>,
    running: Option<Task>,
}

impl Worker {
    /// `deliver` gets the product of each job that was not cancelled.
    pub(super) fn start(deliver: impl Fn(Task, Product) + Send + 'static) -> Self {
        let (jobs, queue) = channel::<Job>();
        std::thread::spawn(move || {
            for job in queue.into_iter().filter(|job| !job.cancel.is_requested()) {
                let product = catch_unwind(AssertUnwindSafe(|| job.run())).unwrap_or_else(|_| {
                    job.failure(vec![Diagnostic::error("Onetree failed here; please report it")])
                });
                if !job.cancel.is_requested() {
                    deliver(job.task, product);
                }
            }
        });
        Self { jobs, running: None }
    }

    /// Makes this the only work, unless it is already.
    pub(super) fn turn_to(&mut self, work: Option<(Stage, &Project)>, workspace: &Workspace) {
        let task = work.map(|(stage, project)| (stage, project.check.revision));
        if std::mem::replace(&mut self.running, task) == task {
            return;
        }
        CANCELLER.cancel();
        let (Some(task), Some((_, project))) = (task, work) else { return };
        let cancel = CANCELLER.token();
        _ = self.jobs.send(Job {
            task,
            cancel,
            grammar: project.grammar.source.clone(),
            lexer: project.lexer.as_ref().map(|lexer| lexer.source.clone()),
            loaded: project.check.loaded.clone(),
            loader: workspace.options.loader.clone().until(cancel),
            checker: workspace.checker().until(cancel),
        });
    }
}

impl Job {
    fn run(&self) -> Product {
        let product = if self.task.0 == Stage::FixAll { self.fix() } else { self.check() };
        product.unwrap_or_else(|error| self.failure(error.diagnostics))
    }

    fn failure(&self, errors: Vec<Diagnostic>) -> Product {
        match self.task.0 {
            Stage::FixAll => {
                Product::Fixed(Err(errors.iter().take(1).map(Diagnostic::to_string).collect()))
            }
            _ => Product::Checked(None, Findings { failures: errors, ..Findings::default() }),
        }
    }

    fn check(&self) -> Result<Product, Error> {
        let loaded = self.loaded.clone().map_or_else(|| self.load(), Ok)?;
        let lexer = loaded.lexer.iter().flatten().cloned();
        let mut checker = lexer.fold(self.checker.clone(), Checker::lexer);
        if let Some(Err(_)) = loaded.lexer {
            checker.texts = crate::check::texts::TextSource::Unreadable;
        }
        let is_final = self.task.0 == Stage::Full;
        if !is_final {
            let steps = checker.effort.steps().min(FIRST_STEPS);
            checker = checker.work(steps);
        }
        let report = checker.check(&loaded.language)?;
        let findings = match self.cancel.is_requested() {
            true => Findings::default(),
            false => Findings::new(&report, is_final),
        };
        Ok(Product::Checked(Some(loaded.clone()), findings))
    }

    fn load(&self) -> Result<Arc<Loaded>, Error> {
        let language = self.loader.load(self.grammar.clone())?;
        let lexer = self.lexer.as_ref().map(|source| self.loader.lexer(&language, source));
        Ok(Arc::new(Loaded { language, lexer }))
    }

    fn fix(&self) -> Result<Product, Error> {
        let fixer = Fixer::new().checker(self.checker.clone()).loader(self.loader.clone());
        let fixed = self.lexer.clone().into_iter().fold(fixer, Fixer::lexer).fix(&self.grammar)?;
        let decisions = fixed.decisions();
        Ok(Product::Fixed(Ok(AllFixes {
            edits: fixed.edits().to_vec(),
            causes: decisions.len(),
            guesses: decisions.iter().filter(|it| it.ground() == Ground::Guess).count(),
        })))
    }
}
