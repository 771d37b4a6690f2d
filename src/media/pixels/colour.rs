//! What a frame's numbers mean, and the arithmetic that takes them to limited-range BT.709.
//!
//! Only additions, multiplications and divisions are used, which round alike on every CPU.

use ffmpeg_next::codec::Id;
use ffmpeg_next::color::{Range, Space, TransferCharacteristic};
use ffmpeg_next::format::stream::Stream;
use ffmpeg_next::frame::Video;

use super::hdr::Hdr;
use super::samples::{Model, Row, Samples};
use crate::base::units::Size;

/// How YUV was made from RGB.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Matrix {
    /// The shares of red and blue in luma.
    Luma(f64, f64),
    YCgCo,
}

const BT709: Matrix = Matrix::Luma(0.2126, 0.0722);
const BT601: Matrix = Matrix::Luma(0.299, 0.114);
const BT2020: Matrix = Matrix::Luma(0.2627, 0.0593);

/// The colour tags of a frame or a stream. `None` is untagged.
#[derive(Clone, Copy, Debug)]
pub struct Tags {
    matrix: Option<Matrix>,
    full_range: Option<bool>,
    pub hdr: Option<Hdr>,
    /// VP8 cannot carry tags, so what its decoder reports is only a default.
    overrules_frames: bool,
}

impl Tags {
    fn new(space: Space, range: Range, transfer: TransferCharacteristic) -> Self {
        let matrix = match space {
            Space::BT709 => Some(BT709),
            Space::BT470BG | Space::SMPTE170M => Some(BT601),
            Space::BT2020NCL | Space::BT2020CL => Some(BT2020),
            Space::FCC => Some(Matrix::Luma(0.30, 0.11)),
            Space::SMPTE240M => Some(Matrix::Luma(0.212, 0.087)),
            Space::YCGCO => Some(Matrix::YCgCo),
            _ => None,
        };
        let hdr = match transfer {
            TransferCharacteristic::ARIB_STD_B67 => Some(Hdr::Hlg),
            TransferCharacteristic::SMPTE2084 => Some(Hdr::Pq),
            _ => None,
        };
        let full_range = (range != Range::Unspecified).then_some(range == Range::JPEG);
        Self { matrix, full_range, hdr, overrules_frames: false }
    }

    pub fn of_frame(frame: &Video) -> Self {
        Self::new(frame.color_space(), frame.color_range(), frame.color_transfer_characteristic())
    }

    /// A HEIF picture's tags. Its `nclx` codes overrule the frame's own: two bytes each for the primaries, the transfer
    /// and the matrix, numbered as in H.273, and then a bit for full range.
    pub fn of_still(frame: &Video, nclx: Option<[u8; 7]>) -> Self {
        let mut tags = Self::of_frame(frame);
        if let Some([_, _, _, transfer, _, matrix, range]) = nclx {
            let space = match matrix {
                1 => Space::BT709,
                5 | 6 => Space::SMPTE170M,
                8 => Space::YCGCO,
                9 | 10 => Space::BT2020NCL,
                _ => Space::Unspecified,
            };
            let transfer = match transfer {
                16 => TransferCharacteristic::SMPTE2084,
                18 => TransferCharacteristic::ARIB_STD_B67,
                _ => TransferCharacteristic::Unspecified,
            };
            tags = Self::new(space, if range & 0x80 == 0 { Range::MPEG } else { Range::JPEG }, transfer).or(tags);
        }
        // An untagged photo is like a JPEG, whatever its size.
        let usual = if tags.hdr.is_some() { BT2020 } else { BT601 };
        Self { matrix: tags.matrix.or(Some(usual)), ..tags }
    }

    pub fn of_stream(stream: &Stream) -> Self {
        // SAFETY: a stream always has parameters.
        let parameters = unsafe { &*(*stream.as_ptr()).codecpar };
        let tags = Self::new(parameters.color_space.into(), parameters.color_range.into(), parameters.color_trc.into());
        Self { overrules_frames: stream.parameters().id() == Id::VP8, ..tags }
    }

    /// A frame's tags, completed by its stream's.
    pub fn or(self, stream: Self) -> Self {
        let (first, second) = if stream.overrules_frames { (stream, self) } else { (self, stream) };
        Self {
            matrix: first.matrix.or(second.matrix),
            full_range: first.full_range.or(second.full_range),
            hdr: first.hdr.or(second.hdr),
            overrules_frames: false,
        }
    }

