//! Each method, and what it does. A new request needs an arm in [`Server::handle_request`], and an
//! entry in [`capabilities`].

use std::panic::{self, AssertUnwindSafe};

use lsp_server::{ErrorCode, RequestId, Response};
use lsp_types::notification::{self as notice, Notification};
use lsp_types::request::{self as ask, Request};
use lsp_types::*;
use serde_json::Value;

use super::document::Document;
use super::features::{VERIFY_COMMAND, actions, completion, hover, lenses, names, symbols};
use super::options::{Abilities, VerifyOn};
use super::schedule::HintRequest;
use super::server::{Phase, Server};
use super::transport::escape_uri;
use crate::base::panic_message;

type Answer<R> = Result<<R as Request>::Result, String>;

fn capabilities(abilities: &Abilities) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        // With whole texts, a message that is lost cannot leave us proving another program.
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..Default::default()
    };
    ServerCapabilities {
        position_encoding: Some(abilities.encoding.kind()),
        text_document_sync: Some(sync.into()),
        code_action_provider: Some(true.into()),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        inlay_hint_provider: Some(OneOf::Left(true)),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec!["@".into()]),
            ..Default::default()
        }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: vec![VERIFY_COMMAND.into()],
            ..Default::default()
        }),
        ..Default::default()
    }
}

impl Server {
    pub fn handle_request(&mut self, mut request: lsp_server::Request) {
        self.analyse_edits();
        match request.method.as_str() {
            ask::Initialize::METHOD => {
                // We read no folders, so their URIs need not parse.
                if let Value::Object(params) = &mut request.params {
                    params.retain(|key, _| key != "rootUri" && key != "workspaceFolders");
                }
                self.answer::<ask::Initialize>(request, Server::initialize)
            }
            ask::Shutdown::METHOD => self.shut_down(request.id),
            ask::ExecuteCommand::METHOD => {
                self.answer::<ask::ExecuteCommand>(request, Server::execute)
            }
            ask::CodeLensRequest::METHOD => self
                .answer::<ask::CodeLensRequest>(request, |server, params| {
                    Ok(server.document(&params.text_document).map(lenses::all))
                }),
            ask::CodeActionRequest::METHOD => {
                self.answer::<ask::CodeActionRequest>(request, |server, params| {
                    Ok(server
                        .document(&params.text_document)
                        .map(|document| actions::within(document, params.range)))
                })
            }
            ask::HoverRequest::METHOD => {
                self.answer::<ask::HoverRequest>(request, |server, params| {
                    let markdown = server.abilities.markdown;
                    let cursor = server.cursor(&params.text_document_position_params);
                    Ok(cursor.and_then(|(document, at)| hover::at(document, at, markdown)))
                })
            }
            ask::GotoDefinition::METHOD => {
                self.answer::<ask::GotoDefinition>(request, |server, params| {
                    let cursor = server.cursor(&params.text_document_position_params);
                    Ok(cursor
                        .and_then(|(document, at)| names::definition(document, at))
                        .map(Into::into))
                })
            }
            ask::Completion::METHOD => self.answer::<ask::Completion>(request, |server, params| {
                let snippets = server.abilities.snippets;
                let cursor = server.cursor(&params.text_document_position);
                Ok(cursor.map(|(document, at)| completion::at(document, at, snippets).into()))
            }),
            ask::DocumentSymbolRequest::METHOD => {
                self.answer::<ask::DocumentSymbolRequest>(request, |server, params| {
                    let document = server.document(&params.text_document);
                    Ok(document
                        .map(|document| symbols::outline(document, server.abilities.symbol_tree)))
                })
            }
            ask::InlayHintRequest::METHOD => {
                if let Some((id, params)) = self.parameters::<ask::InlayHintRequest>(request) {
                    let uri = params.text_document.uri.as_str().into();
                    self.hint_requests.push(HintRequest { id, uri, range: params.range });
                }
            }
            unknown => {
                let message = format!("unknown method {unknown}");
                self.client.refuse(request.id, ErrorCode::MethodNotFound, message)
            }
        }
    }

    pub fn handle_notification(&mut self, notification: lsp_server::Notification) {
        match notification.method.as_str() {
            notice::DidOpenTextDocument::METHOD => {
                self.heed::<notice::DidOpenTextDocument>(notification, Server::open)
            }
            notice::DidChangeTextDocument::METHOD => {
                self.heed::<notice::DidChangeTextDocument>(notification, Server::change)
            }
            notice::DidSaveTextDocument::METHOD => self
                .heed::<notice::DidSaveTextDocument>(notification, |server, params| {
                    server.saved(params.text_document.uri.as_str())
                }),
            notice::DidCloseTextDocument::METHOD => {
                self.heed::<notice::DidCloseTextDocument>(notification, Server::close)
            }
            notice::DidChangeConfiguration::METHOD => match &notification.params["settings"] {
                Value::Null => self.ask_for_configuration(),
                settings => self.configure(settings),
            },
            notice::Cancel::METHOD => {
                self.heed::<notice::Cancel>(notification, |server, params| {
                    let id = match params.id {
                        NumberOrString::Number(id) => RequestId::from(id),
                        NumberOrString::String(id) => RequestId::from(id),
                    };
                    server
                        .drop_hint_requests(ErrorCode::RequestCanceled, |request| request.id == id);
                })
            }
            notice::WorkDoneProgressCancel::METHOD => {
                self.heed::<notice::WorkDoneProgressCancel>(notification, |server, params| {
                    if params.token == server.progress.token() {
                        server.documents.values_mut().for_each(|document| document.wanted.clear());
                    }
                })
            }
            _ => {}
        }
    }

