//! Reads a plate between its pixels, for a plate that is enlarged or lies off the frame's grid.

use multiversion::multiversion;

use super::rows;
use crate::base::yuv::Plane;
use crate::picture::scene::WHOLE;

/// For each of the frame's columns: the plate's pixel before it, and the share of the next.
pub struct Columns<'a> {
    all: &'a [(u32, u16)],
    /// The first of the columns that repeat one pattern, their number for each of the plate's pixels, and how many
    /// pixels do so. A blurred plate at rest has such a run, and it needs no look-ups.
    regular: (usize, usize, usize),
}

impl<'a> Columns<'a> {
    pub fn new(all: &'a [(u32, u16)], plate_width: u32) -> Self {
        let on_pixel = |columns: &[(u32, u16)]| columns.iter().take_while(|column| column.0 == columns[0].0).count();
        let start = on_pixel(all);
        let pattern = &all[start..][..on_pixel(&all[start..])];
        let repeats = |(step, group): &(u32, &[(u32, u16)])| {
            let moved = pattern.iter().map(|&(pixel, share)| (pixel + step, share));
            group[0].0 + 1 < plate_width && moved.eq(group.iter().copied())
        };
        let pixels = match pattern.len() {
            2 | 4 => (0..).zip(all[start..].chunks_exact(pattern.len())).take_while(repeats).count(),
            _ => 0,
        };
        Self { all, regular: (start, pattern.len(), pixels) }
    }

    fn stretch(&self, source: &[u8], out: &mut [u8]) {
        let (start, factor, pixels) = self.regular;
        let end = start + factor * pixels;
        let last = source.len() - 1;
        for columns in [0..start, end..self.all.len()] {
            for (value, &(pixel, share)) in out[columns.clone()].iter_mut().zip(&self.all[columns]) {
                *value = rows::mix(source[last.min(pixel as usize)], source[last.min(pixel as usize + 1)], share);
            }
        }
        match self.all[start..end] {
            [(first, a), (_, b), (_, c), (_, d), ..] if factor == 4 => {
                enlarge(&mut out[start..end], &source[first as usize..], [a, b, c, d]);
            }
            [(first, a), (_, b), ..] => enlarge(&mut out[start..end], &source[first as usize..], [a, b]),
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

/// Two rows of a plane at the frame's width, which several rows of the frame lie between.
pub struct Stretched<'a> {
    plane: &'a Plane,
    /// Even rows are kept in the first and odd rows in the second.
    kept: [(Option<usize>, Vec<u8>); 2],
    mixed: Vec<u8>,
}

impl<'a> Stretched<'a> {
    pub fn new(plane: &'a Plane, width: usize) -> Self {
        Self { plane, kept: [(None, vec![0; width]), (None, vec![0; width])], mixed: vec![0; width] }
    }

    pub fn row(&mut self, pair: [usize; 2], share: u16, across: &Columns, opacity: u16) -> &[u8] {
        for y in pair {
            let (held, stretched) = &mut self.kept[y % 2];
            if held.replace(y) != Some(y) {
                across.stretch(self.plane.row(y), stretched);
            }
        }
        let mixed = &mut self.mixed[..across.all.len()];
        rows::between(mixed, &self.kept[pair[0] % 2].1, &self.kept[pair[1] % 2].1, share);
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
        for factor in 1..=5 {
            let position = |x: u32| ((256 * x + 128) / factor).saturating_sub(128).min(49 * 256);
            let all: Vec<(u32, u16)> = (0..50 * factor).map(|x| (position(x) >> 8, position(x) as u16 % 256)).collect();
            let columns = Columns::new(&all, 50);
            let mut quick = vec![0; all.len()];
            let mut slow = vec![0; all.len()];
            columns.stretch(&source, &mut quick);
            Columns { all: &all, regular: (0, 0, 0) }.stretch(&source, &mut slow);
            assert_eq!((quick, columns.regular.2 > 40), (slow, factor % 2 == 0), "enlarged {factor} times");
        }
    }
}
