//! The rules of framing, on seeded figures in every shot, camera move and frame shape.

use std::time::Duration;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::by_canvas::by_canvas;
use super::*;
use crate::assets::silhouette::{Cuts, Head, Outline, Silhouette};
use crate::base::rect::Rect;
use crate::base::units::Size;
use crate::model::cue::{Mark, Side};
use crate::model::timeline::{Camera, Fit, Lens, Place, Role};

const SIZES: [Size; 5] =
    [Size::FULL_HD, Size::new(320, 180), Size::new(1080, 1080), Size::new(1080, 1920), Size::new(3840, 1080)];

struct Dice(ChaCha8Rng);

impl Dice {
    fn between(&mut self, low: f32, high: f32) -> f32 {
        low + (high - low) * (self.0.next_u32() % 1000) as f32 / 1000.0
    }

    /// Someone of whom from `shortest` heads to all is in the picture, anywhere in a picture of any shape.
    fn figure(&mut self, shortest: f32) -> Silhouette {
        let aspect = self.between(0.55, 2.0);
        let top = self.between(0.02, 0.4);
        let height = (1.0 - top) / self.between(shortest, 9.0);
        figure(aspect, [aspect * self.between(0.3, 0.7), top + height / 2.0], height)
    }

    /// Within what the named moves can add up to.
    fn lens(&mut self) -> Lens {
        let zoom = self.between(0.5, 2.5).max(1.0);
        let dolly = self.between(-0.64, 0.64).clamp(0.0, 2.5 / zoom - 1.0);
        Lens { zoom, dolly, pivot: [self.between(0.0, 1.0), self.between(0.28, 0.35)] }
    }
}

fn figure(aspect: f32, [x, y]: [f32; 2], height: f32) -> Silhouette {
    let head = Head::given([x, y], height);
    let body = Rect { left: x - height, top: y + 0.8 * height, right: x + height, bottom: y + 7.0 * height };
    let cuts = Cuts { top: false, sides: [body.left < 0.0, body.right > aspect].map(|cut| cut.then_some(body.top)) };
    let body = body.intersection(Rect { left: 0.0, top: 0.0, right: aspect, bottom: 1.0 });
    Silhouette { aspect, head: Some(head), outline: Outline::of_parts([head.skull, body], cuts), moves: false }
}

fn clip(silhouette: &Silhouette, role: Role, place: Place, mirrored: bool) -> PlacedClip<'_> {
    let aspect = silhouette.aspect;
    PlacedClip { role, place, fit: Fit::default(), mirrored, aspect, silhouette: Some(silhouette), walks: false }
}

/// Where a part of a clip is seen when `done` of the camera's move is done, in shares of the frame.
fn seen(framing: &ShotFraming, clip: &PlacedClip, part: Rect, done: f32, size: Size) -> Rect {
    let placement = framing.placement(clip);
    let lens = framing.lens(clip.place, placement, done);
    let at_rest = placement.in_frame(part);
    let across = |x: f32| (x * lens.scale + lens.shift[0]) / size.width as f32;
    let down = |y: f32| (y * lens.scale + lens.shift[1]) / size.height as f32;
    Rect {
        left: across(at_rest.left),
        top: down(at_rest.top),
        right: across(at_rest.right),
        bottom: down(at_rest.bottom),
    }
}

fn skull(clip: &PlacedClip) -> Rect {
    clip.silhouette.unwrap().head.unwrap().skull
}

/// The speaker, then anyone else, in each type of shot.
fn shots(cast: &[Silhouette; 2], seat: Side) -> [Vec<PlacedClip<'_>>; 4] {
    let speaker = |place| clip(&cast[0], Role::Speaker, place, seat == Side::Right);
    let listener = |place| clip(&cast[1], Role::Listener, place, seat == Side::Left);
    let in_row = |seat: Side| Place::Row { mark: Mark { upstage: 0.0, across: 29.0 * seat.sign() } };
    [
        vec![speaker(Place::Third { seat }), listener(Place::Shoulder { seat: seat.opposite() })],
        vec![speaker(in_row(seat)), listener(in_row(seat.opposite()))],
        vec![speaker(Place::Single { seat })],
        vec![speaker(Place::CloseUp { seat })],
    ]
}

#[test]
fn heads_are_whole_and_clear_and_nothing_floats_in_any_shot_move_or_frame() {
    let mut dice = Dice(ChaCha8Rng::seed_from_u64(14));
    for round in 0..1500 {
        let size = SIZES[round % SIZES.len()];
        // Two heads of a tighter crop cannot be side by side in a vertical frame and also reach its top.
        let shortest = if size.width < size.height { 2.2 } else { 1.5 };
        let cast = [dice.figure(shortest), dice.figure(shortest)];
        let camera = Camera::between(dice.lens(), dice.lens());
        for clips in shots(&cast, [Side::Left, Side::Right][round % 2]) {
            let framing = ShotFraming::new(Framer::new(&cast, size), camera, &clips);
            let about = format!("round {round}, {size}, {:?}", clips[0].place);
            for done in [0.0, 0.2, 0.5, 0.8, 1.0] {
                let head = seen(&framing, &clips[0], skull(&clips[0]), done, size);
                assert!((0.02..=0.2).contains(&head.top), "the headroom of {head:?} in {about}");
                assert!(head.left >= 0.0 && head.right <= 1.0 && head.bottom <= 1.0, "{head:?} is cropped in {about}");
                for clip in &clips {
                    assert_no_cut_shows(&framing, clip, done, size, &about);
                }
                for listener in clips.iter().filter(|clip| matches!(clip.place, Place::Shoulder { .. })) {
                    let mut parts = cast[1].outline.parts().map(|part| seen(&framing, listener, part, done, size));
                    assert!(!parts.any(|part| part.overlaps(head)), "the face is covered in {about}");
                }
            }
        }
    }
}

