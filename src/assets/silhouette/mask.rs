//! A figure's alpha as a small grid of solid and clear cells, without its specks and pinholes.

use std::ops::Range;

use crate::base::rect::Rect;

/// Cells along the longer side of the grid. A full-length figure's head is then some 30 cells high.
const CELLS: f32 = 240.0;
/// A loose part smaller than this share of the largest is a speck.
const SMALLEST_PART: f32 = 0.03;
/// A hole smaller than this share of the figure is a fault of the key, such as a reflection in glasses.
const LARGEST_PINHOLE: f32 = 0.012;

pub struct Mask {
    pub columns: usize,
    pub rows: usize,
    /// The top left corner of the grid, and the side of a cell, in picture heights.
    corner: [f32; 2],
    cell: f32,
    solid: Vec<bool>,
}

/// Cells that are all solid or all clear, and joined side to side.
pub struct Part {
    pub cells: Vec<usize>,
    /// In cells.
    pub bounds: Rect,
}

impl Mask {
    /// The figure within `region`, which is in picture heights. `None` if nothing is solid there.
    pub fn of_figure(region: Rect, is_solid: impl Fn(f32, f32) -> bool) -> Option<Self> {
        // Specks widen the region, so the first grid only tells where to lay the second.
        let mut rough = Self::sampled(region, CELLS / 2.0, &is_solid);
        let bounds = rough.drop_specks()?;
        let close = rough.in_picture(bounds.grown(2.0)).intersection(region);
        let mut mask = Self::sampled(close, CELLS, &is_solid);
        mask.drop_specks()?;
        mask.fill_pinholes();
        Some(mask)
    }

    fn sampled(region: Rect, cells: f32, is_solid: impl Fn(f32, f32) -> bool) -> Self {
        let cell = region.width().max(region.height()) / cells;
        let columns = ((region.width() / cell).round() as usize).max(1);
        let rows = ((region.height() / cell).round() as usize).max(1);
        let mut solid = Vec::with_capacity(columns * rows);
        for row in 0..rows {
            let y = region.top + (row as f32 + 0.5) * cell;
            solid.extend((0..columns).map(|column| is_solid(region.left + (column as f32 + 0.5) * cell, y)));
        }
        Self { columns, rows, corner: [region.left, region.top], cell, solid }
    }

    /// All of the grid, in picture heights.
    pub fn bounds(&self) -> Rect {
        self.in_picture(Rect { left: 0.0, top: 0.0, right: self.columns as f32, bottom: self.rows as f32 })
    }

    /// From cells to picture heights.
    pub fn in_picture(&self, cells: Rect) -> Rect {
        let [left, top] = self.corner;
        Rect {
            left: left + cells.left * self.cell,
            top: top + cells.top * self.cell,
            right: left + cells.right * self.cell,
            bottom: top + cells.bottom * self.cell,
        }
    }

    pub fn is_solid(&self, column: usize, row: usize) -> bool {
        self.solid[row * self.columns + column]
    }

    /// From the first solid cell of a row to its last.
    pub fn extent_of_row(&self, row: usize) -> Option<Range<usize>> {
        let cells = &self.solid[row * self.columns..][..self.columns];
        Some(cells.iter().position(|&solid| solid)?..cells.iter().rposition(|&solid| solid)? + 1)
    }

    /// The cells that can be reached from `start` without changing colour or leaving `window`, which is in cells.
    pub fn part_at(&self, start: [usize; 2], window: Rect) -> Part {
        let outside = |index: usize| !self.bounds_of_cell(index).overlaps(window);
        let mut seen: Vec<bool> = (0..self.solid.len()).map(outside).collect();
        self.flood(start[1] * self.columns + start[0], &mut seen)
    }

    fn bounds_of_cell(&self, index: usize) -> Rect {
        let left = (index % self.columns) as f32;
        let top = (index / self.columns) as f32;
        Rect { left, top, right: left + 1.0, bottom: top + 1.0 }
    }

    fn flood(&self, start: usize, seen: &mut [bool]) -> Part {
        let mut part = Part { cells: vec![start], bounds: self.bounds_of_cell(start) };
        seen[start] = true;
        let mut next = 0;
        while let Some(&index) = part.cells.get(next) {
            next += 1;
            part.bounds = part.bounds.union(self.bounds_of_cell(index));
            let column = index % self.columns;
            let neighbours = [
                (column > 0).then(|| index - 1),
                (column + 1 < self.columns).then(|| index + 1),
                index.checked_sub(self.columns),
                Some(index + self.columns).filter(|&below| below < self.solid.len()),
            ];
            for neighbour in neighbours.into_iter().flatten() {
                if !seen[neighbour] && self.solid[neighbour] == self.solid[start] {
                    seen[neighbour] = true;
                    part.cells.push(neighbour);
                }
            }
        }
        part
    }

    fn parts(&self, solid: bool) -> Vec<Part> {
        let mut seen = vec![false; self.solid.len()];
        let mut parts = Vec::new();
        for index in 0..self.solid.len() {
            if !seen[index] && self.solid[index] == solid {
                parts.push(self.flood(index, &mut seen));
            }
        }
        parts
    }

    /// Keeps the largest part, and sizeable ones close by: a green collar parts a head from its body. Gives the bounds
    /// of what is kept, in cells.
    fn drop_specks(&mut self) -> Option<Rect> {
        let mut parts = self.parts(true);
        parts.sort_by_key(|part| part.cells.len());
        let body = parts.pop()?;
        let mut kept = body.bounds;
        for part in parts {
            let area = part.cells.len() as f32;
            let surroundings = part.bounds.grown(0.4 * area.sqrt());
            let is_close = || body.cells.iter().any(|&index| self.bounds_of_cell(index).overlaps(surroundings));
            if area >= SMALLEST_PART * body.cells.len() as f32 && is_close() {
                kept = kept.union(part.bounds);
                continue;
            }
            for index in part.cells {
                self.solid[index] = false;
            }
        }
        Some(kept)
    }

    fn fill_pinholes(&mut self) {
        let largest = LARGEST_PINHOLE * self.solid.iter().filter(|&&solid| solid).count() as f32;
        let inner = Rect { left: 1.0, top: 1.0, right: self.columns as f32 - 1.0, bottom: self.rows as f32 - 1.0 };
        for hole in self.parts(false) {
            // The slit between a raised arm and the head is small too, but is tall.
            let is_slit = hole.bounds.height() > 2.0 * hole.bounds.width() && hole.bounds.height() > 8.0;
            if hole.cells.len() as f32 <= largest && !is_slit && hole.bounds.union(inner) == inner {
                for index in hole.cells {
                    self.solid[index] = true;
                }
            }
        }
    }
}
