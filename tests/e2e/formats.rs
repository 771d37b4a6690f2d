//! WebM, MOV, GIF, WAV and Y4M, chosen by the output's extension.

use std::io::Cursor;

use image::AnimationDecoder;
use image::codecs::gif::GifDecoder;
use serde_json::json;

use crate::support::*;

const NTSC: &[&str] = &["--fps", "30000/1001"];

#[track_caller]
fn try_render(show: &TestShow, output: &str, options: &[&str]) -> Run {
    let size: &[&str] = if options.contains(&"--size") { &[] } else { &["--size", "96x54"] };
    finish(show.small(&["render", SCRIPT, "-o", output], &[options, size].concat()))
}

#[track_caller]
fn render(show: &TestShow, output: &str, options: &[&str]) -> Movie {
    try_render(show, output, options).ok();
    show.movie(output)
}

fn show_of(script: &str) -> TestShow {
    let show = TestShow::new();
    show.write(SCRIPT, script);
    show
}

/// Each frame, with its delay in hundredths of a second.
fn gif_frames(gif: &Movie) -> Vec<(Frame, u32)> {
    let decoded = |frame: image::Frame| {
        let (millis, per) = frame.delay().numer_denom_ms();
        (Frame(image::DynamicImage::from(frame.into_buffer()).into_rgb8()), millis / per / 10)
    };
    GifDecoder::new(Cursor::new(&gif.bytes)).unwrap().into_frames().map(|frame| decoded(frame.unwrap())).collect()
}

#[test]
fn movies_have_their_codecs_tags_colours_and_every_frame() {
    let show = show_of(&dialogue(2));
    let formats = [("out.WebM", "vp9", "yuv420p", "opus"), ("out.mov", "prores", "yuv422p10le", "pcm_s24le")];
    for (output, picture, pixels, sound) in formats {
        let movie = render(&show, output, &[NTSC, CLEAN].concat());
        let video = json!({
            "codec_name": picture, "pix_fmt": pixels, "r_frame_rate": "30000/1001", "start_time": "0.000000",
            "color_range": "tv", "color_space": "bt709", "color_primaries": "bt709", "color_transfer": "bt709",
        });
        let audio = json!({ "codec_name": sound, "sample_rate": "48000", "channels": 2 });
        for (kind, expected) in [("video", video), ("audio", audio)] {
            for (key, value) in expected.as_object().unwrap() {
                assert_eq!(&movie.stream(kind).unwrap()[key], value, "{output}: {kind} {key}");
            }
        }
        let planes = movie.convert("-map 0:v -fps_mode passthrough -pix_fmt yuv420p -f rawvideo -").bytes;
        let frames = Vec::from_iter(planes.chunks(96 * 54 * 3 / 2));
        assert_eq!(frames.len(), 80, "{output}");
        // Y, Cb and Cr of the green and the yellow side of the cafe, by BT.709's formulas.
        for (frame, expected) in [(39, [132, 97, 75]), (40, [191, 60, 143])] {
            let seen = [0, 96 * 54, 96 * 54 * 5 / 4].map(|plane| frames[frame][plane + 24]);
            assert!(near(seen, expected, 2), "{output}, frame {frame}: {seen:?}");
        }
    }
}

#[test]
fn the_sound_of_a_part_is_the_mix_to_the_sample() {
    let show = show_of("@cafe\nana: One two.\n[sfx: sweep]\nbo: Three four.\n");
    let sweep = Vec::from_iter((0..24_000).map(|n| 0.5 * (n as f32 * n as f32 / 150_000.0).sin()));
    show.wav("sfx/sweep.wav", 48_000, 1, &sweep);
    let whole = render(&show, "whole.wav", NTSC);
    assert_eq!(whole.stream("audio").unwrap()["codec_name"], "pcm_s24le");
    assert!((whole.loudness().lufs + 16.0).abs() < 0.5);
    // Frames 33 to 62, at 1601.6 samples each.
    let mix = &whole.audio().0[52_853..99_299];
    let part = [NTSC, &["--from", "1.11s", "--to", "2.08s"]].concat();
    for output in ["part.wav", "part.mov"] {
        assert!(render(&show, output, &part).audio().0 == mix, "{output}");
    }

    let webm = render(&show, "part.webm", &part);
    let heard = &webm.audio().0;
    assert_eq!(heard.len(), mix.len());
    let error = |shift: usize| mix[2..].iter().zip(&heard[shift..]).map(|(a, b)| (a - b).powi(2)).sum::<f32>();
    assert_eq!((0..5).min_by(|&a, &b| error(a).total_cmp(&error(b))), Some(2), "Opus's run-up must be skipped");
}

