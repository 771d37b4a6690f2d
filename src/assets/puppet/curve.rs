//! Sines and decays from plain arithmetic, because the system's own differ between processors.

/// The sine of an angle in whole turns.
pub fn wave(turns: f32) -> f32 {
    let within = turns - (turns as i32) as f32;
    let within = if within < 0.0 { within + 1.0 } else { within };
    let folded = match within {
        ..0.25 => within,
        ..0.75 => 0.5 - within,
        _ => within - 1.0,
    };
    let x = folded * std::f32::consts::TAU;
    let xx = x * x;
    x * (1.0 - xx / 6.0 * (1.0 - xx / 20.0 * (1.0 - xx / 42.0 * (1.0 - xx / 72.0 * (1.0 - xx / 110.0)))))
}

pub fn sin(degrees: f32) -> f32 {
    wave(degrees / 360.0)
}

pub fn cos(degrees: f32) -> f32 {
    sin(degrees + 90.0)
}

/// `e` to the power `-x`.
pub fn decay(x: f32) -> f32 {
    let small = f64::from(x) / 64.0;
    let root = 1.0 / (1.0 + small * (1.0 + small / 2.0 * (1.0 + small / 3.0 * (1.0 + small / 4.0))));
    (0..6).fold(root, |power, _| power * power) as f32
}

/// The ratio of two frequencies that are this many semitones apart.
pub fn interval(semitones: f32) -> f32 {
    decay(-semitones / 12.0 * std::f32::consts::LN_2)
}

/// Rises smoothly from 0 to 1 as `x` does, and stays level outside.
pub fn ease(x: f32) -> f32 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}

pub fn mix(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn curves_agree_with_the_standard_library() {
        for step in -800..800 {
            let x = step as f32;
            assert!((sin(x) - x.to_radians().sin()).abs() < 1e-5, "sine of {x}");
            assert!((decay(x / 100.0) / (-x / 100.0).exp() - 1.0).abs() < 1e-4, "decay of {x}");
        }
        assert!((interval(12.0) - 2.0).abs() < 1e-5);
    }
}
