//! The MP4 itself: its format, length, synchronisation and shape.

use serde_json::json;

use crate::support::*;

/// The names of the top-level boxes, in order.
fn boxes(mut file: &[u8]) -> Vec<&str> {
    let mut names = Vec::new();
    while let Some((header, _)) = file.split_first_chunk::<8>() {
        names.push(str::from_utf8(&file[4..8]).unwrap());
        file = &file[u32::from_be_bytes(*header.first_chunk().unwrap()) as usize..];
    }
    names
}

#[test]
fn the_file_is_tagged_h264_high_with_stereo_aac_and_starts_fast() {
    let show = TestShow::new();
    show.write(SCRIPT, "@cafe\nana: Hello.\n");
    show.run(&["render", SCRIPT, "-o", "out.mp4", "--to", "0.2s"]).ok();
    let movie = show.movie("out.mp4");
    let video = json!({
        "codec_name": "h264", "profile": "High", "pix_fmt": "yuv420p", "width": 1920, "height": 1080,
        "r_frame_rate": "30/1", "color_range": "tv", "color_space": "bt709", "color_primaries": "bt709",
        "color_transfer": "bt709", "start_time": "0.000000",
    });
    let audio = json!({ "codec_name": "aac", "sample_rate": "48000", "channels": 2, "start_time": "0.000000" });
    for (kind, expected) in [("video", video), ("audio", audio)] {
        for (key, value) in expected.as_object().unwrap() {
            assert_eq!(&movie.stream(kind).unwrap()[key], value, "{kind} {key}");
        }
    }
    let boxes: Vec<&str> = boxes(&movie.bytes).into_iter().filter(|&name| name != "free").collect();
    assert_eq!(boxes, ["ftyp", "moov", "mdat"]);
}

#[test]
fn draft_quality_halves_the_default_size_and_stays_in_the_high_profile() {
    let show = TestShow::new();
    show.write(SCRIPT, "@cafe\nana: Hello.\n");
    show.run(&["render", SCRIPT, "-o", "out.mp4", "--quality", "draft"]).ok();
    let movie = show.movie("out.mp4");
    assert_eq!(movie.size(), (960, 540));
    assert_eq!(movie.stream("video").unwrap()["profile"], "High");
}

#[test]
fn every_frame_is_there_at_any_rate_and_the_sound_is_as_long() {
    let show = TestShow::new();
    // 1.02 s, 1.4 s, 2.12 s, 2 s and 1.32 s, each rounded on its own.
    let script = "@cafe\nana: Hi.\nbo: One two three.\nbo: One two three four.\nana: ...\nbo: The end.\n";
    let rates = [
        ("30", 30.0, 31 + 42 + 64 + 60 + 40),
        ("24", 24.0, 24 + 34 + 51 + 48 + 32),
        ("60000/1001", 60_000.0 / 1001.0, 61 + 84 + 127 + 120 + 79),
    ];
    for (fps, rate, frames) in rates {
        let summary = show.try_render(script, &["--fps", fps, "--size", "160x90", "--json"]).ok().json();
        let movie = show.movie("out.mp4");
        assert_eq!((movie.frames(), &summary["frames"]), (frames, &json!(frames)), "at {fps}");
        for kind in ["video", "audio"] {
            let seconds: f64 = movie.stream(kind).unwrap()["duration"].as_str().unwrap().parse().unwrap();
            assert!((seconds - frames as f64 / rate).abs() < 0.002, "at {fps} the {kind} lasts {seconds} s");
        }
    }
}

/// When each frame is shown, in seconds, by the file's own timestamps.
fn showing_times(movie: &Movie) -> Vec<f64> {
    let listing = movie.convert("-map 0:v -c copy -f framecrc -").stdout;
    let (ticks, per) = listing.lines().find_map(|line| line.strip_prefix("#tb 0: ")?.split_once('/')).unwrap();
    let tick = ticks.parse::<f64>().unwrap() / per.parse::<f64>().unwrap();
    let packets = listing.lines().filter(|line| !line.starts_with('#'));
    let mut times: Vec<f64> =
        packets.map(|line| tick * line.split(',').nth(2).unwrap().trim().parse::<f64>().unwrap()).collect();
    times.sort_by(f64::total_cmp);
    times
}

