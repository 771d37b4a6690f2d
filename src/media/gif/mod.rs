//! Animated GIF: segments that are encoded apart, and the file that times them in hundredths of a second.
//!
//! FFmpeg's encoder is not used. It keeps every pixel that differs at all, which makes a file several times larger.

mod lzw;
mod palette;
mod screen;
#[cfg(test)]
mod tests;

use std::io::{self, Write};

use super::Packet;
use super::quality::Quality;
use crate::base::units::{Fps, Frames, Size};
use crate::base::yuv::Yuv709Frame;
use screen::{Image, Screen, Tolerance};

/// In hundredths of a second. Browsers show a shorter frame for a tenth.
const SHORTEST_DELAY: u64 = 2;

/// Which frames of a segment are shown, counted from its start. They are evenly spaced, and the last is not cut short.
pub fn shown_frames(length: Frames, fps: Fps, quality: Quality) -> impl Iterator<Item = Frames> + Clone {
    let most_a_second = if quality == Quality::Best { 100 / SHORTEST_DELAY } else { 20 };
    let step = u64::from(fps.numerator()).div_ceil(most_a_second * u64::from(fps.denominator()));
    (0..(length.0 / step).max(1)).map(move |index| Frames(index * step))
}

/// Encodes one segment. Its first frame is whole, so it can follow any other.
pub struct Encoder(Screen);

impl Encoder {
    pub fn new(size: Size, quality: Quality) -> Self {
        let tolerance = match quality {
            Quality::Draft => Tolerance { smooth: 8, edge_percent: 25 },
            Quality::Standard => Tolerance { smooth: 5, edge_percent: 20 },
            Quality::Best => Tolerance { smooth: 2, edge_percent: 5 },
        };
        Self(Screen::new(size.width as usize, tolerance))
    }

    /// `None` if the frame before can stay on screen.
    pub fn push(&mut self, frame: &Yuv709Frame, time: Frames) -> Option<Packet> {
        let image = self.0.update(frame.to_rgb().as_chunks().0)?;
        Some(Packet { time: time.0 as i64, length: 1, is_key: time.is_zero(), data: after_the_delay(image) })
    }
}

/// All of a frame's bytes that follow its delay, which depends on where in the episode it is.
fn after_the_delay(image: Image) -> Vec<u8> {
    const IMAGE: u8 = 0x2c;
    const HAS_PALETTE: u8 = 0x80;
    let transparent = image.palette.len() as u8;
    let mut bytes = vec![transparent, 0, IMAGE];
    for number in [image.left, image.top, image.width, image.height] {
        bytes.extend((number as u16).to_le_bytes());
    }
    bytes.push(HAS_PALETTE | (image.depth as u8 - 1));
    let mut palette = image.palette;
    palette.resize(1 << image.depth, [0; 3]);
    bytes.extend(palette.as_flattened());
    bytes.push(image.depth as u8);
    for block in image.data.chunks(255) {
        bytes.push(block.len() as u8);
        bytes.extend(block);
    }
    bytes.push(0);
    bytes
}

/// A GIF that loops. It is complete only after [`finish`](Self::finish).
pub struct Writer<W> {
    out: W,
    fps: Fps,
    /// The frame whose delay is not known until the next one comes.
    waiting: Option<Vec<u8>>,
    /// The delays so far, in hundredths of a second.
    elapsed: u64,
}

impl<W: Write> Writer<W> {
    pub fn new(mut out: W, size: Size, fps: Fps) -> io::Result<Self> {
        // Eight bits a channel and no shared palette; no background colour; square pixels.
        const SCREEN: &[u8] = &[0x70, 0, 0];
        const LOOP_FOREVER: &[u8] = b"\x21\xff\x0bNETSCAPE2.0\x03\x01\0\0\0";
        let sides = [size.width as u16, size.height as u16].map(u16::to_le_bytes);
        out.write_all(&[b"GIF89a", sides.as_flattened(), SCREEN, LOOP_FOREVER].concat())?;
        Ok(Self { out, fps, waiting: None, elapsed: 0 })
    }

    /// The next frame, from a segment that starts at `start`.
    pub fn push(&mut self, packet: Packet, start: Frames) -> io::Result<()> {
        self.show_until(start + Frames(packet.time as u64))?;
        self.waiting = Some(packet.data);
        Ok(())
    }

    pub fn finish(mut self, end: Frames) -> io::Result<()> {
        self.show_until(end)?;
        self.out.write_all(b";")?;
        self.out.flush()
    }

    /// The end is rounded, not the delay, so the error does not add up.
    fn show_until(&mut self, end: Frames) -> io::Result<()> {
        // The frame is drawn over the one before, and has a transparent index.
        const CONTROL: &[u8] = &[0x21, 0xf9, 4, 0b101];
        let Some(frame) = self.waiting.take() else { return Ok(()) };
        let end = (self.fps.duration(end).as_millis() as u64 + 5) / 10;
        let delay = end.saturating_sub(self.elapsed).max(SHORTEST_DELAY);
        self.elapsed += delay;
        self.out.write_all(&[CONTROL, &(delay as u16).to_le_bytes(), &frame].concat())
    }
}
