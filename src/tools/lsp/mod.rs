//! A language server: what `check` knows, told to an editor as the writer types.
//!
//! `transport` carries the messages and `server` answers them. `workspace` holds the editor's text and an `analysis` of
//! each script, and every feature is a file with one function from that analysis to an answer.

mod alignment;
mod analysis;
mod client;
mod completion;
mod definition;
mod diagnostics;
mod documents;
mod hover;
mod outline;
mod quick_fix;
mod rename;
mod script;
mod script_search;
mod server;
mod text;
mod thumbnail;
mod transport;
mod uri;
mod watch;
mod workspace;

use std::io;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use lsp_server::Message;

use crate::episode;
use crate::render::Settings;
use server::Server;

/// After this long with nothing to do, the server looks for an asset folder that has been made since.
const IDLE: Duration = Duration::from_secs(1);

/// What the command line says.
pub struct Setup {
    pub episode: episode::Options,
    pub strict: bool,
    /// Thumbnails have its shape and its subtitles.
    pub picture: Settings,
}

pub enum Ending {
    /// The editor asked for a shutdown first.
    Orderly,
    Abrupt,
}

enum Event {
    Message(Message),
    InputEnded,
    /// Something in this asset folder changed.
    AssetsSaved(PathBuf),
    ScriptSaved,
}

/// Serves one editor on standard input and output, until it says to exit or goes away.
pub fn serve(setup: Setup) -> Ending {
    let (sender, events) = mpsc::channel();
    let mut server = Server::new(setup, sender.clone());
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(read) = transport::read(&mut input) {
            match read {
                Ok(message) => drop(sender.send(Event::Message(message))),
                Err(refusal) => refusal.send(),
            }
        }
        let _ = sender.send(Event::InputEnded);
    });
    loop {
        match events.recv_timeout(IDLE) {
            // Keystrokes that came during one analysis are all applied before the next.
            Ok(first) => {
                for event in [first].into_iter().chain(events.try_iter()) {
                    if let ControlFlow::Break(ending) = server.handle(event) {
                        return ending;
                    }
                }
            }
            Err(RecvTimeoutError::Timeout) => server.idle(),
            Err(RecvTimeoutError::Disconnected) => return Ending::Abrupt,
        }
        server.publish();
    }
}
