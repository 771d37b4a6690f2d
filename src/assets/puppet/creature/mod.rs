//! The characters: one rig that can face any way, framed from the waist up or from head to foot.

mod body;
mod design;
mod expression;
mod face;
mod head;
mod limbs;
mod motion;

use image::RgbaImage;

use design::Design;
use expression::Expression;
use limbs::{Arm, ArmDepth};
use motion::LoopInstant;
pub use motion::{GESTURE_FRAMES, GESTURE_RATE, STRIDE_FRAMES};

use super::curve::{cos, sin, wave};
use super::mood::Mood;
use super::paint::{CREAM, Lettering, PLUM, PaintCanvas, Point, Typeface, at, disc, hex, oval, put, round_rect};
use super::random::SeededRandom;
use crate::base::rect::Rect;
use crate::base::units::Size;
use crate::model::asset::{Angle, MouthPose, Pose};

pub const FIGURE_CANVAS: Size = Size::new(1080, 1080);
pub const ACTOR_CANVAS: Size = Size::new(560, 670);

/// The base of a figure's neck on its canvas.
const NECK: Point = Point { x: 530.0, y: 668.0 };
const FIGURE_SCALE: f32 = 1.12;
const ACTOR_SCALE: f32 = 0.5;
/// A longer name would be too small to read on a badge.
const BADGE_LETTERS: usize = 24;

/// What the arms do. All but `Still` are loops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Gesture {
    Still,
    Explain,
    Cheer,
    Fist,
}

/// A character from the waist up.
#[derive(Clone, Copy)]
pub struct Figure<'a> {
    pub name: &'a str,
    pub state: &'a str,
    pub angle: Angle,
    pub gesture: Gesture,
    pub mouth: MouthPose,
    pub mirrored: bool,
}

/// All that one drawing of a character depends on. Its origin is the base of the neck.
struct Puppet<'a> {
    design: &'a Design,
    expression: Expression,
    instant: LoopInstant,
    /// Headings, from -180 to 180.
    body: f32,
    head: f32,
    /// Its own left, then its right.
    arms: [Arm; 2],
    walking: bool,
}

impl Figure<'_> {
    pub fn draw(&self, frame: u32) -> RgbaImage {
        let design = Design::of(self.name);
        let mut instant = match self.gesture {
            Gesture::Still => LoopInstant::still(self.mouth),
            _ => LoopInstant::in_gesture(self.mouth, frame, SeededRandom::new("temper", self.name).below(1000)),
        };
        if self.gesture == Gesture::Cheer && (0.25..0.6).contains(&instant.phase) {
            instant.blink = 1.0;
        }
        let (body, head) = match self.angle {
            Angle::Front => (26.0, 29.0),
            Angle::Side => (62.0, 68.0),
            Angle::Back => (152.0, 140.0),
        };
        let expression = Expression::of(Mood::nearest(self.state)).at(instant);
        let arms = self.gesture.arms(instant);
        let puppet = Puppet { design: &design, expression, instant, body, head, arms, walking: false };
        let mut canvas = PaintCanvas::new(FIGURE_CANVAS);
        let behind = self.angle == Angle::Back;
        canvas.part(put(neck(self.angle)).scaled(FIGURE_SCALE), |canvas| puppet.paint(canvas));
        if behind {
            // A listener is darkened, so that the viewer looks at the speaker.
            canvas.dim(&hex(0x3a1c4a).faint(0.3).into(), |_| 0.0);
        }
        let mut chest = NECK + at(sin(body) * 70.0, 112);
        if self.mirrored {
            canvas.mirror();
            chest.x = FIGURE_CANVAS.width as f32 - chest.x;
        }
        if !behind {
            badge(&mut canvas, self.state, chest, 1.0);
        }
        canvas.into_image()
    }
}

fn neck(angle: Angle) -> Point {
    if angle == Angle::Back { NECK + at(-44, 24) } else { NECK }
}

/// Where a figure's head is, without its ears and hair, in heights of its canvas.
pub fn skull(name: &str, angle: Angle, mirrored: bool) -> Rect {
    let side = FIGURE_CANVAS.height as f32;
    let half = Design::of(name).head * (FIGURE_SCALE / side);
    let chin = (neck(angle) + at(10, 6)) * (1.0 / side);
    let x = if mirrored { 1.0 - chin.x } else { chin.x };
    Rect::around([x, chin.y - half.y], 2.0 * half.x, 2.0 * half.y)
}

/// A character from head to foot.
pub fn actor(name: &str, state: &str, pose: Pose, mouth: MouthPose, frame: u32) -> RgbaImage {
    let design = Design::of(name);
    let instant = LoopInstant::in_stride(mouth, frame);
    let heading = |degrees: i16| ((i32::from(degrees) + 180).rem_euclid(360) - 180) as f32;
    let step = if pose.walking { wave(instant.stride) } else { 0.0 };
    let arm = |side: f32, degrees: i16| {
        let swing = if degrees == 0 { -22.0 * side * step } else { f32::from(degrees) };
        Arm::raised(swing, -side * sin(heading(pose.body)))
    };
    let puppet = Puppet {
        design: &design,
        expression: Expression::of(Mood::nearest(state)).at(instant),
        instant,
        body: heading(pose.body),
        head: heading(pose.head),
        arms: [arm(1.0, pose.left_arm), arm(-1.0, pose.right_arm)],
        walking: pose.walking,
    };
    let mut canvas = PaintCanvas::new(ACTOR_CANVAS);
    let feet = at(ACTOR_CANVAS.width / 2, ACTOR_CANVAS.height - 12);
    canvas.fill_soft(&oval(feet - at(0, 3), 100, 11), 4, PLUM.faint(0.4));
    // The hips sink when the legs are apart.
    let neck = feet - at(0, (limbs::SOLES - 24.0 * step * step) * ACTOR_SCALE);
    canvas.part(put(neck).scaled(ACTOR_SCALE), |canvas| {
        let far = sin(puppet.body).signum();
        for side in [far, -far] {
            limbs::leg(canvas, &puppet, side);
        }
        puppet.paint(canvas);
    });
    // On the chest, the sleeve or the back: whichever is seen.
    number(&mut canvas, name, neck + at(sin(puppet.body) * cos(puppet.body) * 44.0, 112));
    if cos(puppet.body) > -0.1 {
        badge(&mut canvas, state, neck + at(sin(puppet.body) * 30.0, 84), 0.6);
    }
    canvas.into_image()
}