#[test]
fn soft_subtitles_chapters_and_sidecars_go_with_a_movie() {
    let show = show_of("@cafe\nana: One & <b>two</b>.\n@park\nbo: Three.\n");
    show.location("park", [GREY; 3]);
    for output in ["out.webm", "out.mov"] {
        let movie = render(&show, output, &["--subtitles", "soft", "--fps", "10", "--vtt", "out.vtt"]);
        let chapters = movie.probe()["chapters"].as_array().unwrap();
        assert_eq!(Vec::from_iter(chapters.iter().map(|chapter| &chapter["tags"]["title"])), ["cafe", "park"]);
        let sidecar = show.read_text("out.vtt");
        if output == "out.webm" {
            let track = movie.convert("-copyts -map 0:s -c copy -f webvtt -").stdout;
            assert_eq!(track.trim(), sidecar.replace("00:00:", "00:").trim());
        } else {
            let track = movie.convert("-map 0:s -f srt -").stdout;
            let times = sidecar.lines().filter(|line| line.contains("-->"));
            assert!(times.into_iter().all(|line| track.contains(&line.replace('.', ","))), "{track}");
            assert!(track.contains("One & <b>two</b>.") && track.contains("Three."), "{track}");
        }
    }
    let soft = ["--subtitles", "soft", "--strict"];
    try_render(&show, "out.gif", &soft).exits(1).says("a GIF has no text track");
}

#[test]
fn bytes_depend_on_neither_jobs_nor_the_cache_and_no_format_takes_anothers_segments() {
    let show = show_of(&dialogue(3));
    for (output, rendered_again) in [("out.mp4", 0), ("out.webm", 0), ("out.gif", 0), ("out.mov", 3)] {
        let reuse =
            |options: &[&str]| Reuse::of(try_render(&show, output, &[options, &["--fps", "5", "--json"]].concat()));
        assert_eq!(reuse(&["--jobs", "1"]).rendered, 3, "{output}");
        let first = show.read(output);
        assert_eq!(reuse(&[]).rendered, rendered_again, "{output}");
        assert!(show.read(output) == first, "{output}");
        reuse(&["--jobs", "3", "--no-cache"]);
        assert!(show.read(output) == first, "{output}");
    }
}

#[test]
fn a_y4m_holds_the_frames_that_x264_gets() {
    let show = show_of(&dialogue(2));
    let part = ["--from", "1s", "--to", "2s"];
    let raw = render(&show, "out.y4m", &part);
    assert_eq!((raw.frames(), raw.stream("audio")), (30, None));
    assert!(raw.worst_psnr(&render(&show, "out.mp4", &part)) > 30.0);
    // On each side of the cut.
    for (at, frame) in [("1.31s", 9), ("1.34s", 10)] {
        finish(show.small(&["frame", SCRIPT, "--at", at, "-o", "one.y4m"], &["--size", "96x54"])).ok();
        assert!(show.read("one.y4m").ends_with(raw.planes(frame)), "at {at}");
    }
}

#[test]
fn a_gif_cuts_on_time_in_true_colours_on_both_compositors() {
    let show = show_of(&dialogue(6));
    for backend in ["cpu", "gpu"] {
        let frames = gif_frames(&render(&show, "out.GIF", &[NTSC, CLEAN, &["--backend", backend]].concat()));
        // Nothing moves within a shot, and each lasts 133.47 hundredths.
        assert_eq!(Vec::from_iter(frames.iter().map(|(_, delay)| *delay)), [133, 134, 133, 134, 133, 134]);
        assert!(near(frames[0].0.at(0.5, 0.05), GREEN, 3) && near(frames[1].0.at(0.5, 0.05), YELLOW, 3));
    }
}

