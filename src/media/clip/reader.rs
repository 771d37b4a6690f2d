//! Decodes its way to any frame of a clip.

use std::sync::Arc;

use ffmpeg_next::color::Range;
use ffmpeg_next::format::context::Input;
use ffmpeg_next::frame::Video;
use ffmpeg_next::{Packet, ffi};
use image::GrayImage;

use super::decoder::Decoder;
use super::survey::Key;
use super::{Track, check_size, open_input};
use crate::base::report::{Error, Result};
use crate::base::units::Size;
use crate::base::yuv::Yuva709Image;
use crate::media::input::damaged;
use crate::media::pixels::Hdr;
use crate::media::pixels::colour::Tags;
use crate::media::pixels::convert::{self, Alpha};
use crate::media::pixels::samples::Samples;

const EXPORT: &str = "export it as H.264, or as ProRes 4444 to keep transparency";

/// A single-threaded decoder and the one frame that it has reached.
pub struct ClipReader {
    track: Arc<Track>,
    input: Input,
    decoder: Decoder,
    /// The container's tags, for a frame that carries none.
    tags: Tags,
    current: Video,
    /// The timestamps that `current` stands for: from the one last asked for to its own.
    covers: Option<(i64, i64)>,
    /// The timestamp of the key at which decoding started.
    from: i64,
    /// Whether anything has been read since the file was opened.
    used: bool,
    /// For the track that holds the alpha, if it has one of its own.
    alpha_reader: Option<Box<Self>>,
    is_premultiplied: bool,
}

impl ClipReader {
    pub(super) fn new(track: Arc<Track>, is_premultiplied: bool) -> Result<Self> {
        let input = open_input(&track.path)?;
        let (decoder, tags) = open_decoder(&input, &track)?;
        let alpha_reader = match &track.alpha {
            Some(alpha) => Some(Box::new(Self::new(alpha.clone(), false)?)),
            None => None,
        };
        Ok(Self {
            track,
            input,
            decoder,
            tags,
            current: Video::empty(),
            covers: None,
            from: i64::MIN,
            used: false,
            alpha_reader,
            is_premultiplied,
        })
    }

    /// The same pixels for the same `index`, whatever was asked for before.
    pub fn frame(&mut self, index: u32) -> Result<Yuva709Image> {
        self.decode(index)?;
        let separate = match &mut self.alpha_reader {
            Some(reader) => Some(reader.frame_as_alpha(index)?),
            None => None,
        };
        if separate.as_ref().is_some_and(|alpha| alpha.dimensions() != (self.current.width(), self.current.height())) {
            return Err(damaged(&self.track.path, "its transparency is not of the size of its picture"));
        }
        let alpha = Alpha { separate: separate.as_ref(), is_premultiplied: self.is_premultiplied };
        let tags = Tags::of_frame(&self.current).or(self.tags);
        Ok(convert::upright(&self.samples()?, tags, alpha, self.track.orientation))
    }

    fn frame_as_alpha(&mut self, index: u32) -> Result<GrayImage> {
        self.decode(index)?;
        Ok(convert::to_alpha(&self.samples()?, self.current.color_range() != Range::MPEG))
    }

