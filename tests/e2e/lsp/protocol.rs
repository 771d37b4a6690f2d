//! The life cycle, and messages that are wrong.

use serde_json::{Value, json};

use super::editor::Editor;
use crate::support::*;

#[test]
fn requests_are_refused_before_initialize_and_after_shutdown() {
    let show = TestShow::empty();
    let mut editor = Editor::spawn(&show, &["--stdio"]);
    assert_eq!(editor.request("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(editor.result("initialize", json!({}))["capabilities"]["positionEncoding"], "utf-16");
    assert_eq!(editor.request("initialize", json!({}))["error"]["code"], -32600);
    assert_eq!(editor.result("shutdown", Value::Null), Value::Null);
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.hang_up(), Some(0));

    let mut editor = Editor::start(&show);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.hang_up(), Some(1));
    assert_eq!(Editor::start(&show).hang_up(), Some(1));
}

#[test]
fn a_bad_message_gets_an_error_and_the_server_goes_on() {
    let show = TestShow::new();
    let mut editor = Editor::start(&show);
    let deep = "[".repeat(100_000);
    for (body, code) in [
        (&b"{not json"[..], -32700),
        (b"", -32700),
        (b"\xFF\xFE", -32700),
        (deep.as_bytes(), -32700),
        (b"[1, \"shutdown\"]", -32600),
        (b"{\"id\": 7}", -32600),
        (b"{\"id\": 99999999999, \"method\": \"shutdown\"}", -32600),
        (b"{\"id\": \"a\", \"method\": \"no/such\"}", -32601),
        (b"{\"id\": 8, \"method\": \"textDocument/hover\", \"params\": 3}", -32602),
    ] {
        editor.send(body);
        assert_eq!(editor.receive()["error"]["code"], code);
    }
    editor.write(b"Content-Length: 99999999999999\r\n\r\n");
    assert!(editor.receive()["error"]["message"].as_str().unwrap().contains("64 MiB"));
    editor.write(format!("Hello\r\n\r\nContent-Length: many\r\n\r\n{deep}").as_bytes());

    editor.open(SCRIPT, "@cafe\nana: Hi");
    editor.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
    editor.change("never-opened.fsl", json!([{ "text": "?" }]));
    editor.change(SCRIPT, json!([{ "range": { "start": -1 }, "text": "?" }]));
    assert_eq!(editor.diagnostics(SCRIPT), [Value::Null; 0]);
    assert_eq!(editor.log.len(), 2, "{:?}", editor.log);
}
