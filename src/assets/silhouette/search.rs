//! Finds the head in a mask.
//!
//! Slide the largest disc that fits down through a person. It grows quickly from the crown, stops growing in the head,
//! shrinks at the neck if one shows, and grows again in the shoulders. Brims, ears, strands of hair and an arm beside
//! the head hardly change it. So a head is a place where the disc stops growing, with a body under it.
//!
//! Lengths here are in cells. The proportions are those of adults, with room for children, coats and cartoons.

use super::head::Head;
use super::mask::Mask;
use super::thickness::Thickness;
use crate::base::rect::Rect;

/// The disc has stopped growing where it gains less than this for each row. Long hair and hoods widen more slowly.
const SLOW_GROWTH: f32 = 0.36;
/// The radius of the smallest head, as a share of the body's. A fist and a teapot's knob are smaller.
const SMALLEST_HEAD: f32 = 0.25;
/// A disc that shrinks to this share of the head's has found a neck.
const NECK: f32 = 0.85;

#[derive(Clone, Copy, Debug)]
struct Disc {
    column: usize,
    row: usize,
    radius: f32,
}

impl Disc {
    fn x(self) -> f32 {
        self.column as f32 + 0.5
    }

    fn y(self) -> f32 {
        self.row as f32 + 0.5
    }

    /// Rises down the figure while the disc grows quickly, and falls while it does not.
    fn lead(self) -> f32 {
        self.radius - SLOW_GROWTH * self.y()
    }
}

/// Something that is shaped like a head on a body.
#[derive(Clone, Copy, Debug)]
struct Candidate {
    disc: Disc,
    crown: f32,
    chin: f32,
    /// The narrowest disc under it, as a share of its own.
    neck: f32,
    /// How far the figure goes on straight up from the disc's centre, in radii.
    rise: f32,
    /// The radius of the body just under it, in radii of its own.
    chest: f32,
}

struct Search<'m> {
    mask: &'m Mask,
    thickness: Thickness,
    /// The radius of the largest disc of all.
    body: f32,
    cut_below: bool,
}

/// `cut_below` tells that the figure goes on under the picture's edge.
pub fn find_head(mask: &Mask, cut_below: bool) -> Option<Head> {
    let thickness = Thickness::of(mask, cut_below);
    let search = Search { mask, body: thickness.greatest(), thickness, cut_below };
    let mut best: Option<Candidate> = None;
    for row in 0..mask.rows {
        for column in 0..mask.columns {
            let disc = search.disc(column, row);
            if disc.radius >= (0.8 * SMALLEST_HEAD * search.body).max(3.0)
                && search.stops_growing(disc)
                && let Some(candidate) = search.candidate(disc)
                && best.is_none_or(|higher| search.outranks(candidate, higher))
            {
                best = Some(candidate);
            }
        }
    }
    best.map(|candidate| search.head(candidate))
}

