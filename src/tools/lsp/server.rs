//! The protocol's life cycle, and which function answers which message.

use std::ops::ControlFlow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::Sender;

use gen_lsp_types::{
    DidCloseTextDocumentParams, DidOpenTextDocumentParams, Position, Range, TextDocumentIdentifier,
    VersionedTextDocumentIdentifier,
};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::analysis::Cursor;
use super::client::Client;
use super::diagnostics::Published;
use super::documents::Edit;
use super::thumbnail::Thumbnails;
use super::workspace::Workspace;
use super::{Ending, Event, Setup, completion, definition, hover, outline, quick_fix, rename, transport};

const BUG: &str = "foreigners failed on this text, which is a bug in it; the server goes on";

pub struct Server {
    setup: Setup,
    events: Sender<Event>,
    stage: Stage,
}

enum Stage {
    Starting,
    Serving(Box<Session>),
    ShutDown,
}

struct Session {
    client: Client,
    workspace: Workspace,
    published: Published,
    /// Whether anything has changed since the diagnostics were published.
    is_stale: bool,
    thumbnails: Thumbnails,
}

struct Failure(ErrorCode, String);

/// `None` if it will be sent later.
type Answer = Result<Option<Value>, Failure>;

impl Server {
    pub fn new(setup: Setup, events: Sender<Event>) -> Self {
        Self { setup, events, stage: Stage::Starting }
    }

    pub fn handle(&mut self, event: Event) -> ControlFlow<Ending> {
        let ends = match &event {
            Event::Message(Message::Notification(notification)) => notification.method == "exit",
            other => matches!(other, Event::InputEnded),
        };
        if ends {
            self.publish();
            let is_orderly = matches!(self.stage, Stage::ShutDown);
            return ControlFlow::Break(if is_orderly { Ending::Orderly } else { Ending::Abrupt });
        }
        match (event, &mut self.stage) {
            (Event::Message(Message::Request(request)), _) => match self.answer(&request) {
                Ok(Some(result)) => transport::send(Response::new_ok(request.id, result)),
                Ok(None) => {}
                Err(Failure(code, message)) => transport::send(Response::new_err(request.id, code as i32, message)),
            },
            (event, Stage::Serving(session)) => drop(session.guarded(|session| session.take_in(event))),
            _ => {}
        }
        ControlFlow::Continue(())
    }

