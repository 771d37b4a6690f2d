//! Completion, hover, definition and the outline.

use std::time::Duration;

use serde_json::{Value, json};

use super::editor::{Editor, edited, path_of};
use crate::support::*;

fn furnished() -> TestShow {
    let show = TestShow::new();
    show.character("ana", "happy", ORANGE, 440.0);
    show.figure("characters/ana/states/happy/front-34/wave.png", PURPLE);
    show.character("old zoë", "sly", CYAN, 550.0);
    show.location("pier", [WHITE; 3]);
    for sound in ["sfx/bell", "music/waltz", "jingles/sting", "voices/ana/hello"] {
        show.tone(&format!("{sound}.wav"), 880.0, 0.2, 0.2);
    }
    show.write("parts/one.fsl", "@pier\nbo: One.\n");
    show
}

#[test]
fn completion_offers_what_fits_the_place_and_writes_it_whole() {
    let show = furnished();
    let mut editor = Editor::start(&show);
    for (typed, chosen, result, unfit) in [
        ("o|", "old zoë", "old zoë: ", "happy"),
        ("a|x: Hi", "ana", "ana: Hi", "cafe"),
        ("@moon\n@m|", "moon", "@moon\n@moon", "m"),
        ("@|", "pier", "@pier", "ana"),
        ("ana: 😀 [|", "happy", "ana: 😀 [happy", "sly"),
        ("ana: [h|Hello", "happy", "ana: [happyHello", "title-card"),
        ("old zoe\u{308} [|]: Hi", "sly", "old zoe\u{308} [sly]: Hi", "happy"),
        ("alias a = ana\r\na: [[happy:|]]", "wave", "alias a = ana\r\na: [[happy:wave]]", "happy"),
        ("[pa|]", "pause", "[pause: ]", "take"),
        ("ana: [sfx:|]", "bell", "ana: [sfx: bell]", "waltz"),
        ("[sfx: bell, |", "loop", "[sfx: bell, loop", "bell"),
        ("[music: w|rong]", "waltz", "[music: waltz]", "bell"),
        ("[camera: |", "shake", "[camera: shake", "fade"),
        ("ana: [shot: |", "reaction", "ana: [shot: reaction", "wipe"),
        ("ana: ［happy］ [|", "side", "ana: ［happy］ [side", "wide"),
        ("ana: [insert: |", "pier", "ana: [insert: pier", "bell"),
        ("ana: [pa|", "pace", "ana: [pace: ", "transition"),
        ("ana: [voice: |", "hello", "ana: [voice: hello", "bell"),
        ("[transition: |", "wipe", "[transition: wipe", "shake"),
        ("[seats: ana, |]", "bo", "[seats: ana, bo]", "pause"),
        ("[transition]\r\nstyle: cut\r\n|", "jingle", "[transition]\r\nstyle: cut\r\njingle: ", "style"),
        ("[transition]\njingle: |", "sting", "[transition]\njingle: sting", "bell"),
        ("include \"pa|", "parts/one.fsl", "include \"parts/one.fsl\"", SCRIPT),
    ] {
        let (text, at) = editor.open_at(SCRIPT, &format!("@cafe\n{typed}"));
        let items = editor.result("textDocument/completion", at);
        let find = |label: &str| items.as_array().unwrap().iter().find(|item| item["label"] == label);
        let item = find(chosen).unwrap_or_else(|| panic!("{typed}: {items}"));
        assert_eq!(edited(&text, &json!([item["textEdit"]])), format!("@cafe\n{result}"));
        assert_eq!(find(unfit), None, "{typed}");
    }
    for prose in ["ana: Hello |", "ana: [happy] a|", "# [|", "ana: Hi  # [|", "ana: \\[|", "[action] a|"] {
        let (_, at) = editor.open_at(SCRIPT, prose);
        assert_eq!(editor.result("textDocument/completion", at), json!([]), "{prose}");
    }
}

/// As the server writes a time under a minute.
fn clock(frames: usize) -> String {
    let tenths = (Duration::from_secs_f64(frames as f64 / 30.0).as_millis() + 50) / 100;
    format!("0:{:02}.{}", tenths / 10, tenths % 10)
}

