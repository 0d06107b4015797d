//! An editor's side of the protocol, for the tests and the benchmark.

use std::collections::VecDeque;
use std::io::{BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use serde_json::{Value, json};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub(crate) struct Client {
    pub(crate) server: Child,
    folder: PathBuf,
    incoming: Receiver<Value>,
    /// What came while the answer to a request was awaited.
    unread: VecDeque<Value>,
    /// The last id of a request or version of a document.
    pub(crate) serial: i32,
}

impl Client {
    /// Starts the server, and sends nothing.
    pub(crate) fn spawn(folder: &Path, flags: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_onetree"));
        command.arg("lsp").args(flags.split_whitespace());
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = channel();
        std::thread::spawn(move || {
            while let Some(message) = read(&mut output) {
                _ = sender.send(message);
            }
        });
        Self { server, folder: folder.into(), incoming, unread: VecDeque::new(), serial: 0 }
    }

    pub(crate) fn start(folder: &Path, flags: &str) -> Self {
        let mut this = Self::spawn(folder, flags);
        let capabilities = json!({
            "textDocument": {
                "hover": {"contentFormat": ["markdown"]},
                "documentSymbol": {"hierarchicalDocumentSymbolSupport": true},
            },
            "workspace": {"applyEdit": true},
        });
        this.request("initialize", json!({"rootUri": this.uri(""), "capabilities": capabilities}));
        this.notify("initialized", json!({}));
        this
    }

    pub(crate) fn uri(&self, name: &str) -> String {
        let path = self.folder.join(name).display().to_string().replace('\\', "/");
        format!("file:///{}", path.trim_start_matches('/').replace(' ', "%20"))
    }

    pub(crate) fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub(crate) fn frame(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) {
        self.frame(&json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// Sends a request, and gives its id.
    pub(crate) fn ask(&mut self, method: &str, params: Value) -> i32 {
        self.serial += 1;
        let request =
            json!({"jsonrpc": "2.0", "id": self.serial, "method": method, "params": params});
        self.frame(&request.to_string());
        self.serial
    }

    /// The whole response.
    pub(crate) fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.take(|message| message["id"] == id)
    }

    /// The first message that is wanted. The others are kept.
    pub(crate) fn take(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(position) = self.unread.iter().position(&wanted) {
            return self.unread.remove(position).unwrap();
        }
        loop {
            let message = self.incoming.recv_timeout(PATIENCE);
            match message.unwrap_or_else(|why| panic!("{why}, after {:#?}", self.unread)) {
                message if wanted(&message) => return message,
                message => self.unread.push_back(message),
            }
        }
    }

    pub(crate) fn open(&mut self, name: &str, text: &str) {
        self.serial += 1;
        let document = json!({"uri": self.uri(name), "version": self.serial, "text": text});
        self.unread.clear();
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// Replaces a range, or with `null` the whole text.
    pub(crate) fn change(&mut self, name: &str, range: Value, text: &str) {
        self.serial += 1;
        let document = json!({"uri": self.uri(name), "version": self.serial});
        let changes = json!([{"range": range, "text": text}]);
        self.unread.clear();
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
    }

    /// The next diagnostics of a file that pass a test, and are for a version from the given on.
    pub(crate) fn diagnostics(
        &mut self,
        name: &str,
        since: i32,
        wanted: impl Fn(&[Value]) -> bool,
    ) -> Vec<Value> {
        let uri = self.uri(name);
        let message = self.take(|message| {
            let params = &message["params"];
            params["uri"] == uri
                && params["version"].as_i64().is_none_or(|version| version >= since.into())
                && params["diagnostics"].as_array().is_some_and(|all| wanted(all))
        });
        message["params"]["diagnostics"].as_array().unwrap().clone()
    }

    /// Waits for the end of a check, and gives its verdict's line.
    pub(crate) fn verdict(&mut self) -> String {
        let message = self.take(|message| message["method"] == "window/logMessage");
        message["params"]["message"].as_str().unwrap().to_owned()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        _ = self.server.kill().and_then(|()| self.server.wait());
    }
}

fn read(output: &mut impl std::io::BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&length| length > 0)?;
    }
    let mut body = vec![0; header.strip_prefix("Content-Length:")?.trim().parse().ok()?];
    output.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

/// The position of a byte offset.
pub(crate) fn position(text: &str, offset: usize) -> Value {
    let before = &text[..offset];
    let line = before.rsplit('\n').next().unwrap();
    json!({"line": before.matches('\n').count(), "character": line.encode_utf16().count()})
}
