//! Scripts in legacy encodings or pasted from a chat, and `character.toml` as people type it.

use encoding_rs::{Encoding, MACINTOSH, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251};

use crate::support::*;

fn write_in(show: &TestShow, path: &str, encoding: &'static Encoding, text: &str) {
    show.write(path, encoding.encode(text).0);
}

#[test]
fn each_file_of_a_script_has_its_encoding_detected_with_a_note() {
    let show = TestShow::new();
    let said = ["Kdo snědl můj oběd? Řekni!", "Я ничего не трогал.", "ごめんなさい、私です。", "Ça alors."];
    let includes = "include \"a\"\ninclude \"b\"\ninclude \"c\"";
    write_in(&show, SCRIPT, WINDOWS_1250, &format!("@cafe\nana: {}\n{includes}", said[0]));
    write_in(&show, "a", WINDOWS_1251, &format!("bo: {}", said[1]));
    write_in(&show, "b", SHIFT_JIS, &format!("ana: {}", said[2]));
    show.write("c", format!("bo: {}", said[3]));
    let run = show.run(&["convert", SCRIPT, "--to", "fsl", "--strict"]).ok();
    let run = run.says("read as Windows-1250").says("read as Windows-1251").says("Shift_JIS").says("--encoding");
    assert!(said.iter().all(|words| run.stdout.contains(words)), "{run}");
}

#[test]
fn the_encoding_option_overrules_the_guess_on_every_command_but_leaves_utf_8_alone() {
    let show = TestShow::new();
    write_in(&show, "episodes/one.foreigners", MACINTOSH, "@cafe\nana: Café.\ninclude \"mac\"\ninclude \"new\"");
    write_in(&show, "episodes/mac", MACINTOSH, "bo: Über.");
    show.write("episodes/new", "ana: Señor.");
    let script = "episodes/one.foreigners";
    assert_eq!(show.timeline_of(script, &["--encoding", "Mac Roman"]).said(), ["Café.", "Über.", "Señor."]);

    write_in(&show, "play.nfspl", MACINTOSH, "é");
    for command in [
        &["check", script][..],
        &["render", script],
        &["frame", script, "--at", "0s", "-o", "a.png"],
        &["storyboard", script, "-o", "a.png"],
        &["assets", script],
        &["paths", script],
        &["convert", script, "--to", "fsl"],
        &["convert", "play.nfspl", "--to", "spl"],
        &["run", "play.nfspl"],
        &["season", "episodes", "-o", "out"],
    ] {
        show.run(&[command, &["--encoding", "utf-8"]].concat()).exits(1).says("is not UTF-8, which `--encoding` names");
    }
    show.run(&["check", script, "--encoding", "klingon"]).exits(2).says("windows-1250");
}

#[test]
fn a_script_pasted_from_a_chat_is_the_clean_episode() {
    let show = TestShow::new();
    let clean = show.timeline("@cafe\nana: It is *not* mine.\nbo: **Not** yours?\n", &[]);
    show.write("part", "> - **bo**: **Not** yours?");
    let pasted = "Here is your scene:\n\n### The cafe\n`@cafe`\n---\n**ana:** It is *not* mine.\ninclude \"part\"\n";
    let plan = show.timeline(pasted, &["--strict"]);
    assert_eq!(plan.said(), ["It is *not* mine.", "**Not** yours?"]);
    assert_eq!((plan.frames, plan.subtitles, plan.sounds), (clean.frames, clean.subtitles, clean.sounds));
    show.check(pasted, &[]).ok().says("show.foreigners:1:").says("read as a comment");
}

#[test]
fn a_fence_around_a_script_is_dropped_in_every_language() {
    let show = TestShow::empty();
    for sample in ["countdown.nfspl", "last-biscuit.slang", "the-last-bun.fui"] {
        let text = std::fs::read_to_string(in_repository(&format!("sample-scripts/{sample}"))).unwrap();
        let converted = |text: String| {
            show.write(sample, text);
            show.run(&["convert", sample, "--to", "fsl"]).ok().stdout
        };
        assert_eq!(converted(format!("```text\n{text}\n```\n")), converted(format!("\n{text}")), "{sample}");
    }
}

#[test]
fn character_toml_as_people_type_it_is_the_clean_file() {
    let show = TestShow::new();
    show.write(SCRIPT, "@cafe\nana: Hello.\n");
    let timeline = |settings: &[u8]| {
        show.write("assets/characters/ana/character.toml", settings);
        show.run(&["timeline", SCRIPT, "--json", "--strict"]).ok().stdout
    };
    let clean = timeline(b"seat = \"right\"\nmirror = false\nscale = 0.5\n");
    assert_ne!(clean, timeline(b"# nothing"));
    let typed = "\u{FEFF}Seat\u{A0}= “Right”\rmirror = \"False\"\rscale = \"0,5\"\r";
    assert_eq!(timeline(typed.as_bytes()), clean);
    assert_eq!(timeline(&typed.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()), clean);
    show.write("assets/characters/bo/character.toml.txt", "seat = \"left\"");
    show.run(&["check", SCRIPT]).ok().says("character.toml.txt` is not read");
}

#[test]
fn a_heading_that_would_be_drawn_as_a_stand_in_gets_a_warning() {
    let run = TestShow::new().check("@cafe\nScene 1: The cafe\nzed: Hello.\n", &["--stand-ins"]);
    run.ok().says("`Scene 1` looks like a heading").never_says("`zed`");
}