#[test]
fn a_flash_and_a_beep_coincide_after_a_hundred_cuts() {
    let show = TestShow::new();
    show.character("ana", "flash", WHITE, 440.0);
    show.tone("sfx/beep.wav", 2000.0, 0.3, 0.5);
    let cuts = "ana: Hi.\nbo: Hi.\n".repeat(50);
    let script = format!("@cafe\n{cuts}[pause: 200ms]\n[sfx: beep]\nana: [flash] ...\n");
    // At this rate a frame is 1601.6 samples, so rounding shot by shot would drift.
    let movie = show.render(&script, &["--fps", "30000/1001", "--size", "64x36", "--subtitles", "none"]);
    let first_white = (0..movie.frames()).find(|&frame| movie.yuv(frame, 21, 24)[0] > 220).unwrap();
    assert_eq!(first_white, 100 * 31 + 6);

    let times = showing_times(&movie);
    assert!(times.iter().zip(0..).all(|(time, n)| (time - f64::from(n) * 1001.0 / 30_000.0).abs() < 1e-4));
    let flash = times[first_white];
    let audio = movie.audio();
    let beep = audio.onset(flash - 0.3, audio.peak(flash..flash + 0.2) / 3.0).unwrap();
    assert!((flash - beep).abs() < 0.005, "the flash is at {flash} s and the beep at {beep} s");
}

#[test]
fn each_speaks_in_their_own_voice_and_a_beat_is_silent() {
    let movie = TestShow::new().render("@cafe\nana: One two.\nbo: ...\nbo: Three four.\n", &[]);
    let audio = movie.audio();
    assert!(audio.level_at(440.0, 0.1..0.7) > -25.0 && audio.level_at(660.0, 0.1..0.7) < -60.0);
    assert!(audio.peak(1.3..3.25) < 0.001, "the beat peaks at {}", audio.peak(1.3..3.25));
    assert!(audio.level_at(660.0, 3.45..4.05) > -25.0 && audio.level_at(440.0, 3.45..4.05) < -60.0);
    assert_colour(movie.frame(70).at(0.67, 0.5), BLUE, "bo, in the beat");
}

#[test]
fn the_same_seed_gives_the_same_bytes_and_another_seed_another_take() {
    let show = TestShow::new();
    for (name, colour) in [("b", ORANGE), ("c", PURPLE), ("d", CYAN)] {
        show.figure(&format!("characters/ana/states/neutral/front-34/{name}.png"), colour);
    }
    let render = |heading: &str, options: &[&str]| {
        show.render(&format!("{heading}\n{}", dialogue(6)), &[options, &["--no-cache", "--fps", "10"]].concat()).bytes
    };
    let seven = render("seed: 7", &[]);
    assert!(seven == render("seed: 8", &["--seed", "7"]), "--seed outranks the script");
    assert!(seven != render("seed: 8", &[]));
    assert_eq!(show.timeline(&dialogue(2), &[]).seed, 12345);

    let run = show.run(&["timeline", SCRIPT, "--json", "--seed", "random"]).ok();
    let drawn = run.json()["seed"].to_string();
    assert_eq!(show.run(&["timeline", SCRIPT, "--json", "--seed", &drawn]).ok().json(), run.json());
    run.says(&drawn);
}

#[test]
fn a_background_of_another_shape_is_cropped_to_fill_and_never_stretched() {
    let show = TestShow::new();
    show.picture("characters/ana/states/neutral/front-34/a.png", (WIDTH, HEIGHT), |x, y| pillar(RED, x * 4, y));
    // Each has a white square in its middle, which comes out 40 px a side if the picture just covers the frame.
    for (width, height, side) in [(160_u32, 400_u32, 20), (1500, 360, 80)] {
        let inside = |x: u32, y: u32| (2 * x + 1).abs_diff(width) < side && (2 * y + 1).abs_diff(height) < side;
        let pixel = |x, y| opaque(if inside(x, y) { WHITE } else { GREY });
        show.picture("locations/cafe/backgrounds/left.png", (width, height), pixel);
        for movie in show.render_on_both("@cafe\nana: Hello.\n", CLEAN) {
            let frame = movie.frame(5);
            let square = frame.bounds(|pixel| pixel[2] > 191).unwrap();
            assert!(square.width().abs_diff(40) <= 2 && square.height().abs_diff(40) <= 2, "{square:?}");
            assert!((square.centre().0 - 160.0).abs() <= 1.0 && (square.centre().1 - 90.0).abs() <= 1.0, "{square:?}");
            for (x, y) in [(0.0, 0.0), (1.0, 0.0), (0.0, 1.0), (1.0, 1.0)] {
                assert_colour(frame.at(x, y), GREY, "a corner");
            }
        }
    }
}

