//! Sees what is wrong with a keyed recording.

use super::blocks::Blocks;
use super::cells::Cells;
use super::grid::{Grid, Place};
use crate::base::yuv::{Plane, Yuva709Image};

/// A figure may be cut by any edge of the picture, but only a wall runs along this much of one.
const WALL: f32 = 0.85;

#[derive(Debug, PartialEq)]
pub enum Fault {
    NothingLeft,
    /// The screen ends before these edges of the picture, by name.
    ShortScreen(Vec<&'static str>),
}

impl Fault {
    /// `keyed` are a few pictures. A wall is in them all, and a waving arm is not.
    pub fn find(keyed: &[Yuva709Image]) -> Option<Self> {
        let mattes: Vec<_> = keyed.iter().filter_map(Solid::of).collect();
        if mattes.iter().all(Solid::is_almost_empty) {
            return Some(Self::NothingLeft);
        }
        let mut edges = Vec::new();
        for (index, name) in ["left", "top", "right"].into_iter().enumerate() {
            if mattes.iter().all(|matte| matte.walls()[index]) {
                edges.push(name);
            }
        }
        (!edges.is_empty()).then_some(Self::ShortScreen(edges))
    }
}

/// What the key left of one picture.
struct Solid<'a> {
    alpha: &'a Plane,
    cells: Grid<bool>,
}

impl<'a> Solid<'a> {
    fn of(keyed: &'a Yuva709Image) -> Option<Self> {
        let alpha = keyed.alpha.as_ref()?;
        let cells = Cells::over(Blocks::of(keyed));
        Some(Self { alpha, cells: cells.grid(|cell| cells.mean(cell, alpha, 2) > 127.0) })
    }

    fn is_almost_empty(&self) -> bool {
        self.alpha.data.iter().filter(|&&alpha| alpha > 127).count() * 500 < self.alpha.data.len()
    }

    /// Whether something other than the figure is at the left, at the top and at the right.
    fn walls(&self) -> [bool; 3] {
        let width = self.alpha.size.width as usize;
        let column = |x: usize| self.alpha.data[x..].iter().step_by(width);
        let top = is_wall(self.alpha.row(0).iter());
        let left = is_wall(column(0)) || (!top && self.hangs_from((0, 0)));
        let right = is_wall(column(width - 1)) || (!top && self.hangs_from((self.cells.width - 1, 0)));
        [left, top, right]
    }

    /// Whether something of some size fills this corner and is joined to nothing in the middle of the picture, as the
    /// wall behind a sheet that sags. A raised hand is joined to its owner.
    fn hangs_from(&self, corner: Place) -> bool {
        let Grid { width, height, .. } = self.cells;
        let mut unseen = self.cells.clone();
        let mut reached = vec![corner];
        let mut count = 0;
        while let Some(cell) = reached.pop() {
            if !std::mem::take(&mut unseen[cell]) {
                continue;
            }
            if cell.0.min(width - 1 - cell.0) * 4 >= width && cell.1 * 3 >= height {
                return false;
            }
            count += 1;
            reached.extend(unseen.around(cell, 1));
        }
        count * 400 > width * height
    }
}

fn is_wall<'a>(edge: impl ExactSizeIterator<Item = &'a u8>) -> bool {
    let length = edge.len() as f32;
    edge.filter(|&&alpha| alpha > 127).count() as f32 >= WALL * length
}
