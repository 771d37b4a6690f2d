//! Tells when one channel of a stereo recording is the other upside down, as a miswired microphone lead makes it.

/// Under this correlation, adding the channels loses more than 6 dB. Real stereo is well above it, however wide.
const OPPOSED: f64 = -0.5;

/// Running sums over the left and the right samples.
#[derive(Default)]
pub struct Polarity {
    frames: f64,
    sums: [f64; 2],
    squares: [f64; 2],
    products: f64,
}

impl Polarity {
    pub fn hear(&mut self, stereo: &[f32]) {
        for frame in stereo.as_chunks::<2>().0 {
            let [left, right] = frame.map(f64::from);
            self.sums = [self.sums[0] + left, self.sums[1] + right];
            self.squares = [self.squares[0] + left * left, self.squares[1] + right * right];
            self.products += left * right;
        }
        self.frames += (stereo.len() / 2) as f64;
    }

    /// The means are taken out first: a constant offset is not sound.
    pub fn is_opposed(&self) -> bool {
        let spread = |side: usize| self.squares[side] - self.sums[side] * self.sums[side] / self.frames;
        let shared = self.products - self.sums[0] * self.sums[1] / self.frames;
        shared < OPPOSED * (spread(0) * spread(1)).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_opposed(frame: impl Fn(f32, f32) -> [f32; 2]) -> bool {
        let frames: Vec<_> = (0..9600).map(|at| frame((at as f32 * 0.09).sin(), (at as f32 * 0.23).sin())).collect();
        let mut polarity = Polarity::default();
        polarity.hear(frames.as_flattened());
        polarity.is_opposed()
    }

    #[test]
    fn an_inverted_channel_is_found_at_any_level_and_under_noise_or_an_offset() {
        assert!(is_opposed(|voice, _| [voice, -voice]));
        assert!(is_opposed(|voice, noise| [0.3 * noise - voice, 0.4 * voice]));
        assert!(is_opposed(|voice, _| [0.5 + 0.01 * voice, 0.5 - 0.01 * voice]));
    }

    #[test]
    fn wide_stereo_one_side_and_silence_are_not_inverted() {
        assert!(!is_opposed(|one, other| [one, other]));
        assert!(!is_opposed(|middle, side| [middle + 1.2 * side, middle - 1.2 * side]));
        assert!(!is_opposed(|voice, _| [voice, 0.0]));
        assert!(!is_opposed(|voice, _| [0.5 + 0.01 * voice, 0.01 * voice - 0.5]));
        assert!(!Polarity::default().is_opposed());
    }
}