impl Search<'_> {
    fn disc(&self, column: usize, row: usize) -> Disc {
        Disc { column, row, radius: self.thickness.at(column, row) }
    }

    /// The largest disc of a row that is within two cells of `column`.
    fn largest_near(&self, column: usize, row: usize) -> Disc {
        let mut largest = self.disc(column, row);
        for near in column.saturating_sub(2)..(column + 3).min(self.mask.columns) {
            if self.thickness.at(near, row) > largest.radius {
                largest = self.disc(near, row);
            }
        }
        largest
    }

    /// The highest candidate is the head, unless it is a raised hand beside a larger one, or a bun on top of one.
    fn outranks(&self, lower: Candidate, higher: Candidate) -> bool {
        let larger = lower.disc.radius / higher.disc.radius;
        if (lower.disc.x() - higher.disc.x()).abs() > lower.disc.radius {
            return larger > 1.15 && (lower.rise < 2.2 || lower.disc.radius < 0.75 * self.body);
        }
        // A chest over a narrow waist is a candidate too, but what is on top of that is not squat.
        let is_squat = higher.chin - higher.crown < 2.2 * higher.disc.radius && higher.neck > 0.6;
        let is_a_clear_head = lower.rise < 2.4 && lower.neck < 0.8 && lower.chest >= 1.2;
        larger > 1.3 && is_a_clear_head && (is_squat || lower.disc.radius < 0.55 * self.body)
    }

    /// Whether something far thicker is level with it or higher, as the head is beside a raised elbow.
    fn is_overtopped(&self, disc: Disc) -> bool {
        let mut rows = 0..(disc.row + 1);
        rows.any(|row| (0..self.mask.columns).any(|column| self.thickness.at(column, row) > 1.3 * disc.radius))
    }

    fn stops_growing(&self, disc: Disc) -> bool {
        let mut rows = disc.row.saturating_sub(2)..(disc.row + 3).min(self.mask.rows);
        rows.all(|row| self.largest_near(disc.column, row).lead() <= disc.lead())
    }

    /// The discs from `start` down the middle of the figure, until they are in the body or too far for a head.
    fn way_down(&self, start: Disc) -> Vec<Disc> {
        let mut way = vec![start];
        let mut disc = start;
        for row in start.row + 1..(start.row + (5.5 * start.radius) as usize).min(self.mask.rows) {
            disc = self.largest_near(disc.column, row);
            way.push(disc);
            if disc.radius > 2.0 * start.radius {
                break;
            }
        }
        way
    }

    fn candidate(&self, start: Disc) -> Option<Candidate> {
        let way = self.way_down(start);
        let candidate = self.on_shoulders(&way).or_else(|| self.under_long_hair(&way))?;
        // Only a tall hat goes far above a head, and then there is a neck to tell it from a chest.
        let is_on_top = candidate.rise < if candidate.neck < 0.75 { 3.2 } else { 2.2 };
        let share_of_body = candidate.disc.radius / self.body;
        let is_knob = share_of_body < SMALLEST_HEAD || share_of_body < 0.42 && self.is_squat_thing();
        (is_on_top && !is_knob && !self.is_overtopped(candidate.disc)).then_some(candidate)
    }

    /// Whether the figure is all in the picture and hardly taller than it is thick, as a teapot is.
    fn is_squat_thing(&self) -> bool {
        !self.cut_below && (self.mask.rows as f32) < 3.2 * self.body
    }

    /// A head under which the disc clearly pauses, and then grows into a body.
    fn on_shoulders(&self, way: &[Disc]) -> Option<Candidate> {
        let start = way[0];
        let shoulders = first_of_shoulders(way)?;
        let (above, below) = way.split_at(shoulders);
        let disc = largest(above.iter().take_while(|disc| disc.y() - start.y() <= 0.6 * start.radius))?;
        let under = || way[..=shoulders].iter().filter(|under| under.row >= disc.row);
        let narrowest = under().map(|under| under.radius).fold(disc.radius, f32::min);
        let neck = narrowest / disc.radius;
        let chin = if neck < NECK {
            // The thicker the neck, the farther above the chin it meets the jaw.
            let jaw = under().find(|under| under.radius <= narrowest + 0.04 * disc.radius)?;
            jaw.y() + neck.min(0.3) * disc.radius
        } else {
            below[0].y()
        };
        let chest = self.chest(below, disc.radius) / disc.radius;
        let candidate = Candidate { chin, neck, chest, ..self.without_neck(disc) };
        let has_shoulders = chest >= 1.25 && chest * disc.radius >= 1.15 * below[0].radius;
        // In profile, and in a cartoon, the body may be no wider than the head.
        let has_neck = neck < NECK && disc.radius > 0.55 * self.body && chest >= (neck + 0.12).max(0.5);
        let stands_out = chin - candidate.crown >= 1.45 * disc.radius;
        ((has_shoulders || has_neck) && stands_out).then_some(candidate)
    }

    /// A rounded top that widens into a body with no clear step. In an egg or a cone, which bulge everywhere, the disc
    /// never falls behind a steady growth; in a person it does somewhere.
    fn under_long_hair(&self, way: &[Disc]) -> Option<Candidate> {
        let start = way[0];
        let lags_on_the_way_to = |end: &Disc| {
            let growth = (end.radius - start.radius) / (end.y() - start.y());
            let lag = |disc: &Disc| start.radius + growth * (disc.y() - start.y()) - disc.radius;
            way[..end.row - start.row].iter().any(|disc| lag(disc) >= (0.05 * start.radius).max(1.0))
        };
        let mut in_a_body = way.iter().filter(|disc| disc.radius >= 1.15 * start.radius);
        let candidate = self.without_neck(start);
        let is_head_sized = start.radius >= 0.38 * self.body && !self.is_squat_thing();
        (is_head_sized && candidate.rise < 1.7 && in_a_body.any(lags_on_the_way_to)).then_some(candidate)
    }

    fn without_neck(&self, disc: Disc) -> Candidate {
        let clear_above = (0..disc.row).rev().find(|&row| !self.mask.is_solid(disc.column, row));
        let rise = (disc.y() - clear_above.map_or(0.0, |row| row as f32 + 1.0)) / disc.radius;
        let crown = disc.y() - rise.min(1.4) * disc.radius;
        Candidate { disc, crown, chin: crown + 2.4 * disc.radius, neck: 1.0, rise, chest: 1.0 }
    }

    /// The body's radius, from the discs `below` the shoulders of a head of this `radius`.
    fn chest(&self, below: &[Disc], radius: f32) -> f32 {
        let near = || below.iter().take_while(|disc| disc.y() - below[0].y() < 2.5 * radius);
        let chest = largest(near()).map_or(0.0, |disc| disc.radius);
        // A tight crop ends before the disc has grown into the shoulders.
        let Some(last) = near().last().filter(|disc| self.cut_below && disc.row + 1 == self.mask.rows) else {
            return chest;
        };
        let is_solid = |column: &usize| self.mask.is_solid(*column, last.row);
        let left = (0..last.column).rev().take_while(is_solid).count();
        let right = (last.column..self.mask.columns).take_while(is_solid).count();
        chest.max((left + right) as f32 / 2.0)
    }

    fn head(&self, candidate: Candidate) -> Head {
        let Candidate { disc, crown, chin, neck, .. } = candidate;
        let radius = disc.radius;
        let skull = if neck < NECK {
            // Under a tall hat the disc may have stopped anywhere, so the neck is the surer end.
            let height = (chin - crown).clamp(2.0 * radius, 2.9 * radius);
            let bottom = chin.max(crown + height);
            Rect::around([disc.x(), bottom - height / 2.0], 2.0 * radius, height)
        } else {
            let height = (chin - crown).clamp(2.25 * radius, 2.45 * radius);
            Rect::around([disc.x(), crown + height / 2.0], 2.0 * radius, height)
        };
        let whole = self.with_hat_and_ears(disc, crown).union(skull);
        let head = Head::still(self.mask.in_picture(skull), self.mask.in_picture(whole));
        // The true outline may lie up to a cell outside the mask's, which is much in a close-up.
        Head { reach: self.mask.in_picture(whole.grown(1.0)), ..head }
    }

    /// The bounds of what is joined to the upper half of the head. What goes on farther than a hat would is an arm.
    fn with_hat_and_ears(&self, disc: Disc, crown: f32) -> Rect {
        let joined = |aside: f32| {
            let window = Rect {
                left: disc.x() - aside * disc.radius,
                top: disc.y() - 4.0 * disc.radius,
                right: disc.x() + aside * disc.radius,
                bottom: disc.y() + 0.3 * disc.radius,
            };
            (self.mask.part_at([disc.column, disc.row], window).bounds, window)
        };
        let (above, window) = joined(0.9);
        let top = if above.top > window.top { above.top } else { crown };
        let (beside, window) = joined(2.5);
        let left = if beside.left > window.left { beside.left } else { disc.x() - 1.2 * disc.radius };
        let right = if beside.right < window.right { beside.right } else { disc.x() + 1.2 * disc.radius };
        Rect { left, top, right, bottom: disc.y() }
    }
}

fn largest<'d>(discs: impl Iterator<Item = &'d Disc>) -> Option<Disc> {
    discs.copied().reduce(|best, disc| if disc.radius > best.radius { disc } else { best })
}

/// Where the disc starts to grow quickly again, after a stretch in which it clearly did not.
fn first_of_shoulders(way: &[Disc]) -> Option<usize> {
    let start = way[0];
    let mut lowest = 0;
    for (index, disc) in way.iter().enumerate() {
        let has_paused = start.lead() - way[lowest].lead() >= 0.1 * start.radius;
        if disc.lead() < way[lowest].lead() {
            lowest = index;
        } else if has_paused && disc.lead() - way[lowest].lead() >= 0.08 * start.radius {
            return Some(lowest);
        } else if disc.lead() > start.lead() {
            return None;
        }
    }
    // A slight body grows too little for that, but there is still a neck above it.
    let narrowest = (1..way.len()).find(|&index| {
        let radius = way[index].radius;
        let next = &way[index..way.len().min(index + start.radius as usize)];
        radius < NECK * start.radius && next.iter().all(|disc| disc.radius >= radius)
    });
    narrowest.or((lowest > 0).then_some(lowest))
}