#[test]
fn vertical_and_square_frames_keep_everyone_whole_and_in_proportion() {
    let show = TestShow::new();
    show.location("cafe", [BLACK; 3]);
    let script = "@cafe\nana: One two.\nbo: A line that is much too long for one row of a narrow frame.\n\
                  ana: [two-shot] One two.\n";
    for (width, height) in [(180, 320), (240, 240)] {
        let size = format!("{width}x{height}");
        for movie in show.render_on_both(script, &["--size", &size, "--fps", "10"]) {
            assert_eq!(movie.size(), (width, height));
            let last = movie.frames() - 1;
            for (number, colour, on_left) in [(5, RED, true), (20, BLUE, false), (last, RED, true), (last, BLUE, false)]
            {
                let figure = movie.frame(number).find(colour).unwrap();
                let seen = format!("{size}, frame {number}: {figure:?}");
                assert!(figure.left > 0 && figure.right < width && figure.top > 0, "cut off: {seen}");
                assert!(figure.bottom == height && figure.height() > height / 3, "floating or tiny: {seen}");
                assert!((figure.height() as f32 / figure.width() as f32 - 4.0).abs() < 0.5, "stretched: {seen}");
                assert_eq!(figure.centre().0 < width as f32 / 2.0, on_left, "on the wrong side: {seen}");
            }
            let words = movie.frame(20).bounds(|pixel| pixel.iter().all(|&level| level > 150)).unwrap();
            assert!(words.left > 2 && words.right < width - 2 && words.top > height / 2, "{size}: {words:?}");
        }
    }
}

#[test]
fn an_odd_size_is_refused_before_any_work() {
    let show = TestShow::new();
    show.try_render(&dialogue(2), &["--size", "321x180"]).exits(2).says("even");
    assert!(files_under(&show.cache()).is_empty() && !show.path("out.mp4").exists());
}

#[test]
fn a_name_that_promises_something_else_is_refused() {
    let show = TestShow::new();
    show.write(SCRIPT, dialogue(1));
    let before = files_under(&show.root());
    for (output, cure) in [("out.MKV", "-o out.mp4"), ("out.mp3", "-o out.mp4"), ("-", "name a file")] {
        finish(show.small(&["render", SCRIPT, "-o", output], &[])).exits(1).says(cure);
    }
    assert_eq!(files_under(&show.root()), before);
}

#[test]
fn full_hd_declares_a_level_that_older_televisions_play() {
    let show = TestShow::new();
    for quality in ["draft", "standard", "best"] {
        let movie = show.render("@cafe\nana: Hello.\n", &["--size", "1920x1080", "--quality", quality, "--to", "0.1s"]);
        assert_eq!(movie.stream("video").unwrap()["level"], 40, "{quality}");
    }
}

#[test]
fn idr_pictures_in_a_row_differ_in_their_id() {
    let show = TestShow::new();
    // At one frame a second, each pause is a segment of one frame.
    let script = "@cafe\nana: One two three four.\n[pause: 1s]\n[pause: 1s]\n[pause: 1s]\nbo: One two three four.\n";
    let movie = show.render(script, &["--fps", "1"]);
    let trace = ["-v", "info", "-i", "out.mp4", "-an", "-c:v", "copy", "-bsf:v", "trace_headers", "-f", "null", "-"];
    let headers = ffmpeg_in(&show.root(), &trace, &[]).stderr;
    let values = headers.lines().filter(|line| line.contains(" idr_pic_id "));
    let ids: Vec<&str> = values.filter_map(|line| line.split_whitespace().last()).collect();
    assert_eq!(ids, ["0", "1", "0", "1", "0"]);
    assert_eq!(movie.frames(), 7);
    for frame in 0..5 {
        assert_colour(movie.frame(frame).at(0.5, 0.1), GREEN, "ana's side");
    }
}
