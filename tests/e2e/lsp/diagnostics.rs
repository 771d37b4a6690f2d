//! Live errors and their quick fixes.

use std::fs;

use serde_json::{Value, json};

use super::editor::{Editor, bytes, edited, position};
use crate::support::*;

fn marked<'a>(text: &'a str, diagnostics: &[Value]) -> Vec<&'a str> {
    diagnostics.iter().map(|diagnostic| &text[bytes(text, &diagnostic["range"])]).collect()
}

#[test]
fn every_language_gets_the_messages_of_check_for_unsaved_text() {
    let show = TestShow::new();
    let mut editor = Editor::start(&show);
    for (name, text) in [
        ("a.foreigners", "@cafe\nanna: [pause: 2] Hi"),
        ("a.fountain", "INT. CAFE - DAY\n\nANNA\nHi.\n"),
        ("a.fey", "Ana: \"Hi"),
        ("a.fui", "ana: Hi\nif\n"),
        ("a.slang", "story a {"),
        ("a.nfspl", "stage(a\n"),
    ] {
        editor.open(name, text);
        let published = editor.diagnostics(name);
        show.write(name, text);
        let checked = show.run(&["check", name, "--json"]).exits(1).json();
        let checked = checked["diagnostics"].as_array().unwrap();
        assert_eq!(published.len(), checked.len(), "{published:?}");
        for (published, checked) in published.iter().zip(checked) {
            let message = published["message"].as_str().unwrap();
            assert_eq!(message.lines().next(), checked["message"].as_str());
            assert!(message.ends_with(checked["help"].as_str().unwrap_or_default()));
            assert_eq!(published["range"]["start"]["line"], checked["line"].as_u64().unwrap_or(1) - 1);
        }
    }
}

#[test]
fn places_are_right_after_emoji_decomposed_accents_and_markdown() {
    let show = TestShow::new();
    let name = "mes scénarios/épisode #1.fsl";
    show.write(name, "saved, and outranked");
    let text = "\u{FEFF}@cafe\r\nana: 😀 שלום [no1]\rana: e\u{301}\u{A0}[no\u{308}2]\u{2028}- **bo:** 👩‍👧 [no3] x\n";
    let mut editor = Editor::start(&show);
    editor.open(name, text);
    let mut states = editor.diagnostics(name);
    states.retain(|diagnostic| diagnostic["message"].as_str().unwrap().contains("has no state"));
    assert_eq!(marked(text, &states), ["no1", "no\u{308}2", "no3"]);

    for (encoding, character) in [("utf-8", 11), ("utf-32", 8)] {
        let client = json!({ "capabilities": { "general": { "positionEncodings": ["utf-7", encoding] } } });
        let mut editor = Editor::start_with(&show, &[], client);
        editor.open(SCRIPT, "@cafe\nana: 😀 [no1]");
        let state = editor.diagnostics(SCRIPT).pop().unwrap();
        assert_eq!(state["range"]["start"], json!({ "line": 1, "character": character }));
    }
}

#[test]
fn a_part_is_read_within_the_script_that_includes_it() {
    let show = TestShow::new();
    show.write(SCRIPT, "@cafe\nalias a = ana\ninclude \"parts/act.fsl\"");
    show.write("parts/act.fsl", "include \"scene.fsl\"");
    show.write("parts/scene.fsl", "a: Hi\ncy: Ho");
    let mut editor = Editor::start(&show);
    editor.open("parts/scene.fsl", "a: Hi");
    assert!(editor.diagnostics("parts/scene.fsl").is_empty());
    editor.open(SCRIPT, "@cafe\ninclude \"parts/act.fsl\"");
    assert_eq!(marked("a: Hi", &editor.diagnostics("parts/scene.fsl")), ["a"]);

    editor.close("parts/scene.fsl");
    assert_eq!(marked("a: Hi\ncy: Ho", &editor.diagnostics("parts/scene.fsl")), ["a", "cy"]);
    show.write("parts/scene.fsl", "ana: Hi\ncy: Ho");
    editor.until_diagnostics("parts/scene.fsl", 1);
    editor.close(SCRIPT);
    assert!(editor.diagnostics("parts/scene.fsl").is_empty());
}

