//! The over-the-shoulder shot, on both compositors: who stands where, how sharp, and in what colour.

use crate::support::*;

const LEFT_THIRD: f32 = 1.0 / 3.0;
const RIGHT_THIRD: f32 = 2.0 / 3.0;

#[test]
fn speaker_listener_and_background_swap_sides_at_each_cut() {
    let show = TestShow::new();
    show.character("ana", "sad", PURPLE, 440.0);
    show.character("bo", "happy", CYAN, 660.0);
    let script = "@cafe\nana: One two.\nbo: [happy] Three four.\nana: [sad] Five six.\nbo: Seven eight.\n";
    // Two words and a gap are 1.32 s, or 40 frames.
    let shots = [
        (0, (LEFT_THIRD, RED), (0.85, BLUE), GREEN),
        (40, (RIGHT_THIRD, CYAN), (0.15, RED), YELLOW),
        (80, (LEFT_THIRD, PURPLE), (0.85, CYAN), GREEN),
        (120, (RIGHT_THIRD, CYAN), (0.15, PURPLE), YELLOW),
    ];
    for movie in show.render_on_both(script, &[]) {
        assert_eq!(movie.frames(), 160);
        for (start, (speaker_x, speaker), (listener_x, listener), room) in shots {
            for number in [start, start + 39] {
                let frame = movie.frame(number);
                assert_colour(frame.at(speaker_x, 0.5), speaker, &format!("speaker in frame {number}"));
                assert_colour(frame.at(listener_x, 0.5), behind(listener), &format!("listener in frame {number}"));
                assert_colour(frame.at(0.5, 0.3), room, &format!("room in frame {number}"));
            }
        }
    }
}

#[test]
fn the_speaker_fills_the_height_on_a_third_and_the_listener_is_larger() {
    let show = TestShow::new();
    for movie in show.render_on_both("@cafe\nana: Hello.\nbo: Hello.\n", CLEAN) {
        let frame = movie.frame(10);
        let speaker = frame.find(RED).unwrap();
        assert!((speaker.centre().0 - 106.7).abs() <= 1.5 && speaker.width().abs_diff(40) <= 3, "{speaker:?}");
        assert!(speaker.top.abs_diff(20) <= 2 && speaker.bottom == HEIGHT, "{speaker:?}");
        // Halfway from the room's green level to the listener's is the edge before it was blurred.
        let listener = frame.row(120)[160..].iter().filter(|pixel| pixel[1] < 100).count();
        assert!(listener.abs_diff(52) <= 2, "the listener is {listener} px wide");
    }
}

#[test]
fn a_state_tag_changes_the_picture_in_mid_line() {
    let show = TestShow::new();
    show.character("ana", "happy", ORANGE, 880.0);
    let movie = show.render("@cafe\nana: One two three [happy] four five six.\n", &[]);
    // Three words and a breath are 1.4 s.
    assert_colour(movie.frame(41).at(LEFT_THIRD, 0.5), RED, "before the tag");
    assert_colour(movie.frame(42).at(LEFT_THIRD, 0.5), ORANGE, "after the tag");
    let audio = movie.audio();
    assert!(audio.level_at(440.0, 0.2..1.0) > audio.level_at(880.0, 0.2..1.0) + 30.0);
    assert!(audio.level_at(880.0, 1.6..2.4) > audio.level_at(440.0, 1.6..2.4) + 30.0);
}

#[test]
fn someone_alone_has_no_listener() {
    let frame = TestShow::new().render("@cafe\nana: Anyone?\n", CLEAN).frame(10);
    assert_colour(frame.at(LEFT_THIRD, 0.5), RED, "speaker");
    assert!(frame.row(120)[160..].iter().all(|&pixel| near(pixel, GREEN, 8)));
}

/// A black room in which `bo`, who listens first, is white wherever `lit` says on a 960x540 canvas.
fn dark_room(lit: impl Fn(u32, u32) -> bool) -> TestShow {
    let show = TestShow::new();
    show.location("cafe", [BLACK; 3]);
    let pixel = |x, y| if lit(x, y) { opaque(WHITE) } else { CLEAR };
    show.picture("characters/bo/states/neutral/back-34/a.png", (960, 540), pixel);
    show
}

const HALF_HD: &[&str] = &["--size", "960x540", "--subtitles", "none", "--fps", "4"];

#[test]
fn the_speaker_is_sharp_the_room_soft_and_the_listener_blurred() {
    let show = dark_room(|x, _| (420..540).contains(&x));
    let figure = |x, y| pillar(WHITE, x / 3, y / 3);
    show.picture("characters/ana/states/neutral/front-34/a.png", (960, 540), figure);
    let stripe = |x, _| opaque(if (500..580).contains(&x) { WHITE } else { BLACK });
    show.picture("locations/cafe/backgrounds/left.png", (960, 540), stripe);
    for movie in show.render_on_both("@cafe\nana: Hello.\nbo: Hello.\n", HALF_HD) {
        let row = movie.frame(1).row(300);
        let greys = |from: usize, to: usize| row[from..to].iter().filter(|pixel| (12..244).contains(&pixel[1])).count();
        // Each stretch holds one edge between black and white.
        let speaker = greys(200, 320);
        let room = greys(440, 540);
        let listener = greys(660, 816);
        assert!(speaker <= 2, "the speaker's edge is {speaker} px wide");
        assert!((4..=12).contains(&room), "the room's edge is {room} px wide");
        assert!((16..=30).contains(&listener), "the listener's edge is {listener} px wide");
    }
}

