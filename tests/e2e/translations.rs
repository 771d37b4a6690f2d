//! `convert --to pot` and `--translation`, with GNU gettext's own programs as the translator's tools.

use std::process::Command;

use crate::support::*;

const EPISODE: &str = r#"[title-card]
text: "The \"Bill\"\nPart one"
@cafe
ana: [happy] Hello there.
bo: Yes.
ana: Who pays C:\\tab?
bo: Yes.
[narrator] Nobody did.
"#;
const FRENCH: [&str; 6] = ["La « note »\\nUn", "Bonjour à toi.", "Oui.", "Qui paie ?", "Si.", "Personne."];
const GERMAN: [&str; 6] = ["Die Rechnung", "Grüß dich.", "Ja.", "Wer zahlt?", "Doch.", "Niemand."];
const SMALL: [&str; 2] = ["--size", "160x90"];

fn new_show() -> TestShow {
    let show = TestShow::new();
    show.character("ana", "happy", RED, 440.0);
    show
}

#[track_caller]
fn gettext(show: &TestShow, command_line: &str) -> Run {
    let mut words = command_line.split(' ');
    let mut command = Command::new(words.next().unwrap());
    command.args(words).current_dir(show.root());
    finish(command).ok()
}

/// Writes `script`, and its template as `show.pot`.
fn template(show: &TestShow, name: &str, script: &str) -> String {
    show.write(name, script);
    show.run(&["convert", name, "--to", "pot", "-o", "show.pot"]).ok().never_says("warning");
    gettext(show, "msgfmt --check -o show.mo show.pot");
    show.read_text("show.pot")
}

/// Makes `LANGUAGE.po` from `show.pot`, with these translations in the order of its entries.
fn translate(show: &TestShow, language: &str, texts: &[&str]) {
    let template = show.read_text("show.pot").replacen("Language: ", &format!("Language: {language}"), 1);
    let mut texts = texts.iter();
    let fill = |entry: &str| match entry.trim_end().strip_suffix("msgstr \"\"") {
        Some(start) => format!("{start}msgstr \"{}\"\n", texts.next().unwrap()),
        None => format!("{entry}\n"),
    };
    show.write(&format!("{language}.po"), template.split("\n\n").map(fill).collect::<Vec<_>>().join("\n"));
    gettext(show, &format!("msgfmt --check -o show.mo {language}.po"));
}

/// The words of each cue of a file's subtitle track, as FFmpeg reads them.
fn cues(show: &TestShow, file: &str, track: usize) -> Vec<String> {
    let srt = show.ffmpeg(&["-i", file, "-map", &format!("0:s:{track}"), "-f", "srt", "-"]);
    // A newer FFmpeg puts a word joiner after a backslash.
    let srt = String::from_utf8(srt).unwrap().replace(['\r', '\u{2060}'], "");
    srt.split_terminator("\n\n").map(|cue| cue.lines().skip(2).collect::<Vec<_>>().join(" ")).collect()
}

fn languages(show: &TestShow, file: &str) -> Vec<String> {
    let movie = show.movie(file);
    let streams = movie.probe()["streams"].as_array().unwrap().iter();
    let text = streams.filter(|stream| stream["codec_type"] == "subtitle");
    text.map(|stream| stream["tags"]["language"].as_str().unwrap_or("und").to_owned()).collect()
}

#[test]
fn a_template_has_an_entry_for_each_line_and_card_and_needs_no_assets() {
    let show = TestShow::empty();
    let pot = template(&show, SCRIPT, EPISODE);
    // Two words and the gap before another speaker are 40 frames, of which the last two are blank.
    let hello = "#. Speaker: ana\n#. State: happy\n#. On screen: 1.3 s\n#: show.foreigners:4\n\
                 msgctxt \"ana\"\nmsgid \"Hello there.\"\nmsgstr \"\"\n";
    for entry in [hello, "msgctxt \"bo\"\nmsgid \"Yes.\"", "msgctxt \"bo #2\"\nmsgid \"Yes.\"", r#""The \"Bill\"\n""#] {
        assert!(pot.contains(entry), "{entry} in {pot}");
    }
    gettext(&show, "msgfmt --statistics -o show.mo show.pot").says("6 untranslated");
    show.write(SCRIPT, "ana: No place\n");
    show.run(&["convert", SCRIPT, "--to", "pot"]).exits(1).says("show.foreigners:1");
}

