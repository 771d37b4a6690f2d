//! Places and scales a plane with a tent filter, as `shaders/place.wgsl` does.

use std::ops::Range;

use super::rows;
use crate::base::units::Size;
use crate::base::yuv::Plane;
use crate::picture::recipe::Axis;

/// The weights of one pixel add up to this. Two passes of it, times 255, fit in 32 bits.
const ONE: u32 = 1 << 12;

/// Along one axis, which of the held pixels make up each pixel of the plate.
pub struct Filter {
    taps: Vec<Taps>,
    weights: Vec<u32>,
}

/// The held pixels that make up one pixel of the plate.
struct Taps {
    first: usize,
    /// A range in [`Filter::weights`].
    weights: Range<usize>,
}

/// A filter that only moves or mirrors.
struct PlainCopy {
    from: Range<usize>,
    to: Range<usize>,
    mirrored: bool,
}

impl Filter {
    /// Pixels of the canvas outside `held` are transparent. So is all outside the canvas, unless it is `endless`.
    pub fn new(axis: Axis, length: usize, canvas: usize, held: Range<usize>, endless: bool) -> Self {
        let reach = f64::from(axis.step.abs().max(1.0));
        let mut filter = Self { taps: Vec::with_capacity(length), weights: Vec::new() };
        for pixel in 0..length {
            let centre = f64::from(axis.start) + (pixel as f64 + 0.5) * f64::from(axis.step);
            let inside = endless || (0.0..=canvas as f64).contains(&centre);
            let centre = centre.clamp(0.5, canvas as f64 - 0.5) - 0.5;
            let near = (centre - reach + 1.0).max(0.0) as usize..((centre + reach).ceil() as usize).min(canvas);
            let tent = |at: usize| (1.0 - (at as f64 - centre).abs() / reach).max(0.0);
            let total: f64 = near.clone().map(tent).sum();

            // Rounding the running total keeps the sum of the weights exact.
            let begin = filter.weights.len();
            let mut first = None;
            let mut sum = 0.0;
            let mut given = 0;
            for at in near.filter(|_| inside) {
                sum += tent(at);
                let weight = (sum / total * f64::from(ONE)).round() as u32 - given;
                given += weight;
                if held.contains(&at) && (weight > 0 || first.is_some() && given < ONE) {
                    first.get_or_insert(at - held.start);
                    filter.weights.push(weight);
                }
            }
            filter.taps.push(Taps { first: first.unwrap_or(0), weights: begin..filter.weights.len() });
        }
        filter
    }

    /// Whether every pixel is made of held pixels alone.
    pub fn is_whole(&self) -> bool {
        self.weights.iter().map(|&weight| u64::from(weight)).sum::<u64>() == self.taps.len() as u64 * u64::from(ONE)
    }

    fn pixel(&self, index: usize) -> (usize, &[u32]) {
        let Taps { first, weights } = &self.taps[index];
        (*first, &self.weights[weights.clone()])
    }

    fn as_copy(&self) -> Option<PlainCopy> {
        let filled = |taps: &Taps| !taps.weights.is_empty();
        let to = self.taps.iter().position(filled)?..self.taps.iter().rposition(filled)? + 1;
        let first = self.taps[to.start].first;
        let last = self.taps[to.end - 1].first;
        let whole = self.weights.len() == to.len() && self.weights.iter().all(|&weight| weight == ONE);
        (whole && first.abs_diff(last) + 1 == to.len()).then(|| PlainCopy {
            from: first.min(last)..first.max(last) + 1,
            to,
            mirrored: last < first,
        })
    }
}

pub fn resample(source: &Plane, across: &Filter, down: &Filter) -> Plane {
    let mut plate = Plane::filled(Size::new(across.taps.len() as u32, down.taps.len() as u32), 0);
    let copy = across.as_copy();
    let mut sums = vec![0; source.size.width as usize];
    for (y, row) in plate.data.chunks_exact_mut(across.taps.len()).enumerate() {
        match (down.pixel(y), &copy) {
            ((_, []), _) => {}
            ((only, [ONE]), Some(PlainCopy { from, to, mirrored })) => {
                row[to.clone()].copy_from_slice(&source.row(only)[from.clone()]);
                if *mirrored {
                    row[to.clone()].reverse();
                }
            }
            ((first, weights), _) => {
                sums.fill(0);
                for (offset, &weight) in weights.iter().enumerate() {
                    rows::add_weighted(&mut sums, source.row(first + offset), weight);
                }
                for (x, value) in row.iter_mut().enumerate() {
                    let (first, weights) = across.pixel(x);
                    let sum: u32 = sums[first..].iter().zip(weights).map(|(sum, weight)| sum * weight).sum();
                    *value = ((sum + ONE * ONE / 2) / (ONE * ONE)) as u8;
                }
            }
        }
    }
    plate
}
