//! Subtitles on the picture, in the MP4's text track and in files, and the fonts that draw them.

use crate::support::*;

const LONG: &str =
    "The soup was cold when it came. I sent it back, and the waiter brought me a colder one with a smile.";

fn is_white(pixel: Rgb) -> bool {
    pixel.iter().all(|&level| level > 170)
}

/// The start and end in seconds, and the lines, of each cue of a SubRip text.
fn cues(srt: &str) -> Vec<(f64, f64, Vec<String>)> {
    let seconds =
        |time: &str| time.replace(',', ".").split(':').fold(0.0, |sum, part| 60.0 * sum + part.parse::<f64>().unwrap());
    let cue = |block: &str| {
        let mut lines = block.lines().skip(1);
        let (start, end) = lines.next().unwrap().split_once(" --> ").unwrap();
        (seconds(start), seconds(end), lines.map(str::to_owned).collect())
    };
    srt.replace('\r', "").split_terminator("\n\n").map(cue).collect()
}

/// The subtitles of any file, as FFmpeg reads them.
fn read_back(show: &TestShow, file: &str) -> Vec<(f64, f64, Vec<String>)> {
    let srt = String::from_utf8(show.ffmpeg(&["-i", file, "-f", "srt", "-"])).unwrap();
    // It restates the text track's default font around each cue.
    let mut parts = srt.split("<font ");
    let first = parts.next().into_iter();
    cues(&first.chain(parts.map(|part| part.split_once('>').unwrap().1)).collect::<String>().replace("</font>", ""))
}

#[test]
fn a_burnt_subtitle_shows_for_exactly_its_frames() {
    let show = TestShow::new();
    let script = "@cafe\nana: Hello there.\nbo: ...\nbo: Goodbye.\n";
    let plan = show.timeline(script, &[]);
    assert_eq!(plan.said(), ["Hello there.", "Goodbye."]);
    for movie in show.render_on_both(script, &[]) {
        assert!(movie.stream("subtitle").is_none());
        for frame in 0..movie.frames() {
            let due = plan.subtitles.iter().any(|subtitle| (subtitle.start..subtitle.end).contains(&frame));
            assert_eq!(movie.frame(frame).count(is_white) > 20, due, "frame {frame}");
        }
    }
}

#[test]
fn a_subtitle_is_centred_a_tenth_above_the_bottom_or_above_the_lowest_quarter_of_a_vertical_frame() {
    let show = TestShow::new();
    for (width, height, bottom) in [(1280, 720, 648), (540, 960, 705), (600, 600, 540)] {
        let frame = show.frame("@cafe\nana: Happy piggy\n", "0.2s", &["--size", &format!("{width}x{height}")]);
        let text = frame.bounds(is_white).unwrap();
        assert!((text.centre().0 - width as f32 / 2.0).abs() <= 2.0, "{text:?}");
        assert!(text.bottom.abs_diff(bottom) <= 2, "{text:?}");
        assert!(frame.count(|pixel| pixel.iter().all(|&level| level < 50)) > 200, "it has an outline");
    }
}

#[test]
fn soft_subtitles_leave_the_picture_clean_and_agree_with_the_files_and_the_timeline() {
    let show = TestShow::new();
    let script = format!("@cafe\nana: {LONG}\n[pause: 1s]\nbo: مرحبا 你好 🍎\n");
    let soft = show.render(&script, &["--subtitles", "soft", "--srt", "out.srt", "--vtt", "out.vtt"]);
    assert_eq!(soft.stream("subtitle").unwrap()["codec_name"], "mov_text");

    let plan = show.timeline(&script, &[]);
    assert_eq!(plan.said().join(" "), format!("{LONG} مرحبا 你好 🍎"));
    assert_eq!(plan.said()[0], "The soup was cold when it came.");
    for file in ["out.mp4", "out.srt", "out.vtt"] {
        let cues = read_back(&show, file);
        assert_eq!(cues.len(), 3, "{file}");
        for ((start, end, lines), subtitle) in cues.into_iter().zip(&plan.subtitles) {
            assert_eq!(lines.join(" "), subtitle.text, "{file}");
            assert!(lines.len() <= 2 && lines.iter().all(|line| line.chars().count() <= 42), "{file}: {lines:?}");
            let late = [(start, subtitle.start), (end, subtitle.end)].map(|(time, frame)| time - frame as f64 / 30.0);
            assert!(late.iter().all(|late| late.abs() < 0.002), "{file}: {late:?}");
        }
    }
    let clean = show.render(&script, CLEAN);
    assert!(clean.stream("subtitle").is_none() && soft.planes(10) == clean.planes(10));
    assert_eq!(clean.frame(10).count(is_white), 0);
}

