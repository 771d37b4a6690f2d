//! Measures how much of the screen there is in a colour.

use super::colour::Colour;

/// The half-angles of a wedge that are tried, in degrees.
const NARROWEST: u8 = 25;
const WIDEST: u8 = 85;

/// So small a share of the screen makes no difference that can be seen.
const TRACE: f32 = 0.04;

/// The hues on either side of the screen's that count as partly screen. For a green screen they may reach to yellow and
/// to cyan. For a yellow one they must stop short of skin.
#[derive(Clone, Copy, Debug)]
pub struct Wedge {
    /// For each side, how fast the measure falls with the distance from the screen's hue.
    slopes: [f32; 2],
}

impl Wedge {
    /// The widest that finds no more of the screen in a figure's colours than the narrowest does, but for a few.
    pub fn clear_of(figure: &[Colour], screen: Colour) -> Self {
        let narrowest = Self { slopes: [slope(NARROWEST); 2] };
        let widest_on = |side: usize| {
            let is_clear = |&degrees: &u8| {
                let mut wedge = narrowest;
                wedge.slopes[side] = slope(degrees);
                let gain = |colour| wedge.measure(colour, screen) - narrowest.measure(colour, screen).max(0.0);
                figure.iter().filter(|&&colour| gain(colour) > TRACE).count() <= figure.len() / 100
            };
            (NARROWEST..=WIDEST).rev().step_by(5).find(is_clear).unwrap_or(NARROWEST)
        };
        Self { slopes: [0, 1].map(|side| slope(widest_on(side))) }
    }

    pub fn no_wider_than(self, degrees: u8) -> Self {
        Self { slopes: self.slopes.map(|own| own.max(slope(degrees))) }
    }

    /// 1 for the screen itself, 0 for a grey and on the wedge's sides, and under 0 outside it. Brightness plays no part.
    #[inline]
    pub fn measure(self, colour: Colour, screen: Colour) -> f32 {
        let along = colour.cb * screen.cb + colour.cr * screen.cr;
        let across = colour.cr * screen.cb - colour.cb * screen.cr;
        let off_hue = (across * self.slopes[0]).max(-across * self.slopes[1]);
        (along - off_hue) / (screen.cb * screen.cb + screen.cr * screen.cr).max(1.0)
    }
}

fn slope(degrees: u8) -> f32 {
    1.0 / f32::from(degrees).to_radians().tan()
}
