//! What the rest of the program, and a viewer, rely on in drawings and voices.

use super::*;
use crate::base::units::Rgb;
use crate::model::asset::{Angle, Pose, View};

fn figure(name: &str, state: &str, mirrored: bool) -> Drawing {
    Drawing::Figure { name: name.into(), state: state.into(), angle: Angle::Front, mirrored }
}

fn actor(name: &str, pose: Pose) -> Drawing {
    Drawing::Actor { name: name.into(), state: "neutral".into(), pose }
}

fn still(drawing: &Drawing) -> RgbaImage {
    draw(drawing, MouthPose::Shut, 0)
}

/// The left, top, right and bottom of some pixels.
fn extent(pixels: impl Iterator<Item = (u32, u32)>) -> [u32; 4] {
    pixels.fold([u32::MAX, u32::MAX, 0, 0], |[l, t, r, b], (x, y)| [l.min(x), t.min(y), r.max(x), b.max(y)])
}

fn visible(image: &RgbaImage) -> [u32; 4] {
    extent(image.enumerate_pixels().filter(|(_, _, pixel)| pixel[3] > 128).map(|(x, y, _)| (x, y)))
}

fn changes<'a>(one: &'a RgbaImage, other: &'a RgbaImage) -> impl Iterator<Item = (u32, u32)> + 'a {
    one.enumerate_pixels().zip(other.pixels()).filter(|((_, _, a), b)| a != b).map(|((x, y, _), _)| (x, y))
}

#[test]
fn the_poses_differ_in_the_mouth_and_the_eyes_and_not_in_the_body() {
    let [shut, half, open, blink] = MouthPose::ALL.map(|pose| draw(&figure("luigi", "sad", false), pose, 0));
    let in_mouth = |pose| changes(&shut, pose).filter(|&(x, y)| x > 540 && y > 540).count();
    assert!(in_mouth(&blink) == 0 && in_mouth(&half) > 1000 && in_mouth(&open) > in_mouth(&half) * 3 / 2);
    let whites = |pose: &RgbaImage| pose.pixels().filter(|pixel| pixel.0 == [0xff, 0xfd, 0xf8, 255]).count();
    assert!(whites(&blink) < whites(&shut) / 10);
    for pose in [&half, &open, &blink] {
        assert!(changes(&shut, pose).all(|(_, y)| y < 720));
    }
}

#[test]
fn the_end_of_a_loop_is_as_near_its_start_as_any_frame_is_to_the_next() {
    let walker = actor("0", Pose { body: 90, head: 90, walking: true, ..Pose::default() });
    let length = loop_length(&walker);
    let [last, first, second, again] = [length - 1, 0, 1, length].map(|frame| draw(&walker, MouthPose::Open, frame));
    assert!(first == again);
    let seam = changes(&last, &first).count();
    let step = changes(&first, &second).count();
    assert!(step > 1_000 && seam < step * 3 / 2, "{seam} pixels change at the seam, and {step} in a step");
}

#[test]
fn a_mirrored_figure_is_a_mirror_image_except_for_its_badge() {
    let pair = |state| {
        let [plain, mirrored] = [false, true].map(|mirrored| still(&figure("ada", state, mirrored)));
        (image::imageops::flip_horizontal(&plain), mirrored)
    };
    let (flipped, mirrored) = pair("joyful");
    assert!(flipped == mirrored);
    let (flipped, mirrored) = pair("bamboozled");
    let [left, top, right, bottom] = extent(changes(&flipped, &mirrored));
    assert!(right - left > 200 && top > 700 && bottom < 1080 * 78 / 100, "the words lie above the subtitles");
}

#[test]
fn any_name_and_state_stay_on_the_canvas() {
    let long = "x".repeat(255);
    for (name, state) in [("", ""), ("1", "happy"), ("5", "surprised"), ("雪", "悲しい"), (&long, &long)] {
        let [left, top, right, bottom] = visible(&draw(&figure(name, state, false), MouthPose::Open, 0));
        assert!(left > 0 && top > 0 && right < 1079 && bottom == 1079, "{name}");
    }
}

