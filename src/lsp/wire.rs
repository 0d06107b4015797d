//! Reads the protocol's messages, and writes them.
//!
//! The reader of `lsp-server` ends at the first malformed message, so the frames are cut here.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, Notification, Request, RequestId};
use serde::Deserialize;
use serde_json::{Value, json};

const LENGTH: &str = "content-length:";
const LONGEST_HEADER: u64 = 1 << 16;

/// What the client has sent.
pub(super) enum Incoming {
    Request(Request),
    Notification(Notification),
    /// The answer to a request of ours.
    Response,
    /// With its id, or else `null`.
    Malformed(Value, ErrorCode, String),
}

/// The next message, or nothing at the end of the input.
pub(super) fn read(input: &mut impl BufRead) -> io::Result<Option<Incoming>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line)? == 0 {
            return Ok(None);
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        // What a wrong length has left of the last message may stand before the header.
        match line.rsplit_once(LENGTH) {
            Some((_, digits)) => length = digits.trim().parse::<u64>().ok(),
            None if line.trim().is_empty() && has_header => break,
            None => {}
        }
        has_header |= !line.trim().is_empty();
    }
    let Some(length) = length else {
        let why = "the header has no `Content-Length` with a number".to_owned();
        return Ok(Some(Incoming::Malformed(Value::Null, ErrorCode::ParseError, why)));
    };
    let mut body = Vec::new();
    if (input.take(length).read_to_end(&mut body)? as u64) < length {
        return Ok(None);
    }
    Ok(Some(match serde_json::from_slice(&body) {
        Ok(value) => classify(value),
        Err(cause) => Incoming::Malformed(Value::Null, ErrorCode::ParseError, cause.to_string()),
    }))
}

fn classify(mut message: Value) -> Incoming {
    let id = message.get("id").cloned();
    let params = message.get_mut("params").map(Value::take).unwrap_or_default();
    let invalid = |why: &str| {
        let id = id.clone().filter(|id| id.is_number() || id.is_string());
        Incoming::Malformed(id.unwrap_or_default(), ErrorCode::InvalidRequest, why.to_owned())
    };
    let is_response = message.get("result").or(message.get("error")).is_some();
    match (message["method"].as_str().map(str::to_owned), &id) {
        (None, Some(_)) if is_response => Incoming::Response,
        (None, _) => invalid("a message must be an object whose `method` is a string"),
        (Some(method), None) => Incoming::Notification(Notification { method, params }),
        (Some(method), Some(id)) => match RequestId::deserialize(id) {
            Ok(id) => Incoming::Request(Request { id, method, params }),
            Err(_) => invalid("an `id` must be a string, or an integer of 32 bits"),
        },
    }
}

/// Sends a message. If the client is gone, its input ends too, and that stops the server.
pub(super) fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut io::BufWriter::new(io::stdout().lock()));
}

pub(super) fn notify(method: &str, params: Value) {
    send(Notification { method: method.to_owned(), params });
}

/// Answers a malformed message, whose id no `Response` may be able to hold.
pub(super) fn refuse(id: &Value, code: ErrorCode, why: &str) {
    let error = json!({"code": code as i32, "message": why});
    let body = json!({"jsonrpc": "2.0", "id": id, "error": error}).to_string();
    let mut output = io::stdout().lock();
    _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
        .and_then(|()| output.flush());
}
