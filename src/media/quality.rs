//! The levels of `--quality`, and the encoder's settings for each.

use super::material::Material;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Quality {
    /// Quick, and half the default size
    Draft,
    #[default]
    Standard,
    /// Finer and several times slower
    Best,
}

/// What a quality means to an encoder.
pub(super) struct Effort {
    pub x264_preset: &'static str,
    pub x264_params: String,
    /// A P picture is asked for after this many, where x264 would leave more between them.
    pub p_picture_every: Option<i64>,
    /// For the other encoders, which get a bit rate.
    pub bits_a_pixel: f64,
}

/// A segment has no cut, and its fades are known, so x264 need not look ahead for either. These reach the stream's
/// headers, so they must be the same in all of an episode's segments.
const FIXED_PATTERN: &str = "b-adapt=0:weightp=0:bframes=7";

impl Quality {
    pub(super) fn effort(self, material: Material) -> Effort {
        match self {
            Self::Draft => Effort {
                x264_preset: "superfast",
                x264_params: format!("{FIXED_PATTERN}:qp=28:ipratio=1.8:pbratio=1.5"),
                p_picture_every: None,
                bits_a_pixel: 0.06,
            },
            Self::Standard => Effort {
                x264_preset: "veryfast",
                x264_params: format!("{FIXED_PATTERN}:{}", standard_rate(material)),
                // Grain is predicted from near neighbours or not at all.
                p_picture_every: (material == Material::Grainy).then_some(4),
                bits_a_pixel: 0.15,
            },
            Self::Best => Effort {
                x264_preset: "slow",
                // The preset's five reference frames would lift 1080p to level 5, which older televisions refuse.
                x264_params: "crf=16:ref=4".to_owned(),
                p_picture_every: None,
                bits_a_pixel: 0.3,
            },
        }
    }
}

/// Each matches the picture and the size of CRF 20. A fixed quantiser turns off x264's look-ahead, which is half its time.
fn standard_rate(material: Material) -> &'static str {
    match material {
        // The look-ahead would find that all pictures copy from the first, and make that one fine.
        Material::Steady => "qp=22:ipratio=2.0:pbratio=2.0",
        Material::Fading => "qp=21:ipratio=1.5:pbratio=1.5",
        // A fixed quantiser keeps all of the grain or none of it, so the size would swing tenfold.
        Material::Grainy => "crf=20",
    }
}
