//! Scripts as people save them, scripts that are too much, and scripts written out as FSL.

use crate::support::*;

const CLEAN: &str = "seed: 7\n[title-card]\ntext: \"Café\"\nduration: 1.5s\n\n@cafe\nana: Déjà vu, bo.  # again\n\
                     [pause: 2s]\nbo: ...\n[pause: 0.5s]\nbo: Is it?\n";

fn timeline_of(show: &TestShow, bytes: impl AsRef<[u8]>) -> Run {
    show.write(SCRIPT, bytes);
    show.run(&["timeline", SCRIPT, "--json"])
}

#[test]
fn every_way_of_saving_gives_the_same_timeline() {
    let show = TestShow::new();
    let clean = timeline_of(&show, CLEAN).ok().stdout;
    let utf16 =
        |order: fn(u16) -> [u8; 2]| format!("\u{FEFF}{CLEAN}").encode_utf16().flat_map(order).collect::<Vec<_>>();
    let typed = [
        format!("\u{FEFF}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', " \t\n\t  "),
        CLEAN.replace(' ', "\u{A0}"),
        CLEAN.replace('é', "e\u{301}"),
        CLEAN.replace("\"Café\"", "“Café”").replace("...", "…"),
        CLEAN.replace(": ", "："),
        CLEAN.replace("seed", "Seed").replace("pause: 2s", "Pause: 2 S").replace("1.5", "1,5").replace("0.5s", "500ms"),
    ];
    for bytes in typed.map(String::into_bytes).into_iter().chain([utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]) {
        assert_eq!(
            timeline_of(&show, &bytes).ok().never_says(":").stdout,
            clean,
            "{}",
            String::from_utf8_lossy(&bytes)
        );
    }
    let western: Vec<u8> = CLEAN.chars().map(|letter| u8::try_from(letter).unwrap()).collect();
    assert_eq!(timeline_of(&show, western).ok().says("note").says("Windows-1252").stdout, clean);
}

#[test]
fn a_document_is_named_for_what_it_is() {
    let show = TestShow::new();
    timeline_of(&show, "{\\rtf1\\ansi ana: Hello}").exits(1).says("RTF").says("plain text");
    timeline_of(&show, "PK\x03\x04\x14\0word/document.xml").exits(1).says("DOCX");
    timeline_of(&show, [7, 0, 0, 200, 13, 0, 1]).exits(1).says("binary");
}

#[cfg(unix)]
#[test]
fn a_named_pipe_is_refused_and_not_waited_for() {
    let show = TestShow::new();
    assert!(std::process::Command::new("mkfifo").arg(show.path("pipe")).status().unwrap().success());
    show.check("include \"pipe\"", &[]).exits(1).says("show.foreigners:1:9").says("pipe or a device");
}

#[test]
fn faults_of_syntax_and_of_casting_come_in_one_run() {
    let show = TestShow::new();
    show.write("acts/two.foreigners", "\nAna: Hello");
    let run = show.check("@cafe\n[puase: 1s]\ninclude \"acts/two.foreigners\"\nbo: [neutral Hi", &[]).exits(1);
    run.says("show.foreigners:2:2").says("two.foreigners:2:1").says("`ana`").says("show.foreigners:4:5");
}

#[test]
fn too_much_text_and_too_much_time_are_refused() {
    let show = TestShow::new();
    show.check(&"#".repeat((16 << 20) + 1), &[]).exits(1).says("16 MiB");
    show.check(&format!("@cafe\n{}", "[pause: 1h]\n".repeat(13)), &[]).exits(1).says("12 hours").says(":14:1");
}

#[test]
fn converting_to_fsl_flattens_a_script_and_keeps_its_episode() {
    let show = TestShow::new();
    show.write("part.foreigners", "a: Say \"\\[hi\\]\" \\# \\\\ [single] twice. [take: 4]");
    let before = show.timeline(&format!("{CLEAN}alias a = ana\ninclude \"part.foreigners\""), &[]);
    assert_eq!(show.run(&["convert", SCRIPT, "--to", "fsl", "-o", "flat.foreigners"]).ok().stdout, "");
    let after = show.timeline_of("flat.foreigners", &[]);
    assert_eq!(after.said()[2], r#"Say "[hi]" # \"#);
    assert_eq!(
        (after.seed, after.frames, after.subtitles, after.sounds),
        (7, before.frames, before.subtitles, before.sounds)
    );
}

#[test]
fn convert_never_overwrites_an_input_and_a_failure_keeps_the_old_output() {
    let show = TestShow::new();
    show.write("part.foreigners", "ana: Hello");
    show.write(SCRIPT, "@cafe\ninclude \"part.foreigners\"");
    show.run(&["convert", SCRIPT, "--to", "fsl", "-o", "./part.foreigners"]).exits(1);
    show.write(SCRIPT, "[pause: never]");
    show.run(&["convert", SCRIPT, "--to", "fsl", "-o", "part.foreigners"]).exits(1);
    assert_eq!(show.read_text("part.foreigners"), "ana: Hello");
}

#[test]
fn the_editor_package_names_its_grammar_and_every_rule_that_it_includes() {
    let read = |name: &str| std::fs::read_to_string(in_repository(&format!("editors/vscode/{name}"))).unwrap();
    let package: serde_json::Value = serde_json::from_str(&read("package.json")).unwrap();
    let entry = &package["contributes"]["grammars"][0];
    let text = read(entry["path"].as_str().unwrap());
    let grammar: serde_json::Value = serde_json::from_str(&text).unwrap();
    assert_eq!(grammar["scopeName"], entry["scopeName"]);
    let included: Vec<_> = text.split("\"include\": \"#").skip(1).filter_map(|rest| rest.split('"').next()).collect();
    assert!(included.len() > 10 && included.iter().all(|&rule| grammar["repository"][rule].is_object()));
}