#[test]
fn markup_in_dialogue_stays_text_in_every_form() {
    let show = TestShow::new();
    let text = "<b>Go</b> --> fish & {\\an8}chips";
    let script = format!("@cafe\nana: {}\n", text.replace('\\', "\\\\"));
    show.render(&script, &["--subtitles", "soft", "--srt", "out.srt", "--vtt", "out.vtt"]);
    for file in ["out.mp4", "out.srt", "out.vtt"] {
        // In FFmpeg's own format, all markup stands between ordinary braces.
        let events = String::from_utf8(show.ffmpeg(&["-i", file, "-f", "ass", "-"])).unwrap();
        let shown = events.trim_end().rsplit(',').next().unwrap();
        // Newer FFmpegs follow an escaped brace with an empty pair, and leave a closing one as it is.
        let shown = shown.replace("\\{{}", "｛").replace("\\{", "｛").replace("\\}", "｝").replace('}', "｝");
        assert_eq!(shown.replace('\u{2060}', ""), text.replace('{', "｛").replace('}', "｝"), "{file}");
    }
}

#[test]
fn files_name_the_speaker_in_a_two_shot_and_set_narration_in_italics() {
    let show = TestShow::new();
    show.render("@cafe\nana: Hi.\n[two-shot]\nbo: Hello.\n[narrator] They met.\n", &["--srt", "out.srt"]);
    let lines: Vec<_> = read_back(&show, "out.srt").into_iter().flat_map(|(_, _, lines)| lines).collect();
    assert_eq!(lines.join("|").to_lowercase(), "hi.|bo: hello.|<i>they met.</i>");
}

#[test]
fn fonts_come_from_the_option_then_the_asset_folder_then_the_program() {
    let show = TestShow::new();
    // Twenty of this letter, at 26 px to the em. The last is a little narrower than its advance.
    let ems_each = |options: &[&str]| {
        let script = format!("@cafe\nana: {}\n", "l".repeat(20));
        let frame = show.frame(&script, "0.2s", &[options, &["--size", "960x540"]].concat());
        frame.bounds(is_white).unwrap().width() as f32 / 26.0 / 19.7
    };
    assert!((ems_each(&[]) - 0.308).abs() < 0.01);
    show.write("assets/fonts/b.ttf", dejavu::sans::regular());
    assert!((ems_each(&[]) - 0.278).abs() < 0.01);
    show.write("assets/fonts/A.TTF", dejavu::serif::bold());
    show.write("assets/fonts/licence.txt", "Free to use");
    assert!((ems_each(&[]) - 0.380).abs() < 0.01);
    show.write("mono.ttf", dejavu::sans_mono::regular());
    assert!((ems_each(&["--font", "mono.ttf", "--font", "assets/fonts/b.ttf"]) - 0.602).abs() < 0.01);
}

#[test]
fn a_font_that_changes_is_not_served_from_the_cache() {
    let show = TestShow::new();
    let rendered = |font: &[u8]| {
        show.write("assets/fonts/show.ttf", font);
        show.try_render(&dialogue(1), &["--json"]).ok().json()["segments_rendered"].as_u64().unwrap()
    };
    let serif = dejavu::serif::regular();
    let mono = dejavu::sans_mono::regular();
    assert_eq!([serif, serif, mono].map(rendered), [1, 0, 1]);
}

#[test]
fn a_damaged_font_is_named_before_anything_is_rendered() {
    let show = TestShow::new();
    show.try_render(&dialogue(1), &["--font", "nowhere.ttf"]).exits(1).says("nowhere.ttf");
    show.write("assets/fonts/torn.ttf", &dejavu::serif::regular()[..50_000]);
    show.try_render(&dialogue(1), &[]).exits(1).says("torn.ttf").says("cut short");
    assert!(!show.path("out.mp4").exists());
}

#[test]
fn a_character_that_no_font_has_is_a_warning_with_its_line() {
    let show = TestShow::new();
    let script = "@cafe\nana: Où ça? 猫 नमस्ते ไป 🍎\nbo: Look: \u{10fffd}\n";
    let run = show.check(script, &[]).ok().says("U+10FFFD").says("show.foreigners:3");
    assert_eq!(run.stderr.matches("no font has").count(), 1, "{run}");
    show.check(script, &["--strict"]).exits(1);
}

#[test]
fn without_system_fonts_latin_looks_the_same_and_chinese_is_reported() {
    let show = TestShow::new();
    let usual = show.frame("@cafe\nana: Ça va? Привет!\n", "0.2s", &[]);
    let settings = format!("<fontconfig><dir>{}</dir></fontconfig>", show.path("assets").display());
    let bare = |arguments: &[&str]| {
        let mut command = show.small(arguments, &[]);
        command.env("FONTCONFIG_FILE", show.write("fonts.conf", &settings));
        finish(command).ok()
    };
    bare(&["frame", SCRIPT, "--at", "0.2s", "-o", "bare.png"]).never_says("warning");
    assert!(Frame::open(&show.path("bare.png")) == usual);
    show.write(SCRIPT, "@cafe\nana: 猫\n");
    bare(&["check", SCRIPT]).says("`猫` (U+732B)");
}

#[test]
fn an_emoji_keeps_its_colour_in_the_movie() {
    let show = TestShow::new();
    show.location("fog", [GREY; 3]);
    let reds = |options: &[&str]| {
        let movie = show.render("@fog\nbo: 🍎\n", &[options, &["--size", "640x360"]].concat());
        movie.frame(5).count(|[red, green, blue]| red > 170 && green < 110 && blue < 110)
    };
    assert!(reds(&[]) > 80 && reds(CLEAN) == 0);
}