#[test]
fn a_file_that_was_never_saved_has_the_editors_folder_and_language() {
    let show = TestShow::new();
    let mut editor = Editor::spawn(&show, &[]);
    editor.result("initialize", json!({ "rootUri": editor.uri("") }));
    for (language, text) in [("foreigners", "@cafe\nana: Hi"), ("fuior", "if true\nana: Hi\nend\n")] {
        let document = json!({ "uri": "untitled:Untitled-1", "languageId": language, "version": 1, "text": text });
        editor.notify("textDocument/didOpen", json!({ "textDocument": document }));
        assert_eq!(editor.diagnostics_of("untitled:Untitled-1"), [Value::Null; 0]);
    }
}

#[test]
fn changes_in_the_asset_folder_are_noticed_without_a_keystroke() {
    let show = TestShow::new();
    fs::rename(show.path("assets"), show.path("later")).unwrap();
    let mut editor = Editor::start(&show);
    editor.open(SCRIPT, "@cafe\nana: Hi\ncy: Ho");
    assert_eq!(editor.diagnostics(SCRIPT).len(), 4);
    fs::rename(show.path("later"), show.path("assets")).unwrap();
    editor.until_diagnostics(SCRIPT, 1);
    show.character("cy", "neutral", CYAN, 550.0);
    editor.until_diagnostics(SCRIPT, 0);
    show.write("assets/characters/cy/character.toml", "faceing = 'left'");
    editor.until_diagnostics(SCRIPT, 1);
}

#[test]
fn a_quick_fix_changes_the_slip_and_nothing_else() {
    let show = TestShow::new();
    show.character("ana", "happy", RED, 440.0);
    show.location("old-pier", [WHITE; 3]);
    show.tone("sfx/bell.wav", 880.0, 0.2, 0.2);
    show.write("parts/bridge.fsl", "ana: Hi");
    show.write("assets/characters/bo/character.toml", "faceing = 'left'");
    let mut editor = Editor::start(&show);
    let mut fixed = |name: &str, text: &str| {
        editor.open(name, text);
        let range = json!({ "start": position(text, 0), "end": position(text, text.len()) });
        let asked =
            json!({ "textDocument": { "uri": editor.uri(name) }, "range": range, "context": { "diagnostics": [] } });
        let actions = editor.result("textDocument/codeAction", asked);
        let edits = actions.as_array().unwrap().iter().map(|action| &action["edit"]["changes"][editor.uri(name)][0]);
        edited(text, &edits.cloned().collect())
    };
    for (slip, meant) in [
        ("ana: 😀 [hapy] Hi [sfx: bel]\nanna: Ho", "ana: 😀 [happy] Hi [sfx: bell]\nana: Ho"),
        ("\"Ana\": Hi\n@caffe", "\"ana\": Hi\n@cafe"),
        ("[puase: 3s]\n[pause: 2]\n[camera: slow-pna, 3s]", "[pause: 3s]\n[pause: 2s]\n[camera: slow-pan, 3s]"),
        ("include \"parts/brige.fsl\"", "include \"parts/bridge.fsl\""),
        ("[transition]\nstile: cut", "[transition]\nstyle: cut"),
        ("bo: The slip is in my settings.", "bo: The slip is in my settings."),
    ] {
        assert_eq!(fixed(SCRIPT, &format!("@cafe\n{slip}")), format!("@cafe\n{meant}"));
    }
    let screenplay = fixed("a.fountain", "EXT. OLD PEIR - DAY\n\nANNA (V.O.)\nHi.\n");
    assert_eq!(screenplay, "EXT. OLD PIER - DAY\n\nANA (V.O.)\nHi.\n");
    let sample = fs::read_to_string(in_repository("sample-scripts/last-biscuit.slang")).unwrap();
    assert!(sample.contains("movesTo"));
    assert_eq!(fixed("a.slang", &sample.replacen("movesTo", "moves to", 1)), sample);
}