    /// Untagged video is read as players read it: by whether it is HD.
    fn matrix(self, size: Size) -> Matrix {
        let usual = if size.height >= 720 || size.width >= 1280 { BT709 } else { BT601 };
        self.matrix.unwrap_or(if self.hdr.is_some() { BT2020 } else { usual })
    }

    /// Whether YUV with these tags needs no conversion.
    pub fn is_bt709(self, size: Size) -> bool {
        self.matrix(size) == BT709 && self.full_range != Some(true) && self.hdr.is_none()
    }
}

/// Three outputs, each a weighted sum of three inputs and a constant.
#[derive(Clone, Copy, Debug)]
pub struct Affine([[f64; 4]; 3]);

impl Affine {
    /// From a frame's stored numbers to RGB from 0 to 1.
    pub fn to_rgb(samples: &Samples, tags: Tags) -> Self {
        let depths = samples.depths();
        let step = |channel: usize| f64::from(1 << depths[channel]) / 256.0;
        let full = |channel: usize| (0.0, 256.0 * step(channel) - 1.0);
        let model = samples.model();
        let is_full = model == Model::Rgb || tags.full_range.unwrap_or(model == Model::Grey);
        // The stored value of zero, and how far above that one lies.
        let [first, second, third] = [0, 1, 2].map(|channel| match (model, channel, is_full) {
            (Model::Rgb, ..) | (_, 0, true) => full(channel),
            (_, 0, false) => (16.0 * step(0), 219.0 * step(0)),
            (.., true) => (128.0 * step(channel), full(channel).1),
            (.., false) => (128.0 * step(channel), 224.0 * step(channel)),
        });
        let scaled = Self([
            [1.0 / first.1, 0.0, 0.0, -first.0 / first.1],
            [0.0, 1.0 / second.1, 0.0, -second.0 / second.1],
            [0.0, 0.0, 1.0 / third.1, -third.0 / third.1],
        ]);
        match (model, tags.matrix(samples.size())) {
            (Model::Rgb, _) => scaled,
            (Model::Grey, _) => Self([scaled.0[0]; 3]),
            (Model::Yuv, Matrix::YCgCo) => {
                scaled.then(Self([[1.0, -1.0, 1.0, 0.0], [1.0, 1.0, 0.0, 0.0], [1.0, -1.0, -1.0, 0.0]]))
            }
            (Model::Yuv, Matrix::Luma(red, blue)) => {
                let green = 1.0 - red - blue;
                let cb = 2.0 * (1.0 - blue);
                let cr = 2.0 * (1.0 - red);
                let to_green = [1.0, -cb * blue / green, -cr * red / green, 0.0];
                scaled.then(Self([[1.0, 0.0, cr, 0.0], to_green, [1.0, cb, 0.0, 0.0]]))
            }
        }
    }

    /// From RGB from 0 to 1 to 8-bit limited-range BT.709.
    pub const RGB_TO_BT709: Self = {
        let red = 0.2126;
        let green = 0.7152;
        let blue = 0.0722;
        let cb = 112.0 / (1.0 - blue);
        let cr = 112.0 / (1.0 - red);
        Self([
            [219.0 * red, 219.0 * green, 219.0 * blue, 16.0],
            [-cb * red, -cb * green, 112.0, 128.0],
            [112.0, -cr * green, -cr * blue, 128.0],
        ])
    };

    pub fn then(self, next: Self) -> Self {
        Self(next.0.map(|weights| {
            let mut row = [0, 1, 2, 3].map(|column| (0..3).map(|k| weights[k] * self.0[k][column]).sum::<f64>());
            row[3] += weights[3];
            row
        }))
    }

    pub fn apply(&self, [first, second, third, _]: &mut Row) {
        let [x, y, z] = self.0.map(|weights| weights.map(|weight| weight as f32));
        for ((a, b), c) in first.iter_mut().zip(second).zip(third) {
            let old = [*a, *b, *c];
            let sum = |w: [f32; 4]| w[0] * old[0] + w[1] * old[1] + w[2] * old[2] + w[3];
            *a = sum(x);
            *b = sum(y);
            *c = sum(z);
        }
    }
}
