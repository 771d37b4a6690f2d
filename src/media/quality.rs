//! The levels of `--quality`, and the encoder's settings for each.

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
    pub x264_params: &'static str,
    /// For the other encoders, which get a bit rate.
    pub bits_a_pixel: f64,
}

impl Quality {
    pub(super) fn effort(self) -> Effort {
        match self {
            Self::Draft => Effort { x264_preset: "superfast", x264_params: "crf=26", bits_a_pixel: 0.06 },
            Self::Standard => Effort { x264_preset: "veryfast", x264_params: "crf=20", bits_a_pixel: 0.15 },
            // The preset's five reference frames would lift 1080p to level 5, which older televisions refuse.
            Self::Best => Effort { x264_preset: "slow", x264_params: "crf=16:ref=4", bits_a_pixel: 0.3 },
        }
    }
}
