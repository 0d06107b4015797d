//! `onetree lsp`, through its standard streams.

mod checking;
mod client;
mod navigation;
mod protocol;
mod sitter;

use std::ops::Range;

use serde_json::{Value, json};

use self::client::{Client, position};
use crate::support::Folder;

const SUMS: &str = "%%\ne: e '+' e\n | e '*' e\n | 'n' ;\n";

/// A server with one open document.
struct Editor {
    client: Client,
    folder: Folder,
    name: &'static str,
    text: String,
    version: i32,
}

impl Editor {
    fn new(text: &str) -> Self {
        Self::with(Folder::new(), "", "g.y", text)
    }

    fn with(folder: Folder, flags: &str, name: &'static str, text: &str) -> Self {
        let client = Client::start(&folder.path(""), flags);
        let mut this = Self { client, folder, name, text: String::new(), version: 0 };
        this.open(name, text);
        this
    }

    fn open(&mut self, name: &'static str, text: &str) {
        self.client.open(name, text);
        (self.name, self.text, self.version) = (name, text.into(), self.client.serial);
    }

    fn replace(&mut self, old: &str, new: &str) {
        let start = self.text.find(old).unwrap();
        let [from, to] = [start, start + old.len()].map(|offset| position(&self.text, offset));
        self.client.change(self.name, json!({"start": from, "end": to}), new);
        (self.text, self.version) = (self.text.replacen(old, new, 1), self.client.serial);
    }

    /// The first diagnostics of the present text that are so many.
    fn diagnostics(&mut self, count: usize) -> Vec<Value> {
        self.client.diagnostics(self.name, self.version, |all| all.len() == count)
    }

    /// The response to a request at the start of the first `needle`.
    fn ask(&mut self, method: &str, needle: &str, mut params: Value) -> Value {
        let at = position(&self.text, self.text.find(needle).unwrap());
        params["textDocument"] = json!({"uri": self.client.uri(self.name)});
        (params["range"], params["position"]) = (json!({"start": at, "end": at}), at);
        self.client.request(&format!("textDocument/{method}"), params)
    }

    fn list(&mut self, method: &str, needle: &str) -> Vec<Value> {
        let response = self.ask(method, needle, json!({}));
        response["result"].as_array().unwrap_or_else(|| panic!("{response}")).clone()
    }

    fn hover(&mut self, needle: &str) -> String {
        let response = self.ask("hover", needle, json!({}));
        response["result"]["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    /// The text of the `range` of something.
    fn marked(&self, thing: &Value) -> &str {
        &self.text[bytes(&self.text, &thing["range"])]
    }

    /// A file's text after a workspace edit.
    fn edited(&self, name: &str, text: &str, edit: &Value) -> String {
        let edits = edit["changes"][self.client.uri(name)].as_array();
        let mut result = text.to_owned();
        for edit in edits.unwrap_or_else(|| panic!("no edits for {name} in {edit}")).iter().rev() {
            result.replace_range(bytes(text, &edit["range"]), edit["newText"].as_str().unwrap());
        }
        result
    }
}

fn bytes(text: &str, range: &Value) -> Range<usize> {
    let offset = |wanted: &Value| {
        let mut offsets = (0..=text.len()).filter(|&offset| text.is_char_boundary(offset));
        offsets.find(|&offset| position(text, offset) == *wanted).expect("it is in the text")
    };
    offset(&range["start"])..offset(&range["end"])
}

#[track_caller]
fn assert_has(text: impl ToString, parts: &[&str]) {
    let text = text.to_string();
    parts.iter().for_each(|part| assert!(text.contains(part), "no `{part}` in:\n{text}"));
}
