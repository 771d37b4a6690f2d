//! The outline around lettering.

use crate::base::units::Size;

/// Grows a shape by `radius` in every direction. The coverage of an edge pixel tells how far
/// into it the shape reaches, which keeps the new edge as smooth as the old.
pub fn widened(coverage: &[u8], size: Size, radius: f32) -> Vec<u8> {
    let width = size.width as usize;
    let height = size.height as usize;
    let reach = radius.ceil() as usize;
    let side = 2 * reach + 1;
    let disc = (0..side * side).map(|at| {
        let across = (at % side).abs_diff(reach);
        let down = (at / side).abs_diff(reach);
        ((radius - ((across * across + down * down) as f32).sqrt()).min(1.0) * 255.0) as i16
    });
    let disc: Vec<i16> = disc.collect();
    let mut grown = coverage.to_vec();
    for (at, &level) in coverage.iter().enumerate().filter(|(_, level)| **level > 8) {
        let neighbours = [at.wrapping_sub(1), at + 1, at.wrapping_sub(width), at + width];
        if level > 250 && neighbours.iter().all(|&next| coverage.get(next).is_some_and(|&level| level > 250)) {
            grown[at] = 255;
            continue;
        }
        let x = at % width;
        let y = at / width;
        let from = x.saturating_sub(reach);
        let to = (x + reach + 1).min(width);
        for row in y.saturating_sub(reach)..(y + reach + 1).min(height) {
            let disc = &disc[(row + reach - y) * side + from + reach - x..];
            for (grown, depth) in grown[row * width + from..row * width + to].iter_mut().zip(disc) {
                *grown = (*grown).max((depth + i16::from(level)).clamp(0, 255) as u8);
            }
        }
    }
    grown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outline_is_round_and_smooth() {
        let mut dot = vec![0; 21 * 21];
        dot[10 * 21 + 10] = 255;
        let grown = widened(&dot, Size::new(21, 21), 6.0);
        let area = grown.iter().map(|&level| f32::from(level) / 255.0).sum::<f32>();
        // The dot is half a pixel in radius itself. A square would cover 169.
        assert!((area - std::f32::consts::PI * 6.5 * 6.5).abs() < 2.0, "{area}");
        assert!(grown.iter().filter(|level| (20..235).contains(*level)).count() > 20);
    }
}