fn assert_no_cut_shows(framing: &ShotFraming, clip: &PlacedClip, done: f32, size: Size, about: &str) {
    let outline = &clip.silhouette.unwrap().outline;
    let whole = Rect { left: 0.0, top: 0.0, right: clip.aspect, bottom: outline.bottom };
    assert!(seen(framing, clip, whole, done, size).bottom >= 0.9999, "a figure floats in {about}");
    for (side, x) in [0.0, clip.aspect].into_iter().enumerate() {
        let Some(top) = outline.cuts.sides[side] else { continue };
        let cut = seen(framing, clip, Rect { left: x, top, right: x, bottom: 1.0 }, done, size);
        let shows = cut.left > 0.001 && cut.left < 0.999 && cut.top < 0.999;
        assert!(!shows || framing.placement(clip).side_fades[side] > 0.0, "a cut side shows in {about}");
    }
}

#[test]
fn over_the_shoulder_heads_are_on_the_third_and_of_one_size() {
    let mut dice = Dice(ChaCha8Rng::seed_from_u64(15));
    for round in 0..1500 {
        let size = SIZES[round % SIZES.len()];
        let shortest = if size.width < size.height { 2.2 } else { 1.5 };
        let cast = [dice.figure(shortest), dice.figure(shortest)];
        let heights = [(0, Side::Left), (1, Side::Right)].map(|(who, seat)| {
            let speaker = clip(&cast[who], Role::Speaker, Place::Third { seat }, seat == Side::Right);
            let framing = ShotFraming::new(Framer::new(&cast, size), Camera::default(), &[speaker]);
            let head = seen(&framing, &speaker, skull(&speaker), 0.0, size);
            // A head that fills most of a vertical frame's width gives up the third to stay whole.
            let off_the_third = (head.centre()[0] - 0.5 - seat.sign() / 6.0).abs();
            assert!(off_the_third <= 0.03 || head.width() > 0.62, "{head:?} in round {round}, {size}");
            head.height()
        });
        assert!((0.8..1.25).contains(&(heights[0] / heights[1])), "{heights:?} in round {round}, {size}");
    }
}

#[test]
fn a_well_framed_figure_stays_where_its_canvas_puts_it() {
    for (top, height) in [(0.11, 0.42), (0.06, 0.28), (0.16, 0.44)] {
        let cast = [0, 1].map(|_| figure(16.0 / 9.0, [8.0 / 9.0 + 0.01, top + height / 2.0], height));
        let [clips, ..] = shots(&cast, Side::Right);
        let framing = ShotFraming::new(Framer::new(&cast, Size::FULL_HD), Camera::default(), &clips);
        for clip in &clips {
            let plain = by_canvas(clip.place, clip.fit, clip.mirrored, clip.aspect, Size::FULL_HD);
            assert_eq!(framing.placement(clip), plain, "a head of {height} at {top}");
        }
    }
}

#[test]
fn someone_in_the_wings_is_out_of_sight_and_on_stage_only_feet_stand_on_the_floor() {
    let mut dice = Dice(ChaCha8Rng::seed_from_u64(16));
    for round in 0..500 {
        let size = SIZES[round % SIZES.len()];
        let cast = [dice.figure(1.5)];
        let framing = ShotFraming::new(Framer::new(&cast, size), Camera::default(), &[]);
        let parts = |place| {
            let clip = clip(&cast[0], Role::Listener, place, round % 2 == 0);
            let parts = cast[0].outline.parts().map(|part| seen(&framing, &clip, part, 0.0, size));
            parts.reduce(Rect::union).unwrap()
        };
        let mark = Mark { upstage: dice.between(-50.0, 50.0), across: Mark::WINGS };
        assert!(parts(Place::Row { mark }).left >= 1.0 && parts(Place::Floor { mark }).left >= 1.0, "round {round}");
        let on_stage = parts(Place::Floor { mark: Mark { upstage: 0.0, across: 0.0 } });
        let heads = (cast[0].outline.bottom - cast[0].head.unwrap().skull.top) / cast[0].head.unwrap().skull.height();
        assert_eq!(on_stage.bottom >= 0.9999, heads <= 5.5, "{heads} heads at {on_stage:?} in round {round}");
    }
}

#[test]
fn a_shake_shows_no_edge_crops_no_head_and_ends_at_rest() {
    let mut dice = Dice(ChaCha8Rng::seed_from_u64(16));
    for round in 0..200 {
        let size = SIZES[round % SIZES.len()];
        let frame = [size.width as f32, size.height as f32];
        let cast = [dice.figure(2.2), dice.figure(2.2)];
        for clips in shots(&cast, Side::Left) {
            let framing =
                ShotFraming::new(Framer::new(&cast, size), Camera { shake: true, ..Camera::default() }, &clips);
            let head = framing.placement(&clips[0]).in_frame(skull(&clips[0]));
            for step in 0..=30 {
                let shake = framing.shake(Duration::from_millis(33 * step), step as f32 / 30.0);
                let moved = |axis: usize, at: f32| at * shake.scale + shake.shift[axis];
                for (axis, [near, far]) in [[head.left, head.right], [head.top, head.bottom]].into_iter().enumerate() {
                    assert!(moved(axis, 0.0) <= 0.0 && moved(axis, frame[axis]) >= frame[axis] - 0.01, "round {round}");
                    assert!(moved(axis, near) >= 0.0 && moved(axis, far) <= frame[axis], "round {round}, step {step}");
                }
                assert_eq!(shake.scale == 1.0, step == 30);
            }
        }
    }
}
