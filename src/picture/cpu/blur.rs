//! Lens blur: the plain mean of a disc, as `shaders/blur.wgsl` takes it.

use super::rows;
use crate::base::yuv::Plane;
use crate::picture::recipe::disc;

/// Running totals make each row of the disc one subtraction, so the cost grows with the radius and not its square.
pub fn lens(plane: Plane, radius: f32) -> Plane {
    if radius < 1.0 {
        return plane;
    }
    let disc = disc(radius);
    let width = plane.size.width as usize;
    let height = plane.size.height as usize;
    let reach = disc.len() / 2;
    let count = disc.iter().map(|half| 2 * half + 1).sum::<usize>() as u64;
    let reciprocal = (1u64 << 32).div_ceil(count);

    // The totals of the rows that the disc covers, in a ring. Edge pixels repeat beyond the plate.
    let mut totals = vec![vec![0u32; width + 2 * reach + 1]; disc.len()];
    let mut totalled = 0;
    let mut blurred = Plane::filled(plane.size, 0);
    let mut sums = vec![0u32; width];
    for (y, out) in blurred.data.chunks_exact_mut(width).enumerate() {
        while totalled < height.min(y + reach + 1) {
            let row = plane.row(totalled);
            let padded =
                std::iter::repeat_n(&row[0], reach).chain(row).chain(std::iter::repeat_n(&row[width - 1], reach));
            let ring = &mut totals[totalled % disc.len()];
            let mut at = 0;
            // `for_each` runs each part of the chain as a loop of its own, which `for` would not.
            padded.for_each(|&value| {
                ring[at + 1] = ring[at] + u32::from(value);
                at += 1;
            });
            totalled += 1;
        }
        sums.fill(count as u32 / 2);
        for (offset, half) in disc.iter().enumerate() {
            let totals = &totals[(y + offset).saturating_sub(reach).min(height - 1) % disc.len()];
            rows::add_runs(&mut sums, &totals[reach - half..], &totals[reach + half + 1..]);
        }
        for (value, &sum) in out.iter_mut().zip(&sums) {
            *value = ((u64::from(sum) * reciprocal) >> 32) as u8;
        }
    }
    blurred
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::units::Size;

    #[test]
    fn a_point_of_light_becomes_an_even_disc() {
        let mut plane = Plane::filled(Size::new(7, 7), 0);
        plane.data[24] = 13 * 19;
        let blurred = lens(plane, 2.0);
        for (index, &value) in blurred.data.iter().enumerate() {
            let x = index as i32 % 7 - 3;
            let y = index as i32 / 7 - 3;
            assert_eq!(value, if x * x + y * y <= 4 { 19 } else { 0 }, "at {x},{y}");
        }
    }
}
