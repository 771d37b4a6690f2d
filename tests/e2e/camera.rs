//! Camera moves on both compositors, followed through the MP4 to a fraction of a pixel.

use crate::support::*;

/// 6 words and a gap: 88 frames.
const LINE: &str = "ana: One two three four five six.\n";
const LAST: usize = 87;

fn moving(camera: &str) -> String {
    format!("@cafe\n[camera: {camera}]\n{LINE}")
}

/// A white `ana` in a black room that has two thin white posts to her right.
fn with_posts() -> TestShow {
    let show = TestShow::new();
    show.figure("characters/ana/states/neutral/front-34/a.png", WHITE);
    let posts = |x, _| opaque(if (186..192).contains(&x) || (222..228).contains(&x) { WHITE } else { BLACK });
    show.picture("locations/cafe/backgrounds/left.png", (WIDTH, HEIGHT), posts);
    show
}

#[derive(Clone, Copy, Debug)]
struct Upright {
    centre: f64,
    width: f64,
}

/// What is white in a row of the frame, from left to right. Light is weighed, so grey edges count in part.
fn uprights(movie: &Movie, frame: usize) -> Vec<Upright> {
    let row = &movie.planes(frame)[(120 * WIDTH) as usize..][..WIDTH as usize];
    let light: Vec<(f64, f64)> =
        row.iter().zip(0..).map(|(&luma, x)| (f64::from(x), (f64::from(luma) - 16.0) / 219.0)).collect();
    let weigh = |run: &[(f64, f64)]| {
        let width: f64 = run.iter().map(|(_, light)| light).sum();
        (width > 2.0).then(|| Upright { centre: run.iter().map(|(x, light)| x * light).sum::<f64>() / width, width })
    };
    light.split(|&(_, light)| light < 0.02).filter_map(weigh).collect()
}

/// The measure goes one way, by `least` in all, and starts and ends gently.
#[track_caller]
fn assert_eased(path: &[f64], least: f64) {
    let travel = path[LAST] - path[0];
    assert!(travel.abs() >= least, "it moves by {travel}");
    let gained = |from: usize| (path[from + 8] - path[from]) / travel;
    assert!((0..LAST - 8).all(|from| gained(from) > -0.02), "it goes back: {path:.2?}");
    assert!(gained(0) < gained(40) / 2.0 && gained(LAST - 8) < gained(40) / 2.0, "it is not eased: {path:.2?}");
}

#[test]
fn a_pan_is_eased_and_moves_by_fractions_of_a_pixel() {
    let show = with_posts();
    for camera in ["pan", "slow-pan"] {
        for movie in show.render_on_both(&moving(camera), CLEAN) {
            let path: Vec<f64> = (0..=LAST).map(|frame| uprights(&movie, frame)[1].centre).collect();
            assert_eased(&path, 4.0);
            // Motion in whole pixels would stand still and then jump.
            let steps: Vec<f64> = path[25..65].windows(2).map(|pair| pair[1] - pair[0]).collect();
            assert!(steps.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.5), "{camera} judders: {steps:.2?}");
        }
    }
}

#[test]
fn a_zoom_is_eased_and_grows_speaker_and_room_alike() {
    let show = with_posts();
    for (camera, closer) in [("zoom-in", true), ("zoom-out", false)] {
        for movie in show.render_on_both(&moving(camera), CLEAN) {
            assert_eased(&(0..=LAST).map(|frame| uprights(&movie, frame)[2].centre).collect::<Vec<_>>(), 4.0);
            let (speaker, room) = growth(&movie);
            assert!(if closer { speaker > 1.08 } else { speaker < 0.93 }, "{camera} grows the speaker {speaker} times");
            assert!((speaker - room).abs() < 0.03, "{camera} grows the speaker {speaker} and the room {room} times");
        }
    }
}