#[test]
fn a_point_of_light_blurs_into_an_even_round_disc() {
    let show = dark_room(|x, y| (477..483).contains(&x) && (267..273).contains(&y));
    for backend in ["cpu", "gpu"] {
        let options = [HALF_HD, &["--backend", backend]].concat();
        let frame = show.frame("@cafe\nana: Hello.\nbo: Hello.\n", "0s", &options);
        let grey = |pixel: Rgb| pixel[0].abs_diff(pixel[2]) < 4;
        let glow = frame.bounds(|pixel| grey(pixel) && pixel[1] > 14).unwrap();
        let (x, y) = glow.centre();
        let level = |right: f32, down: f32| f32::from(frame.pixel((x + right) as u32, (y + down) as u32)[1]);
        // 61 px² of white over a disc of radius 13 is level 29. A bell curve would be a quarter lower at 6 px.
        for (right, down) in [(0.0, 0.0), (6.0, 0.0), (-6.0, 0.0), (0.0, 6.0), (0.0, -6.0)] {
            assert!((level(right, down) - 29.0).abs() <= 4.0, "{backend}: {} at {right}, {down}", level(right, down));
        }
        assert!(level(12.5, 12.5) < 7.0, "{backend}: the corner of a square is lit");
    }
}

#[test]
fn known_colours_come_out_within_two_levels() {
    let show = TestShow::new();
    show.location("cafe", [[255, 0, 0], BLACK, BLACK]);
    show.clip("characters/ana/states/neutral/video/front-34.webm", 3, |_, x, y| pillar([0, 0, 255], x, y));
    std::fs::remove_dir_all(show.asset("characters/ana/states/neutral/front-34")).unwrap();
    show.figure("characters/bo/states/neutral/back-34/a.png", [0, 255, 0]);
    show.figure("characters/ana/states/neutral/back-34/a.png", WHITE);
    let half_clear = |x, y| [255, 255, 255, pillar(WHITE, x, y)[3] / 2];
    show.picture("characters/bo/states/neutral/front-34/a.png", (WIDTH, HEIGHT), half_clear);
    // Limited-range BT.709.
    let expected = [
        ("red", 10, 170, [63, 102, 240]),
        ("blue", 10, 106, [32, 240, 118]),
        ("green", 10, 272, [173, 42, 26]),
        ("black", 45, 140, [16, 128, 128]),
        ("white", 45, 48, [235, 128, 128]),
        ("half of white", 45, 213, [125, 128, 128]),
    ];
    for movie in show.render_on_both("@cafe\nana: Hello.\nbo: Hello.\n", CLEAN) {
        for (name, frame, x, yuv) in expected {
            assert!(near(movie.yuv(frame, x, 100), yuv, 2), "{name} is {:?}", movie.yuv(frame, x, 100));
        }
    }
}

#[test]
fn white_figures_in_a_white_room_have_no_dark_fringe() {
    let show = TestShow::empty();
    show.location("cafe", [WHITE; 3]);
    // What is clear is also black, which is what leaks if colour is scaled or blurred apart from alpha.
    let ball = |x: u32, y: u32| if (x as f32 - 160.0).hypot(y as f32 - 110.0) < 60.0 { opaque(WHITE) } else { CLEAR };
    for angle in ["front-34", "back-34"] {
        show.picture(&format!("characters/ana/states/neutral/{angle}/a.png"), (WIDTH, HEIGHT), ball);
        show.clip(&format!("characters/bo/states/neutral/{angle}/a.webm"), 2, |_, x, y| ball(x, y));
    }
    let script = "@cafe\nana: Hello.\nbo: Hello.\n[camera: zoom-in]\nana: Closer.\n";
    for movie in show.render_on_both(script, &["--size", "448x252", "--subtitles", "none", "--fps", "10"]) {
        for number in 0..movie.frames() {
            let darkest = movie.planes(number)[..448 * 252].iter().min().unwrap();
            assert!(*darkest >= 232, "frame {number} has luma {darkest}");
        }
    }
}

#[test]
fn a_clip_starts_on_a_cut_and_runs_on_while_the_camera_stays() {
    let show = TestShow::new();
    std::fs::remove_file(show.asset("characters/ana/states/neutral/front-34/a.png")).unwrap();
    show.clip("characters/ana/states/neutral/front-34/a.webm", 25, |n, x, y| pillar([10 * n as u8; 3], x, y));
    // The shots last 42, 40, 40 and 40 frames.
    let script = "@cafe\nana: One two three.\nana: Four five.\nbo: Six seven.\nana: Eight nine.\n";
    for movie in show.render_on_both(script, CLEAN) {
        let shown = |number: usize| (usize::from(movie.frame(number).at(LEFT_THIRD, 0.5)[1]) + 5) / 10;
        assert_eq!((0..82).map(shown).collect::<Vec<_>>(), (0..82).map(|n| n % 25).collect::<Vec<_>>());
        assert_eq!([122, 123, 130].map(shown), [0, 1, 8]);
    }
}

#[test]
fn a_background_can_be_a_video() {
    let show = TestShow::new();
    std::fs::remove_file(show.asset("locations/cafe/backgrounds/left.png")).unwrap();
    show.clip("locations/cafe/backgrounds/left.webm", 10, |n, _, _| opaque(if n < 5 { ORANGE } else { CYAN }));
    for movie in show.render_on_both("@cafe\nana: Hello.\n", CLEAN) {
        for (number, colour) in [(0, ORANGE), (4, ORANGE), (5, CYAN), (9, CYAN), (10, ORANGE), (27, CYAN)] {
            assert_colour(movie.frame(number).at(0.6, 0.3), colour, &format!("frame {number}"));
        }
    }
}
