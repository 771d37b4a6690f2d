//! Tone-maps HDR video in BT.2020 to SDR in BT.709.

use std::fmt;
use std::sync::LazyLock;

use super::samples::Row;

/// The transfer functions of BT.2100.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hdr {
    Hlg,
    Pq,
}

impl fmt::Display for Hdr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Hlg => "HLG",
            Self::Pq => "PQ",
        })
    }
}

/// The light of a white sheet of paper in HDR, in nits (BT.2408). Light below is in these units.
const PAPER_WHITE: f64 = 203.0;

/// Light up to here is kept as it is. All above is pressed into what is left.
const KNEE: f32 = 0.6;

const STEPS: usize = 4096;

/// A function from 0 to 1, tabulated.
struct Curve(Box<[f32]>);

impl Curve {
    fn of(function: impl Fn(f64) -> f64) -> Self {
        // Rounding to `f32` drops the last bits, in which maths libraries differ.
        Self((0..=STEPS).map(|step| function(step as f64 / STEPS as f64) as f32).collect())
    }

    fn at(&self, x: f32) -> f32 {
        self.0[((x * STEPS as f32 + 0.5) as usize).min(STEPS)]
    }
}

static PQ_LIGHT: LazyLock<Curve> = LazyLock::new(|| {
    Curve::of(|signal| {
        let power = signal.powf(1.0 / 78.84375);
        let light = ((power - 0.8359375).max(0.0) / (18.8515625 - 18.6875 * power)).powf(1.0 / 0.1593017578125);
        light * 10_000.0 / PAPER_WHITE
    })
});

static HLG_SCENE: LazyLock<Curve> = LazyLock::new(|| {
    Curve::of(|signal| match signal {
        ..=0.5 => signal * signal / 3.0,
        _ => (((signal - 0.55991073) / 0.17883277).exp() + 0.28466892) / 12.0,
    })
});

/// From scene light to that of a 1000-nit display. This and the next are indexed by the square root of light, which
/// spends the steps where the eye needs them.
static HLG_GAIN: LazyLock<Curve> = LazyLock::new(|| Curve::of(|root| root.powf(2.0 * 0.2) * 1000.0 / PAPER_WHITE));

static SDR_SIGNAL: LazyLock<Curve> = LazyLock::new(|| Curve::of(|root| root.powf(2.0 / 2.4)));

impl Hdr {
    /// Takes a row of HDR RGB signal to SDR RGB signal, both from 0 to 1.
    pub(super) fn tone_map(self, [reds, greens, blues, _]: &mut Row) {
        let to_light: &Curve = if self == Self::Hlg { &HLG_SCENE } else { &PQ_LIGHT };
        let hlg_gain: &Curve = &HLG_GAIN;
        let to_signal: &Curve = &SDR_SIGNAL;
        for ((red, green), blue) in reds.iter_mut().zip(greens).zip(blues) {
            let r = to_light.at(*red);
            let g = to_light.at(*green);
            let b = to_light.at(*blue);
            let mut gain = match self {
                Self::Hlg => hlg_gain.at((0.2627 * r + 0.678 * g + 0.0593 * b).sqrt()),
                Self::Pq => 1.0,
            };
            let (r, g, b) = (
                1.6605 * r - 0.5876 * g - 0.0729 * b,
                -0.1246 * r + 1.1329 * g - 0.0083 * b,
                -0.0182 * r - 0.1006 * g + 1.1188 * b,
            );
            // One gain for all three channels keeps the hue of a highlight.
            let brightest = gain * r.max(g).max(b);
            if brightest > KNEE {
                let over = brightest - KNEE;
                let room = 1.0 - KNEE;
                gain *= (KNEE + room * over / (over + room)) / brightest;
            }
            let signal = |light: f32| to_signal.at((light * gain).max(0.0).sqrt());
            *red = signal(r);
            *green = signal(g);
            *blue = signal(b);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grey(hdr: Hdr, signal: f32) -> f32 {
        let mut row: Row = std::array::from_fn(|_| vec![signal]);
        hdr.tone_map(&mut row);
        assert!((row[0][0] - row[2][0]).abs() < 0.002, "grey stays grey: {row:?}");
        row[1][0]
    }

    #[test]
    fn a_grey_card_keeps_its_brightness_and_highlights_stay_apart() {
        // BT.2408 puts an 18% card at 26 nits, which is 38% in both, and paper white at 75% HLG and 58% PQ.
        for (hdr, white) in [(Hdr::Hlg, 0.75), (Hdr::Pq, 0.58)] {
            assert_eq!(grey(hdr, 0.0), 0.0);
            assert!((grey(hdr, 0.38) - (26.0f32 / 203.0).powf(1.0 / 2.4)).abs() < 0.01, "{hdr}");
            assert!((0.9..0.93).contains(&grey(hdr, white)), "{hdr}");
            assert!((0.98..=1.0).contains(&grey(hdr, 1.0)), "{hdr}");
        }
    }
}
