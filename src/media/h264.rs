//! Encodes a segment so that it can be joined to others without being encoded again.

use std::ptr;

use ffmpeg_next::codec::{self, Id};
use ffmpeg_next::{Codec, Dictionary, color, encoder, ffi, picture};

pub use super::material::Material;
use super::packet::{Packet, drain, encoding_failed};
use super::quality::Quality;
pub use super::surface::Picture;
use super::surface::{self, Surface};
use crate::base::report::{Error, Result};
use crate::base::units::{Fps, Size};

pub const X264: &str = "libx264";

/// No frame is decoded more than this many places after the one where it is shown: x264's B-pyramid.
pub(super) const REORDERING: i64 = 2;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Format {
    /// FFmpeg's name for the encoder.
    pub encoder: String,
    pub quality: Quality,
    pub size: Size,
    pub fps: Fps,
}

pub struct Encoder {
    pub(super) raw: encoder::video::Encoder,
    surface: Surface,
    frames: i64,
    p_picture_every: Option<i64>,
}

/// The H.264 encoders of this FFmpeg that take our frames. One for hardware that is not there will not open.
pub fn encoders() -> Vec<String> {
    let mut cursor = ptr::null_mut();
    // SAFETY: the iterator yields static codec descriptions, and then null.
    let all =
        std::iter::from_fn(|| unsafe { ffi::av_codec_iterate(&mut cursor).as_ref().map(|codec| Codec::wrap(codec)) });
    let h264 = all.filter(|codec| codec.is_encoder() && codec.id() == Id::H264);
    h264.filter(|&codec| surface::format_for(codec).is_some()).map(|codec| codec.name().to_owned()).collect()
}

impl Encoder {
    /// The stream's headers depend on the format, and not on the material.
    pub fn open(format: &Format, material: Material) -> Result<Self> {
        super::input::init();
        let name = if format.encoder == "x264" { X264 } else { &format.encoder };
        let known = encoders();
        let codec = known.iter().find(|known| *known == name).and_then(|name| encoder::find_by_name(name)).ok_or_else(
            || {
                let help = format!("it has: {}. `{X264}` needs an FFmpeg built with x264", known.join(", "));
                Error::new(format!("this FFmpeg has no H.264 encoder named `{name}`")).help(help)
            },
        )?;
        Self::open_with(codec, format, material).map_err(|error| {
            let help = match name {
                X264 => "try a smaller `--size`",
                _ => "check that its hardware and driver are installed, or leave out `--encoder` to use libx264",
            };
            Error::new(format!("the encoder `{name}` cannot be opened for {}: {error}", format.size)).help(help)
        })
    }

    fn open_with(codec: Codec, format: &Format, material: Material) -> Result<Self, ffmpeg_next::Error> {
        let mut context = codec::Context::new_with_codec(codec).encoder().video()?;
        let numerator = format.fps.numerator() as i32;
        let denominator = format.fps.denominator() as i32;
        context.set_width(format.size.width);
        context.set_height(format.size.height);
        context.set_aspect_ratio((1, 1));
        context.set_time_base((denominator, numerator));
        context.set_frame_rate(Some((numerator, denominator)));
        context.set_colorspace(color::Space::BT709);
        context.set_color_range(color::Range::MPEG);
        context.set_color_primaries(color::Primaries::BT709);
        context.set_color_transfer_characteristic(color::TransferCharacteristic::BT709);
        context.set_flags(codec::Flags::GLOBAL_HEADER | codec::Flags::CLOSED_GOP);
        // No segment is longer, so each needs only its first key frame.
        context.set_gop(10 * format.fps.numerator().div_ceil(format.fps.denominator()));

        let effort = format.quality.effort(material);
        let mut options = Dictionary::new();
        if codec.name() == X264 {
            // One thread, no VBV and no CPU-specific short cuts: the bytes then depend on the pictures alone.
            // With no search for scene cuts, a segment's first picture is its only IDR picture.
            options.set("threads", "1");
            options.set("profile", "high");
            options.set("preset", effort.x264_preset);
            options.set("x264-params", &format!("stitchable=1:cpu-independent=1:scenecut=0:{}", effort.x264_params));
        } else {
            let pixels_a_second = format.size.area() as f64 * f64::from(numerator) / f64::from(denominator);
            context.set_bit_rate((pixels_a_second * effort.bits_a_pixel) as usize);
            context.set_max_b_frames(0);
            // NVENC, Quick Sync and AMF need this to answer a request for a key frame with an IDR picture.
            options.set("forced-idr", "1");
            options.set("forced_idr", "1");
        }
        let surface = Surface::attach(codec, &mut context, format.size)?;
        let p_picture_every = effort.p_picture_every.filter(|_| codec.name() == X264);
        Ok(Self { raw: context.open_as_with(codec, options)?, surface, frames: 0, p_picture_every })
    }

