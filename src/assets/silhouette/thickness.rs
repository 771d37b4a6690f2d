//! How thick a figure is at each cell: the radius of the largest disc that fits there.

use super::mask::Mask;

pub struct Thickness {
    columns: usize,
    radii: Vec<f32>,
}

impl Thickness {
    /// If the figure is `cut_below`, it is taken to go on under the grid.
    pub fn of(mask: &Mask, cut_below: bool) -> Self {
        let upright = distances_in_columns(mask, cut_below);
        let mut radii = Vec::with_capacity(upright.len());
        for row in upright.chunks(mask.columns) {
            for column in 0..mask.columns {
                // The nearest clear cell, in squared cells. No column that is farther than it can hold a nearer one.
                let mut nearest = row[column].min(column + 1).min(mask.columns - column).pow(2);
                let mut aside = 1;
                while aside * aside < nearest {
                    let up_or_down = row[column - aside].min(row[column + aside]);
                    nearest = nearest.min(aside * aside + up_or_down * up_or_down);
                    aside += 1;
                }
                radii.push((nearest as f32).sqrt());
            }
        }
        Self { columns: mask.columns, radii }
    }

    /// In cells; 0 where the mask is clear.
    pub fn at(&self, column: usize, row: usize) -> f32 {
        self.radii[row * self.columns + column]
    }

    pub fn greatest(&self) -> f32 {
        self.radii.iter().copied().fold(0.0, f32::max)
    }
}

/// For each cell, how far the nearest clear cell is, straight up or down.
fn distances_in_columns(mask: &Mask, cut_below: bool) -> Vec<usize> {
    let mut distances = vec![0; mask.columns * mask.rows];
    for column in 0..mask.columns {
        let mut from_above = 0;
        for row in 0..mask.rows {
            from_above = if mask.is_solid(column, row) { from_above + 1 } else { 0 };
            distances[row * mask.columns + column] = from_above;
        }
        let mut from_below = if cut_below { mask.rows } else { 0 };
        for row in (0..mask.rows).rev() {
            let distance = &mut distances[row * mask.columns + column];
            from_below = (from_below + 1).min(*distance);
            *distance = from_below;
        }
    }
    distances
}
