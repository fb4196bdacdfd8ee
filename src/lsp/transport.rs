//! Messages on standard input and output.
//!
//! The reader of `lsp-server` gives up at the first bad message and allocates whatever length a
//! header names, so the framing is read here.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::Sender;

use lsp_server::{ErrorCode, Message, RequestId, Response};
use lsp_types::notification::{Notification, ShowMessage};
use lsp_types::request::Request;
use lsp_types::{MessageType, ShowMessageParams, Uri};
use serde_json::{Value, json};

use super::Event;

pub struct Malformed {
    id: Value,
    code: ErrorCode,
    message: String,
}

/// Passes on what the client sends, until it closes our input.
pub fn listen(events: &Sender<Event>) {
    let mut input = io::stdin().lock();
    while let Some(body) = read_frame(&mut input) {
        let _ = events.send(parse(&body).map_or_else(Event::Malformed, Event::Message));
    }
    let _ = events.send(Event::Closed);
}

/// Skips everything before a length header, which is how it recovers from broken framing.
fn read_frame(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse().ok();
        } else if let Some(length) = length.filter(|_| line.is_empty()) {
            let mut body = Vec::new();
            let read = input.take(length).read_to_end(&mut body).ok()?;
            return (read as u64 == length).then_some(body);
        }
    }
}

fn parse(body: &[u8]) -> Result<Message, Malformed> {
    let mut value: Value =
        serde_json::from_str(&String::from_utf8_lossy(body)).map_err(|error| Malformed {
            id: Value::Null,
            code: ErrorCode::ParseError,
            message: error.to_string(),
        })?;
    if let Some(Value::String(uri)) = value.pointer_mut("/params/textDocument/uri") {
        *uri = escape_uri(uri);
    }
    let id = value.get("id").cloned();
    let message = match (&id, value.get("method")) {
        (Some(_), Some(_)) => serde_json::from_value(value).map(Message::Request),
        (Some(_), None) => serde_json::from_value(value).map(Message::Response),
        (None, _) => serde_json::from_value(value).map(Message::Notification),
    };
    message.map_err(|error| Malformed {
        id: id.unwrap_or_default(),
        code: ErrorCode::InvalidRequest,
        message: error.to_string(),
    })
}

/// Some clients leave brackets, spaces or letters beyond ASCII in a path, which `Uri` refuses.
pub fn escape_uri(uri: &str) -> String {
    let escape = |byte: u8| match byte.is_ascii_graphic() && !br#""<>[\]^`{|}"#.contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    if uri.parse::<Uri>().is_ok() { uri.into() } else { uri.bytes().map(escape).collect() }
}

/// The sending side. Errors are dropped: a client that has left also closes our input.
#[derive(Default)]
pub struct Client {
    requests: i32,
}

impl Client {
    pub fn notify<N: Notification>(&self, params: N::Params) {
        send(lsp_server::Notification::new(N::METHOD.into(), params));
    }

    pub fn request<R: Request>(&mut self, params: R::Params) -> RequestId {
        self.requests = self.requests.wrapping_add(1);
        let id = RequestId::from(self.requests);
        send(lsp_server::Request::new(id.clone(), R::METHOD.into(), params));
        id
    }

    pub fn respond(&self, id: RequestId, result: impl serde::Serialize) {
        send(Response::new_ok(id, result));
    }

    pub fn refuse(&self, id: RequestId, code: ErrorCode, message: impl Into<String>) {
        send(Response::new_err(id, code as i32, message.into()));
    }

    pub fn warn(&self, message: String) {
        self.notify::<ShowMessage>(ShowMessageParams { typ: MessageType::WARNING, message });
    }

    /// A [`Response`] cannot hold the null id that this may need.
    pub fn reject(&self, Malformed { id, code, message }: Malformed) {
        let error = json!({ "code": code as i32, "message": message });
        let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
        let mut output = io::stdout().lock();
        let _ = write!(output, "Content-Length: {}\r\n\r\n{body}", body.len());
        let _ = output.flush();
    }
}

fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}
