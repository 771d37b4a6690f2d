//! The search, on people of every build in the tests' range and on things that have no head.

#[path = "../../../tests/e2e/support/people.rs"]
mod people;

use image::{Rgba, RgbaImage};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::*;
use people::{Arm, Headwear, Person};

fn measured(picture: &RgbaImage) -> Option<Silhouette> {
    Silhouette::of_image(&Yuva709Image::from_rgba(picture), picture.width() as f32 / picture.height() as f32)
}

fn of_person(person: Person) -> Silhouette {
    measured(&person.draw([200; 3])).unwrap()
}

/// A 320x180 picture.
fn of_shape(is_solid: impl Fn(f32, f32) -> bool) -> Option<Silhouette> {
    measured(&RgbaImage::from_fn(320, 180, |x, y| Rgba([0, 0, 0, 255 * u8::from(is_solid(x as f32, y as f32))])))
}

#[test]
fn the_head_is_found_however_a_person_is_filmed() {
    let mut dice = ChaCha8Rng::seed_from_u64(14);
    let mut between = |low: f32, high: f32| low + (high - low) * (dice.next_u32() % 1000) as f32 / 1000.0;
    for headwear in [Headwear::Bare, Headwear::LongHair, Headwear::Bun, Headwear::Hat, Headwear::Collar] {
        for arm in [Arm::Down, Arm::Raised, Arm::Waving] {
            for heads_in_picture in [2.4, 3.5, 5.0, 9.5] {
                let height = 1.0 / (heads_in_picture * between(1.0, 1.2));
                let head = [between(0.35, 0.65), height * between(0.8, 1.2), height];
                let canvas = (between(200.0, 480.0) as u32, 270);
                let person = Person { canvas, head, headwear, arm, specks: between(0.0, 1.0) < 0.5 };
                let found = of_person(person).head.unwrap_or_else(|| panic!("no head in {person:?}"));
                let [x, y] = found.skull.centre();
                let miss = (x - head[0] * canvas.0 as f32 / 270.0).hypot(y - head[1]) / height;
                let size = found.skull.height() / height;
                assert!(miss < 0.2 && (0.85..1.25).contains(&size), "off by {miss}, {size} times as high: {person:?}");
                let above = (head[1] - found.reach.top) / height;
                assert!((0.45..0.8).contains(&above), "its top is {above} heads above its centre: {person:?}");
            }
        }
    }
}

#[test]
fn things_have_no_head() {
    let in_oval = |x: f32, y: f32, wide: f32, high: f32| (x / wide).hypot(y / high) < 1.0;
    let teapot = |x: f32, y: f32| {
        let spout = (210.0..250.0).contains(&x) && (y - (340.0 - x)).abs() < 10.0;
        let handle = in_oval(x - 95.0, y - 115.0, 26.0, 30.0) && !in_oval(x - 95.0, y - 115.0, 17.0, 21.0);
        in_oval(x - 160.0, y - 120.0, 62.0, 50.0) || in_oval(x - 160.0, y - 60.0, 14.0, 14.0) || spout || handle
    };
    assert_eq!(of_shape(teapot).unwrap().head, None);
    assert_eq!(of_shape(|x, y| (140.0..180.0).contains(&x) && y >= 20.0).unwrap().head, None, "a block");
    assert_eq!(of_shape(|x, y| in_oval(x - 160.0, y - 110.0, 60.0, 60.0)).unwrap().head, None, "a ball");
    assert_eq!(of_shape(|x, y| (x - 160.0).abs() < 0.4 * (y - 20.0)).unwrap().head, None, "a cone");
    assert_eq!(of_shape(|_, y| y == 179.0).and_then(|line| line.head), None, "a line");
    assert_eq!(of_shape(|_, _| false), None);
}

#[test]
fn a_head_that_the_key_has_parted_from_its_body_is_found() {
    let parted = of_shape(|x, y| (x - 160.0).hypot(y - 45.0) < 25.0 || (110.0..210.0).contains(&x) && y > 74.0);
    let [x, y] = parted.unwrap().head.unwrap().skull.centre();
    assert!((180.0 * x - 160.0).abs() < 3.0 && (180.0 * y - 45.0).abs() < 3.0, "{x}, {y}");
}

#[test]
fn cuts_are_where_the_body_leaves_the_picture() {
    let whole = of_person(Person { head: [0.5, 0.1, 0.12], ..Person::WAIST_UP }).outline;
    assert_eq!(whole.cuts, Cuts::default());
    assert!((whole.bottom - (0.1 + 6.88 * 0.12)).abs() < 0.01, "the feet are at {}", whole.bottom);
    let at_the_side = of_person(Person { head: [0.1, 0.25, 0.29], specks: true, ..Person::WAIST_UP }).outline;
    assert_eq!((at_the_side.bottom, at_the_side.cuts.top, at_the_side.cuts.sides[1]), (1.0, false, None));
    assert!((at_the_side.cuts.sides[0].unwrap() - 0.49).abs() < 0.03, "{:?}", at_the_side.cuts);
}

#[test]
fn a_lean_or_a_gesture_is_the_same_spot_and_a_step_is_not() {
    let plain = of_person(Person::WAIST_UP);
    let is_same = |head, arm| plain.is_from_spot_of(&of_person(Person { head, arm, ..Person::WAIST_UP }));
    assert!(is_same([0.5, 0.25, 0.29], Arm::Raised) && is_same([0.53, 0.28, 0.3], Arm::Waving));
    assert!(!is_same([0.65, 0.25, 0.29], Arm::Down) && !is_same([0.5, 0.2, 0.18], Arm::Down));
}

#[test]
fn a_frame_in_which_the_actor_is_at_the_camera_is_left_out() {
    let heads = [[0.3, 0.4, 0.55], [0.5, 0.25, 0.29], [0.52, 0.27, 0.29], [0.48, 0.25, 0.29]];
    let head = Silhouette::through(&heads.map(|head| of_person(Person { head, ..Person::WAIST_UP }))).unwrap().head;
    let reach = head.unwrap().reach;
    let expected = 0.04 * 480.0 / 270.0 + people::HEAD_WIDTH * 0.29;
    assert!((reach.width() - expected).abs() < 0.02 && (reach.top - 0.105).abs() < 0.01, "{reach:?}");
}
