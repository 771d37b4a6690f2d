//! Outlines to paint: ovals, rectangles, smooth curves through points, and unions of them.

use std::ops::{Add, Mul, Sub};

use tiny_skia::{LineCap, LineJoin, Path, PathBuilder, Rect, Stroke, Transform};

use crate::assets::puppet::curve::{cos, sin};
use crate::text::RoundRect;

/// A length, written with or without a decimal point.
pub trait Px: Copy + Into<f64> {
    fn px(self) -> f32 {
        self.into() as f32
    }
}

impl<T: Copy + Into<f64>> Px for T {}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f32,
    pub y: f32,
}

pub fn at(x: impl Px, y: impl Px) -> Point {
    Point { x: x.px(), y: y.px() }
}

impl Point {
    /// One unit away, at this many degrees clockwise from straight up.
    pub fn towards(degrees: f32) -> Self {
        at(sin(degrees), -cos(degrees))
    }

    pub fn length(self) -> f32 {
        (self.x * self.x + self.y * self.y).sqrt()
    }

    pub fn mix(self, other: Self, share: f32) -> Self {
        self + (other - self) * share
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        at(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        at(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f32> for Point {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        at(self.x * factor, self.y * factor)
    }
}

/// Where a part is put: its origin, its scale and which way is up.
#[derive(Clone, Copy, Debug, Default)]
pub struct Placing(pub(super) Transform);

pub fn put(origin: Point) -> Placing {
    Placing(Transform::from_translate(origin.x, origin.y))
}

impl Placing {
    pub fn scaled(self, factor: impl Px) -> Self {
        self.stretched(factor, factor)
    }

    pub fn stretched(self, across: impl Px, down: impl Px) -> Self {
        Self(self.0.pre_scale(across.px(), down.px()))
    }

    pub fn turned(self, degrees: impl Px) -> Self {
        self.pointing(Point::towards(degrees.px()))
    }

    /// Turned so that the part's own up runs along `direction`.
    pub fn pointing(self, direction: Point) -> Self {
        let length = direction.length();
        let up = if length > 1e-3 { direction * (1.0 / length) } else { at(0, -1) };
        Self(self.0.pre_concat(Transform::from_row(-up.y, up.x, -up.x, -up.y, 0.0, 0.0)))
    }
}

/// The union of some paths. A path too small to have an inside is left out.
#[derive(Clone, Debug, Default)]
pub struct Shape(pub(super) Vec<Path>);

impl Shape {
    fn of(path: Option<Path>) -> Self {
        Self(path.into_iter().collect())
    }

    pub fn placed(self, placing: Placing) -> Self {
        Self(self.0.into_iter().filter_map(|path| path.transform(placing.0)).collect())
    }

    /// The line that a round pen leaves along the paths.
    pub fn stroke(&self, width: impl Px) -> Self {
        let pen =
            Stroke { width: width.px(), line_cap: LineCap::Round, line_join: LineJoin::Round, ..Stroke::default() };
        Self(self.0.iter().filter_map(|path| path.stroke(&pen, 2.0)).collect())
    }
}

impl Add for Shape {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self.0.extend(other.0);
        self
    }
}

impl FromIterator<Shape> for Shape {
    fn from_iter<I: IntoIterator<Item = Self>>(shapes: I) -> Self {
        Self(shapes.into_iter().flat_map(|shape| shape.0).collect())
    }
}

pub fn oval(centre: Point, across: impl Px, down: impl Px) -> Shape {
    let across = across.px();
    let down = down.px();
    let bounds = Rect::from_xywh(centre.x - across, centre.y - down, 2.0 * across, 2.0 * down);
    Shape::of(bounds.and_then(PathBuilder::from_oval))
}

pub fn disc(centre: Point, radius: impl Px) -> Shape {
    oval(centre, radius, radius)
}

pub fn rect(x: impl Px, y: impl Px, width: impl Px, height: impl Px) -> Shape {
    Shape::of(Rect::from_xywh(x.px(), y.px(), width.px(), height.px()).map(PathBuilder::from_rect))
}

pub fn round_rect(x: impl Px, y: impl Px, width: impl Px, height: impl Px, radius: impl Px) -> Shape {
    Shape::of(
        RoundRect { left: x.px(), top: y.px(), width: width.px(), height: height.px(), radius: radius.px() }.path(),
    )
}

/// A rectangle whose top is a half circle.
pub fn arch(x: impl Px, y: impl Px, width: impl Px, height: impl Px) -> Shape {
    let radius = width.px() / 2.0;
    disc(at(x.px() + radius, y.px() + radius), radius) + rect(x, y.px() + radius, width, height.px() - radius)
}

pub fn polygon(corners: &[Point]) -> Shape {
    let mut path = PathBuilder::new();
    path.move_to(corners[0].x, corners[0].y);
    for corner in &corners[1..] {
        path.line_to(corner.x, corner.y);
    }
    path.close();
    Shape::of(path.finish())
}

/// A smooth closed curve through the points. A point given twice is a corner.
pub fn blob(points: &[Point]) -> Shape {
    let count = points.len();
    let mut path = spline(count, |index| points[(index + count - 1) % count]);
    path.close();
    Shape::of(path.finish())
}

/// A [`blob`] that is the same on both sides of `x = 0`, given its right half from end to end.
pub fn mirrored_blob(half: &[Point]) -> Shape {
    let other_half = half.iter().rev().filter(|point| point.x != 0.0).map(|point| at(-point.x, point.y));
    blob(&half.iter().copied().chain(other_half).collect::<Vec<_>>())
}

/// A smooth line through the points.
pub fn line(points: &[Point], width: impl Px) -> Shape {
    let last = points.len() - 1;
    // Points beyond the ends carry the bend on, so that three points make an arc and not a peak.
    let beyond = |end: usize, next: usize, third: usize| match last {
        1 => points[end],
        _ => (points[end] - points[next]) * 3.0 + points[third],
    };
    let before = beyond(0, 1, 2);
    let after = beyond(last, last - 1, last.saturating_sub(2));
    let point = |index: usize| index.checked_sub(1).map_or(before, |index| *points.get(index).unwrap_or(&after));
    Shape::of(spline(last, point).finish()).stroke(width)
}

/// A tapering rod with round ends.
pub fn limb(from: Point, from_radius: impl Px, to: Point, to_radius: impl Px) -> Shape {
    let along = to - from;
    let across = at(along.y, -along.x) * (1.0 / along.length().max(1e-3));
    let near = across * from_radius.px();
    let far = across * to_radius.px();
    disc(from, from_radius) + disc(to, to_radius) + polygon(&[from + near, to + far, to - far, from - near])
}

/// Smooth pieces, of which piece `n` runs from `point(n + 1)` to `point(n + 2)`.
fn spline(pieces: usize, point: impl Fn(usize) -> Point) -> PathBuilder {
    let mut path = PathBuilder::new();
    path.move_to(point(1).x, point(1).y);
    for piece in 0..pieces {
        let [before, from, to, after] = [0, 1, 2, 3].map(|step| point(piece + step));
        if from != to {
            // A handle's length follows its piece's, which keeps a curve round where its points are unevenly spaced.
            let handle = |tangent: Point| tangent * (0.35 * (to - from).length() / tangent.length().max(1e-3));
            let out = from + handle(to - before);
            let back = to - handle(after - from);
            path.cubic_to(out.x, out.y, back.x, back.y, to.x, to.y);
        }
    }
    path
}
