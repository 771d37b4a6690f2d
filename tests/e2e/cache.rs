//! The segment cache: what is rendered again, what is not, and that it never changes a byte.

use std::fs::{self, File};

use crate::support::*;

#[test]
fn the_bytes_are_the_same_cold_warm_half_warm_uncached_and_for_any_jobs() {
    let show = TestShow::new();
    show.clip("characters/ana/states/neutral/front-34/b.webm", 7, |n, x, y| pillar(ORANGE, x + n, y));
    show.picture("locations/cafe/backgrounds/left.png", (WIDTH, HEIGHT), plaid);
    show.tone("music/hum.wav", 220.0, 1.0, 0.2);
    let opening = "@cafe\n[music: hum]\nana: [neutral:b] One.\nana: Two.\nbo: Three.\n";
    let script = format!("{opening}[transition]\nstyle: fade\n\n[camera: dolly]\nana: Four.\n[pause: 500ms]\n");
    for backend in ["cpu", "gpu"] {
        let render = |script: &str, options: &[&str]| {
            let reuse = show.reuse(script, &[options, &["--backend", backend, "--fps", "12"]].concat());
            (reuse, show.read("out.mp4"))
        };
        let (_, uncached) = render(&script, &["--no-cache", "--jobs", "1"]);
        assert_eq!(show.segments().len(), 0, "--no-cache wrote to the cache");
        assert!(uncached == render(&script, &["--no-cache", "--jobs", "5"]).1, "{backend}: five jobs");

        let (cold, bytes) = render(&script, &["--jobs", "2"]);
        assert!(cold.reused == 0 && bytes == uncached, "{backend}: cold");
        let (warm, bytes) = render(&script, &["--jobs", "3"]);
        assert!(warm.rendered == 0 && warm.reused == cold.rendered && bytes == uncached, "{backend}: warm");

        fs::remove_dir_all(show.cache()).unwrap();
        render(opening, &[]);
        let (half, bytes) = render(&script, &["--memory", "512MiB"]);
        assert!(half.rendered > 0 && half.reused > 0 && bytes == uncached, "{backend}: half warm");
        fs::remove_dir_all(show.cache()).unwrap();
    }
}

#[test]
fn an_edit_renders_only_the_shots_that_it_changes() {
    let show = TestShow::new();
    let script = dialogue(6);
    assert_eq!(show.reuse(&script, &[]), Reuse { rendered: 6, reused: 0 });
    let pair = "ana: Line 2.\nbo: Line 3.\n";
    let edits = [
        ("nothing", script.clone(), 0, 6),
        ("a comment", format!("# Second draft.\n\n{script}"), 0, 6),
        ("a longer line", script.replace("Line 1.", "A longer line."), 1, 5),
        ("an insertion", script.replace(pair, &format!("ana: New.\nbo: Newer.\n{pair}")), 2, 6),
        ("a deletion", script.replace(pair, ""), 0, 4),
        ("a move", script.replace(pair, "") + pair, 0, 6),
    ];
    for (what, edited, rendered, reused) in edits {
        assert_eq!(show.reuse(&edited, &[]), Reuse { rendered, reused }, "after {what}");
    }
    let run = show.try_render(&script, &[]).ok();
    assert!(format!("{}{}", run.stdout, run.stderr).contains("reused"), "{run}");
}

#[test]
fn moving_the_show_or_renaming_an_asset_renders_nothing() {
    let show = TestShow::new();
    let first = show.render(&dialogue(2), &[]);
    let front = show.asset("characters/ana/states/neutral/front-34");
    fs::rename(front.join("a.png"), front.join("renamed.png")).unwrap();
    let moved = show.root().with_file_name("moved");
    fs::rename(show.root(), &moved).unwrap();
    let mut command = show.small(&["render", SCRIPT, "-o", "again.mp4", "--json"], &[]);
    command.current_dir(&moved);
    assert_eq!(Reuse::of(finish(command)), Reuse { rendered: 0, reused: 2 });
    assert!(fs::read(moved.join("again.mp4")).unwrap() == first.bytes);
}

#[test]
fn a_replaced_asset_is_noticed_though_its_name_size_and_date_are_the_same() {
    let show = TestShow::new();
    let picture = "characters/ana/states/neutral/front-34/a.png";
    let voice = "characters/ana/states/neutral/audio/a.wav";
    let record = |colour, hertz| {
        show.figure(picture, colour);
        show.tone(voice, hertz, 4.0, 0.25);
        let [picture, voice] = [picture, voice].map(|path| File::options().write(true).open(show.asset(path)).unwrap());
        // A PNG may have anything after its end.
        picture.set_len(50_000).unwrap();
        for file in [picture, voice] {
            file.set_modified(std::time::UNIX_EPOCH + std::time::Duration::from_secs(1_000_000_000)).unwrap();
        }
    };
    record(RED, 440.0);
    show.render(&dialogue(2), &[]);
    record(ORANGE, 880.0);
    assert_eq!(show.reuse(&dialogue(2), &[]), Reuse { rendered: 1, reused: 1 });
    let movie = show.movie("out.mp4");
    assert_colour(movie.frame(20).at(0.33, 0.5), ORANGE, "the new picture");
    assert!(movie.audio().level_at(880.0, 0.1..0.7) > -25.0, "the old voice is still heard");
}