    pub fn handle_response(&mut self, response: Response) {
        self.progress.receive(&response);
        if self.configuration_request.take_if(|id| *id == response.id).is_some() {
            self.configure(&response.response_result.unwrap_or_default()[0]);
        }
    }

    /// Refuses the request if they have the wrong shape.
    fn parameters<R: Request>(
        &self,
        request: lsp_server::Request,
    ) -> Option<(RequestId, R::Params)> {
        match serde_json::from_value(request.params) {
            Ok(params) => return Some((request.id, params)),
            Err(error) => {
                self.client.refuse(request.id, ErrorCode::InvalidParams, error.to_string())
            }
        }
        None
    }

    fn answer<R: Request>(
        &mut self,
        request: lsp_server::Request,
        handler: impl FnOnce(&mut Server, R::Params) -> Answer<R>,
    ) {
        let Some((id, params)) = self.parameters::<R>(request) else { return };
        match panic::catch_unwind(AssertUnwindSafe(|| handler(self, params))) {
            Ok(Ok(result)) => self.client.respond(id, result),
            Ok(Err(message)) => self.client.refuse(id, ErrorCode::InvalidParams, message),
            Err(fault) => self.client.refuse(id, ErrorCode::InternalError, panic_message(&*fault)),
        }
    }

    fn heed<N: Notification>(
        &mut self,
        notification: lsp_server::Notification,
        handler: impl FnOnce(&mut Server, N::Params),
    ) {
        match serde_json::from_value(notification.params) {
            Ok(params) => handler(self, params),
            Err(error) => self.client.warn(format!("ignored a malformed {}: {error}", N::METHOD)),
        }
    }

    fn document(&self, id: &TextDocumentIdentifier) -> Option<&Document> {
        self.documents.get(id.uri.as_str())
    }

    fn cursor(&self, params: &TextDocumentPositionParams) -> Option<(&Document, Position)> {
        Some((self.document(&params.text_document)?, params.position))
    }

    fn initialize(&mut self, params: InitializeParams) -> Answer<ask::Initialize> {
        self.configure(&params.initialization_options.unwrap_or_default());
        self.abilities = Abilities::of(&params.capabilities);
        self.phase = Phase::Serving;
        let version = Some(env!("CARGO_PKG_VERSION").into());
        let server_info = Some(ServerInfo { name: "caesar".into(), version });
        Ok(InitializeResult { capabilities: capabilities(&self.abilities), server_info })
    }

    fn shut_down(&mut self, id: RequestId) {
        self.drop_hint_requests(ErrorCode::RequestCanceled, |_| true);
        self.documents.clear();
        self.pool.cancel(|_| true);
        self.phase = Phase::ShutDown;
        self.client.respond(id, ());
    }

    fn execute(&mut self, params: ExecuteCommandParams) -> Answer<ask::ExecuteCommand> {
        if params.command != VERIFY_COMMAND {
            return Err(format!("unknown command {}", params.command));
        }
        let uri = &escape_uri(params.arguments.first().and_then(Value::as_str).unwrap_or_default());
        let Some(document) = self.documents.get_mut(uri) else {
            return Err(format!("{VERIFY_COMMAND} takes the URI of an open file"));
        };
        document.verdicts.retain(|_, findings| !findings.cut_short);
        // A command gets an answer even if it changes nothing.
        document.published = Default::default();
        self.verify(uri);
        Ok(None)
    }

    fn verify(&mut self, uri: &str) {
        self.analyse_edits();
        if let Some((uri, mut document)) = self.documents.shift_remove_entry(uri) {
            document.verify(self.pool.limits.per_file);
            self.documents.insert(uri, document);
        }
    }

    fn saved(&mut self, uri: &str) {
        if self.options.verify_on != VerifyOn::Command {
            self.verify(uri);
        }
    }

    fn open(&mut self, params: DidOpenTextDocumentParams) {
        let document = Document::open(params.text_document, self.abilities.encoding);
        let uri = document.uri.as_str().to_owned();
        self.documents.insert(uri.clone(), document);
        self.saved(&uri);
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let uri = params.text_document.uri.as_str();
        self.drop_hint_requests(ErrorCode::ContentModified, |request| request.uri == uri);
        if let Some(document) = self.documents.get_mut(uri) {
            document.edit(params.text_document.version, params.content_changes);
        }
    }

    fn close(&mut self, params: DidCloseTextDocumentParams) {
        if let Some(document) = self.documents.shift_remove(params.text_document.uri.as_str()) {
            let params = PublishDiagnosticsParams::new(document.uri, Vec::new(), None);
            self.client.notify::<notice::PublishDiagnostics>(params);
        }
    }

    /// Some clients only announce that settings have changed.
    fn ask_for_configuration(&mut self) {
        if self.abilities.configuration {
            let items = vec![ConfigurationItem { scope_uri: None, section: Some("caesar".into()) }];
            let id =
                self.client.request::<ask::WorkspaceConfiguration>(ConfigurationParams { items });
            self.configuration_request = Some(id);
        }
    }

    fn configure(&mut self, settings: &Value) {
        let before = self.options;
        if let Err(problem) = self.options.update(settings) {
            self.client.warn(problem);
        }
        if self.options.explain != before.explain && self.abilities.refresh_hints {
            self.client.request::<ask::InlayHintRefreshRequest>(());
        }
        if self.options.verify_on == VerifyOn::Change && before.verify_on != VerifyOn::Change {
            let open: Vec<String> = self.documents.keys().cloned().collect();
            open.iter().for_each(|uri| self.verify(uri));
        }
    }
}
