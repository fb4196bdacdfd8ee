//! An editor's side of the protocol, against the real server.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

pub const URI: &str = "file:///project/test.heyvl";

/// Only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Editor {
    pub server: Child,
    input: Option<ChildStdin>,
    output: Receiver<Value>,
    /// Messages that came while we waited for another.
    unread: VecDeque<Value>,
    requests: i64,
    pub version: i64,
    /// Everything that the server has sent, as far as it has been read.
    pub log: Vec<Value>,
}

impl Editor {
    /// Starts `caesar ARGS` and sends nothing.
    pub fn spawn(args: &[&str]) -> Editor {
        let mut server = Command::new(env!("CARGO_BIN_EXE_caesar"))
            .args(args)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .expect("caesar starts");
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut header = String::new();
            while stdout.read_line(&mut header).is_ok_and(|read| read > 0) {
                stdout.read_line(&mut header).unwrap();
                let length = header.strip_prefix("Content-Length: ").expect("only messages");
                let mut body = vec![0; length.trim().parse().unwrap()];
                stdout.read_exact(&mut body).unwrap();
                let _ = sender.send(serde_json::from_slice(&body).unwrap());
                header.clear();
            }
        });
        let (input, unread, log) = (server.stdin.take(), VecDeque::new(), Vec::new());
        Editor { server, input, output, unread, requests: 0, version: 0, log }
    }

    /// An initialized server that sends statuses.
    pub fn start(flags: &[&str], options: Value) -> Editor {
        let mut editor = Editor::spawn(&[&["lsp"], flags].concat());
        editor.initialize(json!({}), options);
        editor
    }

    /// Asks for statuses, unless `capabilities` says otherwise.
    pub fn initialize(&mut self, mut capabilities: Value, options: Value) -> Value {
        if capabilities["experimental"].is_null() {
            capabilities["experimental"] = json!({ "caesarStatus": true });
        }
        let params = json!({ "capabilities": capabilities, "initializationOptions": options });
        let response = self.request("initialize", params);
        self.notify("initialized", json!({}));
        response["result"]["capabilities"].clone()
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).expect("the server reads");
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_body(&message.to_string());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({ "method": method, "params": params }));
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        let id = self.requests;
        self.send(json!({ "id": id, "method": method, "params": params }));
        self.wait(|message| message["id"] == id && message["method"].is_null())
    }

    /// Takes the first unread message that is `wanted`.
    pub fn wait(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(at) = self.unread.iter().position(&wanted) {
            return self.unread.remove(at).unwrap();
        }
        loop {
            let message = self.output.recv_timeout(PATIENCE);
            let message = message.unwrap_or_else(|error| panic!("{error}, after {:#?}", self.log));
            self.log.push(message.clone());
            if wanted(&message) {
                return message;
            }
            self.unread.push_back(message);
        }
    }

    pub fn open(&mut self, text: &str) {
        self.version += 1;
        let item =
            json!({ "uri": URI, "languageId": "heyvl", "version": self.version, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub fn edit(&mut self, text: &str) {
        self.change(json!([{ "text": text }]));
    }

    pub fn change(&mut self, changes: Value) {
        self.version += 1;
        let document = json!({ "uri": URI, "version": self.version });
        let params = json!({ "textDocument": document, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
    }

    pub fn save(&mut self) {
        self.notify("textDocument/didSave", json!({ "textDocument": { "uri": URI } }));
    }

    /// The next statuses for the present version, as `name: status, name: status`.
    pub fn statuses(&mut self) -> String {
        let version = self.version;
        let message = self.wait(|message| {
            message["method"] == "caesar/status" && message["params"]["version"] == version
        });
        let show = |each: &Value| format!("{}: {}", text(&each["name"]), text(&each["status"]));
        list(&message["params"]["procedures"]).iter().map(show).collect::<Vec<_>>().join(", ")
    }

    /// The next statuses in which every procedure has a verdict.
    pub fn verdicts(&mut self) -> String {
        let is_open = |all: &str| ["pending", "running", "stale"].iter().any(|s| all.contains(s));
        std::iter::repeat_with(|| self.statuses()).find(|all| !is_open(all)).unwrap()
    }

    /// Closes the server's input, and returns its exit code.
    pub fn hang_up(&mut self) -> Option<i32> {
        self.input = None;
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

#[track_caller]
pub fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("no string: {value}"))
}

#[track_caller]
pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("no list: {value}"))
}
