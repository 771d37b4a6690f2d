//! Stacks plates into a frame, a band of rows at a time so that the band stays in the CPU's cache.

use std::ops::Range;

use rayon::prelude::*;

use super::stretch::{Columns, Stretched};
use super::{Plate, Sheet, rows};
use crate::base::units::Size;
use crate::base::yuv::Yuv709Target;
use crate::picture::backend::{Placed, covered};
use crate::picture::scene::WHOLE;

const BAND: usize = 64;

pub fn blend(stack: &[Placed<Plate>], target: &mut Yuv709Target) {
    let size = target.size;
    let [(luma, luma_stride), (blue, stride), (red, red_stride)] = &mut target.planes;
    let strokes = |sheet: fn(&Plate) -> &Sheet, size: Size, pitch: f32| -> Vec<Stroke> {
        stack.iter().filter_map(|placed| Stroke::new(sheet(&placed.plate), placed, size, pitch)).collect()
    };
    let light = strokes(|plate| &plate.luma, size, 1.0);
    let colour = strokes(|plate| &plate.chroma, size.halved(), 2.0);
    rayon::join(
        || {
            luma.par_chunks_mut(BAND * *luma_stride).enumerate().for_each(|(index, luma)| {
                Band::new(index, size, vec![(luma, *luma_stride)]).paint(&light, 16);
            })
        },
        || {
            let bands = blue.par_chunks_mut(BAND * *stride).zip(red.par_chunks_mut(BAND * *red_stride));
            bands.enumerate().for_each(|(index, (blue, red))| {
                Band::new(index, size.halved(), vec![(blue, *stride), (red, *red_stride)]).paint(&colour, 128);
            })
        },
    );
}

/// One sheet of a plate, and where it falls in the frame.
struct Stroke<'a> {
    sheet: &'a Sheet,
    columns: Range<usize>,
    rows: Range<usize>,
    opacity: u16,
    sampling: Sampling,
}

enum Sampling {
    /// Pixel for pixel, with the plate's corner here.
    Aligned { x: isize, y: isize },
    /// For each column and row that is covered: the plate's pixel before it, and the share of the next.
    Between { across: Vec<(u32, u16)>, down: Vec<(u32, u16)> },
}

impl<'a> Stroke<'a> {
    fn new(sheet: &'a Sheet, placed: &Placed<Plate>, frame: Size, pitch: f32) -> Option<Self> {
        let scale = placed.transform.scale;
        let [x, y] = placed.transform.shift.map(|at| at / pitch);
        let size = sheet.colours[0].size;
        let columns = covered(x, scale, size.width, frame.width);
        let rows = covered(y, scale, size.height, frame.height);
        let between = |pixels: &Range<usize>, shift: f32, length: u32| {
            let position = |pixel: usize| ((pixel as f32 + 0.5 - shift) / scale - 0.5).clamp(0.0, (length - 1) as f32);
            let fixed = pixels.clone().map(|pixel| (position(pixel) * f32::from(WHOLE) + 0.5) as u32);
            fixed.map(|at| (at >> 8, at as u16 % WHOLE)).collect()
        };
        let sampling = match scale == 1.0 && x.fract() == 0.0 && y.fract() == 0.0 && placed.opacity == WHOLE {
            true => Sampling::Aligned { x: x as isize, y: y as isize },
            false => {
                Sampling::Between { across: between(&columns, x, size.width), down: between(&rows, y, size.height) }
            }
        };
        (!columns.is_empty() && !rows.is_empty()).then_some(Self {
            sheet,
            columns,
            rows,
            opacity: placed.opacity,
            sampling,
        })
    }
}

struct Band<'a> {
    rows: Range<usize>,
    width: usize,
    planes: Vec<(&'a mut [u8], usize)>,
}