#[test]
fn an_actor_stands_on_the_bottom_edge_and_keeps_its_arms_on_the_canvas() {
    for (number, body) in (-180..=180).step_by(45).enumerate() {
        for (left_arm, right_arm) in [(0, 90), (135, 180), (-45, i16::MAX)] {
            let pose = Pose { body, head: body, left_arm, right_arm, ..Pose::default() };
            let [left, top, right, bottom] = visible(&still(&actor(&number.to_string(), pose)));
            assert!(left > 0 && top > 0 && right < 559 && (650..669).contains(&bottom), "{pose:?}");
        }
    }
}

#[test]
fn an_actor_points_the_way_it_faces() {
    let reach = |body| visible(&still(&actor("3", Pose { body, head: body, right_arm: 90, ..Pose::default() })));
    let [behind, _, ahead, _] = reach(90);
    let [far_left, ..] = reach(-90);
    assert!(ahead > 460 && behind > 140 && far_left < 100);
}

#[test]
fn numbered_actors_have_fur_of_clearly_different_colours() {
    let brow = |number: usize| *still(&actor(&number.to_string(), Pose::default())).get_pixel(280, 165);
    let furs: Vec<_> = (0..6).map(brow).collect();
    for (index, one) in furs.iter().enumerate() {
        for other in &furs[..index] {
            assert!((0..3).any(|channel| one[channel].abs_diff(other[channel]) > 35), "{one:?} and {other:?}");
        }
    }
}

#[test]
fn the_views_of_a_stand_in_location_are_opaque_and_differ() {
    for name in ["attic", "beach"] {
        let [left, right] = [View::Left, View::Right].map(|view| still(&Drawing::Room { name: name.into(), view }));
        assert!(left.pixels().chain(right.pixels()).all(|pixel| pixel[3] == 255));
        assert!(changes(&left, &right).count() > 1920 * 1080 / 4, "{name}");
    }
}

#[test]
fn a_glow_of_few_levels_has_no_bands() {
    let glow = still(&Drawing::Glow { centre: Rgb([24; 3]), edge: Rgb([20; 3]) });
    assert_eq!(glow.get_pixel(960, 540).0, [24, 24, 24, 255]);
    let column = |x| (508..572).map(|y| f32::from(glow.get_pixel(x, y)[0])).sum::<f32>() / 64.0;
    // Undithered, the mean would drop a whole level at each band.
    assert!((960..1919).all(|x| (column(x) - column(x + 1)).abs() < 0.2));
    assert!(column(1919) < 21.5);
}

/// The median pitch in hertz of the loud stretches, by autocorrelation at 8 kHz.
fn pitch_of(samples: &[f32]) -> f32 {
    let slow: Vec<f32> = samples.chunks_exact(6).map(|six| six.iter().sum::<f32>() / 6.0).collect();
    let likeness = |window: &[f32], lag: usize| window.iter().zip(&window[lag..]).map(|(a, b)| a * b).sum::<f32>();
    let period = |window| (20..110).max_by(|&a, &b| likeness(window, a).total_cmp(&likeness(window, b))).unwrap();
    let mut periods: Vec<_> = slow.chunks_exact(320).filter(|window| likeness(window, 0) > 1.0).map(period).collect();
    periods.sort_unstable();
    8_000.0 / periods[periods.len() / 2] as f32
}

#[test]
fn voices_differ_in_pitch_by_character_and_by_state() {
    let [mario, luigi, happy, sad] = [("mario", "neutral"), ("luigi", "neutral"), ("luigi", "happy"), ("luigi", "sad")]
        .map(|(name, state)| pitch_of(&voice(name, state)));
    assert!(mario > luigi * 1.4 && happy > luigi * 1.1 && sad < luigi * 0.95, "{mario} {luigi} {happy} {sad}");
}

#[test]
fn a_voice_is_phrases_with_short_silences_between_them() {
    let samples = voice("someone new", "flabbergasted");
    assert!(samples == voice("someone new", "flabbergasted"));
    assert!((7 * 48_000..10 * 48_000).contains(&samples.len()));
    assert!(samples.iter().all(|sample| sample.abs() < 0.9));
    let quiet: Vec<bool> = samples.chunks(480).map(|block| block.iter().all(|sample| sample.abs() < 0.003)).collect();
    let silences: Vec<usize> = quiet.split(|quiet| !quiet).map(<[bool]>::len).filter(|&blocks| blocks >= 8).collect();
    assert!(silences.len() >= 4 && silences.iter().all(|&blocks| blocks <= 25), "{silences:?}");
}
