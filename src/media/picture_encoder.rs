//! Encodes an episode's frames as VP9 or as ProRes, in limited-range BT.709.

use ffmpeg_next::format::Pixel;
use ffmpeg_next::{Dictionary, codec, color, encoder, frame};

use super::one_track::encoder_named;
use super::packet::{Packet, drain, encoding_failed};
use super::quality::Quality;
use super::webm::copy_into;
use crate::base::report::{Error, Result};
use crate::base::units::{Fps, Size};
use crate::base::yuv::{Plane, Yuv709Frame};

pub(super) const VP9: &str = "libvpx-vp9";
/// Several times quicker than `prores_ks`.
pub(super) const PRORES: &str = "prores_aw";

/// One thread draws the frames, and could not keep more than this many busy.
const MOST_PRORES_THREADS: usize = 16;

/// Packets come in the order of their frames, one for each.
pub struct PictureEncoder {
    pub(super) raw: encoder::video::Encoder,
    frames: i64,
}

impl PictureEncoder {
    /// For one segment, which starts with a key frame and so can follow any other.
    pub fn vp9(size: Size, fps: Fps, quality: Quality) -> Result<Self> {
        let effort = match quality {
            Quality::Draft => [("deadline", "realtime"), ("cpu-used", "8"), ("crf", "40"), ("lag-in-frames", "0")],
            Quality::Standard => [("deadline", "good"), ("cpu-used", "5"), ("crf", "30"), ("lag-in-frames", "0")],
            Quality::Best => [("deadline", "good"), ("cpu-used", "2"), ("crf", "20"), ("lag-in-frames", "0")],
        };
        let mut options = Dictionary::from_iter(effort);
        // One thread: the bytes then depend on the pictures alone.
        options.set("threads", "1");
        // No segment is longer, so each needs only its first key frame.
        options.set("g", &(10 * fps.numerator().div_ceil(fps.denominator())).to_string());
        Self::open(VP9, Pixel::YUV420P, size, fps, options)
    }

    /// Each frame is encoded alone, so the number of threads does not change the bytes.
    pub fn prores(size: Size, fps: Fps, quality: Quality, threads: usize) -> Result<Self> {
        const LT: &str = "1";
        const STANDARD: &str = "2";
        const HQ: &str = "3";
        let profile = match quality {
            Quality::Draft => LT,
            Quality::Standard => STANDARD,
            Quality::Best => HQ,
        };
        let threads = threads.min(MOST_PRORES_THREADS).to_string();
        let options =
            Dictionary::from_iter([("profile", profile), ("threads", &threads), ("field_order", "progressive")]);
        Self::open(PRORES, Pixel::YUV422P10LE, size, fps, options)
    }

    fn open(name: &str, pixels: Pixel, size: Size, fps: Fps, options: Dictionary) -> Result<Self> {
        let codec = encoder_named(name)?;
        let mut context = codec::Context::new_with_codec(codec).encoder().video().map_err(encoding_failed)?;
        let rate = ffmpeg_next::Rational(fps.numerator() as i32, fps.denominator() as i32);
        context.set_width(size.width);
        context.set_height(size.height);
        context.set_format(pixels);
        context.set_aspect_ratio((1, 1));
        context.set_time_base(rate.invert());
        context.set_frame_rate(Some(rate));
        context.set_bit_rate(0);
        context.set_colorspace(color::Space::BT709);
        context.set_color_range(color::Range::MPEG);
        context.set_color_primaries(color::Primaries::BT709);
        context.set_color_transfer_characteristic(color::TransferCharacteristic::BT709);
        context.set_flags(codec::Flags::GLOBAL_HEADER | codec::Flags::BITEXACT);
        let raw = context.open_as_with(codec, options).map_err(|error| {
            Error::new(format!("the encoder `{name}` cannot be opened for {size}: {error}"))
                .help("try a smaller `--size`")
        })?;
        Ok(Self { raw, frames: 0 })
    }

    pub fn push(&mut self, picture: &Yuv709Frame) -> Result<Vec<Packet>> {
        let mut frame = frame::Video::new(self.raw.format(), self.raw.width(), self.raw.height());
        for (index, plane) in picture.planes.iter().enumerate() {
            match self.raw.format() {
                Pixel::YUV420P => copy_into(&mut frame, index, plane),
                _ => widen_into(&mut frame, index, plane),
            }
        }
        // ProRes repeats them in each frame's header.
        frame.set_color_space(color::Space::BT709);
        frame.set_color_range(color::Range::MPEG);
        frame.set_color_primaries(color::Primaries::BT709);
        frame.set_color_transfer_characteristic(color::TransferCharacteristic::BT709);
        frame.set_pts(Some(self.frames));
        self.frames += 1;
        self.raw.send_frame(&frame).map_err(encoding_failed)?;
        drain(&mut self.raw)
    }

    pub fn finish(mut self) -> Result<Vec<Packet>> {
        self.raw.send_eof().map_err(encoding_failed)?;
        drain(&mut self.raw)
    }
}

/// From 8-bit 4:2:0 to 10-bit 4:2:2. A row of chroma is three parts of the nearest row and one of the next nearest.
fn widen_into(frame: &mut frame::Video, index: usize, plane: &Plane) {
    let stride = frame.stride(index);
    let rows = frame.height() as usize;
    let last = plane.size.height as usize - 1;
    for (y, row) in frame.data_mut(index).chunks_mut(stride).take(rows).enumerate() {
        let nearest = if index == 0 { y } else { y / 2 };
        let next = match index {
            0 => y,
            _ if y % 2 == 0 => nearest.saturating_sub(1),
            _ => (nearest + 1).min(last),
        };
        let pairs = plane.row(nearest).iter().zip(plane.row(next));
        for (sample, (&nearest, &next)) in row.as_chunks_mut().0.iter_mut().zip(pairs) {
            *sample = (3 * u16::from(nearest) + u16::from(next)).to_le_bytes();
        }
    }
}

/// Tries the encoder, and gives bytes that tell it from another.
pub fn vp9_fingerprint(fps: Fps, quality: Quality) -> Result<Vec<u8>> {
    let mut picture = Yuv709Frame::black(Size::new(64, 64));
    picture.target().each_row(|_, y, row| row.iter_mut().enumerate().for_each(|(x, value)| *value = (x * y) as u8));
    let mut encoder = PictureEncoder::vp9(picture.size(), fps, quality)?;
    let mut packets = encoder.push(&picture)?;
    packets.extend(encoder.finish()?);
    Ok(packets.into_iter().flat_map(|packet| packet.data).chain(super::version().into_bytes()).collect())
}