/// How many times larger the speaker and the room are in the last frame than in the first.
fn growth(movie: &Movie) -> (f64, f64) {
    let first = uprights(movie, 0);
    let last = uprights(movie, LAST);
    (last[0].width / first[0].width, (last[2].centre - last[1].centre) / (first[2].centre - first[1].centre))
}

#[test]
fn a_dolly_moves_near_layers_more_than_far_ones() {
    for movie in with_posts().render_on_both(&moving("dolly"), CLEAN) {
        let (speaker, room) = growth(&movie);
        assert!(room > 1.0 && speaker > room + 0.04, "the speaker grows {speaker} and the room {room} times");
    }
}

#[test]
fn a_dramatic_zoom_goes_further_than_a_plain_one() {
    let show = with_posts();
    let width = |camera| uprights(&show.render(&moving(camera), CLEAN), LAST)[0].width;
    assert!(width("dramatic-zoom") > width("zoom") + 3.0);
}

#[test]
fn a_shake_swings_to_and_fro_and_comes_to_rest() {
    for movie in with_posts().render_on_both(&moving("shake"), CLEAN) {
        let path: Vec<f64> = (0..=LAST).map(|frame| uprights(&movie, frame)[1].centre).collect();
        let steps: Vec<f64> = path.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let turns = steps.windows(2).filter(|pair| pair[0] * pair[1] < -1.0).count();
        assert!(turns >= 20, "{path:.1?}");
        assert!((path[LAST] - 188.5).abs() < 0.5, "{path:.1?}");
    }
}

#[test]
fn no_run_of_moves_shows_an_edge_or_loses_the_cast() {
    let show = TestShow::new();
    show.location("cafe", [WHITE; 3]);
    for (name, angle) in [("ana", "front-34"), ("ana", "back-34"), ("bo", "front-34"), ("bo", "back-34")] {
        show.figure(&format!("characters/{name}/states/neutral/{angle}/a.png"), GREY);
    }
    let mut script = String::from("@cafe\n");
    for framing in ["ots", "two-shot", "single"] {
        for camera in ["pan", "slow-pan", "zoom-in", "zoom-out", "dramatic-zoom", "dolly", "shake"] {
            script += &format!("[camera: {camera}]\nana: [{framing}] Hello.\n[camera: {camera}]\nbo: Hello.\n");
        }
    }
    for movie in show.render_on_both(&script, &["--subtitles", "none", "--fps", "5"]) {
        for number in 0..movie.frames() {
            let luma = &movie.planes(number)[..(WIDTH * HEIGHT) as usize];
            // Grey is 126 and the room 235: anything darker lies beyond the room's edge.
            assert!(luma.iter().all(|&level| level > 100), "the room ends in frame {number}");
            let figures = |y: u32| (0..WIDTH).filter(|x| luma[(y * WIDTH + x) as usize] < 150).count();
            let above = figures(HEIGHT - 30);
            let bottom = figures(HEIGHT - 1);
            assert!(above >= 40, "the moves have pushed the cast out of frame {number}");
            assert!(bottom + 4 >= above, "a figure lifts off the bottom of frame {number}");
        }
    }
}

#[test]
fn subtitles_stay_still_while_the_camera_moves() {
    let show = TestShow::new();
    let lettering = |movie: &Movie, frame| movie.frame(frame).bounds(|pixel| pixel.iter().all(|&level| level > 170));
    let options = ["--size", "640x360", "--fps", "10"];
    let still = lettering(&show.render(&format!("@cafe\n{LINE}"), &options), 0).unwrap();
    for camera in ["pan", "dolly"] {
        for movie in show.render_on_both(&moving(camera), &options) {
            for frame in [0, 11, 22] {
                let seen = lettering(&movie, frame).unwrap();
                let sides = |area: Area| [area.left, area.top, area.right, area.bottom];
                let moved = sides(seen).into_iter().zip(sides(still)).any(|(a, b)| a.abs_diff(b) > 1);
                assert!(!moved, "{camera}, frame {frame}: {seen:?}, not {still:?}");
            }
        }
    }
}
