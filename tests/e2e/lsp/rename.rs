//! Renaming a character or an alias.

use serde_json::Value;

use super::editor::{Editor, edited};
use crate::support::*;

fn rename(editor: &mut Editor, marked: &str, new_name: &str) -> (String, Value) {
    let (text, mut at) = editor.open_at(SCRIPT, marked);
    at["newName"] = new_name.into();
    (text, editor.request("textDocument/rename", at))
}

#[test]
fn a_character_is_renamed_in_every_script_of_the_show_and_in_no_speech() {
    let show = TestShow::new();
    show.write("cast.fsl", "alias a = ana  # ana\r\n");
    show.write("season/two.fsl", "include \"../cast.fsl\"\n- **ana:** [ana] ana\nana:\n");
    show.write("other-show/assets/keep", "");
    show.write("other-show/one.fsl", "ana: Another ana.");
    let mut editor = Editor::start(&show);
    let script = "include \"cast.fsl\"\n@cafe [seats: bo, ana]\nan|a: ana: 😀 [seats: ana, bo]\na: Hi\nanab: Hi\n";
    let (text, response) = rename(&mut editor, script, "old zoë");
    let changes = &response["result"]["changes"];
    assert_eq!(changes.as_object().unwrap().len(), 3, "{response}");
    assert_eq!(
        edited(&text, &changes[editor.uri(SCRIPT)]),
        "include \"cast.fsl\"\n@cafe [seats: bo, old zoë]\nold zoë: ana: 😀 [seats: old zoë, bo]\na: Hi\nanab: Hi\n"
    );
    let after = |name: &str| edited(&show.read_text(name), &changes[editor.uri(name)]);
    assert_eq!(after("cast.fsl"), "alias a = old zoë  # ana\r\n");
    assert_eq!(after("season/two.fsl"), "include \"../cast.fsl\"\n- **old zoë:** [ana] ana\nold zoë:\n");
}

#[test]
fn an_alias_is_renamed_only_where_it_means_the_same() {
    let show = TestShow::new();
    show.write("two.fsl", "alias a = bo\na: Hi");
    let mut editor = Editor::start(&show);
    let (text, response) = rename(&mut editor, "alias a = ana\n|a: Hi", "seed");
    let changes = &response["result"]["changes"];
    assert_eq!(changes.as_object().unwrap().len(), 1);
    assert_eq!(edited(&text, &changes[editor.uri(SCRIPT)]), "alias \"seed\" = ana\n\"seed\": Hi");
}

#[test]
fn a_name_that_would_change_the_meaning_is_refused_with_the_reason() {
    let show = TestShow::new();
    let mut editor = Editor::start(&show);
    for (script, name, reason) in [
        ("|ana: Hi", " ", "from 1 to"),
        ("|ana: Hi", "a, b", "cannot hold `,`"),
        ("|ana: Hi", "Narrator", "narration"),
        ("alias b = bo\n|ana: Hi", "b", "already"),
        ("alias |b = bo\nana: Hi", "ana", "already"),
        ("ana: H|i", "cy", "no character here"),
    ] {
        let (_, response) = rename(&mut editor, script, name);
        assert!(response["error"]["message"].as_str().unwrap().contains(reason), "{response}");
    }
}
