//! The language server.
//!
//! One thread reads messages, and the [`worker`] checks. The loop here owns all the state, and does
//! nothing slower than reading a grammar, so it always answers at once.

mod actions;
mod completion;
mod diagnostics;
mod document;
mod findings;
mod hover;
mod json;
mod navigation;
mod project;
mod protocol;
mod rename;
mod requests;
mod wire;
mod worker;
mod workspace;

use std::cmp::Reverse;
use std::mem;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::sync_channel;
use std::time::{Duration, Instant};

use lsp_server::{ErrorCode, Notification, Request, RequestId, Response};
use serde_json::Value;

use self::project::Revision;
use self::protocol::{Client, Level, Outcome, failure, parameters};
use self::requests::Answer;
use self::wire::Incoming;
use self::worker::{Product, Stage, Task, Worker};
pub(crate) use self::workspace::Options;
use self::workspace::Workspace;

/// How often the files that are not open are read again. Not every editor can watch them.
const BETWEEN_LOOKS: Duration = Duration::from_secs(1);
/// How long a request waits for a better answer.
const PATIENCE: Duration = Duration::from_millis(500);
/// A client that writes faster than the server reads must not fill its memory.
const MOST_QUEUED: usize = 64;

enum Event {
    Message(Incoming),
    Product(Task, Box<Product>),
    EndOfInput,
}

#[derive(Clone, Copy)]
enum Phase {
    New,
    Running(Client),
    ShutDown,
}

/// A request that is answered once the worker has come further with its revision.
struct Waiting {
    request: Request,
    revision: Revision,
    /// Without an end, it waits for "fix all".
    until: Option<Instant>,
}

struct Server {
    phase: Phase,
    workspace: Workspace,
    worker: Worker,
    waiting: Vec<Waiting>,
    next_look: Instant,
}

/// Serves one client on the standard streams. Says whether it asked to shut down before it left.
pub(crate) fn serve(options: Options) -> bool {
    let (sender, events) = sync_channel(MOST_QUEUED);
    let products = sender.clone();
    let worker = Worker::start(move |task, it| _ = products.send(Event::Product(task, it.into())));
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        while let Ok(Some(message)) = wire::read(&mut input) {
            _ = sender.send(Event::Message(message));
        }
        _ = sender.send(Event::EndOfInput);
    });
    let (workspace, next_look) = (Workspace::new(options), Instant::now());
    let mut server = Server { phase: Phase::New, workspace, worker, waiting: vec![], next_look };
    loop {
        let pause = server.next_duty().saturating_duration_since(Instant::now());
        let event = events.recv_timeout(pause).ok();
        match &event {
            Some(Event::Message(Incoming::Notification(it))) if it.method == "exit" => break,
            Some(Event::EndOfInput) => break,
            _ => {}
        }
        // A fault of ours has been printed, and need not cost the user the server.
        _ = catch_unwind(AssertUnwindSafe(|| event.map(|event| server.handle(event))));
        _ = catch_unwind(AssertUnwindSafe(|| server.do_duties()));
    }
    matches!(server.phase, Phase::ShutDown)
}

fn respond(id: RequestId, response_result: Outcome) {
    wire::send(Response { id, response_result });
}

impl Server {
    fn handle(&mut self, event: Event) {
        match event {
            Event::Message(Incoming::Request(request)) => self.request(request),
            Event::Message(Incoming::Notification(notification)) => {
                if let Err(error) = self.notification(&notification) {
                    let text = format!("`{}` is ignored: {}", notification.method, error.message);
                    wire::notify("window/logMessage", Level::Error.message(&text));
                }
            }
            Event::Message(Incoming::Malformed(id, code, why)) => wire::refuse(&id, code, &why),
            Event::Product((stage, revision), product) => {
                let mut projects = self.workspace.projects.iter_mut();
                let Some(project) = projects.find(|it| it.check.revision == revision) else {
                    return;
                };
                project.enter(stage, *product);
                diagnostics::publish(project);
                if let (Stage::Full, Some(summary)) = (stage, &project.check.findings.summary) {
                    wire::notify("window/logMessage", Level::Information.message(summary));
                }
            }
            Event::Message(Incoming::Response) | Event::EndOfInput => {}
        }
    }

    fn request(&mut self, request: Request) {
        let outcome = match (self.phase, &*request.method) {
            (Phase::New, "initialize") => self.initialize(&request.params),
            (Phase::New, _) => {
                Err(failure(ErrorCode::ServerNotInitialized, "`initialize` comes first"))
            }
            (Phase::ShutDown, _) => {
                Err(failure(ErrorCode::InvalidRequest, "the server is shut down"))
            }
            (_, "initialize") => {
                Err(failure(ErrorCode::InvalidRequest, "`initialize` comes only once"))
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                self.workspace.projects.clear();
                self.answer_waiting();
                Ok(Value::Null)
            }
            _ => return self.answer(request, Some(Instant::now() + PATIENCE)),
        };
        respond(request.id, outcome);
    }