#[test]
fn a_gif_has_no_frame_too_short_for_a_browser() {
    let show = show_of("@cafe\nana: Hi.\n");
    let blink = |frame: u32, x, y| pillar([(frame * 40) as u8, 0, 0], x, y);
    show.video("characters/ana/states/neutral/front-34/a.png", (WIDTH, HEIGHT), "60", 6, "-f apng -plays 0", blink);
    for (quality, delays) in [("standard", 5..=5), ("best", 3..=4)] {
        let frames = gif_frames(&render(&show, "out.gif", &["--fps", "60", "--to", "0.5s", "--quality", quality]));
        assert!(frames.iter().all(|(_, delay)| delays.contains(delay)), "{quality}");
        assert_eq!(frames.iter().map(|(_, delay)| delay).sum::<u32>(), 50);
    }
}

#[test]
fn a_gif_is_small_unless_a_size_is_given() {
    let show = show_of(&dialogue(1));
    show.run(&["render", SCRIPT, "-o", "out.gif", "--to", "0.05s", "--backend", "cpu"]).ok();
    assert_eq!(gif_frames(&show.movie("out.gif"))[0].0.size(), (480, 270));
}

#[test]
fn a_file_that_would_be_too_long_is_refused_before_any_work() {
    let show = show_of(&format!("@cafe\nana: Hi.\n{}", "[pause: 10min]\n".repeat(25)));
    try_render(&show, "out.gif", &[]).exits(1).says("a GIF lasts at most 10:00.0").says("--to");
    try_render(&show, "out.wav", &[]).exits(1).says("a WAV lasts at most 4:00:00.0");
    assert!(files_under(&show.cache()).is_empty());
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_old_file() {
    let show = show_of(&dialogue(2));
    for output in ["out.webm", "out.mov", "out.gif", "out.wav", "out.y4m"] {
        // The segments are then in the cache, and only the file itself can fail.
        let length = render(&show, output, &["--fps", "5"]).bytes.len();
        show.write(output, "old");
        let before = files_under(&show.root());
        let mut command = show.small(&["render", SCRIPT, "-o", output], &["--fps", "5", "--size", "96x54"]);
        fill_disk_at(&mut command, length as u64 - 1);
        finish(command).exits(1).says(output).says("the disk is full");
        assert_eq!((show.read_text(output), files_under(&show.root())), ("old".to_owned(), before));
    }
}

#[test]
fn other_names_are_still_mp4_and_the_library_goes_by_the_extension_too() {
    let show = show_of(&dialogue(1));
    assert_eq!(render(&show, "out.m4v", &["--to", "0.1s"]).stream("video").unwrap()["codec_name"], "h264");
    try_render(&show, "out.mov", &["--to", "0.1s", "--encoder", "h264_nvenc", "--strict"]).ok().says("no effect");

    let mut options = foreigners::Options::default();
    options.size = (96, 54);
    options.cache_dir = None;
    let episode = foreigners::Episode::load(show.path(SCRIPT), &options).unwrap();
    for (output, codec) in [("a.webm", "vp9"), ("a.mov", "prores"), ("a.gif", "gif"), ("a.wav", "pcm_s24le")] {
        let mut last = None;
        episode.render_with(show.path(output), &foreigners::Cancel::new(), |progress| last = Some(progress)).unwrap();
        assert!(last.is_some_and(|progress| progress.done == progress.total && progress.total > 0), "{output}");
        assert_eq!(show.movie(output).probe()["streams"][0]["codec_name"], codec);

        let cancel = foreigners::Cancel::new();
        let cancelled = show.path(format!("cancelled-{output}"));
        assert!(episode.render_with(&cancelled, &cancel, |_| cancel.cancel()).is_err() && !cancelled.exists());
    }
}
