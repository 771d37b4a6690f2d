//! `convert --to docx`, read back with `python-docx`.

use serde::Deserialize;

use crate::support::*;

#[derive(Debug, Deserialize)]
struct Paragraph {
    style: String,
    text: String,
    column: Option<usize>,
    /// In inches from the margin.
    indent: f64,
    starts_page: bool,
    italic: Vec<String>,
    bold: Vec<String>,
    underlined: Vec<String>,
    colours: Vec<String>,
    /// The text of each paragraph that one of its links goes to.
    links_to: Vec<String>,
}

#[track_caller]
fn converted(show: &TestShow, name: &str, script: &str) -> Vec<Paragraph> {
    show.write(name, script);
    show.run(&["convert", name, "--to", "docx", "-o", "out.docx", "--strict"]).ok();
    serde_json::from_value(show.read_with("read_docx.py", "out.docx")).unwrap()
}

fn outline(paragraphs: &[Paragraph]) -> Vec<String> {
    paragraphs.iter().map(|paragraph| format!("{}: {}", paragraph.style, paragraph.text)).collect()
}

const MANUSCRIPT: &str = r#"# Draft two
(Characters: "cast.csv")
[Scene: FADE TO pier]
(Description: Berth #4, in fog.)
[Enter: tom (cold) FROM left SLOWLY]
tom (cold, wet): "Ticket #9?" # he knows
: "I had none."
(Include: "readers.fey" FOR TARGET word AND renpy)
(Include: "missing.rpy" FOR TARGET renpy WITH PARSING OFF)
(Include: "notice.txt" WITH PARSING OFF)
[Choice] "What now?"
* "Pay": SHOW IF 'coins >= 2', SET coins DEC BY 2 AND GO TO aboard # the usual way
* "Swim": GO TO water
(Section: aboard)
(If: paid) { tom: "Welcome." }
# or else
(Else) { (While: 'not dry') { [SFX: drip] } }
(End)
(Section: water)
(Python) {
    if cold:  # degrees
        shiver()
}
(Goto: aboard)
# Fin
"#;

#[test]
fn a_manuscript_has_every_branch_with_its_comments_and_its_logic_in_words() {
    let show = TestShow::empty();
    show.write("cast.csv", r##""tom", "Old Tom", "#aa2200""##);
    show.write("readers.fey", "# Read this slowly");
    show.write("notice.txt", "[Not: parsed]\n");
    let paragraphs = converted(&show, "story.fey", MANUSCRIPT);
    let expected = [
        "Comment: Draft two",
        "Transition: FADE TO:",
        "Scene Heading: Scene: pier",
        "Action: Berth #4, in fog.",
        "Action: Old Tom (cold) enters from left over 3 seconds.",
        "Character: Old Tom",
        "Parenthetical: (cold, wet)",
        "Dialogue: Ticket #9?",
        "Comment: he knows",
        "Inner Voice: I had none.",
        "Comment: Read this slowly",
        "Code: [Not: parsed]",
        "Instruction: Choice: What now?",
        "Choice: 1. Pay\nOffered only if coins is at least 2. Set coins to coins - 2. Go to aboard.",
        "Choice: 2. Swim\nGo to water.",
        "Comment: the usual way",
        "Heading 1: aboard",
        "Instruction: If paid:",
        "Character: Old Tom",
        "Dialogue: Welcome.",
        "Instruction: Otherwise:",
        "Comment: or else",
        "Instruction: While not dry:",
        "Action: We hear drip.",
        "Instruction: End while.",
        "Instruction: End if.",
        "Instruction: End of the section.",
        "Heading 1: water",
        "Instruction: Run this Python code:",
        "Code: if cold:  # degrees\n    shiver()",
        "Instruction: Go to aboard.",
        "Comment: Fin",
    ];
    assert_eq!(outline(&paragraphs), expected);
    assert_eq!(paragraphs[5].colours, ["AA2200"]);
    assert!(paragraphs[23].indent > paragraphs[22].indent && paragraphs[22].indent > paragraphs[20].indent);
    let links: Vec<_> = paragraphs.iter().flat_map(|paragraph| &paragraph.links_to).collect();
    assert_eq!(links, ["aboard", "water", "aboard"]);
}

#[test]
fn any_other_script_is_a_screenplay_with_a_style_for_each_element() {
    let script = "@cafe\n[action] Rain.\nana: [sad] Shut? [...] Still?\n[sfx: bell]\n[transition]\nstyle: wipe\n\n\
                  [narrator] Later.\n";
    let paragraphs = converted(&TestShow::empty(), SCRIPT, script);
    let expected = [
        "Scene Heading: CAFE",
        "Action: Rain.",
        "Character: ANA",
        "Parenthetical: (sad)",
        "Dialogue: Shut?",
        "Parenthetical: (beat)",
        "Dialogue: Still?",
        "Action: We hear bell.",
        "Transition: WIPE TO:",
        "Character: NARRATOR (V.O.)",
        "Dialogue: Later.",
    ];
    assert_eq!(outline(&paragraphs), expected);
    let indents: Vec<_> = paragraphs[1..5].iter().map(|paragraph| (paragraph.indent * 10.0).round()).collect();
    assert_eq!(indents, [0.0, 22.0, 16.0, 10.0]);
}

#[test]
fn a_fountain_screenplay_keeps_its_title_page_emphasis_and_columns() {
    let script = "Title: Fog\nAuthor: Us\n\nEXT. PIER - DAY #4#\n\nA *thin*, **cold**, _wet_ day. [[Hidden]]\n\n\
                  ADA (V.O.)\n(to the sea)\nGo.\n\nTOM ^\n~Stay\n\n===\n\n> END <\n";
    let paragraphs = converted(&TestShow::empty(), "fog.fountain", script);
    let expected = [
        "Title: Fog",
        "Credit: Us",
        "Scene Heading: 4  EXT. PIER - DAY",
        "Action: A thin, cold, wet day.",
        "Character: ADA (V.O.)",
        "Parenthetical: (to the sea)",
        "Dialogue: Go.",
        "Character: TOM",
        "Lyric: Stay",
        "Centred: END",
    ];
    assert_eq!(outline(&paragraphs), expected);
    let action = &paragraphs[3];
    assert_eq!([&action.italic[..], &action.bold[..], &action.underlined[..]], [["thin"], ["cold"], ["wet"]]);
    assert_eq!([3, 6, 7].map(|index| paragraphs[index].column), [None, Some(0), Some(1)]);
    let page_starts: Vec<_> = (0..paragraphs.len()).filter(|&index| paragraphs[index].starts_page).collect();
    assert_eq!(page_starts, [2, 9]);
}

#[test]
fn markup_and_characters_that_xml_forbids_stay_text() {
    let show = TestShow::empty();
    let text = "</w:t></w:r><w:br/> &amp; &#10; <!-- ]]> 'é' 🎭 שלום {PAGE}";
    let story = format!("\"<a&b>\": \"{text}\u{FFFF}\"\n# {text}\n(Description: {text})");
    let expected = [
        "Character: <a&b>".to_owned(),
        format!("Dialogue: {text}\u{FFFD}"),
        format!("Comment: {text}"),
        format!("Action: {text}"),
    ];
    assert_eq!(outline(&converted(&show, "story.fey", &story)), expected);
    assert_eq!(converted(&show, "play.fountain", &format!("ADA\n{text}"))[1].text, text);
}

#[test]
fn a_document_needs_a_file_and_a_failure_keeps_the_old_one() {
    let show = TestShow::empty();
    show.write("story.fey", "tom: \"Hello.\"");
    show.run(&["convert", "story.fey", "--to", "docx"]).exits(1).says("-o story.docx");
    show.write("out.docx", "old");
    show.write("story.fey", "tom: \"Hello.");
    show.run(&["convert", "story.fey", "--to", "docx", "-o", "out.docx"]).exits(1).says("story.fey:1:6");
    show.write("long.fountain", "Rain.\n\n".repeat(100_001));
    show.run(&["convert", "long.fountain", "--to", "docx", "-o", "out.docx"]).exits(1).says("100000 paragraphs");
    assert_eq!(show.read_text("out.docx"), "old");
}
