//! Values in rows and columns.

use std::ops::{Add, Index, IndexMut, Mul};

use super::colour::between;

/// A column and a row.
pub type Place = (usize, usize);

#[derive(Clone)]
pub struct Grid<T> {
    pub width: usize,
    pub height: usize,
    pub values: Vec<T>,
}

impl<T: Copy> Grid<T> {
    pub fn from_fn(width: usize, height: usize, mut value: impl FnMut(Place) -> T) -> Self {
        let mut values = Vec::with_capacity(width * height);
        for y in 0..height {
            values.extend((0..width).map(|x| value((x, y))));
        }
        Self { width, height, values }
    }

    pub fn map<U>(&self, change: impl FnMut(T) -> U) -> Grid<U> {
        Grid { width: self.width, height: self.height, values: self.values.iter().copied().map(change).collect() }
    }

    pub fn places(&self) -> impl Iterator<Item = Place> + use<T> {
        let width = self.width;
        (0..self.height).flat_map(move |y| (0..width).map(move |x| (x, y)))
    }

    /// A place and those up to `reach` from it.
    pub fn around(&self, (x, y): Place, reach: usize) -> impl Iterator<Item = Place> + use<T> {
        let columns = x.saturating_sub(reach)..(x + reach + 1).min(self.width);
        let rows = y.saturating_sub(reach)..(y + reach + 1).min(self.height);
        rows.flat_map(move |y| columns.clone().map(move |x| (x, y)))
    }

    pub fn row(&self, y: usize) -> &[T] {
        &self.values[y * self.width..][..self.width]
    }
}

impl<T: Copy + Add<Output = T> + Mul<f32, Output = T>> Grid<T> {
    /// The value between places. Beyond the outermost it is theirs.
    #[inline]
    pub fn interpolated(&self, (x, y): (f32, f32)) -> T {
        let across = Between::at(x, self.width);
        let down = Between::at(y, self.height);
        let in_row = |y| between(self[(across.before, y)], self[(across.after, y)], across.share);
        between(in_row(down.before), in_row(down.after), down.share)
    }
}

impl Grid<bool> {
    /// Marks every place within `reach` of a marked one.
    pub fn grown(&self, reach: usize) -> Self {
        let span = |at: usize, end: usize| at.saturating_sub(reach)..(at + reach + 1).min(end);
        let wider = Self::from_fn(self.width, self.height, |(x, y)| self.row(y)[span(x, self.width)].contains(&true));
        Self::from_fn(self.width, self.height, |(x, y)| span(y, self.height).any(|y| wider[(x, y)]))
    }
}

impl<T> Index<Place> for Grid<T> {
    type Output = T;

    #[inline]
    fn index(&self, (x, y): Place) -> &T {
        &self.values[y * self.width + x]
    }
}

impl<T> IndexMut<Place> for Grid<T> {
    #[inline]
    fn index_mut(&mut self, (x, y): Place) -> &mut T {
        &mut self.values[y * self.width + x]
    }
}

/// A position between two neighbouring columns or rows.
#[derive(Clone, Copy)]
pub struct Between {
    pub before: usize,
    pub after: usize,
    /// How much of the way it is from one to the other.
    pub share: f32,
}

impl Between {
    #[inline]
    pub fn at(position: f32, count: usize) -> Self {
        let position = position.max(0.0);
        let before = (position as u32 as usize).min(count - 1);
        Self { before, after: (before + 1).min(count - 1), share: position - before as u32 as f32 }
    }
}
