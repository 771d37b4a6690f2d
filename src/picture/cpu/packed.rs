//! A plate's planes, holding only what a blend reads: no colour where it is clear, and no alpha where it is solid.
//! A figure then takes less than half of the memory of its rectangle, and most of it is copied, not blended.

use std::ops::Range;

use super::rows;
use crate::base::units::Size;
use crate::base::yuv::Plane;

/// The planes of one resolution: Y, or Cb and Cr, and their alpha.
pub struct PackedPlanes {
    pub size: Size,
    /// How many of the planes are colours.
    pub colours: usize,
    pub is_opaque: bool,
    rows: Vec<PackedRow>,
    /// For each row: each colour over `visible`, then the alpha before `solid`, then the alpha after it.
    data: Vec<u8>,
}

struct PackedRow {
    /// Where it is in the data.
    start: usize,
    visible: Range<u32>,
    /// A part of `visible`, perhaps an empty one.
    solid: Range<u32>,
}

/// Some neighbouring pixels of one row of a colour.
pub struct Run<'a> {
    pub x: usize,
    pub colour: &'a [u8],
    /// `None` where it is solid.
    pub alpha: Option<&'a [u8]>,
}

/// One of the planes.
#[derive(Clone, Copy)]
pub enum Channel {
    Colour(usize),
    Alpha,
}

fn widened(span: &Range<u32>) -> Range<usize> {
    span.start as usize..span.end as usize
}

impl PackedPlanes {
    /// The colours are premultiplied. No alpha means opaque.
    pub fn new(colours: &[Plane], alpha: Option<&Plane>) -> Self {
        let size = colours[0].size;
        let whole = 0..size.width as usize;
        let narrowed = |span: &Range<usize>| span.start as u32..span.end as u32;
        let mut rows = Vec::with_capacity(size.height as usize);
        let mut bytes = 0;
        for y in 0..size.height as usize {
            let visible = alpha.map_or(whole.clone(), |alpha| rows::visible(alpha.row(y)));
            let solid = alpha.map_or(whole.clone(), |alpha| rows::longest_solid(alpha.row(y), visible.clone()));
            rows.push(PackedRow { start: bytes, visible: narrowed(&visible), solid: narrowed(&solid) });
            bytes += (colours.len() + 1) * visible.len() - solid.len();
        }

        let mut data = Vec::with_capacity(bytes);
        for (y, row) in rows.iter().enumerate() {
            let visible = widened(&row.visible);
            let solid = widened(&row.solid);
            for colour in colours {
                data.extend_from_slice(&colour.row(y)[visible.clone()]);
            }
            if let Some(alpha) = alpha {
                data.extend_from_slice(&alpha.row(y)[visible.start..solid.start]);
                data.extend_from_slice(&alpha.row(y)[solid.end..visible.end]);
            }
        }
        Self { size, colours: colours.len(), is_opaque: alpha.is_none(), rows, data }
    }

    pub fn bytes(&self) -> usize {
        self.data.len() + size_of_val(&self.rows[..])
    }

    /// What a row has that is not transparent.
    pub fn visible(&self, y: usize) -> Range<usize> {
        widened(&self.rows[y].visible)
    }

    /// The soft start, the solid middle and the soft end of a row. Any of them may be empty.
    pub fn runs(&self, colour: usize, y: usize) -> [Run<'_>; 3] {
        let row = &self.rows[y];
        let visible = widened(&row.visible);
        let solid = widened(&row.solid);
        let colour = &self.data[row.start + colour * visible.len()..][..visible.len()];
        let alpha = &self.data[row.start + self.colours * visible.len()..][..visible.len() - solid.len()];
        let (start, rest) = colour.split_at(solid.start - visible.start);
        let (middle, end) = rest.split_at(solid.len());
        let (start_alpha, end_alpha) = alpha.split_at(start.len());
        [
            Run { x: visible.start, colour: start, alpha: Some(start_alpha) },
            Run { x: solid.start, colour: middle, alpha: None },
            Run { x: solid.end, colour: end, alpha: Some(end_alpha) },
        ]
    }

    /// A whole row of a plane. `spare` is working space.
    pub fn row<'a>(&'a self, channel: Channel, y: usize, spare: &'a mut Vec<u8>) -> &'a [u8] {
        let width = self.size.width as usize;
        let runs = match channel {
            Channel::Colour(colour) => self.runs(colour, y),
            Channel::Alpha => self.runs(0, y),
        };
        if matches!(channel, Channel::Colour(_)) && runs[1].colour.len() == width {
            return runs[1].colour;
        }
        spare.clear();
        spare.resize(runs[0].x, 0);
        for run in runs {
            match (channel, run.alpha) {
                (Channel::Colour(_), _) => spare.extend_from_slice(run.colour),
                (Channel::Alpha, Some(alpha)) => spare.extend_from_slice(alpha),
                (Channel::Alpha, None) => spare.resize(run.x + run.colour.len(), 255),
            }
        }
        spare.resize(width, 0);
        spare
    }
}

impl Run<'_> {
    /// The part of it that lies in these columns, if there is one.
    pub fn within(self, columns: &Range<usize>) -> Option<Self> {
        let start = columns.start.max(self.x);
        let end = columns.end.min(self.x + self.colour.len());
        (start < end).then(|| {
            let part = start - self.x..end - self.x;
            Self { x: start, colour: &self.colour[part.clone()], alpha: self.alpha.map(|alpha| &alpha[part]) }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_come_back_as_they_were_and_a_solid_middle_costs_no_alpha() {
        let size = Size::new(210, 6);
        let spans: [&[(Range<usize>, u8)]; 6] = [
            &[],
            &[(0..210, 255)],
            &[(40..45, 9)],
            &[(30..180, 128), (35..170, 255)],
            &[(0..70, 255), (100..210, 255)],
            &[(0..210, 254)],
        ];
        let mut alpha = Plane::filled(size, 0);
        for (row, spans) in alpha.data.chunks_mut(210).zip(spans) {
            for (span, level) in spans {
                row[span.clone()].fill(*level);
            }
        }
        let colour = |factor: usize| Plane { size, data: (0..size.area()).map(|at| (at * factor) as u8).collect() };
        let colours = [3, 7].map(|factor| rows::premultiplied(&colour(factor), &alpha));

        let packed = PackedPlanes::new(&colours, Some(&alpha));
        let spare = &mut Vec::new();
        for y in 0..6 {
            assert_eq!(packed.row(Channel::Alpha, y, spare), alpha.row(y), "row {y}");
            assert_eq!(packed.row(Channel::Colour(0), y, spare), colours[0].row(y), "row {y}");
            assert_eq!(packed.row(Channel::Colour(1), y, spare), colours[1].row(y), "row {y}");
        }
        let solid = |y| packed.runs(0, y)[1].colour.len();
        assert_eq!([0, 1, 2, 3, 4, 5].map(solid), [0, 210, 0, 96, 82, 0]);
    }
}
