//! The server's state, and its life from `initialize` to `exit`.

use std::sync::mpsc;
use std::thread;

use indexmap::IndexMap;
use lsp_server::{ErrorCode, Message, RequestId};
use lsp_types::notification::{Exit, Notification};
use lsp_types::request::{Initialize, Request};

use super::Event;
use super::document::Document;
use super::options::{Abilities, Options};
use super::pool::{Limits, Pool};
use super::progress::Progress;
use super::schedule::HintRequest;
use super::transport::{self, Client};
use crate::base::Budget;

/// So many events at most are handled before the client hears of their effect.
const BATCH: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    Starting,
    Serving,
    ShutDown,
}

pub struct Server {
    pub phase: Phase,
    pub client: Client,
    pub abilities: Abilities,
    pub options: Options,
    /// By URI. The last one gets its verdicts first.
    pub documents: IndexMap<String, Document>,
    pub pool: Pool,
    pub progress: Progress,
    pub hint_requests: Vec<HintRequest>,
    /// Our `workspace/configuration` that awaits its answer.
    pub configuration_request: Option<RequestId>,
    /// Until this ends, verdicts are held back.
    pub quiet: Budget,
    pub has_news: bool,
}

/// Serves the client on standard input and output. Says whether it ended with `shutdown`.
pub fn serve(limits: Limits) -> bool {
    let (sender, events) = mpsc::channel();
    let mut server = Server {
        phase: Phase::Starting,
        client: Client::default(),
        abilities: Abilities::default(),
        options: Options::default(),
        documents: IndexMap::new(),
        pool: Pool::new(limits, sender.clone()),
        progress: Progress::default(),
        hint_requests: Vec::new(),
        configuration_request: None,
        quiet: Budget::default(),
        has_news: false,
    };
    thread::spawn(move || transport::listen(&sender));
    loop {
        let first = events.recv_timeout(server.patience()).ok();
        let mut prompted = false;
        for event in first.into_iter().chain(events.try_iter().take(BATCH)) {
            prompted |=
                matches!(event, Event::Message(Message::Request(_) | Message::Notification(_)));
            match event {
                Event::Closed => return server.phase == Phase::ShutDown,
                Event::Message(Message::Notification(last)) if last.method == Exit::METHOD => {
                    return server.phase == Phase::ShutDown;
                }
                Event::Message(message) => server.receive(message),
                Event::Malformed(message) => server.client.reject(message),
                Event::Worker(id, reply) => server.pool.receive(id, reply),
            }
        }
        server.settle(prompted);
    }
}

impl Server {
    fn receive(&mut self, message: Message) {
        match message {
            Message::Request(request) => {
                let (code, reason) = match (self.phase, request.method == Initialize::METHOD) {
                    (Phase::Starting, true) | (Phase::Serving, false) => {
                        return self.handle_request(request);
                    }
                    (Phase::Starting, _) => (ErrorCode::ServerNotInitialized, "not initialized"),
                    (Phase::Serving, _) => (ErrorCode::InvalidRequest, "already initialized"),
                    (Phase::ShutDown, _) => (ErrorCode::InvalidRequest, "shut down"),
                };
                self.client.refuse(request.id, code, format!("the server is {reason}"));
            }
            _ if self.phase != Phase::Serving => {}
            Message::Notification(notification) => self.handle_notification(notification),
            Message::Response(response) => self.handle_response(response),
        }
    }
}