    pub fn push(&mut self, picture: &mut Picture) -> Result<Vec<Packet>> {
        let is_due = self.p_picture_every.is_some_and(|every| self.frames > 0 && self.frames % every == 0);
        self.send(picture, if is_due { picture::Type::P } else { picture::Type::None })
    }

    /// Encodes a segment of one frame so that its `idr_pic_id` is 1, where every other segment's is 0.
    ///
    /// H.264 asks that two IDR pictures in a row differ in it. No encoder has a setting for the number, but each
    /// counts its IDR pictures, so the frame is encoded twice and the second one is kept.
    pub fn second_idr(mut self, picture: &mut Picture) -> Result<Vec<Packet>> {
        let mut packets = self.push(picture)?;
        packets.extend(self.send(picture, picture::Type::I)?);
        packets.extend(self.finish()?);
        // An encoder that ignored the request has given only one key frame, and that one still plays.
        let last_key = packets.into_iter().rfind(|packet| packet.is_key);
        Ok(Vec::from_iter(last_key.map(|packet| Packet { time: 0, ..packet })))
    }

    fn send(&mut self, picture: &mut Picture, kind: picture::Type) -> Result<Vec<Packet>> {
        let frame = self.surface.converted(picture).map_err(encoding_failed)?;
        frame.set_kind(kind);
        frame.set_pts(Some(self.frames));
        self.frames += 1;
        self.raw.send_frame(frame).map_err(encoding_failed)?;
        drain(&mut self.raw)
    }

    pub fn finish(mut self) -> Result<Vec<Packet>> {
        self.raw.send_eof().map_err(encoding_failed)?;
        drain(&mut self.raw)
    }
}

/// Tries the encoder, and gives bytes that tell it from another: x264 writes its version and settings into a stream.
pub fn fingerprint(format: &Format) -> Result<Vec<u8>> {
    let size = if format.encoder == X264 { Size::new(16, 16) } else { format.size };
    let mut encoder = Encoder::open(&Format { size, ..format.clone() }, Material::default())?;
    let mut grey = Picture::new(size);
    grey.target()?.each_row(|_, _, row| row.fill(128));
    let mut packets = encoder.push(&mut grey)?;
    packets.extend(encoder.finish()?);
    Ok(packets.into_iter().flat_map(|packet| packet.data).chain(super::version().into_bytes()).collect())
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::*;

    /// An MP4 holds one set of headers for all its segments.
    #[test]
    fn every_material_has_the_same_headers() {
        for &quality in Quality::value_variants() {
            let format = Format { encoder: X264.to_owned(), quality, size: Size::new(320, 180), fps: Fps::THIRTY };
            let [steady, fading, grainy] = [Material::Steady, Material::Fading, Material::Grainy].map(|material| {
                let encoder = Encoder::open(&format, material).unwrap();
                // SAFETY: an open encoder with global headers holds `extradata_size` bytes of them.
                unsafe {
                    let context = &*encoder.raw.as_ptr();
                    std::slice::from_raw_parts(context.extradata, context.extradata_size as usize).to_vec()
                }
            });
            assert!(steady.len() > 20);
            assert_eq!(steady, fading, "{quality:?}");
            assert_eq!(steady, grainy, "{quality:?}");
        }
    }
}