impl Puppet<'_> {
    /// Everything above the legs, from back to front.
    fn paint(&self, canvas: &mut PaintCanvas) {
        let arms = |canvas: &mut PaintCanvas, depth: ArmDepth| {
            for side in [1.0, -1.0] {
                if limbs::arm_depth(self, side) == depth {
                    limbs::arm(canvas, self, side);
                }
            }
        };
        // Moves are rounded to whole pixels of a figure, which a video codec stores in very few bits.
        let stepped = |x: f32, y: f32| at(x.round(), y.round()) * (1.0 / FIGURE_SCALE);
        let breath = stepped(0.0, -5.0 * self.instant.swell(1.0));
        canvas.part(put(breath), |canvas| {
            arms(canvas, ArmDepth::Behind);
            body::torso(canvas, self);
            arms(canvas, ArmDepth::Beside);
            body::neckwear(canvas, self);
            let nod = stepped(6.0 * self.instant.sway(1.0), 7.0 * self.instant.swell(2.0));
            let tilt = self.expression.tilt * if sin(self.head) < -0.1 { -1.0 } else { 1.0 };
            canvas.part(put(nod + at(sin(self.head) * 14.0, 0)).turned(tilt), |canvas| {
                canvas.part(put(at(0, 6.0 - self.design.head.y)), |canvas| head::paint(canvas, self));
            });
            arms(canvas, ArmDepth::BeforeHead);
        });
    }
}

impl Gesture {
    fn arms(self, instant: LoopInstant) -> [Arm; 2] {
        let arm = |swing, splay, forearm_swing, forearm_splay, open| {
            Arm::HANGING.mix(Arm { swing, splay, forearm_swing, forearm_splay, open }, instant.gesture())
        };
        match self {
            Self::Still => [Arm::HANGING; 2],
            Self::Explain => [arm(30.0, 20.0, 142.0 + 9.0 * instant.sway(3.0), 30.0, 1.0), Arm::HANGING],
            Self::Cheer => [arm(52.0, 38.0, 164.0, 24.0 + 13.0 * instant.sway(5.0), 1.0), Arm::HANGING],
            Self::Fist => [arm(44.0, 36.0, 160.0 + 10.0 * instant.sway(7.0), 10.0, 0.0), Arm::HANGING],
        }
    }
}

/// Shows which actor a script means by `actor 3`.
fn number(canvas: &mut PaintCanvas, name: &str, centre: Point) {
    if name.parse::<u32>().is_ok() {
        canvas.fill(&disc(centre, 31), PLUM);
        canvas.fill(&disc(centre, 27), CREAM);
        Lettering { text: name, typeface: Typeface::Badge, height: 44.0 }.fitted(42.0).write(canvas, centre, PLUM);
    }
}

/// Spells out a state that the face cannot show by itself, if the typeface has its letters.
fn badge(canvas: &mut PaintCanvas, state: &str, centre: Point, scale: f32) {
    if Mood::named(state).is_some() || state.is_empty() {
        return;
    }
    let mut text: String = state.chars().take(BADGE_LETTERS).collect();
    if text.len() < state.len() {
        text.push('…');
    }
    let lettering = Lettering { text: &text, typeface: Typeface::Badge, height: 44.0 * scale }.fitted(320.0 * scale);
    if !lettering.is_legible() {
        return;
    }
    let width = lettering.width() + 44.0 * scale;
    let height = 66.0 * scale;
    let card = round_rect(centre.x - width / 2.0, centre.y - height / 2.0, width, height, 16.0 * scale);
    canvas.fill(&card.stroke(9.0 * scale), PLUM);
    canvas.fill(&card, CREAM);
    lettering.write(canvas, centre, PLUM);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_numbered_actor_wears_its_number_in_front_and_behind() {
        let cream = |name, body| {
            let image = actor(name, "neutral", Pose { body, head: body, ..Pose::default() }, MouthPose::Shut, 0);
            let chest = (255..305).flat_map(|x| (370..470).map(move |y| (x, y)));
            chest.filter(|&(x, y)| (0..3).all(|c| (f32::from(image[(x, y)][c]) - CREAM.rgb[c]).abs() < 2.0)).count()
        };
        assert!(cream("0", 0) > 1000 && cream("0", 180) > 1000 && cream("mario", 0) < 100);
        assert!(cream("1", 0) > cream("8", 0), "an 8 takes more ink than a 1");
    }

    #[test]
    fn a_state_that_cannot_be_spelt_has_no_badge() {
        let [plain, unspelt, spelt] =
            ["neutral", "悲しい", "حزين"].map(|state| actor("ada", state, Pose::default(), MouthPose::Shut, 0));
        assert!(unspelt == plain && spelt != plain);
    }
}
