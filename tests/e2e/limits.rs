//! The stated limits: what lies beyond one is refused at once, and what lies within it works.

use std::fs::{self, File};

use crate::support::*;

const MIB: usize = 1 << 20;

/// Runs under a 1 GiB memory cap. The cap on CPU time is only there to end a run that grinds on.
fn confined(show: &TestShow, arguments: &[&str]) -> Run {
    let mut command = show.command(arguments);
    confine(&mut command, 1 << 30, 20);
    finish(command)
}

fn render(show: &TestShow) -> Run {
    confined(show, &["render", SCRIPT, "--size", "320x180", "--backend", "cpu", "--jobs", "1"])
}

fn comments(bytes: usize) -> String {
    format!("# {}\n", "z".repeat(1021)).repeat(bytes / 1024)
}

#[test]
fn scripts_may_be_16_mib_in_all() {
    let show = TestShow::new();
    show.write("notes.foreigners", comments(8 * MIB));
    let including = |own: usize| format!("{}include \"notes.foreigners\"\n{}", dialogue(1), comments(own));
    show.write(SCRIPT, including(8 * MIB - 1024));
    confined(&show, &["check", SCRIPT]).ok();
    show.write(SCRIPT, including(8 * MIB));
    render(&show).exits(1).says("16 MiB");
    File::options().write(true).open(show.path(SCRIPT)).unwrap().set_len(3 << 30).unwrap();
    render(&show).exits(1).says(SCRIPT);
}

/// The script includes a file that includes another, `depth` times. Each is included `copies` times over.
fn nest(show: &TestShow, depth: usize, copies: usize) {
    let include = |level: usize| format!("include \"{level}.foreigners\"\n").repeat(copies);
    show.write(SCRIPT, format!("@cafe\n{}", include(1)));
    for level in 1..=depth {
        show.write(&format!("{level}.foreigners"), if level < depth { include(level + 1) } else { "ana: Hi.".into() });
    }
}

#[test]
fn includes_may_be_32_deep() {
    let show = TestShow::new();
    nest(&show, 32, 1);
    assert_eq!(show.timeline_of(SCRIPT, &[]).said(), ["Hi."]);
    nest(&show, 33, 1);
    render(&show).exits(1).says("32.foreigners:1:").says("deep");
}

#[test]
fn includes_that_double_at_each_level_are_refused() {
    let show = TestShow::new();
    nest(&show, 30, 2);
    let run = render(&show).exits(1);
    assert!(run.stderr.len() < 10_000, "{} bytes of errors", run.stderr.len());
}

#[test]
fn an_episode_may_last_12_hours() {
    let show = TestShow::new();
    // A beat is 2 s.
    let beats = |count: usize| format!("@cafe\n{}", "ana: ...\n".repeat(count));
    show.write(SCRIPT, beats(21_600));
    assert_eq!(confined(&show, &["timeline", SCRIPT, "--json"]).ok().json()["frames"], 12 * 3600 * 30);
    let too_long = [
        beats(21_601),
        beats(1) + "[pause: 43200s]\n",
        format!("@cafe\nana: {}\n", "on ".repeat(4 * MIB)),
        format!("@cafe\n{}", "ana: Hi.\nbo: Hi.\n".repeat(900_000)),
    ];
    for script in too_long {
        show.write(SCRIPT, script);
        render(&show).exits(1).says("12 hours").says(SCRIPT);
    }
    for digits in [10, 20, 400] {
        show.write(SCRIPT, format!("{}[pause: {}s]\n", beats(1), "9".repeat(digits)));
        render(&show).exits(1).says("show.foreigners:3:");
    }
}

#[test]
fn one_very_long_line_is_paged_without_losing_a_word() {
    let show = TestShow::new();
    let words: Vec<String> = (0..50_000).map(|n| format!("w{n}")).collect();
    show.write(SCRIPT, format!("@cafe\nana: {}\n", words.join(" ")));
    let plan: Plan = serde_json::from_value(confined(&show, &["timeline", SCRIPT, "--json"]).ok().json()).unwrap();
    assert!(plan.said().join(" ") == words.join(" "));
    assert_eq!(plan.frames, 50_000 * 12 + 16);
}

#[test]
fn a_picture_may_be_16384_px_a_side() {
    let show = TestShow::new();
    let room = "locations/cafe/backgrounds/left.png";
    show.picture(room, (16_384, 16), |_, _| opaque(CYAN));
    assert_colour(show.frame(&dialogue(1), "0s", &[]).at(0.6, 0.3), CYAN, "the widest room");
    assert_colour(show.frame(&dialogue(1), "0s", &["--backend", "gpu"]).at(0.6, 0.3), CYAN, "the widest room");
    for size in [(16_385, 16), (16, 16_385)] {
        show.picture(room, size, |_, _| opaque(CYAN));
        render(&show).exits(1).says(room).says("384");
    }
    show.try_render(&dialogue(1), &["--size", "16386x2"]).exits(2).says("384");
}

#[test]
fn a_small_file_that_claims_a_vast_picture_is_refused_from_its_header() {
    let show = TestShow::new();
    show.write(SCRIPT, dialogue(1));
    fs::remove_file(show.asset("locations/cafe/backgrounds/left.png")).unwrap();
    let room = "locations/cafe/backgrounds/left.gif";
    image::RgbaImage::new(2, 2).save(show.asset(room)).unwrap();
    let mut gif = fs::read(show.asset(room)).unwrap();
    // The width and the height follow the six letters of the signature.
    gif[6..10].fill(0xff);
    fs::write(show.asset(room), gif).unwrap();
    render(&show).exits(1).says(room).says("384");
}
