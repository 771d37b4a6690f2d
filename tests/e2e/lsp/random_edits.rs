//! What holds whatever is typed, tried with seeded edits to the sample scripts.

use std::fs;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde_json::{Value, json};

use super::editor::{Editor, bytes, edited, offsets, position};
use crate::support::*;

const PIECES: [&str; 36] = [
    "\n",
    "\r\n",
    "\r",
    "\u{2028}",
    " ",
    "\u{A0}",
    "\u{FEFF}",
    "😀",
    "e\u{301}",
    "\u{301}",
    "שלום",
    "猫：",
    "［",
    "[",
    "]",
    "[[",
    ":",
    ",",
    "\"",
    "\\",
    "  # ",
    "**",
    "\n```\n",
    "\n- ",
    "&amp;",
    "{",
    "(",
    "\nana: ",
    "\nanna: [hapy] ",
    "\n@",
    "[sfx: ",
    "[seats: ana, bo]",
    "\n[transition]\n",
    "\nalias a = ",
    "\ninclude \"",
    "\x1B[1m",
];

const EDITS_OF_EACH_SCRIPT: usize = 25;

struct Typist {
    dice: ChaCha8Rng,
    text: String,
}

impl Typist {
    fn below(&mut self, bound: usize) -> usize {
        self.dice.next_u32() as usize % bound
    }

    /// Makes an edit. Gives it as the protocol has it, and a place in the new text that is near it.
    fn edit(&mut self) -> (Value, Value) {
        let places = offsets(&self.text);
        let first = self.below(places.len());
        let most = [1, 1, 4, 40][self.below(4)];
        let last = (first + self.below(most)).min(places.len() - 1);
        let piece = PIECES[self.below(PIECES.len())];
        let range = json!({ "start": position(&self.text, places[first]), "end": position(&self.text, places[last]) });
        self.text.replace_range(places[first]..places[last], piece);
        let places = offsets(&self.text);
        let near = places[(first + self.below(6)).min(places.len() - 1)];
        (json!({ "range": range, "text": piece }), position(&self.text, near))
    }
}

/// Every range anywhere in an answer lies in the text, between whole letters, and runs forward.
fn check_ranges(text: &str, answer: &Value) {
    let mut ranges = Vec::new();
    let mut unseen = vec![answer];
    while let Some(value) = unseen.pop() {
        match value {
            Value::Object(fields) if fields.contains_key("start") => ranges.push(value),
            Value::Object(fields) => unseen.extend(fields.values()),
            Value::Array(items) => unseen.extend(items),
            _ => {}
        }
    }
    ranges.dedup();
    for range in ranges {
        let bytes = bytes(text, range);
        assert!(bytes.start <= bytes.end, "{range}");
    }
}

/// Asks all that can be asked at a place.
fn ask_everything(editor: &mut Editor, name: &str, text: &str, at: &Value) {
    let uri = editor.uri(name);
    let range = json!({ "start": at, "end": at });
    let asked = json!({ "textDocument": { "uri": uri }, "position": at, "range": range, "newName": "cy" });
    for method in ["completion", "hover", "definition", "documentSymbol", "codeAction"] {
        check_ranges(text, &editor.result(&format!("textDocument/{method}"), asked.clone()));
    }
    if !editor.result("textDocument/prepareRename", asked.clone()).is_null() {
        let response = editor.request("textDocument/rename", asked);
        match response.get("result") {
            Some(edit) => assert_ne!(edited(text, &edit["changes"][&uri]), text),
            None => assert_eq!(response["error"]["code"], -32803, "{response}"),
        }
    }
}

#[test]
fn after_any_edits_the_server_answers_within_the_text_and_as_if_it_had_just_opened_it() {
    let show = TestShow::new();
    // A stand-in's voice takes longer to make than all the rest.
    show.character("mario", "neutral", RED, 440.0);
    show.character("luigi", "neutral", GREEN, 550.0);
    let options = ["--stand-ins", "--cast", "0=ana,1=bo"];
    let plain = json!({ "capabilities": { "textDocument": { "hover": { "contentFormat": ["plaintext"] } } } });
    let mut editor = Editor::start_with(&show, &options, plain.clone());
    let mut fresh = Editor::start_with(&show, &options, plain);
    let samples = files_under(in_repository("sample-scripts").as_ref());
    let samples =
        samples.iter().filter(|path| path.extension().is_some_and(|extension| extension != "csv" && extension != "po"));
    for (seed, sample) in samples.enumerate() {
        let name = sample.file_name().unwrap().to_str().unwrap();
        let original = fs::read_to_string(sample).unwrap();
        let mut typist = Typist { dice: ChaCha8Rng::seed_from_u64(seed as u64), text: original.clone() };
        editor.open(name, &original);
        for round in 0..EDITS_OF_EACH_SCRIPT {
            println!("{name}, round {round}");
            // Some languages stop at their first fault, and would otherwise never get past it.
            if round % 10 == 9 {
                typist.text.clone_from(&original);
                editor.change(name, json!([{ "text": original }]));
            }
            let (changes, places): (Vec<_>, Vec<_>) = (0..=typist.below(2)).map(|_| typist.edit()).unzip();
            editor.change(name, changes.into());
            fresh.open(name, &typist.text);
            let diagnostics = editor.diagnostics(name);
            assert_eq!(diagnostics, fresh.diagnostics(name), "{:?}", typist.text);
            check_ranges(&typist.text, &diagnostics.into());
            ask_everything(&mut editor, name, &typist.text, &places[places.len() - 1]);
            assert_eq!(editor.log, [""; 0], "{:?}", typist.text);
        }
        editor.close(name);
        fresh.close(name);
    }
}
