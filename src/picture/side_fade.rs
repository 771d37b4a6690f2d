//! Fades a figure out where the side of its picture cuts it, for when that side cannot be kept out of the frame.

use crate::base::yuv::Yuva709Image;

/// `widths` are those of the fades at the picture's left and right, in shares of its width. Rows in which the figure
/// keeps clear of the side are left alone.
pub fn fade_cut_sides(image: &mut Yuva709Image, widths: [f32; 2]) {
    let Some(alpha) = &mut image.alpha else { return };
    let held = image.bounds;
    let columns = held.width as usize;
    let reaches = [held.x == 0, held.x as u32 + held.width == image.canvas.width];
    for side in 0..2 {
        let width = ((widths[side] * image.canvas.width as f32) as usize).min(columns);
        if width == 0 || !reaches[side] {
            continue;
        }
        let column = |inward: usize| if side == 0 { inward } else { columns - 1 - inward };
        let edge: Vec<u8> = alpha.data.chunks(columns).map(|row| row[column(0)]).collect();
        for (row, strength) in alpha.data.chunks_mut(columns).zip(strengths(&edge, width.div_ceil(2))) {
            for inward in (0..width).filter(|_| strength > 0.0) {
                let along = inward as f32 / width as f32;
                let kept = 1.0 - strength * (1.0 - along * along * (3.0 - 2.0 * along));
                let value = &mut row[column(inward)];
                *value = (f32::from(*value) * kept).round() as u8;
            }
        }
    }
}

/// For each row: 1 where the edge is solid, and falling to 0 over `reach` rows from there.
fn strengths(edge: &[u8], reach: usize) -> Vec<f32> {
    let step = 1.0 / reach as f32;
    let mut strengths: Vec<f32> = edge.iter().map(|&alpha| f32::from(alpha) / 255.0).collect();
    for row in 1..strengths.len() {
        strengths[row] = strengths[row].max(strengths[row - 1] - step);
    }
    for row in (1..strengths.len()).rev() {
        strengths[row - 1] = strengths[row - 1].max(strengths[row] - step);
    }
    strengths
}