    fn initialize(&mut self, params: &Value) -> Outcome {
        if !params.is_object() {
            return Err(failure(ErrorCode::InvalidParams, "`params` must be an object"));
        }
        let baseline = &mut self.workspace.options.baseline;
        if let Some(path) =
            parameters::<Option<&str>>(&params["initializationOptions"]["baseline"])?
        {
            *baseline = Some(path.into());
        }
        let root = params["workspaceFolders"][0]["uri"].as_str().or(params["rootUri"].as_str());
        if let Some((path, root)) = baseline.as_mut().zip(root) {
            *path = document::path_of(root).join(&*path);
        }
        let client = Client::new(&params["capabilities"]);
        self.phase = Phase::Running(client);
        Ok(client.greeting())
    }

    fn answer(&mut self, request: Request, until: Option<Instant>) {
        let Phase::Running(client) = self.phase else { return };
        let may_wait = until.is_some_and(|until| Instant::now() < until);
        let reply = || requests::answer(&self.workspace, client, &request, may_wait);
        let fault =
            |_| Err(failure(ErrorCode::InternalError, "Onetree failed here; please report it"));
        let until = match catch_unwind(AssertUnwindSafe(reply)).unwrap_or_else(fault) {
            Ok(Answer::Now(value)) => return respond(request.id, Ok(value)),
            Err(error) => return respond(request.id, Err(error)),
            Ok(Answer::Soon) => until,
            Ok(Answer::OnceFixed) => None,
        };
        let subject = requests::subject(&request).as_str().and_then(|it| self.workspace.find(it));
        let (position, _) = subject.expect("only a request about a known document waits");
        let revision = self.workspace.projects[position].check.revision;
        self.waiting.push(Waiting { request, revision, until });
    }

    fn answer_waiting(&mut self) {
        for Waiting { request, revision, until } in mem::take(&mut self.waiting) {
            if self.workspace.projects.iter().any(|project| project.check.revision == revision) {
                self.answer(request, until);
            } else {
                respond(
                    request.id,
                    Err(failure(ErrorCode::ContentModified, "the text has changed")),
                );
            }
        }
    }

    fn notification(&mut self, Notification { method, params }: &Notification) -> Outcome<()> {
        let document = &params["textDocument"];
        match &**method {
            _ if !matches!(self.phase, Phase::Running(_)) => {}
            "textDocument/didOpen" => self.workspace.open(parameters(document)?),
            "textDocument/didChange" => {
                let (uri, version) =
                    (parameters(&document["uri"])?, parameters(&document["version"])?);
                self.workspace.change(uri, version, parameters(&params["contentChanges"])?);
            }
            "textDocument/didClose" => self.workspace.close(parameters(&document["uri"])?),
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {
                self.workspace.look_at_disk()
            }
            "$/cancelRequest" => {
                let id: RequestId = parameters(&params["id"])?;
                if let Some(position) = self.waiting.iter().position(|it| it.request.id == id) {
                    self.waiting.remove(position);
                    respond(id, Err(failure(ErrorCode::RequestCanceled, "it was cancelled")));
                }
            }
            _ => {}
        }
        Ok(())
    }

    fn next_duty(&self) -> Instant {
        let publishing = self.workspace.projects.iter().filter_map(|project| project.due);
        publishing
            .chain(self.waiting.iter().filter_map(|it| it.until))
            .fold(self.next_look, Ord::min)
    }

    fn do_duties(&mut self) {
        let now = Instant::now();
        if self.next_look <= now {
            self.next_look = now + BETWEEN_LOOKS;
            if matches!(self.phase, Phase::Running(_)) {
                self.workspace.look_at_disk();
            }
        }
        for project in &mut self.workspace.projects {
            if project.due.take_if(|due| *due <= now).is_some() {
                diagnostics::publish(project);
            }
        }
        self.answer_waiting();

        // First passes come first, then what the user waits for, and of equals the latest edit.
        let tasks = self.workspace.projects.iter().filter_map(|project| {
            let check = &project.check;
            let is_awaited =
                self.waiting.iter().any(|it| it.revision == check.revision && it.until.is_none());
            let stage = match check.stage {
                Some(Stage::First) => Stage::First,
                _ if is_awaited => Stage::FixAll,
                stage => stage?,
            };
            Some((
                (stage != Stage::First, !is_awaited, stage, Reverse(check.revision)),
                (stage, project),
            ))
        });
        let work = tasks.min_by_key(|&(urgency, _)| urgency).map(|(_, work)| work);
        self.worker.turn_to(work, &self.workspace);
    }
}