#[test]
fn a_hover_has_the_lines_time_and_a_picture_of_the_shot_at_the_cursor() {
    let show = furnished();
    let script = "@cafe\nbo: First.\n\nana: Plain [happy:wave] and waving.";
    let shots = show.timeline(script, &[]).shots;
    let mut editor = Editor::start(&show);
    let mut pictures = Vec::new();
    for (word, colour) in [("Plain", RED), ("happy", PURPLE)] {
        let (_, at) = editor.open_at(SCRIPT, &format!("{}\n[unclosed", script.replace(word, &format!("|{word}"))));
        let hover = editor.result("textDocument/hover", at.clone());
        let markdown = hover["contents"]["value"].as_str().unwrap();
        assert!(markdown.starts_with(&format!("{} to {}", clock(shots[1].start), clock(shots[2].end))), "{markdown}");
        let picture = path_of(markdown.split_once("](").unwrap().1.trim_end_matches(')'));
        assert!(Frame::open(&picture).count(|seen| near(seen, colour, 12)) > 1000, "{word}");
        pictures.push(picture);
        assert_eq!(editor.result("foreigners/locate", at)["milliseconds"], (shots[1].start * 1000).div_ceil(30));
    }
    let (_, at) = editor.open_at(SCRIPT, &script.replace("\n\n", "\n|\n"));
    assert_eq!(editor.result("textDocument/hover", at), Value::Null);
    editor.hang_up();
    assert!(!pictures.iter().any(|picture| picture.exists()));
}

#[test]
fn a_definition_is_a_file_or_for_an_editor_that_opens_them_a_folder() {
    let show = furnished();
    let mut editor = Editor::start(&show);
    for (typed, file) in [
        ("ana: [ha|ppy] Hi", "assets/characters/ana/states/happy/front-34/a.png"),
        ("alias a = ana\na: [happy:wave|]", "assets/characters/ana/states/happy/front-34/wave.png"),
        ("|old zoë: Hi", "assets/characters/old zoë/states/sly/front-34/a.png"),
        ("@pi|er", "assets/locations/pier/backgrounds/left.png"),
        ("[sfx: be|ll, loop]", "assets/sfx/bell.wav"),
        ("include \"par|ts/one.fsl\"", "parts/one.fsl"),
        ("alias a = ana\n|a: Hi", SCRIPT),
    ] {
        let (_, at) = editor.open_at(SCRIPT, typed);
        assert_eq!(editor.result("textDocument/definition", at)["uri"], editor.uri(file), "{typed}");
    }
    let (_, at) = editor.open_at(SCRIPT, "bo: [ha|ppy] Hi");
    assert_eq!(editor.result("textDocument/definition", at), Value::Null);

    let mut editor = Editor::start_with(&show, &["--cast", "hero=ana"], json!({ "clientInfo": { "name": "Neovim" } }));
    let (_, at) = editor.open_at(SCRIPT, "hero: [ha|ppy] Hi");
    assert_eq!(editor.result("textDocument/definition", at)["uri"], editor.uri("assets/characters/ana/states/happy"));
}

#[test]
fn the_outline_has_each_scene_with_the_length_that_the_timeline_gives() {
    let show = furnished();
    let script = "# Pilot\n@cafe\nana: Hello there.\nbo: Hi.\ninclude \"parts/one.fsl\"\nana: Two.\n@cafe\nana: ...";
    let plan = show.timeline(script, &[]);
    let scenes = plan.shots.chunk_by(|one, next| one.location == next.location);
    let lengths = scenes.map(|shots| clock(shots[shots.len() - 1].end - shots[0].start));

    let nested = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
    let mut editor = Editor::start_with(&show, &[], json!({ "capabilities": { "textDocument": nested } }));
    let (_, at) = editor.open_at(SCRIPT, &format!("|{script}"));
    let symbols = editor.result("textDocument/documentSymbol", at);
    let symbols = symbols.as_array().unwrap();
    assert_eq!(symbols.len(), 3);
    for ((symbol, length), (name, lines)) in
        symbols.iter().zip(lengths).zip([("cafe", [1, 3]), ("pier", [4, 5]), ("cafe", [6, 7])])
    {
        assert_eq!(symbol["name"], name);
        assert!(symbol["detail"].as_str().unwrap().starts_with(&length), "{symbol} lasts {length}");
        assert_eq!(
            [&symbol["range"]["start"]["line"], &symbol["range"]["end"]["line"]],
            [&json!(lines[0]), &json!(lines[1])]
        );
    }
}