#[test]
fn soft_translations_are_tagged_tracks_and_files_and_render_no_segment() {
    let show = new_show();
    template(&show, SCRIPT, EPISODE);
    translate(&show, "fr", &FRENCH);
    translate(&show, "de_CH", &GERMAN);
    show.write("assets/show.toml", "language = 'en'");
    let soft = [&SMALL[..], &["--subtitles", "soft", "--strict"]].concat();
    assert!(show.reuse(EPISODE, &soft).rendered > 0);
    let original = cues(&show, "out.mp4", 0);

    let both = [&soft[..], &["--translation", "fr.po", "--translation", "de_CH.po"]].concat();
    assert_eq!(show.reuse(EPISODE, &[&both[..], &["--srt", "out.srt", "--vtt", "out.vtt"]].concat()).rendered, 0);
    assert_eq!(languages(&show, "out.mp4"), ["eng", "fra", "deu"]);
    let french = ["La « note » Un", "Bonjour à toi.", "Oui.", "Qui paie ?", "Si.", "<i>Personne.</i>"];
    let german = ["Die Rechnung", "Grüß dich.", "Ja.", "Wer zahlt?", "Doch.", "<i>Niemand.</i>"];
    assert_eq!([0, 1, 2].map(|track| cues(&show, "out.mp4", track)), [original.clone(), owned(french), owned(german)]);
    for format in ["srt", "vtt"] {
        let files = ["", "fr.", "de_CH."].map(|language| cues(&show, &format!("out.{language}{format}"), 0));
        assert_eq!(files, [original.clone(), owned(french), owned(german)]);
    }
    // Only the card, of which the original's track says nothing.
    for (file, tags) in [("a.mp4", ["fra", "deu"]), ("a.webm", ["fre", "ger"]), ("a.mov", ["fra", "ger"])] {
        finish(show.small(&["render", SCRIPT, "-o", file, "--to", "0.2s"], &both)).ok();
        assert_eq!(languages(&show, file), ["eng", tags[0], tags[1]]);
        assert_eq!(cues(&show, file, 2), ["Die Rechnung"]);
    }
}

fn owned(texts: [&str; 6]) -> Vec<String> {
    texts.map(str::to_owned).into()
}

