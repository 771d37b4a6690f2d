//! Reads a plate between its pixels, for a plate that is enlarged or lies off the frame's grid.

use multiversion::multiversion;

use super::packed::{Channel, PackedPlanes};
use super::rows;
use crate::picture::scene::WHOLE;

/// Where a pixel of the frame falls on a plate, along one axis.
#[derive(Clone, Copy, PartialEq)]
pub struct SamplePoint {
    /// The plate's pixel before it.
    pub pixel: u32,
    /// The share of the next pixel, out of [`WHOLE`].
    pub share: u16,
}

impl SamplePoint {
    /// `position` is in 256ths of a pixel.
    pub fn at(position: u32) -> Self {
        Self { pixel: position >> 8, share: position as u16 % WHOLE }
    }
}

/// Columns whose shares repeat for each pixel of the plate, so that they need no look-ups.
/// A blurred plate at rest has such a run, and so has a plate that is only moved.
#[derive(Clone, Copy, Default)]
struct RegularRun {
    first_column: usize,
    /// The columns for each pixel of the plate.
    factor: usize,
    plate_pixels: usize,
}

/// Where each of the frame's columns falls on a plate.
pub struct Columns<'a> {
    all: &'a [SamplePoint],
    regular: RegularRun,
}

impl<'a> Columns<'a> {
    pub fn new(all: &'a [SamplePoint], plate_width: u32) -> Self {
        let on_first_pixel =
            |columns: &[SamplePoint]| columns.iter().take_while(|column| column.pixel == columns[0].pixel).count();
        let start = on_first_pixel(all);
        let pattern = &all[start..][..on_first_pixel(&all[start..])];
        let repeats = |(step, group): &(u32, &[SamplePoint])| {
            let moved = pattern.iter().map(|&point| SamplePoint { pixel: point.pixel + step, ..point });
            group[0].pixel + 1 < plate_width && moved.eq(group.iter().copied())
        };
        let plate_pixels = match pattern.len() {
            1 | 2 | 4 => (0..).zip(all[start..].chunks_exact(pattern.len())).take_while(repeats).count(),
            _ => 0,
        };
        Self { all, regular: RegularRun { first_column: start, factor: pattern.len(), plate_pixels } }
    }

    fn stretch(&self, source: &[u8], out: &mut [u8]) {
        let RegularRun { first_column: start, factor, plate_pixels } = self.regular;
        let end = start + factor * plate_pixels;
        let last = source.len() - 1;
        for columns in [0..start, end..self.all.len()] {
            for (value, &SamplePoint { pixel, share }) in out[columns.clone()].iter_mut().zip(&self.all[columns]) {
                *value = rows::mix(source[last.min(pixel as usize)], source[last.min(pixel as usize + 1)], share);
            }
        }
        match self.all[start..end] {
            [a, b, c, d, ..] if factor == 4 => {
                enlarge(&mut out[start..end], &source[a.pixel as usize..], [a.share, b.share, c.share, d.share]);
            }
            [a, ..] if factor == 1 => enlarge(&mut out[start..end], &source[a.pixel as usize..], [a.share]),
            [a, b, ..] => enlarge(&mut out[start..end], &source[a.pixel as usize..], [a.share, b.share]),
            _ => {}
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn enlarge<const FACTOR: usize>(out: &mut [u8], source: &[u8], shares: [u16; FACTOR]) {
    for ((group, &before), &after) in out.as_chunks_mut::<FACTOR>().0.iter_mut().zip(source).zip(&source[1..]) {
        for (value, &share) in group.iter_mut().zip(&shares) {
            *value = rows::mix(before, after, share);
        }
    }
}

/// One row of a plane at the frame's width.
struct StretchedRow {
    /// Which row it is. `None` until it is first filled.
    y: Option<usize>,
    values: Vec<u8>,
}

/// Two rows of a plane at the frame's width, which several rows of the frame lie between.
pub struct Stretched<'a> {
    planes: &'a PackedPlanes,
    channel: Channel,
    unpacked: Vec<u8>,
    /// Even rows are kept in the first and odd rows in the second.
    kept: [StretchedRow; 2],
    mixed: Vec<u8>,
}

impl<'a> Stretched<'a> {
    pub fn new(planes: &'a PackedPlanes, channel: Channel, width: usize) -> Self {
        let empty = || StretchedRow { y: None, values: vec![0; width] };
        Self { planes, channel, unpacked: Vec::new(), kept: [empty(), empty()], mixed: vec![0; width] }
    }

    pub fn row(&mut self, pair: [usize; 2], share: u16, across: &Columns, opacity: u16) -> &[u8] {
        for y in pair {
            let kept = &mut self.kept[y % 2];
            if kept.y != Some(y) {
                kept.y = Some(y);
                across.stretch(self.planes.row(self.channel, y, &mut self.unpacked), &mut kept.values);
            }
        }
        let mixed = &mut self.mixed[..across.all.len()];
        rows::between(mixed, &self.kept[pair[0] % 2].values, &self.kept[pair[1] % 2].values, share);
        if opacity < WHOLE {
            rows::fade(mixed, opacity);
        }
        mixed
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_regular_run_gives_what_the_look_ups_would() {
        let source: Vec<u8> = (0..50u32).map(|at| (at * at * 37) as u8).collect();
        for factor in 1..=5u32 {
            let position = |x: u32| ((256 * x + 128) / factor).saturating_sub(128).min(49 * 256);
            let all: Vec<_> = (0..50 * factor).map(|x| SamplePoint::at(position(x))).collect();
            let columns = Columns::new(&all, 50);
            let mut quick = vec![0; all.len()];
            let mut slow = vec![0; all.len()];
            columns.stretch(&source, &mut quick);
            Columns { all: &all, regular: RegularRun::default() }.stretch(&source, &mut slow);
            assert_eq!(
                (quick, columns.regular.plate_pixels > 40),
                (slow, factor.is_power_of_two()),
                "enlarged {factor} times"
            );
        }
    }
}
