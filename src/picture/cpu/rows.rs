//! Arithmetic on rows of pixels. Each loop is compiled for AVX2 as well, and chosen at run time.

use std::ops::Range;

use multiversion::multiversion;

use crate::base::yuv::{Plane, SPECK};
use crate::picture::scene::WHOLE;
pub use crate::picture::scene::mix;

/// `a * b / 255`, exactly rounded.
#[inline(always)]
fn product(a: u8, b: u8) -> u8 {
    let wide = u16::from(a) * u16::from(b) + 128;
    ((wide + (wide >> 8)) >> 8) as u8
}

#[multiversion(targets("x86_64+avx2"))]
pub fn despeckled(alpha: &Plane) -> Plane {
    let clean = |&value: &u8| {
        if value <= SPECK {
            0
        } else if value >= 255 - SPECK {
            255
        } else {
            value
        }
    };
    Plane { size: alpha.size, data: alpha.data.iter().map(clean).collect() }
}

#[multiversion(targets("x86_64+avx2"))]
pub fn premultiplied(colour: &Plane, alpha: &Plane) -> Plane {
    let mut data = colour.data.clone();
    for (value, &alpha) in data.iter_mut().zip(&alpha.data) {
        *value = product(*value, alpha);
    }
    Plane { size: colour.size, data }
}

/// The mean of each two by two pixels.
#[multiversion(targets("x86_64+avx2"))]
pub fn halved(plane: &Plane) -> Plane {
    let mut half = Plane::filled(plane.size.halved(), 0);
    for (y, row) in half.data.chunks_exact_mut(half.size.width as usize).enumerate() {
        let upper = plane.row(2 * y);
        let lower = plane.row((2 * y + 1).min(plane.size.height as usize - 1));
        // The last pixel of an odd width has no neighbour.
        row[row.len() - 1] = mix(upper[upper.len() - 1], lower[lower.len() - 1], WHOLE / 2);
        for ((mean, upper), lower) in row.iter_mut().zip(upper.as_chunks::<2>().0).zip(lower.as_chunks::<2>().0) {
            *mean = ((u16::from(upper[0]) + u16::from(upper[1]) + u16::from(lower[0]) + u16::from(lower[1]) + 2) >> 2)
                as u8;
        }
    }
    half
}

/// Alpha is tested this many pixels at a time, which is quick.
const BLOCK: usize = 32;

/// From the first pixel that is not transparent to the last, widened to whole blocks.
pub fn visible(alpha: &[u8]) -> Range<usize> {
    let seen = |block: &[u8]| block.iter().fold(0, |any, value| any | value) != 0;
    match (alpha.chunks(BLOCK).position(seen), alpha.chunks(BLOCK).rposition(seen)) {
        (Some(first), Some(last)) => first * BLOCK..alpha.len().min((last + 1) * BLOCK),
        _ => 0..0,
    }
}

/// The longest run of opaque blocks among some pixels. If there is none, it is empty and at their start.
pub fn longest_solid(alpha: &[u8], among: Range<usize>) -> Range<usize> {
    let mut longest = among.start..among.start;
    let mut run = longest.clone();
    for block in alpha[among].chunks(BLOCK) {
        run.end += block.len();
        if block.iter().fold(255, |all, value| all & value) != 255 {
            run.start = run.end;
        } else if run.len() > longest.len() {
            longest = run.clone();
        }
    }
    longest
}

/// Lays premultiplied colour over the frame.
#[multiversion(targets("x86_64+avx2"))]
pub fn over(frame: &mut [u8], colour: &[u8], alpha: &[u8]) {
    for ((under, &colour), &alpha) in frame.iter_mut().zip(colour).zip(alpha) {
        *under = colour.saturating_add(product(*under, 255 - alpha));
    }
}

#[multiversion(targets("x86_64+avx2"))]
pub fn between(out: &mut [u8], upper: &[u8], lower: &[u8], share: u16) {
    for ((out, &upper), &lower) in out.iter_mut().zip(upper).zip(lower) {
        *out = mix(upper, lower, share);
    }
}

#[multiversion(targets("x86_64+avx2"))]
pub fn fade(row: &mut [u8], opacity: u16) {
    for value in row {
        *value = mix(0, *value, opacity);
    }
}

#[multiversion(targets("x86_64+avx2"))]
pub fn add_weighted(sums: &mut [u32], row: &[u8], weight: u32) {
    for (sum, &value) in sums.iter_mut().zip(row) {
        *sum += u32::from(value) * weight;
    }
}

/// Adds the sums of a run of pixels, given the running totals at the run's two ends.
#[multiversion(targets("x86_64+avx2"))]
pub fn add_runs(sums: &mut [u32], before: &[u32], after: &[u32]) {
    for ((sum, &before), &after) in sums.iter_mut().zip(before).zip(after) {
        *sum += after - before;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn products_are_exactly_rounded() {
        for (a, b) in (0..=255u8).flat_map(|a| (0..=255u8).map(move |b| (a, b))) {
            assert_eq!(f64::from(product(a, b)), (f64::from(a) * f64::from(b) / 255.0).round());
        }
    }
}
