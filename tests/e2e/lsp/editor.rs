//! A small client of the protocol, which shares no code with the server.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::support::TestShow;

/// It turns a hang into a failure, and measures nothing.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    root: PathBuf,
    server: Child,
    messages: Receiver<Value>,
    count: u64,
    published: HashMap<String, Vec<Value>>,
    pub log: Vec<String>,
}

impl Editor {
    /// The server has not been initialised.
    pub fn spawn(show: &TestShow, options: &[&str]) -> Self {
        let mut command = show.command(&[&["lsp"], options].concat());
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                let length: usize = header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
                let mut body = vec![0; "\r\n".len() + length];
                output.read_exact(&mut body).unwrap();
                sender.send(serde_json::from_slice(&body).unwrap()).ok();
                header.clear();
            }
        });
        let root = show.root().canonicalize().unwrap();
        Self { root, server, messages, count: 0, published: HashMap::new(), log: Vec::new() }
    }

    pub fn start(show: &TestShow) -> Self {
        Self::start_with(show, &[], json!({ "capabilities": {} }))
    }

    pub fn start_with(show: &TestShow, options: &[&str], client: Value) -> Self {
        let mut editor = Self::spawn(show, options);
        editor.result("initialize", client);
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uri(&self, name: &str) -> String {
        let path = self.root.join(name).to_str().unwrap().replace(r"\\?\", "/").replace('\\', "/");
        let escaped = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._:".contains(&byte) {
            true => char::from(byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        format!("file://{}", path.bytes().map(escaped).collect::<String>())
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &[u8]) {
        self.write(&[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string().as_bytes());
    }

    /// The next message, after taking note of it.
    #[track_caller]
    pub fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE).expect("the server has ended, or hangs");
        let params = &message["params"];
        if message["method"] == "textDocument/publishDiagnostics" {
            let list = params["diagnostics"].as_array().unwrap().clone();
            self.published.insert(params["uri"].as_str().unwrap().to_owned(), list);
        } else if message["method"] == "window/logMessage" {
            self.log.push(params["message"].to_string());
        }
        message
    }

    /// The whole response.
    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let request = json!({ "jsonrpc": "2.0", "id": self.count, "method": method, "params": params });
        self.send(request.to_string().as_bytes());
        loop {
            let message = self.receive();
            if message["id"] == self.count {
                return message;
            }
        }
    }

    #[track_caller]
    pub fn result(&mut self, method: &str, params: Value) -> Value {
        let response = self.request(method, params);
        response.get("result").unwrap_or_else(|| panic!("{method}: {response}")).clone()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let document = json!({ "uri": self.uri(name), "languageId": "", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, name: &str, changes: Value) {
        self.count += 1;
        let document = json!({ "uri": self.uri(name), "version": self.count });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
    }

    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(name) } }));
    }

    /// Opens a text in which `|` is the cursor. Gives the text without it, and the parameters that name the place.
    pub fn open_at(&mut self, name: &str, marked: &str) -> (String, Value) {
        let text = marked.replacen('|', "", 1);
        self.open(name, &text);
        let at = position(&text, marked.find('|').unwrap());
        (text, json!({ "textDocument": { "uri": self.uri(name) }, "position": at }))
    }

    /// As they stand after all that has been sent: the server publishes before it answers any request.
    #[track_caller]
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.diagnostics_of(&self.uri(name))
    }

    #[track_caller]
    pub fn diagnostics_of(&mut self, uri: &str) -> Vec<Value> {
        self.request("$/nothing", Value::Null);
        self.published.get(uri).unwrap_or_else(|| panic!("none for {uri}: {:?}", self.published)).clone()
    }

    /// Waits, asking nothing, until the server says that a file has this many.
    #[track_caller]
    pub fn until_diagnostics(&mut self, name: &str, count: usize) {
        while self.published.get(&self.uri(name)).is_none_or(|list| list.len() != count) {
            self.receive();
        }
    }

    /// Closes the server's input, and gives its exit status.
    pub fn hang_up(mut self) -> Option<i32> {
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.server.stdin.take());
        if std::thread::panicking() {
            self.server.kill().ok();
        }
        self.server.wait().ok();
    }
}

pub fn path_of(uri: &str) -> PathBuf {
    let path = percent_encoding::percent_decode_str(uri.strip_prefix("file://").unwrap()).decode_utf8().unwrap();
    Path::new(if cfg!(windows) { &path[1..] } else { &path }).to_owned()
}

/// In UTF-16 units.
pub fn position(text: &str, offset: usize) -> Value {
    let before = text[..offset].replace("\r\n", "\n");
    let lines: Vec<_> = before.split(['\n', '\r']).collect();
    json!({ "line": lines.len() - 1, "character": lines[lines.len() - 1].encode_utf16().count() })
}

/// The places in a text that a cursor can be at.
pub fn offsets(text: &str) -> Vec<usize> {
    let splits_a_line_end = |at: usize| text[..at].ends_with('\r') && text[at..].starts_with('\n');
    (0..=text.len()).filter(|&at| text.is_char_boundary(at) && !splits_a_line_end(at)).collect()
}

/// It panics unless both ends are places in the text.
#[track_caller]
pub fn bytes(text: &str, range: &Value) -> std::ops::Range<usize> {
    let offsets = offsets(text);
    let numbers = |place: &Value| (place["line"].as_u64(), place["character"].as_u64());
    let find = |place: &Value| {
        let found = offsets.binary_search_by_key(&numbers(place), |&at| numbers(&position(text, at)));
        offsets[found.unwrap_or_else(|_| panic!("{place} is not in {text:?}"))]
    };
    find(&range["start"])..find(&range["end"])
}

/// The text after some `TextEdit`s, which must not overlap.
#[track_caller]
pub fn edited(text: &str, edits: &Value) -> String {
    let mut edits: Vec<_> = edits.as_array().unwrap().iter().map(|edit| (bytes(text, &edit["range"]), edit)).collect();
    edits.sort_by_key(|(bytes, _)| bytes.start);
    let mut result = String::new();
    let mut done = 0;
    for (bytes, edit) in edits {
        result += &text[done..bytes.start];
        result += edit["newText"].as_str().unwrap();
        done = bytes.end;
    }
    result + &text[done..]
}
