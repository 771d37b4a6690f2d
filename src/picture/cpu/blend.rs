//! Stacks plates into a frame, a band of rows at a time so that the band stays in the CPU's cache.

use std::ops::Range;

use rayon::prelude::*;

use super::packed::{Channel, PackedPlanes};
use super::stretch::{Columns, SamplePoint, Stretched};
use super::{Plate, rows};
use crate::base::units::Size;
use crate::base::yuv::Yuv709Target;
use crate::picture::backend::{Placed, covered};
use crate::picture::scene::WHOLE;

const BAND: usize = 64;

pub fn blend(stack: &[Placed<Plate>], target: &mut Yuv709Target) {
    let size = target.size;
    let [(luma, luma_stride), (blue, stride), (red, red_stride)] = &mut target.planes;
    let place_all = |planes: fn(&Plate) -> &PackedPlanes, size: Size, subsampling: f32| -> Vec<PlacedPlanes> {
        stack.iter().filter_map(|placed| PlacedPlanes::new(planes(&placed.plate), placed, size, subsampling)).collect()
    };
    let luma_stack = place_all(|plate| &plate.luma, size, 1.0);
    let chroma_stack = place_all(|plate| &plate.chroma, size.halved(), 2.0);
    rayon::join(
        || {
            luma.par_chunks_mut(BAND * *luma_stride).enumerate().for_each(|(index, luma)| {
                Band::new(index, size, vec![(luma, *luma_stride)]).paint(&luma_stack, 16);
            })
        },
        || {
            let bands = blue.par_chunks_mut(BAND * *stride).zip(red.par_chunks_mut(BAND * *red_stride));
            bands.enumerate().for_each(|(index, (blue, red))| {
                Band::new(index, size.halved(), vec![(blue, *stride), (red, *red_stride)]).paint(&chroma_stack, 128);
            })
        },
    );
}

/// A plate's luma or chroma, and where it falls in the frame.
struct PlacedPlanes<'a> {
    planes: &'a PackedPlanes,
    columns: Range<usize>,
    rows: Range<usize>,
    opacity: u16,
    sampling: Sampling,
}

enum Sampling {
    /// Pixel for pixel, with the plate's corner here.
    Aligned { x: isize, y: isize },
    /// Between pixels, with a point for each column and row that is covered.
    Between { across: Vec<SamplePoint>, down: Vec<SamplePoint> },
}

impl<'a> PlacedPlanes<'a> {
    fn new(planes: &'a PackedPlanes, placed: &Placed<Plate>, frame: Size, subsampling: f32) -> Option<Self> {
        let scale = placed.transform.scale;
        let [x, y] = placed.transform.shift.map(|at| at / subsampling);
        let size = planes.size;
        let columns = covered(x, scale, size.width, frame.width);
        let rows = covered(y, scale, size.height, frame.height);
        let between = |pixels: &Range<usize>, shift: f32, length: u32| {
            let position = |pixel: usize| ((pixel as f32 + 0.5 - shift) / scale - 0.5).clamp(0.0, (length - 1) as f32);
            let fixed = pixels.clone().map(|pixel| (position(pixel) * f32::from(WHOLE) + 0.5) as u32);
            fixed.map(SamplePoint::at).collect()
        };
        let sampling = match scale == 1.0 && x.fract() == 0.0 && y.fract() == 0.0 && placed.opacity == WHOLE {
            true => Sampling::Aligned { x: x as isize, y: y as isize },
            false => {
                Sampling::Between { across: between(&columns, x, size.width), down: between(&rows, y, size.height) }
            }
        };
        (!columns.is_empty() && !rows.is_empty()).then_some(Self {
            planes,
            columns,
            rows,
            opacity: placed.opacity,
            sampling,
        })
    }
}

/// Some rows of the frame.
struct Band<'a> {
    rows: Range<usize>,
    width: usize,
    /// Each plane's rows, and its stride.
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

    fn paint(&mut self, stack: &[PlacedPlanes], black: u8) {
        let hides_all = |placed: &PlacedPlanes| {
            let covers = placed.columns.len() == self.width
                && placed.rows.start <= self.rows.start
                && placed.rows.end >= self.rows.end;
            covers && placed.planes.is_opaque && placed.opacity == WHOLE
        };
        let first = stack.iter().rposition(hides_all);
        if first.is_none() {
            for (data, _) in &mut self.planes {
                data.fill(black);
            }
        }
        for placed in &stack[first.unwrap_or(0)..] {
            let rows = placed.rows.start.max(self.rows.start)..placed.rows.end.min(self.rows.end);
            match &placed.sampling {
                _ if rows.is_empty() => {}
                Sampling::Aligned { x, y } => self.aligned(placed, rows, *x, *y),
                Sampling::Between { across, down } => self.between(placed, rows, across, down),
            }
        }
    }

    fn lay_row(&mut self, plane: usize, y: usize, x: usize, colour: &[u8], alpha: Option<&[u8]>) {
        let (data, stride) = &mut self.planes[plane];
        let frame = &mut data[(y - self.rows.start) * *stride + x..][..colour.len()];
        match alpha {
            Some(alpha) => rows::over(frame, colour, alpha),
            None => frame.copy_from_slice(colour),
        }
    }

    fn aligned(&mut self, placed: &PlacedPlanes, rows: Range<usize>, left: isize, top: isize) {
        let on_plate = |pixel: usize, corner: isize| (pixel as isize - corner) as usize;
        let columns = on_plate(placed.columns.start, left)..on_plate(placed.columns.end, left);
        for y in rows {
            for plane in 0..placed.planes.colours {
                for run in placed.planes.runs(plane, on_plate(y, top)) {
                    if let Some(run) = run.within(&columns) {
                        self.lay_row(plane, y, (run.x as isize + left) as usize, run.colour, run.alpha);
                    }
                }
            }
        }
    }

    fn between(&mut self, placed: &PlacedPlanes, rows: Range<usize>, across: &[SamplePoint], down: &[SamplePoint]) {
        let planes = placed.planes;
        let last_row = planes.size.height as usize - 1;
        let stretched = |channel| Stretched::new(planes, channel, across.len());
        let mut colours: Vec<_> = (0..planes.colours).map(Channel::Colour).map(stretched).collect();
        let mut alpha = (!planes.is_opaque).then(|| stretched(Channel::Alpha));
        let uniform_alpha =
            (alpha.is_none() && placed.opacity < WHOLE).then(|| vec![rows::mix(0, 255, placed.opacity); across.len()]);

        // The columns that any of this band's rows can show.
        let reached = down[rows.start - placed.rows.start].pixel as usize
            ..=last_row.min(down[rows.end - 1 - placed.rows.start].pixel as usize + 1);
        let seen = reached.map(|y| planes.visible(y)).filter(|span| !span.is_empty());
        let Some(seen) = seen.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)) else { return };
        let first = across.partition_point(|point| point.pixel as usize + 1 < seen.start);
        let end = across.partition_point(|point| (point.pixel as usize) < seen.end);
        let across = &Columns::new(&across[first..end], planes.size.width);

        for y in rows {
            let SamplePoint { pixel: upper, share } = down[y - placed.rows.start];
            let pair = [upper as usize, last_row.min(upper as usize + 1)];
            let alpha =
                alpha.as_mut().map(|alpha| alpha.row(pair, share, across, placed.opacity)).or(uniform_alpha.as_deref());
            for (plane, colour) in colours.iter_mut().enumerate() {
                self.lay_row(
                    plane,
                    y,
                    placed.columns.start + first,
                    colour.row(pair, share, across, placed.opacity),
                    alpha,
                );
            }
        }
    }
}
