//! The life of a server, and messages that are wrong.

use serde_json::{Value, json};

use super::client::Client;
use super::{Editor, SUMS, assert_has};
use crate::support::Folder;

fn code(client: &mut Client, method: &str, params: Value) -> Value {
    client.request(method, params)["error"]["code"].take()
}

#[test]
fn requests_are_served_between_initialize_and_shutdown() {
    let folder = Folder::new();
    let mut client = Client::spawn(&folder.path(""), "--stdio");
    assert_eq!(code(&mut client, "textDocument/hover", json!({})), -32002);
    let greeting = client.request("initialize", json!({"capabilities": {}}));
    assert_eq!(greeting["result"]["capabilities"]["renameProvider"], true);
    assert_eq!(code(&mut client, "initialize", json!({"capabilities": {}})), -32600);
    assert_eq!(code(&mut client, "$/unknown", json!({})), -32601);

    // This client has asked for neither Markdown nor nested symbols.
    client.open("g.y", SUMS);
    let at = json!({"textDocument": {"uri": client.uri("g.y")}, "position": {"line": 1, "character": 0}});
    assert_eq!(
        client.request("textDocument/hover", at.clone())["result"]["contents"]["kind"],
        "plaintext"
    );
    assert!(
        client.request("textDocument/documentSymbol", at.clone())["result"][0]["location"]
            .is_object()
    );

    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(code(&mut client, "textDocument/hover", at), -32600);
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));
}

#[test]
fn leaving_without_shutdown_is_status_1() {
    let folder = Folder::new();
    let mut clients = [(); 2].map(|()| Client::start(&folder.path(""), ""));
    clients[0].notify("exit", Value::Null);
    clients[1].server.stdin = None;
    assert_eq!(clients.map(|mut it| it.server.wait().unwrap().code()), [Some(1); 2]);
}

#[test]
fn a_malformed_message_gets_its_error_and_the_server_stays_up() {
    let mut editor = Editor::new(SUMS);
    let client = &mut editor.client;
    let refusal = |client: &mut Client| {
        let response = client.take(|message| message.get("error").is_some());
        json!([response["id"], response["error"]["code"]])
    };
    for (body, wanted) in [
        ("{\"id\": 1, ", json!([null, -32700])),
        ("", json!([null, -32700])),
        ("[]", json!([null, -32600])),
        ("7", json!([null, -32600])),
        (r#"{"id": "a", "method": 3}"#, json!(["a", -32600])),
        (r#"{"id": {}, "method": "shutdown"}"#, json!([null, -32600])),
        (r#"{"id": 2, "method": "textDocument/hover", "params": 5}"#, json!([2, -32602])),
        (r#"{"id": 3, "method": "textDocument/documentSymbol"}"#, json!([3, -32602])),
    ] {
        client.frame(body);
        assert_eq!(refusal(client), wanted, "{body}");
    }
    for bytes in [
        &b"Content-Length: 2\r\n\r\n\xff\xfe"[..],
        b"Content-Length: 1\r\n\r\n{}",
        b"Content-Length: x\r\n\r\n{}",
    ] {
        client.write(bytes);
        assert_eq!(refusal(client), json!([null, -32700]));
    }
    client.notify("textDocument/didChange", json!({"textDocument": 1}));
    client.take(|message| message.to_string().contains("is ignored"));
    assert_has(editor.hover("e:"), &["nonterminal `e`"]);
}

#[test]
fn a_place_outside_the_text_is_its_end() {
    let mut editor = Editor::new("%%\rs: t");
    let far = json!({"line": 7, "character": 99});
    editor.client.change("g.y", json!({"start": far, "end": far}), " ;\rt: 'x' ;");
    let at = json!({"line": 1, "character": 3});
    let mut params = json!({"textDocument": {"uri": editor.client.uri("g.y")}, "position": at});
    let found = editor.client.request("textDocument/definition", params.clone());
    assert_eq!(found["result"][0]["range"]["start"], json!({"line": 2, "character": 0}));
    params["textDocument"]["uri"] = "untitled:never-opened".into();
    assert_eq!(
        editor.client.request("textDocument/hover", params).get("result"),
        Some(&Value::Null)
    );
}