    fn answer(&mut self, request: &Request) -> Answer {
        // What the editor has been told is then never older than an answer.
        self.publish();
        let refuse = |code, message: &str| Err(Failure(code, message.to_owned()));
        match (&mut self.stage, request.method.as_str()) {
            (Stage::Starting, "initialize") => {
                let session = Session::new(Client::new(&request.params), &self.setup, self.events.clone());
                let greeting = session.client.greeting();
                self.stage = Stage::Serving(Box::new(session));
                Ok(Some(greeting))
            }
            (Stage::Starting, _) => refuse(ErrorCode::ServerNotInitialized, "`initialize` has to come first"),
            (Stage::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has been shut down"),
            (Stage::Serving(_), "initialize") => refuse(ErrorCode::InvalidRequest, "the server has started already"),
            (Stage::Serving(_), "shutdown") => {
                self.stage = Stage::ShutDown;
                Ok(Some(Value::Null))
            }
            (Stage::Serving(session), _) => {
                session.guarded(|session| session.answer(request)).unwrap_or(refuse(ErrorCode::InternalError, BUG))
            }
        }
    }

    pub fn idle(&mut self) {
        if let Stage::Serving(session) = &mut self.stage
            && session.workspace.assets_have_moved()
        {
            session.workspace.forget_all();
            session.is_stale = true;
        }
    }

    pub fn publish(&mut self) {
        if let Stage::Serving(session) = &mut self.stage
            && std::mem::take(&mut session.is_stale)
        {
            session.guarded(|session| {
                let analyses = session.workspace.analyses();
                session.published.update(&analyses, &session.workspace.documents);
            });
        }
    }
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Changes {
    text_document: VersionedTextDocumentIdentifier,
    content_changes: Vec<Edit>,
}

impl Session {
    fn new(client: Client, setup: &Setup, events: Sender<Event>) -> Self {
        Self {
            workspace: Workspace::new(client.root.clone(), client.units, setup.episode.clone(), setup.strict, events),
            client,
            published: Published::default(),
            is_stale: false,
            thumbnails: Thumbnails::start(&setup.picture),
        }
    }

    /// A panic costs one answer, and not the writer's session.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> Option<T> {
        let result = catch_unwind(AssertUnwindSafe(|| work(self))).ok();
        if result.is_none() {
            self.workspace.forget_all();
            transport::log(BUG.to_owned());
        }
        result
    }

    fn take_in(&mut self, event: Event) {
        match event {
            Event::Message(Message::Notification(Notification { method, params })) => {
                if let Err(Failure(_, why)) = self.notified(&method, &params) {
                    transport::log(format!("`{method}` is ignored: {why}"));
                }
            }
            Event::AssetsSaved(root) => self.workspace.forget_assets(&root),
            Event::ScriptSaved => self.workspace.forget_scripts(),
            Event::Message(_) | Event::InputEnded => {}
        }
        self.is_stale = true;
    }

    fn notified(&mut self, method: &str, parameters: &Value) -> Result<(), Failure> {
        match method {
            "textDocument/didOpen" => {
                let DidOpenTextDocumentParams { text_document } = read(parameters)?;
                self.published.forget(&text_document.uri);
                self.workspace.open(text_document);
            }
            "textDocument/didChange" => {
                let Changes { text_document, content_changes } = read(parameters)?;
                self.workspace.edit(
                    &text_document.text_document_identifier.uri,
                    text_document.version,
                    content_changes,
                );
            }
            "textDocument/didClose" => {
                let DidCloseTextDocumentParams { text_document } = read(parameters)?;
                self.workspace.close(&text_document.uri);
            }
            "workspace/didChangeWatchedFiles" => self.workspace.forget_all(),
            _ => {}
        }
        Ok(())
    }

    fn answer(&mut self, request: &Request) -> Answer {
        let parameters = &request.params;
        match request.method.as_str() {
            "textDocument/completion" => self.at_cursor(parameters, |_, cursor| now(completion::items(cursor))),
            "textDocument/definition" => self
                .at_cursor(parameters, |session, cursor| now(definition::find(cursor, session.client.opens_folders))),
            "textDocument/hover" => self.at_cursor(parameters, |session, cursor| match hover::at(cursor) {
                Some(hover) if session.client.shows_markdown => {
                    session.thumbnails.answer(request.id.clone(), hover);
                    Ok(None)
                }
                hover => now(hover.map(hover::Hover::into_plain_text)),
            }),
            "textDocument/prepareRename" => self.at_cursor(parameters, |_, cursor| now(rename::prepare(cursor))),
            "textDocument/rename" => self.at_cursor(parameters, |session, cursor| {
                let new_name: String = read(&parameters["newName"])?;
                let edit = rename::edit(cursor, &new_name, &session.workspace);
                now(edit.map_err(|why| Failure(ErrorCode::RequestFailed, why))?)
            }),
            "textDocument/documentSymbol" => self.at(parameters, Position::default(), |session, cursor| {
                now(outline::symbols(cursor.analysis, cursor.file, &session.client))
            }),
            "textDocument/codeAction" => {
                let range: Range = read(&parameters["range"])?;
                let kinds = parameters["context"]["only"].as_array();
                if kinds.is_some_and(|kinds| !kinds.contains(&"quickfix".into())) {
                    return now(Value::Null);
                }
                self.at(parameters, range.start, |_, cursor| {
                    now(quick_fix::actions(&cursor.analysis.script, cursor.file, range))
                })
            }
            "foreigners/locate" => self.at_cursor(parameters, |_, cursor| now(locate(cursor))),
            other => Err(Failure(ErrorCode::MethodNotFound, format!("the server has no `{other}`"))),
        }
    }

    fn at_cursor(&mut self, parameters: &Value, answer: impl FnOnce(&Self, Cursor) -> Answer) -> Answer {
        self.at(parameters, read(&parameters["position"])?, answer)
    }

    /// A file that is not open gets null.
    fn at(&mut self, parameters: &Value, position: Position, answer: impl FnOnce(&Self, Cursor) -> Answer) -> Answer {
        let TextDocumentIdentifier { uri } = read(&parameters["textDocument"])?;
        let Some(analysis) = self.workspace.analysis_of(&uri) else { return now(Value::Null) };
        match self.workspace.documents.get(&uri).and_then(|document| analysis.script.file(&document.real)) {
            Some(file) => answer(self, Cursor { analysis: &analysis, file, position }),
            None => now(Value::Null),
        }
    }
}

/// For an editor's own commands: the script that the cursor's file is part of, and when its line starts.
fn locate(cursor: Cursor) -> Value {
    let timeline = cursor.analysis.episode.as_ref().map(|episode| &episode.timeline);
    let start =
        cursor.shots().zip(timeline).map(|(shots, timeline)| timeline.fps.duration(timeline.shots[shots.first].start));
    // Rounded up, so that it lies within the line's first frame.
    let milliseconds = start.map_or(0, |start| start.as_nanos().div_ceil(1_000_000) as u64);
    json!({ "script": cursor.analysis.script.files[0].uri, "milliseconds": milliseconds })
}

fn read<T: DeserializeOwned>(parameters: &Value) -> Result<T, Failure> {
    T::deserialize(parameters).map_err(|error| Failure(ErrorCode::InvalidParams, error.to_string()))
}

fn now(result: impl serde::Serialize) -> Answer {
    Ok(Some(json!(result)))
}