#[test]
fn whatever_shapes_the_pixels_is_part_of_the_key() {
    let show = TestShow::new();
    let script = dialogue(1);
    let renders = |options: &[&str]| show.reuse(&script, options).rendered == 1;
    assert!(renders(&[]));
    let settings = [["--size", "160x90"], ["--fps", "30000/1001"], ["--quality", "best"], ["--backend", "gpu"]];
    for setting in settings.into_iter().chain([["--subtitles", "none"]]) {
        assert!(renders(&setting), "{setting:?} reused a segment");
    }
    for font in [dejavu::serif::regular(), dejavu::sans_mono::regular()] {
        show.write("font.ttf", font);
        assert!(renders(&["--font", "font.ttf"]), "a new font reused a segment");
    }
    show.write("assets/characters/ana/character.toml", "scale = 0.9\n");
    assert!(renders(&[]), "a new scale reused a segment");
}

#[test]
fn a_change_to_the_sound_alone_reuses_every_picture_and_is_heard() {
    let show = TestShow::new();
    show.tone("sfx/bell.wav", 1200.0, 0.5, 0.25);
    let first = show.render(&dialogue(2), &[]);
    assert_eq!(show.reuse(&dialogue(2), &["--loudness", "-24"]).rendered, 0);
    let level = |movie: &Movie| movie.audio().level_at(440.0, 0.1..0.7);
    assert!((level(&first) - level(&show.movie("out.mp4")) - 8.0).abs() < 1.0);
    assert_eq!(show.reuse(&dialogue(2).replace("bo:", "[sfx: bell]\nbo:"), &[]).rendered, 0);
    assert!(show.movie("out.mp4").audio().level_at(1200.0, 1.4..1.7) > -35.0);
}

#[test]
fn identical_shots_are_encoded_once_within_and_across_episodes() {
    let show = TestShow::new();
    let soft = ["--subtitles", "soft"];
    assert_eq!(show.reuse(&dialogue(8), &["--subtitles", "soft", "--no-cache"]), Reuse { rendered: 2, reused: 6 });
    assert_eq!(show.reuse(&dialogue(8), &soft), Reuse { rendered: 2, reused: 6 });
    let movie = show.movie("out.mp4");
    for shot in 0..8 {
        assert_colour(movie.frame(40 * shot).at(0.5, 0.3), [GREEN, YELLOW][shot % 2], &format!("shot {shot}"));
    }
    assert_eq!(show.reuse("@cafe\nana: Other words.\nbo: Same picture.\n", &soft), Reuse { rendered: 0, reused: 2 });
}

#[test]
fn a_long_shot_is_cut_into_segments_of_ten_seconds_that_join_without_a_jump() {
    let show = TestShow::new();
    show.clip("characters/ana/states/neutral/front-34/b.webm", 21, |n, x, y| pillar([10 * n as u8; 3], x, y));
    // 55 words and a gap are 22.52 s, or 225 frames.
    let script = format!("@cafe\nana: [neutral:b] {}\n", "on ".repeat(55));
    assert_eq!(show.reuse(&script, &["--fps", "10", "--subtitles", "none"]), Reuse { rendered: 3, reused: 0 });
    let movie = show.movie("out.mp4");
    assert_eq!(movie.frames(), 225);
    for frame in 0..225 {
        let shown = (usize::from(movie.frame(frame).at(0.33, 0.5)[1]) + 5) / 10;
        assert!(shown.abs_diff(3 * frame % 21) <= 1, "frame {frame} shows the clip's frame {shown}");
    }
}

#[test]
fn a_head_that_is_read_from_the_cache_frames_the_figure_as_it_did_when_measured() {
    let show = TestShow::new();
    fs::remove_file(show.asset("characters/ana/states/neutral/front-34/a.png")).unwrap();
    show.clip("characters/ana/states/neutral/front-34/a.webm", 3, |frame, x, y| pillar(RED, x + frame, y));
    show.render(&dialogue(2), &[]);
    let has_head = |file: &std::path::Path| String::from_utf8_lossy(&fs::read(file).unwrap()).contains("\"outline\"");
    assert_eq!(files_under(&show.cache()).iter().filter(|file| has_head(file)).count(), 1);
    assert_eq!(show.reuse(&dialogue(2), &[]), Reuse { rendered: 0, reused: 2 });
}

#[test]
fn plates_that_are_prepared_ahead_of_many_workers_give_the_same_bytes() {
    let show = TestShow::new();
    show.clip("characters/ana/states/neutral/front-34/b.webm", 7, |n, x, y| pillar(ORANGE, x + n, y));
    let lines = String::from_iter((0..8).map(|number| format!("ana: [neutral:b] Line {number}.\n")));
    let render = |jobs| show.render(&format!("@cafe\n{lines}"), &["--no-cache", "--backend", "cpu", "--jobs", jobs]);
    assert!(render("6").bytes == render("1").bytes);
}