impl<'a> Band<'a> {
    fn new(index: usize, frame: Size, planes: Vec<(&'a mut [u8], usize)>) -> Self {
        Self {
            rows: index * BAND..(frame.height as usize).min((index + 1) * BAND),
            width: frame.width as usize,
            planes,
        }
    }

    fn paint(&mut self, strokes: &[Stroke], black: u8) {
        let hides_all = |stroke: &Stroke| {
            let covers = stroke.columns.len() == self.width
                && stroke.rows.start <= self.rows.start
                && stroke.rows.end >= self.rows.end;
            covers && stroke.sheet.alpha.is_none() && stroke.opacity == WHOLE
        };
        let first = strokes.iter().rposition(hides_all);
        if first.is_none() {
            self.planes.iter_mut().for_each(|(data, _)| data.fill(black));
        }
        for stroke in &strokes[first.unwrap_or(0)..] {
            let rows = stroke.rows.start.max(self.rows.start)..stroke.rows.end.min(self.rows.end);
            match &stroke.sampling {
                _ if rows.is_empty() => {}
                Sampling::Aligned { x, y } => self.aligned(stroke, rows, *x, *y),
                Sampling::Between { across, down } => self.between(stroke, rows, across, down),
            }
        }
    }

    fn lay(&mut self, plane: usize, y: usize, x: usize, colour: &[u8], alpha: Option<&[u8]>) {
        let (data, stride) = &mut self.planes[plane];
        let frame = &mut data[(y - self.rows.start) * *stride + x..][..colour.len()];
        match alpha {
            Some(alpha) => rows::over(frame, colour, alpha),
            None => frame.copy_from_slice(colour),
        }
    }

    fn aligned(&mut self, stroke: &Stroke, rows: Range<usize>, left: isize, top: isize) {
        let on_plate = |pixel: usize, corner: isize| (pixel as isize - corner) as usize;
        for y in rows {
            let row = on_plate(y, top);
            let visible = &stroke.sheet.visible[row];
            let span = visible.start.max(on_plate(stroke.columns.start, left))
                ..visible.end.min(on_plate(stroke.columns.end, left));
            for (plane, colour) in stroke.sheet.colours.iter().enumerate().filter(|_| !span.is_empty()) {
                let alpha = stroke.sheet.alpha.as_ref().map(|alpha| &alpha.row(row)[span.clone()]);
                self.lay(plane, y, (span.start as isize + left) as usize, &colour.row(row)[span.clone()], alpha);
            }
        }
    }

    fn between(&mut self, stroke: &Stroke, rows: Range<usize>, across: &[(u32, u16)], down: &[(u32, u16)]) {
        let sheet = stroke.sheet;
        let last_row = sheet.visible.len() - 1;
        let mut colours: Vec<_> = sheet.colours.iter().map(|plane| Stretched::new(plane, across.len())).collect();
        let mut alpha = sheet.alpha.as_ref().map(|plane| Stretched::new(plane, across.len()));
        let even =
            (alpha.is_none() && stroke.opacity < WHOLE).then(|| vec![rows::mix(0, 255, stroke.opacity); across.len()]);

        // The columns that any of this band's rows can show.
        let reached = down[rows.start - stroke.rows.start].0 as usize
            ..=last_row.min(down[rows.end - 1 - stroke.rows.start].0 as usize + 1);
        let seen = sheet.visible[reached].iter().filter(|span| !span.is_empty()).cloned();
        let Some(seen) = seen.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)) else { return };
        let first = across.partition_point(|&(pixel, _)| pixel as usize + 1 < seen.start);
        let end = across.partition_point(|&(pixel, _)| (pixel as usize) < seen.end);
        let across = &Columns::new(&across[first..end], sheet.colours[0].size.width);

        for y in rows {
            let (upper, share) = down[y - stroke.rows.start];
            let pair = [upper as usize, last_row.min(upper as usize + 1)];
            let alpha = alpha.as_mut().map(|alpha| alpha.row(pair, share, across, stroke.opacity)).or(even.as_deref());
            for (plane, colour) in colours.iter_mut().enumerate() {
                self.lay(
                    plane,
                    y,
                    stroke.columns.start + first,
                    colour.row(pair, share, across, stroke.opacity),
                    alpha,
                );
            }
        }
    }
}