#[test]
fn a_burnt_translation_is_drawn_as_if_it_had_been_written_and_the_cut_stays() {
    let show = new_show();
    template(&show, SCRIPT, EPISODE);
    translate(&show, "fr", &FRENCH);
    let french = ["--translation", "fr.po"];
    let original = show.timeline(EPISODE, &[]);
    let translated = show.timeline(EPISODE, &french);
    assert_eq!(translated.said(), FRENCH[1..]);
    assert_eq!((&translated.shots, &translated.sounds), (&original.shots, &original.sounds));

    let written = EPISODE.replace(r#"The \"Bill\"\nPart one"#, FRENCH[0]).replace("Hello there.", FRENCH[1]);
    for at in ["0.5s", "2.9s"] {
        let frame = show.frame(EPISODE, at, &french);
        assert!(frame == show.frame(&written, at, &[]) && frame != show.frame(EPISODE, at, &[]), "{at}");
    }
    let options = [&SMALL[..], &french, &["--srt", "out.srt"]].concat();
    show.reuse(EPISODE, &options);
    assert_eq!([&cues(&show, "out.srt", 0)[0], &cues(&show, "out.fr.srt", 0)[0]], ["Hello there.", FRENCH[1]]);
    show.write("fr.po", show.read_text("fr.po").replace("Si.", "Mais si."));
    assert_eq!(show.reuse(EPISODE, &options).rendered, 1);
}

#[test]
fn a_long_translation_is_paged_again_and_warned_of() {
    let show = TestShow::new();
    let script = "@cafe\nana: The soup was *cold* when it came, so I sent it back.\nbo: No.\n";
    show.write("assets/show.toml", "[subtitles]\nemphasis = true\nreveal = 'word'");
    assert!(template(&show, SCRIPT, script).contains("msgid \"The soup was cold when"));
    let pages = ["La soupe était déjà *froide* quand elle est arrivée.", "Alors je l'ai aussitôt renvoyée en cuisine."];
    translate(&show, "fr", &[&pages.join(" "), "Il n'en est absolument pas question."]);
    let french = ["--translation", "fr.po"];
    let original = show.timeline(script, &[]).subtitles;
    let plan = show.timeline(script, &french);
    assert_eq!(plan.said()[..2], pages.map(|page| page.replace('*', "")));
    assert_eq!(plan.subtitles[0].start..plan.subtitles[1].end, original[0].start..original[0].end);
    let json = show.run(&["timeline", SCRIPT, "--json", "--translation", "fr.po"]).ok().json();
    assert_eq!(json["subtitles"][1]["reveal"].as_array().unwrap().len(), 7);
    assert_eq!(json["subtitles"][0]["emphasis"][0]["italic"], true);

    let run = show.check(script, &french).ok().says("36 characters in 1.0 s").says("show.foreigners:3");
    assert_eq!(run.stderr.matches("too fast").count(), 1, "{run}");
    show.check(script, &[&french[..], &["--strict"]].concat()).exits(1);
}

#[test]
fn after_an_edit_and_msgmerge_only_the_changed_lines_fall_back() {
    let show = new_show();
    template(&show, SCRIPT, EPISODE);
    translate(&show, "fr", &FRENCH);
    let edited = EPISODE.replace("Hello there.", "Hello there, Bo.").replace("@cafe\n", "@cafe\nbo: Quick, a wasp!\n");
    let edited = edited.replace("[narrator] Nobody did.\n", "");
    let french = ["--translation", "fr.po"];
    let said = ["Quick, a wasp!", "Hello there, Bo.", "Oui.", "Qui paie ?", "Si."];
    let falls_back = |summary: &str| {
        assert_eq!(show.timeline(&edited, &french).said(), said);
        let run = show.check(&edited, &french).ok().says(summary);
        assert_eq!(run.stderr.matches("warning").count(), 1, "{run}");
    };
    falls_back("2 of 6 texts untranslated: 2 stale");

    template(&show, SCRIPT, &edited);
    gettext(&show, "msgmerge --update --previous --width=20 fr.po show.pot");
    assert!(["#, fuzzy", "#| ", "#~ "].iter().all(|mark| show.read_text("fr.po").contains(mark)));
    falls_back("1 missing, 1 fuzzy");
    show.write("merged.po", show.read("fr.po"));
    for style in ["--to-code=ISO-8859-1", "--indent --sort-output", "--no-wrap --no-location --strict"] {
        gettext(&show, &format!("msgcat {style} -o fr.po merged.po"));
        falls_back("1 missing, 1 fuzzy");
    }
    show.write("fr.po", format!("\u{FEFF}{}", show.read_text("merged.po").replace('\n', "\r\n")));
    falls_back("1 missing, 1 fuzzy");
    show.try_render(&edited, &["--translation", "fr.po", "--strict"]).exits(1).says("error: `fr.po` leaves");
    assert!(!show.path("out.mp4").exists());
}

#[test]
fn repeated_lines_with_different_translations_are_stale_once_their_number_changes() {
    let show = new_show();
    let script = |repeats: usize| format!("@cafe\nana: Right.\n{}", "bo: Right.\n".repeat(repeats));
    let french = ["--translation", "fr.po"];
    let strict = ["--translation", "fr.po", "--strict"];
    template(&show, SCRIPT, &script(2));
    translate(&show, "fr", &["Bon.", "Oui.", "Droite."]);
    assert_eq!(show.timeline(&script(2), &strict).said(), ["Bon.", "Oui.", "Droite."]);
    assert_eq!(show.timeline(&script(1), &french).said(), ["Bon.", "Right."]);
    show.check(&script(1), &strict).exits(1).says("1 of 2 texts untranslated: 1 stale").says("check each translation");
    show.check(&script(3), &strict).exits(1).says("3 of 4 texts untranslated: 3 stale");

    translate(&show, "fr", &["Bon.", "Oui.", "Oui."]);
    assert_eq!(show.timeline(&script(1), &strict).said(), ["Bon.", "Oui."]);
}

#[test]
fn a_story_has_entries_for_every_branch_and_each_route_finds_its_own() {
    let show = new_show();
    let story = "(Var: rich OFF)\n[Scene: cafe]\n[Choice]\n\"Tea?\"\n* \"Take it\": GO TO yes\n* \"Leave it\": GO TO no\n\
                 * \"Buy the cafe\": SHOW IF rich, GO TO buy\n\
                 (Section: yes)\nana (happy): \"Fine.\"\n(Goto: done)\n(Section: no)\nana: \"Fine.\"\n(Goto: done)\n\
                 (Section: buy)\nbo: \"Sold.\"\n(Section: done)\n";
    let pot = template(&show, "story.fey", story);
    assert_eq!(pot.matches("State: happy").count(), 1, "{pot}");
    translate(&show, "fr", &["Du thé ?", "Prendre", "Laisser", "Acheter", "Volontiers.", "Tant pis.", "Vendu."]);
    for (choice, said) in [("1", "Volontiers."), ("2", "Tant pis.")] {
        let options = ["--translation", "fr.po", "--strict", "--choose", choice];
        assert_eq!(show.timeline_of("story.fey", &options).said(), [said]);
    }
    let json = show.run(&["timeline", "story.fey", "--json", "--translation", "fr.po"]).ok().json();
    let menu = &json["shots"][0]["captions"][0];
    assert_eq!([&menu["prompt"], &menu["options"][1]], ["Du thé ?", "Laisser"]);
}

#[test]
fn a_season_takes_a_file_for_each_episode_and_joins_again_when_one_changes() {
    let show = TestShow::new();
    for (name, line, french) in [("one", "Hello.", "Salut."), ("two", "Bye.", "Adieu.")] {
        template(&show, &format!("episodes/{name}.foreigners"), &format!("@cafe\nana: {line}\n"));
        translate(&show, "fr", &[french]);
        show.write(&format!("po/{name}.po"), show.read("fr.po"));
    }
    let season = || {
        let options = [&SMALL[..], &["--subtitles", "soft", "--translation", "po/{episode}.po", "--strict"]].concat();
        let summary = finish(show.small(&["season", "episodes", "-o", "out", "--json"], &options)).ok().json();
        [0, 1].map(|index| summary["episodes"][index]["status"].as_str().unwrap().to_owned())
    };
    assert_eq!(season(), ["rendered", "rendered"]);
    show.write("po/two.po", show.read_text("po/two.po").replace("Adieu", "Ciao"));
    assert_eq!(season(), ["up-to-date", "rendered"]);
    assert_eq!(["one", "two"].map(|name| cues(&show, &format!("out/{name}.mp4"), 1)), [["Salut."], ["Ciao."]]);
}

#[test]
fn a_file_that_cannot_be_used_is_named_with_the_cause() {
    let show = new_show();
    template(&show, SCRIPT, EPISODE);
    translate(&show, "de", &GERMAN);
    translate(&show, "fr", &FRENCH);
    let good = show.read_text("fr.po");
    let line = 1 + good.lines().position(|line| line.contains("Oui.")).unwrap();
    for (contents, cause) in [
        (good.replace("Oui.\"", "Oui.").into_bytes(), format!("bad.po:{line}: the closing quote")),
        (good.replace("Language: fr", "Language: French").into_bytes(), "`French` is not the code".to_owned()),
        (good.replace("bo #2", "bo").into_bytes(), "already".to_owned()),
        (good.replace("Oui.", &"Oui ".repeat(600)).into_bytes(), "too long".to_owned()),
        (encoding_rs::WINDOWS_1252.encode(&good).0.into_owned(), "is not UTF-8".to_owned()),
        (show.read("show.pot"), "does not say which language".to_owned()),
        (show.read("show.mo"), "`.mo` file".to_owned()),
    ] {
        show.write("bad.po", contents);
        show.check(EPISODE, &["--translation", "bad.po"]).exits(1).says(&cause);
    }
    let both = ["--translation", "fr.po", "--translation", "de.po"];
    show.check(EPISODE, &both).ok();
    show.try_render(EPISODE, &both).exits(1).says("--subtitles soft");
    show.check(EPISODE, &["--translation", "fr.po", "--translation", "fr.po"]).exits(1).says("are both in `fr`");
    show.try_render(EPISODE, &["--translation", "fr.po", "--srt", "fr.po"]).exits(1);
    show.run(&["convert", SCRIPT, "--to", "pot", "-o", "fr.po"]).exits(1).says("would be lost");
    assert_eq!(show.read_text("fr.po"), good);
}

#[test]
fn the_demos_translations_are_whole_and_not_too_fast() {
    let [script, french, german] = ["mvp.foreigners", "translations/mvp.fr.po", "translations/mvp.de.po"]
        .map(|name| in_repository(&format!("sample-scripts/{name}")));
    TestShow::empty().run(&["check", &script, "--strict", "--translation", &french, "--translation", &german]).ok();
}