    fn samples(&self) -> Result<Samples<'_>> {
        let path = &self.track.path;
        check_size(path, Size::new(self.current.width(), self.current.height()))?;
        Samples::of(&self.current).ok_or_else(|| {
            Error::new(format!("`{}` stores its pixels in a way that cannot be read", path.display())).help(EXPORT)
        })
    }

    /// Makes `current` the first decoded frame at or after the one asked for, or else the last of all.
    pub(super) fn decode(&mut self, index: u32) -> Result<()> {
        let track = self.track.clone();
        let frames = &track.index.frames;
        let keys = &track.index.keys;
        let index = (index as usize).min(frames.len() - 1);
        let wanted = frames[index];
        let key = keys[..keys.partition_point(|key| key.pts <= wanted)].iter().skip(1).next_back();
        // Taken, so that a failure leaves the reader to start afresh.
        let mut reached = self.covers.take().filter(|&(asked, _)| asked <= wanted).map(|(_, reached)| reached);
        let is_near = |reached: i64| {
            let next = frames.get(frames.partition_point(|&pts| pts <= reached));
            key.zip(next).is_none_or(|(key, &next)| key.pts <= next)
        };
        if !reached.is_some_and(is_near) {
            self.start_at(key)?;
            reached = None;
        }
        let undecodable = || damaged(&track.path, format!("frame {} cannot be decoded", index + 1));
        while reached.is_none_or(|reached| reached < wanted) {
            let Some(frame) = self.next_frame().map_err(|_| undecodable())? else {
                reached = Some(reached.map(|_| i64::MAX).ok_or_else(undecodable)?);
                break;
            };
            let counted = reached.map_or(0, |reached| reached + 1);
            let time = if track.index.counted { counted } else { frame.pts().or(frame.timestamp()).unwrap_or(counted) };
            if time >= self.from {
                if frame.has_decode_errors() {
                    return Err(undecodable());
                }
                self.current = frame;
                reached = Some(time);
            }
        }
        self.covers = reached.map(|reached| (wanted, reached));
        Ok(())
    }

    /// Gives a new decoder the packet of `key`, or readies it for the start of the clip.
    fn start_at(&mut self, key: Option<&Key>) -> Result<()> {
        let was_used = std::mem::replace(&mut self.used, true);
        if was_used {
            (self.decoder, _) = open_decoder(&self.input, &self.track)?;
        }
        let index = &self.track.index;
        let Some(key) = key else {
            self.from = index.frames[0];
            let lead_in = index.lead_in;
            if was_used {
                self.input = open_input(&self.track.path)?;
            }
            (0..lead_in).for_each(|_| drop(self.next_packet()));
            return Ok(());
        };
        self.from = key.pts;
        let stream = self.track.stream as i32;
        // SAFETY: the context is open.
        let sought =
            unsafe { ffi::av_seek_frame(self.input.as_mut_ptr(), stream, key.seek, ffi::AVSEEK_FLAG_BACKWARD) };
        let mut packet = if sought >= 0 { self.skip_to(key) } else { None };
        if packet.is_none() {
            // The file has no index, or a wrong one.
            self.input = open_input(&self.track.path)?;
            packet = self.skip_to(key);
        }
        let sent = packet.and_then(|packet| self.decoder.send_packet(&packet).ok());
        sent.ok_or_else(|| damaged(&self.track.path, "a key frame cannot be decoded"))
    }

    fn skip_to(&mut self, key: &Key) -> Option<Packet> {
        let mut packets = std::iter::from_fn(|| self.next_packet().ok());
        packets
            .find(|packet| packet.is_key() && packet.pts() >= Some(key.pts))
            .filter(|found| found.pts() == Some(key.pts))
    }

    fn next_packet(&mut self) -> Result<Packet, ffmpeg_next::Error> {
        loop {
            let mut packet = Packet::empty();
            packet.read(&mut self.input)?;
            if packet.stream() == self.track.stream && packet.size() > 0 {
                return Ok(packet);
            }
        }
    }

    fn next_frame(&mut self) -> Result<Option<Video>, ffmpeg_next::Error> {
        use ffmpeg_next::Error::{Eof, Other};
        let mut frame = Video::empty();
        loop {
            match self.decoder.receive_frame(&mut frame) {
                Ok(()) => return Ok(Some(frame)),
                Err(Eof) => return Ok(None),
                Err(Other { errno: libc::EAGAIN }) => {}
                Err(error) => return Err(error),
            }
            match self.next_packet() {
                Ok(packet) => {
                    // A frame that shows before the key may refer to pictures that this decoder never saw.
                    let needed = self.track.index.counted || packet.pts() >= Some(self.from);
                    self.decoder.send_packet(&packet).or_else(|error| if needed { Err(error) } else { Ok(()) })?;
                }
                Err(Eof) => self.decoder.send_eof()?,
                Err(error) => return Err(error),
            }
        }
    }

    /// The displayed width over height of the current frame, once upright.
    pub(super) fn aspect(&mut self) -> f64 {
        // SAFETY: the context is open, `open_decoder` found the stream in it, and the frame is only read.
        let pixel = unsafe {
            let context = self.input.as_mut_ptr();
            let stream = *(*context).streams.add(self.track.stream);
            ffi::av_guess_sample_aspect_ratio(context, stream, self.current.as_mut_ptr())
        };
        let pixel = if pixel.num > 0 && pixel.den > 0 { f64::from(pixel.num) / f64::from(pixel.den) } else { 1.0 };
        let width = f64::from(self.current.width()) * pixel;
        let height = f64::from(self.current.height());
        if convert::swaps_sides(self.track.orientation) { height / width } else { width / height }
    }

    pub(super) fn hdr(&self) -> Option<Hdr> {
        Tags::of_frame(&self.current).or(self.tags).hdr
    }

    pub(super) fn stores_alpha(&self) -> bool {
        self.alpha_reader.is_some() || Samples::of(&self.current).is_some_and(|samples| samples.has_alpha())
    }
}

fn open_decoder(input: &Input, track: &Track) -> Result<(Decoder, Tags)> {
    let path = &track.path;
    let stream = input.stream(track.stream).ok_or_else(|| damaged(path, "it changed while it was being read"))?;
    Ok((Decoder::open(path, &stream, EXPORT)?, Tags::of_stream(&stream)))
}
