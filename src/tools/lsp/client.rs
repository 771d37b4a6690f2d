//! What the editor can do, from its `initialize` request, and what the server tells it in return.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::text::Units;
use super::uri;

#[derive(Default)]
pub struct Client {
    pub units: Units,
    /// The folder that the editor has open.
    pub root: Option<PathBuf>,
    pub shows_markdown: bool,
    pub nests_symbols: bool,
    pub shows_symbol_details: bool,
    pub opens_folders: bool,
}

impl Client {
    /// Only what is needed is read, so that an oddity elsewhere in the request costs nothing.
    pub fn new(parameters: &Value) -> Self {
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let capabilities = &parameters["capabilities"];
        let documents = &capabilities["textDocument"];
        let preferred = list(&capabilities["general"]["positionEncodings"]);
        let units = preferred.iter().find_map(|name| Units::ALL.into_iter().find(|units| name == units.name()));
        let root = parameters["workspaceFolders"][0]["uri"].as_str().or(parameters["rootUri"].as_str());
        let formats = list(&documents["hover"]["contentFormat"]);
        let nests_symbols = documents["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true;
        // No capability tells these two things.
        let name = parameters["clientInfo"]["name"].as_str().unwrap_or_default();
        Self {
            units: units.unwrap_or_default(),
            root: root.and_then(|root| uri::to_path(&root.into())),
            shows_markdown: formats.is_empty() || formats.contains(&"markdown".into()),
            nests_symbols,
            shows_symbol_details: nests_symbols && !matches!(name, "Neovim" | "helix"),
            opens_folders: name == "Neovim",
        }
    }

    pub fn greeting(&self) -> Value {
        const INCREMENTAL: u8 = 2;
        json!({
            "serverInfo": { "name": "foreigners", "version": env!("CARGO_PKG_VERSION") },
            "capabilities": {
                "positionEncoding": self.units.name(),
                "textDocumentSync": { "openClose": true, "change": INCREMENTAL },
                "codeActionProvider": { "codeActionKinds": ["quickfix"] },
                "completionProvider": { "triggerCharacters": ["[", "@", ":", ",", " ", "\""] },
                "definitionProvider": true,
                "documentSymbolProvider": true,
                "hoverProvider": true,
                "renameProvider": { "prepareProvider": true },
            },
        })
    }
}
